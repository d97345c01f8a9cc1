"""Sparse diagonalisation over Z, by unimodular row and column operations alone.

Nothing is reduced modulo a prime and nothing is factored, so the diagonal is a proof for all primes at once.
Small pivots go first, and among equal ones the shortest column, in the row that the fewest columns meet.
The cost depends on the fill-in, not on the dimensions.
"""

from collections.abc import Iterable
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from hilbring.base.caches import paused_collector
from hilbring.execution.progress import progress
from hilbring.linalg.sparse import Column, Entry, row_members
from hilbring.linalg.steps import Steps

# A remainder is dense if one entry in so many is not zero. Below the other two sizes FLINT gains nothing.
_DENSITY = 10
_LEAST_SIDE = 6
_LEAST_WORK = 30_000
_LOPSIDED = 20  # with sides in a larger ratio few pivots are left, and half the entries must be there


class Pivot(NamedTuple):
    row: int
    column: int
    value: int


class Elimination:
    """A finished elimination. Rows are generators and columns are relations.

    Invariant: ``rows[i]`` is the set of the j with i in ``columns[j]``. A pivot's row and column leave both.
    With ``until_dense`` it ends early, and leaves ``columns`` that are not zero, if these have filled in.
    """

    @paused_collector()
    def __init__(self, columns: Iterable[Column], keep_steps: bool = False, until_dense: bool = False) -> None:
        self.columns = dict(enumerate(columns))
        self.rows = row_members(self.columns.values())
        self.pivots: list[Pivot] = []
        self.row_steps, self.column_steps = Steps(), Steps()
        self._keep_steps, self._until_dense = keep_steps, until_dense
        self._work = 0  # the entries changed since the last look at the density
        # The live entry of each queued column in the heap: (a guess at its least entry, its length, its number).
        self._queued = {j: (1, len(column), j) for j, column in self.columns.items() if column}
        self._heap = list(self._queued.values())
        heapify(self._heap)
        self._run()

    def _run(self) -> None:
        queued, heap, total = self._queued, self._heap, len(self._heap)
        with progress("eliminating", total) as report:
            while heap:
                level, _, j = entry = heappop(heap)
                if queued.get(j) is not entry:
                    continue
                del queued[j]
                if best := self._best_pivot(j):
                    if best[0] > level:
                        self._queue(j, best[0])
                    else:
                        self._step(best[2], j)
                        if self._until_dense and self._work > _LEAST_WORK and self._has_filled_in():
                            return
                report(total - len(queued))

    def _has_filled_in(self) -> bool:
        if self._work < 20 * (len(self.rows) + len(self.columns)):  # looking must cost far less than working
            return False
        self._work = 0
        lengths = list(filter(None, map(len, self.columns.values())))
        height, width = sum(map(bool, self.rows.values())), len(lengths)
        short, long = sorted((height, width))
        density = _DENSITY if long <= _LOPSIDED * short else 2
        return short >= _LEAST_SIDE and density * sum(lengths) >= height * width

    def remainder(self) -> list[list[int]]:
        """What is left, as dense lists without the zero rows and columns. It may be transposed, to be tall."""
        rows = [i for i, members in self.rows.items() if members]
        columns = list(filter(None, self.columns.values()))
        if len(rows) < len(columns):
            return [[column.get(i, 0) for i in rows] for column in columns]
        return [[column.get(i, 0) for column in columns] for i in rows]

    def _best_pivot(self, j: int) -> tuple[int, int, int] | None:
        rows = self.rows
        return min([(abs(v), len(rows[i]), i) for i, v in self.columns[j].items()], default=None)

    def _quotient(self, entry: Entry, pivot: int) -> Entry:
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
        if len(self.columns[j]) == len(self.rows[i]) == 1:
            del self.columns[j], self.rows[i]
            self.pivots.append(Pivot(i, j, pivot))
        else:
            self._queue(j, abs(pivot))

    def _add(self, k: int, multiple: Entry, source: Iterable[tuple[int, Entry, set[int]]]) -> None:
        """Add a multiple of some (row, value, members of the row) to column k."""
        target = self.columns[k]
        for r, value, members in source:
            if r not in target:
                target[r] = multiple * value
                members.add(k)
            elif total := target[r] + multiple * value:
                target[r] = total
            else:
                del target[r]
                members.remove(k)

    def _reduce_row(self, i: int, j: int, pivot: int) -> None:
        rows, size = self.rows, abs(pivot)
        source = [(r, value, rows[r]) for r, value in self.columns[j].items()]
        self._work += len(source) * len(rows[i])
        for k in sorted(rows[i] - {j}):
            target = self.columns[k]
            if quotient := target[i] * pivot if size == 1 else self._quotient(target[i], pivot):
                self._add(k, -quotient, source)
                if self._keep_steps:
                    self.column_steps.append((k, {j: -quotient}))
            remainder = target.get(i)
            self._queue(k, abs(remainder) if isinstance(remainder, int) else size)

    def _reduce_column(self, i: int, j: int, pivot: int) -> None:
        rows, unit = self.rows, abs(pivot) == 1
        quotients = {
            r: quotient
            for r, value in self.columns[j].items()
            if r != i and (quotient := value * pivot if unit else self._quotient(value, pivot))
        }
        source = [(r, quotient, rows[r]) for r, quotient in quotients.items()]
        for k in rows[i]:
            self._add(k, -self.columns[k][i], source)
        if self._keep_steps and quotients:
            self.row_steps.append((i, quotients))
