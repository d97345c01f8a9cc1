"""The table of cokernels on K3^[n], as Markdown."""

from collections.abc import Iterator

from hilbring.base.limits import check_limit
from hilbring.cokernels.maps import check_cokernel_size
from hilbring.linalg.groups import AbelianGroup
from hilbring.paper.statements import GROUPS, multiplication, quotient_name, settled_cokernel


def _standing(degrees: tuple[int, ...], symmetric: bool, n: int | None, group: AbelianGroup) -> str:
    printed = GROUPS.get((degrees, symmetric, n))
    if printed is not None:
        return "in the paper" if printed == group else "corrects the paper"
    if symmetric and (n is None or n >= len(degrees) + 2):
        return "free by the paper's theorem"
    return "**beyond the paper**"


def cokernel_table(top_degree: int) -> Iterator[str]:
    """Sym^k H² up to the top degree, and all H^i·H^j up to H⁸, for each n until the group is stable."""
    check_limit("points", top_degree, "this table goes up to {} points")
    check_cokernel_size(multiplication((2,) * (top_degree // 2), True, None))  # the largest map, and the last
    yield "| quotient | n | group | |"
    yield "|---|---|---|---|"
    for degree in range(4, top_degree + 1, 2):
        pairs = [(i, degree - i) for i in range(2, degree // 2 + 1, 2) if 4 < degree <= 8]
        for degrees, symmetric in [((2,) * (degree // 2), True), *((pair, False) for pair in pairs)]:
            for n in [*range(max(2, -(-degree // 4)), degree), None]:
                group = settled_cokernel(multiplication(degrees, symmetric, n))
                points = f"≥ {group.holds_from}" if n is None else n
                standing = _standing(degrees, symmetric, n, group)
                yield f"| {quotient_name(degrees, symmetric)} | {points} | {group.text()} | {standing} |"
