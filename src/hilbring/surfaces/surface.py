"""A smooth projective surface, as far as the cohomology of its Hilbert schemes can see it."""

from __future__ import annotations

import re
import unicodedata
import warnings
from functools import cached_property
from typing import NoReturn

from hilbring.base.caches import cached
from hilbring.base.errors import FormalSurfaceWarning, InputError, InputTypeError, shown
from hilbring.base.limits import check_limit
from hilbring.base.scalars import as_integer
from hilbring.pickles import Reduction, restores, stored_as
from hilbring.surfaces.algebra import FrobeniusAlgebra, Vector, even_algebra, exterior_algebra
from hilbring.surfaces.forms import Form, characteristic_vector, form_signature, unimodular_form

NAMES = "K3, P2, P1xP1, abelian, F0, F1, ... (Hirzebruch), Bl1P2, Bl2P2, ... (blow-ups)"


def _direct_sum(*forms: Form) -> Form:
    rank = sum(map(len, forms))
    rows: list[tuple[int, ...]] = []
    for form in forms:
        before = len(rows)
        rows += [(0,) * before + row + (0,) * (rank - before - len(form)) for row in form]
    return tuple(rows)


_U: Form = ((0, 1), (1, 0))
_E8_EDGES = {(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (5, 7), (6, 8)}
_MINUS_E8: Form = tuple(
    tuple(-2 if i == j else int((min(i, j), max(i, j)) in _E8_EDGES) for j in range(1, 9)) for i in range(1, 9)
)
_K3 = _direct_sum(_U, _U, _U, _MINUS_E8, _MINUS_E8)


class Surface:
    """A surface with b_1 = 0, from its intersection form on H²(S, Z)/torsion and its canonical class.

    The canonical class is given by its coordinates in the basis a1, a2, ...; it is zero if absent.
    Surfaces with the same data are equal, whatever their names.

    >>> Surface([[1]], [-3]) == Surface.named("P2")
    True
    """

    def __init__(self, intersection_form: object, canonical_class: object = None, name: str | None = None) -> None:
        if name is not None and not isinstance(name, str):
            raise InputTypeError(f"the name of a surface must be text, not {shown(name)}")
        form = unimodular_form(intersection_form)
        self._set(form, characteristic_vector(canonical_class, form), name or "S", False)
        if reason := why_formal(self):
            message = f"{reason}: no complex surface has these data, and they are taken as a formal model"
            warnings.warn(message, FormalSurfaceWarning, stacklevel=2)

    def _set(self, form: Form, canonical: tuple[int, ...], name: str, abelian: bool) -> None:
        self._data = form, canonical, abelian
        self._name = name
        self._hash = hash(self._data)

    def __reduce__(self) -> Reduction:
        return stored_as("Surface", self.intersection_form, self.canonical_class, self._name, self.is_abelian)

    @staticmethod
    def named(name: str) -> Surface:
        """K3, P2, P1xP1, abelian, a Hirzebruch surface such as F2, or a blow-up such as Bl6P2."""
        surface = built_in(name) if isinstance(name, str) else None
        if surface is None:
            raise InputError(f"there is no surface named {shown(name)}; the names are {NAMES}")
        return surface

    @staticmethod
    def hirzebruch(r: int) -> Surface:
        """F_r, with a1 the fibre and a2 the section of square -r."""
        r = as_integer(r, "r", 0)
        return restore_surface(((0, 1), (1, -r)), (-r - 2, -2), f"F{r}", False)

    def blow_up(self, points: int = 1) -> Surface:
        """The blow-up in some points. The exceptional curves follow the old basis."""
        points = as_integer(points, "the number of points", 0)
        if self.is_abelian:
            raise InputError("blow-ups need b_1 = 0, and the abelian surface has b_1 = 4")
        check_limit("rank", self.b2 + points, "the blow-up has b_2 = {}")
        form = _direct_sum(self.intersection_form, *[((-1,),)] * points)
        return restore_surface(form, self.canonical_class + (1,) * points, f"Bl{points}{self._name}", False)

    @property
    def name(self) -> str:
        return self._name

    @property
    def intersection_form(self) -> Form:
        return self._data[0]

    @property
    def canonical_class(self) -> tuple[int, ...]:
        return self._data[1]

    @property
    def is_abelian(self) -> bool:
        return self._data[2]

    @property
    def is_k3(self) -> bool:
        """Whether these are the data of a K3 surface, in any basis."""
        if self.b2 != 22 or any(self.canonical_class):
            return False
        return self.intersection_form == _K3 or self.signature == -16

    @property
    def b2(self) -> int:
        return len(self.intersection_form)

    @property
    def euler_number(self) -> int:
        return 0 if self.is_abelian else self.b2 + 2

    @cached_property
    def signature(self) -> int:
        return form_signature(self.intersection_form)

    @cached_property
    def canonical_square(self) -> int:
        vector = self.canonical_class
        return sum(a * b * v for a, row in zip(vector, self.intersection_form) if a for b, v in zip(vector, row))

    @cached_property
    def cohomology(self) -> FrobeniusAlgebra:
        """H*(S) with its form, product, comultiplication and Euler class."""
        return exterior_algebra() if self.is_abelian else even_algebra(self.intersection_form)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Surface) and self._data == other._data)

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return self._name if self._name.isprintable() else ascii(self._name)


