"""The rank and the Smith form of a dense matrix, proved, and without factoring a large number.

At the primes that do not divide the determinant of a block, the matrix is equivalent to an identity matrix plus
the block's Schur complement. A block one short of the rank settles nearly all primes. Of the others, the small
ones are treated one by one, and the large ones together, by smaller blocks. Chance affects only the time.
"""

from collections import Counter
from math import gcd, lcm
from random import Random
from typing import Any

from flint import fmpz, nmod_mat

from hilbring.execution.progress import progress
from hilbring.linalg.dense.blocks import WORD, Block, Rows, independent_lines, submatrix, word_primes
from hilbring.linalg.factors import invariant_factors, split_off
from hilbring.linalg.sparse import SparseMatrix

_TRIAL_DIVISORS = range(2, 1 << 12)


def has_full_rank(matrix: SparseMatrix) -> bool:
    """``True`` is a proof, and ``False`` is none."""
    prime = next(word_primes())
    residues = nmod_mat(matrix.rows, matrix.columns, prime)
    for j, column in enumerate(matrix):
        for i, value in column.items():
            residues[i, j] = value % prime
    return bool(residues.rank() == min(matrix.rows, matrix.columns))


def _largest_block(matrix: Rows) -> tuple[list[int], list[int], int]:
    """The rows and columns of a block whose size is the rank over Q, and a prime modulo which it is invertible."""
    primes = word_primes()
    while True:
        rows, columns = independent_lines(matrix, prime := next(primes))
        if len(rows) == min(len(matrix), len(matrix[0])):
            return rows, columns, prime
        if not any(any(column) for column, _ in Block(matrix, rows, columns, prime).complement()):
            return rows, columns, prime


def dense_rank(matrix: Rows) -> int:
    return len(_largest_block(matrix)[0])


