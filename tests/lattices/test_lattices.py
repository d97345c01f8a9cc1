import pytest
from support import outside, random_surface, slow

from hilbring import AbelianGroup, Hilb, InputError
from hilbring.linalg.inertia import inertia


@pytest.mark.parametrize("n", [2, 3])
def test_kapfers_gram_matrices(n):
    data, X = outside("kapfer_matrices"), Hilb(n)
    gram = X.middle_lattice().gram_matrix()
    position = {label: i for i, label in enumerate(gram.row_labels())}
    order = [position[str(X(f"({parts}, {labels})"))] for parts, labels in data["basis"][str(n)][str(2 * n)]]
    entries = data["gram"][str(n)]["entries"]
    assert gram.entries() == {(order[a], order[b]): (-1) ** n * v for i, j, v in entries for a, b in ((i, j), (j, i))}


@pytest.mark.parametrize("n", range(2, 11))
def test_published_signatures(n):
    published, lattice = outside("hodge_numbers")["data"][f"K3-{n}"], Hilb(n).middle_lattice()
    assert (lattice.rank, sum(lattice.signature_pair)) == (published["betti"][2 * n],) * 2
    assert (lattice.signature, abs(lattice.determinant)) == (published["signature_from_hodge_numbers"], 1)


def agrees_with_its_gram_matrix(lattice):
    gram = lattice.gram_matrix()
    even = all(value % 2 == 0 for (i, j), value in gram.entries().items() if i == j)
    return (*inertia(gram._sparse()), even) == (*lattice.signature_pair, lattice.determinant, lattice.is_even)


@pytest.mark.parametrize(
    ("surface", "n"),
    [*(("K3", n) for n in range(4)), slow("K3", 4), *((s, n) for s in ("P2", "P1xP1", "F1") for n in range(1, 8))],
)
def test_the_blocks_give_the_invariants_of_the_gram_matrix(surface, n):
    assert agrees_with_its_gram_matrix(Hilb(n, surface).middle_lattice())


@pytest.mark.parametrize("n", [2, 3, 4])
def test_the_pairing_is_unimodular_on_random_surfaces(rng, n):
    for _ in range(4):
        lattice = Hilb(n, random_surface(rng)).middle_lattice()
        assert lattice.gram_matrix().cokernel() == AbelianGroup(0)
        assert agrees_with_its_gram_matrix(lattice)


def test_isometry_types():
    types = [Hilb(n).middle_lattice().isometry_type for n in range(4)]
    assert types == ["<1>", "U^3 ⊕ E8(-1)^2", "<1>^216 ⊕ <-1>^60", "U^701 ⊕ E8(-1)^144"]
    assert Hilb(1).sublattice([f"a{i}" for i in range(7, 15)]).isometry_type == "E8(-1)"
    assert Hilb(1).sublattice([f"a{i}" for i in range(7, 23)]).isometry_type is None  # D16+ has the same invariants


def test_forms_of_a_class():
    X = Hilb(2)
    assert X.lattice(2, "delta^2").signature == 17
    gram = X.bbf_lattice().gram_matrix().entries()
    assert X.lattice(2, "c2").gram_matrix().entries() == {place: 30 * value for place, value in gram.items()}
    degenerate = X.lattice(2, "a1^2")
    assert (degenerate.determinant, degenerate.discriminant_group().free_rank) == (0, 22)


def test_the_bbf_lattice():
    lattice = Hilb(5).bbf_lattice()
    assert (lattice.signature_pair, lattice.is_even, lattice.discriminant_group()) == (
        (3, 20),
        True,
        AbelianGroup(0, {8: 1}),
    )
    assert Hilb(5).bbf_form("a1 + 3*a2 - delta/2") == 4


def test_sublattices():
    X = Hilb(2)
    assert X.sublattice(["delta^2", "c2"]).gram_matrix().tolist() == [[12, -60], [-60, 828]]
    assert X.sublattice(["2*a7", "3*a7"]).gram_matrix().tolist() == [[-2]]
    assert X.sublattice(["a1", "a3"]).rank == 2
    squares = X.sublattice([a * b for a in X.basis(2) for b in X.basis(2)])
    assert (squares.rank, squares.discriminant_group().order()) == (276, (2**23 * 5) ** 2)
    assert Hilb(8).sublattice(["delta^8"]).determinant == Hilb(8)("delta^16").integrate()


def test_refusals():
    for action, cause in [
        (lambda: Hilb(3).lattice(4), "degree 4"),
        (lambda: Hilb(3).lattice(4, "a1"), "needs c of degree 4"),
        (lambda: Hilb(3).lattice(8), "above the middle"),
        (lambda: Hilb(2).sublattice(["a7/2"]), "not integral"),
        (lambda: Hilb().middle_lattice(), "give n"),
    ]:
        with pytest.raises(InputError, match=cause):
            action()
