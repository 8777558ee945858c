"""The kinds of answer file. A new kind is a module with a reader, and an entry in `READERS`."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from grader.intake.answer_file import AnswerFile, is_like_a_part
from grader.intake.merging import merge
from grader.intake.moodle.attempts import read_download, read_evident_download
from grader.intake.scan.files import is_scan
from grader.intake.scan.submissions import read_scans
from grader.intake.sheet.rows import read_answer_sheet
from grader.intake.submission import Answers
from grader.notices import with_distinct_subjects
from reference.errors import Refusal
from reference.exam.headings import find_identity, tidy
from reference.exam.key import Key
from reference.exam.model import Exam
from reference.files.table import TITLE_ROWS, Table
from reference.progress import Progress, unwatched

# Each returns None for a file of another kind. Spreadsheet readers refuse other files, so they come last.
READERS: list[Callable[[AnswerFile, Key, Exam], Answers | None]] = [
    read_evident_download,
    read_answer_sheet,
    read_download,
]


def read_answers(
    paths: Path | str | Sequence[Path | str],
    key: Key,
    exam: Exam,
    marks: Path | None = None,
    progress: Progress = unwatched,
    retry: bool = True,
) -> Answers:
    """Return the answers in one file or in several. Readings of scans are kept in the folder `marks`.

    With `retry`, scans that could not be read in an earlier run are read again.
    """
    files = _files([paths] if isinstance(paths, Path | str) else paths)
    scans = [file for file in files if is_scan(file.path)]
    scanned = {file.path for file in scans}
    read = {file.name: _read(file, key, exam) for file in files if file.path not in scanned}
    if scans:  # they are one pile, since a paper's pages may be in any of them
        name = scans[0].name if len(scans) == 1 else "the scans"
        read = {name: read_scans(scans, key, exam, marks, progress, list(read.values()), retry), **read}
    answers = merge(read, exam)
    return replace(answers, review=tuple(with_distinct_subjects(answers.review)))


def _files(paths: Sequence[Path | str]) -> list[AnswerFile]:
    """Return the files at these paths, each once. A file is called by its path if another file has the same name."""
    distinct = {os.path.realpath(path): Path(path) for path in paths}.values()
    if not distinct:
        raise Refusal("there is no answer file. Name at least one.")
    names = Counter(path.name for path in distinct)
    return [AnswerFile(path, path.name if path.name and names[path.name] == 1 else str(path)) for path in distinct]


def _read(file: AnswerFile, key: Key, exam: Exam) -> Answers:
    for read in READERS:
        if answers := read(file, key, exam):
            return answers
    raise _unknown(file.name, file.tables[0], exam)


def _unknown(file: str, table: Table, exam: Exam) -> Refusal:
    """Return the refusal for a spreadsheet that is neither this exam's answer spreadsheet nor Moodle's download."""
    wanted = ", ".join(f'"{column.header}"' for column in exam.columns[:3])
    headings = (tidy(cell.text) for row in table.rows[:TITLE_ROWS] if find_identity(row).ids for cell in row.cells)
    if foreign := next(filter(is_like_a_part, headings), None):
        return Refusal(
            f'this spreadsheet is from another exam: it has the column "{foreign}", where "{exam.title}" has {wanted}. '
            "Name the build folder that the spreadsheet came from.",
            file,
        )
    return Refusal(
        f"this is neither an answer spreadsheet, with columns such as {wanted}, nor Moodle's Responses download. "
        "Fill in answers.xlsx or answers.csv, or download the quiz's Results → Responses.",
        file,
    )
