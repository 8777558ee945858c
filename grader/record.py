"""marking-record.json: which files a marks folder was made from, and what earlier markings into it held.

`review` and `handback` mark again from these files, so they must notice when other files have taken their names.
"""

import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec

from grader.decisions.log import Decision
from grader.decisions.owners import Owners
from grader.intake.answer_file import AnswerFile
from grader.intake.class_list import who
from grader.intake.people import StudentRef
from grader.intake.scan.files import is_scan, scan_files
from grader.intake.submission import Submission
from grader.marking.overrides import MarkUse, part_label
from grader.marking.overrides_file import Attempt, usual_places
from grader.notices import Notice, notice
from grader.results import StudentResult
from reference.errors import Refusal, located
from reference.exam.key import KEY_FILE, Key
from reference.files.schema import check_format
from reference.staging.names import found_from, seen_from

GRADE = "grade"
RECORD_FILE = "marking-record.json"
RECORD_FORMAT = 1
_HASHED = 32_000_000  # bytes at the start of a file. With its size they identify it, and a huge pile stays quick.
_AGAIN = "run `mechexam grade` into this folder again, which keeps your decisions and overrides."


class Inputs(NamedTuple):
    """The arguments of `grade`."""

    build: Path
    answers: tuple[Path, ...]
    overrides: tuple[Path, ...] = ()
    attempt: Attempt | None = None

    @property
    def build_folder(self) -> Path:
        """The folder of the key, since `build` may name the folder or the key itself."""
        return self.build if self.build.is_dir() else self.build.parent

    def cure(self, out: Path) -> str:
        """Return the sentence that tells the lecturer to run `grade` with these arguments again."""
        words = [self.build, *self.answers, "--out", out]
        words += [word for path in self.overrides for word in ("--overrides", str(path))]
        words += ["--attempt", self.attempt] if self.attempt else []
        command = " ".join(f'"{word}"' if " " in str(word) else str(word) for word in words)
        return f"First run `mechexam grade {command}`, which keeps your decisions."

    def refuse_if(self, why: str | None, out: Path) -> None:
        """Raise a `Refusal` to mark the folder `out` again, unless `why` is None or empty.

        `why` says why the key or the answer files seem not to be those that `out` was marked from.
        """
        if why:
            raise Refusal(notice("other-files", why=why, cure=self.cure(out)).message, str(out))


class RecordedRun(msgspec.Struct, frozen=True):
    """The last run of `grade`. Paths are relative to the marks folder."""

    build: str
    answers: list[str]
    overrides: list[str]
    attempt: Attempt | None
    decisions: str  # the digest of the decisions that the results include
    folder: str = ""  # the marks folder itself, relative to the build folder
    contents: dict[str, str] = {}  # the digest of each file that was read
    settings: str = ""  # the digest of all that the overrides files set


class RecordedProblem(msgspec.Struct, frozen=True, array_like=True):
    """The parts of one problem that a student has ever answered."""

    code: str
    answers: dict[str, str]  # by part: the answer's digest, or "" if the last marking lacked the answer


class RecordedStudent(msgspec.Struct, frozen=True, array_like=True):
    """A student who was marked in this folder, in the last marking or an earlier one."""

    person: StudentRef
    paper: str | None
    problems: dict[int, RecordedProblem]  # by number


class MarkingRecord(msgspec.Struct, frozen=True, kw_only=True):
    """All that one marking into a folder passes on to the next."""

    format: int = RECORD_FORMAT
    run: RecordedRun | None = None
    students: list[RecordedStudent] = []
    mark_uses: list[MarkUse] = []
    options: dict[str, str] = {}  # each --overrides and --attempt that has counted, with a digest of what it set
    upgraded: dict[str, Decision] = {}  # the present form of an earlier release's decisions, by their ids

    @property
    def last_codes(self) -> dict[tuple[str, str], str]:
        """The code that each student's problem had when it was last marked, by id and problem number."""
        return {(it.person.id, str(number)): it.problems[number].code for it in self.students for number in it.problems}


