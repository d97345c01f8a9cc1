"""The columns of a multiplication matrix, computed once for each pattern of labels.

A product of basis classes sees its labels only through their order and their intersection numbers. A
relabelling that keeps both also keeps the shape of every symbol, so the positions of a product's terms
follow from those of the first product with the same pattern.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement, islice, product
from math import comb, prod
from typing import NamedTuple

from hilbring.base.caches import Table, cached, paused_collector
from hilbring.base.polynomials import Polynomial
from hilbring.base.scalars import ratio
from hilbring.execution.tasks import Runner, Task
from hilbring.linalg.sparse import Column, SparseMatrix
from hilbring.product.folding import stays_folded, unfold
from hilbring.product.monomials import (
    Monomial,
    N,
    Terms,
    is_link,
    label_of,
    relabelled,
)
from hilbring.ring.bases import basis, betti_number
from hilbring.ring.element import Element, basis_class, denominator_of, make, numerators
from hilbring.ring.qin_wang import to_symbols
from hilbring.ring.space import Space
from hilbring.surfaces.surface import Surface, refuse_fractional_product


@dataclass(frozen=True)
class Products:
    """The products of one basis class from each degree, times a fixed class if there is one.

    ``symmetric`` takes each unordered product once. The fixed class is kept as its terms over its denominator.
    Entries may be fractions only if the products are taken ``over_q``.
    """

    space: Space
    degrees: tuple[int, ...]
    target: int
    symmetric: bool = False
    multiplier: tuple[tuple[tuple[Monomial, int], ...], int] = ((((), 1),), 1)
    over_q: bool = False

    @property
    def count(self) -> int:
        if self.symmetric and self.degrees:
            return comb(betti_number(*self.space, self.degrees[0]) + len(self.degrees) - 1, len(self.degrees))
        return prod(betti_number(*self.space, degree) for degree in self.degrees)

    def positions(self) -> Iterator[tuple[int, ...]]:
        """For each column in order, the positions of its factors in their bases."""
        ranges = [range(betti_number(*self.space, degree)) for degree in self.degrees]
        if self.symmetric and ranges:
            return combinations_with_replacement(ranges[0], len(ranges))
        return product(*ranges)


class _Template(NamedTuple):
    labels: list[int]
    # The terms without links: which of the labels a term uses -> (offset of its shape, coefficient).
    plain: list[tuple[tuple[int, ...], list[tuple[int, int]]]]
    linked: Terms
    denominator: int


class _Builder:
    def __init__(self, products: Products) -> None:
        self.products = products
        self.space = products.space
        surface = self.space.surface
        self.target = basis(*self.space, products.target)
        self.multiplier = make(self.space, dict(products.multiplier[0]), products.multiplier[1])
        # Labels in K or in the multiplier turn up in every product, so no relabelling may move them.
        self.fixed = {label for label, value in enumerate(surface.canonical_class, 1) if value}
        self.fixed |= {label_of(c) for m in numerators(self.multiplier) for c in m if 0 < label_of(c) <= surface.b2}
        if surface.b1:  # each symbol is its own shape
            self.fixed = set()
        elif not stays_folded(surface):  # the diagonal is written out, with every label in it
            self.fixed = set(range(1, surface.b2 + 1))
        self.sources = [self._source(degree) for degree in products.degrees]
        self.templates: dict[object, _Template] = {}
        self.partial: Table[tuple[int, ...], Element] = Table(self._product, 20_000)
        self.rows: Table[Monomial, int] = Table(self._row, 500_000)

    def _source(self, degree: int) -> Table[int, tuple[Monomial, tuple[int, ...]]]:
        source = basis(*self.space, degree)
        return Table(lambda position: source.split(source[position]))

    def _product(self, positions: tuple[int, ...]) -> Element:
        if not positions:
            return self.multiplier
        symbol = basis(*self.space, self.products.degrees[len(positions) - 1])[positions[-1]]
        return self.partial[positions[:-1]] * basis_class(self.space, symbol)

    def _offset(self, symbol: Monomial) -> tuple[int, tuple[int, ...]]:
        """A power n^k is kept apart, k times the rank further down."""
        power = symbol.count(N)
        shape, labels = self.target.split(symbol[power:])
        return self.target.offsets[shape] + power * len(self.target), labels

    def _row(self, symbol: Monomial) -> int:
        offset, labels = self._offset(symbol)
        return offset + self.target.subset_ranks[labels]

    def _template(self, positions: tuple[int, ...], labels: list[int]) -> _Template:
        for length in range(0, len(positions), 100):  # keeps the recursion shallow
            self.partial[positions[:length]]
        element = self._product(positions)
        linked = {m: value for m, value in numerators(element).items() if m and is_link(m[-1])}
        unlinked = {m: value for m, value in numerators(element).items() if m not in linked}
        plain: dict[tuple[int, ...], list[tuple[int, int]]] = {}
        for symbol, value in to_symbols(self.space.surface, unlinked).items():
            offset, used = self._offset(symbol)
            plain.setdefault(tuple(map(labels.index, used)), []).append((offset, value))
        return _Template(labels, list(plain.items()), linked, denominator_of(element))

    def column(self, positions: tuple[int, ...]) -> Column:
        surface, fixed = self.space.surface, self.fixed
        factors = [source[i] for source, i in zip(self.sources, positions)]
        labels = sorted(fixed.union(*[used for _, used in factors]))
        form, index = surface.intersection_form, labels.index
        pattern = (
            *[shape for shape, _ in factors],
            *[index(label) for _, used in factors for label in used],
            *[form[a - 1][b - 1] for a, b in combinations_with_replacement(labels, 2)],
            *[label in fixed for label in labels if fixed],
        )
        template = self.templates.get(pattern)
        if template is None:
            if len(self.templates) > 50_000:
                self.templates.clear()
            template = self.templates[pattern] = self._template(positions, labels)
        column: Column = {}
        ranks, label_at = self.target.subset_ranks, labels.__getitem__
        for used, terms in template.plain:
            rank = ranks[tuple(map(label_at, used))]
            for offset, value in terms:
                column[offset + rank] = value
        if template.linked:
            self._add_linked(column, template, labels)
        if self.space.n is None:
            return _over_polynomials(surface, column, len(self.target), template.denominator)
        if template.denominator == 1 and not template.linked:
            return column
        if self.products.over_q:
            return {row: ratio(value, template.denominator) for row, value in column.items() if value}
        return {row: _whole(surface, value, template.denominator) for row, value in column.items() if value}

    def _add_linked(self, column: Column, template: _Template, labels: list[int]) -> None:
        """Links expand over all labels, the product's own among them, so this is done for each column."""
        surface, rows = self.space.surface, self.rows
        moved = dict(zip(template.labels, labels))
        linked = {relabelled(monomial, moved): value for monomial, value in template.linked.items()}
        for symbol, value in to_symbols(surface, unfold(surface, linked, checked=False)).items():
            row = rows[symbol]
            column[row] = column.get(row, 0) + value


