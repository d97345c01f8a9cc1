"""``Kummer``, the object that users hold. It checks arguments and hands the work to the other modules."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import gcd
from typing import cast

from hilbring.base.display import Displayed
from hilbring.base.errors import InputError
from hilbring.base.limits import check_limit
from hilbring.base.polynomials import Polynomial, Scalar
from hilbring.base.scalars import Rational, as_integer
from hilbring.characteristic import bundles, hyperkahler
from hilbring.characteristic import numbers as chern
from hilbring.characteristic.hodge import HodgeDiamond
from hilbring.cokernels.maps import LinearMap
from hilbring.kummer import forms, numbers
from hilbring.kummer.bundles import KummerBundle, extension
from hilbring.kummer.element import KummerElement, as_kummer_class
from hilbring.kummer.fibre import points, top_degree, variety_name
from hilbring.kummer.groups import KummerCohomology
from hilbring.kummer.maps import KummerMap, Source
from hilbring.kummer.pieces import average
from hilbring.kummer.reading import kummer_integral_of
from hilbring.lattices.lattice import Lattice, check_form
from hilbring.matrices.cokernel import listed
from hilbring.pickles import Reduction, restores, stored_as
from hilbring.reading.scope import declared
from hilbring.ring.element import as_surface_class
from hilbring.ring.space import Space
from hilbring.ring.vectors import as_degree, common_degree, scalar_coordinates
from hilbring.surfaces.forms import as_list
from hilbring.surfaces.surface import Surface
from hilbring.symmetries.decomposition import Decomposition, kummer_decomposition


@restores("Kummer")
class Kummer(Displayed):
    """The cohomology ring of the generalized Kummer variety of dimension 2n, with the methods of ``Hilb``.

    A class of ``Hilb(n + 1, "abelian")``, or its text, stands for its restriction, and "q3(1)[0,1,2,0]" is one
    component of a monomial. Integral statements are modulo torsion, and refused in degrees that cycles do not settle.

    >>> K = Kummer(2)
    >>> K.betti_numbers(), K.integrate("delta^4"), K.sym_map(2).cokernel()
    ([1, 0, 7, 8, 108, 8, 7, 0, 1], 324, Z/3 ⊕ (Z/6)^7 ⊕ Z^80)
    """

    def __init__(self, n: int, parameters: str | Iterable[str] = (), names: Mapping[str, object] | None = None) -> None:
        space = Space(Surface.named("abelian"), as_integer(n, "n", 0) + 1)
        if isinstance(names, Mapping):
            names = {name: str(c) if isinstance(c, KummerElement) else c for name, c in names.items()}
        self._space = declared(space, parameters, {} if names is None else names)

    def __reduce__(self) -> Reduction:
        parameters, definitions = self._space.names
        return stored_as("Kummer", self.n, parameters, dict(definitions))

    @property
    def n(self) -> int:
        return points(self._space) - 1

    @property
    def surface(self) -> Surface:
        return self._space.surface

    def __call__(self, value: object) -> KummerElement:
        """The class of a text, a JSON document, a scalar, or a class of A^[n+1]."""
        return as_kummer_class(value, self._space)

    def _group(self, degree: object, basis: str) -> KummerCohomology:
        return KummerCohomology(self._space, as_degree(degree), basis)

    def basis(self, degree: int, basis: str = "qin-wang") -> list[KummerElement]:
        """A basis of H^degree over Q; with "integral", over Z."""
        return self._group(degree, basis).classes()

    def coordinates(self, c: object, degree: int | None = None, basis: str = "qin-wang") -> list[Scalar]:
        """The coordinates of a class in ``basis(degree)``. Only zero needs its degree given."""
        element = self(c)
        return self._group(common_degree([element], None) if degree is None else degree, basis).coordinates(element)

    def from_coordinates(self, values: Iterable[object], degree: int, basis: str = "qin-wang") -> KummerElement:
        """The class with these coordinates in ``basis(degree)``."""
        group = self._group(degree, basis)
        scalars = scalar_coordinates(group, as_list(values, "the coordinates"))
        return group.element({i: k.terms()["1"] for i, k in enumerate(scalars) if k})

    def dual_basis(self, degree: int, basis: str = "qin-wang") -> list[KummerElement]:
        """The basis of the complementary degree that is dual to ``basis(degree)``."""
        return forms.dual_basis(self._group(degree, basis))

    def integrate(self, c: object) -> Scalar:
        return kummer_integral_of([c], self._space)

    def betti_number(self, degree: int) -> int:
        return numbers.betti_number(self.n, as_degree(degree))

    def betti_numbers(self) -> list[int]:
        """b_0, b_1, ..., b_4n."""
        return numbers.betti_numbers(self.n)

    def hodge_diamond(self) -> HodgeDiamond:
        return numbers.hodge_diamond(self.n)

    def sym_map(self, k: int) -> LinearMap:
        """Sym^k H² → H^2k."""
        k = as_integer(k, "the number of factors", 0)
        check_limit("nesting", k, "this multiplies {} factors")
        return KummerMap(self._space, 2 * k, Source(f"Sym^{k} H^2", ((2,) * k,), symmetric=True))

    def product_map(self, left_degree: int, right_degree: int) -> LinearMap:
        """H^i ⊗ H^j → H^(i+j)."""
        i, j = as_degree(left_degree), as_degree(right_degree)
        return KummerMap(self._space, i + j, Source(f"H^{i} (x) H^{j}", ((i, j),)))

    def multiplication_map(self, c: object, degree: int) -> LinearMap:
        """Multiplication by a class c, on H^degree."""
        element, degree = self(c), as_degree(degree)
        if (own := element.degree) is None:
            raise InputError("the zero class has no degree, so multiplication by it has no target")
        source = Source(f"H^{degree} times a class of degree {own}", ((degree,),), fixed=(element,))
        return KummerMap(self._space, degree + own, source)

    def decomposables(self, degree: int) -> LinearMap:
        """The map onto all products in H^degree of classes of lower positive degree."""
        degree = as_degree(degree)
        pairs = tuple((i, degree - i) for i in range(2, min(degree // 2, 4 * self.n) + 1))
        return KummerMap(self._space, degree, Source("the products of lower degrees", pairs))

    def span(self, classes: Iterable[object], degree: int | None = None) -> LinearMap:
        """Z^k → H^d, onto the span of k classes."""
        elements = tuple(map(self, listed(classes)))
        own = common_degree(elements, None if degree is None else as_degree(degree))
        return KummerMap(self._space, own, Source(f"Z^{len(elements)}", ((),), fixed=elements))

    def _lattice(self, degree: int, c: object, classes: list[KummerElement] | None) -> forms.KummerLattice:
        multiplier = self(c) if c is not None else self(1) if degree == 2 * self.n else None
        check_form(variety_name(self._space), top_degree(self._space), degree, multiplier, has_q=True, has_odd=True)
        return forms.KummerLattice(self._space, degree, multiplier, classes)

    def lattice(self, degree: int, c: object = None) -> Lattice:
        """H^degree with the form ∫a·b·c. Without c it is the Poincaré pairing in the middle, and on H² the form q."""
        return self._lattice(as_degree(degree), c, None)

    def middle_lattice(self) -> Lattice:
        """H^2n with the Poincaré pairing. Its rank and signature are known for every n."""
        return self.lattice(2 * self.n)

    def bbf_lattice(self) -> Lattice:
        """H² with the Beauville–Bogomolov–Fujiki form q."""
        forms.require_hyperkahler(self._space)
        return self.lattice(2)

    def sublattice(self, classes: Iterable[object], c: object = None) -> Lattice:
        """The span of some classes of one degree, with the form that ``lattice`` has."""
        elements = list(map(self, listed(classes)))
        return forms.spanned_lattice(self._lattice(common_degree(elements, None), c, elements))

    def bbf_form(self, left: object, right: object = None) -> Rational:
        """q(left, right), or q(left). A curve class stands for its ``dual_divisor``."""
        return forms.bbf_form(self(left), self(left if right is None else right))

    def bbf_divisibility(self, h: object) -> int:
        """The gcd of q(h, H²). This is not ``h.divisibility()``."""
        group, divisor = self._group(2, "integral"), self(h)
        forms.require_hyperkahler(self._space)
        group.vector(divisor)
        return gcd(*(cast(int, forms.bbf_form(divisor, a)) for a in group.classes()))

    def dual_divisor(self, curve: object) -> KummerElement:
        """The rational divisor D with q(D, ·) = ∫curve·(·)."""
        return forms.dual_divisor(self(curve))

    def tangent_bundle(self) -> KummerBundle:
        return KummerBundle(self._space, bundles.tangent_bundle(self._space) - 2)  # the normal bundle is trivial

    def line_bundle(self, divisor: object) -> KummerBundle:
        """The line bundle with this first Chern class."""
        return KummerBundle(self._space, bundles.line_bundle(extension(self(divisor))))

    def bundle(self, chern_character: object) -> KummerBundle:
        """The class in K-theory with this Chern character."""
        return KummerBundle(self._space, bundles.bundle_of_character(extension(self(chern_character))))

    def tautological_bundle(self, bundle: object = 0) -> KummerBundle:
        """The restriction of F^[n+1], for a bundle F on ``Hilb(1, "abelian")`` or the line bundle of a divisor."""
        if not isinstance(bundle, bundles.Bundle):
            bundle = bundles.line_bundle(as_surface_class(bundle, self._space))
        return KummerBundle(self._space, bundles.tautological_bundle(self._space, bundle))

    def chern_numbers(self) -> dict[tuple[int, ...], Rational]:
        """∫c_i·c_j··· by (i, j, ...). The odd Chern classes vanish, and are left out."""
        return chern.kummer_chern_numbers(self.n)

    def fujiki_constant(self, c: object) -> Scalar:
        """The C with ∫c·β^2k = C·q(β)^k for all β in H². A class that has none is refused."""
        forms.require_hyperkahler(self._space, "a Fujiki constant")
        element = self(c)
        hyperkahler.check_fujiki_degree(element.degree or 0)
        return hyperkahler.fujiki_constant(hyperkahler.on_kummer_fibre(average(self._space, element._pieces)))

    def fujiki_constants(self) -> dict[tuple[int, ...], Rational]:
        """The Fujiki constants of all products of Chern classes, keyed like ``chern_numbers``."""
        return chern.chern_fujiki_constants(self.surface, forms.require_hyperkahler(self._space, "a Fujiki constant"))

    def riemann_roch_polynomial(self) -> Polynomial:
        """χ(L) as a polynomial in q = q(L)."""
        n = forms.require_hyperkahler(self._space, "the Riemann–Roch polynomial")
        return chern.riemann_roch_polynomial(self.surface, n)

    def llv_decomposition(self) -> Decomposition:
        """The multiplicity of each irreducible module of so(9), by highest weight."""
        return kummer_decomposition(self.n)

    def __eq__(self, other: object) -> bool:
        return self.n == other.n if isinstance(other, Kummer) else NotImplemented

    def __hash__(self) -> int:
        return hash((Kummer, self.n))

    def __repr__(self) -> str:
        return f"H*({variety_name(self._space)})"

    def latex(self) -> str:
        return rf"H^*(\mathrm{{Kum}}_{{{self.n}}})"


def space_of_variety(ring: Kummer) -> Space:
    return ring._space
