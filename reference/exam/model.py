"""An exam: its problems, each posed from one or more families."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from reference.answers.accepted import Accepted
from reference.errors import Refusal, located, suggest
from reference.exam.exam_file import ExamShape, Marking, ProblemShape, QuestionShape, read_shape
from reference.exam.other_units import in_other_units
from reference.family.givens import Given
from reference.family.loader import check_ask, check_method, load_family
from reference.family.model import Family, Step
from reference.family.source import Source
from reference.family.wording import Wording, family_wording
from reference.files.decoding import read_toml
from reference.files.pictures import Picture, read_picture
from reference.formulas.formula import Value
from reference.language import Language, load_language
from reference.units import Unit


@dataclass(frozen=True)
class Part:
    step: Step
    points: float

    @cached_property
    def name(self) -> str:
        return self.step.name

    def fits(self, answer: Value, accepted: Accepted) -> bool:
        return self.step.kind.fits(answer, accepted)

    def is_spoiled(self, found: Accepted, rights: Iterable[Accepted]) -> bool:
        """Whether what a wrong way gives is a wrong value, and not the right one rounded another way."""
        return not any(self.step.kind.fits(found.value, right) for right in rights)


@dataclass(frozen=True, eq=False)
class Question:
    """One family, as the exam poses it."""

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
        return tuple(part.name for part in self.parts)


@dataclass(frozen=True, eq=False)
class Problem:
    number: int
    points: float
    questions: Mapping[str, Question]  # by family; each student gets one


@dataclass(frozen=True)
class Column:
    """A part's column on the answer sheet."""

    problem: int  # index in the exam
    part: str
    unit: Unit

    @property
    def header(self) -> str:
        return f"{self.problem + 1}.{self.part}" + (f" [{self.unit.name}]" if self.unit.name else "")


@dataclass(frozen=True, eq=False)
class Exam:
    settings: ExamShape
    language: Language
    families: Mapping[str, Family]  # by the name or path that the exam file uses
    problems: tuple[Problem, ...]
    logo: Picture | None = None

    @property
    def title(self) -> str:
        return self.settings.title

    @property
    def marking(self) -> Marking:
        return self.settings.marking

    @property
    def points(self) -> float:
        return sum(problem.points for problem in self.problems)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        """Where a problem has several families, it has the columns of them all."""
        return tuple(
            dict.fromkeys(
                Column(index, part.name, part.step.unit)
                for index, problem in enumerate(self.problems)
                for question in problem.questions.values()
                for part in question.parts
            )
        )


def load_exam(path: Path, earlier: Mapping[str, Source] | None = None) -> tuple[Exam, list[str]]:
    """Read an exam file and its families. The notes say what a person should know about them."""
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
    with located("language"):
        language = load_language(settings.language)
    problems = []
    for number, shape in enumerate(settings.problem, 1):
        with located(f"problem {number}"):
            problems.append(_problem(number, shape, families, language, settings.marking))
    return Exam(settings, language, families, tuple(problems), logo)


def pose(family: Family, shape: QuestionShape, points: float, language: Language, shortcuts: bool = True) -> Question:
    ask = shape.ask or family.ask
    check_ask(family, ask)
    methods = tuple(dict.fromkeys(shape.methods or family.default_methods))
    for name in methods:
        check_method(family, name)
    givens = dict(family.givens)
    for name, entry in shape.given.items():
        if name not in givens:
            raise Refusal(f'{family.name} has no given "{name}". {suggest(name, givens)}')
        with located(f"given {name}"):
            givens[name] = givens[name].set_to(entry)
    for name in shape.weights:
        if name not in ask:
            raise Refusal(f'"{name}" has a weight but is not asked for. {suggest(name, ask)}', "weights")
    weights = {name: shape.weights.get(name, 1.0) for name in ask}
    parts = tuple(Part(family.steps[name], points * weight / sum(weights.values())) for name, weight in weights.items())
    wording = family_wording(family, language)
    title, shortcuts = shape.title or wording.get("title"), shortcuts if shape.shortcuts is None else shape.shortcuts
    question = Question(family, wording, title, givens, frozenset(shape.given), parts, methods, shortcuts)
    if not (shape.units or shape.working_units):
        return question
    family = in_other_units(family, ask, shape.units, shape.working_units)
    parts = tuple(Part(family.steps[part.name], part.points) for part in parts)
    return replace(question, family=family, parts=parts, in_own_units=question)


def pose_alone(family: Family, given: Mapping[str, Any] | None = None) -> Question:
    """Outside any exam: in English, and with the family's own parts and methods."""
    return pose(family, QuestionShape(family=family.name, given=dict(given or {})), 1.0, load_language("en"))


def _problem(
    number: int, shape: ProblemShape, families: Mapping[str, Family], language: Language, marking: Marking
) -> Problem:
    questions: dict[str, Question] = {}
    units: dict[str, Unit] = {}
    for entry in shape.questions():
        family = families[entry.family]
        if family.name in questions:
            raise Refusal(f'two of its families are called "{family.name}". Remove or rename one.')
        questions[family.name] = pose(family, entry, shape.points, language, marking.shortcuts)
        for part in questions[family.name].parts:
            if units.setdefault(part.name, part.step.unit) != part.step.unit:
                raise Refusal(
                    f"its families ask for {part.name} in different units, so they can't share a column of the "
                    "answer sheet. Ask for it in only one of them."
                )
    return Problem(number, shape.points, questions)
