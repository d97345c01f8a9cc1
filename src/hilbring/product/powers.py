"""Products and powers of classes of mixed degree: what can be skipped, and what must be refused."""

from collections import deque
from collections.abc import Iterator

from hilbring.base.limits import check_limit
from hilbring.base.scalars import check_bits
from hilbring.combinatorics.characters import check_block_weight
from hilbring.product.cup import cup_product
from hilbring.product.growth import Growth
from hilbring.product.monomials import SPARE, N, Terms, collect, factor, part_of, split_by_degree
from hilbring.product.pairing import poincare_pairing
from hilbring.surfaces.surface import Surface


def point_terms(surface: Surface, n: int, value: int = 1) -> Terms:
    check_limit("terms", n, "the class of a point has {} factors")
    return {(factor(surface.cohomology.point, 1),) * n: value} if value else {}


def multiply(surface: Surface, n: int | None, left: Terms, right: Terms) -> Terms:
    if n is None:
        return cup_product(surface, n, left, right)
    rights = split_by_degree(surface, right)
    products = []
    for degree, part in split_by_degree(surface, left).items():
        below = {m: v for d, terms in rights.items() if degree + d < 4 * n for m, v in terms.items()}
        products.append(cup_product(surface, n, part, below))
        if 4 * n - degree in rights:
            products.append(point_terms(surface, n, poincare_pairing(surface, n, part, rights[4 * n - degree])))
    return products[0] if len(products) == 1 else collect(term for terms in products for term in terms.items())


def _check_power(surface: Surface, n: int | None, terms: Terms, exponent: int) -> None:
    check_limit("exponent", exponent, "this multiplies {} factors")
    check_bits(exponent * (max(value.bit_length() for value in terms.values()) - 1))
    # Unit-labelled cycles chain up without bound, so the largest block is known before the work starts.
    longest = max((part_of(code) for monomial in terms for code in monomial if N < code < SPARE), default=1)
    if exponent > 2:
        weight = exponent * (longest - 1) + 1
        check_block_weight(weight if n is None else min(n, weight))


def highest_power(surface: Surface, n: int | None, terms: Terms, exponent: int) -> int:
    """The exponent, or the last one before the powers of a class without a constant vanish for their degree."""
    lowest = min(split_by_degree(surface, terms), default=None)
    if lowest is None:
        return 0
    return min(exponent, 4 * n // lowest) if n is not None else exponent


def powers(surface: Surface, n: int | None, terms: Terms, count: int) -> Iterator[Terms]:
    """The first powers, by repeated multiplication: squaring would multiply two large classes."""
    if not count:
        return
    _check_power(surface, n, terms, count)
    lowest = min(filter(None, split_by_degree(surface, terms)), default=0)  # a multiple of n has degree 0
    result, growth = terms, Growth(surface, n, count * lowest)
    yield result
    for step in range(1, count):
        growth.check(step * lowest, result)
        result = multiply(surface, n, result, terms)
        yield result


def power(surface: Surface, n: int | None, terms: Terms, exponent: int) -> Terms:
    """A positive power of a class without a constant."""
    if highest_power(surface, n, terms, exponent) < exponent:
        return {}
    _check_power(surface, n, terms, exponent)
    lowest = min(split_by_degree(surface, terms))
    top = n is not None and lowest * exponent == 4 * n and exponent > 1
    [result] = deque(powers(surface, n, terms, exponent // 2 if top else exponent), maxlen=1)
    if top:  # the pairing of the two halves is far cheaper than the upper half of the powers
        return multiply(surface, n, result, multiply(surface, n, result, terms) if exponent % 2 else result)
    return result


def integral_of_product(surface: Surface, n: int, left: Terms, right: Terms) -> int:
    """Only the parts of complementary degrees meet."""
    rights = split_by_degree(surface, right)
    parts = split_by_degree(surface, left).items()
    return sum(poincare_pairing(surface, n, part, rights[4 * n - d]) for d, part in parts if 4 * n - d in rights)
