"""What every layer needs: errors, limits, caches, exact scalars and text files."""
