"""Multiplication maps, and how their cokernels are found."""
