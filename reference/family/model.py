"""A problem family: givens and a chain of formulas, from which everything else is derived."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field

from reference.answers.kind import AnswerKind, Sign
from reference.family.figures import FigureDefinition
from reference.family.givens import Given, Quantity
from reference.family.source import Source
from reference.formulas.formula import Formula
from reference.formulas.tree import Node
from reference.tables.own import OwnTable
from reference.units import Unit
from reference.working_units import BASE_UNITS, WorkingUnits


@dataclass(frozen=True, eq=False)
class Step:
    """One formula of a family, with its unit and its kind of answer."""

    name: str
    formula: Formula
    unit: Unit
    kind: AnswerKind
    sign: Sign
    options: Formula | tuple[str, ...]  # the options of a choice
    figures: tuple[str, ...]
    same_as: str | None  # an earlier step that this one reaches by another way, and whose range it widens


class Route:
    """The steps of one method, with or without a mistake, each after those that it reads."""

    def __init__(self, steps: tuple[Step, ...]) -> None:
        self.steps = steps
        self.names = frozenset(step.name for step in steps)
        self.rounds_a_size = any(step.kind.is_numeric and step.kind.is_exact for step in steps)
        self._shortened: dict[tuple[str, ...], Route] = {}

    def towards(self, names: Iterable[str]) -> "Route":
        """Return a shorter route that has only the steps `names` and the steps that are needed to calculate them."""
        wanted = tuple(names)
        if wanted not in self._shortened:
            needed = self.reads(wanted)
            needed |= self.reads(step.name for step in self.steps if step.same_as in needed)
            self._shortened[wanted] = Route(tuple(step for step in self.steps if step.name in needed))
        return self._shortened[wanted]

    def reads(self, names: Iterable[str], known: Collection[str] = ()) -> set[str]:
        """Return the set of `names` and of every given and step that they depend on.

        The search stops at the `known` steps.
        """
        needed = set(names)
        for step in reversed(self.steps):
            if step.name in needed and step.name not in known:
                needed.update(step.formula.names)
        return needed - {"pi"}


@dataclass(frozen=True, eq=False)
class Condition:
    """A formula that is true or false for a variant."""

    text: str
    formula: Formula
    why: str  # what it means when the condition fails, if the family says
    if_asked: str = ""  # under vary: the step that must be asked for, or else the condition holds for everyone


@dataclass(frozen=True, eq=False)
class Equations:
    """A set of equations that some steps satisfy, and the formulas that follow for those steps."""

    name: str
    held: tuple[Node, ...]
    trees: Mapping[str, Node]  # by step
    interval: tuple[Formula, ...]  # the interval's two ends, if the root is found numerically
    within: Condition | None  # the condition that a closed form lies in the stated interval


@dataclass(frozen=True, eq=False)
class Method:
    """A valid way to solve a family's problem."""

    name: str
    route: Route
    mistaken: Mapping[str, Route]  # by mistake
    valid: Condition | None
    off: bool
    figures: tuple[str, ...]
    leads: bool = False  # the worked solution shows it in full, wherever it is accepted


@dataclass(frozen=True, eq=False)
class Shortcut:
    """A textbook's approximation, which can be combined with any method."""

    name: str
    steps: frozenset[str]  # the steps that it replaces. Two shortcuts that share one are alternatives.
    valid: Condition | None


@dataclass(frozen=True)
class Remark:
    """A sentence that is printed only where its condition holds, such as which criterion governs."""

    name: str
    after: str  # a step, or "statement"
    when: Formula | None


@dataclass(frozen=True)
class Example:
    """Known results from outside the family, which `check` reproduces."""

    method: str
    given: Mapping[str, Quantity]
    expect: Mapping[str, Quantity | tuple[str, ...]]
    tolerance: float
    source: str


@dataclass(frozen=True, eq=False)
class Family:
    """One kind of problem, checked and compiled."""

    source: Source
    givens: Mapping[str, Given]  # in the order printed
    steps: Mapping[str, Step]  # each with its formula in the first method that has the step
    methods: Mapping[str, Method]
    mistakes: Mapping[str, float | None]  # the most credit that each earns, where the family limits it
    shortcuts: Mapping[str, Shortcut]
    route: Callable[[str, str | None, tuple[str, ...]], Route]  # of a method, with a mistake and with shortcuts
    ask: tuple[str, ...]
    require: tuple[Condition, ...]
    realistic: tuple[Condition, ...]
    vary: tuple[Condition, ...]  # each holds in about half of the drawn variants
    remarks: tuple[Remark, ...]
    tables: Mapping[str, Formula]
    figures: tuple[str, ...]
    examples: tuple[Example, ...] = ()
    equations: tuple[Equations, ...] = ()
    own_tables: tuple[OwnTable, ...] = ()  # those that the statement prints
    own_figures: Mapping[str, FigureDefinition] = field(default_factory=dict)
    working_units: WorkingUnits = BASE_UNITS

    @property
    def name(self) -> str:
        """The family's name, such as "i-section-shear"."""
        return self.source.name

    @property
    def default_methods(self) -> tuple[str, ...]:
        """The names of the methods that are accepted unless an exam lists others."""
        return tuple(name for name, method in self.methods.items() if not method.off)
