import csv
import json

import msgspec
import openpyxl
import pytest

from grader.results import Results
from reference.errors import Refusal
from reference.language import language_codes, load_language
from tests.grader.marked_class import SECTION, Sitting, parts, written

pytestmark = pytest.mark.plots

FORMULAS = [
    "=1+1",
    "+1+1",
    "-1+1",
    "@SUM(A1)",
    "{=1+1}",
    "http://example.org",
    "<r><t>x</t></r></is><f>1+1</f><is><r></r>",
]


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    sitting = Sitting(tmp_path_factory.mktemp("mixed"), 6, grades={"pass": 50, "top": 100})
    constant, modulus, stress = sitting.values(3)
    answers = [
        sitting.right(0, method="clear-web"),
        sitting.right(1, eta=1),
        ["383 or 397", "3 MPa", ""],
        written([constant / 1000, modulus, stress * 0.37]),
        ["", "", ""],
    ]
    return sitting, sitting.hand_in(answers).grade()


def test_results_json_holds_the_promised_fields(mixed):
    sitting, results = mixed
    data = sitting.results_json()
    assert msgspec.convert(data, Results) == results
    assert data["format"] == 1
    student = data["students"][1]
    assert (student["id"], student["points"], student["max_points"]) == ("s1", 10, 12)
    (problem,) = student["problems"]
    assert (problem["family"], problem["method"]) == ("i-section-shear", "mid-line")
    assert {key: problem["parts"][0][key] for key in ("name", "typed", "verdict", "fraction", "mistake")} == {
        "name": "J_t",
        "typed": sitting.right(1, eta=1)[0],
        "verdict": "mistake",
        "fraction": 0.5,
        "mistake": "eta-left-out",
    }
    assert data["students"][0]["problems"][0]["parts"][0]["mistake"] is None


def test_points_and_grades(mixed):
    assert [(one.points, one.percent, one.grade) for one in mixed[1].students] == [
        (12, 100, "top"),
        (10, 83.33, "pass"),
        (0, 0, None),
        (6, 50, "pass"),
        (0, 0, None),
    ]


def test_each_verdict_has_its_reason(mixed):
    _, results = mixed
    assert "whole flanges and the clear web" in parts(results, 0)[0].feedback
    assert parts(results, 1)[0].feedback == "The shape factor η was left out of J_t."
    assert "You gave: a stress or pressure (MPa). Asked for: a length cubed (mm³)." in parts(results, 2)[1].feedback
    assert "1000 times too small" in parts(results, 3)[0].feedback
    assert all(part.feedback for student in range(5) for part in parts(results, student))


def test_review_lists_the_unreadable_and_the_absent(mixed):
    unreadable, absent = mixed[1].review
    assert unreadable.id == "s2"
    assert '1.J_t: "383 or 397" is unreadable' in unreadable.message
    assert absent.id == "s5"


def test_gradebook_has_a_row_for_each_student(mixed):
    rows = mixed[0].gradebook()
    assert [(row["id"], row["email"], row["points"], row["percent"]) for row in rows[:2]] == [
        ("s0", "u0@example.org", "12", "100"),
        ("s1", "u1@example.org", "10", "83.33"),
    ]
    assert rows[1]["feedback"].startswith("Problem 1: J_t (2/4) The shape factor η was left out of J_t. | W_t (4/4)")


def test_workbook_holds_numbers_as_numbers(mixed):
    book = openpyxl.load_workbook(mixed[0].out / "grades.xlsx")
    assert book.sheetnames == ["Grades", "Review", "Answers", "Parts"]
    header, _, second, *_ = book["Grades"].values
    row = dict(zip(header, second, strict=True))
    assert [row[name] for name in ("Id", "Points", "Percent", "Problem 1", "1.J_t")] == ["s1", 10, 83.33, 10, 2]
    assert all(sheet.freeze_panes == "B2" for sheet in book)


def test_marking_again_gives_the_same_files_and_removes_old_pages(mixed):
    sitting, _ = mixed
    names = ["results.json", "grades.csv", "report.html", "feedback/s1.html"]
    before = [sitting.read(name) for name in names]
    handed_in = sitting.answers.read_bytes()
    sitting.hand_in([sitting.right(student) for student in range(6)]).grade()
    assert (sitting.out / "feedback/s5.html").exists()
    sitting.answers.write_bytes(handed_in)
    assert "s5" in [entry.id for entry in sitting.grade().review if "that these replace" in entry.message]
    (sitting.out / "marking-record.json").unlink()  # or else the notices of lost answers stay until dismissed
    (sitting.out / "results.json").unlink()
    sitting.grade()
    assert [sitting.read(name) for name in names] == before
    assert sorted(page.stem for page in (sitting.out / "feedback").iterdir()) == ["s0", "s1", "s2", "s3", "s4"]


