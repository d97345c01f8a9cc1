"""The commands about invariants: chern-numbers, fujiki and hodge."""

from collections.abc import Mapping

import click

from hilbring.base.polynomials import Scalar
from hilbring.cli.options import (
    Command,
    emit,
    emit_number,
    name_options,
    output_options,
    product_of,
    ring_and_classes,
    ring_options,
)
from hilbring.combinatorics.partitions import Partition
from hilbring.notation.documents import exact_text
from hilbring.notation.printing import chern_line


def _emit_by_monomial(key: str, numbers: Mapping[Partition, Scalar], as_json: bool, latex: bool) -> None:
    def line(monomial: Partition, value: Scalar) -> str:
        return chern_line(monomial, value, latex) + r" \\" * latex

    def fields() -> dict[str, object]:
        return {key: {",".join(map(str, monomial)): exact_text(value) for monomial, value in numbers.items()}}

    emit(as_json, latex, fields, lambda: map(line, numbers, numbers.values()))


@click.command("chern-numbers", cls=Command)
@ring_options()
@output_options
def chern_numbers(n: int | None, surface: str | None, as_json: bool, latex: bool) -> None:
    """Print all Chern numbers.

    Where K = 0 the odd Chern classes vanish, and are left out.

    \b
    Examples:
      hilbring chern-numbers -n 5
      hilbring chern-numbers -n 2 --kummer
    """
    _emit_by_monomial("chern_numbers", ring_and_classes(n, surface)[0].chern_numbers(), as_json, latex)


@click.command(cls=Command)
@ring_options()
@output_options
@name_options
@click.argument("expressions", nargs=-1, metavar="[EXPRESSION]...")
def fujiki(n: int | None, surface: str | None, as_json: bool, latex: bool, expressions: list[str]) -> None:
    """Print the generalized Fujiki constant of a product of classes.

    Without a class: the constants of all products of Chern classes.

    \b
    Examples:
      hilbring fujiki -n 3 c2
      hilbring fujiki -n 3
      hilbring fujiki -n 2 --kummer c2
    """
    ring, classes = ring_and_classes(n, surface, expressions)
    if classes:
        emit_number(as_json, latex, ring.fujiki_constant(product_of(classes)))
    else:
        _emit_by_monomial("fujiki_constants", ring.fujiki_constants(), as_json, latex)


@click.command(cls=Command)
@ring_options()
@output_options
def hodge(n: int | None, surface: str | None, as_json: bool, latex: bool) -> None:
    """Print the Hodge diamond.

    \b
    Example:
      hilbring hodge -n 2
    """
    diamond = ring_and_classes(n, surface)[0].hodge_diamond()
    emit(
        as_json,
        latex,
        lambda: {"hodge_numbers": diamond.tolist()},
        lambda: [diamond.latex() if latex else repr(diamond)],
    )
