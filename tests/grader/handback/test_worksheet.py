"""Worksheets in any language and from any program, and whose each row is."""

import openpyxl
import pytest

from grader.handback.matching import KnownStudent, Match, match
from grader.handback.worksheet import read_worksheet
from reference.errors import Refusal
from tests.grader.handback.moodle_import import WORKSHEETS, rows_of
from tests.grader.small_exam import as_csv

HEADER = ["Identifier", "Full name", "ID number", "Email address", "Status", "Grade", "Maximum grade"]
HEADER += ["Grade can be changed", "Last modified (grade)", "Feedback comments"]
ANA, BOR = KnownStudent("017", "Ana Novak", "ana@x.si"), KnownStudent("018", "Bor Kos", "bor@x.si")


@pytest.fixture
def read(tmp_path):
    def read(rows, separator=",", encoding="utf-8"):
        (tmp_path / "w.csv").write_bytes(as_csv(rows, separator).encode(encoding))
        return read_worksheet(tmp_path / "w.csv")

    return read


def in_an_unknown_language(rows):
    words = {"Yes": "Kyllä", "100.00": "100,00"}
    translated = [[words.get(cell, cell.replace("Participant ", "Osallistuja")) for cell in row] for row in rows[1:]]
    return [[f"Otsikko {letter}" for letter, _ in zip("abcdefghijklmn", rows[0], strict=False)], *translated]


@pytest.mark.parametrize("change", [list, in_an_unknown_language])
@pytest.mark.parametrize(
    ("name", "maximum", "scale", "has_groups"),
    [("points", 100, "", False), ("groups", 100, "", True), ("scale", None, "5 6 7 8 9 10", False)],
)
def test_columns_are_found_in_any_language(read, change, name, maximum, scale, has_groups):
    rows = rows_of(WORKSHEETS / f"{name}.csv")
    sheet = read(change(rows))
    found = [rows[0][column] for column in (sheet.grade, sheet.modified, sheet.comments)]
    assert found == ["Grade", "Last modified (grade)", "Feedback comments"]
    assert (sheet.maximum, " ".join(sheet.scale), sheet.groups is not None) == (maximum, scale, has_groups)
    assert (sheet.participants[2].name, sheet.participants[2].email) == ("Георги Петров", "hb0230013@example.org")


def test_an_assignment_may_have_no_grade_and_no_comments():
    sheet = read_worksheet(WORKSHEETS / "nograde.csv")
    assert (sheet.grade, sheet.maximum, sheet.scale, sheet.comments, sheet.groups) == (4, None, (), None, None)


@pytest.mark.parametrize("change", [list, in_an_unknown_language])
def test_anonymous_submissions_are_refused_with_the_cure(read, change):
    with pytest.raises(Refusal, match="Reveal student identities"):
        read(change(rows_of(WORKSHEETS / "blind.csv")))


@pytest.mark.parametrize("group", ["Mon 10:15", "7", "A -", "Default group"])
@pytest.mark.parametrize("status", ["No submission -  - ", "No submission"])
def test_no_name_of_a_group_hides_its_column(read, group, status):
    rows = in_an_unknown_language(rows_of(WORKSHEETS / "groups.csv"))
    assert read([rows[0], *([*row[:3], status, group, *row[5:]] for row in rows[1:])]).groups == "Otsikko e"


def test_addresses_are_not_taken_for_names_that_were_deleted(read):
    sheet = read([[row[0], *row[2:]] for row in rows_of(WORKSHEETS / "points.csv")])
    assert (sheet.participants[0].name, sheet.participants[0].email) == ("", "hb0230011@example.org")


def test_the_dates_of_overrides_are_no_groups(read):
    header, *rows = rows_of(WORKSHEETS / "points.csv")
    dates = ["Monday, 4 January 2027, 9:00 AM"] * 3
    header[4:4] = ["Allow submissions from", "Due date", "Cut-off date"]
    assert read([header, *([*row[:4], *dates, *row[4:]] for row in rows)]).groups is None


def test_excel_may_have_saved_it(read, tmp_path):
    rows = [[{"100.00": 100}.get(cell, cell) for cell in row] for row in rows_of(WORKSHEETS / "points.csv")]
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "w.xlsx")
    for sheet in read([["Midterm"], *rows, ["Mean", 7]], ";", "utf-16"), read_worksheet(tmp_path / "w.xlsx"):
        assert ([row.number for row in sheet.participants], sheet.maximum) == ([4, 3, 11, 9], 100)
        assert list(sheet.headings) == rows[0]


