"""The Beauville–Bogomolov–Fujiki form of Kum_n, and lattices of its classes."""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm
from typing import cast

from hilbring.base.caches import cached
from hilbring.base.errors import InputError
from hilbring.base.scalars import Rational, ratio
from hilbring.characteristic.divisors import intersection, split_divisor
from hilbring.kummer.basis import rational_basis
from hilbring.kummer.certificate import paired
from hilbring.kummer.element import KummerElement, combination, require_numbers
from hilbring.kummer.fibre import normal_form, points, top_degree, variety_name
from hilbring.kummer.groups import KummerCohomology
from hilbring.kummer.numbers import signature
from hilbring.kummer.pieces import average, pairing
from hilbring.lattices.lattice import Lattice
from hilbring.lattices.pairings import PAIRED_ONE_BY_ONE, cleared, inverse
from hilbring.linalg.elimination import Elimination
from hilbring.linalg.quotient import Quotient
from hilbring.linalg.sparse import Column
from hilbring.pickles import restores
from hilbring.ring.space import Space
from hilbring.ring.vectors import common_degree

_FORM = "the Beauville–Bogomolov–Fujiki form"


def require_hyperkahler(space: Space, what: str = _FORM) -> int:
    if points(space) == 1:
        raise InputError(f"{what} needs n >= 1: Kum_0 is a point")
    return points(space) - 1


def _on_divisors(left: KummerElement, right: KummerElement) -> Rational:
    """On the Kummer surface, which is a K3 surface, q is the intersection form."""
    space = left._space
    if left.n == 1:
        return cast(Rational, pairing(space, left._pieces, right._pieces))
    (a, s), (b, t) = (split_divisor(normal_form(average(space, c.homogeneous_part(2)._pieces))) for c in (left, right))
    total = cast(Rational, intersection(space.surface, a, b) - 2 * points(space) * s * t)
    return ratio(total.numerator, total.denominator)


@cached(8)
def _dual_divisors(space: Space) -> list[tuple[KummerElement, KummerElement]]:
    group = KummerCohomology(space, 2, "qin-wang")
    classes = group.classes()
    gram = [{i: v for i, a in enumerate(classes) if (v := _on_divisors(a, b))} for b in classes]
    return list(zip(classes, map(group.element, inverse(gram))))


def dual_divisor(curve: KummerElement) -> KummerElement:
    space = curve._space
    degree = 4 * require_hyperkahler(space, "the divisor of a curve class") - 2
    if curve.degree not in (degree, None):
        raise InputError(
            f"a curve class on {variety_name(space)} has degree {degree}, and this class has degree {curve.degree}"
        )
    summands = [(1, dual * pairing(space, a._pieces, curve._pieces)) for a, dual in _dual_divisors(space)]
    return combination(space, summands)


def bbf_form(left: KummerElement, right: KummerElement) -> Rational:
    curves = 4 * require_hyperkahler(left._space) - 2
    if not {left.degree, right.degree} <= {2, curves, None}:
        raise InputError(f"{_FORM} takes classes of degree 2, or curves, of degree {curves}")
    return _on_divisors(*(c if c.degree in (2, None) else dual_divisor(c) for c in (left, right)))


def _pairings(degree: int, classes: list[KummerElement], others: list[KummerElement]) -> list[Column]:
    """For each other class b, the integrals of a·b."""
    if min(len(classes), len(others)) <= PAIRED_ONE_BY_ONE // 3:  # this needs no basis
        return [{i: v for i, a in enumerate(classes) if (v := pairing(a._space, a._pieces, b._pieces))} for b in others]
    space = classes[0]._space
    other = top_degree(space) - degree
    left, right = (
        [rational_basis(space, d).vector(c.homogeneous_part(d)._pieces) for c in own]
        for d, own in ((degree, classes), (other, others))
    )
    return [{i: (-1) ** degree * v for i, v in row.items()} for row in paired(space, other, right, left)]


def dual_basis(group: KummerCohomology) -> list[KummerElement]:
    if group.degree > (top := top_degree(group.space)):
        raise InputError(f"{variety_name(group.space)} has no cohomology above the degree {top}")
    other = KummerCohomology(group.space, top - group.degree, "qin-wang")
    return list(map(other.element, inverse(_pairings(group.degree, group.classes(), other.classes()))))


@restores("KummerLattice")
class KummerLattice(Lattice):
    """The rank and the signature of the middle cohomology need no certificate; all else about it does."""

    _KIND = "KummerLattice"

    def __init__(
        self, space: Space, degree: int, multiplier: KummerElement | None, classes: list[KummerElement] | None
    ) -> None:
        self._set(KummerCohomology(space, degree), multiplier, classes)

    def _require_numbers(self, element: KummerElement) -> None:
        require_numbers(element, "a lattice")

    def _combination(self, summands: list[tuple[Rational, KummerElement]]) -> KummerElement:
        return combination(self._group.space, summands)

    def _pairings(self, classes: list[KummerElement], others: list[KummerElement]) -> Iterator[Column]:
        if self._multiplier is None:
            return ({i: v for i, a in enumerate(classes) if (v := _on_divisors(a, b))} for b in others)
        return iter(_pairings(self._group.degree, classes, [other * self._multiplier for other in others]))

    def _refuse_fraction(self) -> None:
        return

    @property
    def signature_pair(self) -> tuple[int, int]:
        if self._classes is not None or self._multiplier != 1:
            return super().signature_pair
        index = signature(points(self._group.space) - 1)
        return (self.rank + index) // 2, (self.rank - index) // 2


def spanned_lattice(lattice: KummerLattice) -> KummerLattice:
    """Independent classes are themselves the basis. This needs no certificate."""
    space, degree, multiplier, classes = lattice._arguments
    if len(classes) <= PAIRED_ONE_BY_ONE // 3 and lattice.determinant:
        return lattice
    group = KummerCohomology(space, common_degree(classes, degree), "qin-wang")
    vectors = [group.vector(element, over_q=True) for element in classes]
    common = lcm(*(value.denominator for vector in vectors for value in vector.values()))
    basis = Quotient(group.rank, Elimination(cleared(vectors)[0], keep_steps=True)).image(saturated=False)
    if len(basis) == len(classes):
        return lattice
    return KummerLattice(space, degree, multiplier, [group.element(vector) / common for vector in basis])
