"""Finding what a folder was marked from, and following it as it changes."""

import shutil

import pytest

from grader.review import marked_folder
from grader.review.items import DecisionRequest
from grader.review.session import ItemChanged
from reference.errors import Refusal
from reference.staging import claimed
from tests.exams import ROOT
from tests.grader.marked_class import Sitting
from tests.grader.reviewing import Lecturer, box


@pytest.fixture
def sitting(tmp_path):
    sitting = Sitting(tmp_path / "čas 100%", size=3)
    sitting.hand_in([["1 or 2", "", ""]] * 3).grade()
    return sitting


def test_the_folders_can_move_together_with_the_options(tmp_path, sitting):
    own = sitting.out.parent / "own.toml"
    own.write_text('[[mark]]\nstudent = "s1"\npart = "1.J_t"\nfraction = 1')
    sitting.grade(overrides=own)
    lecturer = Lecturer(sitting.out.parent.rename(tmp_path / "moved") / "out")
    lecturer.mark(box("s0", "J_t"), 0.5)
    assert [student.points for student in lecturer.finish().students] == [2, 4, 0]


def test_a_folder_that_cannot_be_marked_again_gets_a_cure(tmp_path, sitting):
    sitting.answers.unlink()
    with pytest.raises(Refusal, match=r"answers\.csv, which is no longer there\. Put that back, or run"):
        Lecturer(sitting.out)
    released = shutil.copytree(ROOT / "tests/released/release-0.1.0/course/marked", tmp_path / "released")
    with pytest.raises(Refusal, match="First run `mechexam grade` into this folder again"):
        Lecturer(released)
    for other in (sitting.build, tmp_path / "nowhere", own := sitting.build / "key.json"):
        with pytest.raises(Refusal, match="holds no marks"):
            Lecturer(other)
    assert own.is_file() and not (tmp_path / "nowhere").exists()


def test_a_decision_marks_only_its_student_again(sitting, monkeypatch):
    lecturer, marked, summarise = Lecturer(sitting.out), [], marked_folder.summarise
    monkeypatch.setattr(marked_folder, "summarise", lambda own, by: marked.append(own[0].id) or summarise(own, by))
    lecturer.mark(box("s1", "J_t"), 1)
    assert (marked, lecturer.queue) == (["s1"], [box("s0", "J_t"), box("s2", "J_t")])


def test_deciding_goes_on_while_grade_holds_the_folder_or_overrides_are_half_written(sitting):
    lecturer = Lecturer(sitting.out)
    (sitting.out / "overrides.toml").write_text("[[mark]\n")
    with claimed(sitting.out, "grade"):
        lecturer.mark(box("s0", "J_t"), 1)
    lecturer.mark(box("s1", "J_t"), 1)
    assert "overrides.toml" in lecturer.folder.trouble
    (sitting.out / "overrides.toml").write_text("")
    assert (lecturer.queue, lecturer.folder.trouble) == ([box("s2", "J_t")], None)
    assert [student.points for student in lecturer.finish().students] == [4, 4, 0]


def test_a_second_review_of_the_folder_is_like_another_tab(sitting):
    one, other = Lecturer(sitting.out), Lecturer(sitting.out, tab="b")
    shown = other.desk.open(box("s0", "J_t"))
    one.mark(box("s0", "J_t"), 1)
    other.folder.refresh()
    with pytest.raises(ItemChanged, match="given full marks"):
        other.desk.decide(DecisionRequest(item=shown["item"], version=shown["version"], action="mark"))
    other.mark(box("s0", "J_t"), 0.5)
    one.folder.refresh()
    assert "another tab has made a later one, which counts" in one.undo()[0]
    assert one.finish().students[0].points == 2


def test_workers_that_are_not_forked_mark_with_the_decisions(sitting, monkeypatch):
    Lecturer(sitting.out).mark(box("s1", "J_t"), 1)
    monkeypatch.setenv("MECHEXAM_WORKERS", "spawn")
    lecturer = Lecturer(sitting.out)
    assert lecturer.queue == [box("s0", "J_t"), box("s2", "J_t")]
    assert [student.points for student in lecturer.finish().students] == [0, 4, 0]
