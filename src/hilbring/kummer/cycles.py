"""Classes of cycles on Kum_n, which are therefore integral. The geometry is in docs/algorithms.md."""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import combinations, permutations, takewhile
from math import factorial, gcd, prod
from typing import NamedTuple

from hilbring.base.caches import Table, cached
from hilbring.combinatorics.numbers import divisors
from hilbring.combinatorics.partitions import multiplicities, partitions, z
from hilbring.kummer.basis import Basis
from hilbring.kummer.fibre import modulus, normal_form, points
from hilbring.kummer.pieces import Index, indices
from hilbring.linalg.sparse import Column
from hilbring.product.monomials import Monomial, Terms, collect, concatenate, factor, label_of
from hilbring.product.spare_points import absorb_spare_points
from hilbring.ring.bases import listed_basis
from hilbring.ring.element import Element, basis_class, denominator_of, make, numerators
from hilbring.ring.space import Space
from hilbring.surfaces.algebra import Vector
from hilbring.surfaces.surface import Surface

Forms = tuple[Index, ...]
_COORDINATES: Forms = ((1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1))


class Cycle(NamedTuple):
    """A cycle of A^[N] that meets the fibre in one component for each value of some linear forms on (Z/modulus)⁴."""

    total: Element
    modulus: int = 1
    forms: Forms = ()

    def components(self, basis: Basis) -> Iterator[Column]:
        normal, count = normal_form(self.total), len(self.forms)
        vectors: dict[Index, Column] = {level: {} for level in _levels(self.modulus, self.modulus, self.forms)}
        for monomial, value in numerators(normal).items():
            g, offset = basis.moduli[monomial], basis.offsets[monomial]
            e = gcd(g, self.modulus)
            share = Fraction(value * e**count, denominator_of(normal) * self.modulus**count) * basis.scales[monomial]
            levels = _levels(g, e, self.forms)
            for level, vector in vectors.items():
                vector.update(dict.fromkeys([offset + i for i in levels[tuple(v % e for v in level)]], share))
        return iter(vectors.values())


@cached(64)
def _levels(g: int, e: int, forms: Forms) -> dict[Index, list[int]]:
    """The positions in (Z/g)⁴, by the values of the forms modulo e."""
    found: dict[Index, list[int]] = {}
    for i, (a, b, c, d) in enumerate(indices(g)):
        found.setdefault(tuple([(p * a + q * b + r * c + s * d) % e for p, q, r, s in forms]), []).append(i)
    return found


def restrictions(space: Space, degree: int) -> Iterator[Cycle]:
    return (Cycle(basis_class(space, symbol)) for symbol in listed_basis(*space, degree))


def strata(space: Space, degree: int) -> Iterator[Cycle]:
    """Equal clusters without a label are unordered."""
    for monomial in listed_basis(*space, degree):
        if (g := modulus(space, monomial)) > 1:
            orders = prod(factorial(k) for code, k in multiplicities(monomial) if not label_of(code))
            yield Cycle(make(space, {monomial: 1}, orders), g, _COORDINATES)


class Cluster(NamedTuple):
    """Some points at one place, on a class of A; or on one fibre of A → B, on a class of B: 1, p, r or p·r."""

    weight: int
    fibred: bool
    label: int


def _shapes(space: Space, degree: int) -> set[tuple[Cluster, ...]]:
    """The products of clusters in this degree, one of them fibred, whose weights have a common divisor."""
    total, degrees = points(space), space.surface.cohomology.degrees
    own = [(False, *pair) for pair in enumerate(degrees)] + [(True, *pair) for pair in enumerate((0, 1, 1, 2))]

    def extend(kinds: list[tuple[Cluster, int]], weight: int, left: int) -> Iterator[tuple[Cluster, ...]]:
        if not weight and not left:
            yield ()
        for i, (cluster, d) in enumerate(kinds if 0 < weight <= left <= 3 * weight else ()):
            if cluster.weight <= weight and d <= left:
                yield from ((cluster, *rest) for rest in extend(kinds[i + d % 2 :], weight - cluster.weight, left - d))

    found = set()
    for g in divisors(total)[1:]:
        # Fibred clusters go first, so the shapes without one come last.
        kinds = [(Cluster(m, kind, label), 2 * m - 2 + d) for m in range(g, total + 1, g) for kind, label, d in own]
        kinds.sort(key=lambda pair: not pair[0].fibred)
        found |= set(takewhile(lambda shape: shape[0].fibred, extend(kinds, total, degree)))
    return found


