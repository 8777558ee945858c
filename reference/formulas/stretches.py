"""A formula along an interval, divided into stretches: the smooth pieces between its kinks and jumps."""

from collections.abc import Callable, Iterator
from itertools import combinations

from reference.errors import Refusal
from reference.formulas.functions import FUNCTIONS, ROUNDINGS
from reference.formulas.parser import constant
from reference.formulas.tree import COMPARISONS, EXTREMES, Apply, Node, Number, Running, walk
from reference.units import parse_unit

MAX_SWITCHES = 24
MAX_EXTREMES = 4
CURVED = 3  # stands for any degree above a parabola's, and for anything that is not a polynomial
ZERO, ONE = (Number(value, parse_unit("")) for value in (0.0, 1.0))
# A place inside a stretch. It decides the branches, so that at a jump each side has its own value.
INSIDE = Running("")
_FOLLOWED = {"+", "-", "*", "/", "**", "neg", "if", "and", "or", "not", *COMPARISONS, *FUNCTIONS}
_FOLLOWED -= {*ROUNDINGS, "atan2"}


def check_extremes(tree: Node) -> None:
    """Refuse a formula whose extremes can't be found, or that has too many extremes, kinks or jumps."""
    extremes = _extremes(tree)
    if len(extremes) > MAX_EXTREMES:
        raise Refusal(f"the formula looks for more than {MAX_EXTREMES} extremes. Split it into steps.")
    for extreme in extremes:
        name, body = extreme.operator, extreme.operands[0]
        if len(_extremes(extreme)) > 1:
            raise Refusal(f"{name} holds another extreme. Give that one a step of its own.")
        for node in walk(body):
            if isinstance(node, Apply) and node.operator not in _FOLLOWED and runs(node):
                raise Refusal(f"{name} can't follow {node.operator} along an interval. Use macaulay or if for a jump.")
        if len(switches(body)) > MAX_SWITCHES:
            raise Refusal(f"the formula in {name} has more than {MAX_SWITCHES} kinks and jumps. Split the interval.")


def runs(node: Node) -> bool:
    """Return whether an expression depends on the variable that `largest` or `smallest` varies, such as x on a beam."""
    return any(isinstance(part, Running) and part != INSIDE for part in walk(node))


def switches(body: Node) -> list[Node]:
    """Return the expressions that change sign where the curve `body` has a kink or a jump: x − a for abs(x − a).

    Those of inner calls come first.
    """
    return [switch for switch in dict.fromkeys(_switches(body)) if runs(switch)]


def at(node: Node, place: Node) -> Node:
    """Return a curve's expression with `place` instead of the curve's variable: F*x at the place L becomes F*L."""
    if isinstance(node, Apply):
        return Apply(node.operator, tuple(at(operand, place) for operand in node.operands))
    return place if isinstance(node, Running) else node


def smooth(node: Node) -> Node:
    """Return a curve's expression for one piece between its kinks and jumps: the piece that contains `INSIDE`.

    `INSIDE` stands for a position on the curve, at which each `if`, `abs`, `max` and the like is decided. The result
    also holds at both ends of that piece.
    """
    if not (isinstance(node, Apply) and runs(node)):
        return node
    first, *rest = node.operands
    match node.operator:
        case "if":
            return Apply("if", (at(first, INSIDE), *map(smooth, rest)))
        case "sign":
            return at(node, INSIDE)
        case "abs":
            return Apply("*", (Apply("sign", (at(first, INSIDE),)), smooth(first)))
        case "macaulay":
            return Apply("if", (Apply(">=", (at(first, INSIDE), ZERO)), _power(smooth(first), rest[0]), ZERO))
        case "max" | "min":
            chosen = smooth(first)
            for other in rest:
                chosen = Apply("if", (Apply("==", (at(other, INSIDE), at(node, INSIDE))), smooth(other), chosen))
            return chosen
    return Apply(node.operator, tuple(map(smooth, node.operands)))


def degree(node: Node) -> int:
    """Return the degree of a curve's expression as a polynomial: 0 if constant, 1 if straight, 2 for a parabola.

    Anything else gives `CURVED`. The expression must have no kinks or jumps.
    """
    if not (isinstance(node, Apply) and runs(node)):
        return int(runs(node))
    degrees = [degree(operand) for operand in node.operands]
    if node.operator in ("+", "-", "neg", "if"):
        return max(degrees)
    if node.operator == "*" or (node.operator == "/" and not degrees[1]):
        return min(sum(degrees), CURVED)
    if node.operator == "**" and (power := constant(node.operands[1])) in (0, 1, 2):
        return min(degrees[0] * int(power or 0), CURVED)
    return CURVED


def on_one_stretch(node: Node, inside: Callable[[Node], float]) -> Node:
    """Return a curve's expression as a person writes it for one piece between two kinks or jumps.

    Each `if` is replaced by the branch that holds there, and zero terms are dropped. `inside` gives the value of an
    expression inside that piece.
    """
    if not isinstance(node, Apply):
        return node
    first, *rest = node.operands
    if node.operator == "if":
        return on_one_stretch(rest[0] if inside(first) else rest[1], inside)
    if node.operator == "macaulay":
        return _power(on_one_stretch(first, inside), rest[0]) if inside(first) >= 0 else ZERO
    if node.operator == "sign" and runs(node):
        return Number(inside(node), ONE.unit)
    operands = tuple(on_one_stretch(operand, inside) for operand in node.operands)
    match node.operator, [0 if operand == ZERO else 1 if operand == ONE else None for operand in operands]:
        case ("*" | "/" | "neg", [0, *_]) | ("*", [_, 0]):
            return ZERO
        case ("+" | "-", [_, 0]) | ("*", [_, 1]):
            return operands[0]
        case ("+", [0, _]) | ("*", [1, _]):
            return operands[1]
        case "-", [0, _]:
            return Apply("neg", operands[1:])
    return Apply(node.operator, operands)


def _power(base: Node, exponent: Node) -> Node:
    return ONE if exponent == ZERO else base if exponent == ONE else Apply("**", (base, exponent))


def _extremes(tree: Node) -> list[Apply]:
    return [node for node in walk(tree) if isinstance(node, Apply) and node.operator in EXTREMES]


def _switches(node: Node) -> Iterator[Node]:
    if isinstance(node, Apply):
        for operand in node.operands:
            yield from _switches(operand)
        if node.operator in ("macaulay", "sign", "abs"):
            yield node.operands[0]
        elif node.operator in ("max", "min", *COMPARISONS):
            yield from (Apply("-", pair) for pair in combinations(node.operands, 2))
