"""Moodle's question behaviours. Moodle 4.5.6 wrote adaptive.csv and certainty-based.csv; the rest are edited copies."""

import csv
from pathlib import Path

import pytest

import mechexam
from grader.intake.moodle.boxes import asks_certainty, without_certainty
from tests.exams import write, write_rows
from tests.grader.marked_class import Sitting

FILES = Path(__file__).with_name("moodle_exports") / "behaviours"
COMPLETED, GRADE, R1, R2 = 5, 7, 9, 11


def rows_of(name):
    return list(csv.reader((FILES / name).read_text(encoding="utf-8-sig").splitlines()))


@pytest.fixture
def grade(tmp_path):
    def grade(download, **options):
        file = FILES / download if isinstance(download, str) else write_rows(tmp_path / "quiz.csv", download)
        return mechexam.grade(FILES, file, tmp_path / "marked", **options)

    return grade


def waiting(results):
    return [(entry.kind, entry.id) for entry in results.review if not entry.routine]


@pytest.mark.parametrize("name", ["certainty-based.csv", "submitted.csv"])
def test_right_answers_get_full_marks(grade, name):
    results = grade(name)
    (student,) = results.students
    assert (student.points, student.moodle.percent, results.review) == (20, None, ())


@pytest.mark.parametrize("level", ["C=1", "No Idea", "S = 2", "Sicherheit: 3", "hoch", "уверен", "確信度=3"])
def test_certainty_in_any_words(grade, level):
    rows = [[cell.replace("C=3", level) for cell in row] for row in rows_of("certainty-based.csv")]
    assert grade(rows).students[0].points == 20


def test_a_bracket_that_the_student_typed_is_kept():
    assert not asks_certainty(["part 1: 382 [MPa]", "part 1: 383 [or 397]"])
    assert not asks_certainty(["part 1: [see paper]", "part 1: 383"])
    assert without_certainty("part 1: 382 [MPa] [C=2]") == "part 1: 382 [MPa]"
    assert without_certainty("part 1: 5; part 2: [C=1]") == "part 1: 5; part 2:"
    assert without_certainty("[C=1]") == ""


def test_a_best_try_that_the_download_hides_goes_to_review(grade, tmp_path):
    results = grade("adaptive.csv")
    assert (results.students[0].points, waiting(results)) == (2, [("below-moodle", "specs1@example.org")])
    assert "has 10 %, but Moodle gave 100 %" in results.review[0].message
    marks = (
        f'[[mark]]\nstudent = "specs1@example.org"\npart = "{problem.number}.{part.name}"\nfraction = 1\n'
        for problem in results.students[0].problems
        for part in problem.parts
    )
    assert grade("adaptive.csv", overrides=write(tmp_path / "marks.toml", "".join(marks))).review == ()


def test_so_does_one_in_an_attempt_that_could_be_the_best(grade):
    header, hidden = rows_of("adaptive.csv")
    _, half = rows_of("submitted.csv")
    half[GRADE], half[R2] = "10.00", "-"
    results = grade([header, half, hidden])
    assert (results.students[0].points, waiting(results)) == (10, [("below-moodle", "specs1@example.org")])
    assert waiting(grade([header, half, hidden], attempt="first")) == []


@pytest.mark.parametrize("written", ["20,00", "2.00E+01", "２０.００"])
def test_moodles_grade_is_read_however_a_spreadsheet_saved_it(grade, written):
    header, row = rows_of("adaptive.csv")
    row[GRADE] = written
    assert grade([header, row]).students[0].moodle.grade == 20


def test_penalties_for_further_tries_need_no_review(grade):
    header, row = rows_of("submitted.csv")
    row[GRADE] = "13.33"
    results = grade([header, row])
    assert (results.students[0].points, results.review) == (20, ())


def test_a_quiz_that_is_graded_by_hand_is_marked(grade):
    header, row = rows_of("submitted.csv")
    row[GRADE] = "Not yet graded"
    assert grade([header, row]).students[0].points == 20


@pytest.mark.parametrize(("column", "words"), [(R2, "doesn't show all its responses"), (COMPLETED, "not finished")])
def test_an_ungraded_attempt_is_not_marked_on_what_is_missing(grade, column, words):
    header, row = rows_of("submitted.csv")
    row[column] = "'-"
    results = grade([header, row])
    assert (results.students, waiting(results)) == ((), [("not-marked", "specs1@example.org")])
    assert words in results.review[0].message


@pytest.mark.parametrize(("attempt", "number", "points"), [("first", 1, 20), ("last", 2, 10)])
def test_listopad_is_october_in_croatian(grade, attempt, number, points):
    (student,) = grade("croatian-dates.csv", attempt=attempt).students
    assert (student.moodle.attempt, student.points) == (number, points)


@pytest.mark.parametrize("question_text", [True, False])
def test_a_student_may_have_the_name_of_a_part(tmp_path, question_text):
    sitting = Sitting(tmp_path, 1, [{"family": "hollow-shaft", "ask": ["phi"]}]).download([(0, 0, ["1e9"])])
    header, row = csv.reader(sitting.answers.read_text(encoding="utf-8").splitlines())
    rows = [header, ["Ida", "Phi", *row[2:]]]
    write_rows(sitting.answers, rows if question_text else [[*row[:-2], row[-1]] for row in rows])
    if question_text:
        assert [one.problems[0].parts[0].typed for one in sitting.grade().students] == ["1e9"]
    else:
        with pytest.raises(mechexam.Refusal, match="does not have the question text"):
            sitting.grade()


@pytest.mark.parametrize(
    ("headings", "cells", "name"),
    [
        (["Name", "City/town"], ["Ana O'Neil", "Maribor"], "Ana O'Neil"),
        (["Vollständiger Name", "Stadt"], ["Ana O'Neil", "Graz"], "Ana O'Neil"),
        (["Name", "Etunimi"], ["O'Neil", "Ana"], "Ana O'Neil"),
        (["Cognoms", "Nom propi"], ["Puig Vidal", "Ana"], "Ana Puig Vidal"),
    ],
)
def test_a_city_is_no_part_of_a_name(grade, headings, cells, name):
    header, row = rows_of("submitted.csv")
    assert grade([[*headings, *header[2:]], [*cells, *row[2:]]]).students[0].name == name


@pytest.mark.parametrize("heading", ["Name", "Koko nimi"])
@pytest.mark.parametrize("student", ["s0", ""])
def test_the_name_is_the_rosters(tmp_path, heading, student):
    sitting = Sitting(tmp_path, students=[("s0", "Ana Novak")]).download([(0, 0, ["", "", ""])])
    header, row = csv.reader(sitting.answers.read_text(encoding="utf-8").splitlines())
    write_rows(sitting.answers, [[heading, "City", *header[2:]], ["NOVAK Ana", "Celje", student, "", *row[4:]]])
    assert [(one.id, one.name) for one in sitting.grade().students] == [("s0", "Ana Novak")]
