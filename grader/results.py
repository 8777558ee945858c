"""What `grade` returns. Encoded as JSON, it is results.json."""

from typing import Literal

import msgspec

from grader.marking.overrides import MarkUse
from grader.marking.verdicts import Verdict
from grader.notices import Notice

RESULTS_FORMAT = 1
Cause = Literal[
    "decimal-comma",
    "unit-converted",
    "unit-ignored",
    "unicode-minus",
    "number-style",
    "follow-through",
    "carried-mistake",
    "power-of-ten",
    "unreadable",
    "settings",
    "dropped",
    "override",
    "weights",
    "unknown",
]


class PartResult(msgspec.Struct, frozen=True, kw_only=True):
    """The mark for one answer."""

    name: str
    """As in the family, such as `tau_max`."""
    typed: str
    """The answer as it was handed in."""
    verdict: Verdict
    """What the marking rules found. An override changes the fraction and the points, and leaves this alone."""
    fraction: float
    """The share of the part that was earned, from 0 to 1."""
    points: float
    max_points: float
    """0 for a part that was dropped from the maximum."""
    mistake: str | None
    """`mistakes` joined with ", ", or None if there are none."""
    mistakes: tuple[str, ...]
    """All that fit: the family's mistakes, methods and shortcuts that are not accepted, `not-rounded`, `oversized`,
    `power-of-ten` and `sign`.

    For a follow-through, those that were charged at an earlier part and explain this one.
    """
    feedback: str
    """The reason and the lecturer's comment, as plain text in the exam's language."""
    overridden: bool
    """The lecturer set this mark."""
    dropped: bool
    """The lecturer took this part out of the exam."""
    comment: str
    """What the lecturer wrote with the override or the drop."""
    shortcuts: tuple[str, ...] = ()
    """The family's shortcuts that a right answer was found by."""
    read_by: Literal["machine", "person"] = "person"
    """A machine has read handwriting that no person has confirmed. A typed answer was read by a person."""
    not_accepted: bool = False
    """The verdict is `unreadable`, and a marker has left it as it is. So the mark of 0 is final."""
    marker: str | None = None
    """Who gave or accepted the mark: a marker's name ("" if they gave none), or an overrides file. Else None."""


class ProblemResult(msgspec.Struct, frozen=True, kw_only=True):
    """One student's marks for one problem."""

    number: int
    """In the exam, from 1."""
    family: str
    code: str
    """Of the numbers that were answered, as in key.json."""
    method: str | None
    """The accepted method that fits the answers best, or None if they show none."""
    mixes_methods: bool
    """The right answers come from different methods, which costs nothing."""
    points: float
    max_points: float
    parts: tuple[PartResult, ...]


class Difference(msgspec.Struct, frozen=True, kw_only=True):
    """One reason why a mark is not Moodle's."""

    part: str | None
    """Such as `1.tau_max`, or None for the attempt as a whole."""
    cause: Cause
    message: str
    """In English, for the lecturer."""


class MoodleResult(msgspec.Struct, frozen=True, kw_only=True):
    """The Moodle attempt that counted."""

    attempt: int
    """From 1, among the student's finished attempts in order of time."""
    attempts: int
    grade: float | None
    """Moodle's own grade for this attempt, on the quiz's scale. None if the download has none."""
    max_grade: float | None
    percent: float | None
    """Moodle's grade as a percentage. None if the quiz held other work, so that the two can't be compared."""
    differences: tuple[Difference, ...]
    """Empty if the two marks agree or can't be compared."""


class StudentResult(msgspec.Struct, frozen=True, kw_only=True):
    """One student's marks."""

    id: str
    name: str
    email: str
    """Empty where it is not known, as is `name`."""
    variant: str | None
    """The code of the paper. None for a Moodle attempt, whose problems are drawn one by one."""
    points: float
    max_points: float
    percent: float
    """To two decimals. This is what grade boundaries are compared with."""
    grade: str | None
    """None without grade boundaries, or below the lowest."""
    page: str
    """The feedback page, relative to the output folder."""
    problems: tuple[ProblemResult, ...]
    moodle: MoodleResult | None = None


class Results(msgspec.Struct, frozen=True, kw_only=True):
    """The marks of a class."""

    format: int = RESULTS_FORMAT
    title: str
    """Of the exam."""
    students: tuple[StudentResult, ...]
    """In the order of the answer file. A student who could not be marked is in `review` instead."""
    review: tuple[Notice, ...]
    """By kind, the most urgent first. The routine entries come last."""
    mark_uses: tuple[MarkUse, ...] = ()
    """The student and the problem's code that each `[[mark]]` of an overrides file was first used for."""


def encode_results(results: Results) -> bytes:
    return msgspec.json.format(msgspec.json.encode(results), indent=1) + b"\n"
