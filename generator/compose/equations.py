"""How one step is shown: its formula, the numbers put in, and the units that they are worked in."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from generator.compose.amounts import EXACT, amount
from generator.compose.formula_layout import ALONE, BASE, CIRCULAR, FormulaSetter
from reference.family.model import Step
from reference.formulas.dimensions import kind_of, kind_of_unit
from reference.formulas.formula import Formula, Values, formula, stretch_of
from reference.formulas.functions import ROUNDINGS
from reference.formulas.stretches import ZERO, at
from reference.formulas.table_calls import reading_of
from reference.formulas.tree import COMPARISONS, EXTREMES, Apply, Name, Node, Number, Word, walk
from reference.tables.lookup import lookup_of
from reference.tables.own import FirstRow
from reference.units import Dimension, Unit, base_unit, parse_unit
from reference.working_units import BASE_UNITS, WorkingUnits
from templates.model.maths import Amount, Maths, Operator, Pattern, Slot, Symbol, row

_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
_LINEAR = {"+", "-", "neg", "max", "min", "abs", *COMPARISONS}
DEGREE = parse_unit("deg")
_INVERSES = ("asin", "acos", "atan", "atan2")
_OF_LIKE_TERMS = ("+", "-", "neg", "abs", "max", "min")


class PutIn(NamedTuple):
    """One of the numbers put in."""

    name: str
    unit: Unit
    position: str


@dataclass(frozen=True, eq=False)
class EquationLayout:
    """The layout of one step's equation, which is the same in every variant that takes the same branches."""

    symbolic: Pattern | None  # "τ_max = T / W_t", or the symbol alone; a choice may have none
    numeric: Pattern | None  # "= □ / □"
    inputs: tuple[PutIn, ...]
    formula: Formula | None  # of the inputs: what a reader's calculator does
    lookups: Mapping[str, Formula]  # inputs that are read from a table
    unit: Unit  # that the numbers put in give the result in


def branch_taken(node: Node, values: Values) -> Node:
    """Return the formula `node`, with each `if` replaced by the branch that applies for `values`.

    If the `if` chooses between two words by one comparison, the result is the comparison in the form that is true: a <
    b becomes a ≥ b if a is not smaller.
    """
    match node:
        case Apply("if", (Apply(sign, sides) as condition, Word(), Word())) if sign in COMPARISONS:
            holding = Apply(sign if formula(condition)(values) else _OPPOSITE[sign], sides)
            return branch_taken(holding, values)
        case Apply("if", (condition, then, otherwise)):
            taken = then if formula(condition)(values) else otherwise
            # One comparison of several is no reason for the choice, so none is shown.
            return Word("") if _is_choice(node) else branch_taken(taken, values)
        case Apply(operator) if operator in EXTREMES:
            return with_its_stretch(node, values)
        case Apply("+" | "-" as sign, (left, right)):
            first, second = branch_taken(left, values), branch_taken(right, values)
            if _is_absent(right, second):
                return first
            if _is_absent(left, first):
                return second if sign == "+" else Apply("neg", (second,))
            return Apply(sign, (first, second))
        case Apply(operator, operands) if not lookup_of(operator):
            return Apply(operator, tuple(branch_taken(operand, values) for operand in operands))
    return node


def _is_absent(term: Node, taken: Node) -> bool:
    """Return whether a term of a sum became 0 when its `if` branches were chosen, and so need not be printed.

    `term` is the term as written, and `taken` is the term after that choice. A 0 that is written as such gives False.
    """
    return taken == ZERO != term


