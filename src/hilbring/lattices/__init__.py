"""Groups of classes with a bilinear form."""
