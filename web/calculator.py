"""The calculator's Python side: a query, as JSON, goes to the library, and its answer comes back as JSON."""

import io
import json
import re
import shlex
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr
from typing import Any, NamedTuple

from hilbring import Hilb, HilbringError, InputError, Kummer, Presentation, Surface
from hilbring.notation.printing import chern_line, order_text, scalar_latex, scalar_text

_RING_KEYS = {"command", "n", "surface", "kummer"}
_NAME_KEYS = {"parameters", "let"}
_MAPS = ("sym", "product", "decomposables", "times", "span")
_ROWS_TYPESET = 40


class Query:
    """The pairs of an address. An empty value counts as absent."""

    def __init__(self, pairs: list[list[str]]) -> None:
        self.pairs = [(key, value.strip()) for key, value in pairs if value.strip()]

    def all(self, key: str) -> list[str]:
        return [value for own, value in self.pairs if own == key]

    def one(self, key: str) -> str | None:
        if len(values := self.all(key)) > 1:
            raise InputError(f"{key} is given more than once")
        return values[0] if values else None

    def flag(self, key: str) -> bool:
        return self.one(key) not in (None, "0", "false")

    def integers(self, key: str, count: int = 1) -> list[int]:
        words = re.split(r"[\s,+]+", text) if (text := self.one(key)) else []
        if words and (len(words) != count or not all(re.fullmatch("-?[0-9]{1,100}", word) for word in words)):
            raise InputError(f"{key} must be {'an integer' if count == 1 else 'two integers'}, not {text!r}")
        return list(map(int, words))

    def text(self) -> str:
        if (text := self.one("input")) is None:
            raise InputError("the input is empty: type a class, such as delta^2")
        return text


class Answer(NamedTuple):
    """``python`` continues from the ring X, and ``shell`` from the options of the ring."""

    text: str
    latex: str
    python: str
    shell: list[str]
    typeset: str = ""  # if the LaTeX is too long to show


def _ring(query: Query) -> tuple[Hilb | Kummer, str, list[str]]:
    """The ring, and the Python and the options that make it."""
    n, surface = next(iter(query.integers("n")), None), query.one("surface")
    keywords: dict[str, Any] = {}
    options = [] if n is None else ["-n", str(n)]
    if parameters := query.one("parameters"):
        keywords["parameters"] = parameters
        options += ["--parameters", parameters]
    for setting in query.all("let"):
        name, sign, text = map(str.strip, setting.partition("="))
        if not sign or name in keywords.setdefault("names", {}):
            raise InputError(f"a definition is NAME = CLASS, once for each name, and not {setting!r}")
        keywords["names"][name] = text
        options += ["--let", setting]
    more = "".join(f", {key}={value!r}" for key, value in keywords.items())
    if not query.flag("kummer"):
        named = Surface.named(surface or "K3")
        options += ["--surface", named.name] * (named.name != "K3")
        return Hilb(n, named, **keywords), f"Hilb({n}, {named.name!r}{more})", options
    if n is None or (surface and Surface.named(surface) != Surface.named("abelian")):
        raise InputError("a Kummer variety needs n, and its surface is the abelian one")
    return Kummer(n, **keywords), f"Kummer({n}{more})", [*options, "--kummer"]


def _argument(text: str) -> list[str]:
    return ["--", text] if text.startswith("-") else [text]


def _cup(ring: Hilb | Kummer, query: Query) -> Answer:
    text, basis = query.text(), query.one("basis") or "qin-wang"
    product = ring(text)
    if basis == "qin-wang":
        return Answer(product.text(), product.latex(), f"X({text!r})", _argument(text), product._latex_())
    python = f"X({text!r}).text({basis!r})"
    return Answer(product.text(basis), product.latex(basis), python, ["--basis", basis, *_argument(text)])


def _integrate(ring: Hilb | Kummer, query: Query) -> Answer:
    value = ring.integrate(text := query.text())
    return Answer(scalar_text(value), scalar_latex(value), f"X.integrate({text!r})", _argument(text))


def _map(query: Query) -> tuple[str, list[Any], list[str]]:
    """A method of the ring, its arguments, and the options that say the same."""
    chosen = [key for key in _MAPS if query.all(key)]
    if len(chosen) != 1:
        raise InputError(f"name exactly one map: {', '.join(_MAPS)}")
    [key], degree = chosen, query.integers("degree")
    if key != "span" and bool(degree) != (key == "times"):
        raise InputError("times and degree go together")
    if key in ("times", "span"):
        options = [word for text in query.all(key) for word in (f"--{key}", text)] + [f"--degree={d}" for d in degree]
        method, given = ("span", query.all(key)) if key == "span" else ("multiplication_map", query.one(key))
        return method, [given, *degree], options
    numbers = query.integers(key, 2 if key == "product" else 1)
    return key if key == "decomposables" else f"{key}_map", numbers, [f"--{key}", *map(str, numbers)]


