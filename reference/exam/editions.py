"""Editions: the problems as each build asked them, and the differences between two editions.

A paper keeps its code and its givens when the exam is edited, and it may be handed in after any later build.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, replace
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import msgspec

from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.exam_file import ExamShape
from reference.exam.model import Exam, Question, compile_exam
from reference.exam.ways import Ways
from reference.family.givens import Quantity
from reference.family.loader import compile_family
from reference.family.model import Condition, Family, Route, Step
from reference.family.source import Source
from reference.formulas.formula import Formula
from reference.formulas.table_calls import reading_of
from reference.formulas.tree import Apply, walk
from reference.tables.own import FirstRow


class IssuedBox(msgspec.Struct, frozen=True, omit_defaults=True):
    """A part's box, as students saw it."""

    part: str
    label: str
    symbol: str  # only a number has one
    unit: str
    points: float
    is_area: bool = False  # it takes a text, or stands for a work area


class BoxSet(msgspec.Struct, frozen=True):
    """The boxes of one problem, for the students who got one family."""

    problem: int  # from 1
    family: str
    boxes: tuple[IssuedBox, ...]


class Edition(msgspec.Struct, frozen=True, omit_defaults=True, dict=True):
    """The problems as one build asked them, and the papers that they were printed on."""

    code: str  # printed on papers and in Moodle questions; empty if they print none
    exam: ExamShape
    families: dict[str, Source] = {}
    boxes: tuple[BoxSet, ...] = ()
    issued: tuple[str, ...] = ()  # the codes of its papers and of their problems
    layouts: dict[str, str] = {}  # the tag of each paper's answer pages, by the paper's code
    is_converted: bool = False  # it was the latest edition when the key was converted from an earlier release

    @cached_property
    def compiled(self) -> Exam:
        """The `Exam` object that is compiled from the settings and families stored in this edition."""
        try:
            return compile_recorded(self.exam, self.families)
        except (Refusal, KeyError) as error:
            raise Refusal(f"the key is damaged (in an edition: {error}). Restore it from a copy.") from None

    def boxes_of(self, problem: int, family: str) -> tuple[IssuedBox, ...]:
        """Return the boxes that a problem had with one family, or () if this edition doesn't record them."""
        return next((found.boxes for found in self.boxes if (found.problem, found.family) == (problem, family)), ())


def compile_recorded(settings: ExamShape, families: Mapping[str, Source]) -> Exam:
    """Return the exam with these settings and families, as a key or an edition records them."""
    return compile_exam(settings, {name: _compiled(msgspec.json.encode(source)) for name, source in families.items()})


@lru_cache(maxsize=64)  # most editions share most of their families
def _compiled(source: bytes) -> Family:
    return compile_family(msgspec.json.decode(source, type=Source))


# What a change does to papers that are already out:
#   numbers: they could not have been drawn.        answers: other answers are asked for, or are right.
#   credit: the same answers may earn other marks.  wording: nothing, but new papers read differently.
Effect = Literal["numbers", "answers", "credit", "wording"]


class Change(NamedTuple):
    """One difference between two editions."""

    effect: Effect
    what: str  # in words, such as "the units"
    problem: int | None = None  # its number; None for a setting of the whole exam
    family: str | None = None  # None where the whole problem was added or removed


Givens = Mapping[str, Quantity]
_Facts = Iterator[tuple[Effect, str, object, object]]  # the effect of a change, its words, a subject, and the value


def diff(old: Edition, new: Edition, drawn: Mapping[tuple[int, str], Iterable[Givens]] | None = None) -> list[Change]:
    """Return every change between two editions of an exam that a student can see or that can change a mark.

    `drawn` holds the givens on the issued papers, by problem number and family. Givens that the edition `new` no longer
    allows count as a change too.
    """
    before, after = old.compiled, new.compiled
    changes = [Change("numbers", "a new seed")] if old.exam.seed != new.exam.seed else []
    if len(after.problems) < len(before.problems):
        changes.append(Change("numbers", "removing a problem"))
    for (number, family), givens in (drawn or {}).items():
        if number <= len(after.problems) and (
            what := _misfit(after.problems[number - 1].questions.get(family), givens)
        ):
            changes.append(Change("numbers", what, number, family))
    for setting in ("tolerance", "follow_through", "mistake_credit"):
        if getattr(before.marking, setting) != getattr(after.marking, setting):
            changes.append(Change("credit", f"{setting} in [marking]"))
    if before.language.decimal != after.language.decimal:
        changes.append(Change("credit", "the language's decimal separator"))
    for then, now in zip(before.problems, after.problems, strict=False):
        for family in sorted(then.questions.keys() & now.questions.keys()):
            found = _differences(then.questions[family], now.questions[family])
            changes += [Change(effect, what, now.number, family) for effect, what in found]
    changes += [Change("answers", "a new problem", added.number) for added in after.problems[len(before.problems) :]]
    return [*changes, Change("wording", "the boxes")] if old.boxes != new.boxes else changes


def _misfit(question: Question | None, drawn: Iterable[Givens]) -> str | None:
    """Return a phrase that names the edit after which a set of givens in `drawn` is no longer possible.

    Return None if `question` allows all the sets.
    """
    if question is None:
        return "the new family"
    allowed = {name: {value.identity for value in given.values} for name, given in question.givens.items()}
    for issued in drawn:
        if question.givens.keys() != issued.keys():
            return "the family's new list of givens"
        try:
            inputs = Solved(question, issued).inputs
            for name, given in question.givens.items():
                if issued[name].identity not in ({given.derive(inputs).identity} if given.formula else allowed[name]):
                    return f"the edit to {name}"
        except (Refusal, TypeError):  # the latter if a name has become a number, or the reverse
            return "the edit to the family or its methods"
    return None


