"""The stored formats that are newer than release 0.1.0. Their files are in since-0.1.0: never edit them.

| Student | Load, allowable stress | Right | Handed in | The lecturer |
|---|---|---|---|---|
| 017 | 7.6 kN, 120 MPa | 63.3 mm², M12, 90.2 MPa | `9O.2` last | read it as 90.2 |
| 018 | 8.6 kN, 100 MPa | 86 mm², M16, 54.8 MPa | 300 last | gave that 0.5 points, and undid a mark for the first |
| 019 | 9.2 kN, 100 MPa | 92 mm², M16, 58.6 MPa | 1 last, on a nameless paper | gave that half, and said whose it is |
"""

import shutil
from pathlib import Path

import msgspec
import pytest

import mechexam
from grader.decisions.log import read_log
from grader.review.marked_folder import MarkedFolder
from reference.exam.key import read_key
from reference.progress import unwatched
from tests.exams import read_json

STORED = Path(__file__).with_name("since-0.1.0")
POINTS = {"017": [2, 2, 2], "018": [2, 2, 0.5], "019": [2, 2, 1]}


@pytest.fixture
def course(tmp_path):
    return shutil.copytree(STORED, tmp_path / "course")


def points(results):
    return {one.id: [part.points for part in one.problems[0].parts] for one in results.students}


def test_the_results_are_read_with_their_new_fields():
    results = msgspec.json.decode((STORED / "marked/results.json").read_bytes(), type=mechexam.Results)
    assert points(results) == POINTS
    assert [(use.student, use.part, use.code) for use in results.mark_uses] == [("018", "1.sigma", "W7HT827")]


def test_every_kind_of_decision_is_read():
    kinds = {type(line).__name__ for line in read_log(STORED / "marked/decisions.jsonl")[0]}
    assert kinds == {"AnswerDecision", "PaperDecision", "PageDecision", "NoticeDecision", "Undo"}


def test_the_manifest_the_key_s_table_and_the_decisions_give_the_marks_again(course):
    shutil.rmtree(course / "bolt")
    assert points(MarkedFolder(course / "marked", unwatched).write_results()) == POINTS
    assert not list(course.glob("marked/*-edited*"))
    assert [one.points for one in mechexam.handback(course / "marked", course / "back").students] == [6, 4.5, 5]


def test_the_key_s_answer_pages_have_the_boxes_where_the_layout_has():
    key, _ = read_key(STORED / "build")
    for paper in read_json(STORED / "build/layout.json")["papers"]:
        [pages] = [one for one in key.answer_pages.values() if bool(one.id_comb) == ("id" in paper)]
        cells = [field.comb and list(map(list, field.comb.cells)) for field in pages.fields]
        assert cells == [box.get("cells") for box in paper["boxes"]]


def test_building_again_keeps_the_papers_and_their_layout(course):
    mechexam.build(course / "exam.toml", course / "build", roster=course / "roster.csv", variants=1, formats=["pdf"])
    for file, fields in ("key.json", ("variants", "answer_pages")), ("layout.json", ("page_size", "papers")):
        now, then = (read_json(folder / "build" / file) for folder in (course, STORED))
        assert [now[field] for field in fields] == [then[field] for field in fields]
    assert not list(course.glob("build/*-edited*"))
