"""The decision logs of a marks folder. Each marker appends to their own, and all are read together.

A decision names the earlier decisions that it replaces, so neither the clocks of the markers' computers nor the order
of the lines matters. Two decisions on one thing, of which neither replaces the other, were made without sight of each
other. docs/review.md describes the files.
"""

import hashlib
import os
import secrets
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, TypeVar

import msgspec

from grader.intake.people import StudentRef
from reference.errors import Refusal, located
from reference.files.decoding import read_bytes
from reference.files.schema import check_format
from reference.staging import file_stem
from reference.staging.swap import Stamp, stamp

DECISIONS_FORMAT = 1
MAX_DECISIONS_BYTES = 200_000_000
_DAMAGED = (msgspec.DecodeError, UnicodeDecodeError, RecursionError)


class _Line(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True, tag_field="about"):
    id: str = ""
    marker: str = ""
    tab: str = ""  # of the browser. Only this tab can undo the decision.
    time: str = ""


class _Decision(_Line, frozen=True, kw_only=True):
    replaces: tuple[str, ...] | None = None  # the ids of the decisions that the marker saw; None in older logs
    student: str | None = None  # the id at the time, for people who read the log
    person: StudentRef | None = None  # the same student, in the form by which they are found
    filed: StudentRef | None = None  # whom the answer files gave the paper to


class AnswerDecision(_Decision, frozen=True, kw_only=True, tag="box"):
    """A marker's reading, manual mark and comment for one answer."""

    problem: int
    code: str  # the problem's
    part: str
    handed_in: str  # as it was typed, or as the program read it
    picture: str = ""  # the scanned page that the marker saw
    sources: tuple[str, ...] = ()  # every page and typed text that held this answer; see `source_names`
    reading: str | None = None
    fraction: Annotated[float, msgspec.Meta(ge=0, le=1)] | None = None
    comment: str = ""
    found: str | None = None  # the automatic mark that the marker replaced or accepted

    @property
    def subject(self) -> Hashable:
        return "box", self.code, self.part

    @property
    def outcome(self) -> Hashable:
        """The pair (marker's reading, manual mark), which is equal for two decisions that agree.

        None if the decision only withdraws earlier ones.
        """
        return None if self.reading is None and self.found is None else (self.reading, self.fraction)


class PaperDecision(_Decision, frozen=True, kw_only=True, tag="paper"):
    """The student who wrote on a paper."""

    paper: str
    pictures: tuple[str, ...] = ()  # its scanned pages
    needs_check: bool = False  # the id that it was given to may have been another student's at the time
    handed_in: str = ""  # in older logs, in place of `filed`
    picture: str = ""  # in older logs, in place of `pictures`

    @property
    def subject(self) -> Hashable:
        return "paper", self.paper

    @property
    def outcome(self) -> Hashable:
        return self.person and (self.person.identity or self.person.id)


class PageDecision(_Decision, frozen=True, kw_only=True, tag="page"):
    """The student and the paper that an unknown scanned page belongs to."""

    picture: str  # named after the page's content
    paper: str | None = None
    page: int = 0  # among the paper's answer pages, from 1; 0 for a page of working
    layout: str = ""  # the tag of the answer pages in the edition that the paper was taken to be
    left: bool = False  # the page is ignored

    @property
    def subject(self) -> Hashable:
        return "page", self.picture

    @property
    def outcome(self) -> Hashable:
        return self.left or (self.person and (self.person.identity or self.person.id, self.paper, self.page))


class NoticeDecision(_Decision, frozen=True, kw_only=True, tag="note"):
    """A dismissed notice."""

    notice: str = ""  # its `Notice.subject`
    message: str
    left: bool = False  # false if the line brings the notice back

    @property
    def subject(self) -> Hashable:
        return "note", self.notice

    @property
    def outcome(self) -> Hashable:
        return self.left or None


class Undo(_Line, frozen=True, kw_only=True, tag="undo"):
    """A line that cancels one decision, so that the decisions which it replaced count again."""

    decision: str


Decision = AnswerDecision | PaperDecision | PageDecision | NoticeDecision
_Kind = TypeVar("_Kind", AnswerDecision, PaperDecision, PageDecision, NoticeDecision)
_LINE: msgspec.json.Decoder[Decision | Undo] = msgspec.json.Decoder(Decision | Undo)


class _Header(msgspec.Struct):
    format: int


def log_path(folder: Path, marker: str = "") -> Path:
    """Return the file that this marker's decisions are appended to."""
    return folder / (f"decisions-{file_stem(marker.lower())}.jsonl" if marker else "decisions.jsonl")


def agreed(decisions: Iterable[_Kind]) -> _Kind | None:
    """Return the decision that counts among these decisions on one thing.

    The result is None if there is no decision, or if markers disagree.
    """
    made = [decision for decision in decisions if decision.outcome]
    return made[-1] if len({decision.outcome for decision in made}) == 1 else None


def are_in_conflict(decisions: Iterable[Decision]) -> bool:
    """Return whether markers decided one thing differently, each without seeing the other's decision."""
    return len({decision.outcome for decision in decisions if decision.outcome}) > 1


