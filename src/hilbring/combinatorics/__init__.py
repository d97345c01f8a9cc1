"""Partitions, symmetric functions, characters and Hurwitz numbers. No geometry."""