def _cokernel(ring: Hilb | Kummer, query: Query) -> Answer:
    method, arguments, options = _map(query)
    group = getattr(ring, method)(*arguments).cokernel()
    python = f"X.{method}({', '.join(map(repr, arguments))}).cokernel()"
    if isinstance(group, Presentation):
        names = [f"g{i} = {c}" for i, c in enumerate(group.generators(), 1)]
        return Answer("\n".join([repr(group), *names]), group.latex(), python, options)
    text, latex = repr(group), group._latex_()
    if query.flag("prime-powers"):
        text, latex = (
            text.replace(group.text(), group.text(True), 1),
            latex.replace(group.latex(), group.latex(True), 1),
        )
        python, options = f"(G := {python}).text(True)", [*options, "--prime-powers"]
    elif query.flag("generators") or query.all("order-of"):
        python = f"(G := {python})"
    lines = [text]
    if query.flag("generators"):
        lines += [f"{c}  # order {order_text(k)}" for c, k in zip(group.generators(), group.generator_orders())]
        python, options = f"{python}, *G.generators()", [*options, "--generators"]
    for c in query.all("order-of"):
        lines.append(f"the order of {' '.join(c.split())} is {order_text(group.order_of(c))}")
        python, options = f"{python}, G.order_of({c!r})", [*options, "--order-of", c]
    return Answer("\n".join(lines), latex, python, options)


def _hodge(ring: Hilb | Kummer, query: Query) -> Answer:
    diamond = ring.hodge_diamond()
    return Answer(repr(diamond), diamond.latex(), "X.hodge_diamond()", [])


def _chern_numbers(ring: Hilb | Kummer, query: Query) -> Answer:
    numbers = ring.chern_numbers().items()
    lines, rows = ([chern_line(*pair, latex) for pair in numbers] for latex in (False, True))
    shown = rows[:_ROWS_TYPESET] + [r"&\ \vdots"] * (len(rows) > _ROWS_TYPESET)
    whole, short = (r"\begin{aligned}" + r" \\ ".join(own) + r"\end{aligned}" for own in (rows, shown))
    return Answer("\n".join(lines), whole, "X.chern_numbers()", [], short)


_COMMANDS: dict[str, tuple[Callable[[Hilb | Kummer, Query], Answer], set[str]]] = {
    "cup": (_cup, {"input", "basis", *_NAME_KEYS}),
    "integrate": (_integrate, {"input", *_NAME_KEYS}),
    "cokernel": (_cokernel, {*_MAPS, "degree", "generators", "order-of", "prime-powers", *_NAME_KEYS}),
    "hodge": (_hodge, set()),
    "chern-numbers": (_chern_numbers, set()),
}


def _fields(query: Query) -> dict[str, str]:
    command = query.one("command") or "cup"
    if command not in _COMMANDS:
        raise InputError(f"there is no command {command!r}; the commands are {', '.join(_COMMANDS)}")
    compute, keys = _COMMANDS[command]
    if unknown := [key for key, _ in query.pairs if key not in keys | _RING_KEYS]:
        raise InputError(f"{command} takes no {unknown[0]!r}; it takes {', '.join(sorted(keys | _RING_KEYS))}")
    ring, maker, options = _ring(query)
    found = compute(ring, query)
    return {
        "ring": ring.latex(),
        "text": found.text,
        "latex": found.latex,
        "typeset": found.typeset or found.latex,
        "python": f"from hilbring import {type(ring).__name__}; X = {maker}; print({found.python})",
        "shell": shlex.join(["hilbring", command, *options, *found.shell]),
    }


class _ProgressLine(io.StringIO):
    """The library draws its progress on whatever says that it is a terminal."""

    encoding = "utf-8"

    def __init__(self, report: Callable[[str], object]) -> None:
        super().__init__()
        self._report = report

    def isatty(self) -> bool:
        return True

    def write(self, text: str) -> int:
        self._report(text.strip())
        return len(text)


def answer(pairs: str, report: Callable[[str], object]) -> str:
    """``pairs`` is a JSON list of [key, value]; ``report`` gets each line of progress."""
    with warnings.catch_warnings(record=True) as doubts, redirect_stderr(_ProgressLine(report)):
        warnings.simplefilter("always")
        try:
            fields = _fields(Query(json.loads(pairs)))
        except HilbringError as error:
            fields = {"error": str(error)}
        except MemoryError:
            fields = {"error": "the browser's memory is not enough for this job; the installed library can use more"}
    return json.dumps({**fields, "warnings": list(dict.fromkeys(str(doubt.message) for doubt in doubts))})
