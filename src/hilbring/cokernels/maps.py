"""Linear maps into one cohomology group: multiplication maps, and the span of some classes."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from math import lcm, prod
from typing import Any, NamedTuple

from hilbring.base.errors import InputError
from hilbring.base.files import PathLike
from hilbring.base.limits import check_limit
from hilbring.cokernels.columns import Products, product_matrix
from hilbring.execution.checkpoints import digest
from hilbring.execution.progress import shows_progress
from hilbring.execution.tasks import Resources, Runner, Task
from hilbring.linalg.elimination import Elimination
from hilbring.linalg.groups import AbelianGroup
from hilbring.linalg.parametric import ParametricElimination
from hilbring.linalg.quotient import Quotient
from hilbring.linalg.smith import rank_and_torsion
from hilbring.linalg.sparse import Column, SparseMatrix
from hilbring.matrices.cokernel import Cokernel, Presentation, Presented
from hilbring.matrices.matrix import Matrix, labelled
from hilbring.notation.documents import surface_fields
from hilbring.pickles import Reduction, restores, stored_as
from hilbring.product.monomials import describe, names_no_label
from hilbring.ring.element import Element, as_class, make
from hilbring.ring.space import Space
from hilbring.ring.vectors import Cohomology, common_degree
from hilbring.surfaces.surface import sparse_model, why_formal


@restores("Saturation")
class Saturation(NamedTuple):
    """A basis of the integral classes with a multiple in a span, and the index of the span in their lattice."""

    basis: list[Element]
    index: int  # type: ignore[assignment]

    def __reduce__(self) -> Reduction:
        return stored_as("Saturation", *self)


class LinearMap(Presented):
    """A map into H^d(S^[n], Z), modulo torsion. Nothing is computed until it is asked for.

    The rank and the kernel are questions over Q, so they need no integral classes.
    """

    def __init__(self, target: Cohomology, columns: int, name: str) -> None:
        self._target, self._columns, self._name = target, columns, name
        self._matrix: SparseMatrix | None = None
        self._cokernel: Any = None

    @abstractmethod
    def _build(self, runner: Runner, over_q: bool = False) -> SparseMatrix: ...

    @abstractmethod
    def _fixed_classes(self) -> list[Element]:
        """The classes that the user gave to define the map."""

    @abstractmethod
    def _column_labels(self) -> list[str]: ...

    @abstractmethod
    def _identity(self) -> dict[str, Any]:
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

    def _runner(self, resources: Resources) -> Any:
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

    def _from_target(self, value: Any) -> Column:
        self._target.space.require_integral("a map of integral cohomology")
        return self._target.vector(as_class(value, self._target.space))

    @shows_progress("multiplying")
    def matrix(self, *, jobs: int = 1, executor: Any = None, checkpoint: PathLike | None = None) -> Matrix:
        """One column for each product, and one row for each class of ``X.basis(d)``."""
        self._check_size()
        with self._runner(Resources(jobs, executor, checkpoint)) as runner:
            return labelled(self._sparse(runner), repr(self), (self._target.labels, self._column_labels))

    @shows_progress("eliminating")
    def cokernel(self, *, jobs: int = 1, executor: Any = None, checkpoint: PathLike | None = None) -> Any:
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

    def _group(self, model: LinearMap, runner: Runner) -> Cokernel:
        def compute() -> tuple[int, dict[int, int]]:
            return rank_and_torsion(model._sparse(runner), runner)

        rank, torsion = runner.here(Task("group", compute, (), _group_data, _group_from_data))
        return Cokernel(self, self._target.rank - rank, torsion, None)

    def _eliminate(self) -> Elimination:
        kind = ParametricElimination if self._target.space.n is None else Elimination
        return kind(self._sparse(), keep_steps=True)

    def _for_all_n(self, runner: Runner) -> Cokernel | Presentation:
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
        free_rank: int = self.cokernel().free_rank
        return self._target.rank - free_rank

    @shows_progress("eliminating")
    def kernel(self) -> list[Any]:
        """A basis of the kernel, which is saturated.

        A vector of the source is {product as text: coefficient} for ``sym_map`` and ``product_map``,
        a class for ``multiplication_map``, and {position in the list: coefficient} for ``span``.
        """
        self._target.space.points("the kernel")
        return list(map(self._to_source, (self._cleared or self)._quotient.kernel()))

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


def _group_data(result: tuple[int, dict[int, int]]) -> Any:
    return [result[0], {hex(order): count for order, count in result[1].items()}]


def _group_from_data(data: Any) -> tuple[int, dict[int, int]]:
    return data[0], {int(order, 16): count for order, count in data[1].items()}


@restores("ProductMap")
class ProductMap(LinearMap):
    """Products of basis classes, times a fixed class if there is one."""

    def __init__(self, space: Space, degrees: tuple[int, ...], symmetric: bool, multiplier: Element | None) -> None:
        self._arguments = space, degrees, symmetric, multiplier
        products = Products(space, degrees, sum(degrees), symmetric)
        name = (
            f"Sym^{len(degrees)} H^{max(degrees, default=2)}" if symmetric else " (x) ".join(f"H^{d}" for d in degrees)
        )
        if multiplier is not None:
            if multiplier.degree is None:
                raise InputError("the zero class has no degree, so multiplication by it has no target")
            fixed = tuple(sorted(multiplier._terms.items())), multiplier._denominator
            products = replace(products, target=products.target + multiplier.degree, multiplier=fixed)
            name = f"{name} times a class of degree {multiplier.degree}"
        self._products = products
        super().__init__(Cohomology(space, products.target), products.count, name)

    def __reduce__(self) -> Reduction:
        return stored_as("ProductMap", *self._arguments)

    def _build(self, runner: Runner, over_q: bool = False) -> SparseMatrix:
        return product_matrix(replace(self._products, over_q=over_q), runner)

    def _fixed_classes(self) -> list[Element]:
        multiplier = self._arguments[3]
        return [] if multiplier is None else [multiplier]

    def _identity(self) -> dict[str, Any]:
        terms, denominator = self._products.multiplier
        multiplier = digest([[[describe(monomial), hex(value)] for monomial, value in terms], hex(denominator)])
        return {"factors": self._products.degrees, "symmetric": self._products.symmetric, "multiplier": multiplier}

    def _sparser(self) -> LinearMap:
        space, degrees, symmetric, multiplier = self._arguments
        if multiplier is None or names_no_label(space.surface, multiplier._terms):
            space = Space(sparse_model(space.surface), space.n)
            multiplier = None if multiplier is None else make(space, multiplier._terms, multiplier._denominator)
        # b·a is the same relation as a·b.
        model = ProductMap(space, degrees, symmetric or (len(degrees) == 2 and degrees[0] == degrees[1]), multiplier)
        return self if model._products == self._products else model

    def _column_labels(self) -> list[str]:
        return list(self._labels)

    @cached_property
    def _labels(self) -> list[str]:
        labels = [Cohomology(self._products.space, degree).labels() for degree in self._products.degrees]
        return [
            " * ".join([names[i] for names, i in zip(labels, positions)]) or "1"
            for positions in (self._products.positions() if self._columns else ())
        ]

    def _to_source(self, vector: Column) -> Any:
        space, degrees, _, multiplier = self._arguments
        if multiplier is not None:
            return Cohomology(space, degrees[0]).element(vector)
        return {self._labels[j]: vector[j] for j in sorted(vector)}


@restores("Span")
class Span(LinearMap):
    """The map from Z^k that sends its basis to some classes."""

    def __init__(self, space: Space, classes: list[Element], degree: int | None) -> None:
        self._classes = classes
        super().__init__(Cohomology(space, common_degree(classes, degree)), len(classes), f"Z^{len(classes)}")

    def __reduce__(self) -> Reduction:
        return stored_as("Span", self._target.space, self._classes, self._target.degree)

    def _build(self, runner: Runner, over_q: bool = False) -> SparseMatrix:
        return SparseMatrix(self._target.rank, (self._target.vector(element, over_q) for element in self._classes))

    def _fixed_classes(self) -> list[Element]:
        return self._classes

    def _identity(self) -> dict[str, Any]:
        return {"matrix": digest(self._sparse().to_data())}

    def _column_labels(self) -> list[str]:
        return [repr(element) for element in self._classes]

    def _to_source(self, vector: Column) -> Column:
        return dict(sorted(vector.items()))
