"""``Hilb``, the object that users hold. It checks arguments and hands the work to the layers below."""

from __future__ import annotations

from typing import Any

from hilbring.base.display import Displayed
from hilbring.base.errors import InputTypeError, shown
from hilbring.base.files import PathLike
from hilbring.base.polynomials import Polynomial
from hilbring.base.scalars import as_integer, as_rational, refuse_float
from hilbring.notation.documents import as_surface
from hilbring.ring import bases
from hilbring.ring.element import Element, basis_class, scalar_class
from hilbring.ring.literal import LiteralModel
from hilbring.ring.reading import read_class
from hilbring.ring.space import Space
from hilbring.surfaces.surface import Surface


class Hilb:
    def __init__(self, n=None, surface="K3"):
        self._space = Space(as_surface(surface), None if n is None else as_integer(n, "n", 0))
    def __call__(self, text): return read_class(self._space, text, None)
    def literal_model(self): return LiteralModel(self._space)
