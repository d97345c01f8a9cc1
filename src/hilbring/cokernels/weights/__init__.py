"""Cokernels on K3^[n] from weight spaces. The method and its proof are in docs/algorithms.md."""
