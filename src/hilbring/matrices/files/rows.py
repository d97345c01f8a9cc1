"""Reading plain rows and CSV. They do not say what they are, so a second reading is looked for and named."""

import re

from hilbring.base.limits import check_limit
from hilbring.linalg.sparse import SparseMatrix
from hilbring.matrices.files.lines import Lines

_NAME = re.compile(r"[^\W\d_].*")


def rectangular(lines: Lines, rows: list[tuple[int, list[int]]]) -> SparseMatrix:
    """Each row comes with the number of its line."""
    width = len(rows[0][1]) if rows else 0
    for lines.number, row in rows:
        if len(row) != width:
            lines.fail(f"this row has {len(row)} entries, and the first has {width}")
    check_limit("matrix", max(len(rows), width), "this matrix has a side of {}")
    return SparseMatrix.from_rows([row for _, row in rows], width)


def _cells(lines: Lines) -> tuple[str | None, list[tuple[int, list[str]]]]:
    """The separator, and the words of each line that has any."""
    texts = [(number, text) for number, text in enumerate(lines.texts, 1) if text.strip(',;" \t')]
    if texts and re.fullmatch("sep=.?", texts[0][1]):  # Excel's hint
        del texts[0]
    separator = next((mark for mark in ";," if any(mark in text.rstrip(mark) for _, text in texts)), None)
    cells = []
    for number, text in texts:
        words = text.split(separator) if separator else text.rstrip(",;").split()
        cells.append((number, [re.sub(r'^"(.*)"$', r"\1", word.strip()).strip() for word in words]))
    while cells and all(len(words) > 1 and not words[-1] for _, words in cells):
        cells = [(number, words[:-1]) for number, words in cells]
    return separator, cells


def _refuse_gaps_between_tabs(lines: Lines) -> None:
    """A spreadsheet's empty cells, which would let the others move left."""
    table = [(number, lines.raw[number - 1].split("\t")) for number, text in enumerate(lines.texts, 1) if text]
    filled = [[bool(cell.strip()) for cell in cells] for _, cells in table]
    if len(set(map(len, filled))) == 1:
        for (lines.number, _), pattern in zip(table, filled):
            if pattern != filled[0]:
                lines.fail("a cell between tabs is empty here or in the first row; write 0 for zero")


def _without_labels(lines: Lines, cells: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    header, body = cells[0][1], cells[1:]
    if not body or len(header) != len(body[0][1]):
        return cells
    if not header[0] and all(header[1:]):  # an empty corner, as pandas and R write it
        lines.warn("the first cell is empty, so the first line and the first column were skipped as labels")
        return [(number, words[1:]) for number, words in body]
    if all(map(_NAME.fullmatch, header)):
        lines.warn("the first line was skipped as labels, and every column under it was read as entries")
        return body
    return cells


def _check_triples(lines: Lines, rows: list[list[int]]) -> None:
    """Lines 'row column value' that have lost their header would pass for three columns."""
    if len(rows) < 2 or any(len(row) != 3 for row in rows):
        return
    (height, width, count), closed = rows[0], not any(rows[-1])
    entries = rows[1:-1] if closed else rows[1:]
    places = {(i, j) for i, j, _ in entries}
    if len(places) < len(entries) or min(map(min, places), default=-1) < 0:
        return
    advice = f"Begin the file with the header of MatrixMarket or SMS, or with the size line '{len(rows)} 3'"
    if all(0 < i <= height and 0 < j <= width for i, j in places) and (closed or count == len(entries)):
        lines.fail(f"these lines are either three columns, or a size and entries 'row column value'. {advice}")
    if len(rows) > 3:
        lines.warn(f"the lines were read as three columns, but they may be entries 'row column value'. {advice}")


def _has_size_line(lines: Lines, rows: list[list[int]]) -> bool:
    first, rest = rows[0], rows[1:]
    if not rest or len(first) > 2:
        return False
    size = [len(rest), len(rest[0])]
    if first * (3 - len(first)) != size:
        return False
    if len(first) == size[1]:
        lines.warn(
            f"the first line was read as the size {size[0]} x {size[1]}, but it may be a row. "
            f"If it is, begin the file with the size line '{len(rows)} {size[1]}'; "
            "MatrixMarket, SMS and lists in brackets have only one reading"
        )
    return True


def _warn_of_other_readings(lines: Lines, rows: list[list[int]], separator: str | None) -> None:
    first = rows[0]
    if separator and len(rows) > 2 and len(first) > 1 and first == list(range(len(first))):
        lines.warn("the first line was read as a row, but it may number the columns. If it does, delete it")
    if len(rows) == 1 and len(first) > 2 and min(first[:2]) > 0 and first[0] * first[1] == len(first) - 2:
        lines.warn("the line was read as one row, but it may be a size and the entries. If so, give each row a line")


def read_rows(lines: Lines) -> SparseMatrix:
    separator, cells = _cells(lines)
    if not cells:
        lines.fail("there is no matrix here: neither MatrixMarket, SMS, rows of integers nor a list of rows")
    if not separator:
        _refuse_gaps_between_tabs(lines)
    cells = _without_labels(lines, cells)
    numbered = []
    for lines.number, words in cells:
        if not all(words):
            lines.fail("a cell is empty; write 0 for zero")
        numbered.append((lines.number, list(map(lines.integer, words))))
    rows = [row for _, row in numbered]
    # In CSV a first line as wide as the others is a row.
    sized = (not separator or len(rows[0]) != len(rows[-1])) and _has_size_line(lines, rows)
    matrix = rectangular(lines, numbered[sized:])
    if not sized:
        _check_triples(lines, rows)
        _warn_of_other_readings(lines, rows, separator)
    dotted = [word for _, words in cells for word in words if re.fullmatch(r"[-+]?[1-9][0-9]{0,2}\.000", word)]
    if dotted and any("." not in word and word != "0" for _, words in cells[sized:] for word in words):
        lines.warn(f"the point in {dotted[0]} was read as a decimal point, but it may mark thousands")
    lines.warn_if_cut()
    return matrix
