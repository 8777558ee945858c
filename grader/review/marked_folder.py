"""A marks folder that is kept marked in memory, as a summary of each student, while decisions and files change."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import msgspec

from grader.class_marking import ClassToMark, MarkingRules, Sources, read_sources
from grader.decisions.log import AnswerDecision, Decision, Decisions, PageDecision, PaperDecision, Undo
from grader.grade import OTHER_MARKER_SECONDS, grade_again
from grader.intake.submission import Answers, Submission
from grader.marking.overrides_file import usual_places
from grader.marking.points import ScoredProblem, Script
from grader.marking.review_reasons import review_reason, scripts_that_matter
from grader.marking.verdicts import Verdict
from grader.migrations.marks_folder import load_record
from grader.notices import Notice, NoticeKind
from grader.record import RECORD_FILE, Inputs, read_record, recorded_inputs
from grader.results import Results
from grader.review.items import BoxItem, box_item
from grader.review.views import Views
from reference.errors import Refusal
from reference.exam.key import KEY_FILE
from reference.parallel import in_batches
from reference.progress import Progress, unwatched
from reference.staging import claimed, finish_interrupted
from reference.staging.swap import Stamp, stamp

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
    """Return the summaries of these students, by id. A large number of them is marked on all cores."""
    attempts = [to_mark.attempts(student) for student in students]
    summaries = in_batches(partial(_summariser, to_mark.rules), attempts, _BATCH, progress("Marking", len(attempts)))
    return dict(zip(students, summaries, strict=True))


def _summariser(rules: MarkingRules) -> Callable[[Sequence[Submission]], Summary]:
    return lambda attempts: summarise(attempts, rules)


def summarise(attempts: Sequence[Submission], rules: MarkingRules) -> Summary:
    """Return the summary of one student's marks, notices and boxes to review, by marking their attempts."""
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


def _names(scripts: Sequence[Script], item: BoxItem) -> Iterator[str]:
    problems = (problem for script in scripts for problem in script.problems if problem.number == item.problem)
    return (name for problem in problems for name in problem.work.answers)


def _queued(script: Script, problem: ScoredProblem) -> Iterator[tuple[NoticeKind, BoxItem]]:
    """Yield a (kind of notice, box) pair for each box that needs a decision.

    For a part that only depends on another box's reading, that box is queued.
    """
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


class MarkedFolder:
    """The class, its decisions and a summary of each student's marks."""

    sources: Sources
    decisions: Decisions
    to_mark: ClassToMark
    summaries: dict[str, Summary]  # by the student's id
    _stamps: list[Stamp]  # of the files, when they were last read

    def __init__(self, out: Path, progress: Progress) -> None:
        self.out = out
        self.trouble: str | None = None  # why the files can't be marked as they are now
        finish_interrupted(out)
        self._inputs = recorded_inputs(load_record(out), out)
        self._load(progress, OTHER_MARKER_SECONDS)

    def refresh(self) -> None:
        """Reload the input files and decision logs that have changed on disk, and update the students' marks.

        `grade`, an editor or another marker may have changed them. A file that can't be read changes no mark.
        """
        try:
            if self._stamps != self._stamps_of(self._inputs):
                self._load(unwatched)
                self.trouble = None
        except Refusal as refusal:
            self.trouble = str(refusal)
        if self.decisions.is_out_of_date:
            before = self.decisions.all_current
            self.decisions.read()
            self._mark_changes(before)

    def add(self, line: Decision | Undo, marker: str, tab: str) -> None:
        """Save a decision, and mark again the students whom it affects."""
        before = self.decisions.all_current
        self.decisions.add(line, marker, tab)
        self._mark_changes(before)

    def write_results(self, progress: Progress = unwatched) -> Results:
        """Return the results of marking the class again from its files, and write them."""
        return grade_again(self.out, progress)

    def results(self, progress: Progress) -> Results:
        """Return the folder's results.

        They are written again if a decision or a file has changed since they were written.
        """
        self.refresh()
        record = read_record(self.out)
        if record and not self.trouble and record.run == self.sources.run_with(self.decisions):
            with suppress(OSError, msgspec.DecodeError):
                return msgspec.json.decode((self.out / "results.json").read_bytes(), type=Results)
        return self.write_results(progress)

    def _load(self, progress: Progress, patience: int = 0) -> None:
        with claimed(self.out, "review", patience=patience):  # since reading scans may write there
            self._stamps = self._stamps_of(self._inputs)  # so that a refusal below is not tried again at every request
            self._inputs = recorded_inputs(load_record(self.out), self.out)
            self._stamps = self._stamps_of(self._inputs)
            sources = read_sources(self.out, progress)
            decisions = sources.read_decisions()
        to_mark = ClassToMark(sources, decisions)  # it may refuse, so nothing is replaced before it
        self.sources, self.decisions, self.to_mark, self.views = sources, decisions, to_mark, Views()
        self.pictures = frozenset(_pictures(sources.handed_in))
        self.summaries = summarise_all(to_mark, list(to_mark.handed_in), progress)

    def _mark_changes(self, before: list[Decision]) -> None:
        """Mark again the students who are affected by a change from the decisions `before` to the current ones.

        A decision on the owner of a page or paper can also change a student's scripts and overrides.
        """
        old, changed = self.to_mark, set(before) ^ set(self.decisions.all_current)
        if any(isinstance(made, PageDecision | PaperDecision) for made in changed):
            try:
                self.to_mark = ClassToMark(self.sources, self.decisions)
            except Refusal as refusal:
                self.trouble = str(refusal)
            else:
                if self.trouble:  # the overrides may fit the class now
                    self._stamps = []
        new = self.to_mark
        on_answers = (made for made in changed if isinstance(made, AnswerDecision))
        students = {student for made in on_answers for student in new.answers.students_with(made)}
        if new is not old:
            students |= {student for student, scripts in new.handed_in.items() if scripts != old.handed_in.get(student)}
            marks, old_marks = new.rules.overrides.marks, old.rules.overrides.marks
            students |= {key[0] for key in (*marks, *old_marks) if marks.get(key) != old_marks.get(key)}
        fresh = summarise_all(new, [student for student in new.handed_in if student in students], unwatched)
        self.summaries = {student: fresh.get(student) or self.summaries[student] for student in new.handed_in}

    def _stamps_of(self, inputs: Inputs) -> list[Stamp]:
        own = (self.out / RECORD_FILE, inputs.build_folder / KEY_FILE, *usual_places(inputs.build, self.out))
        return [stamp(path.resolve()) for path in (*own, *inputs.answers, *inputs.overrides)]


def _pictures(answers: Answers) -> Iterator[str]:
    """Yield the names of all scanned pages that the review page may show."""
    yield from (entry.picture for entry in answers.review if entry.picture)
    for script in answers.submissions:
        yield from script.pictures
        written = (answer.handwriting for work in script.works for answer in work.answers.values())
        yield from (handwriting.picture for handwriting in written if handwriting)
