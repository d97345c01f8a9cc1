"""The block product in its plainest form, with the diagonal written out: a reference for folding and for signs."""

from hilbring.base.caches import cached
from hilbring.combinatorics.partitions import Partition, splittings
from hilbring.product.blocks import block_classes, block_weights
from hilbring.product.monomials import (
    SHIFT,
    Monomial,
    N,
    Terms,
    collect,
    factor,
    koszul_sign,
    odd_factors,
    part_of,
    weight,
)
from hilbring.surfaces.surface import Surface

# The parts of the chosen factors, the product of their labels, the factors left, and a signed count.
Choice = tuple[Partition, int, Monomial, int]


def _sorted_terms(surface, terms):
    return collect((tuple(sorted(codes)), value * koszul_sign(surface, codes)) for codes, value in terms)


def expanded_diagonal(surface, parts, label):
    diagonal = surface.cohomology.diagonal(label, len(parts))
    return _sorted_terms(surface, ((list(map(factor, labels, parts)), value) for labels, value in diagonal.items()))


def concatenate(surface, left, right):
    return _sorted_terms(surface, ((a + b, u * v) for a, u in left.items() for b, v in right.items()))


@cached(100_000)
def _choices(surface: Surface, monomial: Monomial, forced: int) -> list[Choice]:
    """The ways to move some factors, among them the first ``forced``, to the front."""
    algebra = surface.cohomology
    choices = []
    for taken, rest, ways in splittings(monomial[forced:]):
        taken = monomial[:forced] + taken
        vector = {0: ways * koszul_sign(surface, taken + rest)}
        for code in taken:
            vector = algebra.multiply(vector, {code >> SHIFT: 1})
        parts = tuple(sorted(map(part_of, taken), reverse=True))
        choices += [(parts, label, rest, value) for label, value in vector.items()]
    return choices


@cached(100_000)
def _outputs(surface: Surface, left: Partition, right: Partition, total: int, a: int, b: int) -> Terms:
    algebra = surface.cohomology
    return collect(
        (monomial, value * multiple)
        for parts, vector in block_classes(
            surface, left, right, total, (4 - algebra.degrees[a] - algebra.degrees[b]) // 2
        )
        for label, value in algebra.multiply(algebra.product(a, b), vector).items()
        for monomial, multiple in expanded_diagonal(surface, parts, label).items()
    )


@cached(200_000)
def _product(surface: Surface, left: Monomial, right: Monomial, budget: int) -> Terms:
    if not left or not right:
        return {left or right: 1}
    degrees = surface.cohomology.degrees
    left_weight, right_weight = weight(left), weight(right)
    terms: list[tuple[Monomial, int]] = []
    for mu, a, left_rest, u in _choices(surface, left, 1):
        odd_rest = len(odd_factors(surface, left_rest)) % 2
        for nu, b, right_rest, v in _choices(surface, right, 0):
            if degrees[a] + degrees[b] > 4 or len(nu) > sum(mu) - len(mu) + 1:
                continue
            scale = -u * v if odd_rest and degrees[b] % 2 else u * v
            for total in block_weights(mu, nu, budget - left_weight, budget - right_weight):
                if outputs := _outputs(surface, mu, nu, total, a, b):
                    remaining = min(budget - total, left_weight + right_weight - sum(mu) - sum(nu))
                    rest = _product(surface, left_rest, right_rest, remaining)
                    terms += [(m, scale * value) for m, value in concatenate(surface, outputs, rest).items()]
    return collect(terms)


def signed_product(surface: Surface, n: int | None, left: Terms, right: Terms) -> Terms:
    """The product of two classes without links. Factors q_1(1) of the output are not yet absorbed."""
    result: Terms = {}
    rights = [(b[b.count(N) :], b.count(N), weight(b), v) for b, v in right.items()]
    for a, u in left.items():
        i, left_weight = a.count(N), weight(a)
        for b, j, right_weight, v in rights:
            total = left_weight + right_weight
            for monomial, value in _product(surface, a[i:], b, total if n is None else min(n, total)).items():
                key = (N,) * (i + j) + monomial
                result[key] = result.get(key, 0) + u * v * value
    return result
