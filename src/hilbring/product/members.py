"""Step 1 of the product: the factors with labels other than 1 that a block takes.

Their labels multiply to γ, which must not vanish. So a block has one point, or at most two terminals, or some odd
factors and at most one terminal.
"""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from hilbring.combinatorics.partitions import Partition, join
from hilbring.product.monomials import MASK, Monomial, label_of, part_of
from hilbring.product.strands import LEFT, LOOSE, OUT, RIGHT, Strands, dual_pairs, join_ends, open_terminals
from hilbring.surfaces.algebra import Vector
from hilbring.surfaces.surface import Surface, loop_value

# The odd factors of the left monomial, and then those of the right one with a minus sign.
Odd = tuple[int, ...]


class Members(NamedTuple):
    """The start of a block, and what it leaves of a state."""

    left: Partition
    right: Partition
    gamma: int  # a label, or LOOSE
    ways: int  # the number of such choices, times the coefficient of that label and the Koszul sign
    right_points: Partition
    strands: Strands
    odd: Odd
    loose_end: int = 0  # if γ is LOOSE, the far end of the one terminal
    outputs: Monomial = ()  # a strand that the block has closed towards the output


def _around_terminal(surface: Surface, points: Partition, strands: Strands, odd: Odd) -> Iterator[Members]:
    """The block contains the last terminal on the left, and at most one other."""
    (terminal, far), rest = strands[-1], strands[:-1]
    part, x = terminal & MASK, surface.cohomology.point
    yield Members((part,), (), LOOSE, 1, points, rest, odd, far)
    partners = [(second, *join_ends(surface, others, far, end), n) for second, end, others, n in open_terminals(rest)]
    if far >= RIGHT:  # both ends of one link close a loop
        partners.append((far, rest, (), loop_value(surface), 1))
    for second, remaining, outputs, number, count in partners:
        if number:
            left, right = ((part, second & MASK), ()) if second >= LEFT else ((part,), (second & MASK,))
            yield Members(left, right, x, number * count, points, remaining, odd, 0, outputs)


def _around_unit(surface: Surface, left: Partition, points: Partition, strands: Strands, odd: Odd) -> Iterator[Members]:
    """The left has only units: the block takes from the right nothing, a point, or one or two terminals."""
    x = surface.cohomology.point
    yield Members(left, (), 0, 1, points, strands, odd)
    for i, point in enumerate(points):
        if not i or point != points[i - 1]:
            yield Members(left, (point,), x, points.count(point), points[:i] + points[i + 1 :], strands, odd)
    for first, far, rest, count in open_terminals(strands):
        yield Members(left, (first & MASK,), LOOSE, count, points, rest, odd, far)
        if first >= far >= RIGHT:  # both ends of one link close a loop
            links = count // 2 if first == far else count
            yield Members(left, (first & MASK, far & MASK), x, links * loop_value(surface), points, rest, odd)
        for second, end, others, ways in open_terminals(rest):
            if first > second or (first == second and far >= end):  # each unordered pair once
                remaining, outputs, number = join_ends(surface, others, far, end)
                if number:
                    pairs = count * ways // 2 if first == second and far == end else count * ways
                    right = first & MASK, second & MASK
                    yield Members(left, right, x, pairs * number, points, remaining, odd, 0, outputs)


class _Chosen(NamedTuple):
    """Some odd factors that were moved to the front, the signed product of their labels, and the others."""

    left: Partition
    right: Partition
    product: Vector
    odd: Odd


def _more_odd(surface: Surface, chosen: _Chosen, places: range) -> Iterator[_Chosen]:
    """Take the factor in one of these places, and then any later ones."""
    left, right, product, odd = chosen
    for i in places:
        code = abs(odd[i])
        if vector := surface.cohomology.multiply(product, {label_of(code): -1 if i % 2 else 1}):
            parts = (join(left, (part_of(code),)), right) if odd[i] > 0 else (left, join(right, (part_of(code),)))
            larger = _Chosen(*parts, vector, odd[:i] + odd[i + 1 :])
            yield larger
            yield from _more_odd(surface, larger, range(i, len(odd) - 1))


def _with_terminal(
    surface: Surface, chosen: _Chosen, points: Partition, terminal: int, far: int, rest: Strands, count: int
) -> Iterator[Members]:
    left, right, product, odd = chosen
    left, right = (
        (join(left, (terminal & MASK,)), right) if terminal >= LEFT else (left, join(right, (terminal & MASK,)))
    )
    for end, label, k in dual_pairs(surface) if far >= OUT else [(0, far, 1)]:
        for gamma, value in surface.cohomology.multiply(product, {label: k * count}).items():
            remaining, outputs, _ = join_ends(surface, rest, far, end) if end else (rest, (), 1)
            yield Members(left, right, gamma, value, points, remaining, odd, 0, outputs)


def _with_odd(surface: Surface, unit: Partition, points: Partition, strands: Strands, odd: Odd) -> Iterator[Members]:
    """The blocks with at least one odd factor."""
    leads, degrees = odd[0] > 0, surface.cohomology.degrees
    for chosen in _more_odd(surface, _Chosen(unit, (), {0: 1}, odd), range(1 if leads else len(odd))):
        if leads or unit:
            for gamma, value in chosen.product.items():
                yield Members(chosen.left, chosen.right, gamma, value, points, strands, chosen.odd)
        if degrees[next(iter(chosen.product))] <= 2:
            for opened in open_terminals(strands) if leads or unit else [(*strands[-1], strands[:-1], 1)]:
                yield from _with_terminal(surface, chosen, points, *opened)


def choose_members(
    surface: Surface, unit: Partition, point: Partition, right_points: Partition, strands: Strands, odd: Odd
) -> Iterator[Members]:
    """The ways to begin the block of one factor on the left.

    That is the given point or unit, or else the first odd factor, or else the last terminal.
    """
    if point:
        return iter([Members(point, (), surface.cohomology.point, 1, right_points, strands, odd)])
    signed = _with_odd(surface, unit, right_points, strands, odd) if odd else iter(())
    if odd and odd[0] > 0:
        return signed
    if unit:
        return chain(_around_unit(surface, unit, right_points, strands, odd), signed)
    return chain(_around_terminal(surface, right_points, strands, odd), signed)
