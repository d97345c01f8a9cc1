"""Sparse integer matrices as text: writing seven formats, and reading MatrixMarket and SMS."""

import re
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NoReturn

from hilbring.base.errors import InputError, shown
from hilbring.base.limits import check_limit
from hilbring.base.scalars import number_text, read_integer
from hilbring.linalg.sparse import Column, SparseMatrix


def _entries(matrix: SparseMatrix, pattern: str, first: int) -> Iterator[str]:
    return (pattern.format(i + first, j + first, number_text(value)) for i, j, value in matrix.entries())


def _listed(items: Iterable[str]) -> Iterator[str]:
    gap = "\n"
    for item in items:
        yield gap + item
        gap = ",\n"


def _mtx(matrix: SparseMatrix) -> Iterator[str]:
    yield f"{matrix.rows} {matrix.columns} {len(matrix.values)}\n"
    yield from _entries(matrix, "{} {} {}\n", 1)


def _sms(matrix: SparseMatrix) -> Iterator[str]:
    yield f"{matrix.rows} {matrix.columns} M\n"
    yield from _entries(matrix.transposed(), "{1} {0} {2}\n", 1)
    yield "0 0 0\n"


def _sage(matrix: SparseMatrix) -> Iterator[str]:
    yield f"M = matrix(ZZ, {matrix.rows}, {matrix.columns}, {{"
    yield from _listed(_entries(matrix, "({}, {}): {}", 0))
    yield "})\n"


def _m2(matrix: SparseMatrix) -> Iterator[str]:
    yield f"M = map(ZZ^{matrix.rows}, ZZ^{matrix.columns}, "
    yield from ["{", *_listed(_entries(matrix, "({}, {}) => {}", 0)), "}"] if matrix.values else ["0"]
    yield ");\n"


def _magma(matrix: SparseMatrix) -> Iterator[str]:
    yield f"M := SparseMatrix(Integers(), {matrix.rows}, {matrix.columns}"
    yield from [", [", *_listed(_entries(matrix, "<{}, {}, {}>", 1)), "]"] if matrix.values else []
    yield ");\n"


def _gap(matrix: SparseMatrix) -> Iterator[str]:
    yield "# GAP's integer routines act on rows: give them TransposedMat(M).\n"
    yield f"M := List([1..{matrix.rows}], i -> ListWithIdenticalEntries({matrix.columns}, 0));;\n"
    yield from _entries(matrix, "M[{}][{}] := {};;\n", 1)


def _gp(matrix: SparseMatrix) -> Iterator[str]:
    yield f"M = matrix({matrix.rows}, {matrix.columns});\n"
    yield from _entries(matrix, "M[{}, {}] = {};\n", 1)
    yield "M;\n"


# The writer of each format, and what begins a comment in it.
_FORMATS: dict[str, tuple[Callable[[SparseMatrix], Iterator[str]], str | None]] = {
    "mtx": (_mtx, "%"),
    "sms": (_sms, None),
    "sage": (_sage, "#"),
    "gap": (_gap, "#"),
    "gp": (_gp, "\\\\"),
    "magma": (_magma, "//"),
    "m2": (_m2, "--"),
}
FORMATS = tuple(_FORMATS)


def check_format(name: str) -> None:
    if name not in FORMATS:
        raise InputError(f"there is no matrix format {shown(name)}; the formats are {', '.join(FORMATS)}")


def matrix_text(matrix: SparseMatrix, name: str, comments: Iterable[str]) -> Iterator[str]:
    writer, mark = _FORMATS[name]
    if name == "mtx":
        yield "%%MatrixMarket matrix coordinate integer general\n"
    for comment in comments if mark else ():
        # A user's text, such as the name of a surface, must not end the comment or continue it on the next line.
        plain = comment.encode("ascii", "backslashreplace").decode()
        yield f"{mark} {re.sub(r'[^ -~]', ' ', plain).rstrip(chr(92) + ' ')}\n"
    yield from writer(matrix)


_WHOLE = re.compile(r"[-+]?[0-9]+")
_DECIMAL = re.compile(r"[-+]?[0-9]{1,40}(?:\.[0-9]{0,40})?(?:[eE][-+]?[0-9]{1,3})?")


