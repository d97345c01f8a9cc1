"""The action of an isometry of H²(S, Z) on the cohomology of S^[n]."""

from __future__ import annotations

from functools import cached_property
from math import inf, lcm

from hilbring.base.errors import InputError
from hilbring.base.limits import check_limit
from hilbring.base.scalars import as_integer
from hilbring.execution.progress import progress, shows_progress
from hilbring.lattices.lattice import Lattice, spanned_lattice
from hilbring.linalg.groups import AbelianGroup
from hilbring.linalg.quotient import cokernel
from hilbring.linalg.sparse import Column, SparseMatrix, add_multiple
from hilbring.matrices.matrix import Matrix, labelled
from hilbring.pickles import Reduction, restores, stored_as
from hilbring.ring.element import Element, as_class
from hilbring.ring.labels import LabelMap
from hilbring.ring.space import Space
from hilbring.ring.vectors import Cohomology
from hilbring.surfaces.forms import square_matrix


@restores("Isometry")
class Isometry:
    """The ring automorphism of an isometry g of H²(S, Z) that fixes K. Call it on a class.

    Column j of the given matrix is the image of the j-th label.

    >>> from hilbring import Hilb
    >>> swap = Hilb(2, "P1xP1").isometry([[0, 1], [1, 0]])
    >>> swap("a1^(2)"), swap.order, swap.cohomology(2, 2)
    (a2^(2), 2, Z/2)
    """

    def __init__(self, space: Space, matrix: object) -> None:
        from flint import fmpz_mat

        space.require_integral("an isometry")
        surface, rows = space.surface, square_matrix(matrix, "the matrix")
        if len(rows) != surface.b2:
            raise InputError(f"the matrix has {len(rows)} rows, and H^2 of the surface has rank {surface.b2}")
        g, form = (fmpz_mat(list(map(list, data))) for data in (rows, surface.intersection_form))
        if g.transpose() * form * g != form:
            hint = "; its transpose is one, and columns must be the images" * (g * form * g.transpose() == form)
            raise InputError(f"the matrix is no isometry: it does not preserve the intersection form{hint}")
        canonical = fmpz_mat([[value] for value in surface.canonical_class])
        if g * canonical != canonical:
            raise InputError("this isometry moves the canonical class, so it does not preserve the cup product")
        self._space, self._rows, self._flint = space, rows, g
        columns = ({i: value for i, value in enumerate(column, 1) if value} for column in zip(*rows))
        self._on_labels = LabelMap(space, dict(enumerate(columns, 1)))

    def __reduce__(self) -> Reduction:
        return stored_as("Isometry", self._space, self._rows)

    @shows_progress("applying the isometry")
    def __call__(self, element: object) -> Element:
        return self._on_labels(as_class(element, self._space))

    @cached_property
    def order(self) -> int | float:
        """The order of g; ``math.inf`` if it is infinite."""
        orders = [factor.is_cyclotomic() * (exponent == 1) for factor, exponent in self._flint.minpoly().factor()[1]]
        return lcm(*map(int, orders)) or inf

    def _group(self, degree: int) -> Cohomology:
        group = Cohomology(self._space, as_integer(degree, "the degree", 0))
        group.check_size()
        return group

    def _action(self, group: Cohomology) -> list[Column]:
        columns = []
        with progress("applying the isometry", group.rank) as report:
            for element in group.classes():
                columns.append(group.vector(self(element)))
                report(len(columns))
        return columns

    def _minus_identity(self, group: Cohomology) -> SparseMatrix:
        columns = self._action(group)
        for j, column in enumerate(columns):
            add_multiple(column, -1, {j: 1})
        return SparseMatrix(group.rank, columns)

    def matrix(self, degree: int) -> Matrix:
        """The action on H^degree: column j is the image of the j-th basis class."""
        group = self._group(degree)
        return labelled(SparseMatrix(group.rank, self._action(group)), f"an isometry on {group}", (group.labels,) * 2)

    @shows_progress("applying the isometry")
    def invariant_classes(self, degree: int) -> list[Element]:
        """A basis of the integral classes of this degree that g fixes."""
        group = self._group(degree)
        return list(map(group.element, labelled(self._minus_identity(group)).kernel()))

    def invariant_lattice(self, degree: int, c: object = None) -> Lattice:
        """The invariant classes, with the form that ``X.lattice(degree, c)`` has."""
        multiplier = None if c is None else as_class(c, self._space)
        return spanned_lattice(self._space, self._group(degree).degree, multiplier, self.invariant_classes(degree))

    @shows_progress("applying the isometry")
    def cohomology(self, i: int, degree: int) -> AbelianGroup:
        """H^i(G, H^degree) for the cyclic group G that g generates."""
        i, group = as_integer(i, "the cohomological index", 0), self._group(degree)
        if not isinstance(self.order, int):
            raise InputError("this isometry has infinite order, so it generates no finite cyclic group")
        if not i:
            return AbelianGroup(cokernel(self._minus_identity(group)).free_rank)
        # ker N/im(g - 1) and ker(g - 1)/im N are finite and the kernels are saturated: each is a torsion subgroup.
        if i % 2:
            return AbelianGroup(0, cokernel(self._minus_identity(group)).torsion)
        action = SparseMatrix(group.rank, self._action(group))
        norms: list[Column] = [{j: 1} for j in range(group.rank)]
        for _ in range(self.order - 1):
            norms = list(map(action.apply, norms))
            for j, column in enumerate(norms):
                add_multiple(column, 1, {j: 1})
        return AbelianGroup(0, cokernel(SparseMatrix(group.rank, norms)).torsion)

    def lefschetz_number(self) -> int:
        """The trace on all of H*(S^[n]): the coefficient of t^n in Π_m 1/det(1 - t^m·g), with g on H*(S)."""
        n = self._space.points("the Lefschetz number")
        check_limit("points", n, "this needs the traces for {} points")
        traces, power = [0], self._flint
        for _ in range(n):
            traces.append(2 + sum(int(power[i, i]) for i in range(len(self._rows))))
            power = power * self._flint
        sums = [sum(m * traces[k // m] for m in range(1, k + 1) if k % m == 0) for k in range(1, n + 1)]
        numbers = [1]
        for k in range(1, n + 1):
            numbers.append(sum(a * b for a, b in zip(sums, reversed(numbers))) // k)
        return numbers[n]

    def __repr__(self) -> str:
        return f"isometry of order {self.order} acting on {self._space}"
