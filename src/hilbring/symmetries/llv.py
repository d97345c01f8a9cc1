"""The operators of the LLV algebra of K3^[n], on folded classes. The formulas are in docs/algorithms.md."""

from collections.abc import Iterator
from fractions import Fraction
from math import lcm, prod

from hilbring.base.errors import InputError
from hilbring.base.limits import check_limit
from hilbring.characteristic.divisors import Divisor, split_divisor
from hilbring.characteristic.hyperkahler import bbf_form, delta_class
from hilbring.execution.progress import shows_progress
from hilbring.product.monomials import SPARE, Monomial, collect, ends_of, factor, is_link, label_of, part_of, weight
from hilbring.product.spare_points import absorb_spare_points
from hilbring.ring.element import Element, denominator_of, linear_combination, make, numerators, space_of
from hilbring.ring.labels import Linear
from hilbring.ring.space import Space
from hilbring.ring.spelling import spare_factorial
from hilbring.surfaces.algebra import partners


def lowering(alpha: Divisor, element: Element) -> Element:
    """f̃_α for a divisor of the surface. It is a derivation of the creation operators that kills those on 1."""
    space = space_of(element)
    algebra = space.surface.cohomology
    own = lcm(*(value.denominator for value in alpha.values()))
    vector = {label: (value * own).numerator for label, value in alpha.items()}
    codes = {code for monomial in numerators(element) for code in monomial}
    scale = lcm(*(part for code in codes for part in (ends_of(code) if is_link(code) else [part_of(code)])))

    def of_factor(code: int) -> Iterator[tuple[Monomial, int]]:
        if is_link(code):
            for k, other in (ends_of(code), ends_of(code)[::-1]):
                yield from (((factor(0, k), factor(a, other)), 2 * scale // k * v) for a, v in vector.items())
            return
        label, k = label_of(code), part_of(code)
        if label == algebra.point:
            yield from (((factor(a, k),), 2 * scale // k * v) for a, v in vector.items())
        elif label:
            yield (
                (factor(0, k),),
                2 * scale // k * sum(v * vector.get(a, 0) for a, v in partners(algebra, label).items()),
            )

    images = {code: list(of_factor(code)) for code in codes}
    terms = collect(
        (tuple(sorted(monomial[:i] + new + monomial[i + 1 :])), u * v)
        for monomial, u in numerators(element).items()
        for i, code in enumerate(monomial)
        for new, v in images[code]
    )
    return make(space, absorb_spare_points(space.n, terms), denominator_of(element) * scale * own)


def mirror(element: Element) -> Element:
    """σ, from H^d to H^(4n-d): it exchanges q_k(1) and k²·q_k(x)."""
    space = space_of(element)
    n, point = space.points("this operator"), space.surface.cohomology.point
    check_limit("terms", n * len(numerators(element)), "on its way this class has {} factors")

    def image(monomial: Monomial) -> Element:
        units, points = ([part_of(c) for c in monomial if not is_link(c) and label_of(c) == end] for end in (0, point))
        kept = [code for code in monomial if is_link(code) or 0 < label_of(code) < point]
        spare = n - weight(monomial)
        swapped = [*(factor(0, k) for k in points), *(factor(point, k) for k in units + [1] * spare)]
        scale = Fraction(
            prod(units) ** 2 * spare_factorial(points.count(1)), prod(points) ** 2 * spare_factorial(spare)
        )
        return make(
            space, {tuple(sorted(code for code in kept + swapped if code != SPARE)): scale.numerator}, scale.denominator
        )

    return Linear(space, image)(element)


def _require_divisors(space: Space, *classes: Element) -> None:
    space.require_k3("the LLV algebra")
    if any(list(element.homogeneous_parts()) not in ([], [2]) for element in classes):
        raise InputError("an operator of the LLV algebra belongs to a class of degree 2")


@shows_progress("applying the operator")
def dual_lefschetz(divisor: Element, element: Element) -> Element:
    """f̃_a = q(a)·f_a, which is linear in a. For δ it is 2·σ·e_δ·σ."""
    space = space_of(element)
    _require_divisors(space, divisor)
    alpha, multiple = split_divisor(divisor)
    image = lowering(alpha, element)
    return image + mirror(delta_class(space) * mirror(element)) * (2 * multiple) if multiple else image


@shows_progress("applying the operator")
def llv_derivation(left: Element, right: Element, element: Element) -> Element:
    """h_ab = ([e_a, f̃_b] - q(a, b)·h)/2. It is alternating, so f̃_δ, which is the slowest, is never needed."""
    space = space_of(element)
    _require_divisors(space, left, right)
    n, delta = space.points("this operator"), delta_class(space)
    (alpha, _), (beta, multiple) = split_divisor(left), split_divisor(right)
    counted = linear_combination(space, [(d - 2 * n, part) for d, part in element.homogeneous_parts().items()])
    with_surface = left * lowering(beta, element) - lowering(beta, left * element)
    with_delta = delta_derivation(alpha, element) * multiple if multiple else 0
    return (with_surface - counted * bbf_form(left, right - delta * multiple)) / 2 + with_delta


def delta_derivation(alpha: Divisor, element: Element) -> Element:
    """h_αδ = [f̃_α, e_δ]/2."""
    delta = delta_class(space_of(element))
    return (lowering(alpha, delta * element) - delta * lowering(alpha, element)) / 2