def _differences(old: Question, new: Question) -> Iterable[tuple[Effect, str]]:
    """Return a pair (effect, description), such as ("answers", "the units"), for each change to a question.

    The facts that `_facts` lists for `old` and `new` are compared. A fact that only one of them has is left out,
    because it comes with a changed part, method or formula.
    """
    before, after = ({fact[:3]: fact[3] for fact in _facts(question)} for question in (old, new))
    return dict.fromkeys(fact[:2] for fact, value in before.items() if after.get(fact, value) != value)


def _facts(question: Question) -> _Facts:
    """Yield the facts that editions are compared by, each as (effect, description, key, value).

    They cover all that a student sees of a question, except the givens' values, and all that marking reads of it.
    """
    family, phrases = question.family, question.wording.phrases
    yield "answers", "the parts asked", None, question.ask
    yield "credit", "the points", question.ask, [round(part.points, 9) for part in question.parts]
    yield "credit", "the points", None, round(sum(part.points for part in question.parts), 9)
    yield "answers", "the methods accepted", None, set(question.methods)
    for name in question.methods:
        yield "answers", "the conditions of the methods", name, _condition(family.methods[name].valid, question)
    ways = Ways(question, question.methods, tuple(family.shortcuts))
    for name in question.asked_steps:
        yield from _facts_of_part(question, ways, name)
    for part in question.independent:
        yield "answers", "the settings of the parts", part.name, replace(part, points=0.0, label="")
        yield "wording", "the wording", part.name, part.label
    # Follow-through is withheld where a student's own answers break a condition.
    unasked, asked = family.steps.keys() - question.ask, set(question.ask)
    formulas = [condition.formula for condition in family.require if unasked.isdisjoint(condition.formula.names)]
    yield "credit", "the conditions under require", question.ask, {_form(f) for f in formulas if asked & set(f.names)}
    shown = ["statement", "given.", "tables.", *(f"figures.{name}." for name in family.figures)]
    shown += [f"remarks.{remark.name}." for remark in family.remarks if remark.after == "statement"]
    wording = {path: text for path, text in phrases.items() if path.startswith(tuple(shown))}
    drawn = family.source.definition.get("figures", {}) | family.source.pictures
    yield "wording", "the wording", None, (question.title, wording, question.wording.language.code, family.own_tables)
    yield "wording", "the figures", None, [(name, drawn.get(name)) for name in family.figures]


def _facts_of_part(question: Question, ways: Ways, part: str) -> _Facts:
    """Yield what two editions are compared by for one part: its formulas, units, signs, options and so on.

    Each item is (effect, description, key, value), as in `_facts`. The items cover the steps that lead to the part on
    every right route, and on every wrong route that earns credit.
    """
    family, wording = question.family, question.wording

    def steps(route: Route) -> set[Step]:
        return set(route.towards([part]).steps)

    plain = {name: steps(family.methods[name].route) for name in question.methods}
    usual = set().union(*plain.values())
    short = [way for way in ways.right_at(part) if way.shortcuts]
    wrong = [way for way in ways.wrong_at(part) if way.kind != "size"]  # other roundings follow from the formulas
    for name, route in plain.items():
        yield "answers", "the formulas or tables", (name, part), _forms(route)
    shortcuts = {
        (
            _forms(steps(way.route) - usual),
            *(_condition(family.shortcuts[name].valid, question) for name in way.shortcuts),
        )
        for way in short
    }
    mistakes = {
        (_forms(steps(way.route) - usual), way.most_credit, bool(wording.get("mistakes", way.name, "later")))
        for way in wrong
    }
    yield "answers", "the shortcuts accepted", (frozenset(plain), part), shortcuts
    yield "credit", "the mistakes that earn credit", (frozenset(plain), part), mistakes
    routes = [way.route for way in short] + [way.route for way in wrong]
    for name in sorted({step.name for step in usual.union(*map(steps, routes))}):
        step = family.steps[name]
        kind = [getattr(step.kind, field.name) for field in fields(step.kind) if field.name not in ("unit", "sign")]
        yield "answers", "the units", name, step.unit
        yield "answers", "the signs", name, step.sign
        yield "answers", "the kinds of answer", name, (type(step.kind), kind)
    # An answer that was typed, or picked in Moodle, names its option by the label.
    if isinstance(options := family.steps[part].options, tuple):
        yield "answers", "the options", part, {name: wording.choice(name) for name in options}
    else:
        labels = {path: text for path, text in wording.phrases.items() if path.startswith("choices.")}
        yield "answers", "the options", part, (_with_steps(options, question), labels)


def _condition(condition: Condition | None, question: Question) -> object:
    return condition and _with_steps(condition.formula, question)


def _with_steps(formula: Formula, question: Question) -> object:
    """Return a formula and the steps that it depends on, in a form that can be compared."""
    routes = (method.route.towards(formula.names) for method in question.family.methods.values())
    return _form(formula), _forms(step for route in routes for step in route.steps)


def _forms(steps: Iterable[Step]) -> frozenset[object]:
    return frozenset((step.name, step.same_as, _form(step.formula)) for step in steps)


def _form(formula: Formula) -> tuple[object, ...]:
    """Return a formula in a form that can be compared. Of a table, it holds only the columns that the formula reads."""
    form: list[object] = []
    for node in walk(formula.tree):
        if isinstance(reading := reading_of(node), FirstRow):
            form.append((reading.table.key.cells, *((column.cells, sign) for column, sign in reading.tests)))
        elif reading:
            form.append((type(reading), reading.table.key.cells, reading.column.cells))
        else:
            form.append((node.operator, len(node.operands)) if isinstance(node, Apply) else node)
    return tuple(form)
