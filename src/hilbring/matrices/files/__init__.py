"""Integer matrices as text. A file shows its format by its content."""

import re

from hilbring.linalg.sparse import SparseMatrix
from hilbring.matrices.files.entries import read_mtx, read_sms
from hilbring.matrices.files.lines import Lines
from hilbring.matrices.files.lists import read_list
from hilbring.matrices.files.rows import read_rows
from hilbring.matrices.files.writing import FORMATS, check_format, matrix_text

__all__ = ["FORMATS", "check_format", "matrix_text", "parse_matrix"]


def parse_matrix(text: str, name: str) -> SparseMatrix:
    lines = Lines(text, name)
    if header := re.search(r"(?im)^[^\S\n]*%%?[^\S\n]*MatrixMarket[^\S\n]+(matrix\b[^%#\n]*)", text):
        return read_mtx(lines, header[1].lower().split())
    first = next(iter(lines), [])
    if len(first) == 3 and first[0].lstrip("+-")[:1].isdigit() and first[2].upper() in ("M", "I", "R", "P"):
        return read_sms(lines)
    lines.refuse_false_comments()
    if any("[" in line or "{" in line for line in lines.texts):
        return read_list(lines)
    return read_rows(lines)
