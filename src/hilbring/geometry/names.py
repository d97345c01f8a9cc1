"""Whatever a user gives for a class, as a class. This is where the notation meets the characteristic classes."""

from hilbring.base.errors import InputTypeError, shown
from hilbring.base.polynomials import Polynomial
from hilbring.base.scalars import as_rational, refuse_float
from hilbring.geometry.bundles import line_bundle, tangent_bundle, tautological_bundle
from hilbring.geometry.hyperkahler import dual_class
from hilbring.ring.element import Element, scalar_class
from hilbring.ring.reading import read_class
from hilbring.ring.space import Space


def _characteristic(space: Space, name: str, degree: int | None, divisor: Element | None) -> Element:
    if degree is None:
        return dual_class(space, scaled=name == "scaled_theta")
    bundle = tangent_bundle(space) if divisor is None else tautological_bundle(space, line_bundle(divisor))
    return bundle._class(name, degree)


def as_class(space: Space, value: object) -> Element:
    """Text, a JSON document, a scalar, a class of this ring, or a class for every n at once."""
    if isinstance(value, str):
        return read_class(space, value, _characteristic)
    if isinstance(value, Element):
        element = value.at(space.n) if value.n is None and space.n is not None else value
        space.require_same(element._space)
        return element
    number = value if isinstance(value, Polynomial) else as_rational(value)
    if number is None:
        refuse_float(value)
        raise InputTypeError(f"expected a class, its text or a scalar, not {shown(value)}")
    return scalar_class(space, number)
