"""Checking a family's definition and compiling it. Built-in families and a lecturer's own go through the same code."""

import re
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any

from reference.errors import Refusal, check_known, located, suggest
from reference.family.equations import solve_equations, with_closed_forms
from reference.family.family_file import (
    ConditionShape,
    ExampleShape,
    FamilyShape,
    MethodShape,
    MistakeShape,
    RemarkShape,
    ShortcutShape,
    TableShape,
    VariedShape,
)
from reference.family.figures import read_figures
from reference.family.givens import Given, Quantity, read_quantity
from reference.family.model import Condition, Example, Family, Method, Remark, Shortcut
from reference.family.own_tables import given_of, read_tables
from reference.family.routes import Chain, Replaced, Routes, in_order
from reference.family.source import Source, find_family, read_source
from reference.family.wording import check_wording
from reference.files.schema import as_list, validate
from reference.formulas.dimensions import TRUTH, Kind, expect, kind_of_unit
from reference.formulas.formula import Formula, formula
from reference.formulas.parser import KEYWORDS, parse
from reference.formulas.table_calls import Tables
from reference.tables.lookup import TABLE, TEXT
from reference.working_units import read_working_units

SOLE_METHOD = "standard"
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
_LISTED_NAME = re.compile(r"\w[\w-]{0,59}")
# A setting that is added to methods or mistakes must not take a name away from existing families.
_RESERVED = {"pi", *KEYWORDS, "valid", "off", "figure", "label", "text", "hint", "credit"}


def load_family(
    name: str, folder: Path = Path(), language: str | None = None, earlier: Source | None = None
) -> tuple[Family, list[str]]:
    """Return a pair: the family, and notes on how its files were read.

    `name` is a built-in family's name, or a path relative to `folder`.

    `earlier` is the family as a key holds it, so that its equations need not be solved again.
    """
    path = find_family(name, folder)
    source, notes = read_source(path, language)
    with located(str(path)):
        return compile_family(with_closed_forms(source, earlier)), notes


def compile_family(source: Source) -> Family:
    """Return the family that a source defines. Any error in the definition is refused, with its place."""
    shape = validate(source.definition, FamilyShape)
    _check_names(shape)
    tables, printed_tables = read_tables(shape.tables)
    givens, given_kinds = _givens(shape.given, tables)
    chain = Chain(shape.steps, given_kinds, tables)
    source, equations = solve_equations(source, chain, givens)
    credits, mistakes = {}, {}
    for name, table in shape.mistakes.items():
        with located(f"mistake {name}"):
            settings, mistakes[name] = chain.replacements(table, MistakeShape, of_givens=True)
            credits[name] = settings.credit
    shortcuts, shortened = {}, {}
    for name, table in shape.shortcuts.items():
        with located(f"shortcut {name}"):
            shortcuts[name], shortened[name] = _shortcut(name, table, chain)
    methods, routes = _methods(shape, chain, mistakes, shortened)
    defined = {step.name: step for method in reversed(methods.values()) for step in method.route.steps}
    if undefined := [name for name in chain.shapes if name not in defined]:
        raise Refusal("it has no formula. Give it one.", f"step {undefined[0]}")
    family = Family(
        source=source,
        givens=givens,
        steps={name: defined[name] for name in chain.shapes},
        methods=methods,
        mistakes=credits,
        shortcuts=shortcuts,
        route=routes,
        ask=tuple(shape.ask or list(chain.shapes)[-1:]),
        require=(*_conditions(shape.require, chain, "require"), *(held.within for held in equations if held.within)),
        realistic=_conditions(shape.realistic, chain, "realistic"),
        vary=_conditions(shape.vary, chain, "vary"),
        remarks=tuple(_remark(name, entry, chain) for name, entry in shape.remarks.items()),
        tables={name: _table(name, entry, given_kinds) for name, entry in shape.tables.items() if name not in tables},
        equations=equations,
        own_tables=printed_tables,
        figures=tuple(as_list(shape.figure)),
        own_figures=read_figures(shape.figures, chain.kinds, tables),
    )
    with located("working_units"):
        family = replace(family, working_units=read_working_units(shape.working_units))
    with located("ask"):
        check_ask(family, family.ask)
    check_wording(family)
    return replace(family, examples=tuple(_example(n, entry, family) for n, entry in enumerate(shape.example, 1)))


