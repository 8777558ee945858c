"""The entries of the overrides files, checked against the exam and the class."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import msgspec

from grader.intake.class_list import who
from grader.intake.people import StudentRef
from grader.intake.submission import ManualMark, Submission
from grader.marking.overrides_file import AcceptShape, Attempt, DropShape, MarkShape, OverridesFile
from grader.notices import Notice, notice
from reference.errors import Refusal, check_known, located, suggest
from reference.exam.model import Exam
from reference.exam.parts import Part

_FEW = 20
_ROUNDING = 0.005  # a part worth 10/3 is shown as 3.33, and one worth 20/3 as 6.67


class MarkUse(msgspec.Struct, frozen=True):
    """A `[[mark]]`, with the student and the numbers that it was first used for.

    This keeps a mark from a first sitting out of a resit, and keeps it with its student when ids are corrected.
    """

    student: str
    part: str
    entry: str
    """A digest of the entry. Editing the entry changes it."""
    code: str
    """The problem's code. It is empty while the student has handed in nothing."""
    person: StudentRef | None = None


class MarkedClass(NamedTuple):
    """What `[[mark]]` entries are checked against."""

    scripts: Mapping[str, Sequence[Submission]]  # by student
    roster: Collection[str]  # the other ids that an entry may name
    find: Callable[[StudentRef], str | None]  # today's id of a student
    uses: Mapping[str, MarkUse]  # from earlier markings, by entry
    last_codes: Mapping[tuple[str, str], str]  # of the last marking, by student and problem number


@dataclass(frozen=True)
class Overrides:
    """All that the overrides files change."""

    exam: Exam  # with the files' settings and methods
    attempt: Attempt
    dropped: Mapping[str, DropShape]  # by part, such as "1.tau_max"
    marks: Mapping[tuple[str, int | None], Mapping[str, ManualMark]]  # by student and attempt (None: the one counted)
    notices: tuple[Notice, ...]
    used: tuple[tuple[MarkShape, str | None], ...] = ()  # each entry's code; None for that of the attempt that counts


def part_label(number: int, name: str) -> str:
    """Return a part's name with its problem's number, such as "1.tau_max"."""
    return f"{number}.{name}"


def entry_digest(mark: MarkShape) -> str:
    """Return a short text that stands for one `[[mark]]`, and changes when the entry is edited."""
    fields = mark.student, mark.part, mark.attempt, mark.points, mark.fraction, mark.comment.strip()
    return hashlib.sha256(msgspec.json.encode((*fields, mark.code) if mark.code else fields)).hexdigest()[:16]


def override_notice(code: str, student: str, label: str, **values: Any) -> Notice:
    """Return a notice about the `[[mark]]` of this student for the part `label`."""
    number, _, name = label.partition(".")
    return notice(code, student, problem=int(number), part=name, **values)


def for_other_numbers(student: str, label: str, code: str, present: Sequence[str]) -> Notice:
    """Return the notice for a `[[mark]]` set for the problem `code`, while the student has the `present` codes."""
    if not present:
        return override_notice("override-for-unmarked-numbers", student, label, who=student, old=code)
    new, lines = " or ".join(dict.fromkeys(present)), " or ".join(f'code = "{it}"' for it in dict.fromkeys(present))
    return override_notice("override-for-other-numbers", student, label, who=student, old=code, new=new, lines=lines)


def apply_overrides(files: Sequence[OverridesFile], exam: Exam, marked: MarkedClass) -> Overrides:
    """Return the overrides of all the files together. Two files that set one thing differently are refused."""
    _check_agreement(files)
    labels = [part_label(column.problem + 1, column.part) for column in exam.columns]
    works = (work for scripts in marked.scripts.values() for script in scripts for work in script.works if work.shares)
    labels = list(dict.fromkeys([*labels, *(part_label(it.problem + 1, name) for it in works for name in it.answers)]))
    dropped: dict[str, DropShape] = {}
    for file in files:
        with located(str(file.path)):
            exam = _with_settings(exam, file)
            dropped |= _dropped(file.shape.drop, labels)
            if all(label in dropped and not dropped[label].full_marks for label in labels):
                raise Refusal("every part is dropped, which leaves nothing to mark. Keep at least one.")
    entries = [mark for file in files for mark in file.shape.mark]
    marks = _MarkEntries(exam, marked, labels, dropped, entries)
    for at, file in enumerate(files):
        for number, mark in enumerate(file.shape.mark, 1):
            if not any(mark in earlier.shape.mark for earlier in files[:at]):
                with located(str(file.path), f"mark {number}"):
                    marks.add(mark, file.path.name)
    attempt = next((file.shape.attempt for file in files if file.shape.attempt), None)
    return Overrides(exam, attempt or "best", dropped, dict(marks.marks), tuple(marks.notices), tuple(marks.used))


