"""Answer files and folders that are renamed, replaced or left out: no mark is lost without a notice."""

import pytest

import mechexam
from grader.review.items import NoteItem, PaperItem
from reference.errors import Refusal
from tests.exams import files_in, read_json, refusal, write
from tests.grader.reviewing import Lecturer, box
from tests.grader.sequences.sitting import Sitting, codes, one_variant_for_all, points, write_rows


@pytest.mark.parametrize("seed", [1, 2], ids=["same numbers", "new numbers"])
@pytest.mark.parametrize("file", ["ana.jpg", "typed.csv"])
@pytest.mark.parametrize("is_renamed", [True, False])
def test_a_resit_under_the_old_names_never_replaces_the_first_sitting(sitting, seed, file, is_renamed):
    sitting.scan("ana", sitting.page(sitting.ana))
    sitting.sheet([sitting.ana])
    sitting.mark(file)
    first = sitting.out.rename(sitting.folder / "first") if is_renamed else sitting.out
    for name in ("build", file):
        (sitting.folder / name).rename(sitting.folder / f"first-{name}")
    resit = Sitting(sitting.folder, seed)
    resit.out, other = sitting.folder / ("marked" if is_renamed else "resit"), {"tau": "7", "f": "8"}
    resit.scan("ana", resit.page(resit.ana, other))
    write(sitting.folder / "typed.csv", f"id,1.C,1.tau,1.f\n101,{resit.ana.boxes(0)['C']},7,8\n")
    resit.mark(file)
    before = files_in(first)
    for command in (["review", first, "--no-browser"], ["handback", first, "--out", sitting.folder / "back"]):
        assert "no longer what this folder was marked from" in refusal(*command)
    assert files_in(first) == before
    results = mechexam.grade(sitting.folder / "first-build", sitting.folder / f"first-{file}", first)
    assert points(results) == points(Lecturer(first).finish()) == {"Ana Novak": 12}


def test_nor_when_the_files_are_replaced_while_the_page_is_open(sitting):
    sitting.scan("ana", sitting.page(sitting.ana))
    sitting.mark("ana")
    lecturer = Lecturer(sitting.out)
    sitting.scan("ana", sitting.page(sitting.ana, {"f": "8"}))
    with pytest.raises(Refusal, match="holds other scans now"):
        lecturer.finish()
    assert read_json(sitting.out / "results.json")["students"][0]["points"] == 12


def test_a_renamed_folder_with_its_own_files_and_an_edited_spreadsheet_are_reviewed(sitting):
    typed = sitting.sheet([sitting.ana])
    sitting.mark("typed.csv")
    write(typed, typed.read_text(encoding="utf-8").replace(sitting.ana.boxes(0)["f"], "8e9"))
    assert points(Lecturer(sitting.out).finish()) == {"Ana Novak": 8}
    assert points(Lecturer(sitting.out.rename(sitting.folder / "final")).finish()) == {"Ana Novak": 8}


@pytest.mark.parametrize("files", [("one", "two"), ("one.csv", "two.csv"), ("one", "two.csv")], ids=" ".join)
def test_the_order_and_the_names_of_files_change_no_mark(sitting, files):
    for name, text in (("one", "7"), ("two", "8")):
        sitting.scan(name, sitting.page(sitting.ana, {"tau": text}))
        write(sitting.folder / f"{name}.csv", f"id,1.tau\n101,{text}\n")
    sitting.mark(*files)
    lecturer = Lecturer(sitting.out)
    lecturer.mark(box("101", "tau"), 0.75, comment="Nearly.")
    before = lecturer.finish().students
    assert before[0].problems[0].parts[1].points == 3
    moved = [name if "." in name else f"{name}.jpg" for name in reversed(files)]
    moved = [(sitting.folder / name).rename(sitting.folder / f"{at}-{name}").name for at, name in enumerate(moved)]
    part = sitting.mark(*moved).students[0].problems[0].parts[1]
    assert (part.points, part.comment, Lecturer(sitting.out).queue) == (3, "Nearly.", [])


def test_notices_of_lost_answers_stay_until_they_are_dismissed_or_the_answers_are_back(sitting):
    sitting.scan("cene", sitting.page(sitting.cene))
    sitting.sheet([sitting.ana, sitting.bor])
    sitting.mark("cene", "typed.csv")
    write(sitting.folder / "less.csv", f"id,1.C\n101,{sitting.ana.boxes(0)['C']}\n")

    def lost(results):
        return sorted((entry.id, entry.code) for entry in results.review if entry.code.endswith("-lost"))

    expected = [("101", "answers-lost"), ("102", "marks-lost"), ("103", "marks-lost")]
    assert lost(sitting.mark("less.csv")) == lost(sitting.mark("less.csv")) == expected
    lecturer = Lecturer(sitting.out)
    results = lecturer.finish()
    assert lost(results) == expected
    lecturer.decide(next(NoteItem(it.id, it.message) for it in results.review if it.id == "102"))
    assert lost(lecturer.finish()) == [expected[0], expected[2]]
    assert lost(sitting.mark("less.csv", "cene")) == [expected[0]]


def test_a_student_who_shares_a_variant_is_reported_when_his_marks_go(sitting):
    paper = one_variant_for_all(sitting)
    write_rows(sitting, ("1", "Ana", paper, {}))
    write_rows(sitting, ("2", "Bor", paper, {}), file="late.csv")
    sitting.mark("typed.csv")
    assert "marks-lost" in codes(sitting.mark("late.csv"))


def test_a_reading_that_is_taken_back_is_no_lost_answer(sitting):
    sitting.scan("ana", sitting.page(sitting.ana, {"f": ""}))
    sitting.mark("ana")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(box("101", "f"), text="5")
    lecturer.finish()
    lecturer.undo()
    assert "answers-lost" not in codes(lecturer.finish())


def test_a_spare_paper_that_joins_its_student_s_own_is_not_called_lost(sitting):
    sitting.scan("spare", sitting.page(sitting.spare, {"f": ""}, written_id=""))
    sitting.scan("ana", sitting.page(sitting.ana))
    sitting.mark("spare", "ana")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(PaperItem(sitting.spare.code, sitting.spare.code), student="101")
    assert "marks-lost" not in codes(lecturer.finish())
