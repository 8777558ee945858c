"""What the review page keeps of each student. Everything else is marked again when it is shown."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from grader.class_marking import ClassToMark, MarkingRules
from grader.intake.submission import Submission
from grader.marking.points import ScoredProblem, Script
from grader.marking.review_reasons import review_reason, scripts_that_matter
from grader.marking.verdicts import Verdict
from grader.notices import Notice, NoticeKind
from grader.review.items import BoxItem
from reference.parallel import in_parallel
from reference.progress import Progress

_BATCH = 50


class GalleryEntry(NamedTuple):
    """A box that the program read and no person has looked at."""

    certainty: float
    item: BoxItem
    text: str
    unit: str
    verdict: Verdict
    picture: str
    outline: tuple[float, float, float, float]


class Summary(NamedTuple):
    """One student's total, and what the page lists for them."""

    name: str
    paper: str | None
    points: float
    max_points: float
    queued: list[tuple[NoticeKind, BoxItem]]
    gallery: list[GalleryEntry]
    notices: list[Notice]  # those that the queue doesn't stand for
    queued_notices: list[Notice]


def summarise_all(to_mark: ClassToMark, students: Sequence[str], progress: Progress) -> dict[str, Summary]:
    """The summaries of these students, by id. A large number of them is marked on all cores."""
    attempts = [to_mark.attempts(student) for student in students]
    if len(attempts) == 1:
        return {students[0]: summarise(attempts[0], to_mark.rules)}
    batches = [attempts[start : start + _BATCH] for start in range(0, len(attempts), _BATCH)]
    advance, summaries = progress("Marking", len(attempts)), []
    with in_parallel(partial(_summariser, to_mark.rules), batches) as done:
        for batch in done:
            summaries += batch
            advance(len(batch))
    return dict(zip(students, summaries, strict=True))


def _summariser(rules: MarkingRules) -> Callable[[Sequence[Sequence[Submission]]], list[Summary]]:
    return lambda batch: [summarise(attempts, rules) for attempts in batch]


def summarise(attempts: Sequence[Submission], rules: MarkingRules) -> Summary:
    """Mark one student's attempts, and keep only the summary."""
    counted, scripts, notices = rules.mark(attempts)
    queued = [
        box
        for script in scripts_that_matter(counted, scripts, rules.overrides)
        for problem in script.problems
        for box in _queued(script, problem)
    ]
    boxes = {(kind, item.problem, part) for kind, item in queued for part in (item.part, None)}
    boxes |= {("unreadable", item.problem, part) for _, item in queued for part in _names(scripts, item)}
    return Summary(
        counted.submission.name,
        counted.submission.variant,
        counted.points,
        counted.max_points,
        queued,
        [entry for problem in counted.problems for entry in _gallery(counted, problem)],
        [entry for entry in notices if (entry.kind, entry.problem, entry.part) not in boxes],
        [entry for entry in notices if (entry.kind, entry.problem, entry.part) in boxes],
    )


def box_item(script: Script, problem: ScoredProblem, part: str) -> BoxItem:
    """The name by which the page knows one part of a script."""
    return BoxItem(script.submission.id, script.attempt, problem.number, part)


def _names(scripts: Sequence[Script], item: BoxItem) -> Iterator[str]:
    problems = (problem for script in scripts for problem in script.problems if problem.number == item.problem)
    return (name for problem in problems for name in problem.work.answers)


def _queued(script: Script, problem: ScoredProblem) -> Iterator[tuple[NoticeKind, BoxItem]]:
    """The boxes that need a decision. For a part that only depends on another box's reading, that box is queued."""
    kinds: dict[str, NoticeKind] = {}
    for part in problem.parts:
        if doubt := review_reason(part, problem):
            kinds.setdefault(part.mark.depends_on or part.mark.part.name, doubt.kind)
    return ((kinds[name], box_item(script, problem, name)) for name in problem.work.answers if name in kinds)


def _gallery(script: Script, problem: ScoredProblem) -> Iterator[GalleryEntry]:
    for part in problem.parts:
        name, answer = part.mark.part.name, problem.work.answers[part.mark.part.name]
        is_unseen = answer.is_read_by_machine and not part.is_decided
        if (written := answer.handwriting) and is_unseen and not review_reason(part, problem):
            unit = (answer.bare or part.mark.part.input.unit).printed if answer.text else ""
            certainty = sum(chance for text, chance in written.candidates if text == answer.text)
            item = box_item(script, problem, name)
            yield GalleryEntry(certainty, item, answer.text, unit, part.mark.verdict, written.picture, written.outline)
