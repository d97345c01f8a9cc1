"""H^d(Kum_n) with a basis over Q, or with a certified one over Z: from classes to vectors, and back."""

from dataclasses import dataclass

from hilbring.base.errors import InputError
from hilbring.base.limits import check_limit
from hilbring.base.polynomials import Scalar
from hilbring.kummer.basis import Basis, rational_basis
from hilbring.kummer.certificate import integral_lattice
from hilbring.kummer.element import KummerElement, as_kummer_class, of_pieces, require_numbers
from hilbring.kummer.fibre import points, variety_name
from hilbring.kummer.numbers import betti_number
from hilbring.linalg.sparse import Column
from hilbring.ring.coordinates import check_basis
from hilbring.ring.space import Space


@dataclass(frozen=True)
class KummerCohomology:
    """One cohomology group. The certificate is computed only when the integral basis is needed."""

    space: Space
    degree: int
    kind: str = "integral"

    def __post_init__(self) -> None:
        check_basis(self.kind)

    def __str__(self) -> str:
        return f"H^{self.degree}({variety_name(self.space)})"

    @property
    def rank(self) -> int:
        return betti_number(points(self.space) - 1, self.degree)

    @property
    def _basis(self) -> Basis:
        return rational_basis(self.space, self.degree, "qin-wang" if self.kind == "integral" else self.kind)

    def read(self, value: object) -> KummerElement:
        return as_kummer_class(value, self.space)

    def classes(self) -> list[KummerElement]:
        self.check_size()
        return [self.element({i: 1}) for i in range(self.rank)]

    def labels(self) -> list[str]:
        if self.kind != "integral":
            return self._basis.labels()
        return [c.text() if list(c.terms().values()) == [1] else f"({c.text()})" for c in self.classes()]

    def check_size(self) -> None:
        check_limit("basis", self.rank, f"H^{self.degree} has {{}} basis classes")

    def _vector(self, element: KummerElement) -> Column:
        part = element.homogeneous_part(self.degree)
        if element - part:
            raise InputError(f"this class has degree {element.degree}, and it must lie in H^{self.degree}")
        lattice = integral_lattice(self.space, self.degree) if self.kind == "integral" else None
        vector = self._basis.vector(part._pieces)
        return lattice.coordinates(vector) if lattice else vector

    def coordinates(self, element: KummerElement) -> list[Scalar]:
        vector = self._vector(element)
        return [vector.get(i, 0) for i in range(self.rank)]

    def vector(self, element: KummerElement, over_q: bool = False) -> Column:
        require_numbers(element, "a map or a lattice")
        vector = self._vector(element)
        if not over_q and any(value.denominator > 1 for value in vector.values()):
            raise InputError(f"this class is not integral, so it does not lie in H^{self.degree}(Z)")
        return vector

    def element(self, vector: Column) -> KummerElement:
        if self.kind == "integral":
            vector = integral_lattice(self.space, self.degree).combination(vector)
        return of_pieces(self.space, self._basis.pieces(vector))
