"""Witt coordinates on one plane: q_(k·p^i)(α) = Σ_j p^j·y_(k·p^j)(φ^(i-j) α)^(p^(i-j)), for k prime to p.

φ swaps e and f in a twisted plane, and is the identity in the others. For the prime 0 the y are the q.
"""

from fractions import Fraction
from typing import TypeVar

from hilbring.base.caches import cached
from hilbring.combinatorics.partitions import Partition, join

Parts = tuple[Partition, Partition]  # a monomial in the q or in the y: its parts on e and on f
Number = TypeVar("Number", int, Fraction)


def _times(left: dict[Parts, Number], right: dict[Parts, Number]) -> dict[Parts, Number]:
    result: dict[Parts, Number] = {}
    for (a, b), u in left.items():
        for (c, d), v in right.items():
            parts = join(a, c), join(b, d)
            result[parts] = result[parts] + u * v if parts in result else u * v
    return {parts: value for parts, value in result.items() if value}


def _ghost(prime: int, twisted: bool, part: int, on_f: bool) -> list[tuple[Parts, int]]:
    """One q in the y. The last term is the y of the same part."""
    depth = 0
    while prime and part % prime ** (depth + 1) == 0:
        depth += 1
    terms: list[tuple[Parts, int]] = []
    for j in range(depth + 1):
        power = prime ** (depth - j)
        parts = (part // power,) * power
        terms.append((((), parts) if on_f != (twisted and (depth - j) % 2 == 1) else (parts, ()), prime**j))
    return terms


def _first_factor(parts: Parts) -> tuple[int, bool, Parts]:
    on_e, on_f = parts
    return (on_e[0], False, (on_e[1:], on_f)) if on_e else (on_f[0], True, ((), on_f[1:]))


@cached(50_000)
def to_witt(prime: int, twisted: bool, parts: Parts) -> dict[Parts, int]:
    """A Nakajima monomial in the y."""
    if not any(parts):
        return {parts: 1}
    part, on_f, rest = _first_factor(parts)
    return _times(dict(_ghost(prime, twisted, part, on_f)), to_witt(prime, twisted, rest))


@cached(50_000)
def from_witt(prime: int, twisted: bool, parts: Parts) -> dict[Parts, Fraction]:
    """A monomial in the y, in the q."""
    if not any(parts):
        return {parts: Fraction(1)}
    part, on_f, rest = _first_factor(parts)
    *lower, (own, scale) = _ghost(prime, twisted, part, on_f)
    first = {own: Fraction(1, scale)}
    for power, multiple in lower:
        for monomial, value in from_witt(prime, twisted, power).items():
            first[monomial] = first.get(monomial, 0) - value * multiple / scale
    return _times(first, from_witt(prime, twisted, rest))
