"""Partitions, as tuples of positive integers in descending order."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from math import comb, factorial, prod

from hilbring.base.caches import cached
from hilbring.base.limits import check_limit
from hilbring.base.scalars import as_integer

Partition = tuple[int, ...]


def as_partition(parts: Iterable[object]) -> Partition:
    return tuple(sorted((as_integer(part, "a part of a partition", 1) for part in parts), reverse=True))


def join(left: Partition, right: Partition) -> Partition:
    return tuple(sorted(left + right, reverse=True))


@cached(4096)
def bounded_partitions(weight: int, largest: int, length: int) -> tuple[Partition, ...]:
    """The partitions with parts at most ``largest`` and at most ``length`` parts."""
    if weight == 0:
        return ((),)
    return tuple(
        (first, *rest)
        for first in range(min(weight, largest), 0, -1)
        if first * length >= weight
        for rest in bounded_partitions(weight - first, first, min(length - 1, weight - first))
    )


def partitions(weight: int) -> tuple[Partition, ...]:
    """All partitions of ``weight``, in descending lexicographic order.

    >>> partitions(4)
    ((4,), (3, 1), (2, 2), (2, 1, 1), (1, 1, 1, 1))
    """
    weight = as_integer(weight, "the weight", 0)
    check_limit("terms", partition_count(min(weight, 1100)), "there are {} such partitions")
    return bounded_partitions(weight, weight, weight)


@cached(256)
def partition_count(weight: int) -> int:
    counts = [1] + [0] * weight
    for part in range(1, weight + 1):
        for total in range(part, weight + 1):
            counts[total] += counts[total - part]
    return counts[weight]


def multiplicities(parts: tuple[int, ...]) -> list[tuple[int, int]]:
    """The distinct entries of a sorted tuple, each with its multiplicity."""
    return [(part, len(list(run))) for part, run in groupby(parts)]


def symmetries(parts: tuple[int, ...]) -> int:
    """The number of permutations that fix a sorted tuple."""
    return prod(factorial(count) for _, count in multiplicities(parts))


def z(partition: Iterable[int]) -> int:
    """The order z_λ of the centraliser of a permutation of cycle type λ.

    >>> z((2, 2, 1))
    8
    """
    parts = as_partition(partition)
    return prod(parts) * symmetries(parts)


@cached(20_000)
def splittings(parts: Partition) -> tuple[tuple[Partition, Partition, int], ...]:
    """Each sub-multiset, shortest first, with its complement and the number of ways to pick it."""
    result: list[tuple[Partition, Partition, int]] = [((), (), 1)]
    for part, count in multiplicities(parts):
        result = [
            (taken + (part,) * k, left + (part,) * (count - k), ways * comb(count, k))
            for taken, left, ways in result
            for k in range(count + 1)
        ]
    return tuple(sorted(result, key=lambda splitting: len(splitting[0])))


def boxes(partition: Partition) -> Iterator[tuple[int, int, int, int]]:
    """The row, column, arm and leg of each box of the Young diagram, counted from 0."""
    for row, length in enumerate(partition):
        for column in range(length):
            yield row, column, length - column - 1, sum(part > column for part in partition[row + 1 :])
