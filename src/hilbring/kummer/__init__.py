"""The cohomology of generalized Kummer varieties. Every ``Space`` here is the A^[n+1] in which Kum_n lies."""