class Decisions:
    """The decisions of all markers in one marks folder.

    `upgraded` gives the present form of the lines that an earlier release wrote, by their ids.
    """

    def __init__(self, folder: Path, upgraded: Mapping[str, Decision] | None = None) -> None:
        self._folder, self._upgraded = folder, upgraded or {}
        self.read()

    def read(self) -> None:
        """Load every marker's decision log from the marks folder.

        If one log is damaged, the decisions in memory stay as they were.
        """
        stamps = _stamps(self._folder)
        logs = {path: read_log(path) for path in stamps}
        self._stamps = stamps
        self._whole = {path: whole for path, (_, whole) in logs.items()}  # bytes, up to the last complete line
        self.lines: dict[str, Decision | Undo] = {}  # by id, so that a line in two copies of a log counts once
        for line in (line for lines, _ in logs.values() for line in lines):
            if isinstance(line, Undo) or line.replaces is not None:
                self.lines[line.id] = line
            elif line.id in self._upgraded:
                self.lines[line.id] = self._upgraded[line.id]
        self._find_current()

    @property
    def is_out_of_date(self) -> bool:
        """Whether another program has changed a log since it was read."""
        return self._stamps != _stamps(self._folder)

    @property
    def digest(self) -> str:
        """A short text that changes whenever a line is added to any log."""
        return hashlib.sha256(" ".join(sorted(self.lines)).encode()).hexdigest()[:16]

    def current(self, kind: type[_Kind]) -> list[_Kind]:
        """Return the decisions of one kind that are neither undone nor replaced, the oldest first."""
        return [decision for decision in self.all_current if isinstance(decision, kind)]

    def on(self, like: _Kind) -> Sequence[_Kind]:
        """Return the current decisions on the same answer, page, paper or notice as `like`, the oldest first."""
        return [decision for decision in self._by_subject.get(like.subject, ()) if isinstance(decision, type(like))]

    def last_of(self, marker: str, tab: str) -> Decision | None:
        """Return the marker's latest decision in this browser tab that is not undone, or None."""
        return next((made for made in reversed(self._not_undone) if (made.marker, made.tab) == (marker, tab)), None)

    def add(self, line: Decision | Undo, marker: str = "", tab: str = "") -> None:
        """Append a line to the marker's log. The line is on the disk when this returns."""
        now = datetime.now(UTC).isoformat(timespec="seconds")
        line = msgspec.structs.replace(line, id=secrets.token_hex(6), marker=marker, tab=tab, time=now)
        path = log_path(self._folder, marker)
        is_unchanged = stamp(path) == self._stamps.get(path)
        try:
            size = _append(path, msgspec.json.encode(line), self._whole.get(path) if is_unchanged else None)
        except OSError as error:
            cure = "Free some space, or close the program that has it open, and decide again."
            raise Refusal(f"the decision can't be saved ({error.strerror or error}). {cure}", str(path)) from None
        if is_unchanged and (saved := stamp(path)) and saved[1] == size:
            self._stamps[path], self._whole[path] = saved, size
        self.lines[line.id] = line
        self._find_current()

    def _find_current(self) -> None:
        undone = {line.decision for line in self.lines.values() if isinstance(line, Undo)}
        made = {line.id: line for line in self.lines.values() if not isinstance(line, Undo)}
        self._not_undone = [decision for decision in made.values() if decision.id not in undone]
        replaced: set[str] = set()
        left = [earlier for decision in self._not_undone for earlier in decision.replaces or ()]
        while left:  # an undone decision in the middle of a chain passes on what it replaced
            if (earlier := left.pop()) not in replaced and earlier in made:
                replaced.add(earlier)
                left += made[earlier].replaces or ()
        current = (decision for decision in self._not_undone if decision.id not in replaced)
        self.all_current = sorted(current, key=lambda decision: decision.time)
        self._by_subject: dict[Hashable, list[Decision]] = defaultdict(list)
        for decision in self.all_current:
            self._by_subject[decision.subject].append(decision)


def read_log(path: Path) -> tuple[list[Decision | Undo], int]:
    """Return a pair: the decisions and undo entries in one log, and the number of bytes that their lines fill.

    A last line that was cut short is left out: either it was never reported as saved, or it is still being copied.
    """
    data = read_bytes(path, MAX_DECISIONS_BYTES) if path.is_file() and path.stat().st_size else b""
    lines: list[Decision | Undo] = []
    whole = 0
    for number, text in enumerate(data.splitlines(keepends=True), 1):
        try:
            with located(str(path)):
                lines += _decoded(text.removeprefix(b"\xef\xbb\xbf"))
        except _DAMAGED as error:
            if whole + len(text) == len(data) and not text.endswith(b"\n"):
                break
            cure = "Restore the file from a copy, or delete that line."
            raise Refusal(f"it is damaged ({error}). {cure}", str(path), f"line {number}") from None
        whole += len(text)
    return lines, whole


def _decoded(text: bytes) -> Iterator[Decision | Undo]:
    """Yield the decision or undo entry on a line of a log, if the line holds one.

    A header may stand on any line, so that logs can be joined.
    """
    if b'"about"' in text:
        yield _LINE.decode(text)
    elif text.strip():
        check_format({"format": msgspec.json.decode(text, type=_Header).format}, DECISIONS_FORMAT)


def _stamps(folder: Path) -> dict[Path, Stamp]:
    """Return the time and size of each decision log in the folder, by its path.

    The copy that a synchronising program makes of a log is a log too.
    """
    return {path: stamp(path) for path in sorted(folder.glob("decisions*.jsonl"))}


def _append(path: Path, line: bytes, whole: int | None) -> int:
    """Return the log's new size, after cutting the log to `whole` bytes and appending a line."""
    with path.open("a+b") as file:
        if whole is not None and whole < file.tell():
            file.truncate(whole)
        if size := file.seek(0, os.SEEK_END):
            file.seek(size - 1)
        start = b"\n" * (file.read(1) != b"\n") if size else msgspec.json.encode(_Header(DECISIONS_FORMAT)) + b"\n"
        size += file.write(start + line + b"\n")
        file.flush()
        os.fsync(file.fileno())
    with suppress(OSError):  # so that a new file's name outlasts a power cut. Windows needs no such step.
        descriptor = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    return size
