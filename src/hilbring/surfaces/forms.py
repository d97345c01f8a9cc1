"""Intersection forms: checking what a user hands in, the inverse and the signature."""

from collections.abc import Iterable, Mapping, Sized
from itertools import pairwise
from math import gcd, prod
from typing import Any, cast

from hilbring.base.errors import InputError, InputTypeError, shown
from hilbring.base.limits import check_limit
from hilbring.base.scalars import as_integer, refuse_residue

Form = tuple[tuple[int, ...], ...]


def as_list(values: Any, name: str) -> list[Any]:
    refuse_residue(values, name)
    if isinstance(values, str | bytes | Mapping | set) or not isinstance(values, Iterable | Sized):
        raise InputTypeError(f"{name} must be a list, not {shown(values)}")
    return list(cast(Any, values))  # Sage's sparse vectors have a length, but no __iter__


def integer_vector(values: object, name: str) -> tuple[int, ...]:
    return tuple(as_integer(value, f"each entry of {name}") for value in as_list(values, name))


def integer_rows(rows: Any, name: str) -> Form:
    """Lists of rows, or a matrix of NumPy, SciPy, SymPy, FLINT or Sage."""
    refuse_residue(rows, name)
    if hasattr(rows, "toarray"):
        check_limit("pairs", prod(rows.shape), f"as a dense matrix {name} has {{}} entries")
        rows = rows.toarray()
    elif hasattr(rows, "to_Matrix"):  # SymPy's DomainMatrix
        rows = rows.to_Matrix()
    listed = as_list(rows.tolist() if hasattr(rows, "tolist") else rows, name)
    return tuple(integer_vector(row, f"row {i} of {name}") for i, row in enumerate(listed, 1))


def square_matrix(rows: object, name: str) -> Form:
    matrix = integer_rows(rows, name)
    check_limit("rank", len(matrix), f"{name} has {{}} rows")
    for i, row in enumerate(matrix, 1):
        if len(row) != len(matrix):
            raise InputError(f"{name} is not square: it has {len(matrix)} rows, and row {i} has length {len(row)}")
    return matrix


def unimodular_form(rows: object) -> Form:
    from flint import fmpz_mat

    form = square_matrix(rows, "the intersection form")
    if not form:
        raise InputError("the intersection form is empty, and a projective surface has b_2 >= 1")
    for i, row in enumerate(form):
        for j in range(i):
            if row[j] != form[j][i]:
                raise InputError(
                    f"the intersection form is not symmetric: a{i + 1}·a{j + 1} is {shown(row[j])}, "
                    f"and a{j + 1}·a{i + 1} is {shown(form[j][i])}"
                )
    determinant = int(fmpz_mat([list(row) for row in form]).det())
    if abs(determinant) != 1:
        raise InputError(
            f"the intersection form is not unimodular: its determinant is {shown(determinant)}, "
            "and Poincaré duality needs 1 or -1"
        )
    return form


def characteristic_vector(values: object, form: Form) -> tuple[int, ...]:
    vector = (0,) * len(form) if values is None else integer_vector(values, "the canonical class")
    if len(vector) != len(form):
        raise InputError(f"the canonical class has {len(vector)} coordinates, and H^2 has rank {len(form)}")
    for i, row in enumerate(form):
        if (sum(a * b for a, b in zip(row, vector)) - row[i]) % 2:
            raise InputError(
                f"the canonical class is not characteristic: K·a{i + 1} and a{i + 1}·a{i + 1} differ modulo 2"
            )
    return vector


def form_signature(form: Form) -> int:
    """Descartes' rule is exact here, because all eigenvalues are real."""
    from flint import fmpz_mat

    signs = [c > 0 for c in fmpz_mat([list(row) for row in form]).charpoly().coeffs() if c]
    return 2 * sum(a != b for a, b in pairwise(signs)) - len(form)


def positive_vectors(form: Form) -> Form:
    """A basis of a largest positive subspace of a nondegenerate form, by Gram–Schmidt."""

    def dot(a: list[int], b: list[int]) -> int:
        return sum(u * v * entry for u, row in zip(a, form) if u for v, entry in zip(b, row))

    rest, found = [[int(i == j) for j in range(len(form))] for i in range(len(form))], []
    while rest:
        first = rest.pop()
        if not dot(first, first):  # then one of first ± partner is not isotropic
            partner = next(other for other in rest if dot(first, other))
            choices = ([a + sign * b for a, b in zip(first, partner)] for sign in (1, -1))
            first = next(choice for choice in choices if dot(choice, choice))
        square = dot(first, first)
        found += [tuple(first)] * (square > 0)
        rest = [
            [square * a - product * b for a, b in zip(other, first)]
            for other in rest
            for product in [dot(first, other)]
        ]
        rest = [[a // common for a in other] for other in rest for common in [gcd(*other)]]
    return tuple(found)


def unimodular_inverse(matrix: list[dict[int, int]]) -> list[dict[int, int]]:
    """Sparse Gauss–Jordan over Z, so that the first product does not wait for FLINT to load."""
    size = len(matrix)
    rows = [{**row, size + i: 1} for i, row in enumerate(matrix)]

    def reduce(targets: Iterable[int], j: int) -> None:
        for i in targets:
            if quotient := rows[i].get(j, 0) // rows[j][j]:
                for k, value in rows[j].items():
                    rows[i][k] = rows[i].get(k, 0) - quotient * value

    for j in range(size):
        while (live := [i for i in range(j, size) if rows[i].get(j)]) != [j]:  # Euclid on column j
            i = min(live, key=lambda i: abs(rows[i][j]))
            rows[i], rows[j] = rows[j], rows[i]
            reduce(range(j + 1, size), j)
        rows[j] = {k: value * rows[j][j] for k, value in rows[j].items() if value}
        reduce(range(j), j)
    return [{k - size: value for k, value in sorted(row.items()) if k >= size and value} for row in rows]