@pytest.mark.parametrize(
    ("rows", "why"),
    [
        ([["id", "name"], ["017", "Ana"]], "no column of numbers"),
        ([["id", "name", "email", "room"], ["s1", "Ana", "a@x.si", "B"]], "column of grades"),
        ([HEADER[:8], ["Participant 1", "Ana", "", "", "-", "", "10.00", "Yes"]], "Last modified"),
        ([HEADER, ["Participant 1", "Ana", "", "", "-", "", "Okt 00", "Yes", "-", ""]], "a spreadsheet changed it"),
    ],
)
def test_what_moodle_would_not_take_is_refused(read, rows, why):
    with pytest.raises(Refusal, match=why):
        read(rows)


@pytest.fixture
def matched(read):
    def matched(people, *rows, header=HEADER):
        lines = [[f"Participant {n}", *row, "-", "", "10", "Yes", "-", ""] for n, row in enumerate(rows, 1)]
        found = match(people, read([header, *lines])).values()
        return [(one.row.number, one.by) if isinstance(one, Match) else one for one in found]

    return matched


@pytest.mark.parametrize(
    ("row", "by"),
    [
        (("Ana Novak", "017", "ana@x.si"), "id"),
        (("Novak, Ana", "17", "private@y.si"), "id"),
        (("Ана Новак", "017", ""), "id"),
        (("Ana Zupan", "", "ANA@x.si"), "email"),
        (("NOVAK Ana", "", ""), "name"),
    ],
)
def test_the_id_comes_first_then_the_address_then_the_name(matched, row, by):
    assert matched([ANA, BOR], ("Bor Kos", "018", ""), row) == [(2, by), (1, "id")]


@pytest.mark.parametrize(
    ("row", "why"),
    [
        (("Bor Kos", "017", ""), "has their id, but the name of 018 (Bor Kos)"),
        (("Cene Zupan", "017", ""), 'has their id, but the name "Cene Zupan"'),
        (("Ana Zupan", "017", "zupan@x.si"), 'has their id, but the address "zupan@x.si"'),
        (("Ana Novak", "099", "ana@x.si"), 'has their address, but the id "099"'),
        (("Ana Novak", "099", ""), 'has their name, but the id "099"'),
        (("Ana Novak", "", "other@x.si"), 'has their name, but the address "other@x.si"'),
    ],
)
def test_a_contradiction_matches_nobody(matched, row, why):
    assert matched([ANA, BOR], ("Bor Kos", "018", ""), row) == [f"line 3 {why}", (1, "id")]


def test_a_row_with_one_student_s_id_and_another_s_address_is_neither_s(matched):
    why = "line 2 has the id of 017 (Ana Novak) and the address of 018 (Bor Kos)"
    assert matched([ANA, BOR], ("Ana Novak", "017", "bor@x.si")) == [why, why]


def test_a_name_must_be_unique_on_both_sides(matched):
    row, why = ("Ana Novak", "", ""), "line 2 has their name, but someone else has that name too"
    assert matched([ANA], row, row) == [why]
    assert matched([ANA, KnownStudent("019", "Novak Ana", "")], row) == [why, why]
    assert matched([ANA], row, ("Ana Novak", "017", "")) == [(2, "id")]


def test_two_rows_for_one_student_are_neither_taken(matched):
    assert matched([ANA], ("Ana Novak", "017", ""), ("Ana Novak", "", "ana@x.si")) == ["lines 2 and 3 both fit"]


def test_ids_that_differ_in_case_or_zeros_are_told_apart_or_left(matched):
    people = [KnownStudent(one, "", "") for one in ("ab1", "AB1", "07", "7")]
    found = matched(people, ("", "AB1", ""), ("", "ab1", ""), ("", "7", ""))
    assert found == [(2, "id"), (1, "id"), "line 4 fits 07 and 7", "line 4 fits 07 and 7"]


def test_ids_are_known_under_any_heading_but_not_by_chance(matched):
    header, people = [*HEADER[:2], "Tunnistenumero", *HEADER[3:]], [KnownStudent(one, "", "") for one in "123"]
    assert matched(people, ("A", "2", ""), ("B", "1", ""), header=header)[:2] == [(2, "id"), (1, "id")]
    assert set(matched(people, ("A", "2", ""), ("B", "40", ""), header=header)) == {
        "no line has their id, address or name"
    }
