"""Matrices that fill in."""

import signal
import subprocess
import sys
import warnings
from collections import Counter
from math import inf, prod

import pytest
from flint import fmpz, fmpz_mat
from support import times, unimodular_matrix

from hilbring import Matrix
from hilbring.linalg.dense.blocks import word_primes
from hilbring.linalg.dense.smith import dense_diagonal, dense_rank

FIRST_PRIME = next(word_primes())


def trefethen(size):
    primes = [p for p in range(2, 20 * size) if fmpz(p).is_prime()]
    return [[primes[i] if i == j else int(abs(i - j).bit_count() == 1) for j in range(size)] for i in range(size)]


def planted(rng, height, width, rank, steps):
    factors = [rng.choice([1, 1, 1, *steps])]
    while len(factors) < rank:
        factors.append(factors[-1] * (rng.choice(steps) if rng.random() < 4 / rank else 1))
    diagonal = [[factors[i] if i == j < rank else 0 for j in range(width)] for i in range(height)]
    left, right = (unimodular_matrix(rng, side, 6 * side) for side in (height, width))
    return times(left, times(diagonal, right)), Counter(factors)


def test_small_dense_matrices_against_flint(rng):
    for _ in range(200):
        height, width, inner = (rng.randint(1, 7) for _ in range(3))
        values = rng.choice([range(-9, 10), [0, 2, -4, 6, 64], [0, 0, 1, 4099 * 2**61 - 4099, FIRST_PRIME]])
        left, right = ([rng.choices(values, k=n) for _ in range(m)] for m, n in [(height, inner), (inner, width)])
        if any(map(any, rows := times(left, right))):
            form = fmpz_mat(rows).snf()
            assert dense_diagonal(rows) == Counter(int(d) for d in form.entries() if d), rows
            assert dense_rank(rows) == fmpz_mat(rows).rank()


@pytest.mark.parametrize("shape", [(50, 50, 50), (50, 50, 44), (70, 45, 45), (45, 70, 40), (90, 80, 35)], ids=str)
@pytest.mark.slow
def test_planted_forms_with_factors_that_nobody_can_split(rng, shape):
    rows, factors = planted(rng, *shape, [2, 3, 32, 4099, FIRST_PRIME, (2**127 - 1) * (2**107 - 1)])
    assert dense_diagonal(rows) == factors
    group = Matrix(rows).cokernel()
    assert (group.free_rank, group.torsion) == (shape[0] - shape[2], {d: k for d, k in factors.items() if d > 1})
    assert Matrix(rows).rank() == shape[2]


def test_the_sandpile_group_of_a_complete_graph():
    group = Matrix([[60 * (i == j) - 1 for j in range(60)] for i in range(60)]).cokernel()
    assert (group.free_rank, group.torsion) == (1, {60: 58})


def test_a_skew_form_has_each_factor_twice(rng):
    half = [rng.choices(range(-9, 10), k=60) for _ in range(60)]
    rows = [[half[i][j] - half[j][i] for j in range(60)] for i in range(60)]
    group = Matrix(rows).cokernel()
    assert group.order() == fmpz_mat(rows).det()
    assert all(count % 2 == 0 for count in group.torsion.values())


@pytest.mark.parametrize("size", [120, pytest.param(500, marks=pytest.mark.slow)])
def test_trefethens_matrix(size):
    rows = trefethen(size)
    matrix, dense = Matrix(rows), fmpz_mat(rows)
    group = matrix.cokernel()
    assert prod(d**k for d, k in group.torsion.items()) == dense.det()
    assert (group.free_rank, matrix.rank(), matrix.kernel()) == (0, size, [])
    assert group.order_of({0: 1}) == dense.solve(fmpz_mat([[int(i == 0)] for i in range(size)])).numer_denom()[1]
    assert group.in_image(rows[3])
    assert Matrix([*rows, rows[0]]).cokernel().order_of({0: 1}) == inf


def test_a_slow_search_for_generators_is_announced():
    with pytest.raises(RuntimeWarning, match="fills in"), warnings.catch_warnings():
        warnings.simplefilter("error")
        Matrix(trefethen(150)).cokernel().generators()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_signal_ends_the_dense_work():
    script = (
        "import random, signal\nfrom hilbring.linalg.dense.smith import dense_diagonal\n"
        "rows = [[random.getrandbits(2000) for _ in range(300)] for _ in range(300)]\n"
        "signal.signal(signal.SIGALRM, signal.default_int_handler)\nsignal.alarm(2)\ndense_diagonal(rows)"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert (result.returncode, "in dense_diagonal" in result.stderr) == (-signal.SIGINT, True)
