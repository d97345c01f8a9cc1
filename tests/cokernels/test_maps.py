"""Multiplication maps, their cokernels, and the paper's statements about them."""

import json
import pickle
from itertools import combinations_with_replacement
from math import inf

import pytest
from support import group_of, reference, slow

from hilbring import AbelianGroup, Hilb, InputError, LimitError
from hilbring.paper import statements


def map_of(X, record):
    return X.sym_map(record["sym"]) if "sym" in record else X.product_map(*record["product"])


def cases(quick_up_to):
    """Quick are those whose matrix has no longer side than this."""
    return [r if max(map_of(Hilb(r["n"]), r).shape) <= quick_up_to else slow(r) for r in reference("cokernels")]


def name(record):
    return f"n={record['n']} {record.get('sym') or record['product']}"


@pytest.mark.parametrize("record", cases(30_000), ids=name)
def test_reference_cokernels(record):
    """The group alone is found on U^11."""
    product = map_of(Hilb(record["n"]), record)
    group = product.cokernel()
    assert (product.shape[0], group.free_rank, group.torsion) == (record["target_rank"], *group_of(record))


@pytest.mark.parametrize("record", cases(7000), ids=name)
def test_the_same_groups_on_the_k3_lattice(record):
    group = map_of(Hilb(record["n"]), record).matrix().cokernel()
    assert (group.free_rank, group.torsion) == group_of(record)


@pytest.mark.slow
def test_degree_twelve():
    assert Hilb(6).sym_map(6).cokernel(jobs=2) == AbelianGroup(350_866, {2: 66_056, 3: 529, 5: 23})


@pytest.mark.parametrize("surface", ["K3", "Bl3P2", "F1"])
@pytest.mark.parametrize("n", [3, 5, None])
def test_columns_from_patterns_equal_plain_products(rng, surface, n):
    X = Hilb(n, surface)
    for product, c in [
        (X.sym_map(3), 1),
        (X.product_map(2, 4), 1),
        (X.multiplication_map("a2 - delta", 4), "a2 - delta"),
    ]:
        matrix = product.matrix()
        rows, labels, columns = matrix.row_labels(), matrix.column_labels(), {}
        for (i, j), value in matrix.entries().items():
            columns.setdefault(j, {})[rows[i]] = value
        for j in rng.sample(range(len(labels)), min(len(labels), 60)):
            assert columns.get(j, {}) == (X(labels[j]) * X(c)).terms()


@pytest.mark.parametrize(("n", "degrees"), [(2, (2, 2)), (3, (2, 2)), (4, (2, 4)), slow(5, (2, 4))])
def test_generators_have_their_orders(n, degrees):
    """Checked by the ring: the stated multiple is an explicit sum of products, and together they generate."""
    X = Hilb(n)
    group = X.product_map(*degrees).cokernel()
    generators, orders = group.generators(), group.generator_orders()
    assert list(map(group.order_of, generators)) == orders
    for generator, order in zip(generators, orders):
        if order != inf:
            assert sum(k * X(text) for text, k in group.preimage(order * generator).items()) == order * generator
    products = [a * b for a in X.basis(degrees[0]) for b in X.basis(degrees[1])]
    assert X.span(products + generators).cokernel().order() == 1
    assert group.coordinates(generators[0] + 2 * generators[-1]) == [1, *[0] * (len(orders) - 2), 2]


def test_kernels():
    X = Hilb(2)
    kernel = X.sym_map(3).kernel()
    assert len(kernel) == 2300 - 23
    assert all(sum(k * X(text) for text, k in relation.items()) == 0 for relation in kernel[::100])
    killed = X.multiplication_map("a1", 4).kernel()
    assert (len(killed), {c * X("a1") for c in killed}) == (276 - 23, {0})
    assert X.span(["a1", "2*a1"]).kernel() in ([{0: -2, 1: 1}], [{0: 2, 1: -1}])


def test_spans_and_saturations():
    X = Hilb(2)
    span = X.span(["delta^2", "c2"])
    basis, index = span.saturation()
    assert (span.cokernel(), index) == (AbelianGroup(274, {24: 1}), 24)  # (c2 + 3δ²)/24 is the class of a plane
    assert X.span(basis).cokernel() == AbelianGroup(274)
    assert X.span(basis).cokernel().in_image("(c2 + 3*delta^2)/24")
    assert X.span([], 2).cokernel() == AbelianGroup(23)


