"""Polynomials in one variable over Q: the coefficients of classes for every n at once."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise, zip_longest
from typing import Any

from hilbring.base.caches import cached
from hilbring.base.display import Displayed, signed_sum
from hilbring.base.errors import InputError, InputTypeError, shown
from hilbring.base.limits import check_limit
from hilbring.base.scalars import (
    Rational,
    as_integer,
    as_rational,
    bit_size,
    check_bits,
    number_latex,
    number_text,
    ratio,
    refuse_float,
)
from hilbring.pickles import Reduction, restores, stored_as


def _exact(value: object) -> Rational:
    number = as_rational(value)
    if number is None:
        raise InputTypeError(f"expected an integer or a fraction, not {shown(value)}")
    return number


@restores("Polynomial")
class Polynomial(Displayed):
    """An immutable polynomial with rational coefficients, constant term first.

    >>> p = Polynomial([6, -5, 1]) / 2
    >>> p, p(7), p.expanded()
    ((n-2)(n-3)/2, 10, '1/2*n^2 - 5/2*n + 3')
    """

    __slots__ = ("_coefficients", "_variable")

    def __init__(self, coefficients: Iterable[object], variable: str = "n") -> None:
        values = [_exact(value) for value in coefficients]
        while values and not values[-1]:
            values.pop()
        self._coefficients = tuple(values)
        self._variable = variable

    def __reduce__(self) -> Reduction:
        return stored_as("Polynomial", self._coefficients, self._variable)

    @property
    def coefficients(self) -> tuple[Rational, ...]:
        """The coefficients, constant term first."""
        return self._coefficients

    @property
    def variable(self) -> str:
        return self._variable

    @property
    def variables(self) -> tuple[str, ...]:
        """Those that occur."""
        return (self._variable,) * (self.degree > 0)

    @property
    def degree(self) -> int:
        """The degree; -1 for zero."""
        return len(self._coefficients) - 1

    def __call__(self, value: object = None, **values: object) -> Rational:
        if values and (list(values) != [self._variable] or value is not None):
            raise InputError(f"this polynomial takes one value, that of {self._variable}")
        value = values.get(self._variable, value)
        point = _exact(value)
        total: Rational = 0
        for coefficient in reversed(self._coefficients):
            total = total * point + coefficient
        return _exact(total)

    def binomial_coefficients(self) -> list[Rational]:
        """The coordinates in the basis binom(n, k): integers exactly when all values at integers are."""
        values = [self(k) for k in range(self.degree + 1)]
        coordinates = []
        while values:
            coordinates.append(_exact(values[0]))
            values = [b - a for a, b in pairwise(values)]
        return coordinates

    def _operand(self, other: object) -> tuple[Rational, ...] | None:
        if isinstance(other, Polynomial):
            if other._variable != self._variable:
                raise InputError(f"polynomials in {self._variable} and in {other._variable} do not combine")
            return other._coefficients
        number = as_rational(other)
        if number is None:
            refuse_float(other)
            return None
        return (number,)

    def __add__(self, other: object) -> Polynomial:
        right = self._operand(other)
        if right is None:
            return NotImplemented
        return Polynomial((a + b for a, b in zip_longest(self._coefficients, right, fillvalue=0)), self._variable)

    __radd__ = __add__

    def __neg__(self) -> Polynomial:
        return self * -1

    def __sub__(self, other: object) -> Polynomial:
        return NotImplemented if self._operand(other) is None else -(-self + other)

    def __rsub__(self, other: object) -> Polynomial:
        return (-self).__add__(other)

    def __mul__(self, other: object) -> Polynomial:
        right = self._operand(other)
        if right is None:
            return NotImplemented
        product: list[Rational] = [0] * (len(self._coefficients) + len(right))
        check_limit("exponent", len(product) - 2, "a polynomial here would have degree {}")
        for i, a in enumerate(self._coefficients):
            if a:
                for j, b in enumerate(right, i):
                    product[j] += a * b
        return Polynomial(product, self._variable)

    __rmul__ = __mul__

    def __truediv__(self, other: object) -> Polynomial:
        divisor = _exact(other)
        return self * ratio(divisor.denominator, divisor.numerator)

    def __pow__(self, exponent: object) -> Polynomial:
        power = as_integer(exponent, "the exponent", 0)
        check_limit("exponent", power * max(self.degree, 1), "a polynomial here would have degree {}")
        check_bits(power * max(map(bit_size, self._coefficients), default=0))
        result = Polynomial([1], self._variable)
        for _ in range(power):
            result *= self
        return result

    def __bool__(self) -> bool:
        return bool(self._coefficients)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Polynomial):
            return self._coefficients == other._coefficients and (self.degree < 1 or self._variable == other._variable)
        number = as_rational(other)
        return NotImplemented if number is None else self.degree < 1 and self(0) == number

    def __hash__(self) -> int:
        return hash(self._coefficients if self.degree > 0 else self(0))

    def expanded(self) -> str:
        """The sum of monomials, as in JSON output."""
        return _expanded(self._coefficients, self._variable, latex=False)

    def factor(self) -> tuple[Rational, list[tuple[Polynomial, int]]]:
        """A number, and the irreducible factors over Q with their multiplicities."""
        number, factors = _factors(self._coefficients)
        return number, [(Polynomial(factor, self._variable), k) for factor, k in factors]

    def __repr__(self) -> str:
        return _shortest(self._coefficients, self._variable, False)

    def latex(self) -> str:
        return _shortest(self._coefficients, self._variable, True)

    def to_sympy(self) -> Any:
        """The same polynomial as a SymPy expression."""
        import sympy

        variable = sympy.Symbol(self._variable)
        return sympy.Add(*(sympy.Rational(c) * variable**k for k, c in enumerate(self._coefficients)))


Scalar = int | Fraction | Polynomial


def power_text(base: str, exponent: int, latex: bool) -> str:
    if exponent < 2:
        return base * exponent
    return f"{base}^{{{exponent}}}" if latex else f"{base}^{exponent}"


def _expanded(coefficients: tuple[Rational, ...], variable: str, latex: bool, tight: bool = False) -> str:
    terms = []
    for k, value in reversed(list(enumerate(coefficients))):
        if value:
            number = number_latex(value) if latex else number_text(value)
            if k:
                number = number[:-1] if abs(value) == 1 else number + ("" if latex or tight else "*")
            terms.append(number + power_text(variable, k, latex))
    return signed_sum(terms, "" if tight else " ")


def _factors(coefficients: tuple[Rational, ...]) -> tuple[Rational, list[tuple[tuple[int, ...], int]]]:
    from flint import fmpq, fmpq_poly

    polynomial = fmpq_poly([fmpq(c.numerator, c.denominator) for c in coefficients])
    content, pairs = polynomial.numer().factor()
    factors = [(tuple(map(int, factor.coeffs())), exponent) for factor, exponent in pairs]
    factors.sort(key=lambda pair: (len(pair[0]), abs(pair[0][0]), pair[0]))
    return ratio(int(content), int(polynomial.denom())), factors


def _factored(coefficients: tuple[Rational, ...], variable: str, latex: bool) -> str:
    content, factors = _factors(coefficients)
    text = {1: "", -1: "-"}.get(content.numerator, number_text(content.numerator))
    for factor, exponent in factors:
        base = _expanded(factor, variable, latex, tight=True)
        text += power_text(base if base == variable else f"({base})", exponent, latex)
    denominator = number_text(content.denominator)
    if denominator == "1":
        return text
    return rf"{'-' * (content < 0)}\frac{{{text.lstrip('-')}}}{{{denominator}}}" if latex else f"{text}/{denominator}"


@cached(4096)
def _shortest(coefficients: tuple[Rational, ...], variable: str, latex: bool) -> str:
    """Factored where that is shorter as text. High degrees are left alone: factoring them can take long."""
    if 1 < len(coefficients) <= 60:
        plain = _expanded(coefficients, variable, latex=False)
        if len(_factored(coefficients, variable, latex=False)) < len(plain):
            return _factored(coefficients, variable, latex)
    return _expanded(coefficients, variable, latex)


def reduced(value: Scalar) -> Scalar:
    """A whole fraction as an integer."""
    return value if isinstance(value, Polynomial) else ratio(value.numerator, value.denominator)
