"""A folder of marks, kept marked while decisions are made and its files change."""

from collections.abc import Iterator
from pathlib import Path

import msgspec

from grader.class_marking import ClassToMark, read_sources
from grader.decisions.log import Decision, Decisions, OnBox, OnNote, Undo
from grader.grade import grade
from grader.inputs import Inputs, last_decision_marked, read_inputs
from grader.intake.submission import Answers
from grader.marking.overrides_file import OVERRIDES_FILE
from grader.results import Results
from grader.review.summaries import Summary, summarise, summarise_all
from grader.review.views import Views
from reference.errors import Refusal
from reference.exam.key import KEY_FILE
from reference.progress import Progress, unwatched
from reference.staging import claimed, finish_interrupted
from reference.staging.manifest import MANIFEST_FILE
from reference.staging.swap import Stamp, stamp


class MarkedFolder:
    decisions: Decisions
    to_mark: ClassToMark
    summaries: dict[str, Summary]  # by the student's id
    _stamps: list[Stamp]  # of the files, when they were last read

    def __init__(self, out: Path, progress: Progress) -> None:
        self.out = out
        self.trouble: str | None = None  # why the files, as they now are, can't be marked
        finish_interrupted(out)
        self._inputs = read_inputs(out)
        self._load(progress)

    def refresh(self) -> None:
        """Take in what `grade`, an editor or a second `review` has changed. What can't be read changes nothing."""
        try:
            if self._stamps != self._stamps_of(self._inputs):
                self._load(unwatched)
                self.trouble = None
        except Refusal as refusal:
            self.trouble = str(refusal)
        if self.decisions.is_out_of_date:
            self._mark(Decisions(self.out), unwatched)

    def add(self, line: Decision | Undo, tab: str, about: Decision) -> None:
        """Save it, and mark again whoever it bears on. An undo is `about` the decision that it takes back."""
        self.decisions.add(line, tab)
        if isinstance(about, OnNote):
            return
        if isinstance(about, OnBox):
            students = self.students_with(about)
        else:
            before = self.to_mark
            try:
                self.to_mark = ClassToMark(self.sources, self.decisions)
            except Refusal as refusal:
                self.trouble = str(refusal)
            else:
                if self.trouble:  # it may have been this that overrides.toml didn't fit
                    self._stamps = []
            students = [one for one, own in self.to_mark.handed_in.items() if own != before.handed_in.get(one)]
        fresh = {one: summarise(self.to_mark.attempts(one), self.to_mark.marker) for one in students}
        self.summaries = {one: fresh.get(one) or self.summaries[one] for one in self.to_mark.handed_in}

    def students_with(self, made: OnBox) -> list[str]:
        return [
            student
            for student, attempts in self.to_mark.handed_in.items()
            if student == made.student or any(work.issued.code == made.code for one in attempts for work in one.works)
            if made.picture or made.student in self.to_mark.owners.ids_of(student)
        ]

    def write_results(self, progress: Progress = unwatched) -> Results:
        build, answers, overrides, attempt = read_inputs(self.out)
        return grade(build, answers, self.out, overrides=overrides, attempt=attempt, progress=progress, retry=False)

    def results(self, progress: Progress) -> Results:
        """They are written again only if a decision is missing from them."""
        if last_decision_marked(self.out) == Decisions(self.out).latest:
            try:
                return msgspec.json.decode((self.out / "results.json").read_bytes(), type=Results)
            except (OSError, msgspec.DecodeError):
                pass
        return self.write_results(progress)

    def _load(self, progress: Progress) -> None:
        with claimed(self.out, "review"):  # since reading scans may write there
            self._stamps = self._stamps_of(self._inputs)
            self._inputs = read_inputs(self.out)
            self._stamps = self._stamps_of(self._inputs)
            sources, decisions = read_sources(self._inputs, self.out, progress, retry=False), Decisions(self.out)
        ClassToMark(sources, decisions)  # refuses before anything is replaced
        self.sources, self.views = sources, Views()
        self.pictures = frozenset(_pictures(sources.handed_in))
        self._mark(decisions, progress)

    def _mark(self, decisions: Decisions, progress: Progress) -> None:
        to_mark = ClassToMark(self.sources, decisions)
        summaries = summarise_all([to_mark.attempts(one) for one in to_mark.handed_in], to_mark.marker, progress)
        self.summaries = dict(zip(to_mark.handed_in, summaries, strict=True))
        self.to_mark, self.decisions = to_mark, decisions

    def _stamps_of(self, inputs: Inputs) -> list[Stamp]:
        build = inputs.build if inputs.build.is_dir() else inputs.build.parent
        own = (self.out / MANIFEST_FILE, self.out / OVERRIDES_FILE, build / KEY_FILE, build / OVERRIDES_FILE)
        return [stamp(path.resolve()) for path in (*own, *inputs.answers, inputs.overrides) if path]


def _pictures(answers: Answers) -> Iterator[str]:
    yield from (entry.picture for entry in answers.review if entry.picture)
    for one in answers.submissions:
        yield from one.pictures
        yield from (it.handwriting.picture for work in one.works for it in work.answers.values() if it.handwriting)