def read_record(out: Path) -> MarkingRecord | None:
    """Return the marks folder's record of its last marking, or None if the file is missing or damaged."""
    try:
        record = msgspec.json.decode((out / RECORD_FILE).read_bytes(), type=MarkingRecord)
    except (OSError, msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        return None
    with located(str(out / RECORD_FILE)):
        check_format({"format": record.format}, RECORD_FORMAT)
    return record


def short_digest(data: object) -> str:
    """Return a digest of twelve characters for any data that JSON can hold."""
    return hashlib.sha256(msgspec.json.encode(data)).hexdigest()[:12]


def answer_digest(text: str) -> str:
    """Return a digest of six characters for an answer's text."""
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:6]


def recorded_run(inputs: Inputs, out: Path) -> RecordedRun:
    """Return the record of a run: its paths, and the digests that its files have now.

    Its `decisions` are left empty.
    """
    answers, overrides = ([seen_from(out, path) for path in paths] for paths in (inputs.answers, inputs.overrides))
    files = [inputs.build / KEY_FILE if inputs.build.is_dir() else inputs.build]
    files += inputs.overrides or usual_places(inputs.build, out)[1:]
    for path in inputs.answers:
        files += [scan.path for scan in scan_files([AnswerFile(path, str(path))])[0]] if path.is_dir() else [path]
    contents = {seen_from(out, path): _digest(path) for path in files}
    folder = seen_from(inputs.build_folder, out.resolve())
    return RecordedRun(seen_from(out, inputs.build), answers, overrides, inputs.attempt, "", folder, contents)


def recorded_inputs(record: MarkingRecord, out: Path) -> Inputs:
    """Return the arguments that `grade` was last given for this folder. A file that has gone is refused."""
    if (run := record.run) is None:
        if (out / "results.json").is_file():
            lack = "it doesn't record what it was marked from, perhaps since an earlier mechexam wrote it."
            raise Refusal(f"{lack} First {_AGAIN}", str(out))
        raise Refusal("it holds no marks. Name the folder that came after --out in `mechexam grade`.", str(out))
    answers, overrides = (tuple(_found(out, name) for name in names) for names in (run.answers, run.overrides))
    return Inputs(_found(out, run.build), answers, overrides, run.attempt)


def other_files(record: MarkingRecord, now: RecordedRun, key: Key, out: Path) -> str | None:
    """Return a sentence if the key or an answer file has been replaced by another of the same name, or else None.

    They are compared with those that the marks folder `out` was marked from. A key that was built again and an edited
    spreadsheet count as the same. A changed scan does not. Nor does any changed file after the marks folder has been
    renamed, since a resit has then most likely taken over the old names.
    """
    assert record.run
    if not {code for code, _, _ in _last_answers(record)} <= set(key.codes):
        return f"the key in {found_from(out, now.build)} doesn't have the papers that were marked"
    then, known, present = record.run.contents, set(record.run.contents.values()), set(now.contents.values())
    gone = (name for name, digest in then.items() if digest not in present)
    has_lost_scans = any(name not in now.contents or is_scan(found_from(out, name)) for name in gone)
    for name, digest in now.contents.items():
        if has_lost_scans and digest not in known and is_scan(found_from(out, name)):
            return f"{found_from(out, name)} holds other scans now"
        if record.run.folder not in ("", now.folder) and then.get(name) != digest:
            return f"{found_from(out, name)} has changed, and this folder has been renamed or moved"
    return None


def other_answers(record: MarkingRecord, now: RecordedRun, scripts: Iterable[Submission]) -> str | None:
    """Return a sentence if the answer files have changed and lack most of the answers marked before, or else None.

    They are then probably other files with the same names. If `record` has no digests of the files, one missing answer
    is enough.
    """
    if record.run is None or record.run.contents == now.contents:
        return None
    works = (work for script in scripts for work in script.works)
    present = {(work.issued.code, part, answer_digest(it.text)) for work in works for part, it in work.answers.items()}
    marked = list(_last_answers(record))
    gone = sum(answer not in present for answer in marked)
    allowed = max(1, len(marked) / 2) if record.run.contents else 0
    return f"{gone} of the {len(marked)} marked answers are no longer in the files" if gone > allowed else None


