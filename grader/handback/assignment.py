"""The two files to upload to a Moodle assignment: its completed grading worksheet, and the zip of feedback files."""

import csv
import html
import re
import shutil
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from generator.compose.amounts import points_text
from grader.handback.worksheet import Participant, Worksheet
from grader.reports.gradebook import moodle_cell
from grader.results import StudentResult
from reference.exam.model import Exam
from reference.files.table import inert

WORKSHEET_FILE, ZIP_FILE = "moodle-worksheet.csv", "moodle-feedback.zip"
MAX_ZIP_BYTES = 95_000_000  # many sites take no upload over 100 MB
# Moodle takes the number after the first underscore, so no user's text may come before it.
_IN_ZIP = "Participant_{}_assignfeedback_file_feedback.pdf"
_DECIMALS = 5  # the decimal places that Moodle stores


def moodle_grade(student: StudentResult, sheet: Worksheet) -> str | None:
    """Return the student's grade as the worksheet needs it, or None if the student has no grade that fits.

    A number is scaled to the assignment's maximum. It has a decimal point, which Moodle reads in every language.
    """
    if sheet.maximum is None:
        return student.grade if student.grade in sheet.scale else None
    if not student.max_points:
        return None
    scaled = sheet.maximum * min(1.0, student.points / student.max_points)
    return f"{scaled:.{_DECIMALS}f}".rstrip("0").rstrip(".")


def write_worksheet(path: Path, sheet: Worksheet, students: Mapping[int, StudentResult], exam: Exam) -> None:
    """Write the worksheet with the grades and comments of `students`, whose keys are the participants' numbers.

    The file is UTF-8 with commas, as Moodle's upload form expects.
    """
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(moodle_cell, sheet.headings))
        for row in sheet.participants:
            writer.writerow(_filled(row, sheet, students.get(row.number), exam))


def _filled(row: Participant, sheet: Worksheet, student: StudentResult | None, exam: Exam) -> list[str]:
    """Return the cells of one row, with the student's grade and comment. A comment that a person wrote is kept."""
    cells = [cell if cell == "-" else moodle_cell(cell) for cell in row.cells]
    grade = row.cells[sheet.grade]
    if sheet.maximum:  # Excel may have written a decimal comma, at which an English Moodle stops reading
        cells[sheet.grade] = moodle_cell(grade.replace(",", "."))
    if student and (new := moodle_grade(student, sheet)) is not None:
        cells[sheet.grade] = new
    if sheet.comments is not None:
        comment = row.cells[sheet.comments]
        if student and (not comment or _is_ours(comment, exam)):
            comment = _comment(student, exam)
        # Moodle would show the apostrophe that guards against formulas. It reads HTML, so an entity is used instead.
        cells[sheet.comments] = moodle_cell(comment if inert(comment) == comment else _first_as_entity(comment))
    return cells


def _comment(student: StudentResult, exam: Exam) -> str:
    """Return a comment with the student's points in the exam, since Moodle's grade may be on another scale."""
    points, most = (points_text(number, exam.language.decimal) for number in (student.points, student.max_points))
    grade = "" if student.grade is None else f", {exam.language.phrase('feedback', 'grade')}: {student.grade}"
    return html.escape(f"{exam.language.phrase('feedback', 'points')}: {points} / {most}{grade}", quote=False)


def _is_ours(comment: str, exam: Exam) -> bool:
    """Return whether `handback` wrote this comment earlier, and nobody has added to it."""
    points, grade = (re.escape(exam.language.phrase("feedback", word)) for word in ("points", "grade"))
    grades = "|".join(map(re.escape, exam.settings.grades))
    pattern = rf"{points}: [\d.,]+ / [\d.,]+(, {grade}: (\S+|{grades}))?"
    return bool(re.fullmatch(pattern, html.unescape(comment)))


def _first_as_entity(text: str) -> str:
    return f"&#{ord(text[0])};{text[1:]}"


def write_zips(folder: Path, pdfs: Mapping[int, Path]) -> list[str]:
    """Return the names of the zips of feedback files, after writing them: one, or several for a large class.

    The keys of `pdfs` are the participants' numbers.
    """
    names = []
    for number, participants in enumerate(_grouped_by_size(pdfs), 1):
        names.append(ZIP_FILE if number == 1 else ZIP_FILE.replace(".", f"-{number}."))
        with zipfile.ZipFile(folder / names[-1], "w") as archive:
            for participant in participants:
                # The entry has no date, so that the same marks give the same zip.
                entry = zipfile.ZipInfo(_IN_ZIP.format(participant))
                entry.external_attr = 0o644 << 16
                with pdfs[participant].open("rb") as pdf, archive.open(entry, "w") as packed:
                    shutil.copyfileobj(pdf, packed)
    return names


def _grouped_by_size(pdfs: Mapping[int, Path]) -> Iterator[Sequence[int]]:
    """Yield the participants' numbers in groups, so that each group's PDFs fit into one zip."""
    group, size = list[int](), 0
    for participant, pdf in pdfs.items():
        if group and size + pdf.stat().st_size > MAX_ZIP_BYTES:
            yield group
            group, size = [], 0
        group.append(participant)
        size += pdf.stat().st_size
    if group:
        yield group
