"""The kind of value that a formula gives, such as a stress or a name, and the check that its parts fit together."""

from collections.abc import Mapping, Sequence

from reference.errors import Refusal, check_known
from reference.formulas.functions import FUNCTIONS
from reference.formulas.parser import constant
from reference.formulas.tree import COMPARISONS, EXTREMES, Apply, Name, Node, Number, Word
from reference.tables.lookup import CHOICES, TABLE, TEXT, lookup_of
from reference.units import Dimension, Unit, base_unit, parse_unit

TRUTH = "truth"
_ZERO = "zero"  # a bare 0, which fits any dimension
_PURE = Dimension()
_DESCRIPTIONS = {TEXT: "a name", CHOICES: "a list of names", TABLE: "a table", TRUTH: "yes or no", _ZERO: "0"}

Kind = Dimension | str


def kind_of_unit(unit: Unit) -> Dimension:
    """Return the dimension that a unit has inside a formula, where an angle is in radians and so is a pure number."""
    return unit.dimension._replace(angle=0)


def in_words(kind: Kind) -> str:
    """Return the words that a message uses for a kind of value, such as "MPa" or "a name"."""
    if isinstance(kind, str):
        return _DESCRIPTIONS[kind]
    return base_unit(kind).name or "a pure number"


def expect(node: Node, wanted: Kind, kinds: Mapping[str, Kind]) -> None:
    """Refuse a formula that doesn't give the `wanted` kind of value. `kinds` has the kind of each given and step."""
    found = kind_of(node, kinds)
    if found != wanted and not (found == _ZERO and isinstance(wanted, Dimension)):
        raise Refusal(
            f"the dimensions don't match: the formula gives {in_words(found)} where {in_words(wanted)} is needed. "
            "Correct the formula or the unit."
        )


def kind_of(node: Node, kinds: Mapping[str, Kind]) -> Kind:
    """Return the kind of value that a formula gives. A formula whose parts don't fit together is refused."""
    match node:
        case Number(value, unit):
            return _ZERO if value == 0 and not unit.name else kind_of_unit(unit)
        case Word():
            return TEXT
        case Name("pi"):
            return _PURE
        case Name(name):
            check_known(name, kinds, "there is no given or step")
            return kinds[name]
    return _kind_of_operation(node, kinds)


def _kind_of_operation(node: Apply, kinds: Mapping[str, Kind]) -> Kind:
    match node:
        case Apply(operator, operands) if lookup := lookup_of(operator):
            for operand, wanted in zip(operands, lookup.takes, strict=True):
                expect(operand, _declared(wanted), kinds)
            return _declared(lookup.gives)
        case Apply(operator, (body, Name(running), start, end)) if operator in EXTREMES:
            place = _dimension(_common([kind_of(start, kinds), kind_of(end, kinds)]))
            height = _dimension(kind_of(body, {**kinds, running: place}))
            return place if EXTREMES[operator].gives_place else height
        case Apply("and" | "or" | "not", operands):
            for operand in operands:
                expect(operand, TRUTH, kinds)
            return TRUTH
        case Apply("if", (condition, *branches)):
            expect(condition, TRUTH, kinds)
            return _common([kind_of(branch, kinds) for branch in branches])
    return _arithmetic(node, [kind_of(operand, kinds) for operand in node.operands])


def _arithmetic(node: Apply, operands: Sequence[Kind]) -> Kind:
    if node.operator in ("==", "!="):
        _common(operands)
        return TRUTH
    dimensions = [_dimension(operand) for operand in operands]
    if node.operator in ("*", "/"):
        sign = 1 if node.operator == "*" else -1
        return Dimension(*(_snapped(a + sign * b) for a, b in zip(*dimensions, strict=True)))
    if node.operator in ("**", "macaulay"):
        exponent = constant(node.operands[1])
        return _pure(dimensions, "a variable power") if exponent is None else _raised(dimensions[0], exponent)
    common = _dimension(_common(operands))
    if node.operator in COMPARISONS:
        return TRUTH
    power = FUNCTIONS[node.operator].power if node.operator in FUNCTIONS else 1
    return _pure(dimensions, node.operator) if power is None else _raised(common, power)


def _declared(kind: Kind) -> Kind:
    return kind if isinstance(kind, Dimension) or kind in _DESCRIPTIONS else kind_of_unit(parse_unit(kind))


def _dimension(kind: Kind) -> Dimension:
    if isinstance(kind, str) and kind != _ZERO:
        raise Refusal(f"the formula does arithmetic on {in_words(kind)}. Use a number there.")
    return _PURE if isinstance(kind, str) else kind


def _common(kinds: Sequence[Kind]) -> Kind:
    distinct = list(dict.fromkeys(kinds))
    if _ZERO in distinct and any(isinstance(kind, Dimension) for kind in distinct):
        distinct.remove(_ZERO)
    if len(distinct) > 1:
        raise Refusal(
            f"the dimensions don't match: the formula adds or compares {in_words(distinct[0])} and "
            f"{in_words(distinct[1])}. Correct it, or give a number its unit, as in 140 MPa."
        )
    return distinct[0]


def _pure(dimensions: Sequence[Dimension], what: str) -> Dimension:
    if others := [dimension for dimension in dimensions if dimension != _PURE]:
        raise Refusal(f"{what} takes a pure number, not {in_words(others[0])}. Divide by a unit, as in d / 1 mm.")
    return _PURE


def _raised(dimension: Dimension, power: float) -> Dimension:
    return Dimension(*(_snapped(exponent * power) for exponent in dimension))


def _snapped(exponent: float) -> float:
    """Return an exponent rounded to a fine grid, so that three cube roots multiply to a whole power again."""
    return round(exponent * 2_520_000) / 2_520_000
