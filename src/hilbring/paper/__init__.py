"""The results of Kapfer's paper (arXiv:1410.8398), recomputed and extended."""
