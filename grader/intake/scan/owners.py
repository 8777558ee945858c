"""Finding the student of each scanned paper. A spare paper gets a student only if the id on it is certain."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from grader.intake.class_list import ClassList, who
from grader.intake.scan.papers import ScannedPaper, agreed, likeliest
from grader.intake.scan.readings import BoxReading
from grader.intake.submission import Submission
from grader.notices import Notice

_NEAR_CERTAIN = 0.99
_PLAUSIBLE = 0.00001  # ids of one class often differ in a single digit
_Owned = tuple[Submission, Notice | None]  # the submission has no answers yet


def owners(papers: Sequence[ScannedPaper], students: ClassList, typed: Sequence[Submission]) -> Iterator[_Owned]:
    """For each paper, a submission that names its student, and a notice if the student was found by a written id.

    `typed` holds the rows of the answer spreadsheets, where a lecturer may have typed an id beside a paper's code.
    """
    rows = defaultdict(list)
    for row in typed:
        if row.id != row.variant:
            rows[row.variant].append(row)
    ids = [_written_id(paper) for paper in papers]
    claims = Counter(paper.variant.student for paper in papers)
    claims.update(variant.student for box in ids for variant in students.fitting(likeliest(box)))
    claims.update(row.id for row in typed if row.variant and any(work.has_answers for work in row.works))
    claims.update(row.id for paper in papers for row in rows[paper.variant.code])
    for paper, box in zip(papers, ids, strict=True):
        variant = paper.variant
        if variant.student is not None:
            name = who(variant.student, variant.name)
            doubt = paper.pages[0].origin.notice("paper-reissued", variant.student, paper=variant.code, who=name)
            script = Submission(variant.student, variant.name, variant.email, variant.code, (), 0)
            yield script, doubt if variant.code in students.reissued else None
        elif len(own := rows[variant.code]) == 1:
            yield Submission(own[0].id, own[0].name, own[0].email, variant.code, (), 0), None
        else:
            yield _owner_by_id(paper, box, students, claims)


def _written_id(paper: ScannedPaper) -> BoxReading:
    """The reading of the id on a spare paper, from all the scans of its first page."""
    scans = [(page, page.reading.student_id) for page in paper.copies(1) if page.reading.student_id]
    return agreed(scans)[1] if scans else BoxReading((), "the page for its id is not among the scans")


def _owner_by_id(paper: ScannedPaper, box: BoxReading, students: ClassList, claims: Counter[str | None]) -> _Owned:
    """The owner of a spare paper, by the id written on it. If the id is uncertain, the paper's code is the owner's id.

    `claims` counts the papers that each student has, or seems to have.
    """
    paper_code, text = paper.variant.code, likeliest(box)
    origin = paper.origin(next((page for page in paper.pages if page.reading.student_id), paper.pages[0]), 1)

    def unknown(code: str, /, **values: Any) -> _Owned:
        entry = origin.notice(code, paper_code, paper=paper_code, written=text, **values)
        return Submission(paper_code, "", "", paper_code, (), 0, written_id=text), entry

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
    entry = origin.notice("paper-id-read", student, paper=paper_code, who=person)
    return Submission(student, found.name, found.email, paper_code, (), 0), entry
