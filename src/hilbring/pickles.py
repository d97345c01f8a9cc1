"""The one module that pickles name. It must never move, and a kind must keep reading the arguments it once stored."""

import sys
from collections.abc import Callable
from types import ModuleType
from typing import TypeVar

Maker = TypeVar("Maker", bound=Callable[..., object])
Reduction = tuple[Callable[..., object], tuple[object, ...]]

_makers: dict[str, Callable[..., object]] = {}

# Pickles of 0.1.0 name these places: in each module some names, as name=kind where the two differ.
_OLD_NAMES = {
    "base.errors": "HilbringError InputError NotationError LimitError WorkError InputTypeError DivisionByZeroError "
    "FormalSurfaceWarning",
    "base.polynomials": "Polynomial",
    "fock": "Fock",
    "geometry": "",
    "geometry.bundles": "Bundle",
    "geometry.cokernels": "Cokernel Presentation",
    "geometry.hodge": "HodgeDiamond",
    "geometry.isometries": "Isometry",
    "geometry.lattices": "Lattice",
    "geometry.maps": "ProductMap Saturation Span",
    "geometry.matrices": "restore_matrix=Matrix",
    "hilb": "Hilb",
    "linalg.groups": "AbelianGroup",
    "ring.element": "restore_element=Element",
    "ring.literal": "LiteralElement LiteralModel",
    "ring.operators": "FockVector Letter Operator",
    "ring.space": "Space",
    "surfaces.algebra": "FrobeniusAlgebra",
    "surfaces.surface": "restore_surface=Surface",
}


def restores(kind: str) -> Callable[[Maker], Maker]:
    """Marks the class or function that makes an object of this kind from its stored arguments."""

    def register(maker: Maker) -> Maker:
        _makers[kind] = maker
        return maker

    return register


def restore(kind: str, *arguments: object) -> object:
    return _makers[kind](*arguments)


def stored_as(kind: str, *arguments: object) -> Reduction:
    """What ``__reduce__`` returns."""
    return restore, (kind, *arguments)


def provide_old_names() -> None:
    """Call this once every kind is registered."""
    for place, names in _OLD_NAMES.items():
        module = sys.modules.setdefault(f"hilbring.{place}", ModuleType(f"hilbring.{place}"))
        for entry in names.split():
            name, _, kind = entry.partition("=")
            setattr(module, name, _makers[kind or name])
