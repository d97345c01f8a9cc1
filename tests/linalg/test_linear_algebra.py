"""Smith forms and signatures of plain matrices."""

from collections import Counter
from math import inf, prod

import pytest
from flint import fmpz_mat
from support import group_of, reference, times, transposed, unimodular_matrix

from hilbring import AbelianGroup, InputError, LimitError, Matrix
from hilbring.linalg.inertia import inertia
from hilbring.linalg.smith import _peel, independent_parts
from hilbring.linalg.sparse import SparseMatrix
from hilbring.matrices.matrix import labelled
from hilbring.surfaces.forms import form_signature


def by_flint(rows):
    form = fmpz_mat(rows).snf()
    diagonal = [int(form[i, i]) for i in range(min(form.nrows(), form.ncols())) if form[i, i]]
    return len(rows) - len(diagonal), dict(Counter(d for d in diagonal if d > 1))


def random_rows(rng, rows, columns, density, values):
    return [[rng.choice(values) * (rng.random() < density) for _ in range(columns)] for _ in range(rows)]


def dense(vector, size):
    return [vector.get(i, 0) for i in range(size)]


@pytest.mark.parametrize("record", reference("smith"), ids=lambda record: record["kind"])
def test_reference_smith_forms(record):
    entries = record["entries"]
    columns = [{i: int(row[j]) for i, row in enumerate(entries) if int(row[j])} for j in range(record["columns"])]
    group = labelled(SparseMatrix(record["rows"], columns)).cokernel()
    assert (group.free_rank, group.torsion) == group_of(record)
    assert list(map(group.order_of, group.generators())) == group.generator_orders()


@pytest.mark.parametrize("seed", range(10))
def test_planted_smith_forms(rng, seed):
    factors = [1, 1]
    for _ in range(8):
        factors.append(factors[-1] * rng.choice([1, 1, 2, 3, 4, 29, 2**61 - 1, 2**127 - 1]))
    diagonal = [[factors[i] if i == j < 10 else 0 for j in range(14)] for i in range(12)]
    group = Matrix(times(unimodular_matrix(rng, 12, 40), times(diagonal, unimodular_matrix(rng, 14, 40)))).cokernel()
    assert (group.free_rank, group.torsion) == (2, Counter(d for d in factors if d > 1))


def test_random_matrices_against_flint(rng):
    for _ in range(300):
        shape = rng.randint(1, 9), rng.randint(1, 9)
        rows = random_rows(rng, *shape, rng.random(), rng.choice([range(-9, 10), [2, -4, 6, 12, 30], [1, -1, 2]]))
        group = Matrix(rows).cokernel()
        assert (group.free_rank, group.torsion) == by_flint(rows), rows


def test_the_route_prime_by_prime_against_flint(rng):
    taken = 0
    for _ in range(150):
        size = rng.randint(2, 10)
        rows = random_rows(rng, size + 2, size, 0.5, range(-12, 13))
        for i in range(size):  # triangular, apart from a last pivot that may be large or zero
            rows[i][i:] = [rng.choice([2, 3, 4, 6, 10, 512, 3**7, *[0, 101] * (i == size - 1)])] + [0] * (size - i - 1)
        rows[-2:] = [[6 * value for value in row] for row in rows[-2:]]
        group = Matrix(rows).cokernel()
        assert (group.free_rank, group.torsion) == by_flint(rows), rows
        taken += bool(_peel(Matrix(rows)._sparse())[0])
    assert taken > 75


