"""From the text of a formula to its tree, through a whitelist of syntax. The text itself is never run."""

import ast
import math
import re

from reference.errors import Refusal, suggest
from reference.formulas.functions import FUNCTIONS
from reference.formulas.table_calls import TABLE_FUNCTIONS, Tables, tied
from reference.formulas.tree import EXTREMES, Apply, Name, Node, Number, Running, Word, substitute, walk
from reference.tables import LOOKUPS
from reference.units import ATOMS, parse_unit

MAX_LENGTH = 500
MAX_NESTING = 30
MAX_EXPONENT = 30
KEYWORDS = ("if", "else", "and", "or", "not")

_OPERATORS: dict[type[ast.AST], str] = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**", ast.And: "and", ast.Or: "or",
    ast.USub: "neg", ast.Not: "not", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==",
    ast.NotEq: "!=",
}  # fmt: skip
_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
          (?:\s*\[(?P<bracketed>[^\]]*)\] | \s*(?!(?:if|else|and|or)\b)(?P<atom>[A-Za-z]\w*)(?P<power>\^[1-9])?)?
      | (?P<name>[A-Za-z][A-Za-z0-9_]*(?:\.[A-Za-z][A-Za-z0-9_]*)?)
      | '(?P<word>[^']*)' | "(?P<word2>[^"]*)"
      | (?P<operator>\*\*|[<>=!]=|[-+*/^<>(),]) | \s+""",
    re.VERBOSE,
)
_TYPESET = str.maketrans({"−": "-", "·": "*", "×": "*", "≤": "<=", "≥": ">=", "π": "pi", "²": "^2", "³": "^3"})


def parse(text: str, tables: Tables | None = None) -> Node:
    """Return the tree of a formula's text. `tables` are the family's own tables, which the formula may read."""
    if len(text) > MAX_LENGTH:
        raise Refusal(f"the formula is longer than {MAX_LENGTH} characters. Split it into steps.")
    skeleton, leaves = _tokens(text.translate(_TYPESET))
    try:
        return tied(_node(ast.parse(skeleton, mode="eval").body, leaves, 0), tables or {})
    except (SyntaxError, RecursionError, MemoryError):
        raise Refusal(
            f'"{text}" is not a formula. Check its brackets, write every * sign, and use a decimal point.'
        ) from None


def constant(node: Node) -> float | None:
    """Return the value of arithmetic on pure numbers, such as the exponent 1/3; None for anything else."""
    match node:
        case Number(value, unit) if not unit.name:
            return value
        case Apply("neg", (operand,)):
            inner = constant(operand)
            return None if inner is None else -inner
        case Apply("+" | "-" | "*" | "/" | "**" as operator, (left, right)):
            a, b = constant(left), constant(right)
            if a is None or b is None:
                return None
            try:
                if operator in ("/", "**"):
                    return a / b if operator == "/" else math.pow(a, b)
            except ZeroDivisionError:
                raise Refusal("the formula divides by zero. Correct the divisor.") from None
            except (OverflowError, ValueError):
                raise Refusal("a power in the formula has no value. Correct its base or its exponent.") from None
            return {"+": a + b, "-": a - b, "*": a * b}[operator]
    return None


def _tokens(text: str) -> tuple[str, dict[str, Node]]:
    """Return a pair: the text with placeholders for its names, numbers and words, and the nodes by placeholder.

    So Python's parser sees only operators, and a name may be a Python keyword such as `lambda`.
    """
    skeleton: list[str] = []
    leaves: dict[str, Node] = {}
    position = 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if not token:
            raise Refusal(f"a formula can't hold {text[position]!r}. Use names, numbers, + - * / ^ and round brackets.")
        position = token.end()
        if token["operator"] or token["name"] in KEYWORDS:
            skeleton.append(token[0].replace("^", "**"))
        elif not token[0].isspace():
            skeleton.append(f"_{len(leaves)}")
            leaves[skeleton[-1]] = _leaf(token)
    return " ".join(skeleton), leaves


def _leaf(token: re.Match[str]) -> Node:
    if token["name"]:
        return Name(token["name"])
    if not token["number"]:
        return Word(token["word"] or token["word2"] or "")
    if token["atom"] and token["atom"] not in ATOMS:
        raise Refusal(f'"{token["atom"]}" is not a unit. To multiply, write {token["number"]}*{token["atom"]}.')
    if float(token["number"]) > 1e30:
        raise Refusal(f"{token['number']} is too large. Numbers in a formula go up to 1e30.")
    unit = token["bracketed"] or (token["atom"] or "") + (token["power"] or "")
    return Number(float(token["number"]), parse_unit(unit))


def _node(source: ast.expr, leaves: dict[str, Node], depth: int) -> Node:
    if depth > MAX_NESTING:
        raise Refusal(f"the formula is nested more than {MAX_NESTING} deep. Split it into steps.")

    def apply(operator: str, *operands: ast.expr) -> Apply:
        return Apply(operator, tuple(_node(operand, leaves, depth + 1) for operand in operands))

    match source:
        case ast.Name(placeholder):
            return leaves[placeholder]
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            return _checked_arithmetic(apply(_OPERATORS[type(operator)], left, right))
        case ast.UnaryOp(sign, operand):
            return (
                _node(operand, leaves, depth + 1)
                if isinstance(sign, ast.UAdd)
                else apply(_OPERATORS[type(sign)], operand)
            )
        case ast.BoolOp(junction, operands):
            return apply(_OPERATORS[type(junction)], *operands)
        case ast.Compare(first, comparisons, others) if all(type(sign) in _OPERATORS for sign in comparisons):
            return _chained([_OPERATORS[type(sign)] for sign in comparisons], apply("and", first, *others).operands)
        case ast.IfExp(condition, then, otherwise):
            return apply("if", condition, then, otherwise)
        case ast.Call(ast.Name(placeholder), arguments, []) if isinstance(called := leaves[placeholder], Name):
            return _checked_arguments(apply(_checked_call(called.name, len(arguments)), *arguments))
    raise SyntaxError


def _chained(comparisons: list[str], sides: tuple[Node, ...]) -> Apply:
    # Each middle is written out twice, so chains within chains would double the formula at every level.
    if any(isinstance(node, Apply) and node.operator == "and" for side in sides[1:-1] for node in walk(side)):
        raise Refusal("the middle of a chain of comparisons holds conditions of its own. Give it a step.")
    pairs = tuple(Apply(sign, sides[place : place + 2]) for place, sign in enumerate(comparisons))
    return Apply("and", pairs) if len(pairs) > 1 else pairs[0]


def _checked_arguments(call: Apply) -> Apply:
    if call.operator == "macaulay":
        if (power := constant(call.operands[1])) is None or power < 0:
            raise Refusal("the power of macaulay is a number, 0 or more. Write it as in macaulay(x - a, 2).")
        return _checked_arithmetic(call)
    if call.operator in EXTREMES:
        body, variable, *ends = call.operands
        if not isinstance(variable, Name) or variable.name == "pi" or variable not in walk(body):
            raise Refusal(
                f"the second argument of {call.operator} must name the variable, and the first must use it. "
                f"Write it as in {call.operator}(q*x*(L - x)/2, x, 0, L)."
            )
        running = Running(variable.name)
        return Apply(call.operator, (substitute(body, {variable.name: running}), running, *ends))
    return call


def _checked_arithmetic(node: Apply) -> Apply:
    right = constant(node.operands[1])
    if not _highest_power(node) <= MAX_EXPONENT:
        raise Refusal(f"an exponent is larger than {MAX_EXPONENT}, counting powers of powers. Use a smaller one.")
    if node.operator == "/" and right == 0:
        raise Refusal("the formula divides by zero. Correct the divisor.")
    constant(node)
    return node


def _highest_power(node: Node) -> float:
    if not isinstance(node, Apply):
        return 1
    exponent = constant(node.operands[1]) if node.operator in ("**", "macaulay") else None
    return max(map(_highest_power, node.operands), default=1) * max(1, abs(exponent or 1))


def _checked_call(name: str, count: int) -> str:
    if name in TABLE_FUNCTIONS or "." in name:
        return name
    if name in FUNCTIONS:
        fewest, most = FUNCTIONS[name].fewest, FUNCTIONS[name].most
    elif name in EXTREMES:
        fewest = most = 4
    elif name in LOOKUPS:
        fewest = most = len(LOOKUPS[name].takes)
    else:
        known = [*FUNCTIONS, *EXTREMES]
        raise Refusal(f'there is no function "{name}". To multiply, write {name}*(…). {suggest(name, known)}')
    if not fewest <= count <= most:
        wanted = str(fewest) if fewest == most else f"{fewest} to {most}"
        raise Refusal(f"{name} takes {wanted} argument(s), not {count}. Write numbers with a decimal point.")
    return name
