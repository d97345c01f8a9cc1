"""The class in a JSON document."""

from hilbring.base.caches import paused_collector
from hilbring.base.errors import InputError, shown
from hilbring.notation.documents import StoredClass
from hilbring.ring.element import Element, linear_combination
from hilbring.ring.reading import Characteristic, read_expression
from hilbring.ring.space import Space


@paused_collector()
def stored_class(space: Space, stored: StoredClass, characteristic: Characteristic) -> Element:
    own = Space(stored.surface, stored.n)
    space.require_same(Space(stored.surface, space.n) if stored.n is None else own)
    own = Space(space.surface, stored.n)
    scalars = {text: read_expression(own, text, characteristic) for text in set(stored.terms.values())}
    for text, value in scalars.items():
        if value.homogeneous_part(0) != value:
            raise InputError(f"the coefficient {shown(text)} is not a scalar")
    terms = [(1, scalars[text] * read_expression(own, label, characteristic)) for label, text in stored.terms.items()]
    result = linear_combination(own, terms)
    return result if space.n is None else result.at(space.n)