@restores("Surface")
def restore_surface(form: Form, canonical: tuple[int, ...], name: str, abelian: bool) -> Surface:
    """A surface from data that need no checking."""
    surface = Surface.__new__(Surface)
    surface._set(form, canonical, name, abelian)
    return surface


def plain_name(name: str) -> str:
    """A name without its typography: P^2, ℙ², CP2 and $\\mathbb{P}^{2}$ all give p2."""
    text = re.sub(r"\\times|[×*]", "x", unicodedata.normalize("NFKC", name))
    text = re.sub(r"\\(?:math[a-z]+|operatorname|text|Bbb|[,;! ])|[\s^_{}()$]", "", text).lower()
    return re.sub(r"(?:cp|pp)(?=[12])", "p", text)


@cached(64)
def built_in(name: str) -> Surface | None:
    match = re.fullmatch(r"(?:bl([0-9]{1,9}))?(k3|p2|p1xp1|abelian|f([0-9]{1,9}))", plain_name(name))
    if match is None:
        return None
    if match[3]:
        surface = Surface.hirzebruch(int(match[3]))
    else:
        data: dict[str, tuple[Form, tuple[int, ...], str, bool]] = {
            "k3": (_K3, (0,) * 22, "K3", False),
            "p2": (((1,),), (-3,), "P2", False),
            "p1xp1": (_U, (-2, -2), "P1xP1", False),
            "abelian": (_direct_sum(_U, _U, _U), (0,) * 6, "abelian", True),
        }
        surface = restore_surface(*data[match[2]])
    return surface.blow_up(int(match[1])) if match[1] else surface


def why_formal(surface: Surface) -> str:
    """How the data fail the signature theorem; empty if they do not."""
    expected = 2 * surface.euler_number + 3 * surface.signature
    square = surface.canonical_square
    return "" if square == expected else f"K^2 is {shown(square)}, but 2e + 3σ is {expected}"


def refuse_fractional_product(surface: Surface) -> NoReturn:
    """A product of integral classes came out with a denominator."""
    if reason := why_formal(surface):
        raise InputError(
            f"{surface!r} is a formal surface ({reason}), and its ring is not integral: a product of Qin–Wang "
            "classes has a denominator. Questions over Q, such as products, ranks and kernels, still have answers"
        )
    raise ArithmeticError("a product of integral classes is not integral; this is a bug in hilbring")


def first_chern_class(surface: Surface) -> Vector:
    return {label: -value for label, value in enumerate(surface.canonical_class, 1) if value}


def sparse_model(surface: Surface) -> Surface:
    """U^11 for a K3 surface, which is isometric to it over every Z_p; any other surface itself.

    Whatever is defined without naming a label and decided prime by prime is the same on both.
    The proof is in docs/algorithms.md.
    """
    return restore_surface(_direct_sum(*[_U] * 11), (0,) * 22, "U^11", False) if surface.is_k3 else surface
