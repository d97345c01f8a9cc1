"""What stands inside the long tokens: partitions, printed terms, and the forms of the Haskell program."""

import re

from hilbring.base.scalars import read_integer
from hilbring.notation.pasted import Source
from hilbring.notation.trees import Node

Parts = list[tuple[int, int]]  # with their multiplicities

HASKELL_CLASS = r"\(\s*(?:PartLambda\s*)?\[([0-9,\s-]*)\]\s*,\s*\[([0-9,\s-]*)\]\s*\)"
_HASKELL_TERM = re.compile(rf"\s*\(\s*{HASKELL_CLASS}\s*,\s*(-?[0-9]+|\(-[0-9]+\))(?:\s*%\s*([0-9]+))?\s*\)\s*(?:,|\Z)")

# A term as it is printed: a sign, a rational number or a polynomial in n, and the factors of one basis class.
PRINTED_FACTOR = r"(?:1|x|[auv][0-9]+) *\^(?:\([0-9,]+\)|\{\([0-9,]+\)\})"
PRINTED_CLASS = rf"{PRINTED_FACTOR}(?:\s*{PRINTED_FACTOR})*"
PRINTED_TERM = (
    r"\s*([-+])\s*(?:(?:([0-9]+)(?:\/([0-9]+))?|frac *\{([0-9]+)\}\{([0-9]+)\})(?:\s*\*\s*|\s+|(?=[a-z]))"
    r"|((?:[0-9n*\/^]|\([-+0-9n*\/^ ]+\)){1,200}) \* )?"
    rf"({PRINTED_CLASS})(?=\s*(?:[-+)\]}}]|\Z))"
)
_PART = re.compile(r"\s*([0-9]+)\s*(?:\^\s*(?:([0-9]+)|\{\s*([0-9]+)\s*\}))?\s*")


def split_symbol(text: str) -> tuple[str, int, int]:
    """The label of ``a1^(2,1^3)``, and where its partition starts and ends, with the brackets."""
    end = max(text.rfind(")"), text.rfind("]"))
    start = text.rindex("(" if text[end] == ")" else "[")
    return text[: text.rindex("^", 0, start)].strip(), start, end + 1


def literal_parts(text: str) -> Parts | None:
    """The parts in ``2,1^3``; ``None`` unless they are written out and positive."""
    parts = []
    for item in text.split(",") if text.strip() else ():
        match = _PART.fullmatch(item)
        if match is None or not read_integer(match[1]):
            return None
        parts.append((read_integer(match[1]), read_integer(match[2] or match[3] or "1")))
    return parts


def haskell_terms(token: Node, source: Source) -> list[tuple[list[tuple[int, int]], int, int]]:
    """The terms in a form of the Haskell program: (label, part) pairs, a numerator and a denominator."""
    text = f"({token.text[: token.text.rindex(')') + 1]},1)" if token.kind == "HASKELL" else token.text[1:-1].strip()
    terms, end = [], 0
    while end < len(text):
        match = _HASKELL_TERM.match(text, end)
        if match is None:
            source.fail(token.start + end + 1, "expected a term such as (([2-1-1],[1,0,0]),3)")
        parts, labels = re.findall("[0-9]+", match[1]), re.findall("-?[0-9]+", match[2])
        if len(parts) != len(labels):
            source.fail(token.start + end, f"there are {len(parts)} parts and {len(labels)} labels")
        if re.search(r"(?:^|,)\s*-", match[1]) or not all(map(read_integer, parts)):
            source.fail(token.start + end, "the parts of a partition are positive integers")
        pairs = list(zip(map(read_integer, labels), map(read_integer, parts)))
        terms.append((pairs, read_integer(match[3].strip("()")), read_integer(match[4] or "1")))
        end = match.end()
    return terms
