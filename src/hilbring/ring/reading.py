"""From syntax trees to classes. Text with two readings is refused, and both are spelled out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, NoReturn

from hilbring.base.caches import paused_collector
from hilbring.base.errors import InputError, LimitError, NotationError
from hilbring.base.polynomials import Polynomial, Scalar
from hilbring.base.scalars import as_rational, bit_size, check_bits, ratio, read_integer
from hilbring.notation.pasted import Source
from hilbring.notation.syntax import CHARACTERISTIC, called, haskell_terms, parse, read_parts, start_of, symbol_parts
from hilbring.ring.element import Element, linear_combination, make, scalar_class
from hilbring.ring.powers import point_terms
from hilbring.ring.space import Space
from hilbring.ring.symbols import Creation, haskell_class, label_numbers, nakajima_class, symbol_class, unknown_label

Value = Scalar | Element
# Characteristic classes are defined in a higher layer: (space, name, degree, divisor of a line bundle) -> class.
Characteristic = Callable[[Space, str, int | None, Element | None], Element]


def _base(tree: Any) -> Any:
    return tree.children[0] if tree.type == "power" else tree


def _is_characteristic(tree: Any) -> bool:
    tree = _base(tree)
    return called(tree) in ("c", "ch", "s") or (tree.type == "NAME" and bool(CHARACTERISTIC.fullmatch(tree)))


def _is_nakajima(tree: Any) -> bool:
    return bool(tree.type == "VACUUM" or called(_base(tree)).startswith(("q", "m")))


def _size(value: Value) -> int:
    if isinstance(value, Element):
        return max(map(int.bit_length, (value._denominator, *value._terms.values())))
    return max(map(bit_size, value.coefficients), default=0) if isinstance(value, Polynomial) else bit_size(value)


def _times(left: Any, right: Any) -> Value:
    check_bits(_size(left) + _size(right) - 1)
    product: Value = left * right
    return product


class _Reader:
    def __init__(self, space: Space, source: Source, characteristic: Characteristic) -> None:
        self.space, self.source, self.characteristic = space, source, characteristic

    def fail(self, tree: Any, message: str) -> NoReturn:
        self.source.fail(start_of(tree), message)

    @contextmanager
    def pointing_at(self, tree: Any) -> Iterator[None]:
        try:
            yield
        except (NotationError, LimitError):
            raise
        except InputError as error:
            self.fail(tree, str(error))

    def value(self, tree: Any) -> Value:
        result: Value = getattr(self, "read_" + tree.type.lower())(tree)
        return result

    def element(self, tree: Any) -> Element:
        value = self.value(tree)
        return value if isinstance(value, Element) else scalar_class(self.space, value)

    def on_surface(self, tree: Any) -> Element:
        """An argument that is a class on S. The scalar n keeps its meaning."""
        return _SurfaceReader(self).element(tree)

    def natural(self, tree: Any, what: str) -> int:
        value = self.value(tree)
        if isinstance(value, Polynomial):
            self.fail(tree, f"{what} that depends on n has no meaning for every n at once: give n")
        number = as_rational(value)
        if not isinstance(number, int) or number < 0:
            self.fail(tree, f"{what} must be an integer >= 0")
        return number

    def read_integer(self, token: Any) -> Value:
        return read_integer(token)

    def read_group(self, node: Any) -> Value:
        return self.value(node.children[1])

    def read_sum(self, node: Any) -> Value:
        sign = 1
        scalar: Any = 0
        classes = []
        for child in node.children:
            if child.type == "SIGN":
                sign = -sign if child == "-" else sign
                continue
            value = self.value(child)
            if isinstance(value, Element):
                classes.append((sign, value))
            else:
                scalar += sign * value
                check_bits(_size(scalar))
            sign = 1
        return linear_combination(self.space, [(1, scalar_class(self.space, scalar)), *classes]) if classes else scalar

    def inverse(self, tree: Any) -> Value:
        value = self.value(tree)
        number = as_rational(value)
        if number is None:
            self.fail(tree, "one can divide only by a rational number, not by a class or a polynomial in n")
        with self.pointing_at(tree):
            return ratio(number.denominator, number.numerator)

    def read_fraction(self, node: Any) -> Value:
        return _times(self.value(node.children[2]), self.inverse(node.children[4]))

    def read_product(self, node: Any) -> Value:
        result, operator = self.value(node.children[0]), "*"
        for child in node.children[1:]:
            if child.type in ("TIMES", "OVER"):
                operator = child
            elif child.type == "SIGN":
                result = -result if child == "-" else result
            elif operator == "*":
                result = _times(result, self.value(child))
            elif child.type == "row":  # 3/2 a1: a class cannot be in the denominator, but a scalar could
                first, *rest = child.children
                self.check_row(child.children)
                for item in rest:
                    if item.type != "SYMBOL" and not _is_nakajima(item) and not isinstance(self.value(item), Element):
                        self.fail(item, "ambiguous: a/b c may mean (a/b)*c or a/(b*c); write one of these")
                result = _times(_times(result, self.inverse(first)), self.side_by_side(rest))
            else:
                result = _times(result, self.inverse(child))
        return result

    def read_power(self, node: Any) -> Value:
        base, operator, exponent = node.children[0], node.children[1], node.children[-1]
        if _is_nakajima(node):
            return self.side_by_side([node])
        if operator == "^" and exponent.type == "group" and exponent.children[0] == "(":
            self.fail(operator, "ambiguous: ^(k) marks a partition, which only a label takes; a cup power is ^k")
        value, k = self.value(base), self.exponent(node)
        if not isinstance(value, Element | Polynomial):
            check_bits(k * (bit_size(value) - 1))
        return value**k

    def exponent(self, node: Any) -> int:
        if node.children[2] == "-":
            self.fail(node.children[2], "an exponent must be an integer >= 0")
        return self.natural(node.children[-1], "an exponent")

    def read_name(self, token: Any) -> Value:
        space = self.space
        if token == "n":
            return Polynomial([0, 1]) if space.n is None else space.n
        with self.pointing_at(token):
            if token == "pt":
                return make(space, point_terms(space))
            if token == "delta":
                return symbol_class(space, [(0, 2, 1)])
            if match := CHARACTERISTIC.fullmatch(token):
                return self.characteristic(
                    space, match[1] or str(token), read_integer(match[2]) if match[2] else None, None
                )
            return symbol_class(space, [(self.label(token, str(token)), 1, 1)])

    def label(self, token: Any, name: str) -> int:
        label = label_numbers(self.space.surface).get(name)
        if label is not None:
            return label
        if token.type == "SYMBOL":
            written = "".join(token.split())
            inside = written[written.index("(") + 1 : written.index(")")]
            if name == "delta":
                self.fail(
                    token, f"ambiguous: write delta^{inside} for the cup power, or 1^({inside}) for the basis class"
                )
            if name.isdigit() and name.endswith("1"):
                self.fail(
                    token, f"ambiguous: write {name[:-1]}*1^({inside}) for a multiple, or {name}^{inside} for a power"
                )
            if name.isdigit() or name in ("n", "pt") or CHARACTERISTIC.fullmatch(name):
                self.fail(token, f"{name} is no label and takes no partition; a power is written {name}^{inside}")
        self.fail(token, str(unknown_label(self.space.surface, name)))

    def read_symbol(self, *tokens: Any) -> Element:
        factors, seen = [], dict[int, Any]()
        for token in tokens:
            name, parts = symbol_parts(token, self.source)
            label = self.label(token, name)
            if label in seen:
                first = seen[label]
                both = ",".join(t[t.index("(") + 1 : t.index(")")] for t in (first, token))
                self.fail(
                    token,
                    f"ambiguous: write {name}^({both}) for one basis class, or {first} * {token} for the cup product",
                )
            seen[label] = token
            factors += [(label, part, count) for part, count in sorted(parts, reverse=True)]
        with self.pointing_at(tokens[0]):
            return symbol_class(self.space, factors)

    def read_haskell(self, token: Any) -> Value:
        with self.pointing_at(token):
            terms = haskell_terms(token, self.source)
            return linear_combination(self.space, [(ratio(a, b), haskell_class(self.space, p)) for p, a, b in terms])

    read_haskell_list = read_haskell

    def read_vacuum(self, token: Any) -> Value:
        return self.side_by_side([token])

    def arguments(self, node: Any, count: int, example: str) -> list[Any]:
        if len(node.children) != count + 1:
            self.fail(node, f"expected something like {example}")
        return list(node.children[1:])

    def read_call(self, node: Any) -> Value:
        name = called(node)
        if _is_nakajima(node):
            return self.side_by_side([node])
        if name == "B":
            a, b = map(self.on_surface, self.arguments(node, 2, "B(a1, a2)"))
            return (a * b).integrate()
        if name == "O":
            self.fail(node, "a line bundle is not a class: take c(k, O(...)), ch(k, O(...)) or s(k, O(...))")
        degree, bundle = self.arguments(node, 2, f"{name}(2, O(3*a1))")
        if called(bundle) != "O":
            self.fail(bundle, "expected a line bundle on the surface, such as O(3*a1) or O(0)")
        divisor = self.on_surface(self.arguments(bundle, 1, "O(3*a1)")[0])
        with self.pointing_at(bundle):
            return self.characteristic(self.space, name, self.natural(degree, "a degree"), divisor)

    def nakajima(self, items: list[Any]) -> Element:
        operators = []
        for item in items:
            call = _base(item)
            if call.type == "VACUUM":
                if call is not items[-1]:
                    self.fail(item, "|0> ends a Nakajima monomial")
                continue
            name = called(call)
            parts = read_parts(call.children[0], "[]", self.source) if "[" in name else [(read_integer(name[1:]), 1)]
            if not all(part for part, _ in parts):
                self.fail(call, "a creation operator qm needs m >= 1")
            argument = self.on_surface(self.arguments(call, 1, "q2(a1)")[0])
            operators.append(Creation(name[0], parts, argument, 1 if call is item else self.exponent(item)))
        with self.pointing_at(items[0]):
            return nakajima_class(self.space, operators)

    def check_row(self, items: list[Any]) -> None:
        """Refuse what is more likely a lost superscript or operator than a product."""
        for before, item in pairwise(items):
            touching = not self.source.plain[start_of(item) - 1].isspace()
            if _base(item).type == "INTEGER":
                self.fail(item, "a number cannot follow without an operator: write * for a product, or ^ for a power")
            if item.type == "group" and item.children[1].type == "INTEGER" and before.type in ("INTEGER", "NAME"):
                self.fail(item, "ambiguous: write ^(k) for a partition, or *k for a multiple")
            if before.type == "power" and before.children[-1].type == "INTEGER" and item == "n" and touching:
                self.fail(item, "ambiguous: write ^{2n} for an exponent with n in it, or ^2 * n for a multiple")

    def read_row(self, node: Any) -> Value:
        self.check_row(node.children)
        return self.side_by_side(node.children)

    def side_by_side(self, items: list[Any]) -> Value:
        """Factors of one basis class or one Nakajima monomial, times scalars and characteristic classes."""
        groups: list[list[Any]] = []
        for item in items:
            last = groups[-1][-1] if groups else None
            if last is not None and (last.type == item.type == "SYMBOL" or (_is_nakajima(last) and _is_nakajima(item))):
                groups[-1].append(item)
            else:
                groups.append([item])
        result: Value = 1
        seen = None
        for group in groups:
            first = group[0]
            if first.type == "SYMBOL":
                value: Value = self.read_symbol(*group)
            else:
                value = self.nakajima(group) if _is_nakajima(first) else self.value(first)
            if isinstance(value, Element) and not _is_characteristic(first):
                if seen is not None:
                    self.two_classes(seen, first)
                seen = group[-1]
            result = value if group is groups[0] else _times(result, value)
        return result

    def two_classes(self, first: Any, second: Any) -> NoReturn:
        names = [str(tree) for tree in (first, second) if tree.type in ("NAME", "SYMBOL") and tree != "pt"]
        a, b = names if len(names) == 2 else ("a1", "a2")
        symbols = [name if "^" in name else "1^(2)" if name == "delta" else f"{name}^(1)" for name in (a, b)]
        one = f"{a}^(1,1)" if a == b and symbols[0] == f"{a}^(1)" else " ".join(symbols)
        self.fail(
            second,
            f"ambiguous: classes side by side; write {a} * {b} for the cup product, or {one} for one basis class",
        )


class _SurfaceReader(_Reader):
    def __init__(self, outer: _Reader) -> None:
        super().__init__(Space(outer.space.surface, 1), outer.source, outer.characteristic)
        self.outer = outer

    def read_name(self, token: Any) -> Value:
        if token == "delta":
            self.fail(token, "this must be a class on the surface, and delta is not")
        if token != "n":
            return super().read_name(token)
        value = self.outer.read_name(token)
        if isinstance(value, Polynomial):
            self.fail(token, "a class on the surface cannot depend on n, unless n is given")
        return value

    def read_symbol(self, *tokens: Any) -> Element:
        if sum(part * count for token in tokens for part, count in symbol_parts(token, self.source)[1]) > 1:
            self.fail(tokens[0], "this must be a class on the surface, such as a1 + 2*a2")
        return super().read_symbol(*tokens)


@paused_collector()
def read_expression(space: Space, text: str, characteristic: Characteristic) -> Element:
    tree, source = parse(text)
    try:
        return _Reader(space, source, characteristic).element(tree)
    except RecursionError:
        raise LimitError("this is nested too deeply for Python; sys.setrecursionlimit lifts that limit") from None
