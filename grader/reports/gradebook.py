"""grades.csv, for Moodle's gradebook import."""

import csv
import html
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

from generator.compose.amounts import points_text
from generator.compose.composer import Composer
from grader.reports.feedback import label_and_symbol, status_of
from grader.results import PartResult, Results, StudentResult
from reference.exam.model import Exam, Question
from reference.files.table import inert
from templates.writers.dialects import PLAIN

_HEADER = ("id", "email", "name", "points", "max_points", "percent", "grade", "feedback")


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
    """The text in a form that Moodle reads as one cell, and that no spreadsheet program runs as a formula."""
    # Moodle reads with PHP's fgetcsv, to which a backslash before a quote means that the cell goes on.
    return inert(re.sub(r'\\(?="|$)', r"\\ ", text))


def _feedback(student: StudentResult, exam: Exam, names: Callable[[Question, str], str]) -> str:
    """The feedback on all of a student's parts, in one line of HTML. Moodle stores this column as HTML."""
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
    is_plain = status in ("correct", "follow-through", "blank")
    reason = f"{language.phrase('verdicts', status)}." if is_plain else " ".join(part.feedback.split())
    return f"({points}) {reason}"


def _printed_name(question: Question, name: str) -> str:
    """The part's symbol or label as the student saw it. For example, J_t is I_t in Bulgarian."""
    label, symbol = label_and_symbol(Composer(question), question.askable[name])
    return PLAIN.write(symbol or label)
