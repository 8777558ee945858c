"""From a folder of marks to PDFs and Moodle's two uploads."""

import json
import shutil

import pytest
from pypdf import PdfReader

import mechexam
from grader.decisions.log import Decisions, NoticeDecision
from grader.handback import assignment
from reference.language import language_codes, load_language
from tests.exams import ROOT, files_in, run, write
from tests.grader.handback.moodle_import import WORKSHEETS, delivered, imported, rows_of
from tests.grader.marked_class import Sitting
from tests.grader.reviewing import Lecturer, box
from tests.grader.small_exam import as_csv

CLASS = [("0230011", "Žiga Čuš"), ("0230012", "Maja Novak"), ("0230050", "Not Enrolled"), ("0230099", "Abe Sent")]


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


@pytest.fixture
def sitting(tmp_path):
    """Of 12 points they have 12, 8 and 0, and the last is absent."""
    sitting = Sitting(tmp_path, students=CLASS, grades={"10": 90, "pass": 50})
    sitting.hand_in([sitting.right(0, method="clear-web"), [*sitting.right(1)[:2], "1"], ["1", "1", "1"]]).grade()
    return sitting


def worksheet(folder, name="points", **cells):
    """With the sitting's addresses, and `cells` in the first row."""
    header, *rows = rows_of(WORKSHEETS / f"{name}.csv")
    for row, address in zip(rows, ("u0", "u1", "other", "u3"), strict=True):
        row[2] = f"{address}@example.org"
    for heading, text in cells.items():
        rows[0][header.index(heading)] = text
    (folder / "w.csv").write_bytes(as_csv([header, *rows]).encode())
    return folder / "w.csv"


def test_each_student_gets_their_own_marks_method_grade_and_file(sitting, tmp_path):
    back = tmp_path / "back"
    handed = mechexam.handback(sitting.out, back, worksheet=worksheet(tmp_path))
    texts = [text_of(back / one.pdf) for one in handed.students]
    assert [[name for _, name in CLASS if name in text] for text in texts] == [[name] for _, name in CLASS[:3]]
    assert ["12 of 12" in texts[0], "8 of 12" in texts[1], "0 of 12" in texts[2]] == [True] * 3
    assert ["Method: whole flanges and the clear web" in text for text in texts[:2]] == [True, False]
    assert imported(back / "moodle-worksheet.csv") == {4: "100", 3: "66.66667", 11: "", 9: ""}
    pdfs = [(back / "students" / f"{student}.pdf").read_bytes() for student, _ in CLASS[:2]]
    assert delivered(back / "moodle-feedback.zip") == {4: pdfs[0], 3: pdfs[1]}
    assert [one.id for one in handed.unmatched] == ["0230050"]
    assert "0230050 (Not Enrolled) gets no grade or file" in " ".join(handed.notes)


def test_other_cells_stay_and_none_is_a_formula(sitting, tmp_path):
    cells = {"Online text": "=1+1", "Feedback comments": "- good", "Last modified (grade)": "Monday, 4 May 2026, 9:00"}
    given = worksheet(tmp_path, **cells, **{"Grade can be changed": "No"})
    notes = " ".join(mechexam.handback(sitting.out, tmp_path / "back", worksheet=given).notes)
    before, after = rows_of(given), rows_of(tmp_path / "back/moodle-worksheet.csv")
    assert after[1][8:] == ["'=1+1", "Monday, 4 May 2026, 9:00", "&#45; good"]
    assert after[2][10] == "Points: 8 / 12, Grade: pass"
    assert [after[row] for row in (0, 3, 4)] == [[cell.strip() for cell in before[row]] for row in (0, 3, 4)]
    assert "modified more recently" in notes
    assert "locked or overridden in its gradebook: 0230011" in notes


