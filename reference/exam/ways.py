"""The ways through a question: its accepted methods, with and without shortcuts, and the known ways to go wrong."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from typing import Literal, NamedTuple

from reference.answers import kind_for
from reference.answers.kind import Definition
from reference.answers.size import NOT_ROUNDED
from reference.errors import Refusal
from reference.exam.model import Question
from reference.family.model import Route, Step
from reference.formulas.formula import formula

# A size that was left unrounded is the calculator's own value, so a whole percent would take in the sizes next to it.
_UNROUNDED_TOLERANCE = 0.002


class Way(NamedTuple):
    """A right route, with the methods and shortcuts that it takes."""

    route: Route
    methods: tuple[str, ...]  # several, where shortcuts replace all that they differ in
    shortcuts: tuple[str, ...] = ()


class WrongWay(NamedTuple):
    """A family's mistake, a method or a shortcut that is not accepted here, or a size that is rounded otherwise."""

    kind: Literal["mistake", "method", "shortcut", "size"]
    name: str
    method: str
    route: Route
    instead_of: Route
    most_credit: float | None = None
    tolerance: float | None = None  # in place of the exam's

    @property
    def is_method(self) -> bool:
        """Whether this way of solving is wrong because it uses a family's method that the exam doesn't accept."""
        return self.kind == "method"

    def credit(self, mistake_credit: float) -> float:
        """Return the share of a part's points that an answer earns if it is calculated in this wrong way."""
        return mistake_credit if self.most_credit is None else min(self.most_credit, mistake_credit)


class Ways:
    """The right and the wrong ways of a question, for the variants in which these methods and shortcuts are valid."""

    def __init__(self, question: Question, methods: Sequence[str], shortcuts: Sequence[str]) -> None:
        self._question, self._family = question, question.family
        self._methods, self._shortcuts = methods, shortcuts
        self._plain = [Way(self._family.methods[name].route, (name,)) for name in methods]
        self._right_at: dict[str, list[Way]] = {}
        self._wrong_at: dict[str, list[WrongWay]] = {}

    @cached_property
    def shortened(self) -> list[Way]:
        """The right ways to solve the question that use shortcuts, such as W ≈ 0.1 d³; [] if the exam allows none."""
        return self._with_shortcuts if self._question.shortcuts else []

    @cached_property
    def named(self) -> list[WrongWay]:
        """The wrong ways to solve the question that the family names: its mistakes, and its unaccepted methods.

        Givens are chosen so that the answers of these ways can be told from the right answers.
        """
        others = [method for name, method in self._family.methods.items() if name not in self._methods]
        first = self._plain[0].route
        return [*self._mistakes(self._plain), *(WrongWay("method", m.name, m.name, m.route, first) for m in others)]

    @cached_property
    def wrong(self) -> list[WrongWay]:
        """Every known wrong way to solve the question.

        These are the family's mistakes and unaccepted methods (with and without shortcuts), shortcuts that the exam
        doesn't allow, and sizes that are rounded in another way than asked.
        """
        refused = [
            WrongWay("shortcut", name, way.methods[0], way.route, self._family.methods[way.methods[0]].route)
            for way in ([] if self._question.shortcuts else self._with_shortcuts)
            for name in way.shortcuts
        ]
        other_methods = self._taking_shortcuts([way.name for way in self.named if way.is_method])
        return [
            *self.named,
            *self._mistakes(self.shortened),
            *(
                WrongWay("method", way.methods[0], way.methods[0], way.route, self._plain[0].route)
                for way in (other_methods if self._question.shortcuts else ())
            ),
            *refused,
            *(wrong for way in (*self._plain, *self.shortened) for wrong in self._other_roundings(way)),
        ]

    def right_at(self, part: str) -> list[Way]:
        """Return the right ways to solve a part: each method, and each distinct way by shortcuts."""
        if part not in self._right_at:
            self._right_at[part] = [*self._plain, *self._distinct(self.shortened, [part])]
        return self._right_at[part]

    def wrong_at(self, part: str) -> list[WrongWay]:
        """Return the wrong ways to solve the question that change the formula of `part`, or of a step that it needs."""
        if part not in self._wrong_at:
            right = {way.route.towards([part]).steps for way in self.right_at(part)}
            found: dict[object, WrongWay] = {}
            for way in self.wrong:
                route = way.route.towards([part])
                # Of shortcuts that are taken together, some may come into play only later.
                is_idle = way.kind == "shortcut" and route.names.isdisjoint(self._family.shortcuts[way.name].steps)
                # An unrounded size makes the stress after it the allowable one, which anyone can copy.
                is_past = way.name == NOT_ROUNDED and route.steps[-1] in way.instead_of.steps
                if route.steps not in right and not (is_idle or is_past):
                    found.setdefault((way.name, way.method, route.steps), way)
            self._wrong_at[part] = list(found.values())
        return self._wrong_at[part]

    @cached_property
    def _with_shortcuts(self) -> list[Way]:
        return self._taking_shortcuts(self._methods)

    def _taking_shortcuts(self, methods: Sequence[str]) -> list[Way]:
        ways = []
        for size in range(1, len(self._shortcuts) + 1):
            for taken in combinations(self._shortcuts, size):
                steps = [step for name in taken for step in self._family.shortcuts[name].steps]
                for method in methods if len(steps) == len(set(steps)) else ():
                    with suppress(Refusal):  # two that together make a cycle
                        ways.append(Way(self._family.route(method, None, taken), (method,), taken))
        return self._distinct(ways, self._question.asked_steps)

    def _distinct(self, ways: Iterable[Way], parts: Sequence[str]) -> list[Way]:
        plain = {way.route.towards(parts).steps for way in self._plain}
        found: dict[tuple[Step, ...], Way] = {}
        for way in ways:
            if (steps := way.route.towards(parts).steps) not in plain:
                first = found.get(steps, way)
                found[steps] = first._replace(methods=tuple(dict.fromkeys(first.methods + way.methods)))
        return list(found.values())

    def _mistakes(self, ways: Sequence[Way]) -> Iterator[WrongWay]:
        for mistake, credit in self._family.mistakes.items():
            for route, (method, *_), shortcuts in ways:
                with suppress(Refusal):
                    mistaken = self._family.route(method, mistake, shortcuts)
                    yield WrongWay("mistake", mistake, method, mistaken, route, credit)

    def _other_roundings(self, way: Way) -> Iterator[WrongWay]:
        for step in way.route.towards(self._question.asked_steps).steps:
            for name, tree in step.kind.other_roundings(step.formula.tree).items():
                kind = kind_for(Definition(tree, False, step.unit, step.sign, {}))
                other = replace(step, formula=formula(tree), kind=kind)
                route = Route(tuple(other if old is step else old for old in way.route.steps))
                tolerance = None if kind.is_exact else _UNROUNDED_TOLERANCE
                yield WrongWay("size", name, way.methods[0], route, way.route, None, tolerance)
