"""The labelled matrix: its files, its picture, and its cokernel as a group with elements."""