def check_ask(family: Family, ask: Iterable[str]) -> None:
    """Refuse a list of parts that repeats a step, or names a step that not every method has."""
    askable = [name for name in family.steps if all(name in method.route.names for method in family.methods.values())]
    asked: set[str] = set()
    for name in ask:
        if name not in askable:
            raise Refusal(f'{family.name} has no step "{name}" to ask for. {suggest(name, askable)}')
        if name in asked:
            raise Refusal(f'"{name}" is asked for twice. Remove one.')
        asked.add(name)


def check_method(family: Family, name: str) -> None:
    """Refuse the name of a method that the family doesn't have."""
    check_known(name, family.methods, f"{family.name} has no method")


def _check_names(shape: FamilyShape) -> None:
    for name in (*shape.given, *shape.steps):
        if not _NAME.fullmatch(name) or name in _RESERVED:
            raise Refusal(f'"{name}" can\'t name a given or a step. Use Latin letters, digits and _, as in tau_max.')
    for name in (*shape.methods, *shape.mistakes, *shape.shortcuts, *shape.remarks, *shape.tables, *shape.equations):
        if not _LISTED_NAME.fullmatch(name):
            raise Refusal(f'"{name}" can\'t be used as a name. Use letters, digits and hyphens, as in mid-line.')


def _givens(entries: Mapping[str, Any], tables: Tables) -> tuple[dict[str, Given], dict[str, Kind]]:
    givens = {}
    for name, entry in entries.items():
        with located(f"given {name}"):
            givens[name] = given_of(name, entry, tables)
    kinds: dict[str, Kind] = {name: kind_of_unit(given.unit) if given.unit else TEXT for name, given in givens.items()}
    derived = {name: given.formula for name, given in givens.items() if given.formula}
    for name in in_order(derived, "given"):
        with located(f"given {name}"):
            expect(derived[name].tree, kinds[name], kinds)
    return givens, kinds


def _in_method(name: str) -> AbstractContextManager[None]:
    return located(*([f"method {name}"] if name != SOLE_METHOD else []))


def _shortcut(name: str, table: Mapping[str, Any], chain: Chain) -> tuple[Shortcut, Replaced]:
    settings, trees = chain.replacements(table, ShortcutShape, of_givens=False)
    if not trees:
        raise Refusal('it replaces no step. Add a formula, as in W_t = "0.2*d^3".')
    valid = _conditions([settings.valid], chain, "valid")[0] if settings.valid else None
    return Shortcut(name, frozenset(trees), valid), trees


def _methods(
    shape: FamilyShape, chain: Chain, mistakes: Mapping[str, Replaced], shortcuts: Mapping[str, Replaced]
) -> tuple[dict[str, Method], Routes]:
    settings, trees, leads = {}, {}, {}
    for name, table in (shape.methods or {SOLE_METHOD: {}}).items():
        with _in_method(name):
            rest, leads[name] = _without_lead(table, chain)
            settings[name], trees[name] = chain.replacements(rest, MethodShape, of_givens=False)
    routes = Routes(chain, trees, mistakes, shortcuts)
    methods = {name: _method(name, settings[name], leads[name], routes, shape, chain) for name in settings}
    if all(method.off for method in methods.values()):
        raise Refusal("every method is off. Remove off = true from one method.", "methods")
    return methods, routes


