"""A group of signed permutations of planes, acting on generators.

A generator is a tuple: a head that the group fixes, then the state of each plane. A state is a pair of small
numbers, packed by ``state``. The group permutes the planes within each run, and in some runs swaps the pair.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from math import factorial
from operator import itemgetter
from typing import NamedTuple

from hilbring.base.caches import Table, shared_table

Generator = tuple[int, ...]
# An element of the group. It is called on ``doubled(generator)``, so that it only has to pick entries.
Move = Callable[[Generator], Generator]

_BITS = 15


def state(first: int, second: int) -> int:
    return first << _BITS | second


def unpacked(packed: int) -> tuple[int, int]:
    return divmod(packed, 1 << _BITS)


def _swap(packed: int) -> int:
    return state(*unpacked(packed)[::-1])


def _larger_of_pair(packed: int) -> int:
    return max(packed, _swap(packed))


_swapped = shared_table(_swap).__getitem__
_upright = shared_table(_larger_of_pair).__getitem__


def doubled(generator: Generator) -> Generator:
    """A generator, followed by its copy with every pair swapped."""
    return generator + tuple(map(_swapped, generator))


def _picking(places: list[int]) -> Move:
    return itemgetter(*places)


class Run(NamedTuple):
    """The places ``start`` to ``stop`` of a generator."""

    start: int
    stop: int
    swaps: bool


class Action:
    """The group, and a numbering of the generators met so far.

    ``orbit[i]`` is the number of the representative of generator i: its runs are upright and descend.
    """

    def __init__(self, runs: Sequence[Run]) -> None:
        self._runs, self._length = runs, runs[-1].stop
        self.generators: list[Generator] = []
        self.orbit: list[int] = []
        self.number: Table[Generator, int] = Table(self._enter, 1 << 62)

    def _enter(self, generator: Generator) -> int:
        places = [generator[0]]
        for start, stop, swaps in self._runs:
            places += sorted(map(_upright, generator[start:stop]) if swaps else generator[start:stop], reverse=True)
        representative = tuple(places)
        orbit = len(self.orbit) if representative == generator else self.number[representative]
        self.generators.append(generator)
        self.orbit.append(orbit)
        return len(self.orbit) - 1

    def _sorting(self, i: int) -> list[int]:
        """For each place of the representative, the place in the doubled generator that it comes from."""
        generator, places = doubled(self.generators[i]), [0]
        for start, stop, swaps in self._runs:
            run = range(start, stop)
            upright = [k + self._length * (generator[k] != _upright(generator[k])) for k in run] if swaps else run
            places += sorted(upright, key=generator.__getitem__, reverse=True)
        return places

    def to_representative(self, i: int) -> Move:
        return _picking(self._sorting(i))

    def from_representative(self, i: int) -> Move:
        places = [0] * self._length
        for k, origin in enumerate(self._sorting(i)):
            swapped, place = divmod(origin, self._length)
            places[place] = k + swapped * self._length
        return _picking(places)

    def _equal_states(self, representative: Generator) -> Iterator[tuple[Run, bool]]:
        """Each run of equal states, and whether a swap fixes that state."""
        for start, stop, swaps in self._runs:
            for packed, places in groupby(range(start, stop), representative.__getitem__):
                run = list(places)
                yield Run(run[0], run[-1] + 1, swaps), packed == _swapped(packed)

    def stabiliser(self, orbit: int | None = None) -> list[Move]:
        """Moves that generate the stabiliser of a representative, or else the whole group."""
        moves: list[Move] = []
        same = list(range(self._length))
        representative = (0,) * self._length if orbit is None else self.generators[orbit]
        for (start, stop, swaps), is_fixed in self._equal_states(representative):
            before, after = same[:start], same[stop:]
            # A cycle of the planes, with a swap if there are any, and a transposition generate the group of a run.
            twist = self._length * (swaps and is_fixed)
            if stop - start > 1 or twist:
                moves.append(_picking([*before, *same[start + 1 : stop], start + twist, *after]))
            if stop - start > 2 - bool(twist):
                moves.append(_picking([*before, start + 1, start, *same[start + 2 :]]))
        return moves

    def orbit_size(self, orbit: int) -> int:
        size = 1
        for start, stop, _ in self._runs:
            size *= factorial(stop - start)
        for (start, stop, swaps), is_fixed in self._equal_states(self.generators[orbit]):
            size = size // factorial(stop - start) << (stop - start) * (swaps and not is_fixed)
        return size
