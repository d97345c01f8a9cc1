"""What is built on the ring: multiplication maps, lattices, bundles and invariants."""
