"""A dismissed notice is known by its student and its subject: it must not come back, and must hide no other."""

import msgspec
import pytest

from grader.notices import catalogue
from tests.grader.intake import test_moodle as moodle
from tests.grader.intake.scan import test_papers as scans
from tests.grader.intake.scan.test_papers import SPARE, ZIGA, page
from tests.grader.intake.test_sheet import HEADER, MAJA
from tests.grader.notices.faulty_files import CASES, FOUR, download, read
from tests.grader.small_exam import PAPERS

NAMELESS, OTHER_NAMELESS = ["", "", "", *FOUR], ["", "", "", "9", *FOUR[1:]]
SHEET = {"a.csv": [HEADER, MAJA]}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def known(answers, *codes):
    """The students and subjects of the notices with these codes. There must be at least one."""
    found = {(notice.id, notice.subject) for notice in answers.review if not codes or notice.code in codes}
    assert found
    return found


@pytest.mark.parametrize("case", CASES[:-1], ids=lambda case: case.__name__)
def test_different_notices_have_different_subjects(case):
    answers = case()
    assert len(known(answers)) == len({(notice.id, notice.message) for notice in answers.review})


def test_rewording_changes_no_subject(monkeypatch):
    before = [known(case()) for case in CASES[:2]]
    for code, wording in catalogue().items():
        monkeypatch.setitem(catalogue(), code, msgspec.structs.replace(wording, text="Other words."))
    assert [known(case()) for case in CASES[:2]] == before


@pytest.mark.parametrize(
    ("code", "first", "second"),
    [
        ("no-id-no-code", [HEADER, NAMELESS], [HEADER, OTHER_NAMELESS]),
        ("no-variant-column", [["id", "1.J_t"], [ZIGA, "1"]], [["id", "1.J_t"], [MAJA[0], "2"]]),
        (
            "attempt-not-finished",
            *(download({moodle.COMPLETED: "-", moodle.STARTED: f"1 May 2026 {hour}:00"}) for hour in (8, 9)),
        ),
        ("file-format-unknown", b"\0one", b"\0two"),
        ("file-damaged", b"\xff\xd8\xff\xe0", b"\xff\xd8\xff\xe1"),
    ],
    ids=["row", "header", "attempt", "file", "page"],
)
def test_a_subject_follows_the_content_and_not_the_file_s_name_or_order(code, first, second):
    alone, other = (known(read({"x.jpg": content, **SHEET}), code) for content in (first, second))
    assert alone.isdisjoint(other)
    assert known(read({"x.jpg": second, **SHEET, "y.jpg": first}), code) == alone | other


def test_a_row_keeps_its_subject_when_other_rows_are_added():
    before = known(read({"a.csv": [HEADER, NAMELESS]}), "no-id-no-code")
    answers = read({"a.csv": [HEADER, OTHER_NAMELESS, NAMELESS]})
    assert [notice.values["place"] for notice in answers.review if (None, notice.subject) in before] == [
        "a.csv, line 3"
    ]


def test_identical_rows_and_files_get_different_subjects():
    answers = read({"a.csv": [HEADER, NAMELESS, NAMELESS], "a.pdf": b"", "b.pdf": b""})
    assert len(known(answers, "no-id-no-code", "file-empty")) == 4


def test_correcting_ids_changes_no_subject():
    def subjects(own, other):
        papers = [(student, *paper[1:]) for student, paper in zip((own, other), PAPERS, strict=False)]
        return [notice.subject for notice in read({"a.csv": [HEADER[:6], [own, *MAJA[1:6]]]}, papers).review]

    assert len(subjects("11", "12")) == 3  # the other student's paper, that student's absence, and a missing column
    assert subjects("11", "12") == subjects("21", "22")


def test_an_absent_student_keeps_the_subject_when_files_are_added():
    later = read({"quiz.csv": download({}), "empty.pdf": b"", **SHEET})
    assert known(later, "no-answers") == {found for found in known(read(SHEET), "no-answers") if found[0] != ZIGA}


def test_another_file_that_is_not_read_is_another_notice():
    first, renamed, other = (
        known(read({f"{folder}/a.pdf": b"", f"{folder}/{folder}.txt": text, **SHEET}), "files-not-scans")
        for folder, text in (("a", b"notes"), ("b", b"notes"), ("c", b"late answers"))
    )
    assert first == renamed != other


def test_the_order_of_scans_changes_no_subject():
    pages = [
        *(page(1), page(2, FOUR), page(3, of_paper=2), page(4, of_paper=2)),
        *(page(number, paper=SPARE, of_paper=number) for number in (5, 6)),
    ]
    assert known(scans.read(*pages)) == known(scans.read(*reversed(pages)))
