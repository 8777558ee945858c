"""A marks folder of release 0.2.0 keeps its decisions and notices when its files change."""

import json
import shutil

import pytest

import mechexam
from reference.errors import Refusal
from tests.exams import ROOT, read_json, write
from tests.grader.reviewing import Lecturer
from tests.grader.sequences.sitting import (
    codes,
)


def test_a_spare_paper_keeps_its_student_in_a_folder_of_the_last_release(tmp_path):
    """There, 019 was given the spare paper, and 018's page was placed by hand."""
    course = shutil.copytree(ROOT / "tests/released/release-0.2.0/scanned", tmp_path / "course")
    before = {it["name"]: (it["variant"], it["points"]) for it in read_json(course / "marked/results.json")["students"]}
    roster = (course / "roster.csv").read_text(encoding="utf-8")
    write(course / "roster.csv", roster.replace("018,", "X,").replace("019,", "018,").replace("X,", "019,"))
    mechexam.build(course / "exam.toml", course / "build", roster=course / "roster.csv", variants=1, formats=[])
    for _ in range(2):
        results = mechexam.grade(course / "build", course / "scans", course / "marked")
        assert {it.name: (it.variant, it.points) for it in results.students} == before


class TestAFolderOfTheLastRelease:
    @pytest.fixture
    def course(self, tmp_path):
        return shutil.copytree(ROOT / "tests/released/release-0.2.0/typed", tmp_path / "course")

    def test_is_not_reviewed_once_any_marked_answer_has_changed(self, course):
        typed = read_json(course / "marked/results.json")["students"][0]["problems"][0]["parts"][1]["typed"]
        write(course / "typed.csv", (course / "typed.csv").read_text(encoding="utf-8").replace(typed, "7", 1))
        with pytest.raises(Refusal, match=r"1 of the \d+ marked answers are no longer in the files"):
            Lecturer(course / "marked")

    def test_keeps_its_notice_of_lost_marks_until_they_are_back(self, course):
        results = read_json(course / "marked/results.json")
        loss = "has no mark now. To keep them, name all the answer files in one command."
        results["review"] += [{"id": student, "message": f"{student} {loss}"} for student in ("017", "023")]
        write(course / "marked/results.json", json.dumps(results))
        review = Lecturer(course / "marked").finish().review
        assert [entry.id for entry in review if entry.code == "marks-lost"] == ["023"]

    def test_asks_about_a_paper_whose_id_had_changed_hands_before_the_last_marking(self, course):
        key = read_json(course / "build/key.json") | {"former_ids": {"023": ["021"]}}
        write(course / "build/key.json", json.dumps(key))
        lecturer = Lecturer(course / "marked")
        assert "paper-given-to-changed-id" in codes(lecturer.finish())
        lecturer.decide(lecturer.queue[0], student="021")
        assert "paper-given-to-changed-id" not in codes(lecturer.finish())
