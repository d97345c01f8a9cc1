"""Steps 2 and 3 of the product: the parts μ and ν of a connected block, and what it contributes."""

from collections.abc import Iterator
from math import factorial
from typing import NamedTuple

from hilbring.base.caches import cached
from hilbring.combinatorics.hurwitz import exact_quotient, hurwitz_numbers
from hilbring.combinatorics.partitions import Partition, join, splittings
from hilbring.product.folding import folded_diagonal, odd_diagonal
from hilbring.product.monomials import Monomial, Terms, collect, factor
from hilbring.product.strands import LOOSE, OUT, dual_pairs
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
def block_classes(
    surface: Surface, left: Partition, right: Partition, weight: int, room: int
) -> list[tuple[Partition, Vector]]:
    """The pairs (ρ, ±w) of a block, for classes w of complex degree at most ``room``."""
    i, j = weight - sum(left), weight - sum(right)
    left, right = left + (1,) * i, right + (1,) * j
    h1 = hurwitz_numbers(left, right, 1)
    h2 = hurwitz_numbers(left, right, 2) if room and any(surface.canonical_class) else {}
    spare_orders = factorial(i) * factorial(j)
    classes = []
    for parts in h1 | h2:
        defect = weight + 2 - len(left) - len(right) - len(parts)
        if defect <= room:
            counts = (exact_quotient(table.get(parts, 0), spare_orders) for table in (h1, h2))
            if vector := block_class(surface, parts, defect, *counts):
                classes.append((parts, vector))
    return classes


@cached(100_000)
def contribution(surface: Surface, mu: Partition, nu: Partition, weight: int, gamma: int) -> dict[int, Terms]:
    """Σ_ρ ±q_ρ(Δ_*(γ·w)), for a label γ or a ``LOOSE`` one.

    For the loose end of a strand, the terms are keyed by what it must be joined to: a label of H², or a slot of the
    output. Otherwise the key is 0.
    """
    algebra = surface.cohomology
    found: dict[int, list[tuple[Monomial, int]]] = {}
    for rho, w in block_classes(surface, mu, nu, weight, 1 if gamma == LOOSE else (4 - algebra.degrees[gamma]) // 2):
        points = tuple(factor(algebra.point, part) for part in rho)
        for label, value in (algebra.multiply({gamma: 1}, w) if gamma > 0 else w).items():
            if gamma != LOOSE:
                diagonal = folded_diagonal(surface, rho, label)
                found.setdefault(0, []).extend((monomial, value * v) for monomial, v in diagonal.items())
            elif label:  # γ·w is a multiple of x
                found.setdefault(label, []).append((points, value))
            else:
                for i, part in enumerate(rho):
                    found.setdefault(OUT + part, []).append((points[:i] + points[i + 1 :], value))
                for end, dual, u in dual_pairs(surface) if surface.b1 else ():
                    found.setdefault(end, []).extend((m, value * u * v) for m, v in odd_diagonal(surface, rho, dual))
    return {terminal: terms for terminal, listed in found.items() if (terms := collect(listed))}


class Block(NamedTuple):
    """A whole block: the units that it leaves, the weights that it takes and gives, and its terms."""

    left_units: Partition
    right_units: Partition
    left_weight: int
    right_weight: int
    weight: int
    terminal: int  # what the loose end is joined to, or 0
    contribution: list[tuple[Monomial, int]]


def fill_block(
    surface: Surface,
    left: Partition,
    right: Partition,
    gamma: int,
    left_units: Partition,
    right_units: Partition,
    left_spare: int,
    right_spare: int,
) -> Iterator[Block]:
    """Every way to complete some members to a block, with factors on the label 1 and with spare points."""
    for left_taken, left_rest, left_ways in splittings(left_units):
        mu = join(left, left_taken)
        for right_taken, right_rest, right_ways in splittings(right_units):
            if len(right) + len(right_taken) > sum(mu) - len(mu) + 1:
                break  # the left cycles are too short to connect so many
            nu = join(right, right_taken)
            for weight in block_weights(mu, nu, left_spare, right_spare):
                for terminal, terms in contribution(surface, mu, nu, weight, gamma).items():
                    scaled = [(monomial, value * left_ways * right_ways) for monomial, value in terms.items()]
                    yield Block(left_rest, right_rest, sum(mu), sum(nu), weight, terminal, scaled)
