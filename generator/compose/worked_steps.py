"""The equations of a worked solution, with enough digits that the numbers shown give the result shown."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from generator.compose.amounts import EXACT, amount, printed_place, scientific, usual_digits
from generator.compose.equations import EquationLayout, branch_taken, in_symbols, lay_out, placed
from generator.compose.own_tables import sentence
from reference.answers.special_numbers import largest_term
from reference.errors import Refusal
from reference.family.givens import Quantity
from reference.family.model import Equations, Family, Step
from reference.family.wording import Wording
from reference.formulas.formula import Values
from reference.formulas.tree import EXTREMES, Apply, Name, Node, walk
from reference.units import Unit, parse_unit
from reference.working_units import needs_converting
from templates.model.document import Equation, Line, Text
from templates.model.maths import Amount, Bold, Fraction, Operator, Pattern, Slot, Stage, Symbol, Upright, row

_MOST_DIGITS = 9
_LAST_OF_FOUR = 1e-4  # digits, as a share of the number
_BRANCHING = {"if", *EXTREMES}
_EQUALS = Pattern(row(Operator("="), Slot()))
_RESULT = Pattern(row(Operator("="), Bold(Slot())))


class _Rounded(NamedTuple):
    """A number that is put in with fewer digits than it has."""

    own: float  # the size of the unit that it is first printed in
    put_in: float  # and of the one in this step


class _Units(NamedTuple):
    """What follows for a calculation from its units alone."""

    used_in: Mapping[str, Sequence[Unit]]  # those other than its own in which a name is put in
    rounded: Mapping[Step, Mapping[str, _Rounded]]


class Calculator:
    """Lays out one family's steps in one language, and remembers the layouts."""

    def __init__(self, family: Family, wording: Wording, symbol: Callable[[str], Symbol]) -> None:
        self.wording = wording
        self.decimal = wording.language.decimal
        self.symbol = symbol
        self._working = family.working_units
        self._units = {name: given.unit for name, given in family.givens.items()}
        self._units |= {name: step.unit for name, step in family.steps.items()}
        self._layouts: dict[Step | tuple[Step, Node], EquationLayout] = {}
        self.units = lru_cache(maxsize=256)(self._units_of)

    def layout(self, step: Step, values: Values) -> EquationLayout:
        """Return the patterns for printing a step's equation: in symbols, and with slots for a variant's numbers.

        Of each `if` in the step's formula, they show only the branch that applies for `values`.
        """
        if step in self._layouts:
            return self._layouts[step]
        tree = branch_taken(step.formula.tree, values)
        branches = any(isinstance(node, Apply) and node.operator in _BRANCHING for node in walk(step.formula.tree))
        key = (step, tree) if branches else step
        if key not in self._layouts:
            self._layouts[key] = lay_out(step, tree, self._units, self.symbol, self.decimal, self._working)
        return self._layouts[key]

    def _units_of(
        self, layouts: Sequence[tuple[Step, EquationLayout]], given_units: Sequence[tuple[str, str]]
    ) -> _Units:
        given = dict(given_units)
        used_in: dict[str, list[Unit]] = {}
        rounded: dict[Step, dict[str, _Rounded]] = {}
        for step, layout in reversed(layouts):
            rounded[step] = {}
            for name, unit, _ in layout.inputs:
                own = parse_unit(given[name]) if name in given else self._units.get(name) or unit
                if all(needs_converting(other, unit) for other in (own, *used_in.get(name, ()))):
                    used_in.setdefault(name, []).insert(0, unit)
                if not (name in given and _is_decimal(own.factor / unit.factor)):
                    first = rounded[step].get(name)
                    rounded[step][name] = _Rounded(first.own if first else own.factor, unit.factor)
        return _Units(used_in, rounded)


