"""A formula's tree as mathematics on a page, in the form that its author wrote."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

from reference.formulas.parser import constant
from reference.formulas.tree import COMPARISONS, EXTREMES, Apply, Name, Node, Number, Word
from reference.units import parse_unit
from templates.model.maths import OF, Fenced, Fraction, Maths, MathsRow, Operator, Power, Root, Symbol, Upright, row

_COMPARISON, _SUM, _PRODUCT, _FRACTION, _POWER, _ATOM = range(6)
_SIGNS = {"-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_FENCES = {"abs": "||", "ceil": "⌈⌉", "floor": "⌊⌋"}
_FUNCTION_NAMES = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "log10": "lg", "sign": "sgn"}
_FUNCTION_NAMES |= {"largest": "max", "smallest": "min", "where_largest": "arg max", "where_smallest": "arg min"}
_ROOTS = {"sqrt": 2, "cbrt": 3}
CIRCULAR = ("sin", "cos", "tan")
_TWO = Number(2.0, parse_unit(""))

# Where a number stands decides whether it needs brackets: (13 mm)³ and 20 °C + (−78 °C), but 13 mm alone.
ALONE, AFTER_OPERATOR, BASE = "alone", "after an operator", "base"
Leaf = Callable[[Name | Number, str], Maths]


@dataclass(frozen=True)
class FormulaSetter:
    """Turns a formula's tree into mathematics for a page."""

    leaf: Leaf  # called in the order in which slots are filled
    numeric: bool  # numbers need a dot between them, where symbols stand side by side
    decimal: str

    def set(self, node: Node, least: int = _COMPARISON, position: str = ALONE) -> Maths:
        """Return the formula `node` as mathematics to print, in brackets if its operator's precedence is below `least`.

        For example, a sum gets brackets where it is a factor of a product.
        """
        node = _unnested(node)
        match node:
            case Name("pi"):
                return Symbol("π")
            case Name() | Number():
                return self.leaf(node, position)
            case Word(word):
                return Upright(word)
        if _binding(node) < least or (node.operator == "neg" and position != ALONE):
            return Fenced("()", self._apply(node, ALONE))
        return self._apply(node, position)

    def _apply(self, node: Apply, position: str) -> Maths:
        operator, (first, *rest) = node.operator, node.operands
        if operator in COMPARISONS:
            return row(self.set(first), Operator(_SIGNS.get(operator, operator)), self.set(rest[0]))
        if operator in ("+", "-"):
            left, sign = self.set(first, _SUM, position), Operator(_SIGNS.get(operator, operator))
            return row(left, sign, self.set(rest[0], _PRODUCT, AFTER_OPERATOR))
        if operator == "neg":
            return row(Operator("-"), self.set(first, _PRODUCT, AFTER_OPERATOR))
        if operator == "*":
            times = Operator("·" if self.numeric or _needs_dot(rest[0]) or _runs_on(first, rest[0]) else " ")
            left = self.set(first, _SUM if _is(first, "neg") else _PRODUCT, position)
            return row(left, times, self.set(rest[0], _PRODUCT, AFTER_OPERATOR))
        if operator == "/":
            return Fraction(self.set(first), self.set(rest[0]))
        if degree := _root_degree(node):
            return Root(degree, self.set(first))
        if operator == "**" and not _circular(node):
            return Power(self.set(first, _ATOM, BASE), self._exponent(rest[0]))
        if operator == "macaulay":
            return Power(Fenced("⟨⟩", self.set(first)), self._exponent(rest[0]))
        return self._function(node)

    def _function(self, node: Apply) -> Maths:
        operator, (first, *rest) = node.operator, node.operands
        if circular := _circular(node):
            name, angle = Upright(circular.operator), circular.operands[0]
            function = name if circular is node else Power(name, self.set(rest[0]))
            if isinstance(angle, Apply):
                return row(function, Fenced("()", self.set(angle)))
            return row(function, OF, self.set(angle, position=AFTER_OPERATOR))
        if operator == "hypot":
            squares = [Apply("**", (side, _TWO)) for side in node.operands]
            return Root(2, self.set(reduce(lambda left, right: Apply("+", (left, right)), squares)))
        if operator in ("ceil", "floor") and rest:
            steps = Fraction(self.set(first), self.set(rest[0]))
            return row(Fenced(_FENCES[operator], steps), Operator("·"), self.set(rest[0]))
        if operator in _FENCES:
            return Fenced(_FENCES[operator], self.set(first))
        separator = Operator(";" if self.decimal == "," else ",")
        if operator in EXTREMES:
            body, (running, start, end) = self.set(first), map(self.set, rest[:3])
            interval = row(body, separator, start, Operator("≤"), running, Operator("≤"), end)
            return row(Upright(_FUNCTION_NAMES[operator]), Fenced("()", interval))
        arguments = [piece for operand in node.operands for piece in (separator, self.set(operand))]
        return row(Upright(_FUNCTION_NAMES.get(operator, operator)), Fenced("()", MathsRow(tuple(arguments[1:]))))

    def _exponent(self, node: Node) -> Maths:
        node = _unnested(node)
        if isinstance(node, Apply) and node.operator == "/":
            return row(self.set(node.operands[0], _PRODUCT), Operator("/"), self.set(node.operands[1], _POWER))
        return self.set(node)


