"""The grammar of the notation, and the syntax trees that it gives. It knows no label and no n."""

import re
from typing import Any, NamedTuple

from lark import Lark, Token, UnexpectedInput

from hilbring.base.caches import paused_collector
from hilbring.base.errors import shown
from hilbring.base.limits import allows, check_limit
from hilbring.base.scalars import read_integer
from hilbring.notation.pasted import Source

CHARACTERISTIC = re.compile(r"(c|ch|td|sqrt_td)([0-9]+)|theta|scaled_theta")
_HASKELL_CLASS = r"\(\s*(?:PartLambda\s*)?\[([0-9,\s-]*)\]\s*,\s*\[([0-9,\s-]*)\]\s*\)"
_HASKELL_TERM = re.compile(
    rf"\s*\(\s*{_HASKELL_CLASS}\s*,\s*(-?[0-9]+|\(-[0-9]+\))(?:\s*%\s*([0-9]+))?\s*\)\s*(?:,|\Z)"
)

_GRAMMAR = rf"""
?sum: SIGN* product (SIGN+ product)*
?product: row ((TIMES | OVER) SIGN* row)*
?row: power+
?power: atom (RAISE SIGN? atom)?
?atom: INTEGER | NAME | SYMBOL | VACUUM | HASKELL | HASKELL_LIST
     | ROUND sum ")" -> group
     | SQUARE sum "]" -> group
     | CURLY sum "}}" -> group
     | FRAC CURLY sum "}}" CURLY sum "}}" -> fraction
     | CALL sum ("," sum)* ")" -> call

HASKELL_LIST.5: /\[\s*(?:\]|\(\s*\(\s*(?:PartLambda\s*)?\[[0-9,\s-]*\]\s*,(?:[^\[\]]*\[[^\[\]]*\])*[^\[\]]*\])/
HASKELL.4: /{_HASKELL_CLASS.replace("([", "(?:[")}(?:\s*::\s*AnBase)?/
SYMBOL.3: /(?:[A-Za-z]+[0-9]*|[0-9]+)\s*\^\s*(?:\([^()]*\)|\{{\s*\([^()]*\)\s*\}})/
CALL.3: /(?:q[0-9]+|[qm]\[[0-9,^\s{{}}]+\]|ch|[csOB])\s*\(/
FRAC.3: /frac\b/
RAISE.2: "**" | "^"
NAME: /(?:sqrt_|scaled_)?[A-Za-z]+[0-9]*/
INTEGER: /[0-9]+/
VACUUM: /\|\s*0\s*>/
SIGN: "+" | "-"
TIMES: "*"
OVER: "/"
ROUND: "("
SQUARE: "["
CURLY: "{{"
%ignore /\s+/
"""


class Node(NamedTuple):
    """An inner node. Its kind is sum, product, row (side by side), power, group, fraction or call.

    Its children are nodes and Lark's tokens, in the order of the text. A node has the two attributes of a
    token that readers need, under the same names.
    """

    type: str
    start_pos: int
    children: list[Any]


Tree = Node | Token


class _Builder:
    """Builds nodes while Lark parses, so that no second pass recurses over a long sum."""

    def __default__(self, kind: str, children: list[Any], _: object) -> Any:
        if kind.startswith("_"):
            from lark import Tree as LarkTree

            return LarkTree(kind, children)
        return Node(str(kind), children[0].start_pos, children)


with paused_collector():
    _PARSER = Lark(
        _GRAMMAR, start="sum", parser="lalr", lexer="basic", transformer=_Builder(), maybe_placeholders=False
    )
    _PARSER.parse("1")  # Lark compiles its scanner on first use
_BRACKET = re.compile(r"[][(){}]")
_FLOAT = re.compile(r"[0-9]?\.[0-9]|[0-9]\.(?!\.)|(?<![A-Za-z0-9])[0-9]+[eE][-+]?[0-9]")


def _check_brackets(source: Source) -> None:
    opened = []
    deepest = 0
    for match in _BRACKET.finditer(source.plain):
        if match[0] in "([{":
            opened.append(match.start())
            deepest = max(deepest, len(opened))
        elif not opened or source.plain[opened.pop()] + match[0] not in ("()", "[]", "{}"):
            source.fail(match.start(), f"this {match[0]!r} closes no bracket of its kind")
        if deepest > 20 and not allows("nesting", deepest):
            break
    check_limit("nesting", deepest, "brackets are nested at least {} deep", enough=False)
    if opened:
        source.fail(opened[-1], "this bracket is never closed")


