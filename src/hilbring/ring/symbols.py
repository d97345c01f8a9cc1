"""The basis classes that a text names, checked against the ring."""

from collections.abc import Container, Iterable

from hilbring.base.caches import cached
from hilbring.base.errors import InputError, shown
from hilbring.base.limits import check_limit
from hilbring.notation.documents import is_document, read_class_document
from hilbring.product.monomials import SHIFT, factor, koszul_sign
from hilbring.ring.element import Element, as_class, basis_class, make
from hilbring.ring.space import NEEDS_N, Space
from hilbring.surfaces.surface import Surface, has_basis


@cached(32)
def label_numbers(surface: Surface) -> dict[str, int]:
    return {name: label for label, name in enumerate(surface.cohomology.names)}


def unknown_label(surface: Surface, name: object) -> InputError:
    if not has_basis(surface):
        return InputError(f"unknown label {shown(name)}: the labels of {surface!r} are 1, L, M, K and x")
    ranks = ("u", surface.b1), ("a", surface.b2), ("v", surface.b1)
    middle = ", ".join(f"{letter}1" + f" to {letter}{rank}" * (rank > 1) for letter, rank in ranks if rank)
    return InputError(f"unknown label {shown(name)}: the labels of {surface!r} are 1, {middle} and x")


def symbol_class(space: Space, factors: Iterable[tuple[int, int, int]], square: Container[int] = ()) -> Element:
    """The basis class with these (label, part, multiplicity); zero if its weight exceeds n."""
    factors = [(label, part, count) for label, part, count in factors if count]
    if space.n is not None and sum(part * count for _, part, count in factors) > space.n:
        return make(space, {})
    reduced = [entry for entry in factors if entry[:2] != (0, 1)]
    if len(reduced) < len(factors):
        space.points("a symbol that is not reduced, with a part 1 on the label 1,")
    check_limit("terms", sum(count for _, _, count in reduced), "this symbol has {} parts")
    codes = [code for label, part, count in reduced for code in [factor(label, part)] * count]
    sign = koszul_sign(space.surface, codes)
    element = basis_class(space, tuple(sorted(codes)), square)
    return element if sign == 1 else element * sign


class _WeightError(InputError):
    weight: int


def require_weight(space: Space, total: int, what: str) -> None:
    if total == space.n:
        return
    if space.n is None:
        error = _WeightError(f"{what}, whose weight must be n, {NEEDS_N}")
    else:
        error = _WeightError(f"{what} must have weight n = {shown(space.n)}, and this has weight {shown(total)}")
    error.weight = total
    raise error


def class_on_its_own(text: str, surface: Surface) -> Element:
    """The class of a text on the S^[n] that its JSON or its Nakajima monomials name, or else for every n at once."""
    n = read_class_document(text).n if is_document(text) else None
    while True:
        try:
            return as_class(text, Space(surface, n))
        except InputError as error:
            cause = error.__context__
            if not isinstance(cause, _WeightError) or (n is not None and cause.weight <= n):
                raise
            n = cause.weight


def haskell_class(space: Space, pairs: list[tuple[int, int]]) -> Element:
    """A basis class as the Haskell program lists it: (label, part) for every part, spare points included."""
    point = space.surface.cohomology.point
    for label, _ in pairs:
        if not 0 <= label <= point:
            raise InputError(f"unknown label {shown(label)}: in this form the labels are 0 to {point}")
    require_weight(space, sum(part for _, part in pairs), "a class in the Haskell program's form")
    return symbol_class(space, ((label, part, 1) for label, part in pairs))


def surface_vector(element: Element) -> tuple[dict[int, int], int]:
    """A class on S = S^[1] as {label: numerator}, and its denominator."""
    return {m[0] >> SHIFT if m else 0: value for m, value in element._terms.items()}, element._denominator
