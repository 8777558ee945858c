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
    """The part's name, such as `tau_max`."""
    typed: str
    """The answer as it was handed in."""
    verdict: Verdict
    """What the marking rules found. A manual mark changes the fraction and the points, but not the verdict."""
    fraction: float
    """The share of the part's points that was earned, from 0 to 1."""
    points: float
    max_points: float
    """The points for a correct answer, or 0 for a part that was dropped from the maximum."""
    mistake: str | None
    """`mistakes` joined with ", ", or None if there are none."""
    mistakes: tuple[str, ...]
    """The names of all the explanations that fit the answer.

    They are the family's mistakes, its methods and shortcuts that are not accepted, `not-rounded`, `oversized`,
    `power-of-ten` and `sign`. For a follow-through, they are the mistakes that cost points in an earlier part and
    explain this answer.
    """
    feedback: str
    """The reason and the lecturer's comment, as plain text in the exam's language."""
    overridden: bool
    """Whether a person set this mark."""
    dropped: bool
    """Whether the lecturer took this part out of the exam."""
    comment: str
    """The comment that a person wrote for this answer, or for the dropped part."""
    shortcuts: tuple[str, ...] = ()
    """The family's shortcuts that lead to this right answer."""
    read_by: Literal["machine", "person"] = "person"
    """`machine` for handwriting whose reading no person has confirmed. Otherwise `person`, also for a typed answer."""
    not_accepted: bool = False
    """Whether the verdict is `unreadable` and a marker has left it so. The mark of 0 is then final."""
    marker: str | None = None
    """Who gave or accepted the mark: a marker's name ("" if they gave none), or an overrides file. Else None."""


class ProblemResult(msgspec.Struct, frozen=True, kw_only=True):
    """One student's marks for one problem."""

    number: int
    """The problem's number in the exam, from 1."""
    family: str
    code: str
    """The code of the givens that the student answered, as in key.json."""
    method: str | None
    """The accepted method that fits the answers best, or None if they show none."""
    mixes_methods: bool
    """Whether the right answers come from different methods. That costs no points."""
    points: float
    max_points: float
    parts: tuple[PartResult, ...]


class Difference(msgspec.Struct, frozen=True, kw_only=True):
    """One reason why a mark differs from Moodle's mark."""

    part: str | None
    """The part, such as `1.tau_max`, or None for the attempt as a whole."""
    cause: Cause
    message: str
    """The reason as an English sentence for the lecturer."""


class MoodleResult(msgspec.Struct, frozen=True, kw_only=True):
    """The Moodle attempt that counted."""

    attempt: int
    """The attempt's number among the student's finished attempts in order of time, from 1."""
    attempts: int
    grade: float | None
    """Moodle's own grade for this attempt, on the quiz's scale. None if the download has none."""
    max_grade: float | None
    percent: float | None
    """Moodle's grade as a percentage. None if the quiz held other work, so that the two can't be compared."""
    differences: tuple[Difference, ...]
    """The reasons why the two marks differ. It is empty if they agree or can't be compared."""


class StudentResult(msgspec.Struct, frozen=True, kw_only=True):
    """One student's marks."""

    id: str
    name: str
    email: str
    """The email address. Like `name`, it is empty if it is not known."""
    variant: str | None
    """The code of the paper. None for a Moodle attempt, whose problems are drawn one by one."""
    points: float
    max_points: float
    percent: float
    """The points as a percentage, to two decimal places. Grade boundaries are compared with this value."""
    grade: str | None
    """The grade, or None if there are no grade boundaries or the percentage is below the lowest."""
    page: str
    """The path of the feedback page, relative to the marks folder."""
    problems: tuple[ProblemResult, ...]
    moodle: MoodleResult | None = None


class Results(msgspec.Struct, frozen=True, kw_only=True):
    """The marks of a class."""

    format: int = RESULTS_FORMAT
    title: str
    """The exam's title."""
    students: tuple[StudentResult, ...]
    """The marked students, in the order of the answer file. A student who could not be marked is only in `review`."""
    review: tuple[Notice, ...]
    """The notices, sorted by kind with the most urgent first. The routine notices come last."""
    mark_uses: tuple[MarkUse, ...] = ()
    """The student and the problem's code that each `[[mark]]` of an overrides file was first used for."""


def encode_results(results: Results) -> bytes:
    """Return the contents of results.json."""
    return msgspec.json.format(msgspec.json.encode(results), indent=1) + b"\n"
