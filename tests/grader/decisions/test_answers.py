"""What a decision on one answer does to the marks, and when it stops holding."""

from dataclasses import replace

import pytest

from grader.intake import readers
from grader.review import lists
from grader.review.items import NoteItem
from reference.errors import Refusal
from reference.typed.answer import Handwriting
from tests.grader.marked_class import Sitting, parts, written
from tests.grader.reviewing import Lecturer, box


def fractions(results, student=0):
    return [part.fraction for part in parts(results, student)]


def carried(sitting):
    """All three answers, after a torsion constant that is 37 % too large."""
    constant, modulus, stress = sitting.values(0)
    return written([1.37 * constant, 1.37 * modulus, stress / 1.37])


@pytest.fixture
def sitting(tmp_path):
    return Sitting(tmp_path, size=1)


@pytest.fixture
def handwritten(monkeypatch):
    """The sheet stands in for scans. A cell that holds `1|2` may read either way."""
    read_sheet = readers.read_answer_sheet

    def as_written(answer):
        texts = answer.text.split("|")
        candidates = tuple((text, 1 / len(texts)) for text in texts)
        return replace(answer, text=texts[0], handwriting=Handwriting("pile.pdf", "1.jpg", (0, 0, 1, 0.1), candidates))

    def read(*arguments):
        answers = read_sheet(*arguments)
        (one,) = answers.submissions
        works = [replace(it, answers={name: as_written(it.answers[name]) for name in it.answers}) for it in one.works]
        return replace(answers, submissions=(replace(one, works=tuple(works)),))

    monkeypatch.setattr(readers, "READERS", [read])


@pytest.mark.usefixtures("handwritten")
def test_a_corrected_reading_marks_again_the_parts_that_hung_on_it(sitting):
    constant, *rest = carried(sitting)
    before = sitting.hand_in([[f"7|{constant}", *rest]]).grade()
    assert [(part.verdict, part.read_by) for part in parts(before)][:2] == [("unreadable", "machine")] * 2
    lecturer = Lecturer(sitting.out)
    assert lecturer.queue == [box("s0", "J_t")]
    lecturer.decide(box("s0", "J_t"), text=constant)
    results = sitting.grade()
    assert (fractions(results), results.review, lecturer.queue) == ([0, 1, 1], (), [])
    assert [part.read_by for part in parts(results)] == ["person", "machine", "machine"]
    assert [one["item"].part for one in lists.gallery(lecturer.folder, 1)["boxes"]] == ["W_t", "tau_max"]


@pytest.mark.usefixtures("handwritten")
def test_a_mark_does_not_confirm_a_reading_that_other_parts_hang_on(sitting):
    constant, *rest = carried(sitting)
    sitting.hand_in([[f"7|{constant}", *rest]]).grade()
    lecturer = Lecturer(sitting.out)
    lecturer.mark(box("s0", "J_t"), 0.5)
    assert lecturer.queue == [box("s0", "J_t")]
    lecturer.decide(box("s0", "J_t"), text=constant)
    assert fractions(lecturer.finish()) == [0.5, 1, 1]


@pytest.mark.usefixtures("handwritten")
def test_a_mark_does_not_confirm_a_reading_that_an_unread_box_may_follow_from(sitting):
    constant, modulus, _ = carried(sitting)
    sitting.hand_in([["3 or 4", "1 or 2", ""]]).grade()
    lecturer = Lecturer(sitting.out)
    lecturer.mark(box("s0", "J_t"), 0)
    assert [one["item"].part for one in lists.gallery(lecturer.folder, 1)["boxes"]] == ["tau_max"]
    lecturer.decide(box("s0", "W_t"), text=modulus)
    assert lecturer.queue == [box("s0", "J_t")]
    lecturer.decide(box("s0", "J_t"), text=constant)
    assert fractions(lecturer.finish()) == [0, 1, 0]


@pytest.mark.usefixtures("handwritten")
def test_a_reading_that_is_a_near_miss_still_waits(sitting):
    (near,) = written([1.03 * max(sitting.values(0, method=one)[2] for one in ("clear-web", "full-web"))])
    sitting.hand_in([["", "", f"{near}|{sitting.right(0)[2]}"]]).grade()
    lecturer = Lecturer(sitting.out)
    lecturer.decide(box("s0", "tau_max"))
    assert [entry.kind for entry in sitting.grade().review] == ["near-miss"]
    lecturer.decide(box("s0", "tau_max"))
    assert (fractions(results := sitting.grade()), results.review) == ([0, 0, 0], ())


