"""Decisions on whose work a nameless paper or a stray page is. They come before those on single answers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from grader.decisions.log import Decisions, OnPage, OnPaper
from grader.intake.class_list import who
from grader.intake.merging import merge
from grader.intake.submission import UNSCANNED, Answers, Submission, Work
from grader.notices import Notice, to_review
from reference.exam.key import Key, Variant
from reference.exam.model import Exam
from reference.typed.answer import Answer, Handwriting

_WHOLE_PAGE = (0.0, 0.0, 1.0, 1.0)


@dataclass(frozen=True)
class Nameless:
    """A paper that was issued to nobody, as it was handed in."""

    submission: Submission
    doubts: tuple[str, ...]  # of its reader, on whose it is

    @property
    def is_in_doubt(self) -> bool:
        return bool(self.doubts) or self.submission.id == self.submission.variant

    def owned_by(self, student: str | None) -> OnPaper:
        one = self.submission
        return OnPaper(paper=str(one.variant), handed_in=one.id, picture="".join(one.pictures[:1]), student=student)


class Owners:
    """What was handed in, with each paper and page given to the student that a person named."""

    def __init__(self, handed_in: Answers, decisions: Decisions, key: Key, exam: Exam) -> None:
        self._key, self._exam = key, exam
        self._papers = {variant.code: variant for variant in key.variants}
        self._roster = {variant.student: variant for variant in key.variants if variant.student is not None}
        self._submissions, self._review = list(handed_in.submissions), list(handed_in.review)
        self._filed_as: dict[str, list[str]] = defaultdict(list)
        self.stray_pages = {one.picture: one for one in handed_in.review if one.picture and is_stray(one)}
        pages = [made for made in decisions.standing() if isinstance(made, OnPage) and made.is_something]
        for made in sorted(pages, key=lambda made: not made.page):  # working needs answers to go with
            if made.picture in self.stray_pages:
                self._place(made)
        doubts: dict[str | None, list[str]] = defaultdict(list)
        for entry in self._review:
            if entry.kind == "identity":
                doubts[entry.id].append(entry.message)
        self.nameless = [
            Nameless(one, tuple(doubts[one.id]))
            for one in self._submissions
            if (paper := self._papers.get(one.variant or "")) and paper.student is None and not one.moodle
        ]
        self._hand_to_owners(decisions)
        self.answers = replace(handed_in, submissions=tuple(self._submissions), review=tuple(self._review))

    def ids_of(self, student: str) -> tuple[str, ...]:
        """The present one first."""
        return student, *self._filed_as.get(student, ()), *self._key.former_ids.get(student, ())

    def answer_pages(self, paper: str) -> list[set[tuple[int, str]]]:
        """The parts on each, by their problem's number and their name."""
        works = self._blank_works(self._papers[paper])
        asked = {(work.problem + 1, part) for work in works for part in work.answers}
        for layout in reversed(self._key.answer_pages.values()):
            if {(field.problem, field.part) for field in layout.fields} == asked:
                pages = range(1, layout.count + 1)
                return [{(one.problem, one.part) for one in layout.fields if one.page == page} for page in pages]
        return [asked]

    def _place(self, made: OnPage) -> None:
        if made.student is not None:
            paper = self._papers.get(made.paper or "")
            if paper is None or made.page > len(self.answer_pages(paper.code)):
                return  # the exam was drawn afresh or edited since, so the page waits again
            student = self._as_filed_now(made.student, paper)
            if not made.page and all((one.id, one.variant) != (student, paper.code) for one in self._submissions):
                return
            self._add_page(made, student, paper)
        self._review = [entry for entry in self._review if not (is_stray(entry) and entry.picture == made.picture)]

    def _as_filed_now(self, student: str, paper: Variant) -> str:
        """Since a page was placed, the roster may have corrected an id, or a nameless paper may have got one."""
        if paper.student is not None:
            return paper.student if student in self._key.former_ids.get(paper.student, ()) else student
        holders = {one.id for one in self._submissions if one.variant == paper.code}
        return holders.pop() if student == paper.code and len(holders) == 1 else student

    def _add_page(self, made: OnPage, student: str, paper: Variant) -> None:
        parts = self.answer_pages(paper.code)[made.page - 1] if made.page else set()
        earlier = next((one for one in self._submissions if (one.id, one.variant) == (student, paper.code)), None)
        one = earlier or self._named(Submission(student, "", "", paper.code, self._blank_works(paper, UNSCANNED), 0))
        works = tuple(
            replace(
                work,
                answers={
                    name: _to_be_typed(answer, made.picture) if (work.problem + 1, name) in parts else answer
                    for name, answer in work.answers.items()
                },
            )
            for work in one.works
        )
        one = replace(one, works=works, pictures=tuple(dict.fromkeys([*one.pictures, made.picture])))
        if earlier:
            self._submissions[self._submissions.index(earlier)] = one
        else:
            self._submissions.append(one)
            self._join([student])
        self._review = [entry for entry in self._review if (entry.paper, entry.missing_page) != (paper.code, made.page)]

    def _hand_to_owners(self, decisions: Decisions) -> None:
        """All at once, since two papers may have to change places."""
        owners = {
            id(paper.submission): made.student
            for paper in self.nameless
            if isinstance(made := decisions.on(paper.owned_by(None).subject), OnPaper) and made.student
        }
        moved = {one.id: owners[id(one)] for one in self._submissions if id(one) in owners}
        self._submissions = [
            self._named(replace(one, id=moved[one.id], name="", email=""))
            if id(one) in owners and moved[one.id] != one.id
            else one
            for one in self._submissions
        ]
        self._review = [entry for entry in self._review if not (entry.kind == "identity" and entry.id in moved)]
        present = {one.id for one in self._submissions}
        for former, student in moved.items():
            self._filed_as[student].append(former)
            if former not in present and (own := self._roster.get(former)) and own.listed:
                message = f"{who(former, own.name)} has no mark, since their paper turned out to be {student}'s."
                self._review.append(to_review("absent", former, message))
        self._join(student for former, student in moved.items() if student != former)

    def _join(self, students: Iterable[str]) -> None:
        """Each has gained a paper, and may have had other work."""
        for student in dict.fromkeys(students):
            self._review = [entry for entry in self._review if (entry.kind, entry.id) != ("absent", student)]
            own = [one for one in self._submissions if one.id == student]
            if len(own) > 1:
                joined, remarks = _joined(own, self._exam)
                self._submissions = [*(one for one in self._submissions if one.id != student), *joined]
                self._review += remarks

    def _named(self, one: Submission) -> Submission:
        own = self._roster.get(one.id)
        return replace(one, name=own.name, email=own.email) if own else one

    def _blank_works(self, paper: Variant, answer: Answer | None = None) -> tuple[Work, ...]:
        return tuple(
            Work(index, issued, dict.fromkeys(problem.questions[issued.family].ask, answer or Answer("")))
            for index, (problem, issued) in enumerate(zip(self._exam.problems, paper.problems, strict=True))
        )


def is_stray(entry: Notice) -> bool:
    """It is about a page that can be shown, and that is nobody's yet."""
    return entry.kind == "page" and entry.id is None and entry.picture is not None


def _to_be_typed(earlier: Answer, picture: str) -> Answer:
    other = f' (another page has "{earlier.text[:60]}")' if earlier.text else ""
    why = f"it is on a page that no machine could read{other}, so type it from the picture"
    return Answer("", damaged=why, handwriting=Handwriting("A page that you placed", picture, _WHOLE_PAGE))


def _joined(own: Sequence[Submission], exam: Exam) -> tuple[list[Submission], list[Notice]]:
    """As if each paper were a file of its own, so that answers which differ wait for a person."""
    sources: dict[str, list[Submission]] = defaultdict(list)
    for number, one in enumerate(own, 1):
        sources["Moodle" if one.moodle else f"script {number}"].append(one)
    merged = merge({name: Answers(tuple(some), (), from_moodle=False) for name, some in sources.items()}, exam)
    remarks = [entry for entry in merged.review if entry.kind == "identity"]
    return list(merged.submissions), remarks