def lay_out(
    step: Step,
    tree: Node,
    units: Mapping[str, Unit | None],
    symbol: Callable[[str], Symbol],
    decimal: str,
    working: WorkingUnits = BASE_UNITS,
) -> EquationLayout:
    """Return the patterns for printing a step's equation: in symbols, and with slots for a variant's numbers.

    An example is "τ_max = T / W_t" and "= □ / □". `tree` is the step's formula with each `if` replaced by one branch,
    and `units` holds the unit of each name that it reads.
    """
    is_comparison = isinstance(tree, Apply) and tree.operator in COMPARISONS and tree.operator not in ("==", "!=")
    if not step.kind.is_numeric and not is_comparison:
        return EquationLayout(None, None, (), None, {}, step.unit)
    lookups: dict[str, Formula] = {}
    known = {name: unit for name, unit in units.items() if unit}
    places: dict[str, Formula] = {}
    as_written, tree = tree, _without_lookups(at_their_places(tree, places, known), lookups, known)
    degrees = Degrees.of(tree, known, step.unit)
    unitless = {Name("pi"), *degrees.leaves}  # sin 30° goes with any unit
    leaves = [_unit(node, known) for node in walk(tree) if isinstance(node, Name | Number) and node not in unitless]
    wanted = next((unit for unit in leaves if unit.name), step.unit) if is_comparison else step.unit
    as_printed = _is_homogeneous(tree, leaves, wanted)
    working = _workable(working.for_step([*leaves, step.unit]), tree, [*leaves, step.unit])
    inputs: list[PutIn] = []

    def worked_in(unit: Unit) -> Unit:
        return unit if as_printed else working.in_place_of(unit)

    def put_in(leaf: Name | Number, position: str) -> Maths:
        unit = DEGREE if leaf in degrees.leaves else worked_in(_unit(leaf, known))
        if isinstance(leaf, Number):
            return placed(amount(leaf.value * leaf.unit.factor / unit.factor, 8, unit.printed, decimal), position)
        inputs.append(PutIn(leaf.name, unit, position))
        return Slot()

    numbers = FormulaSetter(put_in, True, decimal).set(tree)
    symbols = None if lookups or _branches(as_written) else in_symbols(as_written, symbol, decimal)
    if (reading := reading_of(as_written)) and not isinstance(reading, FirstRow):  # A = A_s = 157 mm²
        symbols = column if (column := symbol(reading.column.name)) != symbol(step.name) else None
    lookups = places | lookups
    if is_comparison:
        comparison = Pattern(row(symbols, Operator(":"))) if symbols else None
        return EquationLayout(comparison, Pattern(numbers), tuple(inputs), formula(tree), lookups, wanted)
    if isinstance(tree, Number) or symbols == numbers:  # 10/3 is not written twice
        symbols = None
    symbolic = row(symbol(step.name), *((Operator("="), symbols) if symbols else ()))
    is_arithmetic = isinstance(tree, Apply) and (tree.operator != "neg" or isinstance(tree.operands[0], Apply))
    numeric = Pattern(row(Operator("="), numbers)) if is_arithmetic else None
    unit = DEGREE if degrees.is_result else worked_in(step.unit)
    return EquationLayout(Pattern(symbolic), numeric, tuple(inputs) if numeric else (), formula(tree), lookups, unit)


def in_symbols(tree: Node, symbol: Callable[[str], Symbol], decimal: str) -> Maths:
    """Return a formula as mathematics to print with symbols, before any numbers are put in."""

    def written(leaf: Name | Number, position: str) -> Maths:
        if isinstance(leaf, Name):
            return symbol(leaf.name)
        return placed(amount(leaf.value, EXACT, leaf.unit.printed, decimal), position)

    return FormulaSetter(written, False, decimal).set(tree)


def placed(number: Amount, position: str) -> Amount:
    """Return the number, in brackets if it needs them after an operator or as the base of a power.

    `position` says where the number stands in a formula. Examples are 20 °C + (−78 °C) and (13 mm)³.
    """
    if position != ALONE and (number.digits[:1] == "−" or (position == BASE and (number.unit or number.exponent))):
        return _bracketed(number)
    return number


@lru_cache(maxsize=1024)
def _bracketed(number: Amount) -> Amount:
    return Amount(number.digits, number.exponent, number.unit, True, number.times)


def _branches(tree: Node) -> bool:
    """Return whether a formula still has an `if` after `branch_taken`.

    That is possible only inside a function that searches for a largest or smallest value.
    """
    return any(isinstance(node, Apply) and node.operator == "if" for node in walk(tree))


def _is_choice(node: Node) -> bool:
    return isinstance(node, Word) or (
        isinstance(node, Apply) and node.operator == "if" and _is_choice(node.operands[1])
    )


def _unit(leaf: Name | Number, units: Mapping[str, Unit]) -> Unit:
    return units[leaf.name] if isinstance(leaf, Name) else leaf.unit


def _without_lookups(node: Node, lookups: dict[str, Formula], units: dict[str, Unit]) -> Node:
    if not isinstance(node, Apply):
        return node
    if lookup := lookup_of(node.operator):
        name = f"#{len(lookups)}"
        lookups[name], units[name] = formula(node), parse_unit(lookup.gives)
        return Name(name)
    return Apply(node.operator, tuple(_without_lookups(operand, lookups, units) for operand in node.operands))


def _workable(working: WorkingUnits, tree: Node, units: list[Unit]) -> WorkingUnits:
    """Return the units in which a worked solution puts numbers into the formula `tree`, which are usually `working`.

    A formula that rounds gets base units, since `ceil(d)` rounds to whole millimetres. A formula with temperatures gets
    them in °C, since a temperature in °C is no multiple of one in °F.
    """
    rounds = any(
        isinstance(node, Apply) and node.operator in ROUNDINGS and len(node.operands) == 1 for node in walk(tree)
    )
    if rounds:
        return BASE_UNITS
    return working.in_celsius() if any(unit.zero_offset for unit in units) else working


