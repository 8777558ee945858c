"""The tables of grades: grades.csv for Moodle's gradebook import, and grades.xlsx for the lecturer."""

import csv
import datetime
import html
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, get_args

from generator.compose.amounts import points_text
from generator.compose.composer import Composer
from grader.insights.item_statistics import PartStatistics
from grader.marking.overrides import part_label
from grader.marking.verdicts import Verdict
from grader.reports.feedback import label_and_symbol, status_of
from grader.reports.moodle_comparison import parts_by_reason
from grader.results import PartResult, Results, StudentResult
from reference.exam.model import Exam, Question
from reference.files.table import inert, literal
from templates.writers.dialects import PLAIN

_HEADER = ("id", "email", "name", "points", "max_points", "percent", "grade", "feedback")

_Row = Sequence[str | float | None]
_WIDTHS = {"Id": 14, "Name": 26, "Email": 28, "Family": 24, "Part": 16, "Typed": 18, "Verdict": 15, "Method": 16}
_WIDTHS |= {"Mistakes": 24, "Feedback": 90, "Message": 140, "Why it differs": 120}


def write_gradebook(path: Path, results: Results, exam: Exam) -> None:
    """Write a CSV file with a row for each student: the points, the grade and the feedback."""
    names = cache(_printed_name)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_HEADER)
        for student in results.students:
            numbers = (points_text(number, ".") for number in (student.points, student.max_points, student.percent))
            person = (moodle_cell(text) for text in (student.id, student.email, student.name))
            writer.writerow([*person, *numbers, moodle_cell(student.grade or ""), _feedback(student, exam, names)])


def moodle_cell(text: str) -> str:
    """Return the text in a form that Moodle reads as one cell, and that no spreadsheet program runs as a formula."""
    # Moodle reads with PHP's fgetcsv, to which a backslash before a quote means that the cell goes on.
    return inert(re.sub(r'\\(?="|$)', r"\\ ", text))


def _feedback(student: StudentResult, exam: Exam, names: Callable[[Question, str], str]) -> str:
    """Return the feedback on all of a student's parts, in one line of HTML. Moodle stores this column as HTML."""
    problems = []
    for problem in student.problems:
        question = exam.problems[problem.number - 1].questions[problem.family]
        heading = exam.language.phrase("paper", "problem", number=problem.number)
        said = (f"{names(question, part.name)} {_said(part, question)}" for part in problem.parts)
        problems.append(f"{heading}: {' | '.join(said)}")
    return inert(html.escape(" — ".join(problems), quote=False).replace("\\", "&#92;"))


def _said(part: PartResult, question: Question) -> str:
    language, status = question.wording.language, status_of(part)
    points = "/".join(points_text(number, language.decimal) for number in (part.points, part.max_points))
    is_plain = status in ("correct", "follow-through", "blank") and not part.comment
    reason = f"{language.phrase('verdicts', status)}." if is_plain else " ".join(part.feedback.split())
    return f"({points}) {reason}"


def _printed_name(question: Question, name: str) -> str:
    """Return the part's symbol or label as the student saw it. For example, J_t is I_t in Bulgarian."""
    label, symbol = label_and_symbol(Composer(question), question.askable[name])
    return PLAIN.write(symbol or label)


def write_workbook(path: Path, results: Results, parts: Sequence[PartStatistics], exam: Exam) -> None:
    """Write the worksheets Grades, Review, Answers and Parts, and the worksheet Moodle if there was a quiz."""
    import xlsxwriter

    students = results.students
    try:
        with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
            book.set_properties({"created": datetime.datetime(2000, 1, 1)})  # so the same marks give the same bytes
            _add_sheet(book, "Grades", _grades(students, exam))
            notices = [(notice.id, notice.message) for notice in results.review]
            _add_sheet(book, "Review", iter([("Id", "Message"), *notices]))
            _add_sheet(book, "Answers", _answers(students))
            _add_sheet(book, "Parts", _parts(parts))
            if any(student.moodle for student in students):
                _add_sheet(book, "Moodle", _moodle(students))
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None  # the OSError that it wraps


def _add_sheet(book: Any, name: str, rows: Iterator[_Row]) -> None:
    sheet, header = book.add_worksheet(name), [str(heading) for heading in next(rows)]
    bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#EEEEEE"})
    text, decimals = book.add_format({"num_format": "@"}), book.add_format({"num_format": "0.00"})
    for column, heading in enumerate(header):
        sheet.set_column(column, column, _WIDTHS.get(heading, max(10, len(heading) + 4)))
        sheet.write_string(0, column, heading, bold)
    line = 0
    for line, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            if isinstance(cell, int | float):
                sheet.write_number(line, column, cell, decimals if isinstance(cell, float) else None)
            elif cell:
                sheet.write_string(line, column, literal(cell), text if column == 0 else None)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, line, len(header) - 1)


def _grades(students: Sequence[StudentResult], exam: Exam) -> Iterator[_Row]:
    problems = [f"Problem {problem.number}" for problem in exam.problems]
    parts = dict.fromkeys((column.problem + 1, column.part) for column in exam.columns)
    marked = [problem for student in students for problem in student.problems]
    parts |= {(problem.number, part.name): None for problem in marked for part in problem.parts}
    details = [*problems, *(part_label(*part) for part in sorted(parts, key=lambda part: part[0]))]
    yield "Id", "Name", "Email", "Variant", "Points", "Out of", "Percent", "Grade", *details
    for student in students:
        points = {f"Problem {problem.number}": problem.points for problem in student.problems}
        for problem in student.problems:
            points |= {part_label(problem.number, part.name): part.points for part in problem.parts}
        totals = float(student.points), float(student.max_points), student.percent, student.grade
        yield student.id, student.name, student.email, student.variant, *totals, *map(points.get, details)


def _answers(students: Iterable[StudentResult]) -> Iterator[_Row]:
    yield "Id", "Name", "Part", "Typed", "Verdict", "Points", "Out of", "Override", "Method", "Mistakes", "Feedback"
    for student in students:
        for problem in student.problems:
            for part in problem.parts:
                verdict = "not accepted" if part.not_accepted else part.verdict
                answer = part_label(problem.number, part.name), part.typed, verdict, part.points, part.max_points
                override = "dropped" if part.dropped else "set" if part.overridden else None
                yield student.id, student.name, *answer, override, problem.method, part.mistake, part.feedback


def _parts(parts: Iterable[PartStatistics]) -> Iterator[_Row]:
    verdicts = get_args(Verdict)
    yield "Part", "Family", "Students", "Difficulty", "Discrimination", *map(str.capitalize, verdicts)
    for part in parts:
        counts = (part.verdicts[verdict] for verdict in verdicts)
        yield part.label, part.family, part.students, part.difficulty, part.discrimination, *counts


def _moodle(students: Iterable[StudentResult]) -> Iterator[_Row]:
    yield "Id", "Name", "Attempt", "Attempts", "Moodle's grade", "Moodle's percent", "Percent now", "Why it differs"
    for student in students:
        if moodle := student.moodle:
            why = " ".join(
                f"{reason} ({parts})" if parts else reason for reason, parts in parts_by_reason(moodle).items()
            )
            grades = moodle.grade, moodle.percent, student.percent
            yield student.id, student.name, moodle.attempt, moodle.attempts, *grades, why
