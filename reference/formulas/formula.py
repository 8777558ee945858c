"""A formula, compiled once."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import Any

from reference.errors import Refusal
from reference.formulas.extremes import find_extreme
from reference.formulas.functions import CANCELLING, FUNCTIONS
from reference.formulas.stretches import INSIDE, at, check_extremes, degree, on_one_stretch, smooth, switches
from reference.formulas.tree import EXTREMES, Apply, Name, Node, Number, Running, Word, walk
from reference.tables.lookup import lookup_of

# A number in base units, a choice, or the choices of which any is right.
Value = float | str | tuple[str, ...]
Values = Mapping[str, Value]
_FOUND = "all that is found"  # an operator that gives the whole `Extreme` which its first operand names


@dataclass(frozen=True, eq=False)
class Formula:
    """A checked formula that can be calculated. Make one with `formula`."""

    tree: Node
    names: tuple[str, ...]  # the givens and steps that it reads, `pi` included, in the order of `function`'s arguments
    cancels: bool = False  # whether terms that cancel give exactly 0, and not rounding noise

    def __reduce__(self) -> tuple[Any, ...]:
        """Return the function and the arguments with which pickle rebuilds the formula from its tree.

        Compiled code doesn't pickle, so a worker compiles the tree again.
        """
        return formula, (self.tree, self.cancels)

    @cached_property
    def function(self) -> Callable[..., Any]:
        """The formula as a Python function of the values of `names`."""
        # The code is written from the checked tree, and contains none of the author's text.
        arguments = {name: f"_{index}" for index, name in enumerate(self.names)}
        scope: dict[str, Any] = {"__builtins__": {}}
        tree = _cancelling(self.tree) if self.cancels else self.tree
        code = f"lambda {', '.join(arguments.values())}: {_PythonWriter(arguments, scope).code(tree)}"
        compiled: Callable[..., Any] = eval(code, scope)
        return compiled

    @cached_property
    def read(self) -> Callable[[Mapping[str, Any]], Sequence[Any]]:
        """A function that takes a mapping of values by name, and returns this formula's inputs in the order of `names`.

        No other code runs as often, so it must be fast.
        """
        return picker(self.names)

    def __call__(self, values: Values) -> Any:
        """Return the formula's value. A KeyError names a missing input; a Refusal says why there is no value."""
        return self.of(self.read(values))

    def of(self, arguments: Iterable[Value]) -> Any:
        """Return this formula's result for `arguments`, the values of its inputs in the order of `self.names`.

        If there is no result, as after a division by zero, a Refusal says why.
        """
        try:
            value = self.function(*arguments)
            if isinstance(value, float) and not math.isfinite(value):
                raise OverflowError
        except ZeroDivisionError:
            raise Refusal("it divides by zero. Change the givens, or add a condition that rules this out.") from None
        except (ValueError, OverflowError):
            raise Refusal(
                "it has no real value (a root or logarithm of a negative number, or an overflow). "
                "Change the givens, or add a condition that rules this out."
            ) from None
        return value


def picker(keys: Sequence[Any]) -> Callable[[Mapping[Any, Any]], Sequence[Any]]:
    """Return a function that picks these keys from a mapping.

    Unlike `itemgetter`, it returns a sequence even for one key or none.
    """
    if len(keys) == 1:
        [key] = keys
        return lambda values: (values[key],)
    return itemgetter(*keys) if keys else lambda values: ()


@lru_cache(maxsize=4096)
def formula(tree: Node, cancels: bool = False) -> Formula:
    """Return a `Formula` that can calculate the parsed expression `tree`. Equal trees share one `Formula`."""
    check_extremes(tree)
    return Formula(tree, tuple(dict.fromkeys(node.name for node in walk(tree) if type(node) is Name)), cancels)


def stretch_of(extreme: Apply, values: Values) -> tuple[Node, float]:
    """Return a pair (expression, position) for a call of `largest` or `smallest`, which searches a curve.

    The position is where the curve has that maximum or minimum. The expression describes the curve around it, between
    two kinks or jumps.
    """
    _, place, inside = formula(Apply(_FOUND, (Word(extreme.operator), *extreme.operands)))(values)
    known = {**values, "@": inside}
    return on_one_stretch(extreme.operands[0], lambda node: formula(at(node, Name("@")))(known)), place


def _cancelling(node: Node) -> Node:
    """Return the tree with +, −, sin and cos replaced by versions that give exactly 0 in place of rounding noise."""
    if not isinstance(node, Apply) or node.operator in EXTREMES:
        return node
    operator = f"cancelling {node.operator}"
    return Apply(operator if operator in CANCELLING else node.operator, tuple(map(_cancelling, node.operands)))


@dataclass
class _PythonWriter:
    """Writes a tree as a Python expression. The functions and words that the expression uses go into `scope`."""

    arguments: Mapping[str, str]  # the Python name of each given and step
    scope: dict[str, Any]

    def code(self, node: Node) -> str:
        match node:
            case Running():
                return "_inside" if node == INSIDE else "_x"
            case Number(value, unit):
                return repr(value * unit.factor)
            case Name(name):
                return self.arguments[name]
            case Word(word):
                return self._constant(word)
            case Apply(operator, operands) if operator in EXTREMES:
                return self._search(operator, *operands) + (".place" if EXTREMES[operator].gives_place else ".value")
            case Apply(operator, (Word(name), *sought)) if operator == _FOUND:
                return self._search(name, *sought)
        return self._operation(node.operator, [self.code(operand) for operand in node.operands])

    def _operation(self, operator: str, codes: Sequence[str]) -> str:
        if operator == "if":
            return f"({codes[1]} if {codes[0]} else {codes[2]})"
        if operator in ("neg", "not"):
            return f"({'-' if operator == 'neg' else 'not '}{codes[0]})"
        if operator == "**":  # Python's own operator would return a complex number
            return f"{self._constant(math.pow)}({', '.join(codes)})"
        if called := FUNCTIONS.get(operator) or CANCELLING.get(operator) or lookup_of(operator):
            return f"{self._constant(called.call)}({', '.join(codes)})"
        return f"({f' {operator} '.join(codes)})"

    def _search(self, name: str, body: Node, _: Node, start: Node, end: Node) -> str:
        whole, *others = map(smooth, (body, *switches(body)))
        straight = [tree for tree in others if degree(tree) <= 1 and INSIDE not in walk(tree)]
        along = {tree: f"lambda _x, _inside: {self.code(tree)}" for tree in (whole, *others)}
        curved = [whole, *(tree for tree in others if tree not in straight)]
        curves = [f"({along[tree]}, {degree(tree)})" for tree in curved]
        curves.insert(1, f"[{', '.join(along[tree] for tree in straight)}]")
        operands = [self.code(start), self.code(end), *curves]
        return f"{self._constant(find_extreme)}({EXTREMES[name].sense}, {', '.join(operands)})"

    def _constant(self, value: object) -> str:
        self.scope[name := f"_c{len(self.scope)}"] = value
        return name