class Calculation:
    """The equations of some steps of one variant, by one method."""

    def __init__(
        self, calculator: Calculator, steps: Sequence[Step], values: Values, given: Mapping[str, Quantity]
    ) -> None:
        self._calculator = calculator
        self._given = given
        self._values: Mapping[str, Any] = values
        self._layouts = {step: calculator.layout(step, values) for step in steps}
        self._digits: dict[str, int] = {}
        self._used_in, self._rounded = calculator.units(
            tuple(self._layouts.items()), tuple([(name, quantity.as_written.unit) for name, quantity in given.items()])
        )
        self._looked_up: dict[Step, dict[str, Any]] = {}
        # Backwards, because a result that a later step needs more digits of needs more of its own inputs.
        # And again if a number that another step relies on got more, since its error may have cancelled another's.
        self._is_stable = False
        while not self._is_stable:
            self._is_stable = True
            relied_on: set[str] = set()
            for step in reversed(steps):
                self._add_digits(step, self._layouts[step], relied_on)

    def conversions(self) -> list[Equation]:
        """Return an equation that converts each given which the solution uses in another unit than the paper prints."""
        equations = []
        for name, quantity in self._given.items():
            if name in self._used_in and (quantity.value or quantity.as_written.value):
                printed, units = parse_unit(quantity.unit), self._used_in[name]
                symbol = self._calculator.symbol(name)
                first = Stage(
                    _converted(symbol, "°" in printed.printed and "rad" in units[0].name), (self._given_amount(name),)
                )
                rest = (Stage(_EQUALS, (self._amount(name, self._values[name], unit),)) for unit in units)
                equations.append(Equation((first, *rest)))
        return equations

    def equation(self, step: Step, *, is_asked: bool, in_full: bool = True) -> Equation:
        """Return a step's equation: its formula, the numbers put in and the result.

        Without `in_full`, the equation has only the result.
        """
        layout, value = self._layouts[step], self._values[step.name]
        in_full = in_full or not step.kind.is_numeric
        start = layout.symbolic if in_full else _alone(self._calculator.symbol(step.name))
        stages = [Stage(start)] if start else []
        if layout.numeric and in_full:
            values = self._looked_up.get(step, self._values)
            numbers = [
                placed(self._amount(name, values[name], unit), position) for name, unit, position in layout.inputs
            ]
            stages.append(Stage(layout.numeric, tuple(numbers)))
        if not step.kind.is_numeric:
            labels = map(self._calculator.wording.choice, (value,) if isinstance(value, str) else value)
            return Equation((*stages, Stage(_chosen(", ".join(labels)))))
        if in_full and layout.numeric and needs_converting(layout.unit, step.unit):
            stages.append(Stage(_EQUALS, (self._amount(step.name, value, layout.unit),)))
        stages.append(Stage(_RESULT if is_asked else _EQUALS, (self._amount(step.name, value, step.unit),)))
        for later in self._used_in.get(step.name, ()):
            if in_full and value and (not layout.numeric or needs_converting(later, layout.unit)):
                stages.append(Stage(_EQUALS, (self._amount(step.name, value, later),)))
        return Equation(stages)

    def unworked(self, step: Step) -> Equation:
        """Return a step's equation with the formula and the numbers put in, but without the result.

        The equation is empty for a step that chooses an option, since its printed formula would give the answer away.
        """
        layout = self._layouts[step]
        if not (step.kind.is_numeric and layout.symbolic):
            return Equation()
        stages = 2 if layout.numeric else 1 if isinstance(step.formula.tree, Name) else 0
        return Equation(self.equation(step, is_asked=False)[:stages])

    def _given_amount(self, name: str) -> Amount:
        quantity = self._given[name].as_written
        return amount(quantity.value, EXACT, parse_unit(quantity.unit).printed, self._calculator.decimal)

    def _amount(self, name: str, value: float, unit: Unit) -> Amount:
        digits = self._digits.get(name)
        if digits is None or (name in self._given and self._is_exact(name, unit)):
            digits = EXACT
        return amount(value / unit.factor, digits, unit.printed, self._calculator.decimal)

    def _is_exact(self, name: str, unit: Unit) -> bool:
        """Return whether a given keeps its digits in `unit`, because at most its decimal separator moves."""
        return _is_decimal(parse_unit(self._given[name].as_written.unit).factor / unit.factor)

    def _add_digits(self, step: Step, layout: EquationLayout, relied_on: set[str]) -> None:
        values, digits = self._values, self._digits
        if layout.lookups:
            values = self._looked_up[step] = {**values, **{name: look(values) for name, look in layout.lookups.items()}}
        if step.kind.is_numeric and step.name not in digits:
            digits[step.name] = usual_digits(values[step.name] / step.unit.factor)
        rounded = self._rounded[step]
        for name, (own, _) in rounded.items():
            if name not in digits:
                digits[name] = usual_digits(values[name] / own)
        while rounded and (roughest := self._too_rough(step, layout, values, rounded)):
            digits[roughest] += 1
            self._is_stable &= roughest not in relied_on
        relied_on.update(rounded)

    def _too_rough(
        self, step: Step, layout: EquationLayout, values: Mapping[str, Any], rounded: Mapping[str, _Rounded]
    ) -> str | None:
        """Return the name of the number that needs more digits for the numbers shown to give the result.

        It is the number with the largest rounding error. Return None if the numbers shown miss the result by no more
        than its last digit, or if no number can get more digits.
        """
        assert layout.formula
        shown = {
            name: math.copysign(float(scientific(abs(values[name] / size), self._digits[name])), values[name]) * size
            for name, (_, size) in rounded.items()
        }
        try:
            worked = layout.formula({**values, **shown})
            if not step.kind.is_numeric:
                close = worked
            else:
                result, digits, size = values[step.name], self._digits[step.name], step.unit.factor
                place = printed_place(result / size, digits) * size
                if (other := layout.unit.factor) != size:
                    place = min(place, printed_place(result / other, digits) * other)
                nothing = 1e-12
                if step.kind.may_cancel and not result:
                    nothing = largest_term(layout.formula.tree, values, {}) * _LAST_OF_FOUR
                close = abs(worked - result) <= min(place, abs(result) or nothing)
        except Refusal:
            close = False
        if close:
            return None
        errors = {
            name: abs(value / values[name] - 1)
            for name, value in shown.items()
            if values[name] and self._digits[name] < _MOST_DIGITS
        }
        return max(errors, key=errors.__getitem__, default=None)


