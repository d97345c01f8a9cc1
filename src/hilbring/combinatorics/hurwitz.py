"""Connected Hurwitz numbers h1 and their zonal analogues h2: the weights of a block."""

from math import factorial

from hilbring.base.caches import cached
from hilbring.combinatorics.characters import check_block_weight, expand_function, theta_table
from hilbring.combinatorics.partitions import Partition, splittings, z


@cached(50_000)
def _all_covers(left: Partition, right: Partition, alpha: int) -> dict[Partition, int]:
    """The pointwise product of z_μ·θ_μ and z_ν·θ_ν, in the same basis."""
    weight = sum(left)
    if len(left) == weight or len(right) == weight:
        return {max(left, right): factorial(weight)}
    table = theta_table(weight, alpha)
    scale = z(left) * z(right)
    numerators, denominator = expand_function([a * b for a, b in zip(table[left], table[right])], weight, alpha)
    return {shape: exact_quotient(value * scale, denominator) for shape, value in numerators.items()}


@cached(50_000)
def _connected_covers(left: Partition, right: Partition, alpha: int) -> dict[Partition, int]:
    """All covers, less those in which the component of the first part of ``left`` is not everything."""
    if len(left) + len(right) > sum(left) + 1:
        return {}
    if len(left) == 1 or len(right) == 1:  # one cycle connects everything
        return _all_covers(left, right, alpha)
    result = dict(_all_covers(left, right, alpha))
    by_weight: dict[int, list[tuple[Partition, Partition, int]]] = {}
    for splitting in splittings(right)[:-1]:
        by_weight.setdefault(sum(splitting[0]), []).append(splitting)
    for taken, left_rest, left_ways in splittings(left[1:])[:-1]:
        component = (left[0], *taken)
        for partner, right_rest, right_ways in by_weight.get(sum(component), ()):
            for shape, value in _connected_covers(component, partner, alpha).items():
                value *= left_ways * right_ways
                for other, factor in _all_covers(left_rest, right_rest, alpha).items():
                    key = tuple(sorted(shape + other, reverse=True))
                    result[key] = result.get(key, 0) - value * factor
    return {shape: value for shape, value in result.items() if value}


def exact_quotient(numerator: int, denominator: int) -> int:
    quotient, remainder = divmod(numerator, denominator)
    if remainder:
        raise ArithmeticError("a count of covers is not an integer; this is a bug in hilbring")
    return quotient


def hurwitz_numbers(left: Partition, right: Partition, alpha: int) -> dict[Partition, int]:
    """h1 (α = 1) or h2 (α = 2) of two cycle types of one weight, by the cycle type ρ of the product.

    >>> hurwitz_numbers((3,), (3,), 1), hurwitz_numbers((3,), (3,), 2)
    ({(3,): 3, (1, 1, 1): 3}, {(3,): 12, (2, 1): 9, (1, 1, 1): 3})
    """
    if left[0] > 1 and right[0] > 1:  # the identity needs no character table
        check_block_weight(sum(left))
    covers = _connected_covers(max(left, right), min(left, right), alpha)
    return {shape: exact_quotient(value, alpha ** (len(shape) - 1)) for shape, value in covers.items()}