def _explain(plain: str, position: int) -> str:
    rest = plain[position : position + 40]
    if not rest:
        return "the expression ends too early" if plain.strip() else "the expression is empty"
    if rest.startswith(("...", "…", r"\cdots", r"\ldots", r"\dots")):
        return "this sum was shortened for display; str(c), c.latex() or the command line give all of it"
    if rest.startswith((r"\sum", "∑")):
        return "a sum over an index is not read: write out its terms, or build it with a loop in Python"
    if rest.startswith("_"):
        return "a subscript must be a number, as in \\alpha_1"
    if rest.startswith(("^", "**")) and position:
        return "a power cannot stand here; for a power of a power, use parentheses"
    if macro := re.match(r"\\[A-Za-z]+", rest):
        return f"unknown LaTeX command {macro[0]}"
    return f"unexpected {rest[0]!r}"


def parse(text: str) -> tuple[Tree, Source]:
    check_limit("text", len(text), "the text has {} characters")
    source = Source(text)
    if match := _FLOAT.search(source.plain):
        source.fail(match.start(), "floats are refused, because hilbring is exact: write a fraction such as 3/2")
    _check_brackets(source)
    try:
        tree: Any = _PARSER.parse(source.plain)
    except UnexpectedInput as error:
        at_end = getattr(getattr(error, "token", None), "type", "") == "$END"
        position = len(source.plain) if at_end else error.pos_in_stream or 0
        source.fail(position, _explain(source.plain, position))
    return tree, source


def called(tree: Any) -> str:
    """The name before the bracket of a call; empty for any other tree."""
    return str(tree.children[0][:-1].strip()) if tree.type == "call" else ""


def start_of(tree: Tree) -> int:
    return tree.start_pos or 0


_PART = re.compile(r"\s*([0-9]+)\s*(?:\^\s*(?:([0-9]+)|\{\s*([0-9]+)\s*\}))?\s*")


def symbol_parts(token: Token, source: Source) -> tuple[str, list[tuple[int, int]]]:
    """The label of ``a1^(2,1^3)``, and its parts with their multiplicities."""
    return token[: token.index("^")].strip(), read_parts(token, "()", source)


def read_parts(token: Token, brackets: str, source: Source) -> list[tuple[int, int]]:
    start, stop = map(token.index, brackets)
    inside = token[start + 1 : stop]
    parts = []
    for item in inside.split(",") if inside.strip() else ():
        match = _PART.fullmatch(item)
        if match is None or not read_integer(match[1]):
            source.fail(
                start_of(token) + start,
                f"the parts of a partition are positive integers, not {shown(item.strip())}; "
                "a cup power has no parentheses round its exponent",
            )
        parts.append((read_integer(match[1]), read_integer(match[2] or match[3] or "1")))
    return parts


def haskell_terms(token: Token, source: Source) -> list[tuple[list[tuple[int, int]], int, int]]:
    """The terms in a form of the Haskell program: (label, part) pairs, a numerator and a denominator."""
    text = f"({token[: token.rindex(')') + 1]},1)" if token.type == "HASKELL" else token[1:-1].strip()
    terms, end = [], 0
    while end < len(text):
        match = _HASKELL_TERM.match(text, end)
        if match is None:
            source.fail(start_of(token) + end + 1, "expected a term such as (([2-1-1],[1,0,0]),3)")
        parts, labels = re.findall("[0-9]+", match[1]), re.findall("-?[0-9]+", match[2])
        if len(parts) != len(labels):
            source.fail(start_of(token) + end, f"there are {len(parts)} parts and {len(labels)} labels")
        if re.search(r"(?:^|,)\s*-", match[1]) or not all(map(read_integer, parts)):
            source.fail(start_of(token) + end, "the parts of a partition are positive integers")
        pairs = list(zip(map(read_integer, labels), map(read_integer, parts)))
        terms.append((pairs, read_integer(match[3].strip("()")), read_integer(match[4] or "1")))
        end = match.end()
    return terms
