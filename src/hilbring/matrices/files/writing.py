"""Sparse integer matrices as text, in seven formats."""

import re
from collections.abc import Callable, Iterable, Iterator

from hilbring.base.errors import InputError, shown
from hilbring.base.scalars import number_text
from hilbring.linalg.sparse import SparseMatrix

_GP_STACK = 8_000_000  # bytes, by default
_GP_BYTES_PER_PLACE = 64  # room for a few copies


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
    if (needed := _GP_BYTES_PER_PLACE * matrix.rows * matrix.columns) > _GP_STACK:
        # A change of the stack ends a call of read(), though not \r or a file on the command line.
        yield f"if (max(default(parisize), default(parisizemax)) < {needed}, "
        yield 'warning("making room for M; if this is read(), call it once more"); '
        yield f"default(parisizemax, {2 * needed}));\n"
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