class _Lines:
    """The lines that hold data, split into words, and errors that name the current one."""

    def __init__(self, text: str, name: str) -> None:
        self._name, self._number = name, 0
        self._lines = enumerate(text.replace("−", "-").split("\n"), 1)

    def __iter__(self) -> Iterator[list[str]]:
        for number, line in self._lines:
            self._number = number
            if words := line.partition("%")[0].partition("#")[0].split():
                yield words

    def fail(self, message: str) -> NoReturn:
        raise InputError(f"{self._name}, line {self._number}: {message}")

    def integers(self, words: list[str], expected: str) -> list[int]:
        if len(words) != len(expected.split()):
            self.fail(f"expected '{expected}', not {shown(' '.join(words))}")
        return [read_integer(word) if _WHOLE.fullmatch(word) else self._decimal(word) for word in words]

    def _decimal(self, word: str) -> int:
        """Numerical programs write 100 as 1E2 or 100.0."""
        value = Fraction(word) if _DECIMAL.fullmatch(word) else None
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


class _Entries:
    def __init__(self, lines: _Lines, rows: int, columns: int, mirror: int = 0) -> None:
        self._lines, self._shape, self._mirror = lines, (rows, columns), mirror
        self._columns: dict[int, Column] = {}
        if mirror and rows != columns:
            lines.fail("a symmetric matrix must be square")

    def put(self, i: int, j: int, value: int) -> None:
        rows, columns = self._shape
        if not (1 <= i <= rows and 1 <= j <= columns):
            self._lines.fail(f"the place ({shown(i)}, {shown(j)}) is outside the {rows} x {columns} matrix")
        if i - 1 in self._columns.setdefault(j - 1, {}):
            self._lines.fail(f"the place ({i}, {j}) is given twice")
        if self._mirror < 0 and i == j and value:
            self._lines.fail("a skew-symmetric matrix has a zero diagonal")
        self._columns[j - 1][i - 1] = value
        if self._mirror:
            self._columns.setdefault(i - 1, {})[j - 1] = self._mirror * value

    def matrix(self) -> SparseMatrix:
        columns = (self._columns.get(j, {}) for j in range(self._shape[1]))
        return SparseMatrix(self._shape[0], ({i: v for i, v in column.items() if v} for column in columns))


def _read_mtx(lines: _Lines, header: list[str]) -> SparseMatrix:
    kinds = ["matrix"], ["coordinate", "array"], ["integer", "unsigned-integer", "real", "pattern"]
    mirrors = {"general": 0, "symmetric": 1, "skew-symmetric": -1}
    for k, allowed in enumerate([*kinds, list(mirrors)]):
        if (word := "".join(header[k : k + 1])) not in allowed:
            lines.fail(f"the MatrixMarket header has {shown(word)} where it needs {' or '.join(allowed)}")
    mirror, data = mirrors[header[3]], iter(lines)
    if header[1] == "array":
        rows, columns = lines.shape(next(data, []), "rows columns")
        count = rows * (rows + mirror) // 2 if mirror else rows * columns
        places = ((i, j) for j in range(1, columns + 1) for i in range(j + (mirror < 0) if mirror else 1, rows + 1))
    else:
        rows, columns, count = lines.shape(next(data, []), "rows columns entries")
    entries, found = _Entries(lines, rows, columns, mirror), 0
    for found, words in enumerate(data, 1):
        if found > count:
            lines.fail(f"there are more entries than the {count} announced")
        if header[1] == "array":
            entries.put(*next(places), *lines.integers(words, "value"))
        else:
            entries.put(*lines.integers(words + ["1"] * (header[2] == "pattern"), "row column value"))
    if found < count:
        lines.fail(f"the file ends after {found} of {shown(count)} entries")
    return entries.matrix()


def _read_sms(lines: _Lines) -> SparseMatrix:
    data = iter(lines)
    first = next(data, [])
    if len(first) != 3 or first[2].upper() not in ("M", "I", "R"):
        lines.fail("this is neither MatrixMarket ('%%MatrixMarket ...') nor SMS ('rows columns M')")
    entries = _Entries(lines, *lines.shape(first[:2], "rows columns"))
    for words in data:
        entry = lines.integers(words, "row column value")
        if not any(entry):
            if next(data, None):
                lines.fail("there is more after the last line '0 0 0'")
            return entries.matrix()
        entries.put(*entry)
    lines.fail("the file ends without its last line '0 0 0'")


def parse_matrix(text: str, name: str) -> SparseMatrix:
    lines = _Lines(text, name)
    header = re.search(r"(?im)^[^\S\n]*%%?[^\S\n]*MatrixMarket[^\S\n]+(matrix\b[^%#\n]*)", text)
    return _read_mtx(lines, header[1].lower().split()) if header else _read_sms(lines)
