"""Vector bundles, as far as their Chern characters see them. The names are those of OSCAR."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import factorial

from hilbring.base.caches import cached
from hilbring.base.errors import InputError
from hilbring.base.limits import check_limit
from hilbring.base.polynomials import Scalar
from hilbring.base.scalars import Rational, as_integer, as_rational, refuse_float
from hilbring.characteristic.characters import tangent_character, tautological_character
from hilbring.combinatorics.characters import check_block_weight
from hilbring.execution.progress import shows_progress
from hilbring.pickles import Reduction, restores, stored_as
from hilbring.product.growth import Growth
from hilbring.ring.element import (
    Element,
    linear_combination,
    make,
    numerators,
    scalar_class,
    space_of,
)
from hilbring.ring.space import Space


def todd_logarithm(k: int) -> Fraction:
    """The coefficient of ch_k in log td: -B_k/k, with B_1 = -1/2."""
    from flint import fmpq

    bernoulli = fmpq.bernoulli(k)
    return Fraction(-int(bernoulli.numerator), k * int(bernoulli.denominator))


# A multiplicative class is exp(Σ a_k·ch_k). These are the a_k.
_LOGARITHMS: dict[str, Callable[[int], Rational]] = {
    "c": lambda k: (1 if k % 2 else -1) * factorial(k - 1),
    "s": lambda k: (-1 if k % 2 else 1) * factorial(k - 1),
    "td": todd_logarithm,
    "sqrt_td": lambda k: todd_logarithm(k) / 2,
}


@restores("Bundle")
class Bundle:
    """A class in the K-theory of S^[n]. Bundles have ``+``, ``-`` and ``*`` (the tensor product).

    Degrees are complex here: ``chern_class(2)`` lies in H⁴. Without a degree, a method gives the total class.

    >>> from hilbring import Hilb
    >>> X = Hilb(2)
    >>> X.tangent_bundle().chern_class(4).integrate(), X.line_bundle("a1 + a2").euler_characteristic()
    (324, 6)
    """

    __array_ufunc__ = None

    def __init__(self, space: Space, kind: str, *operands: Bundle | Element) -> None:
        self._space, self._kind, self._operands = space, kind, operands
        self._parts: dict[tuple[str, int], Element] = {}

    def __reduce__(self) -> Reduction:
        return stored_as("Bundle", self._space, self._kind, *self._operands)

    def _character(self, k: int) -> Element:
        space = self._space
        classes = [operand for operand in self._operands if isinstance(operand, Element)]
        bundles = [operand for operand in self._operands if isinstance(operand, Bundle)]
        parts: list[tuple[Rational, Element]]
        match self._kind:
            case "tangent":
                return tangent_character(space, k)
            case "tautological":
                return tautological_character(space, k, classes[0])
            case "line":
                parts = [(Fraction(1, k), self._part("ch", k - 1) * classes[0]) if k else (1, scalar_class(space, 1))]
            case "character":
                parts = [(1, classes[0].homogeneous_part(2 * k))]
            case "dual":
                parts = [((-1) ** k, bundles[0]._part("ch", k))]
            case "sum":
                parts = [(1, bundle._part("ch", k)) for bundle in bundles]
            case _:
                left, right = bundles
                parts = [(1, left._part("ch", i) * right._part("ch", k - i)) for i in range(k + 1)]
        return linear_combination(space, parts)

    def _newton(self, name: str, k: int) -> Element:
        """k·y_k = Σ i·a_i·ch_i·y_(k-i) for y = exp(Σ a_i·ch_i)."""
        if not k:
            return scalar_class(self._space, 1)
        summands = []
        for i in range(1, k + 1):
            if (scale := _LOGARITHMS[name](i)) and numerators(rest := self._part(name, k - i)):
                summands.append((Fraction(i, k) * scale, self._part("ch", i) * rest))
        return linear_combination(self._space, summands)

    def _part(self, name: str, k: int) -> Element:
        if (name, k) not in self._parts:
            self._parts[name, k] = self._character(k) if name == "ch" else self._newton(name, k)
        return self._parts[name, k]

    @shows_progress("finding a characteristic class")
    def _class(self, name: str, degree: int | None) -> Element:
        n = self._space.n
        if degree is None:
            top = 2 * self._space.points("a total class, which has all degrees,")
        else:
            top = as_integer(degree, "the degree", 0)
            if n is not None and top > 2 * n:
                return make(self._space, {})
        check_limit("exponent", top, "this class has complex degree {}")
        if self._kind in ("tangent", "tautological"):
            check_block_weight(top + 1 if n is None else min(top + 1, n))
            if name == "ch" and degree is not None:
                return self._part(name, top)
        parts, growth = [], Growth(*self._space, 2 * top)
        for k in range(top + 1):  # ascending, so that the recursion stays shallow
            parts.append(self._part(name, k))
            growth.check(2 * k, numerators(parts[-1]))
        return parts[-1] if degree is not None else linear_combination(self._space, ((1, part) for part in parts))

    def chern_character(self, degree: int | None = None) -> Element:
        return self._class("ch", degree)

    def chern_class(self, degree: int | None = None) -> Element:
        return self._class("c", degree)

    def segre_class(self, degree: int | None = None) -> Element:
        """s = 1/c."""
        return self._class("s", degree)

    def todd_class(self, degree: int | None = None) -> Element:
        return self._class("td", degree)

    def sqrt_todd_class(self, degree: int | None = None) -> Element:
        return self._class("sqrt_td", degree)

    @property
    def rank(self) -> Scalar:
        return self._part("ch", 0).terms().get("1", 0)

    @shows_progress("integrating")
    def euler_characteristic(self) -> Rational:
        """χ, by Hirzebruch–Riemann–Roch."""
        top, tangent = 2 * self._space.points("the Euler characteristic"), tangent_bundle(self._space)
        products = (tangent.todd_class(top - k) * self.chern_character(k) for k in range(top + 1))
        return linear_combination(self._space, ((1, product) for product in products)).integrate()

    def dual(self) -> Bundle:
        return Bundle(self._space, "dual", self)

    def _with(self, kind: str, other: object) -> Bundle | None:
        """An integer stands for the trivial bundle of that rank."""
        if not isinstance(other, Bundle):
            if as_rational(other) is None:
                refuse_float(other)
                return None
            other = Bundle(self._space, "character", scalar_class(self._space, as_integer(other, "a rank")))
        self._space.require_same(other._space)
        return Bundle(self._space, kind, self, other)

    def __add__(self, other: object) -> Bundle:
        return self._with("sum", other) or NotImplemented

    def __mul__(self, other: object) -> Bundle:
        return self._with("tensor", other) or NotImplemented

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Bundle:
        return self * -1

    def __sub__(self, other: object) -> Bundle:
        return -(-self + other)

    def __rsub__(self, other: object) -> Bundle:
        return -self + other

    def __eq__(self, other: object) -> bool:
        """Equality of Chern characters."""
        if not isinstance(other, Bundle):
            return NotImplemented
        return self is other or (self._space == other._space and self.chern_character() == other.chern_character())

    def __hash__(self) -> int:
        return hash((self._space, self.rank))

    def __repr__(self) -> str:
        return f"bundle of rank {self.rank} on {self._space}"


def named_class(bundle: Bundle, name: str, degree: int) -> Element:
    """The class that the notation calls c, s, ch, td or sqrt_td."""
    return bundle._class(name, degree)


@cached(16)
def tangent_bundle(space: Space) -> Bundle:
    return Bundle(space, "tangent")


def line_bundle(divisor: Element) -> Bundle:
    if list(divisor.homogeneous_parts()) not in ([], [2]):
        raise InputError("a line bundle needs a divisor: a class of degree 2, or 0")
    return Bundle(space_of(divisor), "line", divisor)


def bundle_of_character(character: Element) -> Bundle:
    if any(degree % 2 for degree in character.homogeneous_parts()):
        raise InputError("a Chern character has even degrees only")
    return Bundle(space_of(character), "character", character)


@cached(16)
def _tautological(space: Space, character: Element) -> Bundle:
    return Bundle(space, "tautological", character)


def tautological_bundle(space: Space, bundle: Bundle) -> Bundle:
    if bundle._space != Space(space.surface, 1):
        raise InputError(f"F^[n] needs a bundle F on the surface {Space(space.surface, 1)}, not on {bundle._space}")
    return _tautological(space, bundle.chern_character())
