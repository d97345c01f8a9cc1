"""What one connected block of a product contributes. The formula is in docs/algorithms.md."""

from collections.abc import Iterator
from math import factorial

from hilbring.base.caches import cached
from hilbring.combinatorics.hurwitz import exact_quotient, hurwitz_numbers
from hilbring.combinatorics.partitions import Partition
from hilbring.surfaces.algebra import Vector
from hilbring.surfaces.surface import Surface, first_chern_class


def block_class(surface: Surface, parts: Partition, defect: int, h1: int, h2: int) -> Vector:
    """The class w of complex degree ``defect`` on the surface, with the sign (-1)^(ℓ(ρ)-1)."""
    if defect == 0:
        vector = {0: h1}
    elif defect == 1:
        vector = {label: h2 * value for label, value in first_chern_class(surface).items()}
    else:
        number = (h2 - 2 * h1) * surface.canonical_square - h1 * surface.euler_number
        vector = {surface.cohomology.point: number}
    sign = 1 if len(parts) % 2 else -1
    return {label: sign * value for label, value in vector.items() if value}


def block_weights(left: Partition, right: Partition, left_spare: int, right_spare: int) -> range:
    """The weights at which these parts, filled up with spare points, can be connected."""
    a, b = sum(left), sum(right)
    return range(max(a, b), min(a + b - len(left) - len(right) + 1, a + left_spare, b + right_spare) + 1)


@cached(100_000)
def block(
    surface: Surface, left: Partition, right: Partition, weight: int, room: int
) -> list[tuple[Partition, Vector]]:
    """The pairs (ρ, w) of a block, for classes w of complex degree at most ``room``."""
    return list(_block(surface, left, right, weight, room))


def _block(
    surface: Surface, left: Partition, right: Partition, weight: int, room: int
) -> Iterator[tuple[Partition, Vector]]:
    i, j = weight - sum(left), weight - sum(right)
    left, right = left + (1,) * i, right + (1,) * j
    h1 = hurwitz_numbers(left, right, 1)
    h2 = hurwitz_numbers(left, right, 2) if room and any(surface.canonical_class) else {}
    spare_orders = factorial(i) * factorial(j)
    for parts in h1 | h2:
        defect = weight + 2 - len(left) - len(right) - len(parts)
        if defect <= room:
            counts = (exact_quotient(table.get(parts, 0), spare_orders) for table in (h1, h2))
            if vector := block_class(surface, parts, defect, *counts):
                yield parts, vector
