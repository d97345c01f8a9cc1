"""H*(S) as a graded-commutative Frobenius algebra on numbered basis classes, the labels."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

from hilbring.base.errors import InputError, shown
from hilbring.base.scalars import as_integer
from hilbring.pickles import Reduction, restores, stored_as
from hilbring.surfaces.forms import Form, unimodular_inverse

Vector = dict[int, int]
Tensor = dict[tuple[int, ...], int]


@restores("FrobeniusAlgebra")
class FrobeniusAlgebra:
    """The cohomology ring of a surface. Label 0 is the unit, and the last label is the point x.

    A vector is a dict from labels to coefficients; a tensor has tuples of labels as its keys.

    >>> from hilbring import Surface
    >>> A = Surface.named("K3").cohomology
    >>> A.names[7], A.form(7, 7), A.product(1, 2), A.euler_class()
    ('a7', -2, {23: 1}, {23: -24})
    """

    def __init__(self, names: Sequence[str], degrees: Sequence[int], products: dict[tuple[int, int], Vector]):
        self.names = tuple(names)
        self.degrees = tuple(degrees)
        self.point = len(names) - 1
        self._products = products
        self._diagonals: dict[tuple[int, int], Tensor] = {}

    def __reduce__(self) -> Reduction:
        return stored_as("FrobeniusAlgebra", self.names, self.degrees, self._products)

    def _label(self, label: int) -> int:
        if not 0 <= as_integer(label, "a label") <= self.point:
            raise InputError(f"there is no label {shown(label)}: the labels are 0 to {self.point}")
        return label

    def product(self, left: int, right: int) -> Vector:
        """The cup product of two labels."""
        if self._label(left) * self._label(right) == 0:
            return {left + right: 1}
        return dict(self._products.get((left, right), ()))

    def multiply(self, left: Vector, right: Vector) -> Vector:
        """The cup product of two vectors."""
        result: Vector = {}
        for a, u in left.items():
            for b, v in right.items():
                for c, w in self.product(a, b).items():
                    result[c] = result.get(c, 0) + u * v * w
        return {label: value for label, value in result.items() if value}

    def form(self, left: int, right: int) -> int:
        """B(left, right), the integral of the product."""
        return self.product(left, right).get(self.point, 0)

    @cached_property
    def _partners(self) -> list[Vector]:
        """The nonzero entries in each row of B."""
        rows: list[Vector] = [{} for _ in self.names]
        rows[0][self.point] = rows[self.point][0] = 1
        for (a, b), vector in self._products.items():
            if self.point in vector:
                rows[a][b] = vector[self.point]
        return rows

    @cached_property
    def _duals(self) -> list[Vector]:
        """The dual basis: the integral of ``_duals[a]``·b is 1 for b = a and 0 otherwise."""
        if not all(isinstance(value, int) for row in self._partners for value in row.values()):
            raise InputError("the diagonal needs a basis of H^2, and the universal surface has none")
        return unimodular_inverse(self._partners)

    def diagonal(self, label: int, slots: int = 2) -> Tensor:
        """The push-forward of a label along the small diagonal of S^slots."""
        key = self._label(label), as_integer(slots, "the number of slots", 1)
        if slots == 1:
            return {(label,): 1}
        if key not in self._diagonals:
            # Δ_*(γ) = Σ (γ·b) ⊗ b*. In this order, odd classes need no further sign.
            result: Tensor = {}
            for b, dual in enumerate(self._duals):
                for first, u in self.product(label, b).items():
                    for second, v in dual.items():
                        for rest, w in self.diagonal(second, slots - 1).items():
                            term = (first, *rest)
                            result[term] = result.get(term, 0) + u * v * w
            self._diagonals[key] = {term: value for term, value in result.items() if value}
        return dict(self._diagonals[key])

    def comultiplication(self, label: int, slots: int = 2) -> Tensor:
        """The paper's Δ, iterated: minus the diagonal for each slot after the first."""
        return {term: (-1) ** (slots - 1) * value for term, value in self.diagonal(label, slots).items()}

    def euler_class(self) -> Vector:
        """The product applied to Δ(1). With the paper's Δ this is minus the Euler number times x."""
        number = sum(value * self.form(a, b) for (a, b), value in self.comultiplication(0).items())
        return {self.point: number} if number else {}


def partners(algebra: FrobeniusAlgebra, label: int) -> Vector:
    """The labels that this one pairs with, and the values of B."""
    return algebra._partners[label]


def even_algebra(form: Form, labels: Sequence[str] = ()) -> FrobeniusAlgebra:
    rank = len(form)
    products = {(i, j): {rank + 1: v} for i, row in enumerate(form, 1) for j, v in enumerate(row, 1) if v}
    return FrobeniusAlgebra(["1", *(labels or [f"a{i + 1}" for i in range(rank)]), "x"], [0, *[2] * rank, 4], products)


def exterior_algebra() -> FrobeniusAlgebra:
    """Λ(u1, ..., u4) with x = u1·u2·u3·u4, three hyperbolic planes in H², and u_i·v_i = x."""
    words = [(), (1,), (2,), (3,), (4,), (1, 2), (3, 4), (1, 3), (4, 2), (1, 4), (2, 3)]
    words += [(2, 3, 4), (3, 1, 4), (1, 2, 4), (2, 1, 3), (1, 2, 3, 4)]
    label = {frozenset(word): i for i, word in enumerate(words)}

    def inversions(word: tuple[int, ...]) -> int:
        return sum(a > b for a, b in combinations(word, 2))

    products = {}
    for i, left in enumerate(words):
        for j, right in enumerate(words):
            if not set(left) & set(right):
                k = label[frozenset(left + right)]
                products[i, j] = {k: (-1) ** (inversions(left + right) + inversions(words[k]))}
    names = [f"{letter}{i + 1}" for letter, count in (("u", 4), ("a", 6), ("v", 4)) for i in range(count)]
    return FrobeniusAlgebra(["1", *names, "x"], [len(word) for word in words], products)