def _shape_modulus(shape: tuple[Cluster, ...]) -> int:
    return gcd(*(cluster.weight for cluster in shape))


@cached(16)
def planes(g: int) -> list[Forms]:
    """One primitive sublattice of rank 2 in H¹ for each that there is modulo g: an orbit of elementary matrices."""

    def key(plane: Forms) -> Index:
        minors = [plane[0][i] * plane[1][j] - plane[0][j] * plane[1][i] for i, j in combinations(range(4), 2)]
        return min(tuple(k * minor % g for minor in minors) for k in range(1, g) if gcd(k, g) == 1)

    found = [_COORDINATES[:2]]
    seen = {key(found[0])}
    for plane in found:
        for i, j in permutations(range(4), 2):
            moved = tuple(tuple(v + form[j] * (k == i) for k, v in enumerate(form)) for form in plane)
            if key(moved) not in seen:
                seen.add(key(moved))
                found.append(moved)
    return found


def _fibred_cluster(surface: Surface, plane: Forms, cluster: Cluster) -> Terms:
    """m! times Σ_λ ±q_λ(Δ^B_*(β))/z_λ."""
    p, r = ({i: v for i, v in enumerate(form, 1) if v} for form in plane)
    classes = [{0: 1}, p, r, surface.cohomology.multiply(p, r)]
    summands: list[tuple[Monomial, int]] = []
    for parts in partitions(cluster.weight):
        # The slots that do not hold p·r, with their classes.
        slots = range(len(parts))
        words: list[tuple[int, dict[int, Vector]]] = [(1, {i: classes[cluster.label]}) for i in slots]
        if cluster.label == 3:
            words = words[:1]
        if cluster.label == 0:
            words += [(1 if i > j else -1, {i: p, j: r}) for i, j in permutations(slots, 2)]
        scale = (-1) ** (cluster.weight - len(parts)) * factorial(cluster.weight) // z(parts)
        for sign, word in words:
            terms: Terms = {(): sign * scale}
            for i, part in enumerate(parts):
                own: Terms = {(factor(a, part),): v for a, v in word.get(i, classes[3]).items()}
                terms = concatenate(surface, terms, own)
            summands += terms.items()
    return collect(summands)


def fibred_count(space: Space, degree: int) -> int:
    """Roughly."""
    return sum(2 * _shape_modulus(shape) ** 6 for shape in _shapes(space, degree))


def fibred(space: Space, degree: int) -> Iterator[Cycle]:
    surface = space.surface

    def polynomial(key: tuple[Forms, Cluster]) -> Terms:
        cluster = key[1]
        return _fibred_cluster(surface, *key) if cluster.fibred else {(factor(cluster.label, cluster.weight),): 1}

    polynomials = Table(polynomial, 1000)
    for shape in sorted(_shapes(space, degree)):
        g = _shape_modulus(shape)
        denominator = prod(factorial(cluster.weight) for cluster in shape if cluster.fibred)
        denominator *= prod(factorial(shape.count(cluster)) for cluster in set(shape) if not cluster.label)
        for plane in planes(g):
            terms = reduce(lambda a, b: concatenate(surface, a, b), (polynomials[plane, c] for c in shape))
            yield Cycle(make(space, absorb_spare_points(space.n, terms), denominator), g, plane)
