"""The intersection forms of the named surfaces."""

from hilbring.surfaces.forms import Form


def direct_sum(*forms: Form) -> Form:
    rank = sum(map(len, forms))
    rows: list[tuple[int, ...]] = []
    for form in forms:
        before = len(rows)
        rows += [(0,) * before + row + (0,) * (rank - before - len(form)) for row in form]
    return tuple(rows)


U: Form = ((0, 1), (1, 0))
_E8_EDGES = {(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (5, 7), (6, 8)}
MINUS_E8: Form = tuple(
    tuple(-2 if i == j else int((min(i, j), max(i, j)) in _E8_EDGES) for j in range(1, 9)) for i in range(1, 9)
)
K3 = direct_sum(U, U, U, MINUS_E8, MINUS_E8)


def hypersurface_rank(degree: int) -> int:
    return degree**3 - 4 * degree**2 + 6 * degree - 2


def hypersurface_form(degree: int) -> Form:
    """H² of a smooth surface of this degree in P³, in a basis that begins with the hyperplane class H.

    H is primitive, has the square ``degree``, and is characteristic if that is odd. With the rank and the
    signature this determines the pair (Wall, recalled).
    """
    signature = -degree * (degree**2 - 4) // 3
    if degree == 1:
        return ((1,),)
    if degree == 3:  # H = -e1 - ... - e6 + 3·l on the plane, blown up in six points
        return _with_first(direct_sum(*[((-1,),)] * 6, ((1,),)), [-1] * 6 + [3])
    odd = signature % 8
    blocks = (odd - signature) // 8
    planes = (hypersurface_rank(degree) - odd - 8 * blocks) // 2
    form = direct_sum(*[((1,),)] * odd, *[U] * planes, *[MINUS_E8] * blocks)
    return _with_first(form, [*[1] * odd, 2, (degree - odd) // 4] if odd else [1, degree // 2])


def _with_first(form: Form, vector: list[int]) -> Form:
    """The form after a vector, whose first coordinate is ±1, has replaced the first basis vector."""
    first = [sum(a * b for a, b in zip(vector, row)) for row in form]
    first[0] = sum(a * b for a, b in zip(vector, first))
    return (tuple(first), *((value, *row[1:]) for value, row in zip(first[1:], form[1:])))
