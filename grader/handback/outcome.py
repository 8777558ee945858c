"""What `handback` returns and prints as JSON, and the warnings in it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import msgspec

from grader.handback.assignment import moodle_grade
from grader.handback.matching import Match, MatchedBy
from grader.handback.worksheet import Worksheet
from grader.intake.class_list import who
from grader.notices import sentence
from grader.results import Results, StudentResult
from reference.errors import first_few

_MOST_NAMES = 12  # in one warning; the JSON has all the names


class Returned(msgspec.Struct, frozen=True, kw_only=True):
    """What is handed back to one student."""

    id: str
    name: str
    pdf: str
    """The path of the student's PDF, relative to the output folder."""
    points: float
    max_points: float
    scanned_pages: int
    """The number of scanned pages in the PDF."""
    waits: bool
    """Whether something of this student's still needs review. If so, the PDF says that the marks may change."""
    participant: int | None = None
    """Moodle's number for the student's row of the worksheet, or None if no row was matched."""
    matched_by: MatchedBy | None = None
    moodle_grade: str | None = None
    """The grade as it was written into the worksheet."""


class Unmatched(msgspec.Struct, frozen=True):
    """A marked student who gets neither a grade in the worksheet nor a file in the zip."""

    id: str
    name: str
    reason: str


class LeftOut(msgspec.Struct, frozen=True):
    """A scanned page that is left out of a student's PDF, or that belongs to no student."""

    picture: str
    """The path of the page's picture, relative to the marks folder."""
    id: str | None
    reason: str


class HandedBack(msgspec.Struct, frozen=True, kw_only=True):
    """What `handback` wrote for a class, and what it could not hand back."""

    files: tuple[str, ...]
    """The folder of PDFs, and any worksheet and zips, relative to the output folder."""
    students: tuple[Returned, ...]
    """One entry for each marked student, in the order of results.json."""
    unmatched: tuple[Unmatched, ...]
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]
    """The warnings. They name every student who is unmatched and every page that is left out."""


def ids_to_review(results: Results) -> set[str | None]:
    """Return the ids of the students whose marks a review may still change."""
    return {entry.id for entry in results.review if not entry.routine and entry.kind not in ("absent", "file")}


def mark_warnings(results: Results) -> Iterator[str]:
    """Yield warnings about students who still need review, and about scripts that were not marked."""
    ids = ids_to_review(results)
    if students := [student for student in results.students if student.id in ids]:
        yield _warning("handback-needs-review", students)
    yield from (f"Not marked: {entry.message}" for entry in results.review if entry.kind == "not-marked")


def page_warnings(left_out: Sequence[LeftOut], results: Results) -> Iterator[str]:
    """Yield warnings about the scanned pages that are left out of the PDFs."""
    names, pictures = {result.id: result.name for result in results.students}, defaultdict(list)
    for page in left_out:
        pictures[page.id, page.reason].append(page.picture)
    for (student, reason), omitted in pictures.items():
        if student is None:
            yield f"In nobody's PDF: {reason}"
        else:
            yield f"The PDF of {who(student, names[student])} is without {', '.join(omitted)}: {reason}"


def worksheet_warnings(
    sheet: Worksheet, results: Results, matches: Mapping[str, Match], unmatched: Sequence[Unmatched]
) -> Iterator[str]:
    """Yield warnings about students and rows with no sure match, and about what Moodle may do with the upload."""
    yield from sheet.notes
    yield from (_warning("handback-unmatched", who=who(it.id, it.name), why=it.reason) for it in unmatched)
    rows = [(student, matches[student.id].row) for student in results.students if student.id in matches]
    if students := [student for student, _ in rows if matches[student.id].by == "name"]:
        yield _warning("handback-by-name", students)
    taken = {row.number for _, row in rows}
    if names := [row.name[:100] or f"line {row.line}" for row in sheet.participants if row.number not in taken]:
        yield _warning("handback-without-marks", how_many=len(names), who=first_few(names, _MOST_NAMES))
    if sheet.groups is not None:
        yield _warning("handback-groups", column=sheet.groups)
    yield from _grade_warnings(sheet, [student for student, _ in rows])
    if students := [student for student, row in rows if row.is_locked]:
        yield _warning("handback-locked", students)
    if any(row.cells[sheet.modified] != "-" for _, row in rows):
        yield _warning("handback-modified")


def _grade_warnings(sheet: Worksheet, students: Sequence[StudentResult]) -> Iterator[str]:
    """Yield warnings about grades that were scaled or could not be filled in."""
    ungraded = [student for student in students if moodle_grade(student, sheet) is None]
    if sheet.maximum:
        if others := sorted({round(student.max_points, 2) for student in students} - {sheet.maximum, 0}):
            yield _warning("handback-scaled", points=" or ".join(f"{it:g}" for it in others), maximum=sheet.maximum)
        if ungraded:
            yield _warning("handback-no-part-counts", ungraded)
    elif not sheet.scale:
        yield _warning("handback-no-maximum")
    elif ungraded:
        yield _warning("handback-not-on-scale", ungraded, scale=", ".join(sheet.scale))


def _warning(code: str, students: Sequence[StudentResult] = (), **values: object) -> str:
    """Return the catalogue's sentence for this code.

    The sentence can use the number of the students and their names.
    """
    names = first_few([who(student.id, student.name) for student in students], _MOST_NAMES)
    return sentence(code, {"how_many": len(students), "who": names, **values})
