"""From automatic and manual marks to points, and choosing the attempt that counts."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from grader.intake.submission import ManualMark, Submission, Work
from grader.marking.handwritten import mark_handwritten
from grader.marking.overrides import Overrides, part_label
from grader.marking.overrides_file import Attempt
from grader.marking.verdicts import Mark, MarkedProblem
from grader.notices import notice
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.exam_file import Marking
from reference.exam.model import Exam, Question


@dataclass(frozen=True, slots=True)
class ScoredPart:
    """One answer with its automatic mark, and the mark that counts."""

    label: str
    mark: Mark  # the automatic one
    fraction: float
    max_points: float
    comment: str = ""
    manual: ManualMark | None = None  # that counts: it gave `fraction`, or it accepted the automatic mark
    dropped: bool = False
    why_unused: str | None = None  # why a marker's decision doesn't count, in words that follow "This answer"

    @property
    def points(self) -> float:
        return self.fraction * self.max_points

    @property
    def overridden(self) -> bool:
        """Whether a person gave the mark."""
        return self.manual is not None and self.manual.fraction is not None

    @property
    def is_decided(self) -> bool:
        """Whether a marker gave or accepted the mark on the review page."""
        return self.manual is not None and not self.manual.is_override

    @property
    def is_settled(self) -> bool:
        """Whether the part needs no more review, because a person has given, accepted or dropped its mark."""
        return self.manual is not None or self.dropped

    @property
    def automatic(self) -> str:
        """The automatic mark as a text that a decision stores, such as "wrong 0 near-miss"."""
        mark = self.mark
        return f"{mark.verdict} {mark.fraction:g} {mark.doubt.kind if mark.doubt else ''}".strip()


@dataclass(frozen=True, slots=True)
class ScoredProblem:
    """One student's answers to one problem, with the marks that count."""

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
    """Return a pair: the marked script that counts, and all the student's marked scripts.

    `held` has the indexes of the class's problems.
    """
    student, exam = attempts[0].id, overrides.exam
    marked = [(attempt, [_marked(work, exam) for work in attempt.works]) for attempt in attempts]

    def script(index: int, counts: bool) -> Script:
        submission, problems = marked[index]
        for_counted = overrides.marks.get((student, None), {}) if counts else {}
        set_marks = {**for_counted, **overrides.marks.get((student, submission.attempt), {})}
        scored = [_scored(*problem, overrides, set_marks) for problem in problems]
        missing = set(held) - {work.problem for work in submission.works}
        most = sum(problem.max_points for problem in scored) + sum(_worth(index, overrides) for index in missing)
        return Script(submission, tuple(scored), most)

    scripts = [script(index, counts=False) for index in range(len(attempts))]
    chosen = min(range(len(scripts)), key=lambda index: _rank(scripts[index], overrides.attempt))
    counted = scripts[chosen] = script(chosen, counts=True)
    return counted, scripts


def grade_for(percent: float, boundaries: Mapping[str, float]) -> str | None:
    """Return the highest grade whose boundary the percentage reaches, or None."""
    reached = [grade for grade, least in boundaries.items() if percent >= least]
    return max(reached, key=boundaries.__getitem__, default=None)


def mark_work(work: Work, question: Question, marking: Marking) -> tuple[MarkedProblem, str | None]:
    """Return a pair: the automatic marks of one problem, and None.

    If the givens have no solution, the pair holds unreadable marks and the reason.
    """
    try:
        return mark_handwritten(Solved(question, work.issued.given, marking.tolerance), work.answers, marking), None
    except Refusal as refusal:
        marks = tuple(Mark(part, work.answers[part.name].text, "unreadable", 0.0, {}) for part in question.parts)
        return MarkedProblem(question, None, marks, None, mixes_methods=False), str(refusal)


def _rank(script: Script, attempt: Attempt) -> tuple[float, int]:
    """Return a sort key that is least for the attempt that counts. Of equally good attempts, the earliest counts."""
    return -script.percent if attempt == "best" else 0, -script.attempt if attempt == "last" else script.attempt


def _marked(work: Work, exam: Exam) -> tuple[Work, MarkedProblem, str | None]:
    return work, *mark_work(work, work.question(exam), exam.marking)


def final_mark(part: ScoredPart, manual: Sequence[ManualMark]) -> ScoredPart:
    """Return the part with the mark that counts: an override first, then a marker's mark, and else the automatic mark.

    A marker judged the automatic mark that they saw. If another answer or a setting has changed that mark, their
    acceptance ends. Their own mark is kept, unless the automatic mark is now higher.
    """
    comments = [part.comment]
    for mark in sorted(manual, key=lambda mark: not mark.is_override):
        has_changed = not mark.is_override and mark.automatic != part.automatic
        if part.is_settled or (has_changed and mark.fraction is None):
            pass
        elif mark.fraction is None:
            part = replace(part, manual=mark)
        elif has_changed and part.fraction > mark.fraction:
            part = replace(part, why_unused=notice("automatic-mark-is-higher", mark=f"{mark.fraction:.0%}").message)
            continue
        else:
            part = replace(part, fraction=mark.fraction, manual=mark)
        comments.append(mark.comment)
    return replace(part, comment=" ".join(filter(None, dict.fromkeys(comments))))


def _scored(
    work: Work, marked: MarkedProblem, unsolved: str | None, overrides: Overrides, set_marks: Mapping[str, ManualMark]
) -> ScoredProblem:
    parts = []
    for mark in marked.marks:
        label, worth = part_label(work.problem + 1, mark.part.name), mark.part.points
        decided, override = work.decided.get(mark.part.name), set_marks.get(label)
        manual = [it for it in (override, decided and decided.mark) if it and it.is_for(work.issued.code)]
        if drop := overrides.dropped.get(label):
            fraction, worth = (1.0, worth) if drop.full_marks else (mark.fraction, 0.0)
            part = ScoredPart(label, mark, fraction, worth, drop.comment.strip(), dropped=True)
        else:
            part = ScoredPart(label, mark, mark.fraction, worth, why_unused=decided.why_unused if decided else None)
        parts.append(final_mark(part, manual) if manual else part)
    return ScoredProblem(work, marked, tuple(parts), unsolved)


def _worth(index: int, overrides: Overrides) -> float:
    """Return the points of the problem with this index, without its dropped parts."""
    question = next(iter(overrides.exam.problems[index].questions.values()))
    drops = [(part, overrides.dropped.get(part_label(index + 1, part.name))) for part in question.parts]
    return sum(part.points for part, drop in drops if not drop or drop.full_marks)
