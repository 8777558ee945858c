"""A formula as a tree, in the form in which its author wrote it.

Nothing is simplified, so it can be printed in that form.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from msgspec import Struct

from reference.units import Unit


class Number(Struct, frozen=True):
    """A number with its unit, such as 140 MPa."""

    value: float  # in its own unit
    unit: Unit


class Name(Struct, frozen=True):
    """A given, a step or `pi`."""

    name: str


class Running(Name, frozen=True):
    """The variable that runs along an interval, such as the x of `largest(M, x, 0, L)`. It is no given or step."""


class Word(Struct, frozen=True):
    """A choice in quotes, such as 'corner'."""

    word: str


class Apply(Struct, frozen=True):
    """An operator or a function. `if` takes the condition first, and `neg` is the minus sign."""

    operator: str
    operands: tuple["Node", ...]


class Sought(NamedTuple):
    """What a function such as `where_largest` looks for."""

    sense: int  # 1 for the largest, −1 for the smallest
    gives_place: bool


# Each takes a formula, its running variable, and the two ends of the interval.
EXTREMES = {
    "largest": Sought(1, False),
    "smallest": Sought(-1, False),
    "where_largest": Sought(1, True),
    "where_smallest": Sought(-1, True),
}
Node = Number | Name | Word | Apply
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


def walk(node: Node) -> Iterator[Node]:
    """Yield every node of a tree, each before its operands."""
    yield node
    if isinstance(node, Apply):
        for operand in node.operands:
            yield from walk(operand)


def substitute(node: Node, replacements: Mapping[str, Node]) -> Node:
    """Return the tree with its names replaced. All are replaced at once, so two names can be swapped."""
    if isinstance(node, Name) and not isinstance(node, Running):
        return replacements.get(node.name, node)
    if isinstance(node, Apply):
        return Apply(node.operator, tuple(substitute(operand, replacements) for operand in node.operands))
    return node
