"""The options and arguments that several commands share."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import reduce
from operator import mul
from typing import Any

import click

from hilbring.base.errors import InputError, shown
from hilbring.base.files import read_text
from hilbring.base.limits import DEFAULTS, set_limits
from hilbring.base.polynomials import Scalar
from hilbring.cli.streams import STANDARD_INPUT, check_output, read_input, tell, write_output
from hilbring.execution.progress import shows_progress
from hilbring.hilb import Hilb, space_of_ring
from hilbring.kummer.variety import Kummer
from hilbring.matrices.files import parse_matrix
from hilbring.matrices.matrix import Matrix, labelled
from hilbring.notation.documents import (
    KUMMER,
    as_surface,
    document,
    exact_text,
    is_document,
    read_class_document,
    surface_fields,
)
from hilbring.notation.printing import scalar_latex, scalar_text
from hilbring.ring.coordinates import BASES

Ring = Hilb | Kummer
Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


class Command(click.Command):
    """A command whose arguments may begin with a minus sign, which takes --limit, and which shows progress."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        text = f"Change a limit, or lift it with NAME=none. The limits: {', '.join(DEFAULTS)}."
        self.params.append(
            click.Option(["--limit"], metavar="NAME=N", multiple=True, expose_value=False, callback=_limit, help=text)
        )

    @shows_progress("computing")
    def invoke(self, ctx: click.Context) -> Any:
        if ctx.params.get("output", "-") == "-":
            check_output()
        return super().invoke(ctx)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not any(isinstance(parameter, click.Argument) for parameter in self.params):
            return super().parse_args(ctx, args)
        takes = {
            name: 0 if option.is_flag else option.nargs
            for option in self.get_params(ctx)
            if isinstance(option, click.Option)
            for name in option.opts
        }
        options, expressions, rest = [], [], args[::-1]
        while rest and (word := rest.pop()) != "--":
            if word in takes or re.fullmatch(r"--[a-z][-a-z]*(=.*)?|-n[0-9]+", word, re.DOTALL):
                if takes.get(word, 0) > len(rest):
                    raise click.BadOptionUsage(word, f"Option {word!r} requires an argument.", ctx)
                options += [word, *(rest.pop() for _ in range(takes.get(word, 0)))]
            else:
                expressions.append(word)
        return super().parse_args(ctx, [*options, "--", *expressions, *rest[::-1]])


def _limit(context: click.Context, parameter: click.Parameter, settings: tuple[str, ...]) -> None:
    for setting in settings:
        match = re.fullmatch(r"(\w+)=(?:([0-9][0-9,_]{0,40})|(?i:none))", setting.replace("-", "_", 1))
        if match is None:
            raise InputError(f"--limit takes NAME=NUMBER or NAME=none, not {shown(setting)}")
        set_limits(**{match[1]: int(re.sub("[,_]", "", match[2])) if match[2] else None})


def combined(*decorators: Decorator) -> Decorator:
    return lambda function: reduce(lambda inner, outer: outer(inner), reversed(decorators), function)


def _declare(context: click.Context, parameter: click.Parameter, value: object) -> None:
    context.meta[f"hilbring.{parameter.name}"] = value


_kummer_option = click.option(
    "--kummer",
    is_flag=True,
    expose_value=False,
    callback=_declare,
    help="On the generalized Kummer variety of dimension 2N, which lies in A^[N+1].",
)


def ring_options(without_n: str = "", kummer: bool = True) -> Decorator:
    return combined(
        click.option("-n", "n", type=int, metavar="N", help=f"The number of points. {without_n}"),
        click.option(
            "--surface",
            metavar="NAME|FILE",
            help="K3 (the default), P2, P1xP1, abelian, F2, Bl6P2, quintic, C2xC3, universal, ... or a TOML file.",
        ),
        *[_kummer_option] * kummer,
    )


