"""The basis classes and Nakajima monomials that a text names, checked against the ring."""

from collections.abc import Iterable
from typing import NamedTuple

from hilbring.base.caches import cached
from hilbring.base.errors import InputError, shown
from hilbring.base.limits import check_limit
from hilbring.combinatorics.partitions import symmetries
from hilbring.combinatorics.symmetric_functions import psi_inverse
from hilbring.notation.documents import is_document, read_class_document
from hilbring.product.monomials import SHIFT, SPARE, Monomial, Terms, collect, concatenate, factor, koszul_sign, weight
from hilbring.ring.element import Element, as_class, basis_class, make
from hilbring.ring.space import NEEDS_N, Space
from hilbring.ring.spelling import spare_factorial
from hilbring.surfaces.surface import Surface


@cached(32)
def label_numbers(surface: Surface) -> dict[str, int]:
    return {name: label for label, name in enumerate(surface.cohomology.names)}


def unknown_label(surface: Surface, name: object) -> InputError:
    middle = "u1 to u4, a1 to a6, v1 to v4" if surface.is_abelian else "a1" + f" to a{surface.b2}" * (surface.b2 > 1)
    return InputError(f"unknown label {shown(name)}: the labels of {surface!r} are 1, {middle} and x")


def symbol_class(space: Space, factors: Iterable[tuple[int, int, int]]) -> Element:
    """The basis class with these (label, part, multiplicity); zero if its weight exceeds n."""
    factors = [(label, part, count) for label, part, count in factors if count]
    if space.n is not None and sum(part * count for _, part, count in factors) > space.n:
        return make(space, {})
    reduced = [entry for entry in factors if entry[:2] != (0, 1)]
    if len(reduced) < len(factors):
        space.points("a symbol that is not reduced, with a part 1 on the label 1,")
    check_limit("terms", sum(count for _, _, count in reduced), "this symbol has {} parts")
    codes = [code for label, part, count in reduced for code in [factor(label, part)] * count]
    sign = koszul_sign(space.surface, codes)
    element = basis_class(space, tuple(sorted(codes)))
    return element if sign == 1 else element * sign


class _WeightError(InputError):
    weight: int


def require_weight(space: Space, total: int, what: str) -> None:
    if total == space.n:
        return
    if space.n is None:
        error = _WeightError(f"{what}, whose weight must be n, {NEEDS_N}")
    else:
        error = _WeightError(f"{what} must have weight n = {shown(space.n)}, and this has weight {shown(total)}")
    error.weight = total
    raise error


def class_on_its_own(text: str, surface: Surface) -> Element:
    """The class of a text on the S^[n] that its JSON or its Nakajima monomials name, or else for every n at once."""
    n = read_class_document(text).n if is_document(text) else None
    while True:
        try:
            return as_class(text, Space(surface, n))
        except InputError as error:
            cause = error.__context__
            if not isinstance(cause, _WeightError) or (n is not None and cause.weight <= n):
                raise
            n = cause.weight


def haskell_class(space: Space, pairs: list[tuple[int, int]]) -> Element:
    """A basis class as the Haskell program lists it: (label, part) for every part, spare points included."""
    point = space.surface.cohomology.point
    for label, _ in pairs:
        if not 0 <= label <= point:
            raise InputError(f"unknown label {shown(label)}: in this form the labels are 0 to {point}")
    require_weight(space, sum(part for _, part in pairs), "a class in the Haskell program's form")
    return symbol_class(space, ((label, part, 1) for label, part in pairs))


def surface_vector(element: Element) -> tuple[dict[int, int], int]:
    """A class on S = S^[1] as {label: numerator}, and its denominator."""
    return {m[0] >> SHIFT if m else 0: value for m, value in element._terms.items()}, element._denominator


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


def divisor_symbol_class(space: Space, factors: list[tuple[int, int, int]], divisors: list[Creation]) -> Element:
    """A basis class with further factors m_(ν,α), on divisors α that need not be labels."""
    if space.n is not None and creation_weight(divisors) + sum(part * k for _, part, k in factors) > space.n:
        return make(space, {})
    labelled, operator = symbol_class(space, factors), operator_product(space.surface, divisors)
    terms = _times(space.surface, labelled._terms, operator.terms)
    return make(space, terms, labelled._denominator * operator.denominator)
