"""An exam: its problems, their parts, and the families that they are made from."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import msgspec
from msgspec import UNSET

from reference.errors import Refusal, check_known, located, suggest
from reference.exam.exam_file import ExamShape, Marking, ProblemShape, QuestionShape, read_shape
from reference.exam.parts import CalculatedPart, IndependentPart, Part, read_part
from reference.family.givens import Given
from reference.family.loader import SOLE_METHOD, check_ask, check_method, compile_family, load_family
from reference.family.model import Family, Method, Route, Step
from reference.family.source import Source
from reference.family.wording import PLACEHOLDER, Wording, check_wording, family_wording
from reference.files.decoding import read_toml
from reference.files.pictures import Picture, read_picture
from reference.language import Language, load_language
from reference.units import Unit, parse_unit

NO_FAMILY = "no-family"  # the name of the empty family that stands in where a problem has none


@dataclass(frozen=True, eq=False)
class Question:
    """One problem with one of its families, as the students who get that family see it."""

    family: Family
    wording: Wording
    title: str
    givens: Mapping[str, Given]  # with the exam's own values in place of the family's
    set_by_exam: frozenset[str]
    parts: tuple[Part, ...]
    methods: tuple[str, ...]  # that are accepted; the first is shown first
    shortcuts: bool = True  # whether the family's are accepted
    added_methods: frozenset[str] = frozenset()  # of `methods`, those that the variants were not drawn for
    in_own_units: "Question | None" = None  # what is drawn from, so that the exam's units change no draw

    @cached_property
    def ask(self) -> tuple[str, ...]:
        """The names of all the parts, in the order printed."""
        return tuple(part.name for part in self.parts)

    @cached_property
    def calculated(self) -> tuple[CalculatedPart, ...]:
        """The parts of this question whose answers are calculated by the family's formulas."""
        return tuple(part for part in self.parts if isinstance(part, CalculatedPart))

    @cached_property
    def asked_steps(self) -> tuple[str, ...]:
        """The names of the calculated parts."""
        return tuple(part.name for part in self.calculated)

    @cached_property
    def independent(self) -> tuple[IndependentPart, ...]:
        """The parts of this question that the lecturer wrote in [[problem.part]] tables of the exam file."""
        return tuple(part for part in self.parts if isinstance(part, IndependentPart))

    @cached_property
    def askable(self) -> Mapping[str, Part]:
        """All the parts that this question asks or could ask, by name.

        A step of the family that is not asked is included as a part with 0 points.
        """
        steps = {name: CalculatedPart.of(step, 0.0, self.wording) for name, step in self.family.steps.items()}
        return {**steps, **{part.name: part for part in self.parts}}


@dataclass(frozen=True, eq=False)
class Problem:
    """One numbered task of an exam."""

    number: int
    points: float
    questions: Mapping[str, Question]  # by family; each student gets one


@dataclass(frozen=True)
class Column:
    """A part's column in the answer spreadsheet."""

    problem: int  # index in the exam
    part: str
    unit: Unit

    @property
    def header(self) -> str:
        """The column's heading, such as "1.tau_max [MPa]"."""
        return f"{self.problem + 1}.{self.part}" + (f" [{self.unit.name}]" if self.unit.name else "")


@dataclass(frozen=True, eq=False)
class Exam:
    """An exam file's settings, with its families compiled and its problems checked."""

    settings: ExamShape
    language: Language
    families: Mapping[str, Family]  # by the name or path that the exam file uses
    problems: tuple[Problem, ...]
    logo: Picture | None = None

    @property
    def title(self) -> str:
        """The exam's title."""
        return self.settings.title

    @property
    def marking(self) -> Marking:
        """The settings in the exam file's [marking] table, such as the tolerance and the credit for mistakes."""
        return self.settings.marking

    @property
    def points(self) -> float:
        """The points of all problems together."""
        return sum(problem.points for problem in self.problems)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        """The columns of the answer spreadsheet. A problem with several families has the columns of them all."""
        return tuple(
            dict.fromkeys(
                Column(index, part.name, part.input.unit)
                for index, problem in enumerate(self.problems)
                for question in problem.questions.values()
                for part in question.parts
            )
        )


