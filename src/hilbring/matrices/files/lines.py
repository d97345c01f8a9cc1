"""The lines and the numbers of a matrix file."""

import re
import warnings
from collections.abc import Iterator
from fractions import Fraction
from typing import NoReturn

from hilbring.base.errors import InputError, InputWarning, shown
from hilbring.base.limits import check_limit
from hilbring.base.scalars import read_integer

_WHOLE = re.compile(r"[-+]?[0-9]+")
_DECIMAL = re.compile(r"[-+]?(?:[0-9]{1,40}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})(?:[eEdD][-+]?[0-9]{1,3})?")
# A spreadsheet's error, a cell too narrow for its number, or a percentage.
_FALSE_COMMENT = re.compile(r"#(?:N/A|[A-Z/0]+[!?])|#{3,}(?=[,;\t])|(?<=[,;\t])#{3,}$|[0-9]%")


class Lines:
    """The lines that hold data, split into words, and errors that name the current one."""

    def __init__(self, text: str, name: str) -> None:
        self._name, self.number = name, 1
        self.raw = text.replace("−", "-").split("\n")
        self.texts = [line.partition("%")[0].partition("#")[0].strip() for line in self.raw]

    def __iter__(self) -> Iterator[list[str]]:
        for number, line in enumerate(self.texts, 1):
            self.number = number
            if line:
                yield line.split()

    def fail(self, message: str) -> NoReturn:
        raise InputError(f"{self._name}, line {self.number}: {message}")

    def warn(self, message: str) -> None:
        warnings.warn(f"{self._name}: {message}", InputWarning, stacklevel=5)

    def warn_if_cut(self) -> None:
        """For the formats that have no closing mark."""
        if self.texts[-1] and not re.search("[%#]", self.raw[-1]):
            self.warn(
                f"the last line, {shown(self.raw[-1][-40:])}, has no line end, so the file may be cut short there. "
                "If it is whole, end that line"
            )

    def refuse_false_comments(self) -> None:
        """Where no size is announced, a cell that passes for a comment would drop entries unnoticed."""
        for number, line in enumerate(self.raw, 1):
            mark = re.search("[0-9]?%|#", line)
            if mark and (cell := _FALSE_COMMENT.match(line, mark.start())):
                self.number = number
                self.fail(f"a cell with {shown(cell[0])} is not an integer")

    def integer(self, word: str) -> int:
        return read_integer(word) if _WHOLE.fullmatch(word) else self._decimal(word)

    def integers(self, words: list[str], expected: str) -> list[int]:
        if len(words) != len(expected.split()):
            self.fail(f"expected '{expected}', not {shown(' '.join(words))}")
        return list(map(self.integer, words))

    def _decimal(self, word: str) -> int:
        """Numerical programs write 100 as 1E2, .1D+03 or 100.0."""
        value = Fraction(word.lower().replace("d", "e")) if _DECIMAL.fullmatch(word) else None
        if value is None or value.denominator != 1:
            self.fail(f"{shown(word)} is not an integer, and hilbring is exact")
        if abs(value) >= 2**53:
            self.fail(f"{shown(word)} is a float so large that it may have been rounded: write it as an integer")
        return value.numerator

    def shape(self, words: list[str], expected: str) -> list[int]:
        sizes = self.integers(words, expected)
        if min(sizes) < 0:
            self.fail("a size cannot be negative")
        check_limit("matrix", max(sizes[:2]), "this matrix has a side of {}")
        return sizes
