"""The canonical spelling of symbols and Nakajima monomials, and a class as {spelling: coefficient}."""

from collections.abc import Iterable
from itertools import combinations, pairwise
from math import factorial

from hilbring.base.caches import Table, cached
from hilbring.base.limits import check_limit
from hilbring.base.polynomials import Polynomial, Scalar
from hilbring.base.scalars import check_bits, ratio
from hilbring.ring.monomials import SHIFT, SPARE, Monomial, N, Terms, odd_factors, part_of, weight
from hilbring.surfaces.surface import Surface


@cached(32)
def _pieces(surface: Surface) -> Table[Monomial, str]:
    """The text that a factor adds to a symbol, given the factor before it, if there is one."""
    names = surface.cohomology.names

    def piece(pair: Monomial) -> str:
        code = pair[-1]
        if len(pair) == 2 and pair[0] >> SHIFT == code >> SHIFT:
            return f",{part_of(code)}"
        return f"{') ' * (len(pair) - 1)}{names[code >> SHIFT]}^({part_of(code)}"

    return Table(piece)


def spell_all(surface: Surface, symbols: Iterable[Monomial]) -> list[str]:
    pieces = _pieces(surface)
    # Many symbols differ in the last factor only.
    heads: Table[Monomial, str] = Table(lambda s: "".join([pieces[s[:1]], *map(pieces.__getitem__, pairwise(s))]))
    return [f"{heads[s[:-1]] if s[1:] else ''}{pieces[s[-2:]]})" if s else "1" for s in symbols]


def spell_symbols(surface: Surface, symbols: Terms, denominator: int) -> dict[str, Scalar]:
    order = sorted(symbols)
    numbers: Table[int, Scalar] = Table(lambda value: ratio(value, denominator))
    return dict(zip(spell_all(surface, order), map(numbers.__getitem__, map(symbols.__getitem__, order))))


def polynomial_coefficients(symbols: Terms, denominator: int) -> dict[Monomial, Polynomial]:
    """Gather the powers of n that stand in the symbols."""
    rows: dict[Monomial, tuple[int, ...]] = {s: (v,) for s, v in symbols.items() if not s or s[0] != N}
    for symbol in sorted((s for s in symbols if s and s[0] == N), key=len):
        power = symbol.count(N)
        row = rows.get(symbol[power:], ())
        rows[symbol[power:]] = (*row, *(0,) * (power - len(row)), symbols[symbol])
    polynomials: Table[tuple[int, ...], Polynomial] = Table(lambda row: Polynomial(ratio(v, denominator) for v in row))
    return {symbol: polynomials[rows[symbol]] for symbol in sorted(rows)}


def spare_factorial(count: int) -> int:
    check_bits(count * max(count.bit_length() - 2, 0))
    return factorial(count)


def check_spelling(n: int, count: int) -> None:
    check_limit("text", 6 * n * count, "with every q1(1) written out, these monomials take {} characters")


def spell_monomials(surface: Surface, n: int, terms: Terms, denominator: int) -> dict[str, Scalar]:
    """Nakajima monomials have their spare points written out, by descending part and then label."""
    check_spelling(n, len(terms))
    names = surface.cohomology.names
    result: dict[str, Scalar] = {}
    for monomial in sorted(terms):
        spare = n - weight(monomial)
        scale = denominator * spare_factorial(spare)
        codes = sorted(monomial + (SPARE,) * spare, key=lambda code: (part_of(code), code), reverse=True)
        swaps = sum(a > b for a, b in combinations(odd_factors(surface, codes), 2))
        text = "".join(f"q{part_of(code)}({names[code >> SHIFT]}) " for code in codes) + "|0>"
        result[text] = ratio(-terms[monomial] if swaps % 2 else terms[monomial], scale)
    return result
