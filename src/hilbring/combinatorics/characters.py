"""Characters of S_m and of the Gelfand pair (S_2m, H_m): Jack polynomials at α = 1 and α = 2.

θ_μ(λ) is the coefficient of p_μ in the Jack polynomial J_λ. A table maps μ to the list of these
values, with λ in the order of ``partitions``. (Macdonald, Symmetric functions, VI.10.)
"""

from collections.abc import Sequence
from math import lcm, prod
from operator import mul

from hilbring.base.caches import cached
from hilbring.base.limits import check_limit
from hilbring.combinatorics.partitions import Partition, boxes, partitions, z
from hilbring.combinatorics.symmetric_functions import psi


def check_block_weight(weight: int) -> None:
    check_limit("block_weight", weight, "this joins up to {} points in one block")


@cached(1024)
def _border_strips(weight: int, size: int) -> list[list[tuple[int, int]]]:
    """For each λ, the partitions left by removing a border strip (as positions), with the sign."""
    position = {shape: i for i, shape in enumerate(partitions(weight - size))}
    table = []
    for shape in partitions(weight):
        beads = [part - row for row, part in enumerate(shape)]
        strips = []
        for row, bead in enumerate(beads):
            if bead - size > -len(shape) and bead - size not in beads:
                moved = sorted([*beads[:row], bead - size, *beads[row + 1 :]], reverse=True)
                smaller = tuple(b + i for i, b in enumerate(moved) if b + i)
                strips.append((position[smaller], (-1) ** (moved.index(bead - size) - row)))
        table.append(strips)
    return table


@cached(8192)
def character_column(cycle_type: Partition) -> list[int]:
    """χ_λ(μ) for all λ, by the Murnaghan–Nakayama rule."""
    if not cycle_type:
        return [1]
    smaller = character_column(cycle_type[1:])
    strips = _border_strips(sum(cycle_type), cycle_type[0])
    return [sum([sign * smaller[i] for i, sign in row]) if row else 0 for row in strips]


@cached(128)
def _hooks(weight: int, alpha: int) -> list[tuple[int, int]]:
    """The lower and the upper hook product of each λ. Their product is the norm of J_λ."""
    cells = [[(arm, leg) for _, _, arm, leg in boxes(shape)] for shape in partitions(weight)]
    return [(prod(alpha * a + b + 1 for a, b in cell), prod(alpha * (a + 1) + b for a, b in cell)) for cell in cells]


def _raisings(shape: Partition) -> dict[Partition, int]:
    """The off-diagonal part of the Laplace–Beltrami operator on monomial functions, transposed."""
    result: dict[Partition, int] = {}
    for j, low in enumerate(shape):
        for i, high in enumerate(shape[:j]):
            others = shape[:i] + shape[i + 1 : j] + shape[j + 1 :]
            for t in range(1, low + 1):
                raised = tuple(sorted(filter(None, (*others, high + t, low - t)), reverse=True))
                result[raised] = result.get(raised, 0) + 2 * (high - low + 2 * t)
    return result


def jack_table(weight: int, alpha: int) -> dict[Partition, list[int]]:
    """θ for any α, from J_λ as an eigenfunction of the Laplace–Beltrami operator."""
    shapes = partitions(weight)
    energy = [sum(part * (alpha * (part - 1) - 2 * row) for row, part in enumerate(s)) for s in shapes]
    table: dict[Partition, list[int]] = {}  # first in the monomial basis, then in power sums
    for k, shape in enumerate(shapes):
        sums = [0] * k
        for raised, factor in _raisings(shape).items():
            sums = [total + factor * value for total, value in zip(sums, table[raised])]
        column = [total and total // (energy[i] - energy[k]) for i, total in enumerate(sums)]
        table[shape] = [*column, _hooks(weight, alpha)[k][0]] + [0] * (len(shapes) - k - 1)
    for shape in reversed(shapes):
        row = psi(shape)
        diagonal = row.pop(shape)
        column = table[shape] = [value // diagonal for value in table[shape]]
        for coarser, factor in row.items():
            table[coarser] = [a - factor * b for a, b in zip(table[coarser], column)]
    return table


@cached(64)
def theta_table(weight: int, alpha: int) -> dict[Partition, list[int]]:
    if alpha != 1:
        return jack_table(weight, alpha)
    hooks = [lower for lower, _ in _hooks(weight, 1)]
    orders = {shape: z(shape) for shape in partitions(weight)}
    return {
        shape: [hook * value // order for hook, value in zip(hooks, character_column(shape))]
        for shape, order in orders.items()
    }


@cached(128)
def _inverse_norms(weight: int, alpha: int) -> tuple[list[int], int]:
    norms = [lower * upper for lower, upper in _hooks(weight, alpha)]
    common = lcm(*norms)
    return [common // norm for norm in norms], common


def expand_function(values: Sequence[int], weight: int, alpha: int) -> tuple[dict[Partition, int], int]:
    """Write a function on partitions as Σ c_ρ·z_ρ·θ_ρ: the numerators of the c_ρ, and their denominator."""
    inverse_norms, denominator = _inverse_norms(weight, alpha)
    weighted = list(map(mul, values, inverse_norms))
    return {
        shape: total * alpha ** len(shape)
        for shape, column in theta_table(weight, alpha).items()
        if (total := sum(map(mul, weighted, column)))
    }, denominator
