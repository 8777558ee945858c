"""The pages of a pile, sorted into papers: each paper's student, its boxes, and its missing or repeated pages.

A spare paper gets a student only if the id on it is certain.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations
from typing import Any

import msgspec

from grader.intake.class_list import ClassList, who
from grader.intake.scan.pile import Page
from grader.intake.scan.readings import BoxReading
from grader.intake.submission import UNSCANNED, CodedPage, Submission
from grader.notices import Notice, Origin
from reference.exam.answer_page import AnswerPages, Field
from reference.exam.key import Variant

_SURE = 0.99

_NEAR_CERTAIN = 0.99
_PLAUSIBLE = 0.00001  # ids of one class often differ in a single digit
_Owned = tuple[Submission, Notice | None]  # the submission has no answers yet


@dataclass
class ScannedPaper:
    """All the scanned pages that have the code of one paper."""

    variant: Variant
    pages: list[Page] = field(default_factory=list)  # as they came
    placed_layout: str = ""  # the tag of a paper that has only pages which a marker placed

    @property
    def answer_pages(self) -> list[Page]:
        """The scans of answer pages, without the pages of working."""
        return [page for page in self.pages if page.reading.kind == "answers"]

    @property
    def tag(self) -> str:
        """The short text, from a page's QR code, that identifies the layout of this paper's answer pages.

        If pages of two editions were scanned, it is that of the page with writing.
        """
        if not self.pages:
            return self.placed_layout
        written = [page for page in self.answer_pages if has_writing(page)]
        code = (written or self.answer_pages or self.pages)[0].reading.code
        assert code
        return code.layout

    @property
    def pictures(self) -> tuple[str, ...]:
        """The pictures of the scans, each once, in the order of the paper's pages."""
        return tuple(dict.fromkeys(filter(None, (page.reading.picture for page in sorted(self.pages, key=_number)))))

    @property
    def other_editions(self) -> list[Page]:
        """The paper's scanned answer pages that have writing but are from another edition, with another layout."""
        return [page for page in self.answer_pages if page not in self.copies(_number(page)) and has_writing(page)]

    def copies(self, number: int) -> list[Page]:
        """Return the scans of the answer page with this number, from 1."""
        tag = self.tag
        return [
            page
            for page in self.answer_pages
            if (code := page.reading.code) and (code.layout, code.page) == (tag, number)
        ]

    def box(self, field: Field) -> tuple[Page | None, BoxReading]:
        """Return a pair: the scan that shows a box (None if its page is missing), and the box's reading."""
        scans = [(page, page.reading.boxes[field.label]) for page in self.copies(field.page)]
        if not scans:
            return None, BoxReading((), UNSCANNED.damaged)
        page, box = agreed(scans)
        if field.area and len(scans) > 1:  # no machine can tell which scan has the writing
            box = BoxReading((), f"its page was scanned more than once, so look at {scans[1][0].place} too")
        if others := self.other_editions:
            return page, BoxReading(box.candidates, f"{others[0].place} has answers on another printing of this paper")
        return page, box

    def coded_pages(self, layout: AnswerPages) -> Iterator[CodedPage]:
        """Yield each scanned page of this paper that has a stored picture, with the boxes that were read on it."""
        copies = [self.copies(number) for number in range(1, layout.count + 1)]
        pairs = (_found_on_both(*pair) for some in copies for pair in combinations(some, 2))
        is_disputed = bool(self.other_editions) or any(map(_differing, pairs))
        for page in self.pages:
            if page.reading.picture:
                is_read = any(page in some for some in copies)
                fields = tuple(field for field in layout.fields if is_read and field.page == _number(page))
                yield CodedPage(page.reading.picture, self.variant.code, fields, is_disputed)

    def notices(self, student: str, person: str, layout: AnswerPages) -> Iterator[Notice]:
        """Yield notices about the paper's pages. `person` is the student's id and name, as messages show them."""
        for page in self.other_editions:
            yield page.origin.notice("answers-on-two-editions", student, who=person, paper=self.variant.code)
        for page in self.answer_pages:
            if page not in self.copies(_number(page)) and not has_writing(page):
                yield page.origin.notice("blank-page-of-other-edition", student)
        firsts: dict[object, Page] = {}
        for page in self.pages:
            if page.reading.kind == "working" and (first := firsts.setdefault(page.reading.code, page)) is not page:
                origin = self.origin(page, _number(page))
                yield origin.notice("working-repeated", student, who=person, other_place=first.place)
        for number in range(1, layout.count + 1):
            fields = [field for field in layout.fields if field.page == number]
            yield from self._answer_page_notices(number, fields, student, person)

    def origin(self, shown: Page, number: int) -> Origin:
        """Return what a notice about page `number` of this paper needs: a place to name, an identity and a picture.

        The place and the picture are those of the scan `shown`. The identity is the paper's code and the page's number,
        so it is the same for every scan of the page.
        """
        return Origin(shown.place, f"{self.variant.code} {number}", shown.reading.picture)

    def _answer_page_notices(self, number: int, fields: Sequence[Field], student: str, person: str) -> Iterator[Notice]:
        """Yield notices about an answer page that is missing, damaged, blank or scanned more than once."""
        code, copies = self.variant.code, self.copies(number)
        boxes = [self.box(field)[1] for field in fields if not field.area]
        if not copies:
            origin = self.origin(self.pages[0], number)
            missing = origin.notice("page-missing", student, who=person, number=number, paper=code)
            yield msgspec.structs.replace(missing, paper=code, missing_page=number)
        elif not all(box.candidates for box in boxes):
            yield from (fault for page in copies for fault in page.fault_notices(student))
        elif boxes and all(map(is_empty, boxes)):
            # With no student, so that the review page shows the page, and a marker can place it and type its boxes.
            yield self.origin(copies[0], number).notice("page-blank", who=person, number=number)
        for page in copies[1:]:
            pairs = _found_on_both(copies[0], page)
            again = partial(self.origin(page, number).notice, who=person, other_place=copies[0].place)
            if differing := _differing(pairs):
                yield again("scans-differ", student, boxes=", ".join(differing))
            else:
                yield again("scans-combined" if len(pairs) < len(fields) else "scans-agree", student)


