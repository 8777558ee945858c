"""From a family's steps, methods and mistakes to the routes that the solver follows."""

from collections.abc import Mapping
from typing import Any, TypeVar

from reference.answers import KINDS, kind_for
from reference.answers.kind import Definition
from reference.errors import Refusal, check_known, located
from reference.family.family_file import StepShape
from reference.family.model import Route, Step
from reference.files.schema import Strict, as_list, validate
from reference.formulas.dimensions import Kind, expect, kind_of, kind_of_unit
from reference.formulas.formula import Formula, formula
from reference.formulas.parser import parse
from reference.formulas.table_calls import Tables, names_offered
from reference.formulas.tree import COMPARISONS, EXTREMES, Apply, Name, Node, Word, substitute, walk
from reference.tables.lookup import CHOICES, TEXT, lookup_of
from reference.units import parse_unit

# A range is found by trying both ends of every step that a formula reads, which doubles the work with each one.
MAX_STEPS_READ = 10
MAX_STEPS_SEARCHED = 5  # the limit for a formula that searches for an extreme
Replaced = Mapping[str, Node]  # formulas, by the step or given that they replace
Settings = TypeVar("Settings", bound=Strict)


class Chain:
    """A family's steps, from which routes are made by replacing some formulas."""

    def __init__(self, entries: Mapping[str, Any], given_kinds: Mapping[str, Kind], tables: Tables) -> None:
        self.tables = tables
        self.shapes: dict[str, StepShape] = {}
        self.trees: dict[str, Node] = {}
        self.kinds = dict(given_kinds)
        self._settings: dict[str, Mapping[str, Any]] = {}
        self._steps: dict[tuple[str, Node], Step] = {}
        for name, entry in entries.items():
            with located(f"step {name}"):
                if name in given_kinds:
                    raise Refusal("a given has the same name. Rename one of them.")
                usual, self._settings[name] = _split_settings({"formula": entry} if isinstance(entry, str) else entry)
                shape = self.shapes[name] = validate(usual, StepShape)
                self.kinds[name] = kind_of_unit(parse_unit(shape.unit))
                if shape.formula is not None:
                    tree = self.trees[name] = _as_choice(parse(shape.formula, tables))
                    self.kinds[name] = _choice_kind(tree) or self.kinds[name]
        for name, tree in self.trees.items():
            with located(f"step {name}"):
                expect(tree, self.kinds[name], self.kinds)

    def replacements(
        self, table: Mapping[str, Any], settings: type[Settings], *, of_givens: bool
    ) -> tuple[Settings, dict[str, Node]]:
        """Return a pair: the settings in a method's, mistake's or shortcut's table, and its new formulas.

        The formulas are trees, by the name of the step or given that each one replaces.
        """
        known = self.kinds if of_givens else self.shapes
        fields = [name for name in settings.__struct_fields__ if name not in known]
        trees = {}
        for name, text in table.items():
            if name in fields:
                continue
            check_known(name, [*known, *fields], "there is no step or setting")
            with located(f"step {name}"):
                if isinstance(text, bool) or not isinstance(text, str | int | float):
                    raise Refusal("write the formula as text in quotes.")
                trees[name] = _as_choice(parse(str(text), self.tables))
                expect(trees[name], self.kinds[name], self.kinds)
        return validate({name: table[name] for name in fields if name in table}, settings), trees

    def route(self, method: Replaced, mistake: Replaced, shortcut: Replaced) -> Route:
        """Return the route of a method with a mistake and shortcuts.

        In a replacement, a step's own name means the step's formula so far, so one mistake or shortcut fits every
        method. A shortcut that only scales a step is applied after the mistake. Any other shortcut is applied before
        it.
        """
        trees = {**self.trees, **method}
        scaling = {name: tree for name, tree in shortcut.items() if Name(name) in walk(tree)}
        for replaced in ({name: shortcut[name] for name in shortcut.keys() - scaling.keys()}, mistake, scaling):
            for name in replaced.keys() & trees.keys():
                trees[name] = substitute(replaced[name], {name: trees[name]})
        givens = {name: tree for name, tree in mistake.items() if name not in self.shapes}
        steps = {name: self._step(name, substitute(trees[name], givens)) for name in self.shapes if name in trees}
        for step in steps.values():
            if missing := [name for name in step.formula.names if name in self.shapes and name not in steps]:
                raise Refusal("it has no formula. Give it one, in [steps] or in the method.", f"step {missing[0]}")
        order = in_order({name: step.formula for name, step in steps.items()}, "step")
        return Route(tuple(steps[name] for name in order))

    def _step(self, name: str, tree: Node) -> Step:
        """Return the step with this formula.

        Routes share equal steps, and so also the values calculated for a variant.
        """
        if (name, tree) not in self._steps:
            with located(f"step {name}"):
                shape, compiled = self.shapes[name], formula(tree)
                searches = any(isinstance(node, Apply) and node.operator in EXTREMES for node in walk(tree))
                most = MAX_STEPS_SEARCHED if searches else MAX_STEPS_READ
                if sum(read in self.shapes for read in compiled.names) > most:
                    raise Refusal(f"the formula reads more than {most} steps. Split it.")
                if shape.same_as:
                    check_known(shape.same_as, self.shapes, "there is no step")
                unit, gives_names = parse_unit(shape.unit), self.kinds[name] in (TEXT, CHOICES)
                kind = kind_for(Definition(tree, gives_names, unit, shape.sign, self._settings[name]))
                options = () if kind.is_numeric else self._options(shape, tree)
            figures = tuple(as_list(shape.figure))
            compiled = formula(tree, True) if kind.may_cancel else compiled
            self._steps[name, tree] = Step(name, compiled, unit, kind, kind.sign, options, figures, shape.same_as)
        return self._steps[name, tree]

    def _options(self, shape: StepShape, tree: Node) -> Formula | tuple[str, ...]:
        if isinstance(shape.options, str):
            expect(offered := parse(shape.options, self.tables), CHOICES, self.kinds)
            return formula(offered)
        outcomes = tuple(dict.fromkeys([*shape.options, *_outcomes(tree)]))
        if len(outcomes) < 2 and kind_of(tree, self.kinds) == CHOICES:
            raise Refusal("it is a choice with nothing to choose from. List the choices under options.")
        return outcomes


