"""Decisions that release 0.2.0 wrote. They name a student by id alone, one scanned page, and a notice by its sentence.

The log is never rewritten. Each line is given its present form once, from the files as the release left them, and the
marking record keeps that form.
"""

from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path

from msgspec import structs

from grader.decisions.answers import source_names, typed_name
from grader.decisions.log import (
    AnswerDecision,
    Decision,
    Decisions,
    NoticeDecision,
    PageDecision,
    PaperDecision,
    Undo,
    log_path,
    read_log,
)
from grader.intake.people import People, StudentRef
from grader.intake.submission import Answers
from grader.migrations.marks_folder import ReleasedRecord
from grader.migrations.notices import released_sentence
from grader.notices import Notice
from grader.record import MarkingRecord, RecordedRun
from reference.exam.key import Key
from reference.exam.student import Student


def dismissed_by_sentence(entry: Notice) -> str:
    """Return "sentence: " and the old release's wording of a notice, by which its dismissals name that notice."""
    return f"sentence: {released_sentence(entry)}"


def with_upgraded_decisions(
    record: MarkingRecord, out: Path, run: RecordedRun, key: Key, handed_in: Answers
) -> MarkingRecord:
    """Return `record` with each line that an old release wrote in decisions.jsonl added, in today's format."""
    lines = read_log(log_path(out))[0]
    old = [line for line in lines if not isinstance(line, Undo) and line.replaces is None]
    if any(line.id not in record.upgraded for line in old):
        has_new_files = record.run is not None and not set(run.answers) <= set(record.run.answers)
        upgrade = _Upgrade(record, key, handed_in, old, has_new_files)
        upgraded = {line.id: line for line in upgrade.lines()} | record.upgraded
        record = structs.replace(record, upgraded=upgraded)
    if isinstance(record, ReleasedRecord):
        _drop_readings(record, old, handed_in)
    if isinstance(record, ReleasedRecord) and record.run and record.has_all_decisions:
        decisions = Decisions(out, record.upgraded)
        if len(decisions.lines) <= len(lines):
            record = structs.replace(record, run=structs.replace(record.run, decisions=decisions.digest))
    return record


def _drop_readings(record: ReleasedRecord, old: Sequence[Decision], handed_in: Answers) -> None:
    """Remove from `record` the answers whose text an old release had from a marker or from reading handwriting.

    The record was made from results.json, which has those readings in place of what was handed in.
    """
    read = {(line.code, line.part) for line in old if isinstance(line, AnswerDecision) and line.reading is not None}
    for work in (work for script in handed_in.submissions for work in script.works):
        written = ((part, answer.handwriting) for part, answer in work.answers.items())
        read |= {(work.issued.code, part) for part, seen in written if seen and seen.picture in record.pictures}
    for problem in (problem for student in record.students for problem in student.problems.values()):
        for part in [part for part in problem.answers if (problem.code, part) in read]:
            del problem.answers[part]


