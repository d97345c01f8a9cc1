"""What acts on the ring: isometries."""
