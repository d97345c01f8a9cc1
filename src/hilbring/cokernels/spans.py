"""The span of some classes, as a map."""

from __future__ import annotations

from hilbring.base.files import Json
from hilbring.cokernels.maps import LinearMap
from hilbring.execution.checkpoints import digest
from hilbring.execution.tasks import Runner
from hilbring.linalg.sparse import Column, SparseMatrix
from hilbring.pickles import Reduction, restores, stored_as
from hilbring.ring.element import Element
from hilbring.ring.space import Space
from hilbring.ring.vectors import Cohomology, common_degree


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

    def _identity(self) -> dict[str, Json]:
        return {"matrix": digest(self._sparse().to_data())}

    def _column_labels(self) -> list[str]:
        return [repr(element) for element in self._classes]

    def _to_source(self, vector: Column) -> Column:
        return dict(sorted(vector.items()))
