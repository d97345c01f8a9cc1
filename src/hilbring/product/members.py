"""Step 1 of the product: the factors with labels other than 1 that a block takes.

Their labels multiply to γ, which must not vanish. So a block has one point, or at most two terminals.
"""

from collections.abc import Iterator
from typing import NamedTuple

from hilbring.combinatorics.partitions import Partition
from hilbring.product.monomials import MASK, Monomial
from hilbring.product.strands import LEFT, RIGHT, Strands, join_ends, open_terminals
from hilbring.surfaces.surface import Surface, loop_value


class Members(NamedTuple):
    """The start of a block, and what it leaves of a state."""

    left: Partition
    right: Partition
    degree: int  # the complex degree of γ
    ways: int  # the number of such choices, times the intersection number if γ is a multiple of x
    right_points: Partition
    strands: Strands
    loose_end: int = 0  # if γ lies in H², the far end of the one terminal
    outputs: Monomial = ()  # a strand that the block has closed towards the output


def _around_terminal(surface: Surface, points: Partition, strands: Strands) -> Iterator[Members]:
    """The block contains the last terminal on the left, and at most one other."""
    (terminal, far), rest = strands[-1], strands[:-1]
    part = terminal & MASK
    yield Members((part,), (), 1, 1, points, rest, far)
    partners = [(second, *join_ends(surface, others, far, end), n) for second, end, others, n in open_terminals(rest)]
    if far >= RIGHT:  # both ends of one link close a loop
        partners.append((far, rest, (), loop_value(surface), 1))
    for second, remaining, outputs, number, count in partners:
        if number:
            left, right = ((part, second & MASK), ()) if second >= LEFT else ((part,), (second & MASK,))
            yield Members(left, right, 2, number * count, points, remaining, 0, outputs)


def _around_unit(surface: Surface, left: Partition, points: Partition, strands: Strands) -> Iterator[Members]:
    """The left has only units: the block takes from the right nothing, a point, or one or two terminals."""
    yield Members(left, (), 0, 1, points, strands)
    for i, point in enumerate(points):
        if not i or point != points[i - 1]:
            yield Members(left, (point,), 2, points.count(point), points[:i] + points[i + 1 :], strands)
    for first, far, rest, count in open_terminals(strands):
        yield Members(left, (first & MASK,), 1, count, points, rest, far)
        if first >= far >= RIGHT:  # both ends of one link close a loop
            links = count // 2 if first == far else count
            yield Members(left, (first & MASK, far & MASK), 2, links * loop_value(surface), points, rest)
        for second, end, others, ways in open_terminals(rest):
            if first > second or (first == second and far >= end):  # each unordered pair once
                remaining, outputs, number = join_ends(surface, others, far, end)
                if number:
                    pairs = count * ways // 2 if first == second and far == end else count * ways
                    yield Members(left, (first & MASK, second & MASK), 2, pairs * number, points, remaining, 0, outputs)


def choose_members(
    surface: Surface, unit: Partition, point: Partition, right_points: Partition, strands: Strands
) -> Iterator[Members]:
    """The ways to begin the block of one factor on the left: the given point or unit, or else the last terminal."""
    if point:
        return iter([Members(point, (), 2, 1, right_points, strands)])
    if unit:
        return _around_unit(surface, unit, right_points, strands)
    return _around_terminal(surface, right_points, strands)