def _check_agreement(files: Sequence[OverridesFile]) -> None:
    first: dict[str, tuple[object, OverridesFile]] = {}
    for file in files:
        for name, value in _settings(file):
            if value is not None and (other := first.setdefault(name, (value, file)))[0] != value:
                raise Refusal(f"{other[1].path} sets this differently. Delete one of the two.", str(file.path), name)


def _settings(file: OverridesFile) -> Iterator[tuple[str, object]]:
    yield from (("attempt", file.shape.attempt), ("grades", file.shape.grades))
    yield from msgspec.structs.asdict(file.shape.marking).items()
    yield from {f"the drop of {drop.part}": drop for drop in file.shape.drop}.items()


def _with_settings(exam: Exam, file: OverridesFile) -> Exam:
    """Return the exam with the file's marking settings, grade boundaries and further methods."""
    shape = file.shape
    changed = {name: value for name, value in msgspec.structs.asdict(shape.marking).items() if value is not None}
    grades = exam.settings.grades if shape.grades is None else shape.grades
    if len(set(grades.values())) < len(grades) and shape.grades:
        raise Refusal("two grades have the same boundary. Give each its own least percentage.", "grades")
    marking = msgspec.structs.replace(exam.marking, **changed)
    exam = replace(exam, settings=msgspec.structs.replace(exam.settings, marking=marking, grades=grades))
    if shape.marking.shortcuts is not None:
        exam = _with_shortcuts(exam, shape.marking.shortcuts)
    for number, accept in enumerate(shape.accept, 1):
        with located(f"accept {number}"):
            exam = _accepting(exam, accept)
    return exam


class _MarkEntries:
    """Turns each `[[mark]]` into a manual mark, or into a notice that says why it is not used."""

    def __init__(
        self, exam: Exam, marked: MarkedClass, labels: list[str], dropped: Collection[str], entries: list[MarkShape]
    ) -> None:
        self._exam, self._class, self._labels, self._dropped = exam, marked, labels, dropped
        self._named, digests = {(mark.student, mark.part) for mark in entries}, set(map(entry_digest, entries))
        # The uses of entries that have been edited or deleted, and whose student has another id now, with that id.
        edited = ((use, marked.find(use.person)) for use in marked.uses.values() if use.person)
        self._renumbered = [(use, now) for use, now in edited if use.entry not in digests and now != use.student]
        self.marks: dict[tuple[str, int | None], dict[str, ManualMark]] = defaultdict(dict)
        self.notices: list[Notice] = []
        self.used: list[tuple[MarkShape, str | None]] = []

    def add(self, entry: MarkShape, file: str) -> None:
        use = self._class.uses.get(entry_digest(entry))
        if (mark := self._for_today_s_id(entry, use)) is None:
            return
        scripts = self._class.scripts.get(mark.student, ())
        code, present = self._code_for(mark, use), _codes(scripts, mark.part, mark.attempt)
        # An entry from an earlier sitting may name a student or a part that this sitting lacks.
        is_for_others = code and code.upper() not in map(str.upper, present) and (present or mark.code is None)
        if not (is_for_others and mark.code):
            self.used.append((entry, code or (present[0] if present and mark.attempt else None)))
        if code and is_for_others:
            self.notices.append(for_other_numbers(mark.student, mark.part, code, present))
            return
        _check_mark(mark, self._labels, self._class.scripts, self._class.roster)
        if rival := self.marks[mark.student, mark.attempt].get(mark.part):
            where = f", here and in {rival.author}" if rival.author != file else ""
            if code is None or rival.is_for(code):
                raise Refusal(f"{mark.part} of {mark.student} is set twice{where}. Delete one.")
            raise Refusal(f"{mark.part} of {mark.student} is set for two attempts. Add attempt = 1, 2 and so on.")
        if mark.part in self._dropped or not scripts:
            why = "override-of-dropped-part" if mark.part in self._dropped else "override-without-answers"
            self.notices.append(override_notice(why, mark.student, mark.part))
        else:
            fraction = _fraction(mark, _answered_part(mark, self._exam, scripts))
            manual = ManualMark(file, fraction, mark.comment.strip(), is_override=True, code=code)
            self.marks[mark.student, mark.attempt][mark.part] = manual

    def _for_today_s_id(self, entry: MarkShape, use: MarkUse | None) -> MarkShape | None:
        """Return a `[[mark]]` entry of an overrides file with the id that its student has today.

        `use` records whom the entry was used for earlier. If that student can't be found, or has another entry for the
        part, and the old id no longer has their problem, add a notice and return None.
        """
        if use is None or use.person is None or (student := self._class.find(use.person)) == entry.student:
            return entry
        name = who(student or entry.student, use.person.name)
        if student is None or (student, entry.part) in self._named:
            if use.code in _codes(self._class.scripts.get(entry.student, ()), entry.part):
                return entry
            self.notices.append(override_notice("override-for-other-student", entry.student, entry.part, who=name))
            return None
        self.notices.append(
            override_notice("override-follows-id", entry.student, entry.part, who=name, old=entry.student)
        )
        return msgspec.structs.replace(entry, student=student)

    def _code_for(self, mark: MarkShape, use: MarkUse | None) -> str | None:
        """Return the code of the problem, with its givens, that a `[[mark]]` entry of an overrides file is meant for.

        The result is None for a new entry, which is for the problem that the student has today.
        """
        if mark.code is not None:
            return mark.code.strip().upper()
        if use:
            return use.code or None
        present = _codes(self._class.scripts.get(mark.student, ()), mark.part)
        earlier = [(old, student) for old, student in self._renumbered if old.part == mark.part and old.code]
        if any(student == mark.student and old.code in present for old, student in earlier):
            return None  # the entry was given its student's new id
        # A new entry may be an edited one of the id's last holder, or be meant for numbers that have changed since.
        last = next((old.code for old, _ in earlier if old.student == mark.student), None)
        last = last or self._class.last_codes.get((mark.student, mark.part.partition(".")[0]))
        return last if last not in present else None


