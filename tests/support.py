"""Expected values, seeded random classes and surfaces, and the command line."""

import json
import subprocess
import sys
import warnings
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

from hilbring import FormalSurfaceWarning, Hilb, Surface

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
COMMAND = [sys.executable, "-m", "hilbring"]


def reference(name):
    return [json.loads(line) for line in (DATA / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()]


@cache
def outside(name):
    path = ROOT.parent / "shared" / "outside" / f"{name}.json"
    if not path.exists():
        pytest.skip(f"{name}.json is other people's data, and is not in ../shared/outside")
    return json.loads(path.read_text(encoding="utf-8"))


def by_monomial(published):
    return {tuple(int(k) for k in key.split(",") if k): Fraction(value) for key, value in published.items()}


def group_of(record):
    return record["free_rank"], {int(order): count for order, count in record["torsion"].items()}


def map_of(record):
    X = Hilb(record["n"])
    if "decomposables" in record:
        return X.decomposables(record["decomposables"])
    return X.sym_map(record["sym"]) if "sym" in record else X.product_map(*record["product"])


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def process(*arguments, **settings):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", **settings)


def random_symbol(rng, X, weight):
    """A basis class of at most this weight, as text. Few labels, so that they meet."""
    names = X.surface.cohomology.names
    labels = [name for name in ("a1", "a2", "a7", "a8") if name in names]
    labels += [name for name in ("u1", "u2", "u3", "u4", "v1") if name in names]
    parts = {}
    weight = rng.randint(min(weight, 1), weight)
    while weight:
        part = rng.randint(1, min(weight, 3))
        weight -= part
        label = rng.choice(["1"] * (len(labels) + 1) + labels + ["x"])
        if (label, part) != ("1", 1) and not (label[0] in "uv" and part in parts.get(label, ())):
            parts.setdefault(label, []).append(part)
    return " ".join(f"{label}^({','.join(map(str, shape))})" for label, shape in parts.items()) or "1"


def random_class(rng, X, weight=None, terms=2):
    weight = X.n if weight is None else weight
    return sum(rng.choice([-3, -1, 1, 2]) * X(random_symbol(rng, X, weight)) for _ in range(terms))


def unimodular_matrix(rng, size, steps):
    rows = [[int(i == j) for j in range(size)] for i in range(size)]
    for _ in range(steps if size > 1 else 0):
        (i, j), multiple = rng.sample(range(size), 2), rng.choice([-1, 1])
        rows[i] = [a + multiple * b for a, b in zip(rows[i], rows[j])]
    return rows


def times(a, b):
    return [[sum(x * y for x, y in zip(row, column)) for column in zip(*b)] for row in a]


def transposed(a):
    return [list(column) for column in zip(*a)]


def formal_surface(form, canonical=None):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FormalSurfaceWarning)
        return Surface(form, canonical)


def split_k3():
    """U^11. It has the groups of K3, and they are found from the whole matrix."""
    return formal_surface([[int(i ^ j == 1) for j in range(22)] for i in range(22)])


def rebased(rng, surface):
    """The same surface in another basis of H²."""
    from flint import fmpz_mat

    change = unimodular_matrix(rng, surface.b2, 2 * surface.b2)
    canonical = fmpz_mat(change).inv() * fmpz_mat([[k] for k in surface.canonical_class])
    form = times(transposed(change), times(surface.intersection_form, change))
    return formal_surface(form, canonical.entries())


def random_surface(rng):
    rank = rng.randint(1, 4)
    form = [[rng.choice([1, -1]) * (i == j) for j in range(rank)] for i in range(rank)]
    return rebased(rng, formal_surface(form, [rng.choice([-3, -1, 1, 5]) for _ in range(rank)]))