def _method(name: str, settings: MethodShape, leads: bool, routes: Routes, shape: FamilyShape, chain: Chain) -> Method:
    with _in_method(name):
        route = routes(name, None, ())
        valid = _conditions([settings.valid], chain, "valid")[0] if settings.valid else None
        mistaken = {}
        for mistake in shape.mistakes:
            with located(f"mistake {mistake}"):
                mistaken[mistake] = routes(name, mistake, ())
        for shortcut in shape.shortcuts:
            with located(f"shortcut {shortcut}"):
                routes(name, None, (shortcut,))
    return Method(name, route, mistaken, valid, settings.off, tuple(as_list(settings.figure)), leads)


def _without_lead(table: Mapping[str, Any], chain: Chain) -> tuple[Mapping[str, Any], bool]:
    """Return a pair: a method's TOML table without its setting `lead = true` or `false`, and its value (default False).

    A step may also be named lead, as in a screw, and its entry stays in the table. A step's formula is never true or
    false, which tells the two apart.
    """
    leads = table.get("lead", False)
    if isinstance(leads, bool):
        return {key: entry for key, entry in table.items() if key != "lead"}, leads
    if "lead" not in chain.shapes:
        raise Refusal("write true or false, without quotes.", "lead")
    return table, False


def _checked(text: str, wanted: Kind, kinds: Mapping[str, Kind], tables: Tables | None = None) -> Formula:
    expect(tree := parse(text, tables), wanted, kinds)
    return formula(tree)


def _conditions(entries: Iterable[str | ConditionShape], chain: Chain, key: str) -> tuple[Condition, ...]:
    conditions = []
    for entry in entries:
        text, why = (entry, "") if isinstance(entry, str) else (entry.that, entry.why)
        with located(f'{key} "{text[:60]}"'):
            step = entry.if_asked if isinstance(entry, VariedShape) else ""
            if step:
                check_known(step, chain.shapes, "there is no step", "if_asked")
            conditions.append(Condition(text, _checked(text, TRUTH, chain.kinds, chain.tables), why, step))
    return tuple(conditions)


def _remark(name: str, entry: Any, chain: Chain) -> Remark:
    with located(f"remark {name}"):
        shape = validate(entry, RemarkShape)
        check_known(shape.after, ["statement", *chain.shapes], "there is no step")
        return Remark(name, shape.after, _checked(shape.when, TRUTH, chain.kinds, chain.tables) if shape.when else None)


def _table(name: str, entry: Any, given_kinds: Mapping[str, Kind]) -> Formula:
    with located(f"table {name}"):
        return _checked(validate(entry, TableShape).formula, TABLE, given_kinds)


def _example(number: int, entry: Any, family: Family) -> Example:
    with located(f"example {number}"):
        shape = validate(entry, ExampleShape)
        method = shape.method or family.default_methods[0]
        check_method(family, method)
        expected: dict[str, Quantity | tuple[str, ...]] = {}
        for name, value in shape.expect.items():
            check_known(name, family.steps, "there is no step")
            with located(f"step {name}"):
                if isinstance(value, list) or not family.steps[name].kind.is_numeric:
                    expected[name] = tuple(value) if isinstance(value, list) else (str(value),)
                else:
                    expected[name] = read_quantity(value, family.steps[name].unit)
        return Example(method, read_inputs(family, shape.given), expected, shape.tolerance, shape.source)


def read_inputs(family: Family, entries: Mapping[str, Any]) -> dict[str, Quantity]:
    """Return the quantities in `entries`, such as {"T": "6.1 kN*m"}, by name.

    They are givens, or fixed values for steps, that a person writes in an example or on the command line.
    """
    inputs = {}
    for name, entry in entries.items():
        check_known(name, [*family.givens, *family.steps], f"{family.name} has no given")
        with located(f"given {name}"):
            if name in family.givens:
                inputs[name] = family.givens[name].set_to({"value": entry}).values[0]
            elif not (step := family.steps[name]).kind.is_numeric:
                raise Refusal("a choice can't be pinned. Leave it out.")
            else:
                inputs[name] = read_quantity(entry, step.unit)
                if step.sign != "signed" and float(inputs[name].value) < 0:
                    raise Refusal(f"{name} can't be {inputs[name]}. Give a positive value.")
    return inputs