def _clear_first_column(matrix: list[list[Any]], modulus: int) -> int:
    """Row operations that leave one entry there, at the top. Returns its gcd with the modulus."""
    divisor, inverse, large = gcd(matrix[0][0], modulus), None, fmpz(modulus)
    for i in range(1, len(matrix)):
        top, row = matrix[0], matrix[i]
        if row[0] % divisor:
            common = gcd(top[0], row[0])
            a, b = int(top[0]) // common, int(row[0]) // common
            s = pow(a, -1, b)
            t = (1 - s * a) // b
            matrix[0] = [(s * x + t * y) % large for x, y in zip(top, row)]
            matrix[i] = [(a * y - b * x) % large for x, y in zip(top, row)]
            divisor, inverse = gcd(common, modulus), None
        elif row[0]:
            inverse = inverse or pow(int(top[0]) // divisor, -1, modulus // divisor)
            multiple = row[0] // divisor * inverse % modulus
            matrix[i] = [(y - multiple * x) % large for x, y in zip(top, row)]
    return divisor


def _orders_modulo(rows: Rows, rank: int, modulus: int) -> Counter[int]:
    """The gcds of the modulus with the invariant factors."""
    matrix: list[list[Any]] = [[fmpz(value) % modulus for value in row] for row in rows]
    diagonal: Counter[int] = Counter()
    with progress("eliminating modulo a minor", rank) as report:
        while matrix := list(filter(any, matrix)):
            j = next(j for j, value in enumerate(matrix[0]) if value)
            for row in matrix:
                row[0], row[j] = row[j], row[0]
            divisor = _clear_first_column(matrix, modulus)
            while any(value % divisor for value in matrix[0]):
                matrix = list(map(list, zip(*matrix)))
                divisor = _clear_first_column(matrix, modulus)
            diagonal[divisor] += 1
            matrix = [row[1:] for row in matrix[1:]]
            report(min(diagonal.total(), rank))
    # An invariant factor that equals the modulus looks like zero, and only the rank tells them apart.
    orders = Counter(invariant_factors(diagonal))
    orders[modulus] += rank - diagonal.total()
    return +orders


def _orders_at(matrix: Rows, rank: int, prime: int) -> Counter[int]:
    """The powers of one prime in the invariant factors. Reaching the rank proves that the precision was enough."""
    precision = 4
    while True:
        rest, orders = matrix, Counter[int]()
        for valuation in range(precision):
            rows, columns = independent_lines(rest, prime)
            orders[prime**valuation] = len(rows)
            if orders.total() == rank:
                return orders
            complement = Block(rest, rows, columns, prime).complement_modulo(precision - valuation)
            rest = [[value // prime for value in row] for row in complement]
        precision *= 2


def _coprime_part(number: int, other: int) -> int:
    while (other := gcd(number, other)) > 1:
        number = split_off(number, other)[1]
    return number


def _likely_exponent(block: Rows, prime: int, random: Random) -> int:
    """A divisor of the largest invariant factor of a square block, and at large primes nearly always all of it."""
    lines = list(range(len(block)))
    bordered = [[*row, random.getrandbits(20)] for row in [*block, [0] * len(block)]]
    [(_, denominator)] = Block(bordered, lines, lines, prime).complement()
    return denominator


def _orders_dividing(matrix: Rows, rank: int, multiple: int, guess: int) -> Counter[int]:
    """The parts of the invariant factors that divide ``multiple``. A good guess at the largest saves time."""
    if (guess := gcd(guess, multiple)) ** 2 < multiple and _coprime_part(multiple, guess) == 1:
        orders = _orders_modulo(matrix, rank, guess**2)
        if not any(guess % order for order in orders):  # so the modulus cut none of them short
            return orders
    return _orders_modulo(matrix, rank, multiple)


def _small_primes(number: int) -> list[int]:
    primes = []
    for divisor in _TRIAL_DIVISORS:
        if number % divisor == 0:
            primes.append(divisor)
            number = split_off(number, divisor)[1]
    return primes + ([int(prime) for prime, _ in fmpz(number).factor()] if number <= WORD else [])


def _smaller_block(
    matrix: Rows, rows: list[int], columns: list[int], prime: int, size: int, random: Random
) -> tuple[Block, int, int]:
    """A block inside a given one, and a row and a column of the given one that it lacks."""
    rows, columns = random.sample(rows, len(rows)), random.sample(columns, len(columns))
    kept = [columns[j] for j in independent_lines(submatrix(matrix, rows[:size], columns), prime)[1]] if size else []
    return Block(matrix, rows[:size], kept, prime), rows[-1], min(set(columns) - set(kept))


def dense_diagonal(matrix: Rows) -> Counter[int]:
    """How often each entry occurs in the Smith form of a matrix that is not zero. A tall matrix is faster."""
    rows, columns, prime = _largest_block(matrix)
    rank, random = len(rows), Random(0)
    orders: Counter[int] = Counter()
    # The part of a minor of full size at the primes that are still open. The torsion there divides it.
    unsettled, corank, exponent = 0, 1, 1
    while unsettled != 1:
        block, row, column = _smaller_block(matrix, rows, columns, prime, rank - corank, random)
        complement = block.complement()
        determinant = block.determinant(lcm(*(denominator for _, denominator in complement)))
        if not unsettled:
            numerators, denominator = complement[block.other_columns.index(column)]
            unsettled = abs(numerators[block.other_rows.index(row)]) * determinant // denominator
        if (settled := _coprime_part(unsettled, determinant)) > 1:
            if corank > 4 and exponent == 1:
                exponent = _likely_exponent(submatrix(matrix, rows, columns), prime, random)
            # The denominators are units at these primes.
            orders += _orders_dividing([numerators for numerators, _ in complement], corank, settled, exponent)
            unsettled //= settled
        primes = _small_primes(unsettled)
        with progress("eliminating, prime by prime", len(primes)) as report:
            for done, small in enumerate(primes, 1):
                orders += _orders_at(matrix, rank, small)
                unsettled = split_off(unsettled, small)[1]
                report(done)
        corank = min(4 * corank, rank)
    torsion = Counter(invariant_factors(orders))
    return torsion + Counter({1: rank - torsion.total()})
