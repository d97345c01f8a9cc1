"""A sparse matrix, stored column by column in flat arrays."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from typing import Any

# Row -> nonzero entry. Entries are ints, except in matrices over Q[n].
Column = dict[int, Any]


class SparseMatrix:
    """Column j has the rows and values at the positions ``starts[j]`` to ``starts[j + 1]``."""

    def __init__(self, rows: int, columns: Iterable[Column] = ()) -> None:
        self.rows = rows
        self.starts = array("q", [0])
        self.indices = array("q")
        self.values: list[Any] = []
        for column in columns:
            self.indices.extend(column)
            self.values.extend(column.values())
            self.starts.append(len(self.values))

    @property
    def columns(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, j: int) -> Column:
        start, stop = self.starts[j], self.starts[j + 1]
        return dict(zip(self.indices[start:stop], self.values[start:stop]))

    def __iter__(self) -> Iterator[Column]:
        return map(self.__getitem__, range(self.columns))

    def extend(self, other: SparseMatrix) -> None:
        """Append the columns of another matrix."""
        self.starts.extend(map(len(self.values).__add__, other.starts[1:]))
        self.indices.extend(other.indices)
        self.values.extend(other.values)

    def entries(self) -> Iterator[tuple[int, int, Any]]:
        """(row, column, value), column by column."""
        for j, column in enumerate(self):
            for i in sorted(column):
                yield i, j, column[i]

    def transposed(self) -> SparseMatrix:
        rows: list[Column] = [{} for _ in range(self.rows)]
        for j, column in enumerate(self):
            for i, value in column.items():
                rows[i][j] = value
        return SparseMatrix(self.columns, rows)

    def apply(self, vector: Column) -> Column:
        result: Column = {}
        for j, value in vector.items():
            add_multiple(result, value, self[j])
        return result

    def to_data(self) -> list[Any]:
        return [self.rows, self.starts.tolist(), self.indices.tolist(), self.values]

    @staticmethod
    def from_data(data: list[Any]) -> SparseMatrix:
        matrix = SparseMatrix(data[0])
        matrix.starts, matrix.indices, matrix.values = array("q", data[1]), array("q", data[2]), data[3]
        return matrix


def add_multiple(target: Column, multiple: Any, source: Column) -> None:
    for i, value in source.items():
        if total := target.get(i, 0) + multiple * value:
            target[i] = total
        else:
            target.pop(i, None)
