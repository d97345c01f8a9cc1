from fractions import Fraction
from math import comb, prod

import pytest
from support import by_monomial, outside, reference, slow

from hilbring import Hilb, InputError, Polynomial


def text(monomial):
    return "*".join(f"c{k}" for k in monomial) or "1"


@pytest.mark.parametrize("record", reference("integrals"), ids=lambda r: f"{r['surface']} {r['n']} {r['integrand']}")
def test_reference_integrals(record):
    assert Hilb(record["n"], record["surface"])(record["integrand"]).integrate() == record["value"]


@pytest.mark.parametrize("n", range(1, 14))
def test_published_numbers_from_connected_integrals(n):
    published = outside("chern_numbers_k3")["data"][str(n)]
    assert Hilb(n).chern_numbers() == by_monomial(published["chern_numbers"])
    assert Hilb(n).fujiki_constants() == by_monomial(published["fujiki"])


@pytest.mark.parametrize("n", [*range(1, 7), slow(7), slow(8)])
def test_published_numbers_from_the_classes(n):
    constants = by_monomial(outside("chern_numbers_k3")["data"][str(n)]["fujiki"])
    assert {monomial: Hilb(n).fujiki_constant(text(monomial)) for monomial in constants} == constants


@pytest.mark.parametrize(
    ("surface", "n"), [("K3", 0), ("K3", 5), ("P2", 4), ("Bl4P2", 3), ("Bl9P2", 3), ("abelian", 2)]
)
@pytest.mark.slow
def test_the_two_routes_to_chern_numbers(surface, n):
    X = Hilb(n, surface)
    numbers = X.chern_numbers()
    assert numbers == {monomial: X(text(monomial)).integrate() for monomial in numbers}
    assert X(f"c{2 * n}").integrate() == sum((-1) ** d * b for d, b in enumerate(X.betti_numbers()))


@pytest.mark.parametrize("n", [2, 3, 4, slow(5)])
def test_chern_classes_are_integral_and_the_odd_ones_vanish(n):
    X = Hilb(n)
    assert X.tangent_bundle().chern_class().is_integral()
    assert list(X.tangent_bundle().chern_class().homogeneous_parts()) == list(range(0, 4 * n + 1, 4))
    assert X.tautological_bundle("a1 - a7").chern_class().is_integral()
    assert Hilb(n, "F1").tangent_bundle().chern_class().is_integral()


def test_the_coefficients_of_c2():
    for n, expected in ((3, [-1, 3, 30]), (5, [-1, 3, 36])):
        assert [Hilb(n)("c2").terms()[label] for label in ("1^(3)", "a1^(1) a2^(1)", "x^(1)")] == expected


@pytest.mark.parametrize("name", ["c2", "c4", "ch4", "td4", "sqrt_td4", "c(3, O(a1))", "ch(2, O(-a1))", "s(3, O(0))"])
@pytest.mark.parametrize("surface", ["K3", "P2"])
def test_every_n_at_once(name, surface):
    c = Hilb(None, surface)(name)
    assert all(c.at(n) == Hilb(n, surface)(name) for n in (*range(7), 10**6))


def test_tautological_bundles():
    X, S = Hilb(3), Hilb(1)
    assert Hilb()("c(1, O(0))") == -Hilb()("delta")
    assert Hilb().tautological_bundle().rank == Polynomial([0, 1])
    bundle = X.tautological_bundle("a1 + 2*a2")
    assert (bundle.chern_class(4), bundle.chern_class() * bundle.segre_class()) == (0, 1)
    for F in (S.tangent_bundle(), S.bundle("2 + a7 - 3*x"), S.line_bundle("a1 + a2")):
        assert X.tautological_bundle(F).euler_characteristic() == 3 * F.euler_characteristic()  # Danila, Scala
    assert Hilb(4, "P2").tautological_bundle("2*a1").euler_characteristic() == 6


def test_operations_on_bundles():
    X = Hilb(2)
    T, L = X.tangent_bundle(), X.line_bundle("a1 + a2 - delta")
    assert T.dual() == T != L
    assert L * L.dual() == X.bundle(1) == T - T + 1
    assert (T + L).chern_class() == T.chern_class() * (1 + X("a1 + a2 - delta"))
    assert (T * L).chern_class(1) == 4 * L.chern_class(1)
    assert T.dual().euler_characteristic() == -42
    assert T.sqrt_todd_class() ** 2 == T.todd_class()


@pytest.mark.parametrize("n", range(1, 6))
def test_riemann_roch(n):
    X = Hilb(n)
    for divisor in ("0", "a1 + 3*a2", "2*a1 + 5*a2 - delta"):
        q = X.bbf_form(divisor)
        assert (
            X.line_bundle(divisor).euler_characteristic() == comb(q // 2 + n + 1, n) == X.riemann_roch_polynomial()(q)
        )
    assert X(f"sqrt_td{2 * n}").integrate() == Fraction((n + 3) ** n, 4**n * prod(range(1, n + 1)))  # Sawon


def test_lagrangian_planes():
    assert Hilb(2)("a7^(1,1)") == Hilb(2)("(2*a7 - delta)^2/8 + c2/24")
    assert Hilb(3)("a7^(1,1,1)") == Hilb(3)("((2*a7 - delta)^3 + (2*a7 - delta)*c2)/48")


def test_theta_is_dual_to_the_bbf_form():
    X = Hilb(4)
    inverse, basis = X.bbf_lattice().gram_matrix().to_sympy().inv(), X.basis(2)
    assert X("theta") == sum(basis[i] * basis[j] * value for (i, j), value in inverse.todok().items())
    assert Hilb()("scaled_theta").at(4) == 6 * X("theta")
    assert (Hilb(2)("5*c2 - 6*theta"), Hilb(1)("theta").integrate()) == (0, 22)


@pytest.mark.parametrize("name", ["a1", "a1*a2", "delta^2", "x", "theta + a1^2", "c2*delta^2"])
def test_a_class_without_a_fujiki_constant_is_refused(name):
    with pytest.raises(InputError, match="Fujiki constant"):
        Hilb(3).fujiki_constant(name)


def test_fujiki_constants_do_not_depend_on_the_folding():
    X = Hilb(3)
    assert X.fujiki_constant(str(X("c2"))) == 108
    assert X.fujiki_constant("delta^6") == -960


def test_the_hodge_diamond_prints():
    diamond = Hilb(1, "P2").hodge_diamond()
    assert str(diamond) == "    1\n  0   0\n0   1   0\n  0   0\n    1"
    assert diamond.latex().startswith(r"\begin{array}{ccccc}  &  & 1 &")
    assert Hilb(1, "abelian").hodge_diamond().tolist() == [[1, 2, 1], [2, 4, 2], [1, 2, 1]]
