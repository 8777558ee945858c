"""Formulas as SymPy expressions, for derivatives and proofs.

They are built from the checked tree, so no text reaches `sympify`. Importing SymPy takes half a second, which is why
drawing, printing and marking work from the tree itself.
"""

import hashlib
import operator
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy
from sympy.utilities.lambdify import implemented_function

from reference.formulas.formula import formula
from reference.formulas.functions import ROUNDINGS
from reference.formulas.tree import EXTREMES, Apply, Name, Node, Number, Word

_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "**": operator.pow,
    "neg": operator.neg, "<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge, "==": sympy.Eq, "!=": sympy.Ne,
    "and": sympy.And, "or": sympy.Or, "not": sympy.Not, "abs": sympy.Abs, "max": sympy.Max, "min": sympy.Min,
    "ln": sympy.log,
    "atan2": sympy.atan2, "sign": sympy.sign,
    "hypot": lambda *sides: sympy.sqrt(sum(side**2 for side in sides)),
    "macaulay": lambda x, power: sympy.Piecewise((x**power, x >= 0), (0, True)),
    "log10": lambda x: sympy.log(x, 10),
    "if": lambda condition, then, otherwise: sympy.Piecewise((then, condition), (otherwise, True)),
    **{
        name: getattr(sympy, name)
        for name in ("sqrt", "cbrt", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp")
    },
}  # fmt: skip


def symbol(name: str) -> Any:
    """Return the real SymPy symbol for a given or a step."""
    return sympy.Symbol(name, real=True)


def symbolic(node: Node) -> Any:
    """Return a formula's tree as a SymPy expression in base units.

    A table's function becomes an undefined function of that name.
    """
    match node:
        case Number(value, unit):
            return sympy.Rational(repr(value)) * sympy.Rational(repr(unit.factor))
        case Name(name):
            return sympy.pi if name == "pi" else symbol(name)
        case Word(word):
            return sympy.Symbol(f"'{word}'")
        case Apply(name) if name in EXTREMES:
            return _extreme(node)
        case Apply(name, operands):
            arguments = [symbolic(operand) for operand in operands]
    if name in ROUNDINGS:
        value, step = (*arguments, 1)[:2]
        steps = value / step + (sympy.S.Half if name == "round" else 0)
        return (sympy.ceiling(steps) if name == "ceil" else sympy.floor(steps)) * step
    return (_OPERATORS.get(name) or sympy.Function(str(name), real=True))(*arguments)


@lru_cache(maxsize=256)
def _extreme(node: Apply) -> Any:
    """Return a call that finds a curve's maximum or minimum, such as `largest`, as a SymPy function of its inputs.

    It has no closed form, but SymPy can evaluate it for numbers.
    """
    compiled, digest = formula(node), hashlib.sha256(repr(node).encode()).hexdigest()[:8]
    function = implemented_function(f"{node.operator}_{digest}", lambda *inputs: compiled.of(map(float, inputs)))
    return function(*(symbolic(Name(name)) for name in compiled.names))
