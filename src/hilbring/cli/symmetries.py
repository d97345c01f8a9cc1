"""The commands about symmetries: monodromy and llv."""

from collections.abc import Iterator
from functools import reduce
from operator import mul

import click

from hilbring.base.errors import InputError
from hilbring.base.files import Json
from hilbring.base.scalars import Rational, number_latex, number_text
from hilbring.cli.options import (
    Command,
    emit,
    matrix_in,
    name_options,
    output_options,
    ring_and_classes,
    ring_options,
)
from hilbring.hilb import Hilb


@click.command(cls=Command)
@ring_options(kummer=False)
@click.option(
    "--reflection", metavar="CLASS", multiple=True, help="The reflection in a divisor; several compose, the last first."
)
@click.option(
    "--matrix", "matrix_file", metavar="FILE", help="A matrix whose columns are the images of delta, a1, a2, ..."
)
@click.option("--negate", is_flag=True, help="Take minus that isometry.")
@name_options
@output_options
@click.argument("classes", nargs=-1, metavar="[CLASS]...")
def monodromy(
    n: int | None,
    surface: str | None,
    reflection: tuple[str, ...],
    matrix_file: str | None,
    negate: bool,
    as_json: bool,
    latex: bool,
    classes: tuple[str, ...],
) -> None:
    """Describe the action of an isometry of H^2(K3^[N], Z) on all cohomology, and the images of some classes.

    \b
    Examples:
      hilbring monodromy -n 2 --reflection "a1+2*a2-delta" --negate
      hilbring monodromy -n 3 --reflection delta "a1^(1,1)"
    """
    if bool(reflection) == (matrix_file is not None):
        raise InputError("give either --reflection CLASS or --matrix FILE")
    ring, elements = ring_and_classes(n, surface, (*reflection, *classes))
    if not isinstance(ring, Hilb):
        raise InputError("monodromy operators are computed on K3^[n] only, and this is a class of a Kummer variety")
    roots, elements = elements[: len(reflection)], elements[len(reflection) :]
    g = reduce(mul, map(ring.reflection, roots)) if matrix_file is None else ring.monodromy(matrix_in(matrix_file))
    g = -g if negate else g
    traces, images = list(map(number_text, g.traces())), list(map(g, elements))
    order, lefschetz = g.order if isinstance(g.order, int) else "infinite", number_text(g.lefschetz_number())

    def fields() -> dict[str, Json]:
        data = {"order": order, "traces": traces, "lefschetz_number": lefschetz}
        return data | ({"images": list(map(str, images))} if images else {})

    def lines() -> Iterator[str]:
        if latex:
            yield from (
                rf"\operatorname{{tr}}(g \mid H^{{{2 * j}}}) &= {trace} \\" for j, trace in enumerate(traces[::2])
            )
            yield rf"L(g) &= {lefschetz} \\"
            yield from (rf"g({c.latex()}) &= {image.latex()} \\" for c, image in zip(elements, images))
            return
        yield f"order: {order}"
        yield f"traces: {' '.join(traces)}"
        yield f"Lefschetz number: {lefschetz}"
        yield f"preserves the orientation: {'yes' if g.preserves_orientation else 'no'}"
        yield from (f"{c} -> {image}" for c, image in zip(elements, images))

    emit(as_json, latex, fields, lines)


@click.command(cls=Command)
@ring_options()
@output_options
def llv(n: int | None, surface: str | None, as_json: bool, latex: bool) -> None:
    """Decompose the cohomology under the algebra of Looijenga, Lunts and Verbitsky, by highest weights.

    \b
    Examples:
      hilbring llv -n 4
      hilbring llv -n 3 --kummer --latex
    """
    found = ring_and_classes(n, surface)[0].llv_decomposition()

    def summand(weight: tuple[Rational, ...], count: int) -> str:
        if latex:
            return f"V_{{({','.join(map(number_latex, weight)) or 0})}}" + rf"^{{\oplus {count}}}" * (count > 1)
        return f"V({','.join(map(number_text, weight)) or 0})" + f"^{count}" * (count > 1)

    emit(
        as_json,
        latex,
        lambda: {"components": {",".join(map(number_text, weight)): count for weight, count in found.items()}},
        lambda: [(r" \oplus " if latex else " ⊕ ").join(map(summand, found, found.values()))],
    )
