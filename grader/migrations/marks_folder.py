"""Marks folders that earlier releases wrote. Release 0.1.0 wrote no manifest, and no release wrote a record."""

import re
import zipfile
from collections.abc import Sequence
from pathlib import Path

import msgspec

from grader.decisions.log import log_path, read_log
from grader.intake.people import StudentRef
from grader.intake.scan.files import KEPT_FOLDER
from grader.marking.overrides import MarkUse, entry_digest, part_label
from grader.marking.overrides_file import Attempt, OverridesFile
from grader.notices import Notice
from grader.record import (
    GRADE,
    RECORD_FILE,
    MarkingRecord,
    RecordedProblem,
    RecordedRun,
    RecordedStudent,
    answer_digest,
    read_record,
)
from reference.staging import Written, found, read_runs

_SLACK = 2  # seconds: the other files were written before the results or just after, and some drives round times
_ENDS_A_LOSS = "To keep them, name all the answer files in one command."


class _OldPart(msgspec.Struct):
    name: str
    typed: str
    verdict: str
    overridden: bool


class _OldProblem(msgspec.Struct):
    number: int
    code: str
    parts: list[_OldPart]


class _OldAttempt(msgspec.Struct):
    attempt: int


class _OldStudent(msgspec.Struct):
    id: str
    name: str
    page: str
    problems: list[_OldProblem]
    email: str = ""
    variant: str | None = None
    moodle: _OldAttempt | None = None


class _OldResults(msgspec.Struct):
    """The fields of results.json that every release has written, and `mark_uses`, which release 0.1.0 lacks."""

    format: int
    title: str
    students: list[_OldStudent]
    review: list[Notice] = []
    mark_uses: list[MarkUse] | None = None


class _OldRun(msgspec.Struct):
    """What release 0.2.0 kept in the manifest."""

    build: str
    answers: list[str]
    overrides: str | None
    attempt: Attempt | None
    decided: str  # the id of the last line of decisions.jsonl that the results include


class ReleasedRecord(MarkingRecord, frozen=True, kw_only=True):
    """A record that was made from an earlier release's files, with what the later steps of the migration need."""

    pictures: frozenset[str] = frozenset()  # of the pages that the release had read
    # Release 0.1.0's manual marks: the attempt, by student and part
    overridden: dict[tuple[str, str], int] = msgspec.field(default_factory=dict)
    has_all_decisions: bool = False  # the results include every line of decisions.jsonl


def load_record(out: Path) -> MarkingRecord:
    """Return the marks folder's record of its last marking.

    For a folder of an earlier release, it is made from results.json and the manifest.
    """
    if record := read_record(out):
        return record
    if (results := _old_results(out)) is None:
        return MarkingRecord(run=_old_run(out)[0])
    students = [_recorded(student) for student in results.students]
    people = {student.person.id: student.person for student in students}
    run, decided = _old_run(out)
    return ReleasedRecord(
        run=run,
        students=_with_losses(students, results.review),
        mark_uses=[_with_person(use, results.students, people) for use in results.mark_uses or ()],
        options=dict.fromkeys(run.overrides if run else (), ""),
        pictures=frozenset(f"{KEPT_FOLDER}/{path.name}" for path in (out / KEPT_FOLDER).glob("*.jpg")),
        overridden={
            (student.id, part_label(problem.number, part.name)): student.moodle.attempt if student.moodle else 1
            for student in (results.students if results.mark_uses is None else ())
            for problem in student.problems
            for part in problem.parts
            if part.overridden
        },
        has_all_decisions=decided == "".join(line.id for line in read_log(log_path(out))[0][-1:]),
    )


def with_mark_uses(record: MarkingRecord, files: Sequence[OverridesFile]) -> MarkingRecord:
    """Return `record` with the student and problem code for which release 0.1.0 used each `[[mark]]` in `files`."""
    if not (isinstance(record, ReleasedRecord) and record.overridden):
        return record
    codes, people = record.last_codes, {student.person.id: student.person for student in record.students}
    uses = [
        MarkUse(mark.student, mark.part, entry_digest(mark), code, people[mark.student])
        for file in files
        for mark in file.shape.mark
        if (attempt := record.overridden.get((mark.student, mark.part))) and mark.attempt in (None, attempt)
        if mark.code is None and (code := codes.get((mark.student, mark.part.partition(".")[0])))
    ]
    return msgspec.structs.replace(record, mark_uses=uses)