def test_independent_parts_share_no_row(rng):
    columns = [{3 * (j // 2) + i: rng.randint(1, 9) for i in range(3)} for j in range(16_000)]
    parts = list(independent_parts(SparseMatrix(24_000, rng.sample(columns, len(columns)))))
    assert len(parts) == 3
    assert sum(part.columns for part in parts) == 16_000
    assert sum(len(set(part.indices)) for part in parts) == 24_000


def test_elements_of_the_quotient_against_flint(rng):
    for _ in range(120):
        height, width = rng.randint(1, 6), rng.randint(1, 7)
        rows = random_rows(rng, height, width, 0.6, [2, -2, 3, 4, 6, -9, 10, 1])
        matrix = Matrix(rows)
        group, vector = matrix.cokernel(), [rng.randint(-4, 4) for _ in rows]
        generators = [dense(g, height) for g in group.generators()]

        def order(vector, rows=rows, group=group):
            free_rank, torsion = by_flint([[*row, v] for row, v in zip(rows, vector)])
            sizes = [prod(d**k for d, k in t.items()) for t in (group.torsion, torsion)]
            return inf if free_rank < group.free_rank else sizes[0] // sizes[1]

        assert list(map(order, generators)) == group.generator_orders()
        assert by_flint(transposed(transposed(rows) + generators)) == (0, {})
        assert group.is_generated_by(generators)
        assert not generators or not group.is_generated_by(generators[1:])
        assert group.order_of(vector) == order(vector)
        rest = [v - sum(c * g[i] for c, g in zip(group.coordinates(vector), generators)) for i, v in enumerate(vector)]
        assert times([dense(group.preimage(rest), width)], transposed(rows)) == [rest]
        if kernel := [dense(v, width) for v in matrix.kernel()]:
            assert not any(map(any, times(rows, transposed(kernel))))
            assert by_flint(transposed(kernel)) == (matrix.rank(), {})  # saturated, and of full rank
        assert len(kernel) == width - fmpz_mat(rows).rank()


def test_groups_print_as_in_a_paper():
    group = AbelianGroup(23, {2: 2, 3: 1, 4: 1})
    assert (str(group), group.text(prime_powers=True)) == ("(Z/2)^2 ⊕ Z/12 ⊕ Z^23", "(Z/2)^2 ⊕ Z/4 ⊕ Z/3 ⊕ Z^23")
    assert group.latex() == r"(\mathbb{Z}/2)^{2} \oplus \mathbb{Z}/12 \oplus \mathbb{Z}^{23}"
    assert (str(AbelianGroup(0)), AbelianGroup(0, {6: 2}).order(), group.order()) == ("0", 36, inf)


def test_a_large_number_is_factored_only_on_request():
    p, q = 2**127 - 1, 2**107 - 1
    assert AbelianGroup(0, {12 * p: 1}).prime_powers() == {4: 1, 3: 1, p: 1}
    with pytest.raises(LimitError, match="factoring"):
        AbelianGroup(0, {p * q: 1}).prime_powers()


@pytest.mark.parametrize("record", reference("signatures"), ids=lambda record: record["kind"])
def test_reference_signatures(record):
    assert inertia(Matrix(record["gram"])._sparse())[:2] == (record["positive"], record["negative"])


def test_signatures_against_the_characteristic_polynomial(rng):
    for _ in range(200):
        size = rng.randint(1, 7)
        half = random_rows(rng, size, size, rng.random(), range(-3, 4))
        gram = [[half[min(i, j)][max(i, j)] * (i != j or i % 3 == 0) for j in range(size)] for i in range(size)]
        positive, negative, determinant = inertia(Matrix(gram)._sparse())
        assert (positive + negative, determinant) == (fmpz_mat(gram).rank(), fmpz_mat(gram).det())
        assert not determinant or positive - negative == form_signature(gram)


def test_bad_matrices_and_vectors():
    for action, cause in [
        (lambda: Matrix([[1, 2], [3]]), "different lengths"),
        (lambda: Matrix([[0.5]]), "float"),
        (lambda: Matrix([[2]]).cokernel().order_of([1, 2]), "2 entries"),
        (lambda: Matrix([[2]]).cokernel().order_of({1: 1}), "no row 1"),
        (lambda: Matrix([[2]]).cokernel().preimage([1]), "order 2"),
    ]:
        with pytest.raises(InputError, match=cause):
            action()
