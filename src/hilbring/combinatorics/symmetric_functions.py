"""The base changes between power sums p_λ and monomial symmetric functions m_μ."""

from collections.abc import Iterable
from math import factorial

from hilbring.base.caches import cached
from hilbring.base.limits import check_limit
from hilbring.base.scalars import Rational, ratio
from hilbring.combinatorics.partitions import Partition, as_partition, join, multiplicities, partition_count, symmetries


def _grown(partition: Partition, part: int, amount: int) -> Partition:
    index = partition.index(part)
    return join(partition[:index] + partition[index + 1 :], (part + amount,))


def _checked(parts: Iterable[int]) -> Partition:
    partition = as_partition(parts)
    check_limit("block_weight", len(partition), "one label carries {} parts")
    if len(partition) > 8:
        bound = min(factorial(len(partition)), partition_count(min(sum(partition), 1100)))
        check_limit("terms", bound, "this base change has up to {} terms")
    return partition


@cached(20_000)
def _power_sum(partition: Partition) -> dict[Partition, int]:
    if not partition:
        return {(): 1}
    first = partition[0]
    result: dict[Partition, int] = {}
    for shape, value in _power_sum(partition[1:]).items():
        for part in (0, *set(shape)):
            grown = _grown(shape, part, first) if part else join(shape, (first,))
            result[grown] = result.get(grown, 0) + value * grown.count(part + first)
    return result


@cached(20_000)
def _augmented_monomial(partition: Partition) -> dict[Partition, int]:
    """m_μ times the symmetries of μ: a sum over distinct indices, found by inclusion and exclusion."""
    if not partition:
        return {(): 1}
    first, rest = partition[0], partition[1:]
    result = {join(shape, (first,)): value for shape, value in _augmented_monomial(rest).items()}
    for part, count in multiplicities(rest):
        for shape, value in _augmented_monomial(_grown(rest, part, first)).items():
            result[shape] = result.get(shape, 0) - count * value
    return result


def psi(partition: Iterable[int]) -> dict[Partition, int]:
    """The row λ of the matrix ψ: p_λ = Σ ψ[μ]·m_μ.

    >>> psi((1, 1)) == {(2,): 1, (1, 1): 2}
    True
    """
    return dict(_power_sum(_checked(partition)))


def psi_inverse(partition: Iterable[int]) -> dict[Partition, Rational]:
    """The row μ of the matrix ψ⁻¹: m_μ = Σ ψ⁻¹[λ]·p_λ.

    >>> psi_inverse((2, 1)) == {(2, 1): 1, (3,): -1}
    True
    """
    parts = _checked(partition)
    scale = symmetries(parts)
    return {shape: ratio(value, scale) for shape, value in _augmented_monomial(parts).items()}
