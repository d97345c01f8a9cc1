"""The tori that act on U^11, and one weight from each orbit of their Weyl groups."""

from collections.abc import Iterator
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


def weights(prime: int, labels: int) -> list[Weight]:
    """The first is zero, whose space is the largest."""
    # Twisting doubles the order of the torus for p = 3, and for p = 2 there is none without it. But it sets the last
    # plane apart, which triples the number of orbits.
    twisted = PLANES - 1 if prime in (2, 3) else 0
    return [
        Weight(prime, twisted, first + rest)
        for needed, first in _dominant(twisted, prime + 1, labels)
        for _, rest in _dominant(PLANES - twisted, max(prime - 1, 0), labels - needed)
    ]
