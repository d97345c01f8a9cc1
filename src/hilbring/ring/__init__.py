"""The class that users hold, with its bases, its coordinates and its spelling."""
