"""Steps that are given by the equations that they satisfy."""

import hashlib
import json
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Annotated, Any

from msgspec import Meta
from msgspec.structs import replace

from reference.errors import Refusal, check_known, located
from reference.family.givens import Given
from reference.family.model import Condition, Equations
from reference.family.routes import Chain
from reference.family.source import Source
from reference.files.schema import Strict, as_list, validate
from reference.formulas.dimensions import TRUTH, expect
from reference.formulas.formula import formula
from reference.formulas.parser import MAX_LENGTH, parse
from reference.formulas.roots import MAX_SECONDS, EquationSystem, RootOf, closed_forms
from reference.formulas.tree import COMPARISONS, Apply, Name, Node, Number, Word, substitute, walk
from reference.tables.lookup import Lookup, lookup_of, own_operator
from reference.units import parse_unit

MAX_UNKNOWNS = 6
SOLVED = "solved"  # the setting under which a key's copy of the family holds the closed forms
_ARITHMETIC = ("+", "-", "*", "/", "**", "neg", "sqrt", "cbrt")
_SOLVABLE = (*_ARITHMETIC, "exp", "ln", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
_EQUALS = re.compile(r"(?<![<>!=])==?(?!=)")
Several = str | Annotated[list[str], Meta(min_length=1, max_length=MAX_UNKNOWNS)]


class _Solved(Strict, frozen=True):
    of: str  # a digest of all that the forms depend on
    forms: dict[str, str]


class EquationsShape(Strict, frozen=True, kw_only=True):
    """The settings of one set of equations in a family's file."""

    find: Several
    hold: Several
    between: Annotated[list[str | float], Meta(min_length=2, max_length=2)] | None = None
    text: str = ""
    solved: _Solved | None = None


def solve_equations(source: Source, chain: Chain, givens: Mapping[str, Given]) -> tuple[Source, tuple[Equations, ...]]:
    """Return a pair: the source with the equations' closed forms added, and the sets of equations.

    Each unknown's formula is also added to `chain`.
    """
    positive = {name for name, given in givens.items() if given.sign == "positive"}
    positive |= {name for name, step in chain.shapes.items() if step.sign == "positive"}
    entries, sets = {}, []
    for name, entry in source.definition.get("equations", {}).items():
        with located(f"equations {name}"):
            equations, solved = _solve(name, validate(entry, EquationsShape), chain, positive)
        entries[name] = {**entry, SOLVED: {"of": solved.of, "forms": solved.forms}}
        chain.trees |= equations.trees
        sets.append(equations)
    return replace(source, definition={**source.definition, "equations": entries}) if sets else source, tuple(sets)


def with_closed_forms(source: Source, earlier: Source | None) -> Source:
    """Return the source with the closed forms that an earlier key holds.

    Any forms in the family's own file are dropped.
    """
    entries = source.definition.get("equations")
    if not isinstance(entries, dict) or not all(isinstance(entry, dict) for entry in entries.values()):
        return source
    before: Mapping[str, Any] = earlier.definition.get("equations", {}) if earlier else {}
    entries = {name: {**entry, SOLVED: before.get(name, {}).get(SOLVED)} for name, entry in entries.items()}
    return replace(source, definition={**source.definition, "equations": entries})


def _solve(name: str, shape: EquationsShape, chain: Chain, positive: Collection[str]) -> tuple[Equations, _Solved]:
    unknowns, texts = tuple(as_list(shape.find)), as_list(shape.hold)
    held = tuple(_equation(text, chain) for text in texts)
    read = dict.fromkeys(name for tree in held for name in formula(tree).names)
    _check_unknowns(unknowns, len(held), read, chain)
    ends = _interval(shape, unknowns, chain)
    residuals = [Apply("-", tree.operands) for tree in held]
    assumed = tuple(name for name in read if name in positive)
    digest = hashlib.sha256(json.dumps([unknowns, texts, assumed, bool(ends)]).encode()).hexdigest()[:16]
    parts: dict[Node, Name] = {}
    plain = tuple(_plain(tree, unknowns, parts, chain.kinds) for tree in residuals)
    forms: Mapping[str, str] | None = {}
    if shape.solved and shape.solved.of == digest:
        forms = shape.solved.forms
    elif all(node.operator in _SOLVABLE for tree in plain for node in walk(tree) if isinstance(node, Apply)):
        amounts = (alias.name for part, alias in parts.items() if isinstance(part, Number) and part.value > 0)
        forms = closed_forms(EquationSystem(plain, unknowns, (*assumed, *amounts), bool(ends)), MAX_SECONDS)
    if forms and (trees := _trees(forms, unknowns, parts, chain)):
        within = _within(unknowns[0], ends, shape) if ends else None
        return Equations(name, held, trees, (), within), _Solved(digest, dict(forms))
    if not ends:
        raise _unsolved(forms, unknowns)
    others = tuple(name for name in read if name != unknowns[0])
    takes = (*[chain.kinds[unknowns[0]]] * 2, *(chain.kinds.get(name, "") for name in others))
    lookup = Lookup(RootOf(residuals[0], unknowns[0], others), takes, chain.shapes[unknowns[0]].unit)
    root = Apply(own_operator("root", lookup), (*ends, *map(Name, others)))
    return Equations(name, held, {unknowns[0]: root}, tuple(map(formula, ends)), None), _Solved(digest, {})


def _equation(text: str, chain: Chain) -> Apply:
    with located(f'"{text[:60]}"'):
        sides = _EQUALS.split(text)
        if len(sides) != 2:
            raise Refusal('an equation has one = sign. Write it like "R_A + R_B = F".')
        left, right = (parse(side, chain.tables) for side in sides)
        for node in (*walk(left), *walk(right)):
            operator = node.operator if isinstance(node, Apply) else ""
            if isinstance(node, Word) or operator in ("if", *COMPARISONS) or lookup_of(operator):
                raise Refusal("an equation can't hold a condition, a choice or a table. Calculate that in a step.")
        expect(Apply("<=", (left, right)), TRUTH, chain.kinds)
    return Apply("==", (left, right))


def _check_unknowns(unknowns: tuple[str, ...], count: int, read: Collection[str], chain: Chain) -> None:
    for name in unknowns:
        check_known(name, chain.shapes, "there is no step", "find")
        if name in chain.trees or unknowns.count(name) > 1:
            raise Refusal(f"{name} already has a formula or equations. Give it only one.", "find")
        if name not in read:
            raise Refusal(f"{name} is in none of the equations. Add one that holds it.", "find")
    if count != len(unknowns):
        raise Refusal(f"there are {count} equation(s) for {len(unknowns)} unknown(s). Give as many of each.")


def _interval(shape: EquationsShape, unknowns: tuple[str, ...], chain: Chain) -> tuple[Node, ...]:
    with located("between"):
        if shape.between and len(unknowns) > 1:
            raise Refusal("an interval is for one unknown. Put the others into its equation, or leave it out.")
        ends = tuple(parse(str(end), chain.tables) for end in shape.between or ())
        for end in ends:
            expect(end, chain.kinds[unknowns[0]], chain.kinds)
    return ends


def _plain(node: Node, unknowns: Collection[str], parts: dict[Node, Name], taken: Collection[str]) -> Node:
    """Return the formula `node` with placeholder names, such as `part0`, for pieces that SymPy must not see.

    These are the pieces without `unknowns` that SymPy would rewrite or strip of their unit, such as a function call or
    5 mm. Each new placeholder is added to `parts`, and is none of the names in `taken`.
    """
    if isinstance(node, Apply) and (node.operator in _ARITHMETIC or {*formula(node).names} & {*unknowns}):
        return Apply(node.operator, tuple(_plain(operand, unknowns, parts, taken) for operand in node.operands))
    if isinstance(node, Name) or (isinstance(node, Number) and node.unit == parse_unit("")):
        return node
    name = f"part{len(parts)}"
    while name in taken:
        name += "_"
    return parts.setdefault(node, Name(name))


def _trees(
    forms: Mapping[str, str], unknowns: Collection[str], parts: Mapping[Node, Name], chain: Chain
) -> dict[str, Node]:
    """Return the tree of each unknown's closed form, by its name, or {} if some form can't be written as a formula."""
    restored = {name.name: part for part, name in parts.items()}
    with suppress(Refusal, KeyError):
        trees = {name: substitute(parse(forms[name]), restored) for name in unknowns}
        for name, tree in trees.items():
            expect(tree, chain.kinds[name], chain.kinds)
        return trees
    return {}


def _within(unknown: str, ends: tuple[Node, ...], shape: EquationsShape) -> Condition:
    tree = Apply("and", (Apply("<=", (ends[0], Name(unknown))), Apply("<=", (Name(unknown), ends[1]))))
    text = f" <= {unknown} <= ".join(map(str, shape.between or ()))
    return Condition(text, formula(tree), "the equation has no root in its interval")


def _unsolved(forms: Mapping[str, str] | None, unknowns: Collection[str]) -> Refusal:
    cure = 'Say where the root lies, as in between = ["0 mm", "L"].' if len(unknowns) == 1 else "Split them."
    if forms is None:
        return Refusal(f"they were not solved within {MAX_SECONDS:g} seconds. {cure}")
    if forms:
        return Refusal(f"their solution can't be written as a formula of at most {MAX_LENGTH} characters. {cure}")
    return Refusal(
        "they have no single solution in closed form. Check that they are independent, and that an unknown which may "
        f'be negative has sign = "signed". If so: {cure}'
    )