def _is_homogeneous(tree: Node, leaves: list[Unit], unit: Unit) -> bool:
    """Return whether a formula's numbers need no conversion, since all that have a unit have the result's `unit`.

    An example is √(1500² + 1000²) N·m. `leaves` are the units of the numbers. A formula that rounds gives False, and so
    does an angle that is not a linear formula of angles in `unit`.
    """
    operators = {node.operator for node in walk(tree) if isinstance(node, Apply)}
    if not unit.name or not operators.isdisjoint(ROUNDINGS):
        return False
    if unit.dimension.angle:  # an angle can hide in a pure number, and is then in radians
        return operators <= _LINEAR and Name("pi") not in walk(tree) and set(leaves) == {unit}
    return unit in leaves and all(leaf == unit or not leaf.name for leaf in leaves)


@dataclass(frozen=True)
class Degrees:
    """The angles of a formula that are put in in degrees: those of sin 30°, and those that add up to degrees.

    An angle that counts in radians anywhere in the formula, as in θ − sin θ, is in radians all through it.
    """

    leaves: frozenset[Node]
    is_result: bool

    @classmethod
    def of(cls, tree: Node, units: Mapping[str, Unit], result: Unit) -> "Degrees":
        """Return which angles of the formula `tree` are put in as degrees, and whether its result is in degrees.

        `result` is the unit of the formula's result.
        """
        kept = frozenset(node for node in walk(tree) if _unit_or_none(node, units) == DEGREE)
        while True:
            is_result = result == DEGREE and _is_angle(tree, kept)
            lost = kept & set(_in_radians(tree, kept, is_result))
            if not lost:
                return cls(kept, is_result)
            kept -= lost


def _unit_or_none(node: Node, units: Mapping[str, Unit]) -> Unit | None:
    return node.unit if isinstance(node, Number) else units.get(node.name) if isinstance(node, Name) else None


def _is_angle(node: Node, kept: frozenset[Node]) -> bool:
    """Return whether a calculator that is set to degrees gives `node` in degrees, from the `kept` angles in degrees."""
    match node:
        case Apply(operator, terms) if operator in _OF_LIKE_TERMS:
            return all(term == ZERO or _is_angle(term, kept) for term in terms)
        case Apply("*", (left, right)):
            return _is_angle(left, kept) != _is_angle(right, kept)
        case Apply("/", (above, below)):
            return _is_angle(above, kept) and not _is_angle(below, kept)
        case Apply(operator):
            return operator in _INVERSES
    return node in kept


def _in_radians(node: Node, kept: frozenset[Node], is_in_degrees: bool) -> Iterator[Node]:
    """Yield the names and numbers in a formula that can't be shown in degrees without changing the result.

    For example, θ in r·θ must be in radians, while θ in sin θ may be in degrees.
    """
    if isinstance(node, Apply):
        passes_on = node.operator in CIRCULAR or (is_in_degrees and node.operator not in _INVERSES)
        for operand in node.operands:
            yield from _in_radians(operand, kept, passes_on and _is_angle(operand, kept))
    elif not is_in_degrees:
        yield node


def with_its_stretch(extreme: Apply, values: Values) -> Apply:
    """Return a formula's call of `largest` or `smallest`, with the formula that holds at that extreme as fifth operand.

    The searched curve, such as a bending moment along a beam, may have another formula in each interval. The fifth
    operand is the formula of the interval with the extreme, and `at_their_places` reads it. A call of `where_largest`
    or `where_smallest` is returned unchanged.
    """
    if EXTREMES[extreme.operator].gives_place:
        return extreme
    return Apply(extreme.operator, (*extreme.operands, stretch_of(extreme, values)[0]))


def at_their_places(node: Node, places: dict[str, Formula], units: dict[str, Unit]) -> Node:
    """Return the formula `node`, with each search for a largest or smallest value replaced by the value at one x.

    For example, the largest M(x) becomes M(@0), where the new name @0 is the x at which M is largest. A search for that
    x becomes just @0. Each new name's formula is added to `places`, and its unit to `units`.
    """
    if not isinstance(node, Apply):
        return node
    if node.operator not in EXTREMES:
        return Apply(node.operator, tuple(at_their_places(operand, places, units) for operand in node.operands))
    place = Name(f"@{len(places)}")
    places[place.name] = formula(Apply("where_" + node.operator.removeprefix("where_"), node.operands[:4]))
    units[place.name] = _unit_of_place(node, units)
    return place if EXTREMES[node.operator].gives_place else at(node.operands[4], place)


def _unit_of_place(extreme: Apply, units: Mapping[str, Unit]) -> Unit:
    """Return the unit in which to print the position x at which a curve has its largest or smallest value.

    It is the unit in which the upper end of the searched interval is written, or else the base unit.
    """
    end = extreme.operands[3]
    while isinstance(end, Apply) and end.operator in ("+", "-", "neg"):
        end = end.operands[0]
    if (unit := _unit_or_none(end, units)) and unit.name:
        return unit
    kind = kind_of(Apply("+", extreme.operands[2:4]), {name: kind_of_unit(known) for name, known in units.items()})
    return base_unit(kind if isinstance(kind, Dimension) else Dimension())
