"""What `handback` returns and prints as JSON, and the warnings in it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import msgspec

from grader.handback.assignment import moodle_grade
from grader.handback.matching import Match, MatchedBy
from grader.handback.worksheet import Worksheet
from grader.intake.class_list import who
from grader.results import Results, StudentResult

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
    """The ids of the students whose marks a review may still change."""
    return {entry.id for entry in results.review if not entry.routine and entry.kind not in ("absent", "file")}


def mark_warnings(results: Results) -> Iterator[str]:
    """Warnings about students who still need review, and about scripts that were not marked."""
    ids = ids_to_review(results)
    if students := [student for student in results.students if student.id in ids]:
        advice = "Check them with `mechexam review`, and hand back again."
        yield f"{len(students)} student(s) still need review, and their PDFs say so: {_named(students)}. {advice}"
    yield from (f"Not marked: {entry.message}" for entry in results.review if entry.kind == "not-marked")


def page_warnings(left_out: Sequence[LeftOut], results: Results) -> Iterator[str]:
    """Warnings about the scanned pages that are left out of the PDFs."""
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
    """Warnings about students and rows with no sure match, and about what Moodle may do with the upload."""
    yield from sheet.notes
    for name, reason in ((who(student.id, student.name), student.reason) for student in unmatched):
        yield f"{name} gets no grade or file in Moodle: {reason}. Give them their PDF yourself."
    rows = [(student, matches[student.id].row) for student in results.students if student.id in matches]
    if students := [student for student, _ in rows if matches[student.id].by == "name"]:
        yield f"{len(students)} student(s) were matched by their name alone: {_named(students)}."
    taken = {row.number for _, row in rows}
    if names := [row.name[:100] or f"line {row.line}" for row in sheet.participants if row.number not in taken]:
        yield f"{len(names)} participant(s) are matched with no marks, and are left as they were: {_listed(names)}."
    if sheet.groups is not None:
        yield (
            f'No zip was written, since the column "{sheet.groups}" seems to name groups, and Moodle would give each '
            'file to a whole group. Use an assignment without "Students submit in groups". If this is one, download '
            "its worksheet in English."
        )
    yield from _grade_warnings(sheet, [student for student, _ in rows])
    if students := [student for student, row in rows if row.is_locked]:
        yield f"Moodle will keep these grades, which are locked or overridden in its gradebook: {_named(students)}."
    if any(row.cells[sheet.modified] != "-" for _, row in rows):
        yield (
            'Some students already have a grade or feedback in Moodle. When you upload the worksheet, tick "Allow '
            'updating records that have been modified more recently", or Moodle may skip them.'
        )


def _grade_warnings(sheet: Worksheet, students: Sequence[StudentResult]) -> Iterator[str]:
    """Warnings about grades that were scaled or could not be filled in."""
    ungraded = [student for student in students if moodle_grade(student, sheet) is None]
    if sheet.maximum:
        if others := sorted({round(student.max_points, 2) for student in students} - {sheet.maximum, 0}):
            points = " or ".join(f"{maximum:g}" for maximum in others)
            yield f"The exam's {points} points were scaled to the assignment's maximum grade of {sheet.maximum}."
        if ungraded:
            yield f"No part counts for these students, so they get no grade: {_named(ungraded)}."
    elif not sheet.scale:
        yield "The worksheet has no maximum grade or scale, so no grades were filled in. The zip needs none."
    elif ungraded:
        yield (
            f"The assignment's scale is {', '.join(sheet.scale)}, and these students have no grade on it: "
            f"{_named(ungraded)}. Give [grades] in overrides.toml those names and mark again, or grade it in points."
        )


def _named(students: Sequence[StudentResult]) -> str:
    return _listed([who(student.id, student.name) for student in students])


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMES]) + (
        f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    )
