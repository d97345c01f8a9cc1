"""The cup product, against outside values, the literal model and theorems."""

from fractions import Fraction
from math import prod

import pytest
from plain_product import signed_product
from support import outside, random_class, random_symbol, reference, slow

from hilbring import Hilb, InputError
from hilbring.product import blocks
from hilbring.product.cup import cup_product
from hilbring.product.folding import unfold
from hilbring.product.spare_points import absorb_spare_points
from hilbring.ring.element import make


def test_reference_products():
    records = reference("products")
    assert len(records) == 364
    for record in records:
        X = Hilb(record["n"])
        expected = {label: Fraction(value) for label, value in record["product"].items()}
        assert (X(record["left"]) * X(record["right"])).terms(record["basis"]) == expected, record


@pytest.mark.parametrize("name", ["n=2_22", "n=3_22", "n=4_22", "n=5_22", "n=2_24", "n=2_Sym3"])
def test_kapfers_products(name):
    data = outside("kapfer_matrices")
    table = data["products"][name]
    X, degrees = Hilb(table["n"]), [*table["factor_degrees"], table["target_degree"]]
    *sources, target = ([X(f"({p}, {labels})") for p, labels in data["basis"][str(X.n)][str(d)]] for d in degrees)
    assert set(target) == set(X.basis(degrees[-1]))
    for factors, terms in table["rows"]:
        assert prod(basis[i] for basis, i in zip(sources, factors)) == sum(v * target[i] for i, v in terms)


@pytest.mark.parametrize(("n", "pairs"), [(1, 10), (2, 30), (3, 40), (4, 40), (5, 30), slow(6, 40)])
def test_the_fast_engine_equals_the_literal_model(rng, n, pairs):
    X = Hilb(n)
    for _ in range(pairs):
        a, b = X(random_symbol(rng, X, n)), X(random_symbol(rng, X, n))
        assert a * b == X.literal_model().cup(a, b), (a, b)


def test_the_literal_model_is_a_ring_isomorphic_to_the_cohomology(rng):
    X = Hilb(3)
    A = X.literal_model()
    s, t = A({(1, 2): "1"}), A({(2, 3): "a1"})
    assert s * t == A({(1, 2, 3): "a1"}) != t * s
    assert (s * t) * s == s * (t * s)
    assert A.to_class(t.symmetrise()) == X("q2(a1) q1(1)")
    for _ in range(5):
        a, b = random_class(rng, X), random_class(rng, X)
        assert A.to_class(A.from_class(a) * A.from_class(b)) == a * b
    with pytest.raises(InputError, match="not invariant"):
        A.to_class(s)
    with pytest.raises(InputError, match="K = 0"):
        Hilb(2, "P2").literal_model()


def associates(triples):
    return all((a * b) * c == a * (b * c) for a, b, c in triples)


def triples(rng):
    return [[random_class(rng, Hilb(n), min(n, 4)) for _ in range(3)] for n in (3, 4, 5, 6, 9) for _ in range(12)]


def test_associativity(rng):
    assert associates(triples(rng))


def test_associativity_fails_with_the_euler_sign_of_the_paper(rng, monkeypatch, cold_caches):
    original = blocks.block_class

    def flipped(surface, parts, defect, h1, h2):
        return original(surface, parts, defect, -h1 if defect == 2 else h1, h2)

    monkeypatch.setattr(blocks, "block_class", flipped)
    assert not associates(triples(rng))
    delta, cycle = Hilb(3)("delta"), Hilb(3)("1^(3)")
    assert (delta * delta) * cycle - delta * (delta * cycle) == Hilb(3)("48 x^(3)")


@pytest.mark.parametrize("n", [2, 3, 5, 8, 10**6])
def test_commutativity_grading_and_integrality(rng, n):
    X = Hilb(n)
    for _ in range(25):
        a, b = (X(random_symbol(rng, X, min(n, 4))) for _ in range(2))
        product = a * b
        assert product.terms() == (b * a).terms()
        assert product.degree in (None, a.degree + b.degree)
        assert all(isinstance(value, int) for value in product.terms().values())


@pytest.mark.parametrize("n", [3, 4, 6])
def test_folded_against_expanded(rng, n):
    X = Hilb(n)
    for _ in range(8):
        folded, other = X("delta^2") * random_class(rng, X, 2, 1), random_class(rng, X, 3)
        expanded = make(X._space, unfold(X.surface, folded._terms), folded._denominator)
        assert folded == expanded
        assert hash(folded) == hash(expanded)
        assert folded + X("a1") != expanded
        terms = absorb_spare_points(n, signed_product(X.surface, n, expanded._terms, other._terms))
        assert (folded * other).terms() == make(X._space, terms, expanded._denominator * other._denominator).terms()


@pytest.mark.parametrize("surface", ["K3", "Bl3P2", "abelian"])
def test_the_pairing_equals_the_top_product(rng, surface):
    X, nonzero = Hilb(3, surface), 0
    for _ in range(40):
        a = X(random_symbol(rng, X, 3)) * X("delta") ** rng.randint(0, 2)
        if a:
            basis = X.basis(12 - a.degree)
            b = sum(rng.sample(basis, min(len(basis), 30)))
            top = make(X._space, cup_product(X.surface, 3, a._terms, b._terms), a._denominator * b._denominator)
            assert a * b == top
            nonzero += bool(top)
    assert nonzero > 5


@pytest.mark.parametrize("n", range(1, 7))
def test_the_fujiki_relation(rng, n):
    for _ in range(3):
        a, b, c, d = (rng.randint(-3, 3) for _ in range(4))
        divisor, square = Hilb(n)(f"{a}*a1 + {b}*a2 + {c}*a7 + {d}*delta"), 2 * a * b - 2 * c * c + (2 - 2 * n) * d * d
        assert (divisor ** (2 * n)).integrate() == prod(range(1, 2 * n, 2)) * square**n


def test_the_fujiki_relation_far_out():
    assert Hilb(12)("delta^24").integrate() == prod(range(1, 24, 2)) * (-22) ** 12


def test_a_million_points():
    terms = (Hilb(10**6)("1^(2,2)") ** 2).terms()
    assert (len(terms), terms["x^(1,1)"]) == (3946, (10**6 - 2) * (10**6 - 3) // 2)
