"""The signature and the determinant of a sparse symmetric matrix, by congruence over Q."""

from heapq import heapify, heappop, heappush
from typing import Any, NamedTuple

from hilbring.execution.progress import progress
from hilbring.linalg.sparse import Column, SparseMatrix, add_multiple


class Inertia(NamedTuple):
    positive: int
    negative: int
    determinant: int


def inertia(gram: SparseMatrix) -> Inertia:
    """Split off one vector or one hyperbolic plane at a time, shortest row first."""
    from flint import fmpq

    rows: dict[int, Column] = {i: {j: fmpq(value) for j, value in row.items()} for i, row in enumerate(gram)}
    heap = [(len(row), i) for i, row in rows.items()]
    heapify(heap)
    positive = negative = 0
    determinant: Any = fmpq(1)
    with progress("diagonalising", gram.rows) as report:
        while heap:
            length, i = heappop(heap)
            if not length or len(rows.get(i, ())) != length:
                continue
            j = i if i in rows[i] else min(rows[i], key=lambda k: len(rows[k]))
            i = j if j in rows[j] else i
            # Either i = j, or both have square zero: the inverse of their block swaps them.
            pivot = rows[i][j]
            lines = {k: {r: v for r, v in rows.pop(k).items() if r not in (i, j)} for k in {i, j}}
            for k, line in lines.items():
                for r, value in line.items():
                    del rows[r][k]
                    add_multiple(rows[r], -value / pivot, lines[i + j - k])
            for r in lines[i].keys() | lines[j].keys():
                heappush(heap, (len(rows[r]), r))
            positive += i != j or pivot > 0
            negative += i != j or pivot < 0
            determinant *= pivot if i == j else -pivot * pivot
            report(positive + negative)
    return Inertia(positive, negative, 0 if rows else int(determinant.numerator))
