"""Every script in the tables of docs/marking.md gets the marks and the notices that the page gives."""

import re

import pytest

from tests.exams import I_SECTION, ROOT, fixed, marked
from tests.grader.marking.small_families import SHAFT, solved

PAGE = (ROOT / "docs/marking.md").read_text(encoding="utf-8")


def table_rows():
    """Each row of each table, as a dictionary by the table's headings."""
    for table in re.findall(r"(?m)(?:^\|.*\n)+", PAGE):
        headings, _, *rows = ([cell.strip(" `") for cell in line.split("|")[1:-1]] for line in table.splitlines())
        yield from (dict(zip(headings, row, strict=True)) for row in rows)


def boxes(row):
    return {part: text for part, text in row.items() if text and part not in ("Verdict", "Marks", "Notice", "Reason")}


def notice_kind(mark):
    if mark.verdict == "unreadable":
        return "unreadable"
    return "decimal-mark" if mark.unusual_separator else mark.doubt and mark.doubt.kind


SCRIPTS = [row for row in table_rows() if "Marks" in row]


@pytest.fixture(scope="module")
def section():
    return fixed("i-section-shear", I_SECTION)


def test_the_tables_are_found():
    assert len(SCRIPTS) > 40


@pytest.mark.parametrize("row", SCRIPTS, ids=lambda row: " ".join(boxes(row).values()))
def test_a_script_gets_the_marks_in_its_row(section, row):
    problem = marked(section if "tau_max" in row else solved(SHAFT), boxes(row))
    marks = [mark for mark in problem.marks if mark.part.name in boxes(row)]
    assert ", ".join(f"{mark.fraction:g}" for mark in marks) == row["Marks"]
    assert ", ".join(filter(None, map(notice_kind, marks))) == row["Notice"]
    if "Verdict" in row:
        assert [mark.verdict for mark in marks] == [row["Verdict"]]


def test_a_shortcut_that_is_not_accepted_gets_half():
    problem = marked(fixed("i-section-shear", I_SECTION, shortcuts=False), {"tau_max": "369.3"})
    assert problem.marks[-1].fraction == 0.5
