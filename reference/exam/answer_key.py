"""One variant of one question, solved: what is right, and the known ways to be wrong."""

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache

from reference.answers.accepted import DEFAULT_TOLERANCE, Accepted
from reference.errors import Refusal
from reference.exam.model import Question
from reference.exam.ways import Way, Ways, WrongWay
from reference.family.givens import Quantity
from reference.family.model import Route, Step
from reference.formulas.formula import Value, Values
from reference.solver.ranges import Start, given_spreads
from reference.solver.steps import Broken, base_values, first_broken, is_valid, solve


class Solved:
    """One variant of one question, solved by every accepted method.

    It raises a Refusal if the family's formulas don't hold for the givens.
    """

    def __init__(self, question: Question, given: Mapping[str, Quantity], tolerance: float = DEFAULT_TOLERANCE) -> None:
        self.question = question
        self.given = given
        self.tolerance = tolerance
        self.inputs = base_values(given)
        family = question.family
        self._along: dict[Route, dict[str, Accepted]] = {}
        self._by_shortcuts: dict[str, list[tuple[Way, Accepted]]] = {}
        solved = {}
        for name in question.methods:
            try:
                solved[name] = solve(family, family.methods[name], self.inputs)
            except Refusal:
                if name not in question.added_methods:
                    raise
        # By each accepted method that is valid for these givens.
        self.values: dict[str, dict[str, Value]] = {
            name: values for name, values in solved.items() if is_valid(family.methods[name], values)
        }
        if not self.values:
            first = family.methods[question.methods[0]]
            assert first.valid
            raise Broken(family, first.valid, solved[first.name])

    @cached_property
    def start(self) -> Start:
        """The values that a student may use for each given, as a `Start` that calculates accepted ranges from them."""
        return Start(given_spreads(self.given))

    @cached_property
    def right(self) -> dict[str, dict[str, Accepted]]:
        """The accepted range or options of each calculated part, as `right[method name][part name]`."""
        return {name: self.along(self.route(name)) for name in self.values}

    @cached_property
    def ways(self) -> Ways:
        """The right and the wrong ways to solve this question, with the methods and shortcuts valid for its givens."""
        valid = [
            name
            for name, shortcut in self.question.family.shortcuts.items()
            if not (shortcut.valid and first_broken([shortcut.valid], self.first))
        ]
        return _ways(self.question, tuple(self.values), tuple(valid))

    @property
    def wrong_ways(self) -> Sequence[WrongWay]:
        """The wrong ways to solve this question without shortcuts: the family's mistakes, and unaccepted methods."""
        return self.ways.named

    def by_shortcuts(self, part: str) -> list[tuple[Way, Accepted]]:
        """Return a pair (way of solving, accepted range) for each right answer to `part` that uses shortcuts.

        A shortcut is a textbook's approximation, such as W ≈ 0.1 d³.
        """
        if part not in self._by_shortcuts:
            self._by_shortcuts[part] = [
                (way, accepted)
                for way in self.ways.right_at(part)
                if way.shortcuts and (found := self.along(way.route).get(part))
                for accepted in self.start.narrowed(way.route, part, found, self.tolerance)
            ]
        return self._by_shortcuts[part]

    def accepted(self, part: str) -> list[Accepted]:
        """Return every range in which a part is right."""
        return [*(right[part] for right in self.right.values()), *(accepted for _, accepted in self.by_shortcuts(part))]

    def deviation(self, part: str, way: Way) -> float:
        """Return the relative error of a part's value by shortcuts, such as 0.02 for 2 % too high.

        The value is compared with the nearest exact value among the way's methods.
        """
        value = self.along(way.route)[part].value
        exact = [self.values[method][part] for method in way.methods]
        shares = [value / true - 1 for true in exact if isinstance(true, float) and isinstance(value, float) and true]
        return min(shares, key=abs, default=0.0)

    @property
    def first(self) -> Values:
        """The values of the givens and steps, by name, as the first accepted method calculates them.

        That method is the one that is shown first.
        """
        return next(iter(self.values.values()))

    def route(self, method: str) -> Route:
        """Return the route of the method with this name."""
        return self.question.family.methods[method].route

    def along(self, route: Route, tolerance: float | None = None) -> dict[str, Accepted]:
        """Return each calculated part's accepted range or options, by its name, if the steps of `route` are used."""
        found = self._along.get(route)
        if found is None:
            found = self._along[route] = self.start.accepted(
                route, self.question.asked_steps, tolerance or self.tolerance
            )
        return found

    def options(self, step: Step) -> tuple[str, ...]:
        """Return the names of the options that a student can choose from for `step`, or () if its answer is a number.

        The options may depend on this variant's givens.
        """
        return step.options if isinstance(step.options, tuple) else tuple(step.options(self.first))


@lru_cache(maxsize=256)
def _ways(question: Question, methods: tuple[str, ...], shortcuts: tuple[str, ...]) -> Ways:
    return Ways(question, methods, shortcuts)
