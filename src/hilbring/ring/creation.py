"""Polynomials in the creation operators, as a text spells them, and the classes that they make."""

from collections.abc import Iterable
from typing import NamedTuple

from hilbring.base.errors import InputError
from hilbring.base.limits import check_limit
from hilbring.combinatorics.partitions import symmetries
from hilbring.combinatorics.symmetric_functions import psi_inverse
from hilbring.product.monomials import SPARE, Monomial, Terms, collect, concatenate, factor, weight
from hilbring.ring.element import Element, make
from hilbring.ring.space import Space
from hilbring.ring.spelling import spare_factorial
from hilbring.ring.symbols import require_weight, surface_vector, symbol_class
from hilbring.surfaces.surface import Surface


class Creation(NamedTuple):
    """A power of q_λ(γ) or, if the kind is "m", of m_(λ,γ). The parts come with their multiplicities."""

    kind: str
    parts: list[tuple[int, int]]
    argument: Element
    power: int


def _times(surface: Surface, left: Terms, right: Terms) -> Terms:
    check_limit("terms", len(left) * len(right), "this monomial expands to at least {} terms", enough=False)
    return concatenate(surface, left, right)


def _polynomial(surface: Surface, creation: Creation) -> tuple[Terms, int]:
    """One operator as a polynomial in the q_m(label), and its denominator."""
    check_limit("exponent", creation.power * sum(count for _, count in creation.parts), "this multiplies {} operators")
    shape = tuple(part for part, count in creation.parts for _ in range(count))
    if creation.kind == "m" and creation.argument.degree not in (2, None):
        raise InputError("a Qin–Wang operator needs a class of degree 2")
    vector, own = surface_vector(creation.argument)
    scale = symmetries(tuple(sorted(shape))) if creation.kind == "m" else 1
    summands: list[tuple[Monomial, int]] = []
    for parts, value in (psi_inverse(shape) if creation.kind == "m" else {shape: 1}).items():
        terms: Terms = {(): int(value * scale) * own ** (len(shape) - len(parts))}
        for part in parts:
            terms = _times(surface, terms, {(factor(label, part),): v for label, v in vector.items()})
        summands += terms.items()
    return collect(summands), scale * own ** len(shape)


class Operator(NamedTuple):
    """A polynomial of one weight in the creation operators. Each monomial is filled up to that weight with q_1(1)."""

    terms: Terms
    denominator: int
    weight: int
    on_vacuum: bool = False


def check_weight(space: Space, total: int) -> None:
    """Refuse operators that create too many points, before they are expanded."""
    if space.n is None or total > space.n:
        require_weight(space, total, "a Nakajima monomial")


def compose(surface: Surface, left: Operator, right: Operator) -> Operator:
    terms = _times(surface, left.terms, right.terms)
    return Operator(terms, left.denominator * right.denominator, left.weight + right.weight, right.on_vacuum)


def creation_weight(creations: Iterable[Creation]) -> int:
    return sum(part * count * creation.power for creation in creations for part, count in creation.parts)


def operator_product(surface: Surface, creations: list[Creation]) -> Operator:
    terms: Terms = {(): 1}
    denominator = 1
    for creation in creations:
        if creation.kind == "q" and surface_vector(creation.argument) == ({0: 1}, 1):
            creation = creation._replace(parts=[pair for pair in creation.parts if pair[0] > 1])
        if creation.power and any(count for _, count in creation.parts):
            operator, own = _polynomial(surface, creation)
            for _ in range(creation.power):
                terms = _times(surface, terms, operator)
            denominator *= own**creation.power
    reduced = {tuple(code for code in monomial if code != SPARE): value for monomial, value in terms.items()}
    return Operator(reduced, denominator, creation_weight(creations))


def nakajima_class(space: Space, operator: Operator) -> Element:
    """An operator, applied to the vacuum."""
    require_weight(space, operator.weight, "a Nakajima monomial")
    terms = {m: value * spare_factorial(operator.weight - weight(m)) for m, value in operator.terms.items()}
    return make(space, terms, operator.denominator)


def divisor_symbol_class(
    space: Space, factors: list[tuple[int, int, int]], divisors: list[Creation], square: set[int]
) -> Element:
    """A basis class with further factors m_(ν,α), on divisors α that need not be labels."""
    if space.n is not None and creation_weight(divisors) + sum(part * k for _, part, k in factors) > space.n:
        return make(space, {})
    labelled, operator = symbol_class(space, factors, square), operator_product(space.surface, divisors)
    terms = _times(space.surface, labelled._terms, operator.terms)
    return make(space, terms, labelled._denominator * operator.denominator)
