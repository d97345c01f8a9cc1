"""Pivots that cost no arithmetic: an entry alone in its row takes its column with it.

That is a valid step over any ring in which the entry is a unit. It works on the flat arrays of the matrix,
in time linear in the number of entries.
"""

from array import array
from bisect import bisect_right
from collections.abc import Callable
from itertools import compress

from hilbring.linalg.sparse import SparseMatrix


class Peeling:
    """Invariant: ``_counts[i]`` entries of row i are left, and ``_places[i]`` is the xor of their positions."""

    def __init__(self, matrix: SparseMatrix) -> None:
        self._matrix = matrix
        self._counts = counts = [0] * matrix.rows
        self._places = places = array("q", bytes(8 * matrix.rows))
        for place, i in enumerate(matrix.indices):
            counts[i] += 1
            places[i] ^= place
        self._alone = [i for i, count in enumerate(counts) if count == 1]
        self._left = bytearray(b"\1" * matrix.columns)
        self.entries = len(matrix.values)
        self.rank = 0

    def peel(self, is_unit: Callable[[int], object]) -> int:
        """Take every such pivot, and return how many there were."""
        counts, places, left, matrix = self._counts, self._places, self._left, self._matrix
        starts, indices, values = matrix.starts, matrix.indices, matrix.values
        stack, self._alone, before = self._alone, [], self.rank
        while stack:
            row = stack.pop()
            if not counts[row]:
                continue
            if not is_unit(values[places[row]]):
                self._alone.append(row)
                continue
            j = bisect_right(starts, places[row]) - 1
            start, stop = starts[j], starts[j + 1]
            for place, i in enumerate(indices[start:stop], start):
                places[i] ^= place
                count = counts[i] = counts[i] - 1
                if count == 1:
                    stack.append(i)
            left[j] = 0
            self.entries -= stop - start
            self.rank += 1
        return self.rank - before

    def remainder(self) -> SparseMatrix:
        return self._matrix.selected(compress(range(len(self._left)), self._left))
