from math import inf

import pytest
from support import random_class, times

from hilbring import AbelianGroup, Hilb, InputError, Surface

FORM = Surface.named("K3").intersection_form


def permutation(images):
    return [[int(images.get(j, j) == i) for j in range(22)] for i in range(22)]


def reflection(root):
    pairings = times([root], FORM)[0]
    return [[int(i == j) + root[i] * pairings[j] for j in range(22)] for i in range(22)]


SWAP = permutation({i: i + 8 for i in range(6, 14)} | {i + 8: i for i in range(6, 14)})
ROOTS = [[1, -1] + [0] * 20, [0] * 6 + [1] + [0] * 15, [0] * 7 + [1] + [0] * 14]
ROTATION = times(reflection(ROOTS[1]), reflection(ROOTS[2]))


@pytest.mark.parametrize("n", [2, 4, None])
def test_an_isometry_is_an_integral_ring_automorphism(rng, n):
    X = Hilb(n)
    g = X.isometry(times(times(SWAP, ROTATION), reflection([1, 0, 0, 0, 0, 0, 1] + [0] * 15)))
    for _ in range(10):
        a, b = random_class(rng, X, 2), random_class(rng, X, 2) * X("delta")
        assert (g(a * b)).terms() == (g(X(str(a))) * g(X(str(b)))).terms()
        assert g(a).is_integral()
    assert g.matrix(4).cokernel() == AbelianGroup(0)


def test_columns_are_images():
    g = Hilb(2).isometry(reflection(ROOTS[1]))
    assert (g("a7"), g("a8")) == (Hilb(2)("-a7"), Hilb(2)("a7 + a8"))


@pytest.mark.parametrize(("matrix", "n", "number"), [(SWAP, 1, 8), (SWAP, 2, 52), (ROTATION, 2, 252), (SWAP, 3, 256)])
def test_lefschetz_numbers(matrix, n, number):
    g = Hilb(n).isometry(matrix)
    traces = [sum(v for (i, j), v in g.matrix(d).entries().items() if i == j) for d in range(0, 4 * n + 1, 2)]
    assert sum(traces) == g.lefschetz_number() == number


def test_the_nikulin_involution():
    g = Hilb(1).isometry(SWAP)
    lattice = g.invariant_lattice(2)  # U^3 + E8(-2)
    assert (g.order, lattice.signature_pair, lattice.discriminant_group()) == (2, (3, 11), AbelianGroup(0, {2: 8}))
    assert [g.cohomology(i, 2) for i in range(3)] == [AbelianGroup(14), AbelianGroup(0), AbelianGroup(0, {2: 6})]
    # H^4 of S^[2] permutes its basis: 36 classes are fixed, as the trace says, and 120 pairs are swapped.
    g = Hilb(2).isometry(SWAP)
    assert [g.cohomology(i, 4) for i in range(3)] == [AbelianGroup(156), AbelianGroup(0), AbelianGroup(0, {2: 36})]
    assert g.invariant_lattice(4).discriminant_group() == AbelianGroup(0, {2: 120})


def test_cohomology_of_other_modules():
    minus = Hilb(2).isometry([[-value for value in row] for row in permutation({})])
    assert (minus.cohomology(1, 2), minus.cohomology(4, 2)) == (AbelianGroup(0, {2: 22}), AbelianGroup(0, {2: 1}))
    assert (Hilb(1).isometry(ROTATION).order, Hilb(1).isometry(ROTATION).cohomology(2, 2)) == (
        3,
        AbelianGroup(0, {3: 19}),
    )


def test_refusals():
    shear = Hilb(2).isometry(times(reflection(ROOTS[1]), reflection([1, 0, 0, 0, 0, 0, 1] + [0] * 15)))
    assert shear.order == inf
    for action, cause in [
        (lambda: shear.cohomology(1, 2), "infinite order"),
        (lambda: Hilb(2).isometry(permutation({0: 2, 2: 0})), "no isometry"),
        (lambda: Hilb(2).isometry(list(zip(*ROTATION))), "transpose"),
        (lambda: Hilb(2).isometry([[1]]), "rank 22"),
        (lambda: Hilb(2, "P2").isometry([[-1]]), "canonical class"),
    ]:
        with pytest.raises(InputError, match=cause):
            action()
