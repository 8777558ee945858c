import datetime

import openpyxl
import pytest

from grader.intake.readers import read_answers
from reference.errors import Refusal
from reference.exam.codes import VARIANT_LENGTH, Chance, new_code
from reference.typed.number import Reading
from reference.typed.read import Numbers, Unreadable
from reference.units import parse_unit
from tests.grader.small_exam import PAPERS, SECTION, as_csv, said, small_exam, typed

HEADER = ["id", "name", "variant", "1.J_t [mm^4]", "1.tau_max [MPa]", "2.T_hub [degC]", "2.below_limit"]
ZIGA = ["0230017", "Žiga Čuš", "C2DFHK", "207191", "382,7", "243", "yes"]
MAJA = ["0230018", "Maja Novak", "M3NPRT", "199 636", "293.0 MPa", "271,5", ""]
CLEAN = {ZIGA[0]: ZIGA[3:], MAJA[0]: MAJA[3:]}
ONLY_MAJA = {MAJA[0]: MAJA[3:]}
CLASS = (*PAPERS[:2], PAPERS[-1])


@pytest.fixture
def read(tmp_path):
    def read(content, papers=CLASS, encoding="utf-8", **exam):
        path = tmp_path / "answers.csv"
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            for name, rows in content.items():
                sheet = book.create_sheet(name)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes((content if isinstance(content, str) else as_csv(content)).encode(encoding))
        return read_answers(path, *small_exam(papers, **exam))

    return read


def first_answer(answers, part):
    return answers.submissions[0].works[0].answers[part]


@pytest.mark.parametrize(
    "content",
    [
        [HEADER, ZIGA, MAJA, ["", "", "T8R7N9", "", "", "", ""]],
        as_csv([HEADER, ZIGA, MAJA], ";"),
        as_csv([HEADER, ZIGA, MAJA], "\t").replace("\r\n", "\r"),
        [["Midterm; results"], [], ["id", "7"], HEADER, [""] * 7, ZIGA, HEADER, MAJA],
        [["Room", *HEADER[::-1]], ["A", *ZIGA[::-1]], ["B", *MAJA[::-1]]],
        [[heading.upper() for heading in HEADER], ZIGA, MAJA],
        [["Vpisna številka", "Ime", "Varianta", "1.J_t", "1. tau max (MPa)", "T_hub", "2.below_limit [-]"], ZIGA, MAJA],
        [HEADER, [*ZIGA[:2], " с2d-fhк", *ZIGA[3:]], MAJA],
        [HEADER, [*ZIGA, ""], [*MAJA, ""]],
        {"Help": [["Type the answers on the next sheet."]], "Answers": [HEADER, ZIGA, MAJA]},
        {"Group A": [HEADER, ZIGA], "Group B": [HEADER, MAJA]},
    ],
)
def test_untidy_sheets_read_as_the_clean_one(read, content):
    answers = read(content)
    assert (typed(answers), answers.review, answers.from_moodle) == (CLEAN, (), False)


def test_a_guessed_encoding_is_mentioned(read):
    answers = read([HEADER, ZIGA, MAJA], encoding="cp1250")
    assert typed(answers) == CLEAN
    assert "Windows-1250" in said(answers)


@pytest.mark.parametrize("heading", ["1.J_t [cm^4]", "1.J_T (CM4)", "1.J_t in cm⁴", "1.J_t / cm4"])
@pytest.mark.parametrize(("cell", "value"), [("20,72", 207200), (20.719, 207190), ("207191 mm4", 207191)])
def test_a_changed_unit_holds_for_bare_numbers(read, heading, cell, value):
    answers = read({"": [[*HEADER[:3], heading, *HEADER[4:]], [*ZIGA[:3], cell, *ZIGA[4:]]]})
    assert first_answer(answers, "J_t").read_number(parse_unit("mm^4"), ",") == Numbers((Reading(value),))


@pytest.mark.parametrize(
    ("heading", "complaint"),
    [("1.J_t [MPa]", r"Write it like \"1.J_t \[mm\^4\]\""), ("1.tau_max", "Keep only one column")],
)
def test_a_heading_that_cannot_be_used_is_refused(read, heading, complaint):
    with pytest.raises(Refusal, match=f"answers.csv, line 1: .*{complaint}"):
        read([[*HEADER[:3], heading, *HEADER[4:]], ZIGA])


def test_missing_and_unknown_columns_are_named(read):
    answers = read([[*HEADER[:4], "1.sigma [MPa]", *HEADER[5:]], ZIGA, MAJA])
    assert typed(answers)["0230017"] == ["207191", "", "243", "yes"]
    assert 'no column "1.tau_max [MPa]"' in said(answers)
    assert '"1.sigma [MPa]" is not a part' in said(answers)


