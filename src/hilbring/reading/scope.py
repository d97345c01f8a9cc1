"""What each name means. Every name is looked up here."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from hilbring.base.errors import InputError
from hilbring.base.polynomials import Polynomial
from hilbring.base.scalars import read_integer
from hilbring.characteristic.bundles import line_bundle, named_class, tangent_bundle, tautological_bundle
from hilbring.characteristic.hyperkahler import dual_class
from hilbring.notation.trees import CHARACTERISTIC
from hilbring.product.powers import point_terms
from hilbring.reading.values import Value
from hilbring.ring.element import Element, make
from hilbring.ring.space import Space
from hilbring.ring.symbols import label_numbers, symbol_class, unknown_label


def characteristic_class(space: Space, name: str, degree: int, divisor: Element | None = None) -> Element:
    """A class such as c or td of the tangent bundle, or of the tautological bundle of a divisor."""
    bundle = tangent_bundle(space) if divisor is None else tautological_bundle(space, line_bundle(divisor))
    return named_class(bundle, name, degree)


class Scope(NamedTuple):
    """The names of a ring, and those that are bound, such as the index of a sum."""

    ring: Space
    bound: Mapping[str, Value]
    on_surface: bool = False  # in an argument that is a class on S, where n keeps its meaning

    @property
    def space(self) -> Space:
        return Space(self.ring.surface, 1) if self.on_surface else self.ring

    def binding(self, name: str, value: Value) -> Scope:
        return self._replace(bound={**self.bound, name: value})

    def is_taken(self, letter: str) -> bool:
        return letter in self.bound or letter in ("n", "x")

    def label(self, name: str) -> int:
        label = label_numbers(self.ring.surface).get(name)
        if label is None:
            raise unknown_label(self.ring.surface, name)
        return label

    def look_up(self, name: str) -> Value:
        space = self.space
        if name in self.bound:
            return self.bound[name]
        if name == "n":
            if self.ring.n is None and self.on_surface:
                raise InputError("a class on the surface cannot depend on n, unless n is given")
            return Polynomial([0, 1]) if self.ring.n is None else self.ring.n
        if name == "pt":
            return make(space, point_terms(space.surface, space.points("the class of a point")))
        if name == "S" and self.on_surface:
            return symbol_class(space, [])
        if name == "delta":
            if self.on_surface:
                raise InputError("this must be a class on the surface, and delta is not")
            return symbol_class(space, [(0, 2, 1)])
        if match := CHARACTERISTIC.fullmatch(name):
            if not match[1]:
                return dual_class(space, scaled=name == "scaled_theta")
            return characteristic_class(space, match[1], read_integer(match[2]))
        return symbol_class(space, [(self.label(name), 1, 1)])
