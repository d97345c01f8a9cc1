"""Bundles and their characteristic classes, and numbers: Chern, Fujiki and Hodge."""
