"""A class, ready to be marked: what was handed in, with the lecturer's decisions and overrides."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import msgspec

from grader.decisions.boxes import with_decisions
from grader.decisions.log import Decisions
from grader.decisions.owners import Owners
from grader.earlier_results import EarlierResults, read_earlier_results
from grader.inputs import Inputs
from grader.intake.readers import read_answers
from grader.intake.submission import Answers, Submission
from grader.marking.earlier_editions import EarlierEditions
from grader.marking.overrides import Overrides, apply_overrides
from grader.marking.overrides_file import OverridesShape, find_overrides
from grader.marking.points import Script, score_attempts
from grader.marking.waiting import remarks
from grader.migrations.notices import released_sentence
from grader.notices import Notice
from grader.reports.moodle_comparison import below_moodle
from reference.errors import located
from reference.exam.key import Key, read_key
from reference.exam.model import Exam
from reference.progress import Progress


@dataclass(frozen=True)
class Sources:
    """All that marking reads from files, but for the decisions."""

    key: Key
    issued: Exam
    overrides_file: Path | None
    overrides: OverridesShape
    notes: Sequence[str]  # on how that was read
    handed_in: Answers
    earlier: EarlierResults


def read_sources(inputs: Inputs, out: Path, progress: Progress, retry: bool = True) -> Sources:
    key, issued = read_key(inputs.build)
    file, shape, notes = find_overrides(inputs.build, out, inputs.overrides)
    shape = msgspec.structs.replace(shape, attempt=inputs.attempt or shape.attempt)
    handed_in = read_answers(inputs.answers, key, issued, out, progress, retry)
    return Sources(key, issued, file, shape, notes, handed_in, read_earlier_results(out))


class MarkedStudent(NamedTuple):
    counted: Script
    scripts: Sequence[Script]  # of every attempt, that one too
    review: list[Notice]


@dataclass(frozen=True)
class Marker:
    """It holds nobody's answers, so that it is quick to send to a worker."""

    overrides: Overrides
    issued: Exam
    editions: EarlierEditions
    held: Collection[int]  # the indexes of the problems that the class was set

    def mark(self, attempts: Sequence[Submission]) -> MarkedStudent:
        counted, scripts = score_attempts(attempts, self.overrides, self.held)
        review = [
            *remarks(counted, scripts, self.overrides),
            *below_moodle(counted, attempts, self.overrides, self.issued, self.held),
            *self.editions.review(counted),
        ]
        return MarkedStudent(counted, scripts, review)


class ClassToMark:
    def __init__(self, sources: Sources, decisions: Decisions) -> None:
        key, issued, self._decisions = sources.key, sources.issued, decisions
        self.owners = Owners(sources.handed_in, decisions, key, issued)
        submissions = self.owners.answers.submissions
        self.handed_in: dict[str, list[Submission]] = {}
        for submission in submissions:
            self.handed_in.setdefault(submission.id, []).append(submission)
        roster = {variant.student: None for variant in key.variants if variant.student is not None}
        # A mark in overrides.toml may still name a paper by the id that it had before a person said whose it is.
        roster |= {one.id: None for one in sources.handed_in.submissions}
        with located(str(sources.overrides_file)):
            overrides = apply_overrides(sources.overrides, issued, self.handed_in, roster, sources.earlier.history())
        held = {work.problem for submission in submissions for work in submission.works}
        self.marker = Marker(overrides, issued, EarlierEditions(key, overrides.exam.marking, submissions), held)

    def attempts(self, student: str) -> list[Submission]:
        """With the decisions as they now stand."""
        return with_decisions(self.handed_in[student], self.owners.ids_of(student), self._decisions)


def unsettled(entries: Iterable[Notice], decisions: Decisions) -> list[Notice]:
    return [
        entry
        for entry in entries
        if not any(decisions.settles(("note", entry.id, said)) for said in (entry.message, released_sentence(entry)))
    ]