def agreed(scans: Sequence[tuple[Page, BoxReading]]) -> tuple[Page, BoxReading]:
    """Return a pair: the scan to show, and one reading of a box from all the scans of its page.

    Scans on which the box was not found are ignored if another scan has it.
    """
    found = [(page, box) for page, box in scans if box.candidates] or scans[:1]
    page, first = next((scan for scan in found if likeliest(scan[1])), found[0])
    if len(found) == 1:
        return page, first
    chances: dict[str, float] = defaultdict(float)
    for text, chance in (candidate for _, box in found for candidate in box.candidates):
        chances[text] += chance / len(found)
    candidates = tuple(sorted(chances.items(), key=lambda pair: (pair[0] != likeliest(first), -pair[1])))
    if len({likeliest(box) for _, box in found}) > 1:
        places = " and ".join(page.place for page, _ in found[:4])
        return page, BoxReading(candidates, f"its page was scanned more than once, and reads differently in {places}")
    return page, BoxReading(candidates, next((box.doubt for _, box in found if box.doubt), None))


def likeliest(box: BoxReading) -> str:
    """Return the box's most probable text, or an empty text if the box was not found."""
    return box.candidates[0][0] if box.candidates else ""


def is_empty(box: BoxReading) -> bool:
    """Return whether the box is almost certainly empty."""
    return not box.doubt and sum(chance for text, chance in box.candidates if not text) > _SURE


def has_writing(page: Page) -> bool:
    """Return whether any box on the page has, or may have, writing in it."""
    reading = page.reading
    return not all(map(is_empty, [*reading.boxes.values(), *filter(None, [reading.student_id])]))


def _number(page: Page) -> int:
    return page.reading.code.page if page.reading.code else 0


def _found_on_both(first: Page, page: Page) -> dict[str, tuple[BoxReading, BoxReading]]:
    """Return the two readings of each box that was found on both scans, by the box's label."""
    pairs = {label: (box, page.reading.boxes[label]) for label, box in first.reading.boxes.items()}
    if first.reading.student_id and page.reading.student_id:
        pairs["the id"] = first.reading.student_id, page.reading.student_id
    return {label: pair for label, pair in pairs.items() if all(box.candidates for box in pair)}


def _differing(pairs: dict[str, tuple[BoxReading, BoxReading]]) -> list[str]:
    """Return the labels of the boxes whose two readings differ."""
    return [label for label, (box, other) in pairs.items() if likeliest(box) != likeliest(other)]


def owners(papers: Sequence[ScannedPaper], students: ClassList, typed: Sequence[Submission]) -> Iterator[_Owned]:
    """Yield a pair for each paper: a submission that names its student, and a notice or None.

    There is a notice if the student was sought by a written id, or if the paper was reissued. `typed` holds the rows of
    the answer spreadsheets, where a lecturer may have typed an id beside a paper's code.
    """
    rows = defaultdict(list)
    for row in typed:
        if row.id != row.variant:
            rows[row.variant].append(row)
    ids = [_written_id(paper) for paper in papers]
    claims = Counter(paper.variant.student for paper in papers)
    claims.update(variant.student for box in ids for variant in students.fitting(likeliest(box)))
    claims.update(row.id for row in typed if any(work.has_answers for work in row.works))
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
    """Return the reading of the id on a spare paper, from all the scans of its first page."""
    scans = [(page, page.reading.student_id) for page in paper.copies(1) if page.reading.student_id]
    return agreed(scans)[1] if scans else BoxReading((), "the page for its id is not among the scans")


def _owner_by_id(paper: ScannedPaper, box: BoxReading, students: ClassList, claims: Counter[str | None]) -> _Owned:
    """Return a pair: a submission that names a spare paper's owner by the id written on it, and a notice.

    If the id is uncertain, the paper's code is the owner's id. `claims` counts the papers that each student has, or
    seems to have.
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
