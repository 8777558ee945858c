"""From marks to points: the lecturer's decisions and overrides, and the attempt that counts."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from grader.intake.submission import Decided, Submission, Work
from grader.marking.handwritten import mark_handwritten
from grader.marking.overrides import Overrides, SetMark, part_label
from grader.marking.overrides_file import Attempt
from grader.marking.verdicts import Mark, MarkedProblem
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.exam_file import Marking
from reference.exam.model import Exam, Question


@dataclass(frozen=True, slots=True)
class ScoredPart:
    label: str
    mark: Mark
    fraction: float
    max_points: float
    comment: str = ""
    overridden: bool = False
    dropped: bool = False
    is_decided: bool = False  # its mark was set, or left as it was, on the review page
    lapsed: str | None = None  # why a decision from there no longer holds

    @property
    def points(self) -> float:
        return self.fraction * self.max_points

    @property
    def is_settled(self) -> bool:
        return self.overridden or self.dropped or self.is_decided

    @property
    def found(self) -> str:
        """What the rules make of it, in a form that is stored."""
        mark = self.mark
        return f"{mark.verdict} {mark.fraction:g} {mark.doubt.kind if mark.doubt else ''}".strip()


@dataclass(frozen=True, slots=True)
class ScoredProblem:
    work: Work
    marked: MarkedProblem
    parts: tuple[ScoredPart, ...]
    unsolved: str | None  # why the key's givens have no solution

    @property
    def number(self) -> int:
        return self.work.problem + 1

    @property
    def points(self) -> float:
        return sum(part.points for part in self.parts)

    @property
    def max_points(self) -> float:
        return sum(part.max_points for part in self.parts)


@dataclass(frozen=True, slots=True)
class Script:
    """A paper or an attempt, marked."""

    submission: Submission
    problems: tuple[ScoredProblem, ...]
    max_points: float

    @property
    def points(self) -> float:
        return sum(problem.points for problem in self.problems)

    @property
    def percent(self) -> float:
        return round(100 * self.points / self.max_points, 2) if self.max_points else 0.0

    @property
    def attempt(self) -> int:
        return self.submission.attempt


def score_attempts(
    attempts: Sequence[Submission], overrides: Overrides, held: Collection[int]
) -> tuple[Script, list[Script]]:
    """The script that counts, and all of them. `held` gives the indexes of the problems that the class was set."""
    student, exam = attempts[0].id, overrides.exam
    marked = [(one, [_marked(work, exam) for work in one.works]) for one in attempts]

    def script(index: int, counts: bool) -> Script:
        submission, problems = marked[index]
        set_marks = {
            **(overrides.marks.get((student, None), {}) if counts else {}),
            **overrides.marks.get((student, submission.attempt), {}),
        }
        scored = [_scored(*problem, overrides, set_marks) for problem in problems]
        missing = set(held) - {work.problem for work in submission.works}
        most = sum(problem.max_points for problem in scored) + sum(_worth(index, overrides) for index in missing)
        return Script(submission, tuple(scored), most)

    scripts = [script(index, counts=False) for index in range(len(attempts))]
    chosen = min(range(len(scripts)), key=lambda index: _rank(scripts[index], overrides.attempt))
    counted = scripts[chosen] = script(chosen, counts=True)
    return counted, scripts


def grade_for(percent: float, boundaries: Mapping[str, float]) -> str | None:
    reached = [grade for grade, least in boundaries.items() if percent >= least]
    return max(reached, key=boundaries.__getitem__, default=None)


def mark_work(work: Work, question: Question, marking: Marking) -> tuple[MarkedProblem, str | None]:
    """Where the key's givens have no solution, every answer waits for a person, and the second result says why."""
    try:
        return mark_handwritten(Solved(question, work.issued.given, marking.tolerance), work.answers, marking), None
    except Refusal as refusal:
        marks = tuple(Mark(part, work.answers[part.name].text, "unreadable", 0.0, {}) for part in question.parts)
        return MarkedProblem(question, None, marks, None, mixes_methods=False), str(refusal)


def _rank(script: Script, attempt: Attempt) -> tuple[float, int]:
    """Least for the one that counts. Of equally good attempts, that is the earliest."""
    return -script.percent if attempt == "best" else 0, -script.attempt if attempt == "last" else script.attempt


def _marked(work: Work, exam: Exam) -> tuple[Work, MarkedProblem, str | None]:
    return work, *mark_work(work, work.question(exam), exam.marking)


def _scored(
    work: Work, marked: MarkedProblem, unsolved: str | None, overrides: Overrides, set_marks: Mapping[str, SetMark]
) -> ScoredProblem:
    parts = []
    for mark in marked.marks:
        label, worth = part_label(work.problem + 1, mark.part.name), mark.part.points
        if drop := overrides.dropped.get(label):
            fraction, worth = (1.0, worth) if drop.full_marks else (mark.fraction, 0.0)
            parts.append(ScoredPart(label, mark, fraction, worth, drop.comment.strip(), dropped=True))
        elif (set_mark := set_marks.get(label)) and set_mark.is_for(work.issued.code):
            parts.append(ScoredPart(label, mark, set_mark.fraction, worth, set_mark.comment, overridden=True))
        else:
            parts.append(_as_decided(ScoredPart(label, mark, mark.fraction, worth), work.decided.get(mark.part.name)))
    return ScoredProblem(work, marked, tuple(parts), unsolved)


def _as_decided(part: ScoredPart, decided: Decided | None) -> ScoredPart:
    """A decision was made in view of what the rules found, which another answer or a setting may have changed."""
    if decided is None:
        return part
    is_same = decided.found == part.found
    if decided.fraction is None:
        return replace(part, comment=decided.comment, is_decided=is_same, lapsed=decided.lapsed)
    if part.fraction > decided.fraction and not is_same:
        return replace(part, lapsed=f"has lost your mark of {decided.fraction:.0%}, since the rules now give more")
    return replace(part, fraction=decided.fraction, comment=decided.comment, overridden=True, is_decided=True)


def _worth(index: int, overrides: Overrides) -> float:
    """The points of a problem that an attempt lacks."""
    question = next(iter(overrides.exam.problems[index].questions.values()))
    drops = [(part, overrides.dropped.get(part_label(index + 1, part.name))) for part in question.parts]
    return sum(part.points for part, drop in drops if not drop or drop.full_marks)