def test_no_cell_is_a_formula_and_ordinary_ids_are_unchanged(tmp_path):
    students = [("00429", "O'Neil"), ("a.b@example.org", "Čuš"), ("../x", "x"), *zip(FORMULAS, FORMULAS, strict=True)]
    sitting = Sitting(tmp_path, students=students, grades={"=1+1": 0})
    results = sitting.hand_in([[student, "", ""] for student, _ in students]).grade()
    with (sitting.out / "grades.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))
    assert [row[0] for row in rows[1:4]] == ["00429", "a.b@example.org", "../x"]
    assert not [cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))]
    book = openpyxl.load_workbook(sitting.out / "grades.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n"}
    assert not [cell for sheet in book for row in sheet for cell in row if cell.hyperlink]
    assert [cell.value.strip() for cell in book["Grades"]["A"][1:]] == [student for student, _ in students]
    assert {(sitting.out / one.page).resolve().parent for one in results.students} == {sitting.out / "feedback"}


def test_a_comment_stays_text_in_moodles_gradebook(tmp_path):
    sitting = Sitting(tmp_path, students=[("s0", "Novak, A\\")])
    sitting.hand_in([sitting.right(0)])
    sitting.grade("""[[mark]]\nstudent = "s0"\npart = "1.tau_max"\npoints = 1\ncomment = '<b>x</b> & \\'""")
    (row,) = sitting.gradebook()
    assert row["feedback"].endswith("&lt;b&gt;x&lt;/b&gt; &amp; &#92;")
    assert '\\"' not in sitting.read("grades.csv")


def test_a_foreign_decimal_mark_is_noted(tmp_path):
    given = {"h": "145 mm", "b": "68 mm", "t_f": "13 mm", "t_w": "11 mm", "T": "6.1 kN*m"}
    results = (
        Sitting(tmp_path, 2, [SECTION | {"given": given}]).hand_in([["207.191", "", ""], ["207,191", "", ""]]).grade()
    )
    assert [one.points for one in results.students] == [4, 4]
    (entry,) = results.review
    assert entry.id == "s0"
    assert "taken as 207191 mm⁴, as in a language with a decimal comma" in entry.message
    assert entry.routine


def test_a_problem_that_cant_be_solved_waits_and_stops_nobody(tmp_path):
    sitting = Sitting(tmp_path, 2, [SECTION, SECTION])
    key = json.loads((sitting.build / "key.json").read_bytes())
    key["variants"][0]["problems"][0]["given"]["t_f"]["value"] = 900
    (sitting.build / "key.json").write_text(json.dumps(key), encoding="utf-8")
    results = sitting.hand_in([sitting.right(one) + sitting.right(one, 1) for one in range(2)]).grade()
    assert [one.points for one in results.students] == [12, 24]
    assert {part.verdict for part in parts(results)} == {"unreadable"}
    (entry,) = results.review
    assert "problem 1: it can't be solved from the key" in entry.message


def test_a_refusal_writes_nothing(tmp_path):
    sitting = Sitting(tmp_path, 1)
    with pytest.raises(Refusal, match='Did you mean "last"'):
        sitting.hand_in([sitting.right(0)]).grade(attempt="lats")
    assert not sitting.out.exists()


def test_a_class_of_which_nobody_could_be_marked_still_gets_its_report(tmp_path):
    sitting = Sitting(tmp_path, 1)
    sitting.answers.write_text("id,1.J_t\nnobody,1\n", encoding="utf-8")
    results = sitting.grade()
    assert not results.students
    assert "nobody was not marked" in sitting.read("report.html")


def test_feedback_is_in_the_exams_language_and_csv_numbers_keep_their_point(tmp_path):
    sitting = Sitting(tmp_path, 1, [SECTION | {"points": 10}], language="bg")
    sitting.hand_in([[sitting.right(0)[0], "", ""]]).grade()
    (row,) = sitting.gradebook()
    assert row["points"] == "3.33"
    assert "(3,33/3,33) Вярно." in row["feedback"]
    assert "3,33 от 10" in sitting.read("feedback/s0.html")


@pytest.mark.parametrize("code", language_codes())
def test_every_language_has_every_phrase_with_the_same_fields(code):
    def fields(language):
        tables = load_language(language).tables
        return {
            (table, key): {piece.partition("}")[0] for piece in phrase.split("{")[1:]}
            for table in ("feedback", "verdicts", "dimensions")
            for key, phrase in tables[table].items()
        }

    assert fields(code) == fields("en")
