"""H^d as Z^rank: from classes to coordinate vectors in the integral basis, and back."""

from collections.abc import Iterable
from typing import Any, NamedTuple, Protocol

from hilbring.base.errors import InputError
from hilbring.base.limits import check_limit
from hilbring.base.polynomials import Polynomial, Scalar
from hilbring.base.scalars import as_integer, ratio
from hilbring.execution.progress import shows_progress
from hilbring.linalg.sparse import Column
from hilbring.ring.bases import basis, betti_number, listed_basis
from hilbring.ring.coordinates import check_basis, require_no_parameters, symbol_terms
from hilbring.ring.element import Element, as_class, basis_class, is_scalar, linear_combination
from hilbring.ring.qin_wang import ALL_LABELS
from hilbring.ring.space import Space
from hilbring.ring.spelling import check_spelling, polynomial_coefficients, spell_all, spell_monomials


class Group(Protocol):
    """What maps and lattices need of a cohomology group, whatever the type of its classes."""

    @property
    def space(self) -> Space: ...

    @property
    def degree(self) -> int: ...

    @property
    def rank(self) -> int: ...

    def read(self, value: object) -> Any: ...

    def classes(self) -> list[Any]: ...

    def labels(self) -> list[str]: ...

    def vector(self, element: Any, over_q: bool = False) -> Column: ...

    def element(self, vector: Column) -> Any: ...


class Graded(Protocol):
    @property
    def degree(self) -> int | None: ...


def as_degree(value: object) -> int:
    return as_integer(value, "the degree", 0)


def scalar_coordinates(group: Group, values: list[object]) -> list[Element]:
    if len(values) != group.rank:
        raise InputError(f"there are {len(values)} coordinates, and {group} has rank {group.rank}")
    scalars = [as_class(value, group.space) for value in values]
    if not all(is_scalar(scalar._terms) for scalar in scalars):
        raise InputError("coordinates must be scalars, and one of these is a class")
    return scalars


class Cohomology(NamedTuple):
    """One cohomology group with its basis."""

    space: Space
    degree: int

    def __str__(self) -> str:
        return f"H^{self.degree}({self.space})"

    @property
    def rank(self) -> int:
        return betti_number(*self.space, self.degree)

    def read(self, value: object) -> Element:
        return as_class(value, self.space)

    @shows_progress("listing a basis")
    def classes(self, kind: str = "integral") -> list[Element]:
        check_basis(kind)
        if kind == "nakajima":
            return list(map(self.read, self.labels(kind)))
        square = ALL_LABELS if kind == "integral" else ()
        return [basis_class(self.space, symbol, square) for symbol in listed_basis(*self.space, self.degree)]

    @shows_progress("listing a basis")
    def labels(self, kind: str | None = None) -> list[str]:
        """By default of the integral basis, in round brackets where those mean the same."""
        surface, symbols = self.space.surface, listed_basis(*self.space, self.degree)
        if kind != "nakajima":
            return spell_all(surface, symbols, kind == "integral" if kind else surface.b1 > 0)
        n = self.space.points("the Nakajima basis")
        check_spelling(n, len(symbols))
        return [label for symbol in symbols for label in spell_monomials(surface, n, {symbol: 1}, 1)]

    def check_size(self) -> None:
        check_limit("matrix", self.rank, f"H^{self.degree} has rank {{}}")

    def _check_degree(self, element: Element) -> None:
        if element.degree not in (None, self.degree):
            raise InputError(f"this class has degree {element.degree}, and it must lie in H^{self.degree}")

    def coordinates(self, element: Element, kind: str) -> list[Scalar]:
        self._check_degree(element)
        labels, terms = self.labels(kind), element.terms(kind)
        return [terms.get(label, 0) for label in labels]

    def from_coordinates(self, values: list[object], kind: str) -> Element:
        scalars = scalar_coordinates(self, values)
        return linear_combination(self.space, ((1, k * c) for k, c in zip(scalars, self.classes(kind)) if k))

    def vector(self, element: Element, over_q: bool = False) -> Column:
        """The coordinates of a class of this degree, which must be integral unless they are asked ``over_q``."""
        require_no_parameters(element._terms, "a map or a lattice")
        self._check_degree(element)
        symbols, denominator = symbol_terms(self.space.surface, element._terms), element._denominator
        if not symbols:
            return {}
        if not over_q and (
            not element.is_integral() if self.space.n is None else any(v % denominator for v in symbols.values())
        ):
            raise InputError(f"this class is not integral, so it does not lie in H^{self.degree}(Z)")
        position = basis(*self.space, self.degree).position
        if self.space.n is not None:
            return {position(symbol): ratio(value, denominator) for symbol, value in symbols.items()}
        polynomials = polynomial_coefficients(symbols, denominator)
        return {position(symbol): p if p.degree else p(0) for symbol, p in polynomials.items()}

    def element(self, vector: Column) -> Element:
        summands = []
        for position, value in vector.items():
            element = basis_class(self.space, basis(*self.space, self.degree)[position])
            summands.append((1, element * value) if isinstance(value, Polynomial) else (value, element))
        return linear_combination(self.space, summands)


def common_degree(classes: Iterable[Graded], degree: int | None) -> int:
    """The one degree of some classes. Where they are all zero, it must be given."""
    degrees = sorted({d for d in (degree, *(element.degree for element in classes)) if d is not None})
    if not degrees:
        raise InputError("there is no nonzero class to tell the degree: give the degree")
    if len(degrees) > 1:
        raise InputError(f"the classes must have one degree, and there are the degrees {degrees}")
    return degrees[0]
