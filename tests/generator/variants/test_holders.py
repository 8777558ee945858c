import pytest

from tests.exams import read_json, write
from tests.lecturer import Course, Person

ANA, BOR, CENE = "Ana Novak", "Bor Kos", "Cene Zupan"
# The first roster, the second, and for each student of the second the place in the first of the paper that they get.
EDITS = {
    "typo": ([("102", ANA), ("103", BOR)], [("120", "NOVAK Ana"), ("103", BOR)], [0, 1]),
    "zeros": ([("17", ANA), ("18", BOR)], [("017", "Anna Nowak"), ("018", BOR)], [0, 1]),
    "address": ([("102", ANA, "a@x.si")], [("120", "Ana Kralj", "A@x.si")], [0]),
    "address made from the id": ([("102", ANA, "102@x.si")], [("120", ANA, "120@x.si")], [0]),
    "swapped": ([("101", ANA), ("102", BOR)], [("102", ANA), ("101", BOR)], [0, 1]),
    "a newcomer has the old id": ([("102", ANA)], [("120", ANA), ("102", CENE)], [0, None]),
    "the id of one who left": ([("101", ANA), ("102", BOR)], [("102", ANA)], [0]),
    "one of two namesakes": ([("101", ANA), ("102", ANA)], [("101", ANA), ("120", ANA)], [0, 1]),
    "namesakes with addresses": (
        [("101", ANA, "a@x.si"), ("102", ANA, "b@x.si")],
        [("101", ANA, "b@x.si"), ("102", ANA, "a@x.si")],
        [1, 0],
    ),
    "both namesakes": ([("101", ANA), ("102", ANA)], [("110", ANA), ("120", ANA)], [None, None]),
    "a namesake arrives": ([("101", ANA)], [("101", ANA), ("120", ANA)], [0, None]),
    "a namesake with another address": ([("101", ANA, "a@x.si")], [("120", ANA, "b@x.si")], [None]),
    "someone else": ([("101", ANA)], [("120", BOR)], [None]),
}


def edited(folder, edit):
    first, second, places = EDITS[edit]
    course = Course(folder, [Person(*one) for one in first])
    before = course.build()
    course.people = [Person(*one) for one in second]
    return course, before, course.build(), places


@pytest.mark.parametrize("edit", EDITS)
def test_a_paper_follows_its_student_and_every_change_is_named(tmp_path, edit):
    course, before, after, places = edited(tmp_path, edit)
    papers = [(one.code, one.problems) for one in before]
    for paper, place in zip(after, places, strict=True):
        found = papers.index((paper.code, paper.problems)) if (paper.code, paper.problems) in papers else None
        assert found == place
        is_touched = place is None or before[place].holder.id != paper.holder.id
        assert (f"{paper.holder.id} ({paper.holder.name})" in course.notes) == is_touched
    for place in set(range(len(before))) - set(places):
        assert f"{before[place].holder.id} ({before[place].holder.name})" in course.notes.partition("No longer")[2]
    key = read_json(tmp_path / "build/key.json")
    assert len({one["student"] for one in key["variants"]}) == len(key["variants"])
    assert course.build() == after
    assert read_json(tmp_path / "build/key.json") == key


@pytest.mark.sampled(every=7)
@pytest.mark.parametrize("medium", ["sheet", "download"])
@pytest.mark.parametrize("edit", EDITS)
def test_answers_under_the_old_id_and_the_new_go_to_the_right_student(tmp_path, edit, medium):
    course, before, after, places = edited(tmp_path, edit)
    for papers in (before, after):
        results = course.grade(getattr(course, medium)(papers))
        assert [one.percent for one in results.students] == [100] * len(papers)
        holders = {one.problems[0].code: one.id for one in results.students}
        for paper, place in zip(after, places, strict=True):
            if place is not None or papers is after:
                assert holders[paper.problems[0]["code"]] == paper.holder.id


def test_a_swapped_id_with_nothing_to_go_by_is_not_guessed(tmp_path):
    course, before, _, _ = edited(tmp_path, "swapped")
    results = course.grade(course.sheet(before, without=["name", "variant"]))
    assert not results.students
    assert [entry.id for entry in results.review if entry.kind == "not-marked"] == ["101", "102"]


def test_an_id_corrected_twice_and_by_way_of_leaving_keeps_its_paper(tmp_path):
    course = Course(tmp_path, [Person("102", ANA)])
    (first,) = course.build()
    for people in ([Person("120", ANA)], [Person("7", BOR)], [Person("210", ANA)]):
        course.people = people
        (last,) = course.build()
    (student,) = course.grade(course.sheet([first], without=["name", "variant"])).students
    assert (last.code, student.id, student.percent) == (first.code, "210", 100)


def test_after_a_fresh_draw_a_row_without_its_code_is_named(tmp_path):
    course = Course(tmp_path, [Person("101", ANA), Person("102", BOR)])
    before = course.build()
    course.people[1] = Person("120", BOR)
    course.build(force=True)
    assert ("120 (Bor Kos)" in course.notes, ANA in course.notes) == (True, False)
    course.build()
    results = course.grade(course.sheet(before, without=["variant"]))
    assert {entry.id for entry in results.review if entry.kind == "identity"} == {"120"}


def test_a_mark_set_under_a_swapped_id_does_not_pass_to_the_other_student(tmp_path):
    course = Course(tmp_path, [Person("101", ANA), Person("102", BOR)])
    papers = course.build()
    write(tmp_path / "build/overrides.toml", '[[mark]]\nstudent = "101"\npart = "1.f"\nfraction = 0\n')
    assert [one.percent < 100 for one in course.grade(course.sheet(papers)).students] == [True, False]
    course.people = [Person("102", ANA), Person("101", BOR)]
    course.build()
    results = course.grade(course.sheet(papers))
    assert (results.students[1].name, results.students[1].percent) == (BOR, 100)
    assert results.students[0].percent < 100
    assert [entry.id for entry in results.review if entry.kind == "unused-mark"] == ["101"]
