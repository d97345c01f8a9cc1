"""The Betti and Hodge numbers of Kum_n, by counting components of monomials."""

from typing import Any

from hilbring.base.limits import check_limit
from hilbring.characteristic.hodge import HodgeDiamond
from hilbring.combinatorics.gottsche import graded_dimensions
from hilbring.combinatorics.numbers import divisors, jordan_totient
from hilbring.execution.progress import shows_progress

_TORUS = (1, 2, 1)


def _count(points: int, size: int) -> Any:
    """Σ h^(p,q)·t^(p·size + q).

    A monomial has g⁴ = Σ J_4(d) components, over the divisors d of g; and those whose parts are multiples of d
    are the monomials of A^[N/d] in a higher degree. The factor A of A × Kum_n is divided out.
    """
    from flint import fmpz_poly

    classes = tuple((p * size + q, (p + q) % 2 == 1, _TORUS[p] * _TORUS[q]) for p in range(3) for q in range(3))
    t, total = fmpz_poly([0, 1]), fmpz_poly()
    for d in divisors(points):
        shift = t ** ((points - points // d) * (size + 1))
        total += jordan_totient(d) * shift * fmpz_poly(graded_dimensions(points // d, classes, size + 1))
    return total // ((1 + t) * (1 + t**size)) ** 2


@shows_progress("counting")
def betti_numbers(n: int) -> list[int]:
    check_limit("points", n + 1, "this needs the Betti numbers for {} points")
    return list(map(int, _count(n + 1, 1).coeffs()))


def betti_number(n: int, degree: int) -> int:
    return betti_numbers(n)[degree] if degree <= 4 * n else 0


@shows_progress("counting")
def hodge_diamond(n: int) -> HodgeDiamond:
    check_limit("pairs", n**4, "this Hodge diamond takes about {} steps")
    size = 2 * n + 3
    packed = _count(n + 1, size)
    return HodgeDiamond([[int(packed[p * size + q]) for q in range(2 * n + 1)] for p in range(2 * n + 1)])


def signature(n: int) -> int:
    """By the Hodge index theorem."""
    return sum(-h if q % 2 else h for row in hodge_diamond(n).tolist() for q, h in enumerate(row))
