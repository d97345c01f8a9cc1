"""Nakajima's operators and Lehn's, acting on one class. The signs are Lehn's (docs/conventions.md).

Nothing here uses the cup product, so the boundary operator is an independent route to multiplication by δ.
"""

from collections.abc import Iterator
from fractions import Fraction

from hilbring.product.folding import unfold
from hilbring.product.monomials import (
    Monomial,
    concatenate,
    ends_of,
    factor,
    is_link,
    label_of,
    part_of,
    weight,
)
from hilbring.product.spare_points import absorb_spare_points
from hilbring.ring.element import (
    Element,
    apply_linear,
    basis_class,
    denominator_of,
    linear_combination,
    make,
    numerators,
    scalar_class,
    space_of,
)
from hilbring.ring.space import Space
from hilbring.surfaces.algebra import Vector, partners
from hilbring.surfaces.surface import first_chern_class


def _points(element: Element) -> int:
    return space_of(element).points("an operator on the Fock space")


def _moved(element: Element, shift: int) -> Space:
    """Below n = 0 there are only zero classes, which never leave this layer."""
    return Space(element.surface, _points(element) + shift)


def _create(part: int, vector: Vector, element: Element) -> Element:
    space = _moved(element, part)
    terms = concatenate(space.surface, {(factor(a, part),): v for a, v in vector.items()}, numerators(element))
    return make(space, absorb_spare_points(space.n, terms), denominator_of(element))


def _annihilate(part: int, vector: Vector, element: Element) -> Element:
    algebra, n = element.surface.cohomology, _points(element)
    pairing = [sum(v * partners(algebra, a).get(b, 0) for a, v in vector.items()) for b in range(algebra.point + 1)]
    middle = {a: v for a, v in vector.items() if algebra.degrees[a] == 2}

    def image(monomial: Monomial) -> Iterator[tuple[Monomial, int]]:
        if part == 1 and weight(monomial) < n:
            yield monomial, -pairing[0]
        passed = 0  # the degree of the factors that an odd operator has to pass
        for i, code in enumerate(monomial):
            rest = monomial[:i] + monomial[i + 1 :]
            if is_link(code):
                for end, other in (ends_of(code), ends_of(code)[::-1]):
                    if end == part:
                        yield from ((tuple(sorted((*rest, factor(a, other)))), -part * v) for a, v in middle.items())
                continue
            degree = algebra.degrees[label_of(code)]
            if part_of(code) == part:
                yield rest, (part if degree * passed % 2 else -part) * pairing[label_of(code)]
            passed += degree

    return apply_linear(element, image, _moved(element, -part))


def nakajima(m: int, vector: Vector, element: Element) -> Element:
    """q_m(γ), with [q_m(a), q_k(b)] = m·δ_(m+k,0)·∫ab and q_0 = 0."""
    if not m or not numerators(element):
        return make(_moved(element, m), {})
    return _create(m, vector, element) if m > 0 else _annihilate(-m, vector, element)


def virasoro(m: int, vector: Vector, element: Element) -> Element:
    """L_m(γ) = ½ Σ_k :q_k q_(m-k): Δ_*(γ)."""
    algebra = element.surface.cohomology
    firsts: dict[int, Vector] = {}
    for label, value in vector.items():
        for (a, b), multiple in algebra.diagonal(label).items():
            firsts.setdefault(b, {})[a] = firsts.get(b, {}).get(a, 0) + value * multiple
    longest = max(map(weight, numerators(element)), default=0)
    summands = [
        (Fraction(1, 2) if 2 * low == m else 1, nakajima(m - low, first, nakajima(low, {b: 1}, element)))
        for low in range(-max(longest, 1), m // 2 + 1)
        for b, first in firsts.items()
    ]
    return linear_combination(_moved(element, m), summands)


def _boundary_of_monomial(space: Space, monomial: Monomial) -> Element:
    """[∂, q_m(a)] = m·L_m(a) + m(m-1)/2·q_m(K·a) (Lehn, Theorem 3.10), one factor at a time."""
    surface, n = space.surface, space.points("the boundary operator")
    state = scalar_class(Space(surface, n - weight(monomial)), 1)
    # On the spare points the same rule, applied twice, leaves -q_2(1)/2.
    result = -basis_class(space_of(state), (factor(0, 2),))
    for code in reversed(monomial):
        m, vector = part_of(code), {label_of(code): 1}
        twisted = surface.cohomology.multiply(first_chern_class(surface), vector)
        result = (
            nakajima(m, vector, result)
            + m * virasoro(m, vector, state)
            - m * (m - 1) // 2 * nakajima(m, twisted, state)
        )
        state = nakajima(m, vector, state)
    return result


def boundary(element: Element) -> Element:
    """∂, the multiplication by c_1(O^[n]) = -δ."""
    space, terms = space_of(element), unfold(element.surface, numerators(element))
    total = linear_combination(space, ((value, _boundary_of_monomial(space, m)) for m, value in terms.items()))
    return total / denominator_of(element)
