"""Basis classes in their printed spelling. A long sum repeats few factors, so each is read only once."""

import re
from typing import NamedTuple

from hilbring.base.caches import Table
from hilbring.notation.tokens import PRINTED_CLASS, PRINTED_FACTOR, literal_parts, split_symbol
from hilbring.product.monomials import LARGEST_PART, Terms
from hilbring.ring.element import Element, denominator_of, make, numerators
from hilbring.ring.space import Space
from hilbring.ring.symbols import label_numbers, symbol_class

FACTOR = re.compile(PRINTED_FACTOR)
_CLASS = re.compile(PRINTED_CLASS)
_FEW_TERMS = 1000


class _Factor(NamedTuple):
    label: int
    weight: int
    terms: Terms
    denominator: int


class PrintedClasses:
    def __init__(self, space: Space) -> None:
        self._space = space
        self._factors = Table(self._factor)

    def _factor(self, text: str) -> _Factor | None:
        name, start, end = split_symbol(text)
        label, parts = label_numbers(self._space.surface).get(name), literal_parts(text[start + 1 : end - 1])
        if label is None or not parts or (label == 0 and (1, 1) in parts):
            return None
        weight = sum(part for part, _ in parts)
        if weight > LARGEST_PART:
            return None
        element = symbol_class(self._space, [(label, part, 1) for part, _ in sorted(parts, reverse=True)])
        return _Factor(label, weight, numerators(element), denominator_of(element))

    def read(self, text: str) -> Element | None:
        """``None`` unless the labels ascend and all is in order: the rest is left to the full reader."""
        if not _CLASS.fullmatch(text):
            return None
        factors, last, weight = [], -1, 0
        for piece in FACTOR.findall(text):
            factor = self._factors[piece]
            if factor is None or factor.label <= last:
                return None
            factors.append(factor)
            last, weight = factor.label, weight + factor.weight
        if self._space.n is not None and weight > self._space.n:
            return None
        terms: Terms = {(): 1}
        denominator = 1
        for factor in factors:
            if len(terms) * len(factor.terms) > _FEW_TERMS:
                return None
            terms = {a + b: u * v for a, u in terms.items() for b, v in factor.terms.items()}
            denominator *= factor.denominator
        return make(self._space, terms, denominator)
