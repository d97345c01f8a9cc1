"""The generalized Kummer variety of dimension 2n: the fibre of the sum map A^[n+1] → A."""

from hilbring.base.errors import InputTypeError, shown
from hilbring.base.scalars import Rational, as_integer
from hilbring.geometry import numbers
from hilbring.geometry.hyperkahler import fujiki_constant, on_kummer_fibre
from hilbring.ring.element import Element


def _on_fibre(element: object) -> Element:
    if not isinstance(element, Element):
        raise InputTypeError(f'expected a class, such as Hilb(3, "abelian")("c4"), not {shown(element)}')
    return on_kummer_fibre(element)


def kummer_integral(element: Element) -> Rational:
    """The integral of a class of ``Hilb(n + 1, "abelian")`` over the generalized Kummer variety in it.

    >>> from hilbring import Hilb
    >>> kummer_integral(Hilb(3, "abelian")("c4"))
    108
    """
    return _on_fibre(element).integrate()


def kummer_fujiki_constant(element: Element) -> Rational:
    """The Fujiki constant of a class of ``Hilb(n + 1, "abelian")``, restricted to the Kummer variety."""
    return fujiki_constant(_on_fibre(element))


def kummer_chern_numbers(n: int) -> dict[tuple[int, ...], Rational]:
    """The Chern numbers of the generalized Kummer variety of dimension 2n."""
    return numbers.kummer_chern_numbers(as_integer(n, "n", 0))
