"""What is built on the ring: multiplication maps, lattices, bundles and invariants."""

from hilbring.geometry import names as names  # teaches as_class to read text
