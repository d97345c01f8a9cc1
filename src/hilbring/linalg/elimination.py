"""Sparse diagonalisation over Z, by unimodular row and column operations alone.

Nothing is reduced modulo a prime and nothing is factored, so the diagonal is a proof for all primes at once.
Small pivots go first, and among equal ones the shortest column, in the row that the fewest columns meet.
The cost depends on the fill-in, not on the dimensions.
"""

from collections.abc import Collection, Iterable
from heapq import heapify, heappop, heappush
from typing import Any, NamedTuple

from hilbring.base.caches import paused_collector
from hilbring.execution.progress import progress
from hilbring.linalg.sparse import Column, add_multiple


class Pivot(NamedTuple):
    row: int
    column: int
    value: int


class Elimination:
    """The state of an elimination. ``run`` takes it as far as it goes.

    Rows are generators and columns are relations. No pivot lies in a ``frozen`` row, so the result stays valid
    when further columns that meet only frozen rows are added. Without frozen rows no column is left over.

    Invariant: ``rows[i]`` is the set of the j with i in ``columns[j]``, for each row that is not frozen.
    """

    def __init__(
        self,
        columns: Iterable[Column],
        frozen: Collection[int] = (),
        keep_row_steps: bool = False,
        keep_history: bool = False,
    ) -> None:
        self.frozen = frozen
        self.pivots: list[Pivot] = []
        self.rows: dict[int, set[int]] = {}
        with paused_collector():
            self.columns = dict(enumerate(columns))
            for j, column in self.columns.items():
                for i in column:
                    if i in self.rows:
                        self.rows[i].add(j)
                    elif i not in frozen:
                        self.rows[i] = {j}
        # (i, q): generator i was replaced by itself plus Σ q[r]·(generator r).
        self.row_steps: list[tuple[int, Column]] | None = [] if keep_row_steps else None
        # Each column as a combination of the original ones.
        self.history = {j: {j: 1} for j in self.columns} if keep_history else None
        # The live entry of each queued column in the heap: (a guess at its least entry, its length, its number).
        self._queued: dict[int, tuple[int, int, int]] = {}
        self._heap: list[tuple[int, int, int]] = []

    def run(self) -> None:
        queued = self._queued = {j: (1, len(column), j) for j, column in self.columns.items() if column}
        heap = self._heap = list(queued.values())
        heapify(heap)
        total = len(heap)
        with paused_collector(), progress("eliminating", total) as report:
            while heap:
                level, _, j = entry = heappop(heap)
                if queued.get(j) is not entry:
                    continue
                del queued[j]
                if best := self._best_pivot(self.columns[j]):
                    if best[0] > level:
                        self._queue(j, best[0])
                    else:
                        self._step(best[2], j)
                report(total - len(queued))

    def left_over(self) -> list[Column]:
        return [column for column in self.columns.values() if column]

    def _best_pivot(self, column: Column) -> tuple[int, int, int] | None:
        rows = self.rows
        return min([(abs(v), len(rows[i]), i) for i, v in column.items() if i in rows], default=None)

    def _quotient(self, entry: Any, pivot: int) -> Any:
        """The nearest multiple, which halves the remainder."""
        return (2 * entry + pivot) // (2 * pivot)

    def _queue(self, j: int, level: int) -> None:
        entry = self._queued[j] = level, len(self.columns[j]), j
        heappush(self._heap, entry)

    def _step(self, i: int, j: int) -> None:
        """One round of Euclid's algorithm on the row of a pivot and then, if that cleared it, on its column."""
        pivot = self.columns[j][i]
        if len(self.rows[i]) > 1:
            self._reduce_row(i, j, pivot)
        if len(self.rows[i]) == 1:
            self._reduce_column(i, j, pivot)
        column = self.columns[j]
        if len(column) == len(self.rows[i]) == 1:
            del self.columns[j], self.rows[i]
            self.pivots.append(Pivot(i, j, pivot))
        elif self._has_smaller(i, j, abs(pivot)):
            self._queue(j, abs(pivot))

    def _has_smaller(self, i: int, j: int, size: int) -> bool:
        """Whether the step left a remainder that can be the next pivot."""
        return len(self.rows[i]) > 1 or any(r != i and r in self.rows for r in self.columns[j])

    def _reduce_row(self, i: int, j: int, pivot: int) -> None:
        rows, size = self.rows, abs(pivot)
        source = [(r, value, rows.get(r)) for r, value in self.columns[j].items()]
        for k in sorted(rows[i] - {j}):
            target = self.columns[k]
            quotient = target[i] * pivot if size == 1 else self._quotient(target[i], pivot)
            for r, value, members in source if quotient else ():
                if r not in target:
                    target[r] = -quotient * value
                    if members is not None:
                        members.add(k)
                elif total := target[r] - quotient * value:
                    target[r] = total
                else:
                    del target[r]
                    if members is not None:
                        members.remove(k)
            if self.history is not None and quotient:
                add_multiple(self.history[k], -quotient, self.history[j])
            remainder = target.get(i)
            self._queue(k, abs(remainder) if isinstance(remainder, int) else size)

    def _reduce_column(self, i: int, j: int, pivot: int) -> None:
        """The pivot is alone in its row, so these row operations change no other column."""
        rows, column = self.rows, self.columns[j]
        del column[i]
        if abs(pivot) == 1:
            quotients, rest = column if pivot == 1 else {r: -value for r, value in column.items()}, {}
        else:
            quotients = {r: q for r, value in column.items() if (q := self._quotient(value, pivot))}
            rest = {r: v for r, value in column.items() if (v := value - pivot * quotients.get(r, 0))}
        for r in column:
            if r not in rest and r in rows:
                rows[r].remove(j)
        rest[i] = pivot
        self.columns[j] = rest
        if self.row_steps is not None and quotients:
            self.row_steps.append((i, quotients))
