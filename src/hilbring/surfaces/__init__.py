"""The cohomology of a surface, as a Frobenius algebra given by data."""
