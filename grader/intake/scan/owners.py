"""Whose each paper is. A nameless one goes to a student only if the id on it leaves no doubt."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from grader.intake.class_list import ClassList, who
from grader.intake.scan.papers import Paper, agreed, likeliest
from grader.intake.scan.readings import BoxReading
from grader.intake.submission import Submission
from grader.notices import Notice

_NEAR_CERTAIN = 0.99
_PLAUSIBLE = 0.00001  # ids of one class often differ in a single digit


class Owner(NamedTuple):
    id: str
    name: str = ""
    email: str = ""
    entry: Notice | None = None
    written: str = ""  # the likeliest reading of an id that was not taken


def owners(papers: Sequence[Paper], students: ClassList, typed: Sequence[Submission]) -> Iterator[Owner]:
    """`typed` holds the rows of any answer sheet, where a lecturer may have put an id beside a paper's code."""
    rows = defaultdict(list)
    for row in typed:
        if row.id != row.variant:
            rows[row.variant].append(row)
    ids = [_written_id(paper) for paper in papers]
    claims = Counter(paper.variant.student for paper in papers)
    claims.update(one.student for box in ids for one in students.fitting(likeliest(box)))
    claims.update(row.id for row in typed if row.variant and any(work.has_answers for work in row.works))
    claims.update(row.id for paper in papers for row in rows[paper.variant.code])
    for paper, box in zip(papers, ids, strict=True):
        variant = paper.variant
        if variant.student is not None:
            yield Owner(variant.student, variant.name, variant.email)
        elif len(own := rows[variant.code]) == 1:
            yield Owner(own[0].id, own[0].name, own[0].email)
        else:
            yield _owner_by_id(paper, box, students, claims)


def _written_id(paper: Paper) -> BoxReading:
    scans = [(page, page.reading.student_id) for page in paper.copies(1) if page.reading.student_id]
    return agreed(scans)[1] if scans else BoxReading((), "the page for its id is not among the scans")


def _owner_by_id(paper: Paper, box: BoxReading, students: ClassList, claims: Counter[str | None]) -> Owner:
    """The owner of a spare paper, by the id written on it. If the id is uncertain, the paper's code is the owner's id.

    `claims` counts the papers that each student has, or seems to have.
    """
    paper_code, text = paper.variant.code, likeliest(box)
    origin = paper.origin(next((page for page in paper.pages if page.reading.student_id), paper.pages[0]), 1)

    def unknown(code: str, /, **values: Any) -> Owner:
        entry = origin.notice(code, paper_code, paper=paper_code, written=text, **values)
        return Owner(paper_code, entry=entry, written=text)

    if not text:
        return unknown("paper-id-unreadable" if box.doubt else "paper-id-blank", explanation=box.doubt or "")
    if not (fitting := students.fitting(text)):
        return unknown("paper-id-not-on-roster" if students.variants else "paper-id-without-roster")
    found, student = fitting[0], str(fitting[0].student)
    person = who(student, found.name)
    plausible = (other for other, chance in box.candidates if chance > _PLAUSIBLE)
    if rival := next((rival for other in plausible for rival in students.fitting(other) if rival is not found), None):
        return unknown("paper-id-ambiguous", who=person, who_else=who(str(rival.student), rival.name))
    if claims[student] > 1:
        return unknown("paper-id-has-other-paper", who=person)
    is_exact = text.casefold() == student.casefold() and found.listed
    if box.doubt or box.candidates[0][1] < _NEAR_CERTAIN or not is_exact:
        return unknown("paper-id-uncertain", who=person)
    return Owner(
        student, found.name, found.email, origin.notice("paper-id-read", student, paper=paper_code, who=person)
    )
