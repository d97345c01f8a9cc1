"""The action on all cohomology of an isometry of H²(K3^[n], Z). The method is in docs/algorithms.md."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import factorial

from hilbring.base.errors import InputError
from hilbring.base.scalars import number_text
from hilbring.characteristic.hyperkahler import bbf_gram
from hilbring.product.monomials import Monomial, ends_of, is_link, part_of
from hilbring.ring.element import Element, apply_linear, linear_combination, make
from hilbring.ring.labels import Linear, label_map
from hilbring.ring.space import Space
from hilbring.surfaces.forms import Form
from hilbring.symmetries.llv import delta_derivation


def discriminant_sign(n: int, rows: Form) -> int:
    """τ = ±1, by which the isometry acts on the discriminant group Z/(2n - 2). For n = 2 both fit."""
    c, order = rows[0][0], 2 * n - 2
    if n == 2:
        return 1 if c > 0 else -1
    if (c - 1) % order and (c + 1) % order:
        raise InputError(
            f"this isometry acts on the discriminant group Z/{number_text(order)} as {number_text(c % order)}, "
            "and only those that act as 1 or -1 extend to the integral cohomology"
        )
    return -1 if (c - 1) % order else 1


def _reflect_in_delta(space: Space, element: Element) -> Element:
    def image(monomial: Monomial) -> list[tuple[Monomial, int]]:
        parts = [part for code in monomial for part in (ends_of(code) if is_link(code) else [part_of(code)])]
        return [(monomial, -1 if (sum(parts) - len(parts)) % 2 else 1)]

    return apply_linear(element, image, space)


def _on_labels(space: Space, n: int, rows: Form) -> Linear:
    """g₀ = r⁻¹·g, where the rotation r = 1 + N + N²/(c + 1) also takes δ to gδ. It fixes δ."""
    from flint import fmpq_mat

    g, gram, size = fmpq_mat(list(map(list, rows))), fmpq_mat(list(map(list, bbf_gram(space)))), len(rows)
    delta = fmpq_mat(size, 1, [1] + [0] * (size - 1))
    alpha = fmpq_mat(size, 1, [0, *(row[0] for row in rows[1:])])
    step = (alpha * delta.transpose() - delta * alpha.transpose()) * gram / (2 - 2 * n)
    numerators, denominator = (g - step * g + step * step * g / (rows[0][0] + 1)).numer_denom()
    images = {j: {i: int(numerators[i, j]) for i in range(1, size) if numerators[i, j]} for j in range(1, size)}
    return label_map(space, {j: image for j, image in images.items() if image != {j: denominator}}, int(denominator))


def _rotate(space: Space, n: int, step: Linear, c: int, element: Element) -> Element:
    """r as a polynomial in the derivation N, whose eigenvalues on H^2j are multiples of √(c² - 1), up to j."""
    summands: list[tuple[Fraction | int, Element]] = [(1, element)]
    t = Fraction(2, c + 1)
    for degree, part in element.homogeneous_parts().items():
        for k in range(min(degree, 4 * n - degree) // 2):
            once = step(part)
            twice = step(once)
            summands += [(t**k / factorial(2 * k + 1), once), (t ** (k + 1) / factorial(2 * k + 2), twice)]
            part = linear_combination(space, [(1, twice), (-((k + 1) ** 2) * (c * c - 1), part)])
    return linear_combination(space, summands)


def monodromy_action(space: Space, rows: Form) -> Callable[[Element], Element]:
    """The rows are in the basis δ, a1, a2, ..."""
    n = space.points("a monodromy operator")
    if discriminant_sign(n, rows) < 0:
        rest = monodromy_action(space, (tuple(-value for value in rows[0]), *rows[1:]))
        return lambda element: _reflect_in_delta(space, rest(element))
    alpha, on_labels = {i: row[0] for i, row in enumerate(rows) if i and row[0]}, _on_labels(space, n, rows)
    if not alpha:
        return on_labels
    step = Linear(space, lambda monomial: delta_derivation(alpha, make(space, {monomial: 1})) / (2 - 2 * n))
    rotate = partial(_rotate, space, n, step, rows[0][0])
    return lambda element: rotate(on_labels(element))
