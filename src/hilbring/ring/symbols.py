"""The basis classes and Nakajima monomials that a text names, checked against the ring."""

from collections.abc import Iterable

from hilbring.base.caches import cached
from hilbring.base.errors import InputError, shown
from hilbring.base.limits import check_limit
from hilbring.ring.element import Element, basis_class, make
from hilbring.ring.monomials import SHIFT, SPARE, Terms, concatenate, factor, koszul_sign
from hilbring.ring.space import Space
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


def require_weight(space: Space, total: int, what: str) -> None:
    if total != space.points(f"{what}, whose weight must be n,"):
        raise InputError(f"{what} must have weight n = {shown(space.n)}, and this has weight {shown(total)}")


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


def nakajima_class(space: Space, operators: list[tuple[int, Element, int]]) -> Element:
    """Π q_m(γ)^k applied to the vacuum, from (m, γ, k)."""
    require_weight(space, sum(part * count for part, _, count in operators), "a Nakajima monomial")
    terms: Terms = {(): 1}
    denominator, spare = 1, 0
    for part, argument, count in operators:
        vector, own = surface_vector(argument)
        if (part, vector, own) == (1, {0: 1}, 1):
            spare += count
            continue
        check_limit("exponent", count, "this multiplies {} operators")
        operator: Terms = {(factor(label, part),): value for label, value in vector.items()}
        for _ in range(count):
            check_limit("terms", len(terms) * len(operator), "this monomial expands to at least {} terms")
            terms = concatenate(space.surface, terms, operator)
        denominator *= own**count
    reduced = {
        tuple(code for code in monomial if code != SPARE): value * spare_factorial(spare + monomial.count(SPARE))
        for monomial, value in terms.items()
    }
    return make(space, reduced, denominator)
