"""What is timed. Each workload runs in a new interpreter, after import, with cold caches."""

from typing import NamedTuple


class Workload(NamedTuple):
    """``code`` is an expression; ``arguments`` instead time the whole command. ``target`` is in seconds."""

    group: str
    name: str
    code: str = ""
    target: float | None = None
    arguments: tuple[str, ...] = ()
    repeats: int = 5


def _square(n: int | None) -> str:
    return f"(lambda c: (c * c).terms())(Hilb({n})('1^(2,2)'))"


def _literal(n: int) -> str:
    return f"(lambda X, c: X.literal_model().cup(c, c).terms())(Hilb({n}), Hilb({n})('1^(2,2)'))"


def _sym(k: int, jobs: int) -> str:
    return f"Hilb({k}).sym_map({k}).cokernel(jobs={jobs})"


WORKLOADS = [
    Workload("products", "1^(2,2) squared, all terms, n = 8", _square(8), 0.02, repeats=15),
    Workload("products", "the same, n = 10", _square(10), 0.02, repeats=15),
    Workload("products", "the same, n = 10^6", _square(10**6), 0.02, repeats=15),
    Workload("products", "the same, every n at once", _square(None), 0.06, repeats=15),
    Workload("products", "the same in the literal model, n = 8", _literal(8), repeats=1),
    Workload("products", "the floor: a dict of these 3,946 terms", "floor()", repeats=15),
    Workload("products", "∫δ^10, n = 5", "Hilb(5)('delta^10').integrate()", 0.005),
    Workload("products", "∫δ^24, n = 12", "Hilb(12)('delta^24').integrate()", 0.5),
    Workload("products", "∫δ^32, n = 16", "Hilb(16)('delta^32').integrate()", 6, repeats=3),
    Workload("cokernels", "the matrix of H² ⊗ H⁴ → H⁶, n = 5", "Hilb(5).product_map(2, 4).matrix()", 0.1, repeats=9),
    Workload("cokernels", "H⁸/Sym⁴H², n = 4", _sym(4, 1), 2),
    Workload("cokernels", "H¹⁰/Sym⁵H², n = 5", _sym(5, 1), 20),
    Workload("cokernels", "the same, two processes", _sym(5, 2)),
    Workload("reach", "H¹²/Sym⁶H², n = 6", _sym(6, 1), repeats=1),
    Workload("reach", "the same, two processes", _sym(6, 2), 120, repeats=1),
    Workload("beyond", "H¹⁴/Sym⁷H², n = 7, two processes", _sym(7, 2), repeats=1),
    Workload("classes", "all Chern numbers, n = 10", "Hilb(10).chern_numbers()", 1),
    Workload("classes", "all Chern numbers, n = 13", "checked_chern_numbers(13)", 15),
    Workload("classes", "c₁₆ as a class, n = 8", "Hilb(8)('c16').integrate()"),
    Workload("surfaces", "P²: ∫δ^16, n = 8", "Hilb(8, 'P2')('delta^16').integrate()"),
    Workload("surfaces", "the same by localisation", "localisation.integrate('P2', 8, lambda p: p.delta() ** 16)"),
    Workload("surfaces", "P²: all Chern numbers, n = 8", "Hilb(8, 'P2').chern_numbers()"),
    Workload("surfaces", "the same by localisation", "localisation.chern_numbers('P2', 8)"),
    Workload("commands", "hilbring cup -n 3 delta delta", "", 0.3, ("cup", "-n", "3", "delta", "delta"), 9),
    Workload("commands", "hilbring verify", "", 5, ("verify",), 3),
]
