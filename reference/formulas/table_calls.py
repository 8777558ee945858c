"""Connecting the table references in a formula, such as `threads.A_s(size)`, to the family's own tables."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from reference.errors import Refusal, suggest
from reference.formulas.tree import COMPARISONS, Apply, Name, Node, walk
from reference.tables.lookup import TEXT, Lookup, lookup_of, own_operator
from reference.tables.own import CellOf, FirstRow, Interpolated, OwnTable, TableColumn

Tables = Mapping[str, OwnTable]
TABLE_FUNCTIONS = ("first", "interpolate")
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_FIRST = "first compares columns of one table with the required values. Write it like first(threads.A_s >= A_req)."


def tied(node: Node, tables: Tables) -> Node:
    """Return the parsed formula `node` with each use of a family's table, such as `threads.A_s(size)`, made callable.

    Each use becomes an operator that holds its table from `tables`.
    """
    match node:
        case Name(name) if "." in name:
            _column(name, tables)
            raise Refusal(f"{name} is a whole column. Name a row, as in {name}(size), or use first or interpolate.")
        case Apply("first", operands):
            return _first(operands, tables)
        case Apply("interpolate", (Name(name), place)) if "." in name:
            return _interpolation(*_column(name, tables), tied(place, tables))
        case Apply("interpolate"):
            raise Refusal("interpolate takes a column and a place. Write it like interpolate(notch.K_t, r/d).")
        case Apply(name, operands) if "." in name:
            table, column = _column(name, tables)
            if len(operands) != 1:
                raise Refusal(f"{name} takes one argument. Give it the row's {table.key.name}.")
            lookup = Lookup(CellOf(table, column), (_kind(table.key),), _kind(column))
            return Apply(own_operator(name, lookup), (tied(operands[0], tables),))
        case Apply(operator, operands):
            return Apply(operator, tuple(tied(operand, tables) for operand in operands))
    return node


def reading_of(node: Node) -> CellOf | Interpolated | FirstRow | None:
    """Return the function with which `node` reads a family's own table, or None if it reads no such table."""
    lookup = lookup_of(node.operator) if isinstance(node, Apply) else None
    return lookup.call if lookup and isinstance(lookup.call, CellOf | Interpolated | FirstRow) else None


def names_offered(node: Node) -> list[str]:
    """Return all the names that `node` could read from a table, or an empty list if it doesn't read names."""
    reading = reading_of(node)
    if reading is None:
        return []
    column = reading.table.key if isinstance(reading, FirstRow) else reading.column
    return [cell for cell in column.cells if isinstance(cell, str)]


def row_picks(tree: Node) -> Iterator[tuple[Apply, FirstRow]]:
    """Yield a pair for each `first(…)` in a formula: its node, and the function that picks its row."""
    for node in walk(tree):
        if isinstance(node, Apply) and isinstance(reading := reading_of(node), FirstRow):
            yield node, reading


def _column(dotted: str, tables: Tables) -> tuple[OwnTable, TableColumn]:
    table, _, column = dotted.partition(".")
    if table not in tables:
        cure = suggest(table, tables) if tables else "Add its rows under [tables], or read it in a step."
        raise Refusal(f'there is no table "{table}" to read here. {cure}')
    return tables[table], tables[table].column(column)


def _kind(column: TableColumn) -> str:
    return column.unit.name if column.unit else TEXT


def _interpolation(table: OwnTable, column: TableColumn, place: Node) -> Apply:
    if not (column.unit and table.key.unit):
        raise Refusal(f"names can't be interpolated. Give {table.key.name} and {column.name} numbers.")
    if len({float(a) < float(b) for a, b in pairwise(table.key.cells)}) != 1:
        raise Refusal(f"to interpolate, {table.name} needs two rows or more, sorted by {table.key.name}. Sort it.")
    lookup = Lookup(Interpolated(table, column), (_kind(table.key),), _kind(column))
    return Apply(own_operator("interpolate", lookup), (place,))


def _first(conditions: tuple[Node, ...], tables: Tables) -> Apply:
    read, tests, demands = set(), [], []
    for condition in _each(conditions):
        match condition:
            case Apply(sign, (Name(name), demand)) if sign in COMPARISONS and "." in name:
                pass
            case Apply(sign, (demand, Name(name))) if sign in COMPARISONS and "." in name:
                sign = _MIRRORED.get(sign, sign)
            case _:
                raise Refusal(_FIRST)
        table, column = _column(name, tables)
        if column.unit is None and sign in _MIRRORED:
            raise Refusal(f"{name} holds names, which have no order. Compare it by == or !=.")
        read.add(table)
        tests.append((column, sign))
        demands.append(tied(demand, tables))
    if len(read) != 1:
        raise Refusal(_FIRST)
    table = read.pop()
    lookup = Lookup(FirstRow(table, tuple(tests)), tuple(_kind(column) for column, _ in tests), _kind(table.key))
    return Apply(own_operator("first", lookup), tuple(demands))


def _each(conditions: tuple[Node, ...]) -> Iterator[Node]:
    for condition in conditions:
        if isinstance(condition, Apply) and condition.operator == "and":
            yield from _each(condition.operands)
        else:
            yield condition
