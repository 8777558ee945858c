"""The sentences by which release 0.2.0 knows a dismissed notice, against those that the release really wrote."""

import json
from pathlib import Path

import pytest

from grader.migrations.notices import released_sentence, released_wordings
from grader.notices import Origin, catalogue
from tests.grader.notices.faulty_files import CASES

RELEASED = json.loads((Path(__file__).parents[2] / "released" / "notices-0.2.0.json").read_bytes())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.__name__)
def test_each_notice_has_the_kind_student_and_sentence_of_the_release(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = [[notice.kind, notice.id, notice.problem, released_sentence(notice)] for notice in case().review]
    assert found == RELEASED[case.__name__]


@pytest.mark.parametrize(("boxes", "words"), [("1.d", "box 1.d"), ("1.d, 2.F", "boxes 1.d, 2.F")])
def test_the_release_counted_the_boxes_that_were_not_found(boxes, words):
    notice = Origin("a.pdf, page 2", "").notice("boxes-not-found", detail=boxes)
    cure = "It may be cut off, folded or covered: scan it again."
    assert released_sentence(notice) == f"a.pdf, page 2: the page was found, but not its {words}. {cure}"


def test_every_released_sentence_belongs_to_a_notice():
    assert released_wordings().keys() <= catalogue().keys()