def _is(node: Node, operator: str) -> bool:
    return isinstance(node, Apply) and node.operator == operator


def _unnested(node: Node) -> Node:
    """Return the formula, rewritten to print without a fraction in a numerator.

    So a/b*c/d becomes (a/b)·(c/d), and a/b/c becomes a/(b·c). A fraction over a fraction stays as it is.
    """
    match node:
        case Apply("/", (above, below)) if _has_fraction(above) and not _has_fraction(below):
            match _unnested(above):
                case Apply("/", (top, middle)):
                    return Apply("/", (top, Apply("*", (middle, below))))
                case Apply("neg", (inner,)):
                    return Apply("neg", (Apply("/", (inner, below)),))
                case product:
                    factors = _factors(product)
                    cut = min(
                        len(factors) - 1, 1 + max(at for at, factor in enumerate(factors) if _has_fraction(factor))
                    )
                    return _product([*factors[:cut], Apply("/", (_product(factors[cut:]), below))])
    return node


def _factors(node: Node) -> list[Node]:
    if isinstance(node, Apply) and node.operator == "*":
        return [factor for operand in node.operands for factor in _factors(operand)]
    return [node]


def _product(factors: list[Node]) -> Node:
    return reduce(lambda left, right: Apply("*", (left, right)), factors)


def _has_fraction(node: Node) -> bool:
    """Return whether a formula is a fraction, or has one as a factor."""
    if isinstance(node, Apply) and node.operator in ("*", "neg"):
        return any(map(_has_fraction, node.operands))
    return _is(node, "/")


def _circular(node: Node) -> Apply | None:
    """Return the call sin θ from a formula sin θ or sin²θ, and likewise for cos and tan.

    Return None for any other formula.
    """
    match node:
        case Apply("**", (Apply(operator) as base, Number(power))) if operator in CIRCULAR and power in range(2, 10):
            return base
        case Apply(operator) if operator in CIRCULAR:
            return node
    return None


def _runs_on(left: Node, right: Node) -> bool:
    """Return whether the factor `right` would be read as part of the angle that ends `left`, as in sin θ L."""
    while isinstance(left, Apply) and left.operator in ("*", "neg"):
        left = left.operands[-1]
    circular = _circular(left)
    return bool(circular and not isinstance(circular.operands[0], Apply) and not _circular(_factors(right)[0]))


def _binding(node: Apply) -> int:
    if node.operator in COMPARISONS:
        return _COMPARISON
    if node.operator in ("ceil", "floor") and len(node.operands) > 1:
        return _PRODUCT
    bindings = {"+": _SUM, "-": _SUM, "neg": _SUM, "*": _PRODUCT, "/": _FRACTION}
    return bindings.get(node.operator, _ATOM if node.operator in _FENCES else _POWER)


def _root_degree(node: Apply) -> int | None:
    match node:
        case Apply("**", (_, Apply("/", (Number(1.0), degree)))) if constant(degree) in range(2, 10):
            return round(constant(degree) or 0)
    return _ROOTS.get(node.operator)


def _needs_dot(factor: Node) -> bool:
    """Return whether a factor needs a multiplication dot before it, because it starts with a number or a fraction.

    With only a gap, it would read as more digits or as a mixed number.
    """
    while isinstance(factor, Apply) and factor.operator in ("*", "**") and not _root_degree(factor):
        factor = factor.operands[0]
    return isinstance(factor, Number) or _is(factor, "/")
