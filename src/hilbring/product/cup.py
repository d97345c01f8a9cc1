"""The cup product by connected blocks, with no permutations, no spare points and a folded diagonal.

A state is what is left of one monomial from each factor. Each step picks one factor on the left, and
sums over the blocks that can contain it. A state carries the polynomial of all outputs that led to it,
so different pairs of monomials share their work as soon as they reach the same state. The cost depends
on the number of states, and on n only through the cut-off at weight n.
"""

from collections.abc import Iterator
from math import perm

from hilbring.base.caches import Table, cached, paused_collector
from hilbring.base.limits import check_limit
from hilbring.combinatorics.partitions import Partition, join, splittings
from hilbring.product.blocks import block, block_weights
from hilbring.product.folding import folded_diagonal, stays_folded, unfold
from hilbring.product.koszul import signed_product
from hilbring.product.monomials import MASK, SPARE, Monomial, N, Terms, collect, factor, nonzero, weight
from hilbring.product.strands import LEFT, OUT, RIGHT, Strands, join_ends, open_terminals, output_factor, sort_factors
from hilbring.surfaces.forms import Form
from hilbring.surfaces.surface import Surface

# Left units and points, right units and points, strands, left weight, right weight, output weight to spend.
State = tuple[Partition, Partition, Partition, Partition, Strands, int, int, int]
# The labelled members of a block: their parts on the left and on the right, and their complex degree. Then
# what remains (left points, right points, strands), the far end of a lone terminal, outputs, and a count.
Members = tuple[Partition, Partition, int, Partition, Partition, Strands, int, Monomial, int]
# The units left over on each side, the weights used (left, right, output), a terminal to join, the outputs.
Filling = tuple[Partition, Partition, int, int, int, int, list[tuple[Monomial, int]]]

_STATES_AT_ONCE = 200_000


def _members_around_terminal(form: Form, points: Partition, strands: Strands) -> Iterator[Members]:
    """The block contains the last terminal on the left, and at most one other."""
    (terminal, far), rest = strands[-1], strands[:-1]
    part = terminal & MASK
    yield (part,), (), 1, (), points, rest, far, (), 1
    seconds = [(second, *join_ends(form, others, far, end), n) for second, end, others, n in open_terminals(rest)]
    if far >= RIGHT:
        seconds.append((far, rest, (), len(form), 1))
    for second, remaining, outputs, number, count in seconds:
        if number:
            left, right = ((part, second & MASK), ()) if second >= LEFT else ((part,), (second & MASK,))
            yield left, right, 2, (), points, remaining, 0, outputs, number * count


