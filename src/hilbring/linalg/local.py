"""The Smith form at one prime p, by sparse elimination modulo p^k.

There every entry prime to p is a pivot and no entry grows. When none is left, the rest is divided by p.
"""

from heapq import heapify, heappop, heappush

from hilbring.base.caches import paused_collector
from hilbring.linalg.peeling import Peeling
from hilbring.linalg.sparse import Column, SparseMatrix, row_members

_NUMBER = (1 << 40) - 1


def _eliminate(matrix: SparseMatrix, prime: int, modulus: int) -> tuple[int, SparseMatrix]:
    """The number of unit pivots, and what they leave. Rows with one entry go first, then short columns."""
    columns: list[Column] = list(matrix)
    rows = row_members(columns)
    heap = [len(column) << 40 | j for j, column in enumerate(columns) if column]
    heapify(heap)
    alone: list[int] = []
    empty: Column = {}
    rank = 0
    while heap:
        if alone:
            i = alone.pop()
            if len(rows.get(i, ())) != 1:
                continue
            [j] = rows[i]
            column = columns[j]
            if not column[i] % prime:
                continue
        else:
            key = heappop(heap)
            j = key & _NUMBER
            column = columns[j]
            if len(column) != key >> 40:
                continue
            choices = [(len(rows[i]), i) for i, value in column.items() if value % prime]
            if not choices:
                continue
            i = min(choices)[1]
        rank += 1
        columns[j] = empty
        inverse = pow(-column.pop(i), -1, modulus)
        source = [(r, value, rows[r]) for r, value in column.items()]
        for k in rows.pop(i):
            if k == j:
                continue
            target = columns[k]
            multiple = target.pop(i) * inverse % modulus
            for r, value, members in source:
                if r not in target:
                    if total := multiple * value % modulus:
                        target[r] = total
                        members.add(k)
                elif total := (target[r] + multiple * value) % modulus:
                    target[r] = total
                else:
                    del target[r]
                    members.remove(k)
            heappush(heap, len(target) << 40 | k)
        for r, _, members in source:
            members.remove(j)
            if len(members) == 1:
                alone.append(r)
    return rank, SparseMatrix(matrix.rows, filter(None, columns))


@paused_collector()
def valuation_counts(matrix: SparseMatrix, prime: int, precision: int) -> list[int]:
    """How many invariant factors have valuation 0, 1, ..., precision - 1. This is a pure task."""
    matrix = matrix.reduced(prime**precision)
    counts = []
    while precision and matrix.values:
        peeling = Peeling(matrix)
        peeling.peel(prime.__rmod__)
        rank, matrix = _eliminate(peeling.remainder(), prime, prime**precision)
        counts.append(peeling.rank + rank)
        matrix.values = [value // prime for value in matrix.values]
        precision -= 1
    return counts
