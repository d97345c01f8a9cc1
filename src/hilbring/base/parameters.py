"""Polynomials over Q in named parameters. FLINT does the arithmetic, and is loaded with the first of them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from math import comb, gcd, lcm
from typing import Any

from hilbring.base.display import signed_sum
from hilbring.base.errors import InputError, InputTypeError, shown
from hilbring.base.limits import check_limit
from hilbring.base.polynomials import Polynomial, Scalar, power_text
from hilbring.base.scalars import (
    Rational,
    as_integer,
    as_rational,
    check_bits,
    number_latex,
    number_text,
    ratio,
    refuse_float,
)
from hilbring.pickles import Reduction, restores, stored_as

Exponents = tuple[int, ...]

_FACTORED_UP_TO = 500  # terms; factoring more can take long


def _ring(variables: Iterable[str]) -> Any:
    from flint import fmpq_mpoly_ctx

    return fmpq_mpoly_ctx.get(tuple(dict.fromkeys(variables)), "deglex")


def _to_flint(number: Rational) -> Any:
    from flint import fmpq

    return number if isinstance(number, int) else fmpq(number.numerator, number.denominator)


def _from_flint(number: Any) -> Rational:
    return ratio(int(number.numerator), int(number.denominator))


def _scalar(value: Any) -> Any:
    """A constant becomes a plain number, so that a class in which the parameters cancel has none."""
    return _from_flint(value.leading_coefficient()) if value.is_constant() else ParameterPolynomial(value)


def _in_ring(value: Scalar, ring: Any) -> Any:
    if isinstance(value, ParameterPolynomial):
        return value._flint if value._flint.context() is ring else value._flint.project_to_context(ring)
    if isinstance(value, Polynomial):
        variable = ring.gen(ring.variable_to_index(value.variable))
        return sum((variable**k * _to_flint(c) for k, c in enumerate(value.coefficients)), ring.constant(0))
    return ring.constant(_to_flint(value))


def _names(value: object) -> tuple[str, ...]:
    """With those that were declared beside its own, and do not occur."""
    if isinstance(value, ParameterPolynomial):
        return tuple(value._flint.context().names())
    return (value.variable,) if isinstance(value, Polynomial) else ()


class ParameterPolynomial(Polynomial):
    """A polynomial in parameters. Call it with values for some or all of them.

    >>> a, b = parameters(["a", "b"])
    >>> p = (a**2 - b**2) / 2
    >>> p, p(a=3, b=1), p(b=0), p.expanded()
    ((a^2 - b^2)/2, 4, a^2/2, '1/2*a^2 - 1/2*b^2')
    """

    __slots__ = ("_flint",)

    def __init__(self, value: Any) -> None:
        self._flint = value

    def __reduce__(self) -> Reduction:
        return stored_as("ParameterPolynomial", _names(self), _terms(self._flint))

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(name for name, degree in zip(_names(self), self._flint.degrees()) if degree > 0)

    @property
    def variable(self) -> str:
        if len(self.variables) > 1:
            raise InputError(f"this needs a polynomial in one variable, and this one has {', '.join(self.variables)}")
        return (self.variables or _names(self))[0]

    @property
    def coefficients(self) -> tuple[Rational, ...]:
        place = _names(self).index(self.variable)
        found = {exponents[place]: value for exponents, value in _terms(self._flint).items()}
        return tuple(found.get(k, 0) for k in range(self.degree + 1))

    @property
    def degree(self) -> int:
        return int(self._flint.total_degree())

    # These three let it stand wherever the integer coefficient of a class does.
    @property
    def denominator(self) -> int:
        return lcm(*(int(value.denominator) for value in self._flint.coeffs()))

    @property
    def numerator(self) -> Any:
        return self * self.denominator

    def bit_length(self) -> int:
        return max((int(value.height_bits()) for value in self._flint.coeffs()), default=0)

    def __call__(self, value: object = None, /, **values: object) -> Any:
        if value is not None:
            values[self.variable] = value
        if unknown := [name for name in values if name not in _names(self)]:
            raise InputError(f"there is no parameter {shown(unknown[0])}; the parameters are {', '.join(_names(self))}")
        return substituted(self, values)

    def _pair(self, other: object) -> tuple[Any, Any] | None:
        if type(other) is int:
            return self._flint, other
        if isinstance(other, ParameterPolynomial) and other._flint.context() is self._flint.context():
            return self._flint, other._flint
        scalar = other if isinstance(other, Polynomial) else as_rational(other)
        if scalar is None:
            refuse_float(other)
            return None
        # The longer list leads, so that the order in which variables print does not depend on that of the operands.
        first, second = sorted((_names(self), _names(scalar)), key=lambda names: (-len(names), names))
        ring = _ring(first + second)
        return _in_ring(self, ring), _in_ring(scalar, ring)

    def __add__(self, other: object) -> Any:
        pair = self._pair(other)
        return NotImplemented if pair is None else _scalar(pair[0] + pair[1])

    def __sub__(self, other: object) -> Any:
        pair = self._pair(other)
        return NotImplemented if pair is None else _scalar(pair[0] - pair[1])

    def __rsub__(self, other: object) -> Any:
        pair = self._pair(other)
        return NotImplemented if pair is None else _scalar(pair[1] - pair[0])

    def __mul__(self, other: object) -> Any:
        pair = self._pair(other)
        if pair is None:
            return NotImplemented
        if type(other) is not int:  # FLINT cannot be interrupted
            check_limit("pairs", len(pair[0]) * len(pair[1]), "this product of polynomials has {} pairs of terms")
        return _scalar(pair[0] * pair[1])

    __radd__, __rmul__ = __add__, __mul__

    def __floordiv__(self, divisor: int) -> Any:
        """By a number that divides every coefficient."""
        return self / divisor

    def __pow__(self, exponent: object) -> Any:
        k, terms, variables = as_integer(exponent, "the exponent", 0), len(self._flint), len(self.variables)
        check_limit("exponent", k * max(self.degree, 1), "a polynomial here would have degree {}")
        check_bits(k * (self.bit_length() - 1))
        most = min(comb(k + max(terms, 1) - 1, k), comb(k * max(self.degree, 0) + variables, variables))
        check_limit("terms", most, "a polynomial here could have about {} terms", enough=False)
        return _scalar(self._flint**k)

    def __bool__(self) -> bool:
        return not self._flint.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial) and as_rational(other) is None:
            return NotImplemented
        return not self - other

    def __hash__(self) -> int:
        if len(self.variables) < 2:
            return hash(Polynomial(self.coefficients, self.variable))
        return hash(frozenset(_terms(_in_ring(self, _ring(sorted(self.variables)))).items()))

    def expanded(self) -> str:
        return _sum(self._flint, latex=False)

    def factor(self) -> tuple[Rational, list[tuple[Polynomial, int]]]:
        number, factors = self._flint.factor()
        ordered = sorted(factors, key=lambda pair: (len(pair[0]), pair[0].total_degree(), _order(pair[0])))
        return _from_flint(number), [(ParameterPolynomial(factor), int(k)) for factor, k in ordered]

    def _shortest(self, latex: bool) -> str:
        if self.degree < 1:
            return _sum(self._flint, latex)
        common = ratio(content(self.numerator) * (1 if self._flint.leading_coefficient() > 0 else -1), self.denominator)
        forms = [(common, [(self._flint / _to_flint(common), 1)])] if len(self._flint) > 1 else []
        if len(self._flint) <= _FACTORED_UP_TO and self.degree <= 100:
            number, factors = self.factor()
            forms.append((number, [(_in_ring(factor, self._flint.context()), k) for factor, k in factors]))
        best = min(forms, key=lambda form: len(_product(form[0], form[1], latex=False)), default=None)
        if best is None or len(self.expanded()) < len(_product(*best, latex=False)):
            return _sum(self._flint, latex)
        return _product(*best, latex)

    def __repr__(self) -> str:
        return self._shortest(latex=False)

    def latex(self) -> str:
        return self._shortest(latex=True)

    def to_sympy(self) -> Any:
        import sympy

        symbols = list(map(sympy.Symbol, _names(self)))
        terms = _terms(self._flint).items()
        return sympy.Add(*(sympy.Mul(sympy.Rational(v), *map(pow, symbols, exponents)) for exponents, v in terms))


def _terms(value: Any) -> dict[Exponents, Rational]:
    return {tuple(map(int, exponents)): _from_flint(number) for exponents, number in value.terms()}


def _order(value: Any) -> list[tuple[Exponents, Rational]]:
    return [(tuple(-k for k in exponents), max(number, -number)) for exponents, number in _terms(value).items()]


def _name_latex(name: str) -> str:
    letters, index = re.findall("([^0-9]*)(.*)", name)[0]
    return (letters if len(letters) == 1 else rf"\mathit{{{letters}}}") + f"_{{{index}}}" * bool(index)


def _sum(value: Any, latex: bool) -> str:
    names = [_name_latex(name) if latex else name for name in value.context().names()]
    terms = []
    for exponents, number in _terms(value).items():
        factors = [power_text(name, k, latex) for name, k in zip(names, exponents) if k]
        if abs(number) != 1 or not factors:
            factors.insert(0, (number_latex if latex else number_text)(max(number, -number)))
        terms.append("-" * (number < 0) + (r"\," if latex else "*").join(factors))
    return signed_sum(terms)


def _product(number: Rational, factors: list[tuple[Any, int]], latex: bool) -> str:
    texts = [number_text(abs(number.numerator))] * (abs(number.numerator) != 1)
    for factor, k in factors:
        text = _sum(factor, latex)
        texts.append(power_text(f"({text})" if len(factor) > 1 else text, k, latex))
    text = (r"\," if latex else "*").join(texts)
    text = re.sub(r"(?<=[cs])\\,(?=\()", r"\\cdot ", text)  # c(...) would read as a Chern class
    if number.denominator != 1:
        below = number_text(number.denominator)
        above = text[1:-1] if len(texts) == 1 and text[-1] == ")" else text
        text = rf"\frac{{{above}}}{{{below}}}" if latex else f"{text}/{below}"
    return "-" * (number < 0) + text


@restores("ParameterPolynomial")
def from_terms(variables: Sequence[str], terms: Mapping[Exponents, Rational]) -> ParameterPolynomial:
    return ParameterPolynomial(_ring(variables).from_dict({k: _to_flint(value) for k, value in terms.items()}))


def parameters(names: Sequence[str]) -> list[ParameterPolynomial]:
    return [ParameterPolynomial(variable) for variable in _ring(names).gens()]


def over_parameters(value: Scalar, names: Sequence[str]) -> Scalar:
    """The value as a polynomial that can be called with any of these names, if there are some."""
    return ParameterPolynomial(_in_ring(value, _ring([*names, *_names(value)]))) if names else value


def substituted(value: Scalar, values: Mapping[str, object]) -> Scalar:
    """Put numbers or polynomials in place of some parameters. Those that the value lacks are ignored."""
    if not isinstance(value, ParameterPolynomial):
        return value
    images: dict[str, Scalar] = {}
    for name, given in values.items():
        image = given if isinstance(given, Polynomial) else as_rational(given)
        if image is None:
            refuse_float(given)
            raise InputTypeError(f"the value of {name} must be a number or a polynomial, not {shown(given)}")
        images[name] = image
    ring = _ring([*_names(value), *(name for image in images.values() for name in _names(image))])
    arguments = [
        _in_ring(images[name], ring) if name in images else ring.gen(i) for i, name in enumerate(_names(value))
    ]
    result: Scalar = _scalar(value._flint.compose(*arguments, ctx=ring))
    return result


def by_powers(value: Scalar, names: Sequence[str] | None = None) -> dict[Exponents, Scalar]:
    """The coefficient of each monomial in some parameters; without names, in all of its own ``variables``."""
    if not isinstance(value, ParameterPolynomial):
        return {(0,) * len(names or ()): value} if value else {}
    names = value.variables if names is None else names
    others = [name for name in _names(value) if name not in names]
    groups: dict[Exponents, dict[Exponents, Rational]] = {}
    for exponents, number in _terms(_in_ring(value, _ring([*names, *others]))).items():
        groups.setdefault(exponents[: len(names)], {})[exponents[len(names) :]] = number
    return {k: _scalar(from_terms(others, terms)._flint) if others else terms[()] for k, terms in groups.items()}


def content(value: int | ParameterPolynomial) -> int:
    """The gcd of the coefficients, which are integers."""
    return value if isinstance(value, int) else gcd(*(int(number.numerator) for number in value._flint.coeffs()))


def variables_of(values: Iterable[object]) -> list[str]:
    polynomials = (value for value in values if isinstance(value, ParameterPolynomial))
    return list(dict.fromkeys(name for polynomial in polynomials for name in polynomial.variables))