def load_exam(path: Path, earlier: Mapping[str, Source] | None = None) -> tuple[Exam, list[str]]:
    """Read an exam file and its families, and return a pair: the exam, and notes for the lecturer about the files."""
    table, notes = read_toml(path)
    with located(str(path)):
        settings = read_shape(table)
        families = {}
        for number, problem in enumerate(settings.problem, 1):
            for name in (question.family for question in problem.questions() if question.family not in families):
                with located(f"problem {number}"):
                    families[name], more = load_family(name, path.parent, settings.language, (earlier or {}).get(name))
                notes += more
        with located("logo"):
            logo = read_picture(path.parent / settings.logo) if settings.logo else None
        exam = compile_exam(settings, families, logo)
    notes += dict.fromkeys(
        f'{question.family.name} lacks some or all of its wording in "{exam.language.code}", so its own is printed.'
        for problem in exam.problems
        for question in problem.questions.values()
        if question.wording.untranslated
    )
    return exam, notes


def compile_exam(settings: ExamShape, families: Mapping[str, Family], logo: Picture | None = None) -> Exam:
    """Return the exam that is compiled from `settings` and from families that are already loaded."""
    with located("language"):
        language = load_language(settings.language)
    problems = []
    for number, shape in enumerate(settings.problem, 1):
        with located(f"problem {number}"):
            problems.append(_problem(number, shape, families, language, settings.marking))
    return Exam(settings, language, families, tuple(problems), logo)


def pose(family: Family, shape: QuestionShape, points: float, language: Language, shortcuts: bool = True) -> Question:
    """Return the `Question` made from `family` with the parts, methods, givens and units that the exam file sets.

    `shape` holds those settings. `points` are divided among the calculated parts by their weights.
    """
    ask = shape.ask or family.ask
    check_ask(family, ask)
    methods = tuple(dict.fromkeys(shape.methods or family.default_methods))
    for name in methods:
        check_method(family, name)
    givens = dict(family.givens)
    for name, entry in shape.given.items():
        check_known(name, givens, f"{family.name} has no given")
        with located(f"given {name}"):
            givens[name] = givens[name].set_to(entry)
    for name in shape.weights:
        if name not in ask:
            raise Refusal(f'"{name}" has a weight but is not asked for. {suggest(name, ask)}', "weights")
    weights = {name: shape.weights.get(name, 1.0) for name in ask}
    wording, total = family_wording(family, language), sum(weights.values())
    parts = tuple(CalculatedPart.of(family.steps[name], points * weights[name] / total, wording) for name in ask)
    title, shortcuts = shape.title or wording.get("title"), shortcuts if shape.shortcuts is None else shape.shortcuts
    question = Question(family, wording, title, givens, frozenset(shape.given), parts, methods, shortcuts)
    if not (shape.units or shape.working_units):
        return question
    family = in_other_units(family, ask, shape.units, shape.working_units)
    parts = tuple(CalculatedPart.of(family.steps[part.name], part.points, wording) for part in parts)
    return replace(question, family=family, parts=parts, in_own_units=question)


def pose_alone(family: Family, given: Mapping[str, Any] | None = None) -> Question:
    """Return a family's question for use outside any exam: in English, with the family's own parts and methods."""
    return pose(family, QuestionShape(family=family.name, given=dict(given or {})), 1.0, load_language("en"))


def _problem(
    number: int, shape: ProblemShape, families: Mapping[str, Family], language: Language, marking: Marking
) -> Problem:
    independent = []
    for place, table in enumerate([] if shape.part is UNSET else shape.part, 1):
        with located(f"part {place}"):
            independent.append(read_part(table))
    taken = sum(part.points for part in independent)
    points = taken if shape.points is UNSET else shape.points
    if shape.family is UNSET:
        entry = QuestionShape(family=NO_FAMILY, title=shape.title)
        posed = [pose(_empty_family(shape, taken, language), entry, 0.0, language)]
    elif shape.statement is not UNSET:
        raise Refusal("a problem with a family prints the family's statement. Remove one of the two.", "statement")
    elif points - taken < 1e-9 * points:
        cure = f"Give the problem more than {taken:g} points, or the parts fewer."
        raise Refusal(f"its [[problem.part]] tables leave none of its {points:g} points for the family. {cure}")
    else:
        posed = [pose(families[q.family], q, points - taken, language, marking.shortcuts) for q in shape.questions()]
    questions: dict[str, Question] = {}
    units: dict[str, Unit] = {}
    for question in posed:
        if (name := question.family.name) in questions:
            raise Refusal(f'two of its families are called "{name}". Remove or rename one.')
        _check_parts(independent, question.family)
        questions[name] = replace(question, parts=(*question.parts, *independent))
        for part in question.parts:
            if units.setdefault(part.name, part.input.unit) != part.input.unit:
                raise Refusal(
                    f"its families ask for {part.name} in different units, so they can't share a column of the "
                    "answer spreadsheet. Ask for it in only one of them."
                )
    return Problem(number, points, questions)


