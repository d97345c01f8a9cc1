"""Nonsingular blocks of a dense matrix: finding one, its determinant, and its Schur complement.

FLINT's own ``det`` and ``solve`` cannot be interrupted, so their loops over primes and over p-adic digits are here.
Every modulus that FLINT sees is a prime: it aborts the process on others.
"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from math import gcd, isqrt, prod
from typing import Any

from flint import fmpz, fmpz_mat, nmod_mat

from hilbring.execution.progress import progress

Rows = list[list[int]]

WORD = sys.maxsize >> 3
_COLUMNS_IN_A_SOLVE = 32


def word_primes() -> Iterator[int]:
    return (number for number in range(WORD, 2, -2) if fmpz(number).is_prime())


def submatrix(matrix: Rows, rows: Iterable[int], columns: Sequence[int]) -> Rows:
    return [list(map(matrix[i].__getitem__, columns)) for i in rows]


def _integers(matrix: Any) -> Rows:
    return [list(map(int, row)) for row in matrix.tolist()]


def _pivot_columns(residues: Any) -> list[int]:
    echelon, rank = residues.rref()
    pivots: list[int] = []
    for j in range(residues.ncols()):
        if len(pivots) < rank and int(echelon[len(pivots), j]):
            pivots.append(j)
    return pivots


def independent_lines(matrix: Rows, prime: int) -> tuple[list[int], list[int]]:
    """The rows and the columns of a largest block that is invertible modulo a prime."""
    residues = nmod_mat(fmpz_mat(matrix), prime)
    columns = _pivot_columns(residues)
    return list(range(len(matrix))) if len(columns) == len(matrix) else _pivot_columns(residues.transpose()), columns


def _denominator(residue: int, modulus: int, bound: int) -> int:
    """Of a fraction with this residue and a numerator within the bound, by Euclid's algorithm."""
    previous, current, before, denominator = modulus, residue, 0, 1
    while current > bound:
        quotient, remainder = divmod(previous, current)
        previous, current, before, denominator = current, remainder, denominator, before - quotient * denominator
    return abs(denominator)


def _fractions(residues: list[Any], modulus: int) -> tuple[list[Any], int] | None:
    """A guess at the numerators and the common denominator."""
    bound, denominator, half = isqrt(modulus >> 20), 1, modulus // 2
    for residue in residues:
        scaled = int(residue * denominator % modulus)
        if bound < scaled < modulus - bound:
            denominator *= _denominator(scaled, modulus, bound)
            if denominator > bound:
                return None
    numerators = [(residue * denominator + half) % modulus - half for residue in residues]
    common = gcd(denominator, *map(int, numerators))
    return [numerator // common for numerator in numerators], denominator // common


class Block:
    """The block B, invertible modulo ``prime``, of a matrix [B C; E F]. The Schur complement is F − E·B⁻¹·C."""

    def __init__(self, matrix: Rows, rows: list[int], columns: list[int], prime: int) -> None:
        self._matrix, self._rows, self._prime = matrix, rows, prime
        self.other_rows = sorted(set(range(len(matrix))) - set(rows))
        self.other_columns = sorted(set(range(len(matrix[0]))) - set(columns))
        self._entries = submatrix(matrix, rows, columns)
        self._block = fmpz_mat(self._entries)
        self._below = fmpz_mat(submatrix(matrix, self.other_rows, columns))
        self._inverse = nmod_mat(self._block, prime).inv() if rows else None

    def _approximations(self, right: Any) -> Iterator[tuple[Any, int]]:
        """B⁻¹·right modulo p, p², ..., by p-adic lifting."""
        shape = right.nrows(), right.ncols()
        total, modulus = fmpz_mat(*shape), 1
        while True:
            residues: Any = nmod_mat(right, self._prime)
            digit = fmpz_mat(*shape, list(map(int, (self._inverse * residues).entries())))
            total, modulus = total + digit * modulus, modulus * self._prime
            right = (right - self._block * digit) / self._prime
            yield total, modulus

    def _solve(self, right: Any) -> Iterator[tuple[Any, int] | None]:
        """``None`` for each digit, and at last the numerators and the least denominator of B⁻¹·right."""
        due = 1
        for digits, (total, modulus) in enumerate(self._approximations(right), 1):
            if digits == due:
                due += 1 + digits // 4
                if guess := _fractions(total.entries(), modulus):
                    numerators = fmpz_mat(right.nrows(), right.ncols(), guess[0])
                    if self._block * numerators == right * guess[1]:
                        yield numerators, guess[1]
                        return
            yield None

    def _slices(self) -> Iterator[tuple[Any, ...]]:
        """C and F, a few columns at a time."""
        for start in range(0, len(self.other_columns), _COLUMNS_IN_A_SOLVE):
            columns = self.other_columns[start : start + _COLUMNS_IN_A_SOLVE]
            yield tuple(fmpz_mat(submatrix(self._matrix, rows, columns)) for rows in (self._rows, self.other_rows))

    def _hadamard_bound(self) -> int:
        squares = [[value * value for value in row] for row in self._entries]
        return isqrt(min(prod(map(sum, squares)), prod(map(sum, zip(*squares))))) + 1

    def complement(self) -> list[tuple[list[int], int]]:
        """The columns of the Schur complement, each as numerators and a denominator that divides det B."""
        slices = -(-len(self.other_columns) // _COLUMNS_IN_A_SOLVE)
        expected = 2 * self._hadamard_bound().bit_length() // self._prime.bit_length() + 1
        columns = []
        with progress("solving a dense block", slices * expected) as report:
            for done, (right, corner) in enumerate(self._slices()):
                denominator = 1
                for digits, solution in enumerate(self._solve(right) if self._rows else ()):
                    report(done * expected + min(digits, expected))
                    if solution:
                        numerators, denominator = solution
                        corner = corner * denominator - self._below * numerators
                columns += [(column, denominator) for column in _integers(corner.transpose())]
        return columns

    def complement_modulo(self, precision: int) -> Rows:
        """The Schur complement modulo p^precision."""
        columns, modulus = [], self._prime**precision
        for right, corner in self._slices():
            if self._rows:
                solution, _ = next(islice(self._approximations(right), precision - 1, None))
                corner -= self._below * solution
            columns += _integers(corner.transpose())
        return [[value % modulus for value in row] for row in zip(*columns)]

    def determinant(self, divisor: int) -> int:
        """|det B|, given a divisor of it. The cofactor is found modulo primes, up to Hadamard's bound."""
        if not self._rows:
            return 1
        bound = 2 * (self._hadamard_bound() // divisor + 1)
        cofactor, modulus = 0, 1
        primes = (prime for prime in word_primes() if divisor % prime)
        with progress("a dense determinant", bound.bit_length()) as report:
            while modulus <= bound:
                report(modulus.bit_length())
                prime = next(primes)
                residue = int(nmod_mat(self._block, prime).det()) * pow(divisor, -1, prime)
                cofactor += modulus * ((residue - cofactor) * pow(modulus, -1, prime) % prime)
                modulus *= prime
        return divisor * min(cofactor, modulus - cofactor)