class Losses:
    """The answers that earlier markings into the folder had, and that today's files lack."""

    def __init__(self, record: MarkingRecord, owners: Owners) -> None:
        self._people, self._scripts = owners.people, owners.scripts
        self._lost: dict[str, RecordedStudent] = {}  # by today's id
        scripts, handed_in = owners.scripts, owners.answers.submissions
        papers = {script.variant for script in handed_in} | owners.given
        # Several students may have typed answers to one variant, but a scanned or given paper has one owner.
        owned = {script.variant for script in handed_in if script.pictures} | owners.given
        for student in record.students:
            present = self._people.find(student.person) or student.person.label_if_lost
            if present not in scripts and student.paper and student.paper in (papers if present in papers else owned):
                continue  # the paper has gone to its owner
            problems = dict(_lost_problems(student, scripts.get(present, ())))
            if problems or present not in scripts:
                self._lost[present] = msgspec.structs.replace(student, problems=problems)

    def with_notices(self, others: Iterable[Notice]) -> Iterator[Notice]:
        """Yield the notices in `others`, and one for each student whose answers were marked before but are now gone.

        If all of a student's answers are gone, the new notice replaces the notice that the student is absent.
        """
        gone = self._lost.keys() - self._scripts.keys()
        yield from (entry for entry in others if not (entry.kind == "absent" and entry.id in gone))
        for present, student in self._lost.items():
            name = who(present, student.person.name)
            labels = [part_label(number, part) for number, lost in student.problems.items() for part in lost.answers]
            if present in gone:
                yield notice(
                    "marks-lost", present, who=name, codes=" ".join(it.code for it in student.problems.values())
                )
            else:
                yield notice("answers-lost", present, who=name, parts=", ".join(labels))

    def to_record(self, results: Iterable[StudentResult]) -> list[RecordedStudent]:
        """Return the students to save in marking-record.json, each with a digest of every answer.

        Students and answers that were marked before but are missing from today's files are kept until they are back.
        """
        students = {}
        for result in results:
            problems = dict(self._lost[result.id].problems) if result.id in self._lost else {}
            for problem in result.problems:
                works = (work for script in self._scripts[result.id] for work in script.works)
                own = (item for work in works if work.issued.code == problem.code for item in work.answers.items())
                answers = {part: answer_digest(answer.text) for part, answer in own if not answer.is_blank}
                lost = problems.get(problem.number)
                answers = (lost.answers if lost and lost.code == problem.code else {}) | answers
                problems[problem.number] = RecordedProblem(problem.code, answers)
            students[result.id] = RecordedStudent(self._people.ref(result.id), result.variant, problems)
        return [*(student for present, student in self._lost.items() if present not in students), *students.values()]


def _lost_problems(student: RecordedStudent, scripts: Sequence[Submission]) -> Iterator[tuple[int, RecordedProblem]]:
    """Yield (problem number, problem) pairs with the answers marked before that `scripts` lack or have blank.

    A problem that now has other givens, as in a resit, yields nothing.
    """
    for number, problem in student.problems.items():
        works = [work for script in scripts for work in script.works if work.problem + 1 == number]
        same = [work for work in works if problem.code in ("", work.issued.code)]
        lost = [
            part
            for part in problem.answers
            if not works or any(part in work.answers for work in same)
            if all(work.answers[part].is_blank for work in same if part in work.answers)
        ]
        if lost:
            yield number, RecordedProblem(problem.code, dict.fromkeys(lost, ""))


def _last_answers(record: MarkingRecord) -> Iterator[tuple[str, str, str]]:
    """Yield a (problem code, part name, digest) triple for each answer in the last marking."""
    for problem in (problem for student in record.students for problem in student.problems.values()):
        yield from ((problem.code, part, digest) for part, digest in problem.answers.items() if digest)


def _digest(path: Path) -> str:
    """Return the digest of a file's contents, whichever line ends it has, or "" if it is no file that can be read."""
    if not (path.is_file() and os.access(path, os.R_OK)):
        return ""
    with path.open("rb") as file:
        start = file.read(_HASHED)
    rest = path.stat().st_size - len(start)
    return hashlib.sha256(start.replace(b"\r", b"") + b"%d" % rest).hexdigest()[:16]


def _found(out: Path, name: str) -> Path:
    path = found_from(out, name)
    if not os.path.lexists(path):
        raise Refusal(f"it was marked from {path}, which is no longer there. Put that back, or {_AGAIN}", str(out))
    # Messages call some files by their paths, and should read as they did from `grade`.
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
