"""The last step of the product, and the only one that sees n."""

from math import perm

from hilbring.base.caches import cached
from hilbring.product.monomials import SPARE, N, Terms, nonzero, weight


@cached(4096)
def _falling_factorial(start: int, length: int) -> list[int]:
    """The coefficients of (n - start)(n - start - 1)..., with ``length`` factors."""
    coefficients = [1]
    for root in range(start, start + length):
        coefficients = [a - root * b for a, b in zip([0, *coefficients], [*coefficients, 0])]
    return coefficients


def absorb_spare_points(n: int | None, terms: Terms) -> Terms:
    """Explicit factors q_1(1) join the spare points, which gives a falling factorial in n."""
    result: Terms = {}
    get = result.get
    for monomial, value in terms.items():
        if SPARE not in monomial:
            result[monomial] = get(monomial, 0) + value
            continue
        start, count = monomial.index(SPARE), monomial.count(SPARE)
        reduced = monomial[:start] + monomial[start + count :]
        if n is not None:
            result[reduced] = get(reduced, 0) + value * perm(n - weight(reduced), count)
            continue
        for power, coefficient in enumerate(_falling_factorial(weight(reduced), count)):
            key = (N,) * power + reduced
            result[key] = get(key, 0) + value * coefficient
    return nonzero(result)
