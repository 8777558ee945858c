"""Markers who review one class, at the same time or on separate copies of the marks folder."""

import shutil
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from reference.errors import Refusal
from reference.staging import claimed
from tests.grader.reviewing import Lecturer, box
from tests.grader.sequences.sitting import points
from tests.simulated_scans import page_without_codes


class TestTwoMarkers:
    @pytest.fixture
    def markers(self, sitting):
        """Two markers, each with a copy of the marks folder."""
        sitting.scan("ana", sitting.page(sitting.ana, unclear=("C", "f")))
        sitting.scan("spare", sitting.page(sitting.spare, written_id=""))
        sitting.scan("torn", page_without_codes())
        sitting.mark("ana", "spare", "torn")
        copy = shutil.copytree(sitting.out, sitting.folder / "copy")
        return Lecturer(sitting.out, marker="Maja"), Lecturer(copy, marker="Žiga Č")

    @staticmethod
    def join(markers):
        for log in markers[1].folder.out.glob("decisions*"):
            shutil.copy(log, markers[0].folder.out)
        return markers[0].finish()

    def test_their_logs_are_read_together(self, markers):
        markers[0].mark(box("101", "C"), 0.5)
        markers[1].mark(box("101", "f"), 0.25, comment="Wrong unit.")
        parts = self.join(markers).students[0].problems[0].parts
        assert [(part.points, part.marker) for part in parts] == [(2, "Maja"), (4, None), (1, "Žiga Č")]
        assert not [item for item in markers[0].queue if item in (box("101", "C"), box("101", "f"))]

    def test_logs_can_be_joined_into_one_file_in_any_order_and_more_than_once(self, sitting, markers):
        markers[0].mark(box("101", "C"), 1)
        markers[0].mark(box("101", "C"), 0.5)
        markers[1].mark(box("101", "f"), 0.25)
        lines = [line for log in sitting.folder.glob("*/decisions*") for line in log.read_bytes().splitlines(True)]
        (sitting.out / "decisions.jsonl").write_bytes(b"".join(lines[::-1] * 2))
        assert points(markers[0].finish())["Ana Novak"] == 7

    def test_a_disagreement_on_a_mark_goes_back_to_the_queue_with_both_comments(self, markers):
        markers[0].mark(box("101", "tau"), 0.5, comment="Half.")
        markers[1].mark(box("101", "tau"), 0, comment="None.")
        assert "given 50% of its points by Maja" in str(self.join(markers).review)
        assert box("101", "tau") in markers[0].queue
        with pytest.raises(Refusal, match="Markers disagree"):
            markers[0].decide(box("101", "tau"), comment="Only a comment.")
        markers[0].mark(box("101", "tau"), 0.25)
        part = self.join(markers).students[0].problems[0].parts[1]
        assert (part.points, sorted(part.comment.split())) == (1, ["Half.", "None."])

    def test_markers_who_agree_need_no_third_decision(self, markers):
        for marker, comment in zip(markers, ("Half.", ""), strict=True):
            marker.mark(box("101", "tau"), 0.5, comment=comment)
        part = self.join(markers).students[0].problems[0].parts[1]
        assert (part.points, part.comment, box("101", "tau") in markers[0].queue) == (2, "Half.", False)

    def test_a_page_or_paper_that_they_give_to_different_students_goes_to_neither(self, sitting, markers):
        page, paper = markers[0].queue[:2]
        for marker, student in zip(markers, ("102", "103"), strict=True):
            marker.decide(page, student=student, page=1)
            marker.decide(paper, student=student)
        assert set(points(self.join(markers))) == {"Ana Novak", sitting.spare.code}
        assert markers[0].queue[:2] == [page, paper]
        assert all("Markers disagree" in markers[0].desk.open(item)["why"][-1] for item in (page, paper))

    def test_in_one_folder_each_sees_the_other_s_decisions_and_undoes_only_their_own(self, sitting, markers):
        one, other = markers[0], Lecturer(sitting.out, marker="Bor")
        one.mark(box("101", "C"), 0.5, comment="Half.")
        assert box("101", "C") not in other.queue
        with pytest.raises(Refusal, match="nothing to undo"):
            other.undo()
        other.mark(box("101", "C"), 0.75)
        part = one.finish().students[0].problems[0].parts[0]
        assert (part.points, part.comment, part.marker) == (3, "Half.", "Bor")
        assert sorted(log.name for log in sitting.out.glob("decisions*")) == [
            "decisions-bor.jsonl",
            "decisions-maja.jsonl",
        ]


def test_each_confirmation_names_its_own_student_and_comments_reach_the_gradebook(sitting):
    sitting.sheet([sitting.ana, sitting.bor])
    sitting.mark("typed.csv")
    lecturer = Lecturer(sitting.out)
    assert "Ana Novak" in lecturer.mark(box("101", "C"), 0)
    assert "Bor Kos" in lecturer.decide(box("102", "C"), comment="Neat.")
    lecturer.finish()
    assert "Neat." in (sitting.out / "grades.csv").read_text(encoding="utf-8").splitlines()[2]


def test_a_review_waits_for_another_that_has_the_folder(sitting):
    sitting.sheet([sitting.ana])
    sitting.mark("typed.csv")
    with ThreadPoolExecutor(1) as other_marker:
        with claimed(sitting.out, "review"):
            starting = other_marker.submit(Lecturer, sitting.out)
            assert not wait([starting], timeout=0.5).done
        assert starting.result().queue == []
