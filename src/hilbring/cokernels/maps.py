"""A linear map into one cohomology group, and the questions that it answers."""

from __future__ import annotations

from abc import abstractmethod
from contextlib import AbstractContextManager
from functools import cached_property
from math import lcm, prod
from typing import NamedTuple

from hilbring.base.errors import InputError
from hilbring.base.files import Json, PathLike
from hilbring.base.limits import check_limit
from hilbring.execution.progress import shows_progress
from hilbring.execution.tasks import Resources, Runner, Task
from hilbring.linalg.elimination import Elimination
from hilbring.linalg.groups import AbelianGroup
from hilbring.linalg.parametric import ParametricElimination
from hilbring.linalg.quotient import Quotient
from hilbring.linalg.smith import rank_and_torsion
from hilbring.linalg.sparse import Column, SparseMatrix
from hilbring.matrices.cokernel import Cokernel, Presentation, Presented, quotient_of
from hilbring.matrices.matrix import Matrix, labelled
from hilbring.notation.documents import surface_fields
from hilbring.pickles import Reduction, restores, stored_as
from hilbring.ring.element import Element, as_class
from hilbring.ring.vectors import Cohomology
from hilbring.surfaces.surface import why_formal

# See ``LinearMap.kernel``.
SourceVector = dict[str, int] | Element | dict[int, int]
MapCokernel = Cokernel[Element, SourceVector]


@restores("Saturation")
class Saturation(NamedTuple):
    """A basis of the integral classes with a multiple in a span, and the index of the span in their lattice."""

    basis: list[Element]
    index: int  # type: ignore[assignment]

    def __reduce__(self) -> Reduction:
        return stored_as("Saturation", *self)