name_options = combined(
    click.option(
        "--parameters",
        metavar="A,B",
        multiple=True,
        expose_value=False,
        callback=_declare,
        help="Names of scalars that classes may contain.",
    ),
    click.option(
        "--let",
        metavar="NAME=CLASS",
        multiple=True,
        expose_value=False,
        callback=_declare,
        help='Name a class, as in "L=a1+d*a2"; repeat it for each.',
    ),
)
EVERY_N = "Without it: every n at once."
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
output_options = combined(json_option, click.option("--latex", is_flag=True, help="Print LaTeX."))
basis_option = click.option(
    "--basis", type=click.Choice(BASES), default="qin-wang", help="The basis in which classes print."
)
work_options = combined(
    click.option("--jobs", type=int, default=1, metavar="N", help="Use N local processes."),
    click.option("--scheduler", metavar="ADDRESS", help="Use a running Dask cluster, which you must trust."),
    click.option("--checkpoint", metavar="DIR", help="Keep finished parts here, and resume from them."),
)


@contextmanager
def resources(jobs: int, scheduler: str | None, checkpoint: str | None) -> Iterator[dict[str, Any]]:
    with ExitStack() as stack:
        client = None
        if scheduler is not None:
            import logging

            from hilbring.execution.executors import dask_client

            if jobs != 1:
                raise InputError("give --jobs or --scheduler, not both")
            # Dask and Tornado log a traceback for each call to a lost scheduler; the command reports it once.
            logging.disable()
            client = stack.enter_context(dask_client(scheduler))
            if not client.nthreads():
                tell(f"waiting for a worker to join {scheduler}")
        yield {"jobs": jobs, "executor": client, "checkpoint": checkpoint}


def expression_text(argument: str) -> str:
    if argument == "-":
        return read_input()
    return read_text(argument[1:]) if argument.startswith("@") else argument


def matrix_in(argument: str) -> Matrix:
    return labelled(parse_matrix(read_input(), STANDARD_INPUT)) if argument == "-" else Matrix.read(argument)


def _declarations() -> tuple[str, dict[str, str]]:
    given = click.get_current_context().meta
    names: dict[str, str] = {}
    for setting in given.get("hilbring.let", ()):
        name, sign, text = map(str.strip, setting.partition("="))
        if not sign or name in names:
            raise InputError(f"--let takes NAME=CLASS, once for each name, and not {shown(setting)}")
        names[name] = expression_text(text)
    return " ".join(given.get("hilbring.parameters", ())), names


def ring_and_texts(n: int | None, surface: str | None, arguments: Iterable[str] = ()) -> tuple[Ring, list[str]]:
    """A JSON class brings its own n and variety, for the options that are left out."""
    texts = list(map(expression_text, arguments))
    stored = [read_class_document(text) for text in texts if is_document(text)]
    kummer = click.get_current_context().meta.get("hilbring.kummer") or any(s.on_kummer for s in stored)
    n = next((s.n - bool(kummer) for s in stored if s.n is not None), None) if n is None else n
    if kummer:
        if n is None or (surface is not None and as_surface(surface) != as_surface("abelian")):
            raise InputError("--kummer needs -n, and its surface is the abelian one")
        return Kummer(n, *_declarations()), texts
    return Hilb(n, surface if surface is not None else stored[0].surface if stored else "K3", *_declarations()), texts


def ring_and_classes(n: int | None, surface: str | None, arguments: Iterable[str] = ()) -> tuple[Ring, list[Any]]:
    ring, texts = ring_and_texts(n, surface, arguments)
    return ring, [ring(text) for text in texts]


def ring_fields(ring: Ring) -> dict[str, object]:
    return {**(KUMMER if isinstance(ring, Kummer) else surface_fields(ring.surface)), "n": ring.n}


def fixed_n(ring: Ring, what: str) -> int:
    return ring.n if isinstance(ring, Kummer) else space_of_ring(ring).points(what)


def product_of(classes: list[Any]) -> Any:
    return reduce(mul, classes)


def emit(as_json: bool, latex: bool, fields: Callable[[], dict[str, Any]], lines: Callable[[], Iterable[str]]) -> None:
    """Only the form that is asked for is computed, and all of it before anything is printed."""
    if as_json and latex:
        raise InputError("give --json or --latex, not both")
    write_output([f"{line}\n" for line in ([document(**fields())] if as_json else lines())])


def emit_number(as_json: bool, latex: bool, value: Scalar) -> None:
    emit(
        as_json, latex, lambda: {"value": exact_text(value)}, lambda: [(scalar_latex if latex else scalar_text)(value)]
    )
