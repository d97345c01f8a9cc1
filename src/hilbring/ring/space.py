"""Which ring a class lives in."""

from typing import NamedTuple

from hilbring.base.errors import InputError, shown
from hilbring.pickles import Reduction, restores, stored_as
from hilbring.surfaces.surface import Surface

NEEDS_N = "has no meaning for every n at once: give n (-n 3, Hilb(3) or .at(3))"


@restores("Space")
class Space(NamedTuple):
    """S^[n]; with n = ``None``, every n at once."""

    surface: Surface
    n: int | None

    def __reduce__(self) -> Reduction:
        return stored_as("Space", *self)

    def __str__(self) -> str:
        return f"{self.surface!r}^[{'n' if self.n is None else shown(self.n)}]"

    def points(self, what: str) -> int:
        """n, for a question that has no meaning without it."""
        if self.n is None:
            raise InputError(f"{what} {NEEDS_N}")
        return self.n

    def require_integral(self, what: str) -> None:
        if self.surface.is_abelian:
            raise InputError(
                f"{what} needs an integral basis, and the Qin–Wang theorem does not cover a surface with "
                "odd cohomology: on the abelian surface hilbring works over Q only"
            )

    def require_k3(self, what: str) -> int:
        if not self.surface.is_k3:
            raise InputError(f"{what} exists for hyperkähler manifolds, and {self.surface!r} is not a K3 surface")
        n = self.points(what)
        if not n:
            raise InputError(f"{what} needs n >= 1: {self} is a point")
        return n

    def require_same(self, other: "Space") -> None:
        if self != other:
            twins = " (two surfaces have that name)" * (str(self) == str(other))
            raise InputError(f"these classes lie in different rings: {self} and {other}{twins}")