def test_our_earlier_comment_is_brought_up_to_date(sitting, tmp_path):
    given = worksheet(tmp_path, **{"Feedback comments": "Points: 3.5 / 12", "Grade": "29,17"})
    mechexam.handback(sitting.out, tmp_path / "back", worksheet=given)
    assert rows_of(tmp_path / "back/moodle-worksheet.csv")[1][4::6] == ["100", "Points: 12 / 12, Grade: 10"]


def test_a_scale_gets_only_the_grades_that_are_on_it(sitting, tmp_path):
    handed = mechexam.handback(sitting.out, tmp_path / "back", worksheet=worksheet(tmp_path, "scale"))
    assert list(imported(tmp_path / "back/moodle-worksheet.csv").values()) == ["10", "", "", ""]
    assert "no grade on it: 0230012 (Maja Novak)" in " ".join(handed.notes)


def test_group_submissions_get_no_zip_and_an_earlier_one_is_removed(sitting, tmp_path):
    mechexam.handback(sitting.out, tmp_path / "back", worksheet=worksheet(tmp_path))
    handed = mechexam.handback(sitting.out, tmp_path / "back", worksheet=worksheet(tmp_path, "groups"))
    assert (handed.files, list(tmp_path.glob("back/*.zip"))) == (("students", "moodle-worksheet.csv"), [])
    assert "whole group" in " ".join(handed.notes)


def test_a_large_zip_is_split(sitting, tmp_path, monkeypatch):
    monkeypatch.setattr(assignment, "MAX_ZIP_BYTES", 1000)
    handed = mechexam.handback(sitting.out, tmp_path / "back", worksheet=worksheet(tmp_path))
    assert [list(delivered(tmp_path / "back" / name)) for name in handed.files[2:]] == [[4], [3]]


def test_another_course_s_worksheet_is_refused(sitting, tmp_path):
    with pytest.raises(mechexam.Refusal, match="no marked student can be matched"):
        mechexam.handback(sitting.out, tmp_path / "back", worksheet=WORKSHEETS / "points.csv")
    assert not (tmp_path / "back").exists()


def test_overrides_and_decisions_count_and_what_waits_is_named(tmp_path):
    sitting = Sitting(tmp_path, 3)
    sitting.hand_in([[*sitting.right(student)[:2], "3 or 4"] for student in range(3)])
    sitting.grade('[[mark]]\nstudent = "s0"\npart = "1.tau_max"\npoints = 1\ncomment = "Good start."')
    lecturer = Lecturer(sitting.out)
    lecturer.mark(box("s1", "tau_max"), 0.5)
    lecturer.finish()
    handed = mechexam.handback(sitting.out, sitting.out)
    assert [(one.points, one.waits) for one in handed.students] == [(9, False), (10, False), (8, True)]
    texts = [text_of(sitting.out / one.pdf) for one in handed.students]
    assert ["Good start." in texts[0], "10 of 12" in texts[1]] == [True, True]
    assert ["may change" in text for text in texts] == [False, False, True]
    assert "1 student(s) still need review, and their PDFs say so: s2" in handed.notes[0]


@pytest.mark.parametrize(
    "change",
    [
        lambda one: one.hand_in([one.right(student) for student in range(3)]),
        lambda one: one.hand_in([one.right(0, method="clear-web")]),
        lambda one: write(one.out / "overrides.toml", '[[drop]]\npart = "1.W_t"'),
        lambda one: Decisions(one.out).add(NoticeDecision(message="A note", left=True, replaces=())),
        lambda one: write(one.out / "results.json", one.read("results.json").replace('"points": 8.0', '"points": 9.0')),
        lambda one: write(one.out / "results.json", "{"),
    ],
    ids=["answers", "students", "overrides", "decisions", "edited", "damaged"],
)
def test_marks_that_are_out_of_date_are_not_handed_back(sitting, tmp_path, change):
    change(sitting)
    with pytest.raises(mechexam.Refusal, match=r"First run `mechexam grade .*answers\.csv.* --out "):
        mechexam.handback(sitting.out, tmp_path / "back")
    assert not (tmp_path / "back").exists()
    sitting.grade()
    assert mechexam.handback(sitting.out, tmp_path / "back").students


