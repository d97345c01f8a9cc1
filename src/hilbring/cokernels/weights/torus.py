"""The tori that act on U^11, and one weight from each orbit of their Weyl groups."""

from collections.abc import Iterator
from fractions import Fraction
from math import factorial, prod
from typing import NamedTuple

from hilbring.combinatorics.partitions import bounded_partitions, multiplicities
from hilbring.linalg.orbits.action import Run

PLANES = 11


class Planes(NamedTuple):
    """Some planes with the same weight: the labels e count +1 and the labels f count -1, modulo ``order``."""

    number: int
    weight: int
    order: int  # 0 for the whole torus

    @property
    def swaps(self) -> bool:
        """Whether e ↔ f keeps the weight."""
        return 2 * self.weight in (0, self.order)

    def admits(self, weight: int) -> bool:
        return (weight - self.weight) % self.order == 0 if self.order else weight == self.weight


class Weight(NamedTuple):
    """A weight of the torus for one prime; the prime 0 stands for all large primes, and has the whole torus."""

    prime: int
    twisted: int  # the first so many planes have the torus of order p + 1, and the others that of order p - 1
    planes: tuple[Planes, ...]

    @property
    def name(self) -> str:
        return f"prime-{self.prime}-weight-" + "-".join(f"{each.weight}x{each.number}" for each in self.planes)

    @property
    def orbit_size(self) -> int:
        arrangements = factorial(self.twisted) * factorial(PLANES - self.twisted)
        signs = sum(each.number for each in self.planes if not each.swaps)
        return arrangements // prod(factorial(each.number) for each in self.planes) << signs

    def stabiliser(self) -> list[Run]:
        runs, start = [], 1
        for each in self.planes:
            runs.append(Run(start, start + each.number, each.swaps))
            start += each.number
        return runs


def _dominant(planes: int, order: int, labels: int) -> Iterator[tuple[int, tuple[Planes, ...]]]:
    """The weights that so many labels can reach on some planes, each with the labels that it needs."""
    for total in range(labels + 1):
        for parts in bounded_partitions(total, order // 2 if order else total, planes):
            runs = multiplicities(parts + (0,) * (planes - len(parts)))
            yield total, tuple(Planes(number, weight, order) for weight, number in runs)


def _twisted_planes(prime: int) -> int:
    """Twisting doubles the order of the torus for p = 3, and for p = 2 there is none without it.

    But it sets the last plane apart, which triples the number of orbits.
    """
    return PLANES - 1 if prime in (2, 3) else 0


def weights(prime: int, labels: int) -> list[Weight]:
    """The first is zero, whose space is the largest."""
    twisted = _twisted_planes(prime)
    return [
        Weight(prime, twisted, first + rest)
        for needed, first in _dominant(twisted, prime + 1, labels)
        for _, rest in _dominant(PLANES - twisted, max(prime - 1, 0), labels - needed)
    ]


def _residues(parts: list[int], order: int) -> tuple[Planes, ...]:
    residues = sorted((min(part % order, -part % order) for part in parts), reverse=True)
    return tuple(Planes(number, weight, order) for weight, number in multiplicities(tuple(residues)))


def reductions(whole: Weight, prime: int) -> Iterator[tuple[Weight, Fraction]]:
    """Where the orbit of a weight of the whole torus goes, and how many of its members reduce to each weight there."""
    twisted, parts = _twisted_planes(prime), [each.weight for each in whole.planes for _ in range(each.number)]
    for last in range(PLANES):
        moved = [*parts[:last], *parts[last + 1 :], parts[last]]
        weight = Weight(prime, twisted, _residues(moved[:twisted], prime + 1) + _residues(moved[twisted:], prime - 1))
        yield weight, Fraction(whole.orbit_size, PLANES * weight.orbit_size)
