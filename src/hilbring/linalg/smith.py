"""The rank and the invariant factors of a sparse integer matrix, with every prime proved.

Peeling with a few small primes inverted often takes nearly the whole matrix. What it leaves is diagonalised
over Z, which settles the rank and all other primes. Each inverted prime is then treated on its own.
Where peeling gains little, the whole matrix is diagonalised over Z. What fills in on the way goes to FLINT.
"""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from math import prod

from hilbring.execution.tasks import Runner, Task
from hilbring.linalg.elimination import Elimination
from hilbring.linalg.factors import invariant_factors, split_off
from hilbring.linalg.local import valuation_counts
from hilbring.linalg.peeling import Peeling
from hilbring.linalg.sparse import SparseMatrix

_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23)
_ENTRIES_IN_A_TASK = 20_000
# A rank modulo one prime is tried first if one entry in so many is not zero, between these numbers of places.
_DENSITY_FOR_A_RANK = 200
_PLACES_FOR_A_RANK = range(400, 5_000_000)


def _is_smooth(primes: int, value: int) -> bool:
    return not pow(primes, value.bit_length(), value)


def _peel(matrix: SparseMatrix) -> tuple[list[int], int, SparseMatrix]:
    """The primes that were inverted, the number of pivots, and the remainder."""
    peeling = Peeling(matrix)
    peeling.peel({1, -1}.__contains__)
    without_primes = list[int](), peeling.rank, peeling.remainder()
    entries, primes = peeling.entries, list[int]()
    for prime in _SMALL_PRIMES:
        if peeling.peel(partial(_is_smooth, prime * prod(primes))):
            primes.append(prime)
    return (primes, peeling.rank, peeling.remainder()) if 4 * peeling.entries < entries else without_primes


def independent_parts(matrix: SparseMatrix) -> Iterator[SparseMatrix]:
    """Sets of columns that share no row. Small components are taken together."""
    leader = list(range(matrix.rows))

    def find(i: int) -> int:
        while leader[i] != i:
            leader[i] = i = leader[leader[i]]
        return i

    firsts = {}
    for j in range(matrix.columns):
        if rows := matrix.indices[matrix.starts[j] : matrix.starts[j + 1]]:
            root = firsts[j] = find(rows[0])
            for i in rows:
                if leader[i] != root:
                    leader[find(i)] = root
    components: dict[int, list[int]] = {}
    for j, first in firsts.items():
        components.setdefault(find(first), []).append(j)
    batch, entries = list[int](), 0
    for component in sorted(components.values(), key=len, reverse=True):
        batch += component
        entries += sum(matrix.starts[j + 1] - matrix.starts[j] for j in component)
        if entries >= _ENTRIES_IN_A_TASK:
            yield matrix.selected(batch)
            batch, entries = [], 0
    if batch:
        yield matrix.selected(batch)


def _diagonal(matrix: SparseMatrix) -> dict[str, int]:
    """How often each entry occurs in a diagonal form. The keys are hexadecimal, for JSON."""
    elimination = Elimination(matrix, until_dense=True)
    diagonal = Counter(abs(pivot.value) for pivot in elimination.pivots)
    if remainder := elimination.remainder():
        from hilbring.linalg.dense.smith import dense_diagonal

        diagonal += dense_diagonal(remainder)
    return {hex(entry): count for entry, count in diagonal.items()}


def _local_task(matrix: SparseMatrix, prime: int, doublings: int) -> Task[list[int]]:
    precision = max(k for k in range(1, 9) if prime**k <= 256) << doublings  # Python shares ints up to 256
    return Task(f"prime-{prime}-precision-{precision}", valuation_counts, (matrix, prime, precision))


def _local_orders(matrix: SparseMatrix, primes: list[int], rank: int, runner: Runner) -> Counter[int]:
    orders: Counter[int] = Counter()
    doublings = 0
    while primes:
        tasks = [_local_task(matrix, prime, doublings) for prime in primes]
        results = dict(zip(primes, runner.run("eliminating, prime by prime", tasks)))
        # Reaching the rank over Q proves that the precision was enough.
        primes = [prime for prime, counts in results.items() if sum(counts) < rank]
        for prime in results.keys() - primes:
            orders.update({prime**k: count for k, count in enumerate(results[prime])})
        doublings += 1
    return orders


def rank_and_torsion(matrix: SparseMatrix, runner: Runner | None = None) -> tuple[int, dict[int, int]]:
    """The rank, and the invariant factors other than 1 with their multiplicities."""
    runner = runner or Runner()
    if matrix.rows > 2 * len(matrix.values):
        matrix = matrix.without_empty_rows()
    if matrix.rows >= matrix.columns:  # it will probably peel, and 2 is the slowest prime
        runner.anticipate(_local_task(matrix, 2, 0))
    primes, rank, remainder = _peel(matrix)
    tasks = [Task(f"diagonal-{k}", _diagonal, (part,)) for k, part in enumerate(independent_parts(remainder))]
    orders: Counter[int] = Counter()
    for diagonal in runner.run("eliminating", tasks):
        for entry, count in diagonal.items():
            order = int(entry, 16)
            for prime in primes:
                order = split_off(order, prime)[1]
            orders[order] += count
            rank += count
    return rank, invariant_factors(orders + _local_orders(matrix, primes, rank, runner))


def torsion_dividing(matrix: SparseMatrix, exponent: int) -> dict[int, int]:
    """The invariant factors other than 1, if they are known to divide a small number."""
    orders: Counter[int] = Counter()
    for prime in range(2, exponent + 1):
        if exponent % prime == 0:
            power, exponent = split_off(exponent, prime)
            precision = next(k for k in range(power + 1) if prime**k > power)
            orders.update({prime**k: number for k, number in enumerate(valuation_counts(matrix, prime, precision))})
    return invariant_factors(orders)


def _rank_of_part(matrix: SparseMatrix) -> int:
    places = matrix.rows * matrix.columns
    if places in _PLACES_FOR_A_RANK and places <= _DENSITY_FOR_A_RANK * len(matrix.values):
        from hilbring.linalg.dense.smith import has_full_rank

        if has_full_rank(matrix):
            return min(matrix.rows, matrix.columns)
    elimination = Elimination(matrix, until_dense=True)
    if remainder := elimination.remainder():
        from hilbring.linalg.dense.smith import dense_rank

        return len(elimination.pivots) + dense_rank(remainder)
    return len(elimination.pivots)


def rank(matrix: SparseMatrix) -> int:
    """The rank over Q of a matrix of integers, proved, without the work for the torsion."""
    peeling = Peeling(matrix.without_empty_rows())
    peeling.peel(bool)
    parts = independent_parts(peeling.remainder())
    return peeling.rank + sum(_rank_of_part(part.without_empty_rows()) for part in parts)
