"""The Poincaré pairing between two lists of classes, and dual bases."""

from collections.abc import Iterable, Iterator
from math import lcm

from hilbring.base.errors import InputError
from hilbring.base.scalars import Rational, ratio
from hilbring.execution.progress import progress, shows_progress
from hilbring.linalg.elimination import Elimination
from hilbring.linalg.quotient import Quotient
from hilbring.linalg.sparse import Column, add_multiple
from hilbring.product.folding import unfold
from hilbring.product.monomials import Monomial
from hilbring.product.pairing import dual_terms
from hilbring.ring.element import Element, denominator_of, integral, linear_combination, numerators, space_of
from hilbring.ring.vectors import Cohomology

PAIRED_ONE_BY_ONE = 30


def pairings(classes: list[Element], others: Iterable[Element], count: int) -> Iterator[dict[int, Rational]]:
    """For each of ``count`` other classes b, the column ∫b·a."""
    if len(classes) <= PAIRED_ONE_BY_ONE:  # these may be folded classes that are too large to expand
        yield from ({i: v for i, a in enumerate(classes) if (v := integral(other * a))} for other in others)
        return
    surface, n = classes[0].surface, space_of(classes[0]).points("a pairing")
    denominator = lcm(*map(denominator_of, classes))
    holders: dict[Monomial, Column] = {}
    for i, element in enumerate(classes):
        for monomial, value in unfold(surface, numerators(element)).items():
            holders.setdefault(monomial, {})[i] = value * (denominator // denominator_of(element))
    with progress("pairing", count) as report:
        for done, other in enumerate(others):
            column: Column = {}
            for monomial, value in unfold(surface, numerators(other)).items():
                for dual, multiple in dual_terms(surface, n, monomial).items():
                    add_multiple(column, value * multiple, holders.get(dual, {}))
            yield {i: ratio(value, denominator * denominator_of(other)) for i, value in column.items()}
            report(done)


def cleared(columns: Iterable[Column]) -> tuple[list[Column], int]:
    """The least integral multiple of some rational columns, and its factor."""
    listed = list(columns)
    common = lcm(*{value.denominator for column in listed for value in column.values()})
    return [{i: int(value * common) for i, value in column.items()} for column in listed], common


def inverse(columns: Iterable[Column]) -> list[Column]:
    """Of an invertible rational matrix, by columns."""
    whole, common = cleared(columns)
    quotient = Quotient(len(whole), Elimination(whole, keep_steps=True))
    return [quotient.solve({i: common}) or {} for i in range(len(whole))]


@shows_progress("finding a dual basis")
def dual_basis(group: Cohomology, kind: str = "integral") -> list[Element]:
    """The classes b_j with ∫a_i·b_j = 1 for i = j, and 0 otherwise."""
    space, degree = group
    if degree > (top := 4 * space.points("a dual basis")):
        raise InputError(f"{space} has no cohomology above the degree {top}")
    classes, others = group.classes(kind), Cohomology(space, top - degree).classes()
    solutions, sign = inverse(pairings(classes, others, len(others))), (-1) ** degree
    return [linear_combination(space, [(sign * v, others[j]) for j, v in solution.items()]) for solution in solutions]
