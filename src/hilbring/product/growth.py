"""Refusing a power or a characteristic class early, from the sizes of the lower ones that lead to it.

These are forecasts. They decide only whether work is refused, and never enter a result.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import exp, log

from hilbring.base.limits import check_limit
from hilbring.product.folding import ADVICE, expanded_size
from hilbring.product.monomials import Terms, longest_run
from hilbring.surfaces.surface import Surface, has_basis

# With fewer stored terms, or fewer degrees to go, it is better to wait for the true size.
_SLOW_FROM = 400
_NEAR = 6

_listed_degree: ContextVar[Callable[[], int | None]] = ContextVar("listed_degree", default=lambda: None)


@contextmanager
def to_be_listed(degree: Callable[[], int | None]) -> Iterator[None]:
    """What is computed inside are factors of a class, of this degree if it is known, whose terms will be listed."""
    token = _listed_degree.set(degree)
    try:
        yield
    finally:
        _listed_degree.reset(token)


class Growth:
    """Watches classes of ascending degree on the way to the degree ``goal``."""

    def __init__(self, surface: Surface, n: int | None, goal: int) -> None:
        self._surface, self._n = surface, n
        self._horizon = goal if n is None else min(goal, 2 * n)  # classes are largest in the middle
        self._last = 0, 0

    def check(self, degree: int, terms: Terms) -> None:
        (earlier, smaller), size = self._last, len(terms)
        self._last = (degree, size) if size else self._last
        if size * degree < _SLOW_FROM:
            return
        self._check_listing(degree, terms)
        if size >= _SLOW_FROM and 0 < earlier < degree < self._horizon and smaller < size:
            # Sizes grow like binomials or partition numbers; a power law is usually within a factor of two.
            rate = log(size / smaller) / log(degree / earlier)
            forecast = int(size * exp(min(rate * log(self._horizon / degree), 80)))
            forecast = round(forecast, 1 - len(str(forecast)))
            check_limit("terms", forecast, "at its rate of growth this class would reach about {} terms", enough=False)

    def _check_listing(self, degree: int, terms: Terms) -> None:
        surface, n = self._surface, self._n
        listed = _listed_degree.get()()
        if (
            listed is None
            or not has_basis(surface)
            or listed <= degree + _NEAR
            or (n is not None and degree + listed >= 4 * n)
        ):
            return
        way = f"on the way to degree {listed}, "
        if len(terms) >= _SLOW_FROM:
            what = f"{way}this would expand to about {{}} terms in degree {degree} already"
            check_limit("terms", expanded_size(surface, terms), what, ADVICE, enough=False)
        if n is None or listed <= 2 * n:  # up to the middle, no cut-off takes the longest monomials away
            check_limit("block_weight", longest_run(surface, terms), way + "one label carries {} parts", enough=False)