def _whole(surface: Surface, numerator: int, denominator: int) -> int:
    if numerator % denominator:
        refuse_fractional_product(surface)
    return numerator // denominator


@cached(10_000)
def _entry(surface: Surface, coefficients: tuple[int, ...], denominator: int) -> int | Polynomial:
    if len(coefficients) == 1:
        return _whole(surface, coefficients[0], denominator)
    polynomial = Polynomial(ratio(value, denominator) for value in coefficients)
    if any(value.denominator != 1 for value in polynomial.binomial_coefficients()):
        refuse_fractional_product(surface)
    return polynomial


def _over_polynomials(surface: Surface, column: Column, rank: int, denominator: int) -> Column:
    rows: dict[int, tuple[int, ...]] = {}
    for key in sorted(column):
        if column[key]:
            power, row = divmod(key, rank)
            known = rows.get(row, ())
            rows[row] = (*known, *(0,) * (power - len(known)), column[key])
    return {row: _entry(surface, coefficients, denominator) for row, coefficients in rows.items()}


@cached(2)
def _builder(products: Products) -> _Builder:
    return _Builder(products)


@paused_collector()
def product_columns(products: Products, start: int, stop: int) -> SparseMatrix:
    """Some columns of the matrix. This is a pure task: it can run in any process."""
    rows = betti_number(*products.space, products.target)
    if not rows:
        return SparseMatrix(0, [{}] * (stop - start))
    return SparseMatrix(rows, map(_builder(products).column, islice(products.positions(), start, stop)))


def product_matrix(products: Products, runner: Runner, name: str = "columns") -> SparseMatrix:
    """The parts depend on the matrix alone, so a checkpoint serves any number of workers."""
    count = products.count
    size = max(2000, -(-count // 200))
    spans = [(start, min(start + size, count)) for start in range(0, count, size)]
    codec = SparseMatrix.to_data, SparseMatrix.from_data
    tasks = [Task(f"{name}-{a}-{b}", product_columns, (products, a, b), *codec) for a, b in spans]
    matrix = SparseMatrix(betti_number(*products.space, products.target))
    for part in runner.run("multiplying", tasks):
        matrix.extend(part)
    return matrix
