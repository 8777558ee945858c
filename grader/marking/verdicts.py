"""What marking finds out about a part and about a problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from grader.notices import NoticeKind
from reference.answers.accepted import Accepted
from reference.exam.answer_key import Solved
from reference.exam.model import Question
from reference.exam.parts import Part
from reference.exam.parts import Verdict as Verdict
from reference.exam.ways import Way
from reference.units import Unit

POWER_OF_TEN = "power-of-ten"
SIGN = "sign"


class Slip(NamedTuple):
    """A known way to a wrong answer: one of the question's wrong ways, or a slip that any number can have."""

    kind: Literal["mistake", "method", "shortcut", "size", "power-of-ten", "sign"]
    name: str  # of the wrong way; otherwise the same as `kind`
    power: int = 0  # the answer is 10**power times the right one


class Doubt(NamedTuple):
    """The reason why a person should look at a mark. A doubt doesn't change the mark."""

    kind: NoticeKind
    why: str  # in English, to follow the answer


@dataclass(frozen=True, slots=True)
class Mark:
    """The automatic mark of one answer, with all that the rules found out about it."""

    part: Part
    typed: str
    verdict: Verdict
    fraction: float
    right: Mapping[str, Accepted]  # by accepted method
    value: float | tuple[str, ...] | None = None  # as it was read: a number in base units, or the choices named
    slips: tuple[Slip, ...] = ()  # each one that fits; for a follow-through, those already charged that explain it
    fits: Mapping[str, float] = field(default_factory=dict)  # the methods that it fits, with the relative miss of each
    typed_unit: Unit | None = None  # where that has the wrong dimension
    unreadable: str | None = None  # why, in English, for the lecturer
    unusual_separator: bool = False  # read with another language's decimal separator, which scored better
    shortcut: Way | None = None  # that a right answer was found by
    from_own_size: bool = False  # right because of the student's own accepted values, though not in the key's ranges
    despite: str | None = None  # an earlier part that is right, so that the slips were made only after it
    is_effortless: bool = False  # it was carried on by no more than copying, rounding, comparing or adding
    may_be_chance: bool = False  # it fits only loosely, or as a mistake after an unexplained answer, as guesses do
    doubt: Doubt | None = None
    depends_on: str | None = None  # the part whose unclear handwriting decides this mark, if not its own
    reason: str = ""  # for the student, where an independent part's marker function gives one


@dataclass(frozen=True, slots=True)
class MarkedProblem:
    """The automatic marks of one student's problem."""

    question: Question
    solved: Solved | None  # None if the key's givens have no solution
    marks: tuple[Mark, ...]  # in the order asked
    method: str | None  # that fits the answers best; None if they show none
    mixes_methods: bool