def _members_around_unit(form: Form, part: int, points: Partition, strands: Strands) -> Iterator[Members]:
    """The left has only units: the block takes from the right nothing, a point, or one or two terminals."""
    left = (part,)
    yield left, (), 0, (), points, strands, 0, (), 1
    for i, point in enumerate(points):
        if not i or point != points[i - 1]:
            yield left, (point,), 2, (), points[:i] + points[i + 1 :], strands, 0, (), points.count(point)
    for first, far, rest, count in open_terminals(strands):
        yield left, (first & MASK,), 1, (), points, rest, far, (), count
        if first >= far >= RIGHT:
            loops = len(form) * (count // 2 if first == far else count)
            yield left, (first & MASK, far & MASK), 2, (), points, rest, 0, (), loops
        for second, end, others, ways in open_terminals(rest):
            if first > second or (first == second and far >= end):  # each unordered pair once
                remaining, outputs, number = join_ends(form, others, far, end)
                if number:
                    ways = count * ways // 2 if first == second and far == end else count * ways
                    yield (left, (first & MASK, second & MASK), 2, (), points, remaining, 0, outputs, ways * number)


@cached(100_000)
def _outputs(surface: Surface, left: Partition, right: Partition, total: int, degree: int) -> dict[int, Terms]:
    """A block's outputs, by the terminal that a lone label passes to (0 if there is no lone label)."""
    point = surface.cohomology.point
    found: dict[int, list[tuple[Monomial, int]]] = {}
    for parts, vector in block(surface, left, right, total, 2 - degree):
        points = tuple(factor(point, part) for part in parts)
        for label, value in vector.items():
            if degree == 0:
                diagonal = folded_diagonal(surface, parts, label)
                found.setdefault(0, []).extend((monomial, value * v) for monomial, v in diagonal.items())
            elif degree == 2 or label:
                found.setdefault(label, []).append((points, value))
            else:
                for i, part in enumerate(parts):
                    found.setdefault(OUT + part, []).append((points[:i] + points[i + 1 :], value))
    return {terminal: collect(terms) for terminal, terms in found.items()}


def _fill(
    surface: Surface,
    left: Partition,
    right: Partition,
    degree: int,
    left_units: Partition,
    right_units: Partition,
    left_spare: int,
    right_spare: int,
) -> Iterator[Filling]:
    """Every way to complete a block with unit-labelled factors and spare points."""
    for left_taken, left_rest, left_ways in splittings(left_units):
        mu = join(left, left_taken)
        for right_taken, right_rest, right_ways in splittings(right_units):
            if len(right) + len(right_taken) > sum(mu) - len(mu) + 1:
                break  # the left cycles are too short to connect so many
            nu = join(right, right_taken)
            for total in block_weights(mu, nu, left_spare, right_spare):
                for terminal, terms in _outputs(surface, mu, nu, total, degree).items():
                    outputs = [(monomial, value * left_ways * right_ways) for monomial, value in terms.items()]
                    yield left_rest, right_rest, sum(mu), sum(nu), total, terminal, outputs


@cached(8)
def _fillings(
    surface: Surface,
) -> Table[tuple[Partition, Partition, int, Partition, Partition, int, int], list[Filling]]:
    return Table(lambda key: list(_fill(surface, *key)))


def _advance(surface: Surface, states: dict[State, Terms], pending: dict[int, dict[State, Terms]]) -> None:
    """Take one block from each state, and file what remains under its left weight."""
    form, fillings = surface.intersection_form, _fillings(surface)
    for (lu, lx, ru, rx, strands, lw, rw, budget), prefix in states.items():
        choices: Iterator[Members]
        if lx:
            choices = iter([(lx[:1], (), 2, lx[1:], rx, strands, 0, (), 1)])
        elif strands and strands[-1][0] >= LEFT:
            choices = _members_around_terminal(form, rx, strands)
        else:
            choices, lu = _members_around_unit(form, lu[0], rx, strands), lu[1:]
        heads = [term for term in prefix.items() if term[1]]
        for left, right, degree, lx2, rx2, rest, far, emitted, count in choices if heads else ():
            rest2, number = rest, 1
            for lu2, ru2, dl, dr, total, terminal, outputs in fillings[
                left, right, degree, lu, ru, budget - lw, budget - rw
            ]:
                if terminal:
                    rest2, emitted, number = join_ends(form, rest, far, terminal)
                    if not number:
                        continue
                lw2, rw2, budget2 = lw - dl, rw - dr, budget - total
                state = lu2, lx2, ru2, rx2, rest2, lw2, rw2, (budget2 if budget2 < lw2 + rw2 else lw2 + rw2)
                level = pending[rw2 and lw2]
                target = level.get(state)
                if target is None:
                    target = level[state] = {}
                for head, value in heads:
                    head += emitted
                    value *= count * number
                    for tail, multiple in outputs:
                        key = tuple(sorted(head + tail))
                        target[key] = target.get(key, 0) + value * multiple


def _drain(surface: Surface, pending: dict[int, dict[State, Terms]], result: Terms) -> None:
    """Run all states to the end. Once one side is used up, the other passes through unchanged."""
    while level := max(pending, default=0):
        _advance(surface, pending.pop(level), pending)
    point, get = surface.cohomology.point, result.get
    for (lu, lx, ru, rx, strands, _, _, _), prefix in pending.pop(0, {}).items():
        tail = (
            *[MASK - part for part in lu + ru],
            *[factor(point, part) for part in lx + rx],
            *[output_factor(*strand) for strand in strands],
        )
        for head, value in prefix.items():
            key = tuple(sorted(head + tail))
            result[key] = get(key, 0) + value


def _folded_product(surface: Surface, n: int | None, left: Terms, right: Terms) -> Terms:
    point = surface.cohomology.point
    lefts, rights = (
        [(sort_factors(m, point, side), weight(m), m[: m.count(N)], value) for m, value in terms.items()]
        for terms, side in ((left, LEFT), (right, RIGHT))
    )
    pending: Table[int, dict[State, Terms]] = Table(lambda _: {})
    result: Terms = {}
    count = 0
    for (ru, rx, right_strands), rw, right_scalar, v in rights:
        for (lu, lx, left_strands), lw, left_scalar, u in lefts:
            budget = lw + rw if n is None else min(n, lw + rw)
            state = lu, lx, ru, rx, right_strands + left_strands, lw, rw, budget
            prefix = pending[rw and lw].setdefault(state, {})
            prefix[left_scalar + right_scalar] = prefix.get(left_scalar + right_scalar, 0) + u * v
        count += len(lefts)
        if count > _STATES_AT_ONCE:
            _drain(surface, pending, result)
            check_limit("terms", len(result), "this product has at least {} terms", enough=False)
            count = 0
    _drain(surface, pending, result)
    return result


@cached(4096)
def _falling_factorial(start: int, length: int) -> list[int]:
    """The coefficients of (n - start)(n - start - 1)..., with ``length`` factors."""
    coefficients = [1]
    for root in range(start, start + length):
        coefficients = [a - root * b for a, b in zip([0, *coefficients], [*coefficients, 0])]
    return coefficients


def absorb_spare_points(n: int | None, terms: Terms) -> Terms:
    """Explicit factors q_1(1) join the spare points, which gives a falling factorial in n."""
    result: Terms = {}
    get = result.get
    for monomial, value in terms.items():
        if SPARE not in monomial:
            result[monomial] = get(monomial, 0) + value
            continue
        start, count = monomial.index(SPARE), monomial.count(SPARE)
        reduced = monomial[:start] + monomial[start + count :]
        if n is not None:
            result[reduced] = get(reduced, 0) + value * perm(n - weight(reduced), count)
            continue
        for power, coefficient in enumerate(_falling_factorial(weight(reduced), count)):
            key = (N,) * power + reduced
            result[key] = get(key, 0) + value * coefficient
    return nonzero(result)


@paused_collector()
def cup_product(surface: Surface, n: int | None, left: Terms, right: Terms) -> Terms:
    """The product on S^[n], or for every n at once if n is ``None``."""
    check_limit("pairs", len(left) * len(right), "this product has {} pairs of terms")
    if surface.is_abelian:
        return absorb_spare_points(n, signed_product(surface, n, left, right))
    if max(map(len, left), default=0) > max(map(len, right), default=0):
        left, right = right, left  # a step uses up one factor on the left
    terms = absorb_spare_points(n, _folded_product(surface, n, left, right))
    return terms if stays_folded(surface) else unfold(surface, terms)
