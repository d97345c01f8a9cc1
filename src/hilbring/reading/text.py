"""Text as a class. This is where the notation meets the characteristic classes."""

from hilbring.characteristic.bundles import line_bundle, tangent_bundle, tautological_bundle
from hilbring.characteristic.hyperkahler import dual_class
from hilbring.execution.progress import shows_progress
from hilbring.notation.documents import is_document, read_class_document
from hilbring.reading.expressions import read_expression
from hilbring.reading.stored import stored_class
from hilbring.ring.element import Element, as_class
from hilbring.ring.space import Space


def _characteristic(space: Space, name: str, degree: int | None, divisor: Element | None) -> Element:
    if degree is None:
        return dual_class(space, scaled=name == "scaled_theta")
    bundle = tangent_bundle(space) if divisor is None else tautological_bundle(space, line_bundle(divisor))
    return bundle._class(name, degree)


@as_class.register
@shows_progress("reading and multiplying")
def _read(text: str, space: Space) -> Element:
    if is_document(text):
        return stored_class(space, read_class_document(text), _characteristic)
    return read_expression(space, text, _characteristic)
