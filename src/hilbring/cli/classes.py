"""The commands about classes: cup, integrate, basis and betti."""

import click

from hilbring.base.limits import check_limit
from hilbring.base.scalars import as_integer
from hilbring.cli.options import (
    EVERY_N,
    Command,
    basis_option,
    emit,
    emit_number,
    fixed_n,
    name_options,
    output_options,
    product_of,
    ring_and_classes,
    ring_and_texts,
    ring_fields,
    ring_options,
)
from hilbring.hilb import space_of_ring
from hilbring.kummer.groups import KummerCohomology
from hilbring.kummer.reading import kummer_integral_of
from hilbring.kummer.variety import Kummer, space_of_variety
from hilbring.notation.documents import class_fields, kummer_fields
from hilbring.notation.printing import label_latex
from hilbring.reading.text import integral_of_factors, read_listed_factors
from hilbring.ring.vectors import Cohomology

expressions_argument = click.argument("expressions", nargs=-1, required=True, metavar="EXPRESSION...")


@click.command(cls=Command)
@ring_options(EVERY_N)
@basis_option
@output_options
@name_options
@expressions_argument
def cup(n: int | None, surface: str | None, basis: str, as_json: bool, latex: bool, expressions: list[str]) -> None:
    """Multiply classes.

    An expression is text in the notation, @FILE for a file with such text or with a JSON class, or - for the
    standard input. 1^(2,2) a1^(2) is one basis class, * is the cup product, and delta^3 is a cup power.

    \b
    Examples:
      hilbring cup -n 6 "1^(2,2)" "a1^(2)"
      hilbring cup -n 2 --surface P2 --basis nakajima delta delta
      hilbring cup -n 2 --kummer "q3(1)[0,1,2,0]" delta
      hilbring cup --latex "a1^(2) * a2"
    """
    ring, texts = ring_and_texts(n, surface, expressions)
    if isinstance(ring, Kummer):
        product = product_of(list(map(ring, texts)))
    else:
        product = product_of(read_listed_factors(texts, space_of_ring(ring)))

    def fields() -> dict[str, object]:
        if isinstance(ring, Kummer):
            return kummer_fields(ring.n, basis, product.terms(basis))
        return class_fields(ring.surface, ring.n, basis, product.terms(basis))

    emit(as_json, latex, fields, lambda: [product.latex(basis) if latex else product.text(basis)])


@click.command(cls=Command)
@ring_options()
@output_options
@name_options
@expressions_argument
def integrate(n: int | None, surface: str | None, as_json: bool, latex: bool, expressions: list[str]) -> None:
    """Integrate a product of classes.

    \b
    Examples:
      hilbring integrate -n 3 "delta^6"
      hilbring integrate -n 4 --surface P2 "s(8, O(5*a1))"
      hilbring integrate -n 2 --kummer c4
      hilbring integrate -n 3 --parameters a,b,d --let "L=a1+d*a2" "(a*L - b*delta)^6"
      hilbring integrate -n 2 --surface universal "s(4, O(L))"
    """
    ring, texts = ring_and_texts(n, surface, expressions)
    if isinstance(ring, Kummer):
        emit_number(as_json, latex, kummer_integral_of(texts, space_of_variety(ring)))
    else:
        emit_number(as_json, latex, integral_of_factors(texts, space_of_ring(ring)))


@click.command("basis", cls=Command)
@ring_options("Without it: the basis for large n.")
@click.option("--degree", type=int, metavar="D", help="The real degree. Without it: all degrees.")
@basis_option
@output_options
def list_basis(n: int | None, surface: str | None, degree: int | None, basis: str, as_json: bool, latex: bool) -> None:
    """List a basis of the cohomology, in the order of matrix rows.

    \b
    Examples:
      hilbring basis -n 3 --degree 4
      hilbring basis -n 2 --surface P2 --basis nakajima
    """
    ring = ring_and_classes(n, surface)[0]
    if degree is None:
        check_limit("basis", sum(ring.betti_numbers()), "there are {} basis classes in all", "Give --degree.")
        degrees = range(4 * fixed_n(ring, "the whole basis") + 1)
    else:
        degrees = range(as_integer(degree, "the degree", 0), degree + 1)
    if not isinstance(ring, Kummer):
        labels = [label for d in degrees for label in Cohomology(space_of_ring(ring), d).labels(basis)]
    elif basis == "integral":
        labels = [c.latex() if latex else c.text() for d in degrees for c in ring.basis(d, basis)]
    else:
        labels = [label for d in degrees for label in KummerCohomology(space_of_variety(ring), d, basis).labels()]
    fields = {**ring_fields(ring), "degree": degree, "basis": basis, "classes": labels}
    is_plain = not latex or (isinstance(ring, Kummer) and basis == "integral")
    emit(as_json, latex, lambda: fields, lambda: labels if is_plain else map(label_latex, labels))


@click.command(cls=Command)
@ring_options("Without it: the value for large n.")
@click.option("--degree", type=int, metavar="D", help="Only this one. Without it: b_0, b_1, ..., b_4n.")
@output_options
def betti(n: int | None, surface: str | None, degree: int | None, as_json: bool, latex: bool) -> None:
    """Print Betti numbers.

    \b
    Examples:
      hilbring betti -n 5
      hilbring betti --degree 6
    """
    ring = ring_and_classes(n, surface)[0]
    numbers = dict(enumerate(ring.betti_numbers())) if degree is None else {degree: ring.betti_number(degree)}
    values = list(numbers.values())
    fields = {"betti_numbers": values} if degree is None else {"degree": degree, "betti_number": values[0]}
    text = ",\\ ".join(f"b_{{{d}}} = {b}" for d, b in numbers.items()) if latex else " ".join(map(str, values))
    emit(as_json, latex, lambda: ring_fields(ring) | fields, lambda: [text])
