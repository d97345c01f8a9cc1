"""The degree of an expression, as far as its text shows it without any multiplication."""

from collections.abc import Mapping
from typing import Any

from hilbring.base.scalars import read_integer
from hilbring.notation.pasted import Source
from hilbring.notation.syntax import CHARACTERISTIC, called, parse, symbol_parts


def _number(tree: Any) -> int | None:
    if tree.type == "group":
        return _number(tree.children[1])
    return read_integer(tree) if tree.type == "INTEGER" else None


def _degree(tree: Any, source: Source, degrees: Mapping[str, int]) -> int | None:
    if tree.type == "INTEGER":
        return 0
    if tree.type == "NAME":
        match = CHARACTERISTIC.fullmatch(tree)
        return 2 * read_integer(match[2]) if match and match[2] else degrees.get(tree)
    if tree.type == "SYMBOL":
        label, parts = symbol_parts(tree, source)
        return sum((degrees[label] + 2 * part - 2) * count for part, count in parts) if label in degrees else None
    if tree.type == "group":
        return _degree(tree.children[1], source, degrees)
    if tree.type == "power":
        base, exponent = _degree(tree.children[0], source, degrees), _number(tree.children[-1])
        return None if base is None or exponent is None else base * exponent
    if called(tree) in ("c", "ch", "s"):
        degree = _number(tree.children[1])
        return None if degree is None else 2 * degree
    if tree.type not in ("sum", "product", "row"):
        return None
    found = [_degree(child, source, degrees) for child in tree.children if child.type not in ("SIGN", "TIMES", "OVER")]
    if tree.type == "sum":  # large summands may cancel, as in a check of an identity; divisors are never large
        return found[0] if len(found) == 1 or set(found) == {2} else None
    return None if None in found else sum(filter(None, found))


def evident_degree(text: str, labels: Mapping[str, int]) -> int | None:
    """The degree of a product of powers, given the degrees of the labels; ``None`` for anything else."""
    return _degree(*parse(text), {**labels, "delta": 2, "n": 0})
