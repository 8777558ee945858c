import pytest

from grader.decisions.log import Decisions, PageDecision, Undo, log_path
from reference.errors import Refusal


def ignore(folder, *pictures):
    decisions = Decisions(folder)
    for picture in pictures:
        decisions.add(PageDecision(picture=picture, left=True, replaces=()), tab="tab")
    return decisions


def ignored(folder):
    return [one.picture for one in Decisions(folder).all_current]


def test_a_kill_at_any_byte_loses_no_whole_line_and_the_next_one_is_kept(tmp_path):
    ignore(tmp_path, "č1", "č2")
    path = log_path(tmp_path)
    whole = path.read_bytes()
    _, first, second = (index for index, byte in enumerate(whole) if byte == ord("\n"))
    for length in range(len(whole) + 1):
        path.write_bytes(whole[:length])
        saved = ["č1"] * (length >= first) + ["č2"] * (length >= second)
        assert ignored(tmp_path) == saved
        if length % 9 == 0 or length in (first, second):
            ignore(tmp_path, "3")
            assert ignored(tmp_path) == [*saved, "3"]


def test_an_undo_brings_back_the_decision_before(tmp_path):
    decisions = ignore(tmp_path, "1")
    decisions.add(PageDecision(picture="1", student="s0", replaces=tuple(decisions.lines)), tab="other")
    decisions.add(Undo(decision=decisions.last_of("", "other").id), tab="other")
    assert [(one.left, one.student) for one in Decisions(tmp_path).all_current] == [(True, None)]


def test_line_ends_and_a_mark_from_notepad_are_no_damage(tmp_path):
    ignore(tmp_path, "1")
    path = log_path(tmp_path)
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n") + b"\r\n")
    ignore(tmp_path, "2")
    assert ignored(tmp_path) == ["1", "2"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('{"format": 2}\n', "format 2, from a newer mechexam"),
        ('{"format": 1}\n{"about": "pa\n{"about": "page", "picture": "1"}\n', "line 2: it is damaged"),
        ("my notes\n", "line 1: it is damaged"),
    ],
)
def test_what_cannot_be_read_is_refused_and_left_alone(tmp_path, text, complaint):
    (tmp_path / "decisions.jsonl").write_text(text)
    with pytest.raises(Refusal, match=complaint):
        Decisions(tmp_path)
    assert (tmp_path / "decisions.jsonl").read_text() == text