class LinearMap(Presented[Element, SourceVector]):
    """A map into H^d(S^[n], Z), modulo torsion. Nothing is computed until it is asked for.

    The rank and the kernel are questions over Q, so they need no integral classes.
    """

    def __init__(self, target: Cohomology, columns: int, name: str) -> None:
        self._target, self._columns, self._name = target, columns, name
        self._matrix: SparseMatrix | None = None
        self._cokernel: MapCokernel | Presentation | None = None

    @abstractmethod
    def _build(self, runner: Runner, over_q: bool = False) -> SparseMatrix: ...

    @abstractmethod
    def _fixed_classes(self) -> list[Element]:
        """The classes that the user gave to define the map."""

    @abstractmethod
    def _column_labels(self) -> list[str]: ...

    @abstractmethod
    def _identity(self) -> dict[str, Json]:
        """What, beside the target, tells this map from every other in a checkpoint."""

    def _sparser(self) -> LinearMap:
        """A map with an isomorphic cokernel that is cheaper to find."""
        return self

    @property
    def shape(self) -> tuple[int, int]:
        """The ranks of the target and of the source."""
        return self._target.rank, self._columns

    def _check_size(self) -> None:
        rows, columns = self.shape
        size = f" ({rows:,} x {columns:,})" * (max(rows, columns) < 10**30)
        check_limit("matrix", max(rows, columns), f"the matrix{size} has a side of {{}}")

    def _require_integral(self) -> None:
        self._target.space.require_integral("a map of integral cohomology")
        if not all(element.is_integral() for element in self._fixed_classes()):
            raise InputError("a class of this map is not integral, so it has only a rank() and a kernel()")

    @cached_property
    def _cleared(self) -> Matrix | None:
        """A multiple of the matrix, with the same rank and kernel; ``None`` if the map is known to be integral."""
        surface = self._target.space.surface
        if not surface.is_abelian and not why_formal(surface) and all(c.is_integral() for c in self._fixed_classes()):
            return None
        self._check_size()
        matrix = self._build(Runner(), over_q=True)
        common = lcm(*{value.denominator for value in matrix.values})
        matrix.values = [int(value * common) for value in matrix.values]
        return labelled(matrix)

    def _runner(self, resources: Resources) -> AbstractContextManager[Runner]:
        surface, n = self._target.space
        data = {"intersection_form": surface.intersection_form, "canonical_class": surface.canonical_class}
        return resources.runner(
            lambda: {**surface_fields(surface), **data, "n": n, "degree": self._target.degree, **self._identity()}
        )

    def _sparse(self, runner: Runner | None = None) -> SparseMatrix:
        if self._matrix is None:
            self._check_size()
            self._require_integral()
            self._matrix = self._build(runner or Runner())
        return self._matrix

    def _to_target(self, vector: Column) -> Element:
        return self._target.element(vector)

    def _from_target(self, value: object) -> Column:
        self._target.space.require_integral("a map of integral cohomology")
        return self._target.vector(as_class(value, self._target.space))

    @shows_progress("multiplying")
    def matrix(self, *, jobs: int = 1, executor: object = None, checkpoint: PathLike | None = None) -> Matrix:
        """One column for each product, and one row for each class of ``X.basis(d)``."""
        self._check_size()
        with self._runner(Resources(jobs, executor, checkpoint)) as runner:
            return labelled(self._sparse(runner), repr(self), (self._target.labels, self._column_labels))

    @shows_progress("eliminating")
    def cokernel(
        self, *, jobs: int = 1, executor: object = None, checkpoint: PathLike | None = None
    ) -> MapCokernel | Presentation:
        """The target modulo the image: a ``Cokernel``, or for every n at once possibly a ``Presentation``.

        ``jobs`` local processes share the work, or any ``concurrent.futures`` executor, or a Dask client.
        Finished parts are kept in the folder ``checkpoint``, and a later call resumes from them.
        """
        self._check_size()
        self._require_integral()
        resources = Resources(jobs, executor, checkpoint)
        if self._cokernel is None or resources != Resources():
            model = self if self._target.space.n is None else self._sparser()
            with model._runner(resources) as runner:
                self._cokernel = self._for_all_n(runner) if self._target.space.n is None else self._group(model, runner)
        return self._cokernel

    def _group(self, model: LinearMap, runner: Runner) -> MapCokernel:
        def compute() -> tuple[int, dict[int, int]]:
            return rank_and_torsion(model._sparse(runner), runner)

        rank, torsion = runner.here(Task("group", compute, (), _group_data, _group_from_data))
        return Cokernel(self, self._target.rank - rank, torsion, None)

    def _eliminate(self) -> Elimination:
        kind = ParametricElimination if self._target.space.n is None else Elimination
        return kind(self._sparse(), keep_steps=True)

    def _for_all_n(self, runner: Runner) -> MapCokernel | Presentation:
        self._sparse(runner)
        quotient: Quotient = self._quotient
        bound = self._target.degree  # from there on no basis class of the target or the source vanishes
        group, relations = quotient.group, quotient.relations()
        if not relations:
            return Cokernel(self, group.free_rank, group.torsion, bound)
        rows = {i: k for k, i in enumerate(sorted({i for relation in relations for i in relation}))}
        return Presentation(
            AbelianGroup(group.free_rank - len(rows), group.torsion),
            [self._to_target(quotient.lift({i: 1})) for i in rows],
            [{rows[i]: relation[i] for i in sorted(relation)} for relation in relations],
            bound,
        )

    @shows_progress("eliminating")
    def rank(self) -> int:
        self._target.space.points("the rank")
        if self._cleared is not None:
            return self._cleared.rank()
        return self._target.rank - self.cokernel().free_rank

    @shows_progress("eliminating")
    def kernel(self) -> list[SourceVector]:
        """A basis of the kernel, which is saturated.

        A vector of the source is {product as text: coefficient} for ``sym_map`` and ``product_map``,
        a class for ``multiplication_map``, and {position in the list: coefficient} for ``span``.
        """
        self._target.space.points("the kernel")
        quotient = self._quotient if self._cleared is None else quotient_of(self._cleared)
        return list(map(self._to_source, quotient.kernel()))

    @shows_progress("eliminating")
    def image(self) -> list[Element]:
        """A basis of the image."""
        self._target.space.points("a basis of the image")
        return list(map(self._to_target, self._quotient.image(saturated=False)))

    @shows_progress("eliminating")
    def saturation(self) -> Saturation:
        """The saturation of the image, and the index of the image in it."""
        self._target.space.points("the saturation")
        index = prod(order**count for order, count in self._quotient.group.torsion.items())
        return Saturation(list(map(self._to_target, self._quotient.image(saturated=True))), index)

    def __repr__(self) -> str:
        return f"{self._name} -> {self._target}"


def _group_data(result: tuple[int, dict[int, int]]) -> Json:
    return [result[0], {hex(order): count for order, count in result[1].items()}]


def _group_from_data(data: Json) -> tuple[int, dict[int, int]]:
    return data[0], {int(order, 16): count for order, count in data[1].items()}


def target_of(linear_map: LinearMap) -> Cohomology:
    return linear_map._target


def check_cokernel_size(linear_map: LinearMap) -> None:
    """Refuse now what ``cokernel()`` would refuse for its size."""
    linear_map._check_size()
