"""Nakajima monomials as sorted tuples of small integers.

A monomial M stands for M·q_1(1)^r/r!|0>, where r makes the weight up to n: spare points are never
stored. Its entries, in the order in which they sort, are

- ``N``, the scalar n, once for each power (only in classes for every n at once);
- ``factor(label, m)``, the operator q_m(label): by label, then by descending m;
- ``link(m, m')``, the folded diagonal D(m, m') = Σ B^ab q_m(α_a) q_m'(α_b), summed over H².

``Terms`` maps monomials to nonzero integers. A class is its terms over one denominator. Where there are parameters,
a polynomial in them with integer coefficients stands for an integer; the loops only add and multiply, and cannot tell.
"""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from itertools import combinations

from hilbring.base.caches import Table, cached, shared_table
from hilbring.base.errors import InputError, shown
from hilbring.surfaces.surface import Surface

Monomial = tuple[int, ...]
Terms = dict[Monomial, int]

SHIFT = 14
MASK = (1 << SHIFT) - 1
LINK = 1 << 2 * SHIFT
N = 0
LARGEST_PART = MASK - 1
SPARE = MASK - 1  # q_1(1)


def factor(label: int, part: int) -> int:
    if part >= MASK:
        raise InputError(f"a part of {shown(part)} is too large: the largest that can be stored is {LARGEST_PART}")
    return label << SHIFT | MASK - part


def link(part: int, other: int) -> int:
    return LINK | max(part, other) << SHIFT | min(part, other)


def label_of(code: int) -> int:
    """Of a factor."""
    return code >> SHIFT


def is_link(code: int) -> bool:
    return code >= LINK


def part_of(code: int) -> int:
    return ~code & MASK


def ends_of(code: int) -> tuple[int, int]:
    return code >> SHIFT & MASK, code & MASK


def split_links(monomial: Monomial) -> tuple[Monomial, Monomial]:
    cut = bisect_left(monomial, LINK)
    return monomial[:cut], monomial[cut:]


def runs(monomial: Monomial) -> list[Monomial]:
    """Cut a monomial where the label changes."""
    result = []
    start = 0
    for i in range(1, len(monomial)):
        if (monomial[i] ^ monomial[start]) >> SHIFT:
            result.append(monomial[start:i])
            start = i
    return [*result, monomial[start:]] if monomial else []


def longest_run(surface: Surface, terms: Terms) -> int:
    """The most parts on one label of H² that the change to the Qin–Wang basis has to convert."""
    found = (run for monomial in terms for run in runs(monomial) if 0 < run[0] >> SHIFT < surface.cohomology.point)
    return 0 if surface.b1 else max(map(len, found), default=0)


def relabelled(monomial: Monomial, labels: Mapping[int, int]) -> Monomial:
    """The monomial with some labels replaced. It stays sorted only if their order is kept."""
    return tuple([labels.get(code >> SHIFT, code >> SHIFT) << SHIFT | code & MASK for code in monomial])


def has_links(terms: Terms) -> bool:
    return any(monomial and monomial[-1] >= LINK for monomial in terms)


def names_no_label(surface: Surface, terms: Terms) -> bool:
    """Whether the class is built from 1, x and links alone, so that every isometry fixes it."""
    ends = (0, surface.cohomology.point)
    return all(code >= LINK or code >> SHIFT in ends for monomial in terms for code in monomial)


def _weight_of(code: int) -> int:
    return sum(ends_of(code)) if code >= LINK else code and part_of(code)


_weight = shared_table(_weight_of).__getitem__


def weight(monomial: Monomial) -> int:
    return sum(map(_weight, monomial))


@cached(32)
def degree_table(surface: Surface) -> Table[int, int]:
    """The cohomological degree of each entry of a monomial."""
    degrees = surface.cohomology.degrees

    def degree(code: int) -> int:
        if code >= LINK:
            return 2 * sum(ends_of(code))
        return code and degrees[code >> SHIFT] + 2 * part_of(code) - 2

    return Table(degree)


def split_by_degree(surface: Surface, terms: Terms) -> dict[int, Terms]:
    degree = degree_table(surface).__getitem__
    parts: dict[int, Terms] = {}
    for monomial, value in terms.items():
        parts.setdefault(sum(map(degree, monomial)), {})[monomial] = value
    return dict(sorted(parts.items()))


def odd_factors(surface: Surface, codes: Iterable[int]) -> list[int]:
    degree = degree_table(surface)
    return [code for code in codes if degree[code] & 1]


def koszul_sign(surface: Surface, codes: Iterable[int]) -> int:
    """The sign of sorting these factors, or 0 if an odd one repeats."""
    if not surface.b1:
        return 1
    sign = 1
    for a, b in combinations(odd_factors(surface, codes), 2):
        if a >= b:
            sign = -sign if a > b else 0
    return sign


@cached(8)
def _odd_table(surface: Surface) -> Table[Monomial, list[int]]:
    return Table(lambda monomial: odd_factors(surface, monomial), 200_000)


def add_signed_products(
    surface: Surface, target: Terms, lefts: Iterable[tuple[Monomial, int]], rights: Iterable[tuple[Monomial, int]]
) -> None:
    """Add each left monomial times each right one, where factors may be odd. The odd ones of each must be sorted."""
    odd, get = _odd_table(surface), target.get
    listed = [(b, v, odd[b]) for b, v in rights]
    for a, u in lefts:
        passed = odd[a]
        count = len(passed)
        for b, v, passing in listed:
            for code in passing if count else ():
                place = bisect_left(passed, code)
                if place < count and passed[place] == code:
                    break
                if count - place & 1:
                    v = -v
            else:
                key = tuple(sorted(a + b))
                target[key] = get(key, 0) + u * v


def collect(terms: Iterable[tuple[Monomial, int]]) -> Terms:
    """Add up terms, and drop those that cancel."""
    result: Terms = {}
    for monomial, value in terms:
        result[monomial] = result.get(monomial, 0) + value
    return nonzero(result)


def nonzero(terms: Terms) -> Terms:
    return terms if all(terms.values()) else {monomial: value for monomial, value in terms.items() if value}


def concatenate(surface: Surface, left: Terms, right: Terms) -> Terms:
    """The product as polynomials in the creation operators. This is not the cup product."""
    result: Terms = {}
    if surface.b1:
        add_signed_products(surface, result, left.items(), right.items())
        return nonzero(result)
    get = result.get
    for a, u in left.items():
        for b, v in right.items():
            key = tuple(sorted(a + b))
            result[key] = get(key, 0) + u * v
    return nonzero(result)


Description = tuple[int, list[tuple[int, int]], list[tuple[int, int]]]


def describe(monomial: Monomial) -> Description:
    """The power of n, the factors as (label, part) and the links as (part, part)."""
    plain, links = split_links(monomial)
    return (plain.count(N), [(code >> SHIFT, part_of(code)) for code in plain if code], list(map(ends_of, links)))


def assemble(power: int, factors: list[tuple[int, int]], links: list[tuple[int, int]]) -> Monomial:
    return tuple(sorted([N] * power + [factor(*pair) for pair in factors] + [link(*pair) for pair in links]))
