"""What students handed in, as read from scans, an answer spreadsheet or a Moodle download, before any marking."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from grader.notices import Notice
from reference.exam.answer_page import Field
from reference.exam.key import Issued
from reference.exam.model import Exam, Question
from reference.typed.answer import Answer

UNSCANNED = Answer("", damaged="its answer page is not among the scans", is_unscanned=True)

Shares = tuple[tuple[str, float], ...]  # parts by name, each with its weight


class ManualMark(NamedTuple):
    """What a person gave one answer, on the review page or in an overrides file."""

    author: str  # the marker's name, or the name of the overrides file
    fraction: float | None  # None if the person gave only a reading or a comment, or accepted the automatic mark
    comment: str = ""
    automatic: str | None = None  # the `ScoredPart.automatic` that a marker replaced or accepted
    is_override: bool = False  # it is from an overrides file, and counts whatever the automatic mark is
    code: str | None = None  # the code of an override's problem; None means the problem in the attempt that counts

    def is_for(self, code: str) -> bool:
        """Return whether this manual mark applies to the problem with this code. A mark with no code applies to any."""
        return self.code is None or self.code.upper() == code.upper()


@dataclass(frozen=True, slots=True)
class Decided:
    """What markers decided about one answer. Their reading takes the answer's place in `Work.answers`."""

    handed_in: Answer
    mark: ManualMark | None = None
    why_unused: str | None = None  # why a decision on this answer doesn't count, in words that follow "This answer"


@dataclass(frozen=True, slots=True)
class Work:
    """One student's answers to one problem."""

    problem: int  # its index in the exam
    issued: Issued  # the family and the givens that were answered
    answers: Mapping[str, Answer]  # by part name, one for every part
    moodle: str | None = None  # the question's number in the quiz
    shares: Shares | None = None  # the parts that were asked, if the exam now asks for other parts
    unplaced: tuple[str, ...] = ()  # parts that are blank because the file has no place for them
    decided: Mapping[str, Decided] = field(default_factory=dict)  # by part name
    editions: tuple[int, ...] | None = None  # the key's editions that it may be from, by index; None if unknown

    @property
    def has_answers(self) -> bool:
        """Whether any answer is not blank."""
        return not all(answer.is_blank for answer in self.answers.values())

    def as_handed_in(self, part: str) -> Answer:
        """Return the answer to a part as it was handed in, without any marker's reading."""
        return self.decided[part].handed_in if part in self.decided else self.answers[part]

    def question(self, exam: Exam) -> Question:
        """Return the problem's question, with the parts that the student was asked for."""
        question = exam.problems[self.problem].questions[self.issued.family]
        return question if self.shares is None else _asking(question, self.shares)


@lru_cache(maxsize=256)  # so that a class shares one question, and what is composed from it
def _asking(question: Question, shares: Shares) -> Question:
    """Return a copy of `question` that asks for the parts in `shares`, which are (part name, weight) pairs.

    The question's total points stay the same, and are divided among the parts by weight.
    """
    scale = sum(part.points for part in question.parts) / sum(share for _, share in shares)
    return replace(
        question, parts=tuple(replace(question.askable[name], points=share * scale) for name, share in shares)
    )


@dataclass(frozen=True, slots=True)
class MoodleAttempt:
    """What Moodle's download tells about a finished attempt. It has no marks for single questions."""

    order: int  # from 1, among the student's finished attempts, in order of time
    completed: str  # as Moodle wrote it
    grade: float | None
    max_grade: float | None
    comparable: bool  # the quiz held each problem once and nothing else, so that the grade is for the same work
    started: str = ""  # as Moodle wrote it


@dataclass(frozen=True, slots=True)
class CodedPage:
    """A scanned page whose code names its paper."""

    picture: str
    paper: str
    fields: tuple[Field, ...]  # the boxes on it
    is_disputed: bool  # its paper was scanned twice with different answers, so two people may have written on it


@dataclass(frozen=True, slots=True)
class Submission:
    """One script: all the answers on one paper, or in one attempt at a Moodle quiz."""

    id: str  # as on the roster, if the student is on the roster
    name: str
    email: str
    variant: str | None  # the paper's code; Moodle draws each problem separately, so an attempt has none
    works: tuple[Work, ...]  # in the exam's order; an attempt lacks the problems that its quiz didn't hold
    line: int
    moodle: MoodleAttempt | None = None
    pictures: tuple[str, ...] = ()  # the paths of its scanned pages in order, relative to the marks folder
    written_id: str = ""  # the likeliest reading of the id on a scanned nameless paper
    coded_pages: tuple[CodedPage, ...] = ()  # the scanned pages that were recognised by their codes

    @property
    def attempt(self) -> int:
        """The attempt's number in order of time, from 1. A paper is always attempt 1."""
        return self.moodle.order if self.moodle else 1


@dataclass(frozen=True, slots=True)
class Answers:
    """The scripts that were read from one or more files, and the notices about them."""

    submissions: tuple[Submission, ...]  # one for each student, or for each finished attempt in Moodle
    review: tuple[Notice, ...]  # unreadable answers are not listed: marking finds those
    from_moodle: bool
    gaps: tuple[Notice, ...] = ()  # notices on parts and problems that the file lacks, which another file may have


def sources_of(answer: Answer) -> tuple[tuple[str, str | None], ...]:
    """Return a (picture, text) pair for each place that holds the answer.

    The picture is "" for a typed answer, and the text is None if it was not read.
    """
    return answer.sources or ((answer.handwriting.picture if answer.handwriting else "", answer.text),)
