"""Text as a class of Kum_n. The reader leaves it as a formula in classes of A^[n+1] and their components."""

from collections.abc import Sequence
from functools import reduce
from operator import mul

from hilbring.base.errors import InputError
from hilbring.base.parameters import over_parameters
from hilbring.base.polynomials import Scalar
from hilbring.characteristic.formulas import Applied, Component, Formula, Product, Sum, factors_of
from hilbring.characteristic.integrals import halves
from hilbring.execution.progress import shows_progress
from hilbring.kummer.element import KummerElement, as_kummer_class, combination, of_pieces
from hilbring.kummer.fibre import points, variety_name
from hilbring.kummer.pieces import by_modulus, pairing, place
from hilbring.notation.documents import is_document, read_class_document
from hilbring.notation.syntax import parse, within_recursion_limit
from hilbring.reading.expressions import read_formula
from hilbring.reading.scope import declared
from hilbring.reading.stored import stored_coefficient
from hilbring.ring.element import as_class
from hilbring.ring.space import Space


def _evaluate(space: Space, formula: Formula) -> KummerElement:
    if isinstance(formula, Component):
        parts = by_modulus(formula.monomial, points(space))
        return of_pieces(space, {place(g, formula.index): part for g, part in parts.items()})
    if isinstance(formula, Sum):
        return combination(space, [(k, _evaluate(space, summand)) for k, summand in formula.summands])
    if isinstance(formula, Product):
        return _product(space, [(_evaluate(space, factor), k) for factor, k in formula.factors])
    if isinstance(formula, Applied):
        result: KummerElement = formula.function(_evaluate(space, formula.argument))
        return result
    return as_kummer_class(formula.evaluate(), space)


def _product(space: Space, factors: list[tuple[KummerElement, int]]) -> KummerElement:
    return reduce(mul, [base**k if k != 1 else base for base, k in factors] or [as_kummer_class(1, space)])


def _formula(text: str, space: Space) -> Formula:
    return read_formula(space, parse(text), on_kummer=True)


@as_kummer_class.register(str)
@shows_progress("reading and multiplying")
def read_kummer_class(text: str, space: Space) -> KummerElement:
    if not is_document(text):
        with within_recursion_limit():
            return _evaluate(space, _formula(text, space))
    stored = read_class_document(text)
    if not stored.on_kummer:
        return as_kummer_class(as_class(text, Space(stored.surface, stored.n)), space)
    if stored.n != space.n:
        raise InputError(
            f"these classes lie in different rings: {variety_name(space)} and "
            + variety_name(Space(space.surface, stored.n))
        )
    own = declared(Space(*space), stored.parameters, {})
    terms = [
        (1, _evaluate(own, _formula(label, own)) * stored_coefficient(own, value))
        for label, value in stored.terms.items()
    ]
    return combination(space, terms)


@shows_progress("integrating")
def kummer_integral_of(values: Sequence[object], space: Space) -> Scalar:
    """The integral of a product, as the pairing of its two halves."""
    factors = []
    with within_recursion_limit():
        for value in values:
            if isinstance(value, str) and not is_document(value):
                factors += [(_evaluate(space, factor), k) for factor, k in factors_of(_formula(value, space)) if k]
            else:
                factors.append((as_kummer_class(value, space), 1))
    left, right = (_product(space, half)._pieces for half in halves(factors, points(space) - 1))
    return over_parameters(pairing(space, left, right), space.parameters)