def test_a_changed_answer_inherits_no_mark_and_says_so(sitting):
    sitting.hand_in([["1 or 2", "", ""]]).grade()
    lecturer = Lecturer(sitting.out)
    lecturer.mark(box("s0", "J_t"), 1, comment="Good.")
    results = sitting.hand_in([["17", "", ""]]).grade()
    assert (fractions(results), parts(results)[0].comment) == ([0, 0, 0], "")
    assert [entry.kind for entry in results.review] == ["unused-mark"]
    assert 'had your mark, which is not used because it was for "1 or 2"' in results.review[0].message
    assert lecturer.queue == [box("s0", "J_t")]
    lecturer.decide(box("s0", "J_t"))
    assert sitting.grade().review == ()
    assert fractions(sitting.hand_in([["1 or 2", "", ""]]).grade()) == [1, 0, 0]


def test_a_resit_with_the_same_answer_inherits_no_mark(tmp_path, sitting):
    sitting.hand_in([["17", "", ""]]).grade()
    Lecturer(sitting.out).mark(box("s0", "J_t"), 1)
    resit = Sitting(tmp_path / "resit", size=1, seed=8)
    resit.out = sitting.out
    results = resit.hand_in([["17", "", ""]]).grade()
    assert fractions(results) == [0, 0, 0]
    assert f"for the numbers of {sitting.variants[0].problems[0].code}" in results.review[0].message


def test_a_low_mark_gives_way_when_another_answer_makes_the_rules_give_more(sitting):
    constant, modulus, _ = carried(sitting)
    sitting.hand_in([[f"{constant} or 1", modulus, ""]]).grade()
    lecturer = Lecturer(sitting.out)
    lecturer.mark(box("s0", "W_t"), 0)
    lecturer.decide(box("s0", "J_t"), text=constant)
    assert (fractions(sitting.grade()), lecturer.queue) == ([0, 1, 0], [box("s0", "W_t")])
    lecturer.mark(box("s0", "W_t"), 0)
    assert (fractions(sitting.grade()), lecturer.queue) == ([0, 0, 0], [])


def test_overrides_have_the_last_word(sitting):
    sitting.hand_in([["1 or 2", "", ""]]).grade()
    lecturer = Lecturer(sitting.out)
    lecturer.mark(box("s0", "J_t"), 1)
    assert fractions(sitting.grade('[[mark]]\nstudent = "s0"\npart = "1.J_t"\nfraction = 0.25')) == [0.25, 0, 0]
    with pytest.raises(Refusal, match="has the last word"):
        lecturer.mark(box("s0", "J_t"), 0)
    assert fractions(sitting.grade("")) == [1, 0, 0]


def test_a_student_is_not_told_to_wait_for_an_answer_that_was_left(sitting):
    sitting.hand_in([["1 or 2", "", ""]]).grade()
    Lecturer(sitting.out).decide(box("s0", "J_t"), comment="Give one number.")
    final = "This could not be read as one answer. The lecturer has looked at it, and it scores nothing."
    assert parts(sitting.grade())[0].feedback == f"{final} Give one number."


def test_two_files_that_disagree_are_settled_by_typing_the_answer(tmp_path, sitting):
    sitting.hand_in([["1", "", ""]]).answers.rename(tmp_path / "other.csv")
    sitting.hand_in([[sitting.right(0)[0], "", ""]])
    sitting.answers = [sitting.answers, tmp_path / "other.csv"]
    sitting.grade()
    lecturer = Lecturer(sitting.out)
    lecturer.decide(*lecturer.queue, text=sitting.right(0)[0])
    assert (fractions(results := lecturer.finish()), results.review) == ([1, 0, 0], ())


def test_a_reading_in_another_moodle_attempt_can_make_that_one_count(sitting):
    constant, modulus, _ = sitting.right(0)
    sitting.download([(0, 33.33, [constant, "", ""]), (0, 33.33, [constant, f"1 or {modulus}", ""])]).grade()
    lecturer = Lecturer(sitting.out)
    assert lecturer.queue == [box("s0", "W_t", attempt=2)]
    lecturer.decide(*lecturer.queue, text=modulus)
    (student,) = lecturer.finish().students
    assert (student.points, student.moodle.attempt) == (8, 2)
    assert [(one.part, one.cause) for one in student.moodle.differences] == [("1.W_t", "override")]


def test_a_note_that_is_left_leaves_the_review(tmp_path):
    sitting = Sitting(tmp_path, size=2)
    (absent,) = sitting.hand_in([sitting.right(0)]).grade().review
    lecturer = Lecturer(sitting.out)
    assert lists.open_notices(lecturer.folder) == [absent]
    lecturer.decide(NoteItem(absent.id, absent.message))
    assert lecturer.finish().review == ()
    lecturer.undo()
    assert lecturer.finish().review == (absent,)