def test_edges():
    assert (
        Hilb(2).sym_map(0).cokernel()
        == Hilb(2).sym_map(5).cokernel()
        == Hilb(0).sym_map(1).cokernel()
        == AbelianGroup(0)
    )
    assert Hilb(2).product_map(1, 3).cokernel() == AbelianGroup(276)
    assert Hilb(10**6).sym_map(2).cokernel() == AbelianGroup(24)
    assert Hilb(2).multiplication_map("c2", 2).cokernel() == Hilb(2).multiplication_map("c2", 2).matrix().cokernel()


def test_refusals():
    X = Hilb(3)
    group = X.sym_map(2).cokernel()
    for action, cause in [
        (lambda: group.order_of("a1"), "degree 2"),
        (lambda: group.order_of("x/2"), "not integral"),
        (lambda: group.order_of(Hilb(4)("x")), "different rings"),
        (lambda: group.is_generated_by("x"), "list of classes"),
        (lambda: group.preimage("1^(3)"), "not in the image"),
        (lambda: X.span(["a1", "x"]), "one degree"),
        (lambda: X.span([]), "give the degree"),
        (X.multiplication_map("a1/2", 2).cokernel, "not integral"),
        (lambda: X.sym_map(-1), "negative"),
    ]:
        with pytest.raises(InputError, match=cause):
            action()
    with pytest.raises(LimitError, match=r"3,834,308 x 1,560,780.*--limit matrix=3834308"):
        Hilb(7).sym_map(7).cokernel()


@pytest.mark.slow
def test_verify(command):
    report = json.loads(command("verify", "--json"))
    assert report["ok"]
    assert {s["correction"] for s in report["statements"] if s["status"] != "agrees"} == {1, 2, 3, 4, 5}
    assert len(report["statements"]) > 55


def test_verify_reports_an_unexpected_difference(command, monkeypatch):
    wrong = [statements.Statement("a", 1, 2), statements.Statement("b", 1, 1, (3, 2))]
    monkeypatch.setattr(statements, "statements", lambda: wrong)
    assert command("verify", status=1).count("DIFFERS") == 2


@pytest.mark.slow
@pytest.mark.parametrize(("n", "degrees"), [(5, (2, 6)), (5, (4, 4)), (6, (4, 4)), (7, (4, 4)), (7, (2, 6))])
def test_new_groups_agree_on_both_lattices(n, degrees):
    product = Hilb(n).product_map(*degrees)
    assert product.cokernel() == product.matrix().cokernel()


def test_a_group_modulo_classes_still_knows_its_elements():
    X = Hilb(3)
    extra = ["1^(3) + 3*x", "4*a1^(2)"]
    group = pickle.loads(pickle.dumps(X.sym_map(2).cokernel().modulo(extra)))
    products = [a * b for a, b in combinations_with_replacement(X.basis(2), 2)]
    direct = X.span(products + extra).cokernel()
    assert group == direct == AbelianGroup(22, {8: 1})  # a1^(2) is -2*a1^(1,1) there
    assert [group.order_of(c) for c in X.basis(4)] == [direct.order_of(c) for c in X.basis(4)]
    assert (group.in_image("1^(3) + 3*x"), group.in_image("a1^(2)"), group.order_of("a1^(2)")) == (True, False, 4)
    written = sum(k * X(text) for text, k in group.preimage("a1*a3 + 4*a1^(2)").items())
    assert X.span(extra).cokernel().in_image(written - "a1*a3 + 4*a1^(2)")
    assert group.modulo(["2*a1^(2)"]).order_of("a1^(2)") == 2


def test_rank_and_kernel_are_questions_over_q():
    X = Hilb(2)
    [relation] = X.span(["theta", "c2", "delta^2/7"]).kernel()
    assert relation in ({0: 6, 1: -5}, {0: -6, 1: 5})  # c2 = 6θ/5
    assert X.multiplication_map("theta", 2).rank() == 23
    assert len(X.multiplication_map("a1/3", 4).kernel()) == 276 - 23
    A = Hilb(2, "abelian")
    assert A.multiplication_map("(a1 + a2)^3", 1).rank() == A.betti_number(1)  # hard Lefschetz
    killed = A.multiplication_map("u1/2", 1).kernel()
    assert killed in ([A("u1")], [-A("u1")])
    exterior = A.product_map(1, 1)
    assert (exterior.rank(), len(exterior.kernel())) == (6, 10)
    assert all(sum(k * A(text) for text, k in relation.items()) == 0 for relation in exterior.kernel())
