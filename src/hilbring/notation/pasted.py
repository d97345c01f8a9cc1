"""Rewriting LaTeX and Unicode, as pasted from a paper, into the plain notation.

Every rewrite remembers where it came from, so that an error still points into the user's own text.
"""

import re
import unicodedata
from bisect import bisect_right
from typing import NoReturn

from hilbring.base.errors import NotationError

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾˒⁻ⁿ", "0123456789(),-n")

_WORDS = {
    **dict.fromkeys(("α", r"\alpha"), "a"),
    **dict.fromkeys(("δ", r"\delta"), "delta"),
    **dict.fromkeys(("θ", r"\theta"), "theta"),
    **dict.fromkeys(("𝟙", "𝟏", r"\One"), "1"),
    **dict.fromkeys((r"\cdot", r"\smile", r"\cup", r"\times", r"\ast", *"·⋅∙×⌣∪∗"), "*"),
    **dict.fromkeys((r"\frac", r"\tfrac", r"\dfrac"), "frac"),
    **dict.fromkeys("−–‐‑‒﹣－", "-"),
    r"\kq": "q",
    r"\vac": "|0>",
    "⁄": "/",
    "∕": "/",
}
_FONT = r"\\(?:math(?:rm|frak|bf|bb|cal|it|sf|ds)|operatorname|text(?:rm)?|boldsymbol)"
_NAME = rf"{_FONT}\s*\{{\s*[A-Za-z0-9]+\s*\}}|{_FONT} +[A-Za-z0-9]|\\[A-Za-z]+|[A-Za-z]+|[^\x00-\x7f]"
_INDEX = r"\s*_\s*(?:[0-9]+|\{\s*[0-9]+\s*\})|[₀-₉]+|[0-9]+"
_SPACE = (
    r"\\(?:begin|end|label|tag|hspace)\*?\{[^{}]*\}|\\\\(?:\[[0-9.]+ *[a-z]{2}\])?|\\[,;:!\s()\[\]]|[$&~]"
    r"|\\(?:left|right)\.|\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|textstyle|nonumber|notag)(?![A-Za-z])"
    r"|[\u00a0\u00ad\u2000-\u200d\u2028\u2029\u202f\u205f-\u2062\u3000\ufeff]"
)
_PARTS = r"(?:[0-9,^\s]|\{[0-9]+\})+"
# q_λ and the Qin–Wang operator m_(ν,α), which are q[λ] and m[ν](α) in the plain notation.
_INDEXED = (
    rf"(?:\\kq|\\mathfrak\s*\{{q\}})\s*_\s*\{{\s*(?P<parts>\({_PARTS}\)|[0-9]+\s*[,^]{_PARTS})\s*\}}"
    rf"|(?:\\km|\\mathfrak\s*\{{m\}})\s*_\s*\{{\s*(?P<shape>\({_PARTS}\)|{_PARTS}),\s*\\alpha(?P<label>{_INDEX})\s*\}}"
)
_PIECES = re.compile(
    rf"(?P<comment>\#[^\n]*|%(?! *[0-9])[^\n]*|(?m:^[ \t]*%[^\n]*))"
    rf"|(?P<repeated>[-−]\s*\\\\[\s&]*[-−])"
    rf"|(?P<space>{_SPACE})"
    rf"|(?P<vacuum>(?:\||\\l?vert|∣)\s*0\s*(?:\\right\s*)?(?:\\rangle|⟩|〉|>))"
    rf"|(?P<raised>[⁰¹²³⁴-⁹⁽⁻ⁿ](?:[⁰¹²³⁴-⁹⁽⁾ⁿ]|[,˒](?=[⁰¹²³⁴-⁹]))*)"
    rf"|(?P<fraction>\\[td]?frac\s*(?P<top>[0-9])\s*(?P<bottom>[0-9]))"
    rf"|{_INDEXED}"
    rf"|(?P<brace>\\[{{}}])"
    rf"|(?P<name>{_NAME})(?:(?P<upper>\s*\^\s*\{{[^{{}}]*\}})(?=\s*_))?(?P<index>{_INDEX})?"
)
_NOT_PLAIN = re.compile(r"[^\x00-\x7f]|[\\_$&~#%]")
_FULL_STOP = re.compile(r"[,.;]\s*\Z")


class Source:
    """A user's text, its plain form, and errors that point into the former."""

    def __init__(self, text: str) -> None:
        self._text = text
        # From each mark on: the offset in the plain text, the offset in the original, and whether they run in step.
        self._marks = [(0, 0, True)]
        plain = self._rewrite() if _NOT_PLAIN.search(text) else text
        self.plain = _FULL_STOP.sub("", plain.rstrip())

    def _rewrite(self) -> str:
        pieces, length, end = [], 0, 0
        for match in _PIECES.finditer(self._text):
            new = self._replacement(match)
            if new != match[0]:
                pieces += [self._text[end : match.start()], new]
                length += match.start() - end + len(new)
                end = match.end()
                self._marks += [(length - len(new), match.start(), False), (length, end, True)]
        return "".join([*pieces, self._text[end:]])

    def _replacement(self, match: re.Match[str]) -> str:
        if match["repeated"]:
            self._fail_at(match.start(), "a minus sign stands on both sides of a line break: keep one, or write +")
        if match["comment"] or match["space"]:
            return " "
        if match["vacuum"]:
            return "|0>"
        if match["raised"]:
            return f"^{{{match[0].translate(_SUPERSCRIPTS)}}}"
        if match["fraction"]:
            return f" frac{{{match['top']}}}{{{match['bottom']}}}"
        if match["parts"]:
            return f" q[{match['parts'].strip('()')}]"
        if match["shape"]:
            return f" m[{match['shape'].strip('()')}](a{match['label'].translate(_SUBSCRIPTS).strip(' _{}')})"
        if match["brace"]:
            return match[0][1]
        name, index = match["name"], (match["index"] or "").translate(_SUBSCRIPTS)
        if not name.isascii() and name not in _WORDS and "MATHEMATICAL" in unicodedata.name(name, ""):
            name = unicodedata.normalize("NFKC", name)  # the italic letters of a PDF
        name = _WORDS.get(name) or re.sub(rf"^{_FONT}\s*\{{?\s*(\w+)\s*\}}?$", r"\1", name)
        if not name.isalpha() or name == "frac":  # an operator or the unit: digits after it are no index
            return f" {name} {match['upper'] or ''}{index}" if name != match["name"] else match[0]
        gap = "" if name == match["name"] else " "
        return gap + name + index.strip(" \t\n_{}") + (match["upper"] or "")

    def fail(self, position: int, message: str) -> NoReturn:
        """Raise an error with a caret under a position of the plain text."""
        start, origin, in_step = self._marks[bisect_right(self._marks, position, key=lambda mark: mark[0]) - 1]
        self._fail_at(origin + (position - start) * in_step, message)

    def _fail_at(self, position: int, message: str) -> NoReturn:
        text = self._text
        start = text.rfind("\n", 0, position) + 1
        left = max(start, position - 50)
        before = "..." * (left > start) + text[left:position]
        after = text[position : position + 31].split("\n")[0]
        line = "".join(c if c.isprintable() else " " for c in before + after[:30] + "..." * (len(after) > 30))
        place = f" (line {text.count(chr(10), 0, position) + 1})" if "\n" in text.strip() else ""
        raise NotationError(f"{message}{place}\n  {line}\n  {' ' * len(before)}^") from None
