"""The change between Nakajima monomials and the Qin–Wang basis.

A *symbol* is stored like a monomial, but the parts on one label mean q_λ(1)/z_λ, m_ν(α) or q_μ(x).
On a surface with odd classes that holds for the *integral* symbols, in square brackets, where also each q_m(u) on
H¹ is divided by m. Its symbols in round brackets keep the 1/z_λ and are otherwise monomials.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Container
from math import lcm, prod

from hilbring.base.caches import Table, cached
from hilbring.base.limits import check_limit
from hilbring.combinatorics.partitions import z
from hilbring.combinatorics.symmetric_functions import psi, psi_inverse
from hilbring.product.folding import ADVICE
from hilbring.product.monomials import MASK, SHIFT, Monomial, Terms, factor, nonzero, part_of, runs
from hilbring.surfaces.surface import Surface

ALL_LABELS = range(MASK + 1)


def _is_monomial_run(surface: Surface, run: Monomial, integral: bool) -> bool:
    return len(run) == 1 or surface.cohomology.degrees[run[0] >> SHIFT] != 2 or bool(surface.b1 and not integral)


def _parts_on_h1(surface: Surface, monomial: Monomial) -> int:
    return prod(part_of(code) for code in monomial if 0 < code >> SHIFT <= surface.b1)


def _unit_order(run: Monomial) -> int:
    return z(part_of(code) for code in run if code)


@cached(32)
def _symbols_of_pieces(surface: Surface, integral: bool) -> Table[Monomial, list[tuple[Monomial, int]]]:
    def convert(piece: Monomial) -> list[tuple[Monomial, int]]:
        if piece and not (piece[0] ^ piece[-1]) >> SHIFT:
            return convert_run(piece)
        products: list[tuple[Monomial, int]] = [((), 1)]
        for run in runs(piece):
            images = table[run]
            if len(images) * len(products) > 100:
                check_limit(
                    "terms", len(images) * len(products), "this class has at least {} terms", ADVICE, enough=False
                )
            products = [(a + b, u * v) for a, u in products for b, v in images]
        return products

    def convert_run(run: Monomial) -> list[tuple[Monomial, int]]:
        label = run[0] >> SHIFT
        if not label:
            return [(run, _unit_order(run))]
        if _is_monomial_run(surface, run, integral):
            return [(run, 1)]
        if shift := label - surface.b1 - 1 << SHIFT:  # every label of H² converts like the first
            return [(tuple([c + shift for c in s]), v) for s, v in table[tuple([code - shift for code in run])]]
        return [(tuple(factor(label, part) for part in shape), v) for shape, v in psi(map(part_of, run)).items()]

    table = Table(convert, 50_000)
    return table


def to_symbols(surface: Surface, terms: Terms, integral: bool = True) -> Terms:
    """The Qin–Wang coordinates of a sum of monomials without links."""
    table = _symbols_of_pieces(surface, integral or not surface.b1)
    if integral and surface.b1:
        terms = {monomial: value * _parts_on_h1(surface, monomial) for monomial, value in terms.items()}
    result: Terms = {}
    get = result.get
    for monomial, value in terms.items():
        # Most monomials repeat no label and have no unit: they are their own symbols.
        last = MASK
        for code in monomial:
            if code <= last:
                break
            last = code | MASK
        else:
            result[monomial] = get(monomial, 0) + value
            continue
        # What stands before this run needs no conversion, so far fewer pieces are ever converted.
        start, stop = bisect_left(monomial, code & ~MASK), bisect_right(monomial, code | MASK)
        before, heads, tails = monomial[:start], table[monomial[start:stop]], table[monomial[stop:]]
        if len(heads) * len(tails) > 100:
            check_limit("terms", len(result) + len(heads) * len(tails), "this class has about {} terms", ADVICE)
        for head, u in heads:
            u *= value
            for tail, v in tails:
                symbol = before + head + tail
                result[symbol] = get(symbol, 0) + u * v
    return nonzero(result)


@cached(50_000)
def _monomials_of_run(surface: Surface, run: Monomial, integral: bool) -> tuple[Terms, int]:
    label = run[0] >> SHIFT
    if not label:
        return {run: 1}, _unit_order(run)
    if _is_monomial_run(surface, run, integral):
        return {run: 1}, _parts_on_h1(surface, run) if integral else 1
    row = psi_inverse(map(part_of, run))
    denominator = lcm(*(value.denominator for value in row.values()))
    terms = {tuple(factor(label, part) for part in shape): int(v * denominator) for shape, v in row.items()}
    return terms, denominator


def from_symbol(surface: Surface, symbol: Monomial, square: Container[int]) -> tuple[Terms, int]:
    """A reduced symbol as a sum of monomials, and its denominator. The labels in ``square`` have square brackets."""
    terms: Terms = {(): 1}
    denominator = 1
    for run in runs(symbol):
        images, scale = _monomials_of_run(surface, run, run[0] >> SHIFT in square)
        if len(images) > 1:
            check_limit(
                "terms", len(terms) * len(images), "this basis class has at least {} Nakajima terms", enough=False
            )
        terms = {a + b: u * v for a, u in terms.items() for b, v in images.items()}
        denominator *= scale
    return terms, denominator
