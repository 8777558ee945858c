"""The little that the desk keeps of each student. All else is marked afresh when it is looked at."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from grader.class_marking import Marker
from grader.intake.submission import Submission
from grader.marking.points import ScoredProblem, Script
from grader.marking.verdicts import Verdict
from grader.marking.waiting import that_matter, why_it_waits
from grader.notices import Notice, NoticeKind
from grader.review.items import BoxItem
from reference.parallel import in_parallel
from reference.progress import Progress

_BATCH = 50


class GalleryEntry(NamedTuple):
    """A box that was read without a person."""

    certainty: float
    item: BoxItem
    text: str
    unit: str
    verdict: Verdict
    picture: str
    outline: tuple[float, float, float, float]


class Summary(NamedTuple):
    name: str
    paper: str | None
    points: float
    max_points: float
    waiting: list[tuple[NoticeKind, BoxItem]]
    glances: list[GalleryEntry]
    notes: list[Notice]  # the rest of the student's review


def summarise_all(students: Sequence[Sequence[Submission]], marker: Marker, progress: Progress) -> Iterator[Summary]:
    batches = [students[start : start + _BATCH] for start in range(0, len(students), _BATCH)]
    advance = progress("Marking", len(students))
    with in_parallel(partial(_summariser, marker), batches) as summaries:
        for batch in summaries:
            yield from batch
            advance(len(batch))


def _summariser(marker: Marker) -> Callable[[Sequence[Sequence[Submission]]], list[Summary]]:
    return lambda batch: [summarise(attempts, marker) for attempts in batch]


def summarise(attempts: Sequence[Submission], marker: Marker) -> Summary:
    counted, scripts, review = marker.mark(attempts)
    waiting = [
        one
        for script in that_matter(counted, scripts, marker.overrides)
        for problem in script.problems
        for one in _waiting(script, problem)
    ]
    boxes = {(kind, item.problem, part) for kind, item in waiting for part in (item.part, None)}
    boxes |= {("unreadable", item.problem, part) for _, item in waiting for part in _names(scripts, item)}
    return Summary(
        counted.submission.name,
        counted.submission.variant,
        counted.points,
        counted.max_points,
        waiting,
        [one for problem in counted.problems for one in _glances(counted, problem)],
        [entry for entry in review if (entry.kind, entry.problem, entry.part) not in boxes],
    )


def box_item(script: Script, problem: ScoredProblem, part: str) -> BoxItem:
    return BoxItem(script.submission.id, script.attempt, problem.number, part)


def _names(scripts: Sequence[Script], item: BoxItem) -> Iterator[str]:
    problems = (problem for script in scripts for problem in script.problems if problem.number == item.problem)
    return (name for problem in problems for name in problem.work.answers)


def _waiting(script: Script, problem: ScoredProblem) -> Iterator[tuple[NoticeKind, BoxItem]]:
    """A part whose mark only hangs on another box needs no key of its own. That box does, even if its mark is set."""
    kinds: dict[str, NoticeKind] = {}
    for part in problem.parts:
        if doubt := why_it_waits(part, problem):
            kinds.setdefault(part.mark.hangs_on or part.mark.part.name, doubt.kind)
    return ((kinds[name], box_item(script, problem, name)) for name in problem.work.answers if name in kinds)


def _glances(script: Script, problem: ScoredProblem) -> Iterator[GalleryEntry]:
    for part in problem.parts:
        name, answer = part.mark.part.name, problem.work.answers[part.mark.part.name]
        is_unseen = answer.is_read_by_machine and not part.is_decided
        if (written := answer.handwriting) and is_unseen and not why_it_waits(part, problem):
            unit = (answer.bare or part.mark.part.input.unit).printed if answer.text else ""
            certainty = sum(chance for text, chance in written.candidates if text == answer.text)
            item = box_item(script, problem, name)
            yield GalleryEntry(certainty, item, answer.text, unit, part.mark.verdict, written.picture, written.outline)
