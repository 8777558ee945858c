"""How a table or a series is made available to formulas."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from reference.units import Dimension

Call = TypeVar("Call", bound=Callable[..., Any])

TEXT = "text"  # a name, such as "H7/s6"
CHOICES = "choices"  # a tuple of names, any of which is right
TABLE = "table"  # rows for a statement to print

# A cell is a number, or wording in which {name} prints as that name's symbol. Headings come first in a row.
PrintedTable = tuple[tuple[str | float, ...], ...]


@dataclass(frozen=True)
class Lookup:
    """A function that formulas may call, with the kinds of its arguments and of its result."""

    call: Callable[..., Any]
    takes: tuple[str | Dimension, ...]
    gives: str


LOOKUPS: dict[str, Lookup] = {}


class _OwnOperator(str):
    lookup: Lookup


def own_operator(name: str, lookup: Lookup) -> str:
    """Return an operator name for a parsed formula, with `lookup`, which reads a family's own table, attached to it.

    So the lookup need not be registered. The name ends in a hash of the lookup, so two parsed formulas are equal only
    if their tables are equal.
    """
    operator = _OwnOperator(f"{name}#{hashlib.sha256(repr(lookup).encode()).hexdigest()[:24]}")
    operator.lookup = lookup
    return operator


def lookup_of(operator: str) -> Lookup | None:
    """Return the lookup that an operator calls, or None if the operator is not a lookup."""
    return operator.lookup if isinstance(operator, _OwnOperator) else LOOKUPS.get(operator)


def lookup(*takes: str, gives: str) -> Callable[[Call], Call]:
    """Return a decorator that lets formulas call a function by its name.

    Each of `takes` and `gives` is TEXT, CHOICES, TABLE or a unit. Arguments and results are in base units (N, mm, MPa).
    Outside its range, the function must raise a Refusal that says so.
    """

    def register(call: Call) -> Call:
        LOOKUPS[call.__name__] = Lookup(call, takes, gives)
        return call

    return register