def _codes(attempts: Sequence[Submission], label: str, attempt: int | None = None) -> list[str]:
    """Return the code of one problem in each of a student's `attempts`, or only in the one numbered `attempt`.

    `label` names a part of the problem: "2.tau_max" means problem 2.
    """
    return [
        work.issued.code
        for script in attempts
        if attempt in (None, script.attempt)
        for work in script.works
        if label.startswith(f"{work.problem + 1}.")
    ]


def _with_shortcuts(exam: Exam, accepted: bool) -> Exam:
    problems = (
        replace(problem, questions={name: replace(it, shortcuts=accepted) for name, it in problem.questions.items()})
        for problem in exam.problems
    )
    return replace(exam, problems=tuple(problems))


def _accepting(exam: Exam, accept: AcceptShape) -> Exam:
    if accept.problem > len(exam.problems):
        raise Refusal(f"there is no problem {accept.problem}. The exam has {len(exam.problems)}.")
    problem = exam.problems[accept.problem - 1]
    known = dict.fromkeys(name for question in problem.questions.values() for name in question.family.methods)
    check_known(accept.method, known, f"problem {problem.number} has no method")
    questions = {
        name: replace(
            question, methods=(*question.methods, accept.method), added_methods=question.added_methods | {accept.method}
        )
        for name, question in problem.questions.items()
        if accept.method in question.family.methods and accept.method not in question.methods
    }
    amended = replace(problem, questions={**problem.questions, **questions})
    return replace(exam, problems=tuple(amended if other is problem else other for other in exam.problems))


def _dropped(drops: Sequence[DropShape], labels: Sequence[str]) -> dict[str, DropShape]:
    dropped: dict[str, DropShape] = {}
    for number, drop in enumerate(drops, 1):
        with located(f"drop {number}"):
            check_known(drop.part, labels, "the exam has no part")
            if dropped.setdefault(drop.part, drop) is not drop:
                raise Refusal(f"{drop.part} is dropped twice. Delete one.")
    return dropped


def _check_mark(mark: MarkShape, labels: Sequence[str], marked: Collection[str], roster: Collection[str]) -> None:
    if mark.student not in marked and mark.student not in roster:
        ids = dict.fromkeys([*marked, *roster])
        advice = suggest(mark.student, ids, otherwise="Copy the id from grades.csv." if len(ids) > _FEW else "")
        raise Refusal(f'there is no student "{mark.student}". {advice}')
    check_known(mark.part, labels, "the exam has no part")
    if (mark.points is None) == (mark.fraction is None):
        raise Refusal("give either points or a fraction.")


def _answered_part(mark: MarkShape, exam: Exam, attempts: Sequence[Submission]) -> Part:
    if mark.attempt:
        attempts = [script for script in attempts if script.attempt == mark.attempt]
        if not attempts:
            raise Refusal(f"{mark.student} has no finished attempt {mark.attempt}. Correct it, or leave it out.")
    asked = [
        (part_label(work.problem + 1, part.name), part)
        for submission in attempts
        for work in submission.works
        for part in work.question(exam).parts
    ]
    parts = [part for label, part in asked if label == mark.part]
    if not parts:
        raise Refusal(f"{mark.student} was not asked for {mark.part}. {suggest(mark.part, dict(asked))}")
    if mark.points is not None and any(not math.isclose(part.points, parts[0].points) for part in parts):
        raise Refusal(
            f"{mark.part} has other points in each attempt of {mark.student}. Add attempt = 1, or 2, and so on."
        )
    return parts[0]


def _fraction(mark: MarkShape, part: Part) -> float:
    if mark.points is None:
        return mark.fraction or 0.0
    if mark.points > part.points + _ROUNDING:
        raise Refusal(f"{mark.part} is worth {round(part.points, 2):g} points, not {mark.points:g}. Give at most that.")
    return 1.0 if mark.points and mark.points >= part.points - _ROUNDING else mark.points / part.points
