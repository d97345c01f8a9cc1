"""Reading a matrix in brackets, as GAP, PARI/GP, Python and their kin write it. Nothing is evaluated."""

import re

from hilbring.base.errors import shown
from hilbring.linalg.sparse import SparseMatrix
from hilbring.matrices.files.lines import Lines
from hilbring.matrices.files.rows import rectangular

# What may stand before the brackets. Any other function or ring could change the meaning.
_OPENING = re.compile(
    r"(?:return\s+|\w+\s*:?=\s*)?"
    r"(?:(?:\w+\.)?(?:Mat|[Mm]atrix|array|fmpz_mat)\s*(?P<call>\(\s*(?:(?:ZZ|QQ|Integers(?:\(\))?)\s*,\s*)?)?)?"
)
_ROW = re.compile(r"\[([^][]*)\]\s*(?:,\s*)?")


def _source(lines: Lines) -> str:
    """The text without comments, and with one kind of bracket."""
    kept = ("" if line.startswith(("\\\\", "//", "-- ")) else line for line in lines.texts)
    return "\n".join(kept).replace("{", "[").replace("}", "]")


def _row(lines: Lines, text: str) -> list[int]:
    text = text.replace("\\\n", "").strip()  # GAP breaks long numbers so
    words = text.removesuffix(",").split(",") if "," in text else text.split()
    return [lines.integer(word.strip()) for word in words]


def _pieces(lines: Lines, text: str, start: int, stop: int) -> list[tuple[int, str]]:
    """The text of each row between the first and the last bracket, and where it begins."""
    inside = text[start + 1 : stop - 1]
    if "[" not in inside and "]" not in inside:
        separators = ";" if "," in inside else ";\n"
        rows = re.finditer(rf"(?:\\\n|[^{separators}])+", inside)
        return [(start + 1 + row.start(), row[0]) for row in rows if row[0].strip()]
    if inside.lstrip().startswith("["):
        start, stop = text.index("[", start + 1), stop - 1
    pieces = []
    while start < stop:
        if not (row := _ROW.match(text, start, stop)):
            lines.number = text.count("\n", 0, start) + 1
            lines.fail(f"expected a row in brackets, not {shown(text[start : start + 60])}; is the file cut short?")
        pieces.append((start, row[1]))
        start = row.end()
    return pieces


def read_list(lines: Lines) -> SparseMatrix:
    text = _source(lines)
    start, stop = text.find("["), text.rfind("]") + 1
    lines.number = text.count("\n", 0, max(start, 0)) + 1
    before, after = text[:start].strip(), "".join(text[stop:].split()).rstrip(";")
    if not (opening := _OPENING.fullmatch(before + " " * (before == "return"))) or start < 0:
        lines.fail(f"only a name may stand before a list of rows of integers, not {shown(before)}")
    lines.number = text.count("\n", 0, max(start, stop)) + 1
    if stop <= start or (opening["call"] and not after):
        lines.fail("the file ends before its brackets close")
    if after != (")" if opening["call"] else ""):
        lines.fail(f"the list of rows must close at the end of the file, but {shown(after)} follows it")
    rows, position = [], 0
    lines.number = 1
    for place, piece in _pieces(lines, text, start, stop):
        lines.number, position = lines.number + text.count("\n", position, place), place
        rows.append((lines.number, _row(lines, piece)))
    return rectangular(lines, rows)
