"""What acts on the ring: isometries, monodromy, and the algebra of Looijenga, Lunts and Verbitsky."""
