"""H¹ of a surface: its rank, and the product Λ²H¹ → H². The rest of the odd cohomology follows by duality."""

from itertools import combinations
from typing import NamedTuple

from hilbring.base.errors import InputError, shown
from hilbring.base.limits import check_limit
from hilbring.base.scalars import as_integer
from hilbring.surfaces.forms import Form, as_list, integer_vector

# (i, j, the coordinates of u_i·u_j), for i < j and nonzero products, in order.
Wedges = tuple[tuple[int, int, tuple[int, ...]], ...]
_WORD = "(u{}·u{})·(u{}·u{})"


class OddPart(NamedTuple):
    b1: int = 0
    products: Wedges = ()


def _unit_vector(place: int, rank: int, value: int = 1) -> tuple[int, ...]:
    return tuple(value * (i == place) for i in range(rank))


def _sorted_wedges(products: dict[tuple[int, int], tuple[int, ...]]) -> Wedges:
    return tuple(sorted((i, j, vector) for (i, j), vector in products.items() if any(vector)))


def torus() -> OddPart:
    """Λ²H¹ is three hyperbolic planes: u1u2 and u3u4, u1u3 and u4u2, u1u4 and u2u3."""
    words = [(1, 2), (3, 4), (1, 3), (4, 2), (1, 4), (2, 3)]
    products = {(min(w), max(w)): _unit_vector(k, 6, 1 if w[0] < w[1] else -1) for k, w in enumerate(words)}
    return OddPart(4, _sorted_wedges(products))


def product_of_curves(g: int, h: int) -> tuple[Form, OddPart]:
    """H¹ has symplectic bases of the two curves, and H² the two fibres and then the mixed products."""
    rank = 2 + 4 * g * h
    check_limit("terms", rank**2 + (g + h) * (rank + 2 * (g + h)), "the data of this surface have about {} entries")
    mixed = [(i, j) for i in range(2 * g) for j in range(2 * h)]
    form = [_unit_vector(1, rank), _unit_vector(0, rank)]
    form += [_unit_vector(2 + (i ^ 1) * 2 * h + (j ^ 1), rank, 1 if (i + j) % 2 else -1) for i, j in mixed]
    products = {(2 * i + 1, 2 * i + 2): _unit_vector(int(i >= g), rank) for i in range(g + h)}
    products |= {(i + 1, 2 * g + j + 1): _unit_vector(k, rank) for k, (i, j) in enumerate(mixed, 2)}
    return tuple(form), OddPart(2 * (g + h), _sorted_wedges(products))


def _given_products(b1: int, products: object, rank: int) -> Wedges:
    found: dict[tuple[int, int], tuple[int, ...]] = {}
    for entry in () if products is None else as_list(products, "the products of H^1"):
        items = as_list(entry, "each product of H^1")
        if len(items) != 3:
            raise InputError(f"a product of H^1 is [i, j, the coordinates of ui·uj], and {shown(entry)} is not")
        i, j = (as_integer(index, "an index of H^1", 1) for index in items[:2])
        if max(i, j) > b1:
            raise InputError(f"there is no class u{shown(max(i, j))}: b1 is {b1}")
        vector = integer_vector(items[2], f"the product u{i}·u{j}")
        if len(vector) != rank:
            raise InputError(f"the product u{i}·u{j} has {len(vector)} coordinates, and H^2 has rank {rank}")
        if i == j and any(vector):
            raise InputError(f"the square of u{i} must be 0, because its degree is odd")
        vector = vector if i < j else tuple(-value for value in vector)
        if found.setdefault((min(i, j), max(i, j)), vector) != vector:
            raise InputError(f"u{i}·u{j} is given twice, with different values; u{j}·u{i} must be its negative")
    return _sorted_wedges(found)


def _check_alternating(wedges: Wedges, form: Form) -> None:
    """This is the associativity of the ring."""
    from flint import fmpz_mat

    vectors = fmpz_mat([list(vector) for _, _, vector in wedges])
    gram = (vectors * fmpz_mat([list(row) for row in form]) * vectors.transpose()).tolist()
    values = {(*a[:2], *b[:2]): int(v) for a, row in zip(wedges, gram) for b, v in zip(wedges, row) if v}
    for word, value in values.items():
        text = _WORD.format(*word)
        if len(set(word)) < 4:
            raise InputError(f"the products of H^1 are not alternating: {text} is {shown(value)}, and it must be 0")
        a, b, c, d = sorted(word)
        sign = (-1) ** sum(i > j for i, j in combinations(word, 2))
        for other, expected in (((a, b, c, d), sign), ((a, c, b, d), -sign), ((a, d, b, c), sign)):
            if (found := values.get(other, 0)) != expected * value:
                raise InputError(
                    f"the products of H^1 are not alternating: {text} is {shown(value)}, so "
                    f"{_WORD.format(*other)} must be {shown(expected * value)}, and it is {shown(found)}"
                )


def _check_lefschetz(b1: int, wedges: Wedges) -> None:
    from flint import fmpz_mat

    rows: dict[tuple[int, int], list[int]] = {}
    for i, j, vector in wedges:
        for k, value in enumerate(vector):
            if value:
                rows.setdefault((j, k), [0] * b1)[i - 1] = value
                rows.setdefault((i, k), [0] * b1)[j - 1] = -value
    if not rows or fmpz_mat(list(rows.values())).rank() < b1:
        raise InputError(
            "some class of H^1 has the product 0 with all of H^1, which the hard Lefschetz theorem rules out: "
            "give every nonzero ui·uj in products"
        )


def odd_part(b1: object, products: object, form: Form) -> OddPart:
    """A user's data, checked."""
    rank = as_integer(b1, "b1", 0)
    check_limit("rank", rank, "H^1 has rank {}")
    if rank % 2:
        raise InputError(f"b1 is {rank}, and on a projective surface it is even")
    wedges = _given_products(rank, products, len(form))
    if rank:
        check_limit("pairs", len(wedges) ** 2, "checking the products of H^1 takes {} integrals")
        _check_lefschetz(rank, wedges)
        _check_alternating(wedges, form)
    return OddPart(rank, wedges)