def _old_results(out: Path) -> _OldResults | None:
    try:
        return msgspec.json.decode((out / "results.json").read_bytes(), type=_OldResults)
    except (OSError, msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        return None


def _old_run(out: Path) -> tuple[RecordedRun | None, str | None]:
    """Return a pair: the last run of `grade`, and the id of the last decision in it. Each is None if unknown."""
    try:
        run = msgspec.convert(read_runs(out).get(GRADE), _OldRun)
    except (OSError, msgspec.ValidationError):
        return None, None
    return RecordedRun(run.build, run.answers, [run.overrides] if run.overrides else [], run.attempt, ""), run.decided


def _recorded(student: _OldStudent) -> RecordedStudent:
    problems = {
        problem.number: RecordedProblem(
            problem.code, {part.name: answer_digest(part.typed) for part in problem.parts if part.verdict != "blank"}
        )
        for problem in student.problems
    }
    return RecordedStudent(StudentRef(student.id, student.name, student.email), student.variant, problems)


def _with_losses(students: Sequence[RecordedStudent], notices: Sequence[Notice]) -> list[RecordedStudent]:
    """Return `students`, plus the students and answers that an old release's `notices` report as lost.

    Lost means that they had been marked before, but were no longer in the files at that release's last marking.
    """
    known = {student.person.id: student for student in students}
    for entry in notices:
        if entry.id and entry.message.endswith(_ENDS_A_LOSS):
            problems = known.setdefault(entry.id, RecordedStudent(StudentRef(entry.id), None, {})).problems
            for number, part in re.findall(r"(\d+)\.(\w+)", entry.message.partition(" now has no answer to ")[2]):
                problems.setdefault(int(number), RecordedProblem("", {})).answers[part] = ""
    return list(known.values())


def _with_person(use: MarkUse, students: Sequence[_OldStudent], people: dict[str, StudentRef]) -> MarkUse:
    """Return `use`, the record that a `[[mark]]` override was used, with its student's details from `people`.

    They are added only if the last marking gave that student id the same problem code.
    """
    own = (problem.code for student in students if student.id == use.student for problem in student.problems)
    return msgspec.structs.replace(use, person=use.person or people[use.student]) if use.code in own else use


def recognised(out: Path) -> dict[str, Written]:
    """Return a manifest entry for each file that release 0.1.0 wrote in the marks folder `out`, by file name.

    They are the feedback pages that results.json names, and reports such as grades.csv and report.html.
    """
    if (results := _old_results(out)) is None:
        return {}
    marked = (out / "results.json").stat().st_mtime
    signs = {
        "results.json": b"",
        RECORD_FILE: b'"mark_uses"',  # a folder of today that was copied without its hidden files
        "grades.csv": b"id,email,name,points,max_points,percent,grade,feedback",
        "report.html": b": class report</title>",
    }
    pages = (entry.page for entry in results.students if re.fullmatch(r"feedback/[\w@.+-]+\.html", entry.page))
    signs |= dict.fromkeys(pages, b"default-src 'none'")
    files = {
        name: found(GRADE, path, edited=path.stat().st_mtime > marked + _SLACK)
        for name, sign in signs.items()
        if (path := out / name).is_file() and sign in path.read_bytes()
    }
    return files | _workbook(out / "grades.xlsx")


def _workbook(path: Path) -> dict[str, Written]:
    try:
        with zipfile.ZipFile(path) as book:
            sheets, about = book.read("xl/workbook.xml"), book.read("docProps/core.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return {}
    if not all(b'name="%s"' % sheet in sheets for sheet in (b"Grades", b"Answers", b"Parts")):
        return {}
    # Whatever saves a workbook writes its time or its user's name.
    times = set(re.findall(rb'W3CDTF">([^<]*)<', about))
    is_intact = len(times) == 1 and b"<dc:creator></dc:creator><cp:lastModifiedBy></cp:lastModifiedBy>" in about
    return {path.name: found(GRADE, path, edited=not is_intact)}
