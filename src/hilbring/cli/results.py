"""The commands about the paper: verify and table."""

from collections import Counter
from itertools import chain

import click

from hilbring.cli.options import Command, emit, json_option, resources, work_options
from hilbring.cli.streams import write_output
from hilbring.execution.tasks import Resources


def _text(value: object) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_text, value))
    return {"True": "yes", "False": "no", "inf": "infinite"}.get(str(value), str(value))


@click.command(cls=Command)
@json_option
def verify(as_json: bool) -> None:
    """Recompute the numerical statements of Kapfer's paper.

    Each is printed beside the paper's value. The five known differences are explained in docs/corrections.md.
    The exit status is 1 if there is any other difference.

    \b
    Example:
      hilbring verify
    """
    from hilbring.paper.statements import statements

    records = []
    for statement in statements():
        printed, computed, status = _text(statement.printed), _text(statement.computed), statement.status
        correction = statement.correction and statement.correction[0]
        records.append(
            {
                "statement": statement.subject,
                "paper": printed,
                "computed": computed,
                "status": status,
                "correction": correction,
            }
        )
        if not as_json:
            note = f" (correction {correction})" if correction else ""
            write_output([f"{status:<16}  {statement.subject}: {computed}  [paper: {printed}]{note}\n"])
    counts = Counter(record["status"] for record in records)
    summary = (
        f"{counts['agrees']} agree, {counts['known difference']} known differences, {counts['DIFFERS']} unexpected"
    )
    emit(as_json, False, lambda: {"ok": not counts["DIFFERS"], "statements": records}, lambda: [summary])
    if counts["DIFFERS"]:
        raise click.exceptions.Exit(1)


@click.command(cls=Command)
@click.option("--degree", type=click.IntRange(min=4), default=8, metavar="D", help="The highest degree; 8 by default.")
@json_option
@work_options
def table(degree: int, as_json: bool, jobs: int, scheduler: str | None, checkpoint: str | None) -> None:
    """Print a table of cokernels on K3^[n], for each n until they are stable.

    It is Markdown, or JSON. Above H^12 it has the symmetric powers of H^2 only.

    \b
    Examples:
      hilbring table --degree 6
      hilbring table --degree 12 --json
    """
    from hilbring.paper.statements import settled_cokernel
    from hilbring.paper.table import HEADER, table_rows

    rows = table_rows(degree)
    with resources(jobs, scheduler, checkpoint) as offered:
        groups = ((row, settled_cokernel(row.linear_map(), Resources(**offered))) for row in rows)
        if as_json:
            emit(True, False, lambda: {"rows": [row.fields(group) for row, group in groups]}, list)
        else:
            for line in chain(HEADER, (row.markdown(group) for row, group in groups)):
                write_output([line + "\n"])