def in_a_row(equations: Sequence[Equation]) -> Equation:
    """Return one equation that shows these short equations side by side, each kept on one line."""
    gap = (Operator(";"), *[Operator(" ")] * 5)
    return Equation(
        Stage(
            Pattern(row(*(stage.pattern.maths for stage in stages), *(gap if number < len(equations) else ()))),
            tuple(shown for stage in stages for shown in stage.amounts),
        )
        for number, stages in enumerate(equations, 1)
    )


@cache
def _is_decimal(ratio: float) -> bool:
    return math.isclose(ratio, 10.0 ** round(math.log10(ratio)))


@lru_cache(maxsize=1024)
def _alone(symbol: Symbol) -> Pattern:
    return Pattern(symbol)


@lru_cache(maxsize=1024)
def _converted(symbol: Symbol, from_degrees: bool) -> Pattern:
    factor = (Operator("·"), Fraction(Symbol("π"), Amount("180", 0, "°"))) if from_degrees else ()
    return Pattern(row(symbol, Operator("="), Slot(), *factor))


@lru_cache(maxsize=1024)
def _chosen(label: str) -> Pattern:
    return Pattern(row(Operator("⇒"), Bold(Upright(label))))


class EquationWriter:
    """Composes the equations that steps satisfy, as a solution states them before it solves them."""

    def __init__(self, family: Family, wording: Wording, symbol: Callable[[str], Symbol]) -> None:
        self._wording = wording
        decimal = wording.language.decimal
        self._stated = {
            equations: [Equation((Stage(Pattern(in_symbols(tree, symbol, decimal))),)) for tree in equations.held]
            for equations in family.equations
        }

    def put_before(
        self, steps: Sequence[Step], lines: Sequence[Line], values: Values, text: Callable[[str], Text]
    ) -> Iterator[Line]:
        """Yield a worked solution's `lines`, one for each of the `steps`, with the family's sets of equations inserted.

        Each set stands before the first step whose formula comes from solving that set.
        """
        if not (unstated := dict(self._stated)):
            yield from lines
            return
        for step, line in zip(steps, lines, strict=True):
            equations = next((held for held in unstated if held.trees.get(step.name) == step.formula.tree), None)
            if equations:
                caption = text(self._wording.get("equations", equations.name, "text"))
                for index, stated in enumerate(unstated.pop(equations)):
                    yield Line(Text() if index else caption, stated, self._searched(equations, step, values))
            yield line

    def _searched(self, equations: Equations, step: Step, values: Values) -> list[Text]:
        if not equations.interval:
            return []
        language = self._wording.language
        ends = (end(values) / step.unit.factor for end in equations.interval)
        low, high = ([amount(end, usual_digits(end), step.unit.printed, language.decimal)] for end in ends)
        return [sentence(language.tables["solution"]["root"], low=low, high=high)]