@pytest.mark.parametrize(
    ("headings", "read_as", "noted"), [(["1.D", "1.d"], ["90", "80"], False), (["1.D", "1.D"], ["80", "90"], True)]
)
def test_parts_that_differ_only_in_case(read, headings, read_as, noted):
    problems = [{"family": "shaft-sizing", "ask": ["d", "D"]}]
    answers = read([[*HEADER[:3], *headings], [*ZIGA[:3], "80", "90"]], problems=problems)
    assert typed(answers) == {"0230017": read_as}
    assert ("in that order" in said(answers)) == noted


def test_an_answer_to_a_part_of_the_other_family_is_named(read):
    key, _ = small_exam(CLASS, problems := [{"family": [SECTION, {"family": "shaft-sizing", "ask": ["D_1"]}]}])
    unasked = '"77"' if key.variants[0].problems[0].family == SECTION["family"] else '"207191"'
    answers = read([[*HEADER[:5], "1.D_1"], [*ZIGA[:5], "77"]], problems=problems)
    assert f"{unasked} was not read" in said(answers, "0230017")


@pytest.mark.parametrize("student", ["230017", "230017.0", "230017,0", "230 017", 230017])
def test_an_id_that_lost_its_zeros_is_matched_with_a_note(read, student):
    answers = read({"": [HEADER, [student, *ZIGA[1:]], MAJA]})
    assert typed(answers) == CLEAN
    assert "line 2" in said(answers, "0230017")


def test_an_id_that_fits_two_students_is_refused(read):
    papers = [("00429", *PAPERS[0][1:]), ("429", *PAPERS[1][1:])]
    answers = read([HEADER, ["429", *ZIGA[1:]], ["429", *MAJA[1:]]], papers)
    assert typed(answers) == {"429": MAJA[3:]}
    assert "line 2: 429 (Žiga Čuš) was not marked. The id fits 00429 and 429" in said(answers, "429")
    assert read([HEADER, ["00429", *ZIGA[1:]], ["429", *MAJA[1:]]], papers).review == ()


@pytest.mark.parametrize(
    "cell",
    [
        *(datetime.date(2026, 5, 22), datetime.time(3, 25), "22.May", "22-May", "May-22", "22.maj", "22. Mai"),
        *("22.май", "22.05.2026", "22. 5. 2026", "5/22/2026", "2026-05-22", "22.05."),
        *("22. Mrz", "22-sep", "22.lis", "22.févr", "22-Μαΐ", "22.spal"),
    ],
)
def test_a_date_is_never_read_as_a_number(read, cell):
    answer = first_answer(read({"": [HEADER, [*ZIGA[:4], cell, *ZIGA[5:]]]}), "tau_max")
    assert "date" in answer.read_number(parse_unit("MPa"), ",").reason


@pytest.mark.parametrize(
    "cell",
    [
        *("22.5", "22.05", "22 MPa", "1.207.191", "12 deg", "22.5.", "11 mm", "72 mm", "5 bar", "3 rad", "222 st. C"),
        *("22 st. C", "12 grad", "3 mal", "5 МПа", "20 min", "12 psi", "20 max", "2 marks"),
    ],
)
def test_a_number_is_not_taken_for_a_date(read, cell):
    assert first_answer(read([HEADER, [*ZIGA[:4], cell, *ZIGA[5:]]]), "tau_max").damaged is None


@pytest.mark.parametrize("cell", ["=A1", "#DIV/0!"])
def test_a_formula_without_a_value_is_not_blank(read, cell):
    answer = first_answer(read({"": [HEADER, [*ZIGA[:4], cell, *ZIGA[5:]]]}), "tau_max")
    assert (answer.text, type(answer.read_number(parse_unit("MPa"), "."))) == (cell, Unreadable)


@pytest.mark.parametrize(
    ("separator", "padding", "cells"),
    [
        (",", [], "207191,382,7,243,yes"),
        (",", [], "207191,382,7,243,"),
        (",", [], "207191,382,7"),
        (",", [""], "207191,382,7,243,yes"),
        (";", [], "207191;383; 397;;"),
    ],
)
def test_a_split_row_is_never_shifted(read, separator, padding, cells):
    split = separator.join([*ZIGA[:3], cells]) + "\n"
    answers = read(as_csv([HEADER + padding], separator) + split + as_csv([MAJA + padding], separator))
    assert typed(answers) == {"0230017": [None] * 4} | ONLY_MAJA
    assert "line 2: the cells don't line up" in said(answers, "0230017")


def test_a_stray_quote_spoils_one_answer(read):
    answers = read(as_csv([HEADER]) + '0230017,,C2DFHK,"207191,382.7,243,yes\n' + as_csv([MAJA]))
    assert typed(answers) == {"0230017": ['"207191', "382.7", "243", "yes"]} | ONLY_MAJA


def test_a_remark_beside_the_table_is_named(read):
    answers = read({"": [HEADER, ZIGA, [*MAJA[:3], "199636.0", "293.0", "271.5", "no", "came late"]]})
    assert typed(answers)["0230018"] == ["199636.0", "293.0", "271.5", "no"]
    assert '"came late" is in a column with no heading' in said(answers, "0230018")