def _empty_family(shape: ProblemShape, points: float, language: Language) -> Family:
    """Return a family with a title and a statement but no givens or steps, for a problem that names no family.

    With it, the code that picks random givens or writes key.json needs no special case for such a problem.
    """
    if not (shape.title and shape.statement is not UNSET and points):
        raise Refusal(
            '"family" is missing. Add it, or give the problem a title, a statement and [[problem.part]] tables.'
        )
    for name in ("ask", "methods", "given", "weights", "units", "working_units"):
        if getattr(shape, name):
            raise Refusal("only a problem with a family has this setting. Remove it, or add a family.", name)
    if shape.points is not UNSET and not math.isclose(shape.points, points):
        raise Refusal(f"the parts have {points:g} points, not {shape.points:g}. Remove this setting.", "points")
    source = Source(NO_FAMILY, {"language": language.code, "title": shape.title, "statement": shape.statement}, {}, {})
    method = Method(SOLE_METHOD, Route(()), {}, None, False, ())
    family = Family(source, {}, {}, {SOLE_METHOD: method}, {}, {}, lambda *_: method.route, (), (), (), (), (), {}, ())
    check_wording(family)
    return family


def _check_parts(parts: Sequence[IndependentPart], family: Family) -> None:
    """Refuse a part whose name is taken, or whose text shows a value that is not a given."""
    taken = {*family.givens, *family.steps}
    for place, part in enumerate(parts, 1):
        with located(f"part {place}"):
            if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", part.name):
                raise Refusal(f'"{part.name}" can\'t name a part. Use Latin letters, digits and _, as in sketch_1.')
            if part.name in taken:
                raise Refusal(f'a given, a step or another part is called "{part.name}" too. Choose another name.')
            taken.add(part.name)
            for before, name, after in PLACEHOLDER.findall(part.label):
                if (before or after) and name not in family.givens:
                    cure = suggest(name, family.givens)
                    raise Refusal(f'there is no given "{name}" whose value could stand here. {cure}', "text")


def in_other_units(family: Family, ask: Collection[str], units: Mapping[str, str], working: Sequence[str]) -> Family:
    """Return the family compiled as if its file named these units, so that every step has its new unit everywhere."""
    steps = dict(family.source.definition["steps"])
    for name, text in units.items():
        if name not in ask:
            raise Refusal(f'"{name}" has a unit but is not asked for. {suggest(name, ask)}', "units")
        with located(f"unit of {name}"):
            _check(family.steps[name], unit := parse_unit(text))
        entry = steps[name]
        steps[name] = ({"formula": entry} if isinstance(entry, str) else entry) | {"unit": unit.name}
    definition = family.source.definition | {"steps": steps} | ({"working_units": list(working)} if working else {})
    return compile_family(msgspec.structs.replace(family.source, definition=definition))


def _check(step: Step, unit: Unit) -> None:
    own = step.unit.name or "a pure number"
    if not step.kind.is_numeric:
        raise Refusal("it is a choice, which has no unit. Leave it out.")
    if unit.dimension != step.unit.dimension:
        raise Refusal(f'"{unit.name}" has the wrong dimension. Give a unit that converts to {own}.')
    if unit.zero_offset != step.unit.zero_offset:
        raise Refusal(
            f"{own} and {unit.name} start from different zeros, so one can't be asked in place of the other. "
            "Leave it out: students may still type their answer with either unit."
        )
    decades = math.log10(unit.factor / step.unit.factor)
    if step.kind.is_exact and abs(decades - round(decades)) > 1e-9:
        raise Refusal(
            f"it is rounded to a size in {own}, which is no round number in {unit.name}. "
            "Leave it out, or ask for the step that it is rounded from."
        )
