"""Whose each paper is. A nameless one goes to a student only if the id on it leaves no doubt."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grader.intake.class_list import ClassList, who
from grader.intake.scan.papers import Paper, about, agreed, likeliest
from grader.intake.scan.readings import BoxReading
from grader.intake.submission import Submission
from grader.notices import Notice
from reference.exam.key import Variant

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
            continue
        if len(own := rows[variant.code]) == 1:
            yield Owner(own[0].id, own[0].name, own[0].email)
            continue
        page = next((page for page in paper.pages if page.reading.student_id), paper.pages[0])
        found = _student(box, students, claims)
        if isinstance(found, str):
            message = f"paper {variant.code} is listed under its code: {found}. Say whose it is in `mechexam review`."
            yield Owner(variant.code, entry=about(page, variant.code, message, "identity"), written=likeliest(box))
        else:
            student = str(found.student)
            message = f"spare paper {variant.code} was marked for {who(student, found.name)}, whose id is on it."
            yield Owner(student, found.name, found.email, about(page, student, message, "identity"))


def _written_id(paper: Paper) -> BoxReading:
    scans = [(page, page.reading.student_id) for page in paper.copies(1) if page.reading.student_id]
    return agreed(scans)[1] if scans else BoxReading((), "the page for its id is not among the scans")


def _student(box: BoxReading, students: ClassList, claims: Counter[str | None]) -> Variant | str:
    """Or why there is none."""
    text = likeliest(box)
    if not text:
        return f"its id can't be read, as {box.doubt}" if box.doubt else "no id is written on it"
    reads = f'its id seems to read "{text}"'
    fitting = students.fitting(text)
    if not fitting:
        return f"{reads}, which is not on the roster" if students.variants else f"{reads}, and there is no roster"
    student = fitting[0]
    reads += f", as for {who(str(student.student), student.name)}"
    plausible = (one for other, chance in box.candidates if chance > _PLAUSIBLE for one in students.fitting(other))
    if rival := next((one for one in plausible if one is not student), None):
        return f"{reads}, but may be that of {who(str(rival.student), rival.name)}"
    if claims[student.student] > 1:
        return f"{reads}, who has another paper"
    is_exact = text.casefold() == str(student.student).casefold() and student.listed
    if box.doubt or box.candidates[0][1] < _NEAR_CERTAIN or not is_exact:
        return f"{reads}, but that is not certain"
    return student
