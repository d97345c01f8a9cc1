"""Whatever a user gives for a class, as a class. This is where the notation meets the characteristic classes."""

from hilbring.base.errors import InputTypeError, shown
from hilbring.base.polynomials import Polynomial
from hilbring.base.scalars import as_rational, refuse_float
from hilbring.geometry.bundles import line_bundle, tangent_bundle, tautological_bundle
from hilbring.geometry.hyperkahler import dual_class
from hilbring.notation.documents import is_document, read_class_document
from hilbring.ring.element import Element, scalar_class
from hilbring.ring.reading import read_expression
from hilbring.ring.space import Space
from hilbring.ring.stored import stored_class


def _characteristic(space: Space, name: str, degree: int | None, divisor: Element | None) -> Element:
    if degree is None:
        return dual_class(space, scaled=name == "scaled_theta")
    bundle = tangent_bundle(space) if divisor is None else tautological_bundle(space, line_bundle(divisor))
    return bundle._class(name, degree)


def as_class(space: Space, value: object) -> Element:
    """Text, a JSON document, a scalar, a class of this ring, or a class for every n at once."""
    if isinstance(value, str):
        if is_document(value):
            return stored_class(space, read_class_document(value), _characteristic)
        return read_expression(space, value, _characteristic)
    if isinstance(value, Element):
        element = value.at(space.n) if value.n is None and space.n is not None else value
        space.require_same(element._space)
        return element
    number = value if isinstance(value, Polynomial) else as_rational(value)
    if number is None:
        refuse_float(value)
        raise InputTypeError(f"expected a class, its text or a scalar, not {shown(value)}")
    return scalar_class(space, number)