class Routes:
    """Every route of a family. There can be thousands, so each is made when it is first needed."""

    def __init__(
        self,
        chain: Chain,
        methods: Mapping[str, Replaced],
        mistakes: Mapping[str, Replaced],
        shortcuts: Mapping[str, Replaced],
    ) -> None:
        self._chain, self._methods, self._mistakes, self._shortcuts = chain, methods, mistakes, shortcuts
        self._known: dict[tuple[str, str | None, tuple[str, ...]], Route] = {}

    def __call__(self, method: str, mistake: str | None, shortcuts: tuple[str, ...]) -> Route:
        if (key := (method, mistake, shortcuts)) not in self._known:
            taken = {step: tree for name in shortcuts for step, tree in self._shortcuts[name].items()}
            made = self._mistakes[mistake] if mistake else {}
            self._known[key] = self._chain.route(self._methods[method], made, taken)
        return self._known[key]


def in_order(formulas: Mapping[str, Formula], what: str) -> list[str]:
    """Return the names in the author's order, except that each comes after the names that its formula reads.

    A cycle is refused.
    """
    ordered: dict[str, None] = {}

    def visit(name: str, trail: tuple[str, ...]) -> None:
        if name in trail:
            cycle = " → ".join((*trail[trail.index(name) :], name))
            raise Refusal(
                f"it depends on itself, in a cycle: {cycle}. Correct one of these formulas.", f"{what} {name}"
            )
        if name in formulas and name not in ordered:
            for read in formulas[name].names:
                visit(read, (*trail, name))
            ordered[name] = None

    for name in formulas:
        visit(name, ())
    return list(ordered)


def _split_settings(entry: Any) -> tuple[Any, dict[str, Any]]:
    """Split a step's entry in a family file into a pair: the general settings, and those for one kind of answer.

    For example, `modulo` is only for angles, so it goes into the second item.
    """
    if not isinstance(entry, dict):
        return entry, {}
    own = {name: entry[name] for kind in KINDS for name in kind.settings if name in entry}
    return {name: setting for name, setting in entry.items() if name not in own}, own


def _as_choice(tree: Node) -> Node:
    """Return a step's tree unchanged, or, if it is a condition, as a choice between yes and no."""
    if isinstance(tree, Apply) and tree.operator in (*COMPARISONS, "and", "or", "not"):
        return Apply("if", (tree, Word("yes"), Word("no")))
    return tree


def _choice_kind(tree: Node) -> str | None:
    match tree:
        case Word():
            return TEXT
        case Apply("if", (_, then, _)):
            return _choice_kind(then)
        case Apply(operator) if (lookup := lookup_of(operator)) and lookup.gives in (TEXT, CHOICES):
            return lookup.gives
    return None


def _outcomes(tree: Node) -> list[str]:
    match tree:
        case Word(word):
            return [word]
        case Apply("if", (_, then, otherwise)):
            return _outcomes(then) + _outcomes(otherwise)
    return names_offered(tree)
