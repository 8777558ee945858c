"""The files that `grade` wrote in a folder with no manifest, as release 0.1.0 left it."""

import re
import zipfile
from pathlib import Path

import msgspec

from reference.staging import Written, found

GRADE = "grade"
OUTPUTS = ("grades.csv", "grades.xlsx", "report.html", "results.json")
_SLACK = 2  # seconds: the other files were written before the results or just after, and some drives round times


class _Student(msgspec.Struct):
    page: str


class _Results(msgspec.Struct):
    format: int
    title: str
    students: list[_Student]


def recognised(out: Path) -> dict[str, Written]:
    """results.json vouches for the pages that it names, and for namesakes of the rest that look like ours."""
    try:
        results = msgspec.json.decode((out / "results.json").read_bytes(), type=_Results)
    except (OSError, msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        return {}
    marked = (out / "results.json").stat().st_mtime
    signs = {
        "results.json": b"",
        "grades.csv": b"id,email,name,points,max_points,percent,grade,feedback",
        "report.html": b": class report</title>",
    }
    pages = (one.page for one in results.students if re.fullmatch(r"feedback/[\w@.+-]+\.html", one.page))
    signs |= dict.fromkeys(pages, b"default-src 'none'")
    files = {
        name: found(GRADE, path, edited=path.stat().st_mtime > marked + _SLACK)
        for name, sign in signs.items()
        if (path := out / name).is_file() and sign in path.read_bytes()
    }
    return files | _workbook(out / "grades.xlsx")


def _workbook(path: Path) -> dict[str, Written]:
    try:
        with zipfile.ZipFile(path) as book:
            sheets, about = book.read("xl/workbook.xml"), book.read("docProps/core.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return {}
    if not all(b'name="%s"' % sheet in sheets for sheet in (b"Grades", b"Answers", b"Parts")):
        return {}
    # Whatever saves a workbook writes its time or its user's name.
    times = set(re.findall(rb'W3CDTF">([^<]*)<', about))
    is_intact = len(times) == 1 and b"<dc:creator></dc:creator><cp:lastModifiedBy></cp:lastModifiedBy>" in about
    return {path.name: found(GRADE, path, edited=not is_intact)}
