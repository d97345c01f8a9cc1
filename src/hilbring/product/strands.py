"""The H² part of a product in progress, as strands with two terminals.

A terminal is a label of H², or a slot of some weight m in the output (``OUT + m``), the right factor
(``RIGHT + m``) or the left factor (``LEFT + m``). So q_m(α) on the left is the strand (LEFT + m, α), and a
link there is (LEFT + m, LEFT + m'). A strand lists its larger terminal first, and strands are kept sorted.
A block that takes two terminals joins their far ends; that one rule covers every case of contraction.
"""

from collections.abc import Iterator
from typing import NamedTuple

from hilbring.base.caches import cached
from hilbring.combinatorics.partitions import Partition
from hilbring.product.monomials import LINK, MASK, SHIFT, Monomial, ends_of, factor, link
from hilbring.surfaces.algebra import dual_label
from hilbring.surfaces.surface import Surface

OUT, RIGHT, LEFT = 1 << SHIFT, 2 << SHIFT, 3 << SHIFT
LOOSE = -1  # in place of a label: the class of H² at the end of a strand

Strands = tuple[tuple[int, int], ...]


class Sorted(NamedTuple):
    """The factors of a monomial, sorted by the degree of their labels."""

    units: Partition
    points: Partition
    strands: Strands
    odd: Monomial


def sort_factors(surface: Surface, monomial: Monomial, side: int) -> Sorted:
    point, b1 = surface.cohomology.point, surface.b1
    units, points, strands, odd = [], [], [], []
    for code in monomial:
        label, part = code >> SHIFT, ~code & MASK
        if code >= LINK:
            first, second = ends_of(code)
            strands.append((side + first, side + second))
        elif label == point:
            points.append(part)
        elif b1 < label < point - b1:
            strands.append((side + part, label))
        elif label:
            odd.append(code)
        elif code:
            units.append(part)
    return Sorted(tuple(units), tuple(points), tuple(sorted(strands)), tuple(odd))


def open_terminals(strands: Strands) -> Iterator[tuple[int, int, Strands, int]]:
    """Each distinct terminal in a factor: itself, its far end, the other strands, and how many are like it."""
    previous = None
    for i, strand in enumerate(strands):
        if strand != previous:
            previous = strand
            high, low = strand
            rest, count = strands[:i] + strands[i + 1 :], strands.count(strand)
            if high == low:
                yield high, low, rest, 2 * count
            else:
                yield high, low, rest, count
                if low >= RIGHT:
                    yield low, high, rest, count


def output_factor(high: int, low: int) -> int:
    """The entry of a monomial for a strand whose slots all go to the output."""
    return link(high & MASK, low & MASK) if low >= OUT else factor(low, high & MASK)


def join_ends(surface: Surface, strands: Strands, a: int, b: int) -> tuple[Strands, Monomial, int]:
    """Join two terminals. This gives a new strand, a factor of the output, or an intersection number."""
    if a < b:
        a, b = b, a
    if a >= RIGHT:
        return tuple(sorted((*strands, (a, b)))), (), 1
    if a >= OUT:
        return strands, (output_factor(a, b),), 1
    first = surface.b1 + 1
    return strands, (), surface.intersection_form[a - first][b - first]


@cached(8)
def dual_pairs(surface: Surface) -> list[tuple[int, int, int]]:
    """The (b, c, k) with α = Σ k·B(α, b)·c for α in H². They open a strand whose end meets odd classes."""
    labels = range(surface.b1 + 1, surface.b1 + surface.b2 + 1)
    return [(b, c, k) for b in labels for c, k in dual_label(surface.cohomology, b).items()]
