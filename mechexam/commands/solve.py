"""Solving one problem by every method, from whatever givens there are."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import msgspec

from generator.compose.composer import Composer
from generator.variants.pool import VariantPool
from reference.answers.accepted import DEFAULT_TOLERANCE, Accepted
from reference.errors import located
from reference.exam.model import Question, pose_alone
from reference.family.givens import Quantity, from_base_units
from reference.family.loader import load_family, read_inputs
from reference.family.model import Family, Method, Step
from reference.formulas.formula import Values
from reference.solver.ranges import Start, given_spreads
from reference.solver.steps import Broken, constants, derive, derived_givens, explain, holds, is_valid, solve
from templates.writers.dialects import PLAIN


class Result(msgspec.Struct, frozen=True, omit_defaults=True):
    """One step's value in `unit`, with the ends of its accepted range. A choice has no range."""

    value: float | str | list[str]
    unit: str
    low: float | None = None
    high: float | None = None


class Solution(msgspec.Struct, frozen=True):
    """What `solve` finds; `mechexam solve --json` prints it as it is."""

    family: str
    given: dict[str, Quantity]  # with pinned steps, constants and values from tables
    methods: dict[str, dict[str, Result]]  # by method and step
    off: list[str]  # methods that count only where an exam lists them
    outside_range: dict[str, str]  # methods that are not valid for these givens, and why
    missing: dict[str, list[str]]  # steps that were left out, and the givens that each needs
    notes: list[str]


def solve_family(name: str, entries: Mapping[str, Any], seed: int | None = None) -> Solution:
    """Return the value of every step of a family by every method.

    `entries` holds the givens, and any values that replace a step's formula.
    """
    family, notes = load_family(name, Path(), "en")
    inputs = read_inputs(family, entries)
    with located(name):
        question = pose_alone(family, {name: entry for name, entry in entries.items() if name in family.givens})
        inputs = (constants(family.givens) if seed is None else _drawn(question, seed)) | inputs
        start = derive(derived_givens(family.givens), inputs)
        values = {name: solve(family, method, start) for name, method in family.methods.items()}
        outside = {
            name: method.valid
            for name, method in family.methods.items()
            if method.valid and not is_valid(method, values[name])
        }
        if len(outside) == len(values):
            first, condition = next(iter(outside.items()))
            raise Broken(family, condition, values[first])
    shown = next(name for name in values if name not in outside)
    return Solution(
        family=family.name,
        given={name: inputs[name] for name in (*family.givens, *family.steps) if name in inputs},
        methods={name: _results(method, inputs) for name, method in family.methods.items()},
        off=[name for name, method in family.methods.items() if method.off],
        outside_range={name: explain(family, condition, values[name]) for name, condition in outside.items()},
        missing=_missing(family, values),
        notes=notes + _remarks(question, values[shown]),
    )


def _drawn(question: Question, seed: int) -> dict[str, Quantity]:
    pool = VariantPool(question, seed)
    if (given := pool.deal("solve")) is None:
        raise pool.shortage(1)
    return dict(given)


def _results(method: Method, inputs: Mapping[str, Quantity]) -> dict[str, Result]:
    steps = method.route.steps
    found = Start(given_spreads(inputs)).accepted(method.route, [step.name for step in steps], DEFAULT_TOLERANCE)
    return {step.name: _result(step, found[step.name]) for step in steps if step.name in found}


def _result(step: Step, right: Accepted) -> Result:
    if isinstance(right.value, str):
        return Result(right.value, "")
    if isinstance(right.value, tuple):
        return Result(right.value[0] if len(right.value) == 1 else list(right.value), "")
    value, low, high = (from_base_units(number, step.unit) + 0.0 for number in (right.value, right.low, right.high))
    return Result(value, step.unit.name, low, high)


def _missing(family: Family, values: Mapping[str, Values]) -> dict[str, list[str]]:
    missing: dict[str, list[str]] = {}
    for name, method in family.methods.items():
        for step in method.route.steps:
            reads = method.route.reads([step.name], known=values[name])
            if step.name not in values[name] and (
                needs := [given for given in family.givens if given in reads and given not in values[name]]
            ):
                missing.setdefault(step.name, needs)
    return missing


def _remarks(question: Question, values: Values) -> list[str]:
    """Return, as plain text, the family's remarks for a worked solution whose `when` condition holds for `values`."""
    composer = Composer(question)
    return [
        PLAIN.write(composer.text(question.wording.get("remarks", remark.name, "text")))
        for remark in question.family.remarks
        if remark.when and remark.after in values and holds(remark.when, values)
    ]
