from collections import Counter
from fractions import Fraction
from itertools import permutations, product
from math import factorial, prod

import pytest

from hilbring import InputError, Polynomial, Surface, partitions, psi, psi_inverse, z
from hilbring.combinatorics.characters import jack_table, theta_table
from hilbring.combinatorics.hurwitz import hurwitz_numbers


def orbits(*maps):
    blocks = {i: {i} for i in range(len(maps[0]))}
    for mapping in maps:
        for i, j in enumerate(mapping):
            merged = blocks[i] | blocks[j]
            blocks.update(dict.fromkeys(merged, merged))
    return tuple(sorted(map(len, {frozenset(block) for block in blocks.values()}), reverse=True))


def test_partitions_and_centralisers():
    assert [len(partitions(k)) for k in (0, 1, 5, 10, 20)] == [1, 1, 7, 42, 627]
    assert Counter(map(orbits, permutations(range(6)))) == {p: factorial(6) // z(p) for p in partitions(6)}
    with pytest.raises(InputError, match="at least 1"):
        z((2, 0))


@pytest.mark.parametrize("shape", [p for weight in range(1, 6) for p in partitions(weight)])
def test_psi_is_the_expansion_of_power_sums(shape):
    point = (2, 3, 5, 7, 11)

    def monomial(parts):
        return sum(prod(map(pow, point, e)) for e in set(permutations(parts + (0,) * (5 - len(parts)))))

    def power_sum(parts):
        return prod(sum(x**k for x in point) for k in parts)

    assert power_sum(shape) == sum(value * monomial(mu) for mu, value in psi(shape).items())
    assert monomial(shape) == sum(value * power_sum(mu) for mu, value in psi_inverse(shape).items())


@pytest.mark.parametrize("weight", [2, 3, 4, 5])
def test_hurwitz_numbers_count_transitive_pairs(weight):
    group = list(permutations(range(weight)))
    for left, right in product(partitions(weight), repeat=2):
        tau = next(p for p in group if orbits(p) == right)
        counts = Counter(
            orbits([pi[i] for i in tau]) for pi in group if orbits(pi) == left and orbits(pi, tau) == (weight,)
        )
        assert hurwitz_numbers(left, right, 1) == {shape: k * z(left) for shape, k in counts.items()}


def test_zonal_numbers_and_two_routes_to_the_characters():
    assert hurwitz_numbers((2,), (2,), 2) == {(2,): 2, (1, 1): 2}
    assert all(jack_table(weight, 1) == theta_table(weight, 1) for weight in range(1, 9))


@pytest.mark.parametrize("name", ["K3", "P2", "F3"])
def test_comultiplication_is_minus_the_adjoint(name):
    A = Surface.named(name).cohomology
    labels = range(len(A.names))
    for a, b, c in product(labels, repeat=3):
        left = sum(v * A.form(i, b) * A.form(j, c) for (i, j), v in A.comultiplication(a).items())
        assert left == -sum(v * A.form(a, k) for k, v in A.product(b, c).items())
    assert A.euler_class() == {A.point: -len(A.names)}


def test_polynomials():
    import sympy

    p = Polynomial([6, -5, 1]) / 2
    assert sympy.expand(p.to_sympy() - sympy.sympify("(n-2)*(n-3)/2")) == 0
    assert (p * p - p**2, p(Fraction(1, 2)), p.binomial_coefficients()) == (0, Fraction(15, 8), [3, -2, 1])
    assert hash(p - p + 3) == hash(3)
