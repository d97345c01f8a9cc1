"""The projection to the subring that H² generates. The formula is in docs/algorithms.md.

Sym^k H² is read as polynomials in a class b = α + t·δ: a divisor a is the function q(a, b), and θ is q(b).
"""

from fractions import Fraction
from functools import reduce
from itertools import combinations
from math import comb, factorial
from operator import mul

from hilbring.base.caches import Table
from hilbring.characteristic.divisors import divisor_class
from hilbring.characteristic.hyperkahler import against_exponential, delta_class, dual_class
from hilbring.execution.progress import shows_progress
from hilbring.ring.element import Element, linear_combination, scalar_class, space_of
from hilbring.ring.labels import by_parameters
from hilbring.ring.space import Space
from hilbring.symmetries.llv import mirror

_DELTA = 0  # among the labels of H²
# (some divisors, a power of the form) -> coefficient
Function = dict[tuple[tuple[int, ...], int], Fraction]


def _add(total: Function, divisors: tuple[int, ...], power: int, value: Fraction) -> None:
    total[divisors, power] = total.get((divisors, power), 0) + value


def _quotient(element: Element, n: int, k: int) -> Function:
    """The G with ∫element·exp(b) = (q/2)^(n-k)·G(b)."""
    square = 2 - 2 * n
    by_t: list[Function] = []  # the coefficients of G in t, with α² as the form
    for u in range(k + 1):
        found = Function()
        for (labels, power), value in against_exponential(element).items():
            _add(found, labels, power - (n - k), value * 2 ** (n - k) / factorial(u))
        for j in range(1, u // 2 + 1):
            for (labels, power), lower in by_t[u - 2 * j].items():
                _add(found, labels, power - j, -lower * comb(n - k, j) * square**j)
        by_t.append(Function({key: value for key, value in found.items() if value}))
        element = element * delta_class(space_of(element)) if u < k else element
    result = Function()
    for u, part in enumerate(by_t):  # t = q(δ, b)/q(δ), and α² = q - q(δ, b)²/q(δ)
        for (labels, power), number in part.items():
            for j in range(power + 1):
                value = Fraction(number * comb(power, j) * (-1) ** j, square ** (u + j))
                _add(result, (_DELTA,) * (u + 2 * j) + labels, power - j, value)
    return result


def _laplacian(space: Space, n: int, function: Function) -> Function:
    form, result = space.surface.intersection_form, Function()
    for (divisors, power), value in function.items():
        if power:
            _add(result, divisors, power - 1, value * 2 * power * (2 * power + len(form) - 1 + 2 * len(divisors)))
        for (i, a), (j, b) in combinations(enumerate(divisors), 2):
            if number := form[a - 1][b - 1] if a else (2 - 2 * n) * (b == _DELTA):
                _add(result, divisors[:i] + divisors[i + 1 : j] + divisors[j + 1 :], power, 2 * number * value)
    return result


def _project(element: Element, n: int, k: int) -> Element:
    space = space_of(element)
    function, total, scale = _quotient(element, n, k), Function(), Fraction(factorial(n - k))
    for m in range(k // 2 + 1):
        for (divisors, power), value in function.items():
            _add(total, divisors, power + m, scale * value)
        function = _laplacian(space, n, function)
        scale /= -2 * (m + 1) * (2 * n + space.surface.b2 - 1 - 2 * m)
    theta = dual_class(space, scaled=False)
    powers: Table[tuple[int, int], Element] = Table(lambda key: delta_class(space) ** key[0] * theta ** key[1])

    def product(divisors: tuple[int, ...], power: int) -> Element:
        labels = (divisor_class(space, {label: 1}) for label in divisors if label != _DELTA)
        return reduce(mul, labels, powers[divisors.count(_DELTA), power])

    return linear_combination(space, [(value, product(*key)) for key, value in total.items() if value])


@shows_progress("projecting")
def verbitsky_projection(element: Element) -> Element:
    space = space_of(element)
    n = space.require_k3("the Verbitsky component")
    if n == 1:
        return element
    total = scalar_class(space, 0)
    for monomial, own in by_parameters(element):
        for degree, part in own.homogeneous_parts().items():
            k = degree // 2
            total += monomial * (_project(part, n, k) if k <= n else mirror(_project(mirror(part), n, 2 * n - k)))
    return total
