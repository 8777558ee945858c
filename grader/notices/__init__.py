"""Notices: what a person should look at. Each has a code, a subject and values, and its sentence is in a catalogue."""

import hashlib
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

import msgspec
from msgspec.structs import replace

# The most urgent first.
NoticeKind = Literal[
    "not-marked",  # something that was handed in got no mark
    "page",  # a scanned page that is unknown, damaged, repeated, missing or from another exam
    "unreadable",
    "below-moodle",  # for no known cause, so the download may not show the answers that Moodle graded
    "thousands",  # a spreadsheet may have dropped the decimal separator of a right answer
    "unit",  # the right digits, with a unit of another dimension
    "withheld",  # credit that the working may deserve
    "near-miss",
    "unused-mark",  # a manual mark that doesn't count
    "identity",  # whose work it is, or which paper it answers, had to be inferred
    "earlier-paper",  # the answers fit the problem better as it was printed before an edit
    "absent",
    "file",  # how a file was read, or what it lacks
    "decimal-mark",
    "attempts",
]
HEADINGS: dict[str, str] = tomllib.loads(Path(__file__).with_name("headings.toml").read_text(encoding="utf-8"))
_ROUTINE = ("decimal-mark", "attempts")
# Values that change when an id is corrected, a file is renamed or added, or a sentence is reworded. The notice is then
# still the same one, so these are left out of its subject.
_NOT_IN_SUBJECT = {"who", "who_id", "who_else", "file", "place", "other_place", "how_many", "explanation", "remark"}


class Notice(msgspec.Struct, frozen=True):
    """Something that a person should look at."""

    id: str | None
    """The student's id, or None if the notice is not about one student."""
    message: str
    routine: bool = False
    """Whether it seldom needs action: it says how a decimal separator was read, or which attempt counts."""
    kind: NoticeKind = "file"
    problem: int | None = None
    """The problem's number in the exam, from 1, if the notice is about a problem."""
    part: str | None = None
    """The part's name, such as `tau_max`, if the notice is about a part."""
    picture: str | None = None
    """The path of the scanned page that the notice is about, relative to the marks folder."""
    paper: str | None = None
    """The code of the paper, if the notice is about an answer page that the scans lack."""
    missing_page: int | None = None
    """The missing page's number among the paper's answer pages, from 1."""
    code: str = ""
    """Which notice this is, such as `page-missing`. Programs should test this, because `message` may be reworded."""
    values: dict[str, str] = {}
    """The values that were put into the sentence, by name."""

    def __hash__(self) -> int:
        return hash((self.id, self.message))

    @property
    def subject(self) -> str:
        """A text that identifies the notice among one student's notices.

        Rewording or renaming a file doesn't change it.
        """
        facts = sorted((name, value) for name, value in self.values.items() if name not in _NOT_IN_SUBJECT)
        picture = None if "origin" in self.values else self.picture  # a picture may only illustrate the origin
        return msgspec.json.encode([self.code or self.message, self.problem, self.part, picture, facts]).decode()


class _Wording(msgspec.Struct):
    text: str
    kind: NoticeKind = "file"


@cache
def catalogue() -> dict[str, _Wording]:
    """Return the kind and the sentence of every notice, by its code."""
    table = tomllib.loads(Path(__file__).with_name("catalogue.toml").read_text(encoding="utf-8"))
    return msgspec.convert(table, dict[str, _Wording])


def sentence(code: str, values: Mapping[str, object]) -> str:
    """Return the catalogue's sentence for this code, with the values put in."""
    return catalogue()[code].text.format_map(values)


def notice(
    code: str,
    student: str | None = None,
    /,
    *,
    problem: int | None = None,
    part: str | None = None,
    picture: str | None = None,
    **values: object,
) -> Notice:
    """Return the notice with this code in the catalogue. Its sentence can use the values, `{problem}` and `{part}`."""
    kind, texts = catalogue()[code].kind, {name: str(value) for name, value in values.items()}
    message = sentence(code, {"problem": problem, "part": part, **texts})
    return Notice(student, message, kind in _ROUTINE, kind, problem, part, picture, code=code, values=texts)


def with_remark(found: Notice, code: str) -> Notice:
    """Return the notice with a second sentence from the catalogue at its end. The subject stays the same."""
    message = f"{found.message} {sentence(code, found.values)}"
    codes = " ".join([*found.values.get("remark", "").split(), code])
    return replace(found, message=message, values=found.values | {"remark": codes})


class Origin(NamedTuple):
    """The file, row or page that a notice is about. Two origins with the same fault give two different subjects."""

    place: str  # such as "answers.csv, line 3"
    fingerprint: str  # made from the content, so that no name, id or position changes it
    picture: str | None = None

    def notice(self, code: str, student: str | None = None, /, **values: Any) -> Notice:
        """Return the notice with this code, about this place in an answer file."""
        return self.locate(notice(code, student, **values))

    def locate(self, found: Notice) -> Notice:
        """Return the notice `found` with the name of this file, row or page put before its sentence.

        The place's fingerprint becomes part of the notice's identity, so the same fault in two places gives two
        notices.
        """
        values = found.values | {"place": self.place, "origin": self.fingerprint}
        return replace(found, message=f"{self.place}: {found.message}", picture=self.picture, values=values)


def fingerprint(*contents: object) -> str:
    """Return a short digest of texts, numbers and lists of them, which is the same on every computer."""
    return hashlib.sha256(ascii(contents).encode()).hexdigest()[:16]


def with_distinct_subjects(notices: Iterable[Notice]) -> Iterator[Notice]:
    """Yield the notices, with a number in the subject of each repeat.

    An example of a repeat is the second of two identical rows or files.
    """
    copies: dict[tuple[str | None, str], dict[str, int]] = defaultdict(dict)
    for found in notices:
        numbers = copies[found.id, found.subject]
        number = numbers.setdefault(found.message, len(numbers) + 1)
        yield replace(found, values=found.values | {"copy": str(number)}) if number > 1 else found


def by_urgency(entries: Iterable[Notice]) -> tuple[Notice, ...]:
    """Return the notices sorted by their kind, the most urgent first."""
    return tuple(sorted(entries, key=lambda entry: get_args(NoticeKind).index(entry.kind)))