class _Upgrade:
    def __init__(
        self, record: MarkingRecord, key: Key, handed_in: Answers, old: Sequence[Decision], has_new_files: bool
    ) -> None:
        self._has_new_files = has_new_files
        self._record, self._key, self._scripts, self._old = record, key, handed_in.submissions, old
        self._people = People(key, (Student(script.id, script.name, script.email) for script in self._scripts))
        self._marked = {student.person.id: student for student in record.students}
        self._papers = {variant.code: variant for variant in key.variants}
        self._placed = {line.picture for line in old if isinstance(line, PageDecision) and line.page}

    def lines(self) -> Iterator[Decision]:
        """Yield each decision from an old release's decisions.jsonl, converted to today's format.

        In that release, a line replaced the last line on the same answer, page, paper or notice. Today's format says so
        in `replaces`.
        """
        last: dict[Hashable, str] = {}
        for line in self._old:
            subject = _released_subject(line)
            yield structs.replace(self._upgraded(line), replaces=(last[subject],) if subject in last else ())
            last[subject] = line.id

    def _upgraded(self, line: Decision) -> Decision:
        if isinstance(line, NoticeDecision):
            return structs.replace(line, person=self._person(line.student), notice=f"sentence: {line.message}")
        if isinstance(line, PaperDecision):
            filed = next((it for it in self._scripts if it.variant == line.paper and line.picture in it.pictures), None)
            pictures = tuple(filter(self._was_read, filed.pictures)) if filed else tuple(filter(None, [line.picture]))
            person = self._person(line.student, line.paper)
            # If the id changed hands before the last marking, nothing shows whether the decision came first.
            is_unsure = bool(person and person.id == line.student and self._people.earlier_holders(person.id))
            filed_as = self._person(line.handed_in)
            return structs.replace(line, person=person, filed=filed_as, pictures=pictures, needs_check=is_unsure)
        if isinstance(line, PageDecision):
            return self._page(line)
        return structs.replace(line, person=self._person(line.student, line.code), sources=self._sources(line))

    def _page(self, line: PageDecision) -> PageDecision:
        if (paper := self._papers.get(line.paper or "")) is None:
            return structs.replace(line, person=self._person(line.student))
        # The page of a nameless paper was filed as the paper was, and went with the paper to its owner.
        owner = next((it.person for it in self._record.students if it.paper == paper.code), None)
        is_moved = paper.student is None and line.student != paper.code and owner
        person = self._today(owner) if owner and is_moved else self._person(line.student, paper.code)
        return structs.replace(line, person=person, layout=self._key.released_layout_of(paper) or "")

    def _sources(self, line: AnswerDecision) -> tuple[str, ...]:
        """Return the names of the scanned pages and typed texts that held the answer of the old decision `line`.

        They are those that it had when the old release last marked it.
        """
        names = [line.picture] if line.picture else [typed_name(text) for text in line.handed_in.split(" | ")]
        names += [] if line.picture else [f"typed: {line.handed_in}"]
        answers = (
            work.answers[line.part]
            for script in self._scripts
            for work in script.works
            if work.issued.code == line.code and line.part in work.answers
        )
        for answer in answers:
            present = source_names(answer)
            is_typed_alike = not line.picture and set(answer.text.split(" | ")) == set(line.handed_in.split(" | "))
            if line.picture in present or line.picture in self._placed or is_typed_alike:
                typed = {*map(typed_name, line.handed_in.split(" | "))} if self._has_new_files else present.keys()
                names = [it for it in present if (it in typed if it.startswith("typed: ") else self._was_read(it))]
                names += sorted(self._placed_with(line.picture))
        return tuple(dict.fromkeys(names))

    def _placed_with(self, picture: str) -> set[str]:
        """Return the scans that a marker assigned to the same page of the same paper as the scan `picture`."""
        pages = [line for line in self._old if isinstance(line, PageDecision) and line.page]
        places = {(line.paper, line.page) for line in pages if line.picture == picture}
        return {line.picture for line in pages if (line.paper, line.page) in places}

    def _was_read(self, picture: str) -> bool:
        return not isinstance(self._record, ReleasedRecord) or picture in self._record.pictures

    def _person(self, student: str | None, code: str = "") -> StudentRef | None:
        """Return today's id, name and email address of the person whom an old decision names by the id `student`.

        The result is None if `student` is None. `code` is the code of a paper or a problem that the person had, and
        tells apart people who have had the same id.
        """
        if student is None:
            return None
        for marked in self._record.students if self._people.earlier_holders(student) else ():
            has_code = marked.paper == code or any(problem.code == code for problem in marked.problems.values())
            if has_code and self._people.find(marked.person) in self._people.earlier_holders(student):
                return self._today(marked.person)
        return self._today(self._marked[student].person if student in self._marked else StudentRef(student))

    def _today(self, ref: StudentRef) -> StudentRef:
        return self._people.ref(present) if (present := self._people.find(ref)) else ref


def _released_subject(line: Decision) -> Hashable:
    if isinstance(line, AnswerDecision):
        return "box", line.picture or line.student, line.code, line.part, line.handed_in
    if isinstance(line, PaperDecision):
        return "paper", line.paper, line.handed_in, line.picture
    return ("page", line.picture) if isinstance(line, PageDecision) else ("note", line.student, line.message)
