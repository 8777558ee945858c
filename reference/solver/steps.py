"""Calculating a family's steps from its givens, and reproducing its worked examples."""

import math
from collections.abc import Iterable, Iterator, Mapping

from reference.errors import Refusal
from reference.family.givens import Given, Quantity
from reference.family.model import Condition, Example, Family, Method, Route
from reference.family.routes import in_order
from reference.formulas.formula import Formula, Value, Values
from reference.units import parse_unit

_CURE = "Correct the formula or the example."


class Broken(Refusal):
    """The refusal of givens that break one of a family's conditions."""

    def __init__(self, family: Family, condition: Condition, values: Values) -> None:
        super().__init__(f"{explain(family, condition, values)}. Change the givens so that it holds.")
        self.condition = condition


def constants(givens: Mapping[str, Given]) -> dict[str, Quantity]:
    """Return, by name, the value of each given that has only one value, so that nobody needs to supply it."""
    return {name: given.values[0] for name, given in givens.items() if len(set(given.values)) == 1}


def base_values(inputs: Mapping[str, Quantity]) -> dict[str, Value]:
    """Return the inputs in base units, by name, together with π."""
    values: dict[str, Value] = {"pi": math.pi}
    for name, quantity in inputs.items():
        values[name] = quantity.base
    return values


def derived_givens(givens: Mapping[str, Given]) -> list[Given]:
    """Return the givens that follow from others, each after those that it reads."""
    formulas = {name: given.formula for name, given in givens.items() if given.formula}
    return [givens[name] for name in in_order(formulas, "given")]


def derive(derived: Iterable[Given], inputs: dict[str, Quantity]) -> dict[str, Value]:
    """Calculate each given in `derived` that `inputs` lacks from its formula, and add it to `inputs`.

    Return all the inputs in base units (N, mm, MPa), by name. A given whose formula needs a missing input is left out.
    """
    values = base_values(inputs)
    for given in derived:
        if given.name not in inputs:
            try:
                inputs[given.name] = given.derive(values)
            except KeyError:
                continue
            except Refusal as refusal:
                raise Refusal(refusal.problem, f"given {given.name}") from None
            values[given.name] = inputs[given.name].base
    return values


def work(route: Route, inputs: Values) -> tuple[dict[str, Value], Refusal | None]:
    """Return a pair: the values of the inputs and steps by name, and the first failing step's refusal, or None.

    A step among the `inputs` keeps that value. A step whose inputs are missing is left out, which is not a failure.
    """
    values = dict(inputs)
    failure = None
    for step in route.steps:
        if step.name not in values:
            try:
                values[step.name] = step.formula.of(step.formula.read(values))
            except KeyError:
                continue
            except Refusal as refusal:
                failure = failure or Refusal(refusal.problem, f"step {step.name}")
    return values, failure


def solve(family: Family, method: Method, inputs: Values) -> dict[str, Value]:
    """Return the values of the inputs and of the steps by one method, by name.

    Inputs that break one of the family's conditions are refused.
    """
    values, failure = work(method.route, inputs)
    if broken := first_broken(family.require, values):
        raise Broken(family, broken, values)
    if failure and is_valid(method, values):
        raise failure
    return values


def first_broken(conditions: Iterable[Condition], values: Values) -> Condition | None:
    """Return the first condition that is false, or None. A condition that reads a missing value is not false."""
    for condition in conditions:
        if holds(condition.formula, values) is False:
            return condition
    return None


def holds(condition: Formula, values: Values) -> bool | None:
    """Return whether a condition is true, or None if a value that it reads is missing."""
    try:
        return bool(condition(values))
    except KeyError:
        return None
    except Refusal:
        return False


def is_valid(method: Method, values: Values) -> bool:
    """Return whether a method may be used for these values."""
    return not (method.valid and first_broken([method.valid], values))


def explain(family: Family, condition: Condition, values: Values) -> str:
    """Return a sentence that states a broken condition, with the values that break it."""
    shown = []
    for name in condition.formula.names:
        if name != "pi" and name in values:
            unit, value = (family.givens.get(name) or family.steps[name]).unit, values[name]
            number = f"{value / unit.factor:.5g} {unit.name}" if unit and isinstance(value, float) else value
            shown.append(f"{name} = {number}".strip())
    broken = f"{condition.text} does not hold for {', '.join(shown)}" if shown else f"{condition.text} does not hold"
    return f"{condition.why} ({broken})" if condition.why else broken


def mismatches(family: Family, example: Example) -> Iterator[str]:
    """Yield a sentence for each expected result of an example that the family doesn't reproduce."""
    try:
        start = derive(derived_givens(family.givens), constants(family.givens) | dict(example.given))
        values = solve(family, family.methods[example.method], start)
    except Refusal as refusal:
        yield f"it can't be solved: {refusal}"
        return
    for name, expected in example.expect.items():
        value = values.get(name)
        if value is None:
            yield f"{name} can't be calculated from its givens. Add those that are missing."
        elif isinstance(value, float) and isinstance(expected, Quantity):
            wanted = float(expected.base)
            if not math.isclose(family.steps[name].kind.beside(value, wanted), wanted, rel_tol=example.tolerance):
                found = f"{value / parse_unit(expected.unit).factor:.6g} {expected.unit}".strip()
                yield f"{name} comes out as {found}, not {expected}. {_CURE}"
        else:
            chosen = sorted(value) if isinstance(value, tuple) else [str(value)]
            listed = sorted(expected) if isinstance(expected, tuple) else [str(expected)]
            if chosen != listed:
                yield f"{name} comes out as {', '.join(chosen)}, not {', '.join(listed)}. {_CURE}"
