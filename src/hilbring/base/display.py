"""One way for results to appear as LaTeX, in Jupyter and in Sage."""

from abc import ABC, abstractmethod
from collections.abc import Iterable


class Displayed(ABC):
    """A result that has a LaTeX form."""

    __slots__ = ()

    @abstractmethod
    def latex(self) -> str:
        """The LaTeX source, without dollar signs."""

    def _latex_(self) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"


def signed_sum(terms: Iterable[str], gap: str = " ") -> str:
    """Join terms, some of which begin with a minus sign."""
    text = "".join(f"{gap}-{gap}{term[1:]}" if term[0] == "-" else f"{gap}+{gap}{term}" for term in terms)
    if not text:
        return "0"
    return "-" * (text[len(gap)] == "-") + text[2 * len(gap) + 1 :]
