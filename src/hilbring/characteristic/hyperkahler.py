"""The Beauville–Bogomolov–Fujiki form, its dual class, and generalized Fujiki constants."""

from fractions import Fraction
from math import comb, factorial, prod

from hilbring.base.errors import InputError
from hilbring.base.parameters import over_parameters
from hilbring.base.polynomials import Polynomial, Scalar
from hilbring.base.scalars import Rational, ratio
from hilbring.execution.progress import shows_progress
from hilbring.product.folding import vanishes
from hilbring.product.monomials import (
    Terms,
    collect,
    factor,
    is_link,
    label_of,
    link,
    weight,
)
from hilbring.ring.element import (
    Element,
    basis_class,
    denominator_of,
    linear_combination,
    make,
    numerators,
    scalar_class,
    space_of,
)
from hilbring.ring.labels import by_parameters
from hilbring.ring.space import Space
from hilbring.surfaces.algebra import partners

_DELTA = (factor(0, 2),)
_FORM = link(1, 1)


def bbf_form(left: Element, right: Element) -> Rational:
    """q is the form of the surface on its classes, and q(δ) = 2 - 2n."""
    surface, n = left.surface, space_of(left).require_k3("the Beauville–Bogomolov–Fujiki form")
    if not {left.degree, right.degree} <= {2, None}:
        raise InputError("the Beauville–Bogomolov–Fujiki form takes classes of degree 2")
    # The monomial q_2(1) is 2δ.
    total = 4 * (2 - 2 * n) * numerators(left).get(_DELTA, 0) * numerators(right).get(_DELTA, 0)
    for (a,), u in numerators(left).items():
        for b, value in partners(surface.cohomology, label_of(a)).items():
            total += u * value * numerators(right).get((factor(b, 1),), 0)
    return ratio(total, denominator_of(left) * denominator_of(right))


def dual_class(space: Space, scaled: bool) -> Element:
    """θ = Σ B^ab α_a·α_b + δ²/(2 - 2n), or (2n - 2)·θ."""
    surface, n = space
    Space(surface, 1 if n is None else n).require_k3("the class theta")
    if n is None and not scaled:
        raise InputError(
            "theta has 2n - 2 in its denominator, so its coefficients are not polynomials in n: "
            "give n, or take scaled_theta, which is (2n - 2)*theta"
        )
    on_surface = make(space, {(_FORM,): 1} if n != 1 else {}) + surface.b2 * basis_class(space, (factor(23, 1),))
    if n == 1 and not scaled:
        return on_surface
    multiple = on_surface * Polynomial([-2, 2]) - basis_class(space, _DELTA) ** 2
    return multiple if n is None or scaled else multiple / (2 * n - 2)


def _against_exponential(element: Element, n: int) -> Element:
    """∫ element·exp(α) as a polynomial in α ∈ H²(S): q_1(a) stands for a·α, and the link D(1,1) for α²."""
    algebra = element.surface.cohomology
    summands = []
    for monomial, value in numerators(element).items():
        labels = [label_of(code) for code in monomial if not is_link(code)]
        spare = n - weight(monomial)
        only_ones = weight(monomial) == 2 * len(monomial) - len(labels)
        if only_ones and all(algebra.degrees[label] % 2 == 0 for label in labels):
            kept = tuple(code for code in monomial if label_of(code) != algebra.point) + (_FORM,) * spare
            summands.append((ratio(value, 2**spare * factorial(spare)), make(space_of(element), {kept: 1})))
    return linear_combination(space_of(element), summands) / denominator_of(element)


def _coefficient_of_form(polynomial: Element, power: int) -> Fraction:
    """The c for which the polynomial can be c·(α²)^power, from its value at one α with α² ≠ 0."""
    algebra = polynomial.surface.cohomology
    middle = [label for label, degree in enumerate(algebra.degrees) if degree == 2]
    for alpha in ((a, b) for a in middle for b in middle):
        if square := sum(algebra.form(a, b) for a in alpha for b in alpha):
            break
    total = sum(
        value * prod(square if c == _FORM else sum(algebra.form(label_of(c), a) for a in alpha) for c in monomial)
        for monomial, value in numerators(polynomial).items()
    )
    return Fraction(total, denominator_of(polynomial) * square**power)


@shows_progress("integrating")
def fujiki_constant(element: Element) -> Scalar:
    constants = (
        monomial * _fujiki_constant(part) for monomial, part in by_parameters(element) if element.degree is not None
    )
    return over_parameters(sum(constants), space_of(element).parameters)


def _fujiki_constant(element: Element) -> Rational:
    """The C with ∫ element·β^m = C·q(β)^(m/2) for all β = α + tδ. Every coefficient of t is checked."""
    space, degree = space_of(element), element.degree
    n = space.points("a Fujiki constant")
    if degree is None:
        return 0
    if degree % 4:
        raise InputError("a Fujiki constant is defined only in degrees that are multiples of 4")
    m, delta = 2 * n - degree // 2, basis_class(space, _DELTA)
    delta_square = -2 * n if space.surface.is_abelian else 2 - 2 * n
    constant = Fraction()
    for j in range(m + 1):
        # The coefficient of t^j on both sides.
        found = _against_exponential(element, n) * ratio(factorial(m), factorial(j))
        if not j:
            constant = _coefficient_of_form(found, m // 2)
        expected = 0 if j % 2 else constant * comb(m // 2, j // 2) * delta_square ** (j // 2)
        terms: Terms = collect(
            [
                *((monomial, value * expected.denominator) for monomial, value in numerators(found).items()),
                ((_FORM,) * ((m - j) // 2), -expected.numerator * denominator_of(found)),
            ]
        )
        if not vanishes(space.surface, terms):
            raise InputError(
                f"this class has no Fujiki constant: its integral against β^{m} is not a multiple of q(β)^{m // 2}"
            )
        element = element * delta if j < m else element
    # The Kummer surface is a K3 surface, so its q is the intersection form: twice the one used here.
    scale = 2 ** (m // 2) if space.surface.is_abelian and n == 2 else 1
    return ratio(constant.numerator, constant.denominator * scale)


def on_kummer_fibre(element: Element) -> Element:
    """The product with the class of the generalized Kummer variety: the four classes of degree 1."""
    space = space_of(element)
    if not space.surface.is_abelian:
        raise InputError(f"a generalized Kummer variety lies in A^[n+1] for the abelian surface, not in {space}")
    if not space.points("an integral over a generalized Kummer variety"):
        raise InputError("the generalized Kummer variety of dimension 2n lies in A^[n+1], so A^[0] has none")
    return element * prod((basis_class(space, (factor(u, 1),)) for u in range(1, 5)), start=scalar_class(space, 1))
