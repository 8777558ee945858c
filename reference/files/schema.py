"""Checking a table of a TOML file against its shape, with messages that a lecturer can act on."""

import operator
import re
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

import msgspec

from reference.errors import Refusal, suggest

Shaped = TypeVar("Shaped", bound=msgspec.Struct)

_TYPES = {
    "str": "text in quotes",
    "int": "a whole number",
    "float": "a number",
    "bool": "true or false",
    "array": "a [list]",
    "object": "a table",
}

_LIMIT = re.compile(r"Expected `(\w+)`( of length)? ([<>]=?) (\S+)")
_TOO_LARGE = "the number is too large. Write a smaller one."
_BOUNDS = {
    "<=": (operator.le, "of at most"),
    "<": (operator.lt, "below"),
    ">=": (operator.ge, "of at least"),
    ">": (operator.gt, "above"),
}
# What the entries of a list or a table are called.
_ENTRIES = {
    "problem": "problem",
    "family": "family",
    "ask": "part",
    "given": "given",
    "steps": "step",
    "methods": "method",
    "mistakes": "mistake",
    "shortcuts": "shortcut",
    "require": "condition",
    "realistic": "condition",
    "vary": "condition",
    "expect": "result",
}


class Strict(msgspec.Struct, forbid_unknown_fields=True, frozen=True):
    """A table in which a misspelt key is refused."""


def validate(table: Any, shape: type[Shaped]) -> Shaped:
    """Return the table converted to `shape`. A table that doesn't fit is refused, with the place and the correction."""
    try:
        return msgspec.convert(table, shape)
    except msgspec.ValidationError as error:
        problem, _, path = str(error).partition(" - at `$.")
    path = path.rstrip("`")
    if limit := _LIMIT.fullmatch(problem):
        raise _past_limit(table, path, limit)
    place = [_counted_from_one(path.replace("[...]", ""))] if path else []
    if re.fullmatch(r"(?:Number|Integer value) out of range", problem):
        raise Refusal(_TOO_LARGE, *place)
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", problem, re.DOTALL):
        cure = "Check its spelling." if place else suggest(unknown[1], shape.__struct_encode_fields__)
        raise Refusal(f'there is no setting "{unknown[1]}". {cure}', *place)
    if missing := re.fullmatch(r"Object missing required field `(.*)`", problem):
        raise Refusal(f'"{missing[1]}" is missing. Add it.', *place)
    if invalid := re.fullmatch(r"Invalid enum value (.*)", problem):
        raise Refusal(f"{invalid[1]} is not one of the values that it can have. Check its spelling.", *place)
    words = re.sub(r"`([a-z| ]+)`", _in_words, problem).replace(", got ", ", not ")
    raise Refusal(f"{words.replace('Expected', 'write')}.", *place)


def check_format(table: Mapping[str, Any], newest: int) -> None:
    """Refuse a file with a newer format.

    Call this before other checks, because a newer format may have unknown settings.
    """
    if isinstance(version := table.get("format"), int) and version > newest:
        raise Refusal(f"it has format {version}, from a newer mechexam than this one. Upgrade mechexam.")


def as_list(entry: str | list[str]) -> list[str]:
    """Return a setting as a list: a single text becomes a list of one."""
    return [entry] if isinstance(entry, str) else entry


def _past_limit(table: Any, path: str, limit: re.Match[str]) -> Refusal:
    """Return the refusal for a number or a length that is outside its limit."""
    kind, of_length, sign, bound = limit[1], limit[2], limit[3], float(limit[4])
    holds, relation = _BOUNDS[sign]
    steps = re.findall(r"\[\.\.\.\]|\[\d+\]|[^.[]+", path)
    sizes = ((where, len(value) if of_length else value) for where, value in _values_at(table, steps, ""))
    past = next((found for found in sizes if not holds(found[1], bound)), None)
    if past is None:  # how older releases of msgspec report a whole number that no float can hold
        return Refusal(_TOO_LARGE, _counted_from_one(path.replace("[...]", "")))
    where, size = past
    place = [_counted_from_one(where)] if where else []
    most = f"{bound:,.10g}".replace(",", " ")
    if not of_length:
        hint = " It is a fraction: 2 % is 0.02." if sign == "<=" and bound <= 1 < size else ""
        return Refusal(f"write {_TYPES[kind]} {relation} {most}, not {str(size)[:30]}.{hint}", *place)
    one = "character" if kind == "str" else _ENTRIES.get(steps[-1] if steps else "", "entry")
    many = re.sub("y$", "ie", one) + "s"
    if sign.startswith("<"):
        cure = "Shorten it." if kind == "str" else f"Remove {size - bound:g}."
        return Refusal(f"there are {size} {many}, and the limit is {most}. {cure}", *place)
    if size == 0 and bound == 1:
        return Refusal(f"it is empty. Give at least one {one}.", *place)
    return Refusal(f"there must be at least {most} {many}, not {size}. Add more.", *place)


def _values_at(value: Any, steps: list[str], where: str) -> Iterator[tuple[str, Any]]:
    """Yield a pair (full path, value) for each value that a path in a msgspec error may lead to.

    msgspec writes [...] for any key of a table.
    """
    if not steps:
        yield where.removeprefix("."), value
    elif steps[0] == "[...]":
        for key, entry in value.items():
            yield from _values_at(entry, steps[1:], f"{where}.{key}")
    elif steps[0].startswith("["):
        for entry in value[int(steps[0][1:-1]) :][:1]:
            yield from _values_at(entry, steps[1:], where + steps[0])
    elif steps[0] in value:
        yield from _values_at(value[steps[0]], steps[1:], f"{where}.{steps[0]}")


def _counted_from_one(path: str) -> str:
    return re.sub(r"\[(\d+)\](\.?)", lambda index: f" {int(index[1]) + 1}{', ' * len(index[2])}", path)


def _in_words(types: re.Match[str]) -> str:
    return " or ".join(_TYPES.get(name, name) for name in types[1].split(" | ") if name != "null")
