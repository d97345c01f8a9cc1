"""Edits to a text that remember where each piece came from."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple


class Edit(NamedTuple):
    start: int
    end: int
    new: str


class Rewriting:
    """A text after some edits, which ascend and do not overlap."""

    def __init__(self, text: str, edits: Iterable[Edit]) -> None:
        # From each mark on: the offset in the new text, the offset in the old one, and whether they run in step.
        self._marks = [(0, 0, True)]
        pieces, length, done = [], 0, 0
        for start, end, new in edits:
            pieces += [text[done:start], new]
            length += start - done + len(new)
            done = end
            self._marks += [(length - len(new), start, False), (length, end, True)]
        self.text = "".join([*pieces, text[done:]])

    def origin(self, position: int) -> int:
        start, origin, in_step = self._marks[bisect_right(self._marks, position, key=lambda mark: mark[0]) - 1]
        return origin + (position - start) * in_step