def test_a_folder_from_the_first_release_is_marked_again_first(tmp_path):
    course = shutil.copytree(ROOT / "tests/released/release-0.1.0/course", tmp_path / "course")
    with pytest.raises(mechexam.Refusal, match="run `mechexam grade` into this folder again"):
        mechexam.handback(course / "marked", course / "back")
    mechexam.grade(course / "build", course / "typed.csv", course / "marked")
    assert [one.id for one in mechexam.handback(course / "marked", course / "back").students] == ["017", "018"]


def test_any_id_gets_its_own_file_and_text_stays_text(tmp_path):
    code = '#panic("x") ] $ \\ *'
    sitting = Sitting(tmp_path, students=[("a/b", code), ("a:b", "B"), ("A_b", "C"), ("..", "D"), ("nul", "E")])
    sitting.hand_in([[code, "", ""]] * 5).grade()
    handed = mechexam.handback(sitting.out, tmp_path / "back")
    assert len({path.name.casefold() for path in (tmp_path / "back/students").iterdir()}) == 5
    assert text_of(tmp_path / "back" / handed.students[1].pdf).count(code) == 1
    assert text_of(tmp_path / "back" / handed.students[0].pdf).count(code) >= 3


@pytest.mark.parametrize("code", language_codes())
def test_a_moodle_attempt_is_handed_back_in_the_exam_s_language(tmp_path, code):
    sitting, language = Sitting(tmp_path, 1, language=code), load_language(code)
    sitting.download([(0, 0, ["1", "1", "1"]), (0, 100, sitting.right(0))]).grade()
    text = text_of(tmp_path / "back" / mechexam.handback(sitting.out, tmp_path / "back").students[0].pdf)
    for points, most in (12, 12), (2, 2):
        assert language.phrase("feedback", "of", points=points, max_points=most) in text
    assert language.phrase("feedback", "solution") in text


def test_the_lecturer_s_templates_are_used(tmp_path):
    exam = 'title = "Quiz"\nseed = 1\ntemplates = "own"\n[[problem]]\nfamily = "i-section-shear"\nask = ["J_t"]'
    shutil.copytree(ROOT / "tests/released/release-0.1.0/own-templates", tmp_path / "own")
    roster = write(tmp_path / "roster.csv", "id\n017\n")
    mechexam.build(write(tmp_path / "exam.toml", exam), tmp_path / "build", roster=roster, formats=[])
    mechexam.grade(tmp_path / "build", write(tmp_path / "a.csv", "id,1.J_t\n017,1\n"), tmp_path / "marked")
    assert mechexam.handback(tmp_path / "marked", tmp_path / "back").notes == ()
    write(tmp_path / "own/typst/handback.typ.j2", "Mine for << student.id >>")
    mechexam.handback(tmp_path / "marked", tmp_path / "back")
    assert text_of(tmp_path / "back/students/017.pdf") == "Mine for 017"
    shutil.rmtree(tmp_path / "own")
    assert "were not found" in mechexam.handback(tmp_path / "marked", tmp_path / "back").notes[0]


def test_spawned_workers_write_the_same_files_and_json_is_printed(sitting, tmp_path, monkeypatch):
    given = worksheet(tmp_path)
    mechexam.handback(sitting.out, tmp_path / "one", worksheet=given)
    monkeypatch.setenv("MECHEXAM_WORKERS", "spawn")
    printed = json.loads(run("handback", sitting.out, "--out", tmp_path / "two", "--worksheet", given, "--json").stdout)
    assert [(one["participant"], one["matched_by"]) for one in printed["students"][:2]] == [(4, "email"), (3, "email")]
    assert files_in(tmp_path / "one") == files_in(tmp_path / "two")