def test_the_same_id_with_other_answers_is_not_marked(read):
    answers = read([HEADER, ZIGA, MAJA, [*ZIGA[:6], "no"]])
    assert typed(answers) == ONLY_MAJA
    assert "line 2" in said(answers, "0230017") and "line 4" in said(answers, "0230017")


@pytest.mark.parametrize("other", [ZIGA, [*ZIGA[:3], "", "", "", ""]])
def test_the_same_id_with_nothing_to_choose_between_is_marked(read, other):
    answers = read([HEADER, other, MAJA, ZIGA])
    assert typed(answers) == CLEAN
    assert "line 2" in said(answers, "0230017") and "line 4" in said(answers, "0230017")


@pytest.mark.parametrize("code", ["C2DFHK", "XXXXXX", ""])
def test_an_unknown_id_is_named(read, code):
    answers = read([HEADER, ["999", "", code, *ZIGA[3:]], MAJA])
    assert typed(answers) == ONLY_MAJA
    assert "line 2: 999 was not marked. The id is not on the roster" in said(answers, "999")
    assert "has no row" in said(answers, "0230017")


@pytest.mark.parametrize(
    ("code", "marked"),
    [("C2DFHX", True), ("C2DHFK", True), ("C2DFH", True), ("C22DFHK", True), ("", True), ("M3NPRX", False)],
)
def test_a_mistyped_code_is_named(read, code, marked):
    answers = read([HEADER, [*ZIGA[:2], code, *ZIGA[3:]], MAJA])
    assert typed(answers) == (CLEAN if marked else ONLY_MAJA)
    assert "line 2" in said(answers, "0230017") and code in said(answers, "0230017")


def test_swapped_papers_are_marked_by_their_codes(read):
    answers = read([HEADER, [*ZIGA[:2], MAJA[2], *ZIGA[3:]], [*MAJA[:2], ZIGA[2], *MAJA[3:]]])
    assert [(one.id, one.variant, one.works[0].issued.code) for one in answers.submissions] == [
        ("0230017", "M3NPRT", "B9TW-3HRC"),
        ("0230018", "C2DFHK", "7KQ2-M4XD"),
    ]
    assert "issued to 0230018" in said(answers, "0230017")


@pytest.mark.parametrize(("student", "listed_as"), [("0230017", "0230017"), ("999", "999"), ("", "T8R7N9")])
def test_a_spare_paper_is_marked_with_a_note(read, student, listed_as):
    answers = read([HEADER, [student, "", "T8R7N9", *ZIGA[3:]]])
    assert [(one.id, one.variant) for one in answers.submissions] == [(listed_as, "T8R7N9")]
    assert "T8R7N9" in said(answers, listed_as)


def test_an_id_has_a_limit(read):
    answers = read([HEADER, ["9" * 101, "", "T8R7N9", *ZIGA[3:]], MAJA])
    assert typed(answers) == ONLY_MAJA
    assert "longer than 100" in said(answers, "9" * 100)


def test_without_a_roster_any_id_will_do(read):
    answers = read([HEADER, ZIGA, MAJA], [(None, "", *paper[2:]) for paper in CLASS])
    assert (typed(answers), answers.review) == (CLEAN, ())


def test_a_row_with_a_code_and_no_id_is_its_owners(read):
    answers = read([HEADER, ["", *ZIGA[1:]], MAJA])
    assert typed(answers) == CLEAN
    assert "no id" in said(answers, "0230017")


def test_an_id_and_a_name_that_were_kept_from_becoming_formulas(read):
    answers = read([HEADER, ["'+17", "'=1+1", *ZIGA[2:]]], [("+17", "=1+1", *PAPERS[0][2:])])
    assert (typed(answers), answers.review) == ({"+17": ZIGA[3:]}, ())


def test_a_sheet_that_was_not_filled_in_is_pointed_out(read):
    assert "holds no answers" in said(read([HEADER, [*ZIGA[:3], "", "", "", ""]]))


def test_a_row_under_another_name_is_pointed_out(read):
    assert '"Eva Zupan"' in said(read([HEADER, [ZIGA[0], "Eva Zupan", *ZIGA[2:]]]), "0230017")


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ([HEADER, [*ZIGA[:2], new_code(Chance(1), VARIANT_LENGTH, set()), *ZIGA[3:]]], "from another exam"),
        ([[*HEADER[:3], "1.D [mm]"], ZIGA[:4]], "from another exam"),
        ([HEADER[:2], ZIGA[:2]], "neither an answer spreadsheet"),
        ([HEADER[3:], ZIGA[3:]], 'no "id" column'),
        ([HEADER], "no rows"),
    ],
)
def test_the_wrong_file_is_refused_by_name(read, rows, complaint):
    with pytest.raises(Refusal, match=f"answers.csv.*{complaint}"):
        read(rows)
