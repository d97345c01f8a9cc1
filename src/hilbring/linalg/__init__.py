"""Exact sparse linear algebra over the integers. No geometry."""
