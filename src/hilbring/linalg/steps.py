"""A change of basis, kept as the elementary steps that made it and replayed on sparse vectors."""

from bisect import bisect_left
from functools import cached_property
from heapq import heappop, heappush

from hilbring.linalg.sparse import Column


class Steps(list[tuple[int, Column]]):
    """The step (i, q) replaces basis vector i by itself plus Σ q[r]·(basis vector r).

    A replay visits only the steps whose i is in the support at that moment.
    """

    @cached_property
    def _times(self) -> dict[int, list[int]]:
        times: dict[int, list[int]] = {}
        for time, (i, _) in enumerate(self):
            times.setdefault(i, []).append(time)
        return times

    def _replay(self, start: Column, direction: int) -> Column:
        vector, heap, queued = dict(start), list[int](), set()

        def queue(i: int, now: int) -> None:
            times = self._times.get(i, ())
            at = bisect_left(times, now + 1) if direction > 0 else bisect_left(times, now) - 1
            if 0 <= at < len(times):
                heappush(heap, direction * times[at])
            queued.add(i)

        for i in vector:
            queue(i, -1 if direction > 0 else len(self))
        while heap:
            now = direction * heappop(heap)
            i, quotients = self[now]
            if multiple := -direction * vector[i]:
                for r, value in quotients.items():
                    vector[r] = vector.get(r, 0) + multiple * value
                    if r not in queued:
                        queue(r, now)
            queue(i, now)
        return {i: value for i, value in vector.items() if value}

    def to_new(self, vector: Column) -> Column:
        """The coordinates in the last basis, from those in the first."""
        return self._replay(vector, 1)

    def to_old(self, vector: Column) -> Column:
        """The coordinates in the first basis, from those in the last."""
        return self._replay(vector, -1)
