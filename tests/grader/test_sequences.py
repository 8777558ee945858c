"""Ordinary things that a lecturer does after reviewing, none of which may move or lose a mark unseen.

The problem has three parts of 4 points each. Every student who writes `right` answers has 12 points.
"""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

import pytest

import mechexam
from grader.review import lists
from grader.review.items import NoteItem, PageItem, PaperItem
from reference.errors import Refusal
from reference.staging import claimed
from tests.exams import ROOT, files_in, read_json, refusal, run, write
from tests.grader.reviewing import Lecturer, box
from tests.lecturer import Course, Paper, Person, Problem, Setting
from tests.simulated_scans import answer_page, page_without_codes, save_scan, use_simulated_reader, working_page

ANA, BOR, CENE = Person("101", "Ana Novak"), Person("102", "Bor Kos"), Person("103", "Cene Zupan")


class Sitting(Course):
    def __init__(self, folder, seed=1):
        super().__init__(folder, [ANA, BOR, CENE], Setting(seed, (Problem(points=12),), scan=True), spares=1)
        self.ana, self.bor, self.cene = self.build()
        (self.spare,), self.out, self.pictures = self.spare_papers, folder / "marked", {}

    def page(self, paper, changes=None, **more):
        return answer_page(self.folder / "build", paper.code, paper.boxes(0) | (changes or {}), **more)

    def scan(self, name, reading):
        self.pictures[name] = save_scan(self.folder / f"{name}.jpg", reading, name)
        return self.pictures[name]

    def mark(self, *names, **options):
        files = [self.folder / (name if "." in name else f"{name}.jpg") for name in names]
        return mechexam.grade(self.folder / "build", files, self.out, **options)

    def correct_ids(self, *ids, force=False):
        self.people = [replace(person, id=new) for person, new in zip(self.people, ids, strict=True)]
        self.build(force=force)

    def pages_handed_back(self):
        handed = mechexam.handback(self.out, self.folder / "back")
        scans = {name: (self.folder / f"{name}.jpg").read_bytes() for name in self.pictures}
        pdfs = {student.name: (self.folder / "back" / student.pdf).read_bytes() for student in handed.students}
        return {student: [name for name, scan in scans.items() if scan in pdf] for student, pdf in pdfs.items()}


@pytest.fixture
def sitting(tmp_path, monkeypatch):
    use_simulated_reader(monkeypatch)
    return Sitting(tmp_path)


def points(results):
    return {student.name or student.id: student.points for student in results.students}


def codes(results):
    return [entry.code for entry in results.review if entry.kind != "absent" or entry.code.endswith("-lost")]


def give_spare_to_ana(sitting):
    sitting.scan("spare", sitting.page(sitting.spare, written_id=""))
    sitting.scan("cene", sitting.page(sitting.cene, {"f": ""}))
    sitting.mark("spare", "cene")
    Lecturer(sitting.out).decide(PaperItem(sitting.spare.code, sitting.spare.code), student="101")


@pytest.mark.parametrize("ids", [("102", "101", "103"), ("103", "101", "102"), ("201", "102", "103")], ids="".join)
def test_a_spare_paper_stays_with_its_student_when_ids_are_corrected(sitting, ids):
    give_spare_to_ana(sitting)
    sitting.correct_ids(*ids)
    results = sitting.mark("spare", "cene")
    assert points(results) == {"Ana Novak": 12, "Cene Zupan": 8}
    assert {student.name: student.id for student in results.students}["Ana Novak"] == ids[0]
    assert sitting.pages_handed_back() == {"Ana Novak": ["spare"], "Cene Zupan": ["cene"]}
    assert "marks-lost" not in codes(results)


@pytest.mark.parametrize("how", ["force", "new folder", "name, then id"])
def test_and_however_the_corrected_roster_is_built(sitting, how):
    give_spare_to_ana(sitting)
    if how == "new folder":
        shutil.rmtree(sitting.folder / "build")
    if how == "name, then id":
        sitting.people[0] = replace(ANA, name="Ana Kralj")
        sitting.build()
    sitting.correct_ids("102", "101", "103", force=how == "force")
    owner = next(it for it in sitting.mark("spare", "cene").students if it.variant == sitting.spare.code)
    assert (owner.id, owner.name.split()[0]) == ("102", "Ana")


def test_a_paper_is_asked_about_again_when_its_student_s_id_becomes_a_stranger_s(sitting):
    give_spare_to_ana(sitting)
    sitting.people[0] = Person("101", "Eva Zor")
    sitting.build()
    results = sitting.mark("spare", "cene")
    assert points(results) == {sitting.spare.code: 12, "Cene Zupan": 8}
    assert "paper-in-doubt" in codes(results)
    assert Lecturer(sitting.out).queue == [PaperItem(sitting.spare.code, sitting.spare.code)]


def test_a_paper_that_a_fresh_draw_gives_to_another_student_is_asked_about(sitting):
    sitting.scan("ana", sitting.page(sitting.ana))
    sitting.correct_ids("102", "101", "103", force=True)
    assert codes(sitting.mark("ana")) == ["paper-reissued"]
    assert sitting.pages_handed_back() == {"Bor Kos": []}
    lecturer = Lecturer(sitting.out)
    lecturer.decide(*lecturer.queue, student="102")
    assert points(lecturer.finish()) == {"Ana Novak": 12}


def test_placed_pages_marks_overrides_and_dismissals_follow_swapped_ids(sitting):
    picture = sitting.scan("torn", page_without_codes())
    sitting.sheet([sitting.bor])
    write(sitting.out / "overrides.toml", '[[mark]]\nstudent = "102"\npart = "1.C"\npoints = 1')
    sitting.mark("torn", "typed.csv")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(PageItem(picture), student="101", page=1)
    for part, text in sitting.ana.boxes(0).items():
        lecturer.decide(box("101", part), text=text)
    lecturer.mark(box("102", "tau"), 0.5)
    (absent,) = lists.open_notices(lecturer.folder)
    lecturer.decide(NoteItem(absent.id, absent.message))
    assert points(lecturer.finish()) == {"Ana Novak": 12, "Bor Kos": 7}
    sitting.correct_ids("102", "103", "101")
    results = sitting.mark("torn", "typed.csv")
    assert points(results) == {"Ana Novak": 12, "Bor Kos": 7}
    assert [entry.id for entry in results.review if entry.kind == "absent"] == []
    assert "override-follows-id" in codes(results)
    assert sitting.pages_handed_back() == {"Ana Novak": ["torn"], "Bor Kos": []}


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


def scan_a_torn_page_and_cene_s(sitting):
    picture = sitting.scan("torn", page_without_codes())
    sitting.scan("cene", sitting.page(sitting.cene))
    return picture


def type_the_torn_page_for_ana(sitting, picture):
    sitting.mark("torn", "cene")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(PageItem(picture), student="101", page=1)
    for part, text in sitting.ana.boxes(0).items():
        lecturer.decide(box("101", part), text=text)
    return lecturer.finish()


def place_ana_s_page(sitting):
    assert points(type_the_torn_page_for_ana(sitting, scan_a_torn_page_and_cene_s(sitting)))["Ana Novak"] == 12


@pytest.mark.parametrize("file", ["ana", "typed.csv"])
def test_boxes_of_a_placed_page_that_a_later_file_contradicts_go_to_review(sitting, file):
    place_ana_s_page(sitting)
    sitting.scan("ana", sitting.page(sitting.ana, {"tau": "7"}))
    write(sitting.folder / "typed.csv", f"id,1.C,1.tau,1.f\n101,{sitting.ana.boxes(0)['C']},7,\n")
    assert points(sitting.mark("torn", "cene", file))["Ana Novak"] == 8
    lecturer = Lecturer(sitting.out)
    assert lecturer.queue == [box("101", "tau")]
    assert 'another page has "7"' in lecturer.desk.open(box("101", "tau"))["part"]["waits"]
    lecturer.decide(box("101", "tau"), text=sitting.ana.boxes(0)["tau"])
    assert (points(lecturer.finish())["Ana Novak"], lecturer.queue) == (12, [])


@pytest.mark.parametrize("edit", ["unit", "parts"])
def test_a_placed_page_keeps_its_marks_after_an_edit(sitting, edit):
    place_ana_s_page(sitting)
    edits = {"unit": replace(sitting.setting, stress_unit="GPa"), "parts": sitting.setting.with_problem(ask=("f",))}
    sitting.setting = edits[edit]
    sitting.build()
    assert points(sitting.mark("torn", "cene")) == {"Ana Novak": 12, "Cene Zupan": 12}


@pytest.mark.parametrize("second", ["working", "copy", "other student"])
@pytest.mark.parametrize("is_first", [True, False])
def test_a_spare_paper_stays_with_its_student_when_a_pile_is_added(sitting, second, is_first):
    give_spare_to_ana(sitting)
    spare = sitting.page(sitting.spare, written_id="")
    sitting.scan("more", {"working": working_page(spare), "copy": spare}.get(second) or sitting.page(sitting.bor))
    results = sitting.mark(*["more", "spare", "cene"][:: 1 if is_first else -1])
    assert (points(results)["Ana Novak"], Lecturer(sitting.out).queue) == (12, [])


def test_and_when_the_added_pile_has_the_page_with_a_misread_id(sitting):
    spare = sitting.page(sitting.spare, written_id="102")
    sitting.scan("working", working_page(spare))
    sitting.mark("working")
    Lecturer(sitting.out).decide(PaperItem(sitting.spare.code, sitting.spare.code), student="101")
    sitting.scan("spare", spare)
    assert points(sitting.mark("spare", "working")) == {"Ana Novak": 12}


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


MARK = '[[mark]]\nstudent = "101"\npart = "1.{}"\npoints = {}\n'


@pytest.mark.parametrize("file", ["marked/overrides.toml", "build/overrides.toml", "typed.csv"])
def test_ctrl_c_writes_the_results_again_after_an_edit(sitting, file):
    typed = sitting.sheet([sitting.ana]).read_text(encoding="utf-8")
    sitting.mark("typed.csv")

    def edit_and_interrupt(address):
        write(
            sitting.folder / file,
            typed.replace(sitting.ana.boxes(0)["f"], "") if "csv" in file else MARK.format("f", 0),
        )
        raise KeyboardInterrupt

    assert points(mechexam.review(sitting.out, browser=False, ready=edit_and_interrupt)) == {"Ana Novak": 8}
    assert read_json(sitting.out / "results.json")["students"][0]["points"] == 8


def test_an_overrides_file_that_is_no_longer_named_is_reported_until_it_is(sitting):
    sitting.sheet([sitting.ana])
    one, other = (write(sitting.folder / f"{part}.toml", MARK.format(part, 1)) for part in ("C", "f"))
    assert points(sitting.mark("typed.csv", overrides=one)) == {"Ana Novak": 9}
    for options in ({}, {}, {"overrides": other}):
        results = sitting.mark("typed.csv", **options)
        assert ["C.toml" in it.message for it in results.review if it.code == "overrides-not-named"] == [True]
    assert "overrides-not-named" in codes(Lecturer(sitting.out).finish())
    assert "overrides-not-named" not in codes(sitting.mark("typed.csv", overrides=[one, other]))


def test_so_are_the_usual_file_when_another_is_named_and_an_earlier_attempt_rule(sitting):
    sitting.sheet([sitting.ana])
    sitting.mark("typed.csv", attempt="last")
    write(sitting.out / "overrides.toml", MARK.format("C", 1))
    results = sitting.mark("typed.csv", overrides=write(sitting.folder / "own.toml", MARK.format("f", 2)))
    assert points(results) == {"Ana Novak": 10}
    assert {"overrides-not-named", "attempt-not-named"} <= set(codes(results))


def test_several_overrides_files_all_count(sitting):
    one = write(sitting.folder / "a.toml", MARK.format("C", 1) + MARK.format("tau", 2))
    other = write(sitting.folder / "b.toml", MARK.format("tau", 2) + '[[drop]]\npart = "1.f"')
    command = ["grade", sitting.folder / "build", sitting.sheet([sitting.ana]), "--out", sitting.out]
    assert run(*command, "--overrides", one, "--overrides", other).exit_code == 0
    (student,) = Lecturer(sitting.out).finish().students
    assert (student.points, student.max_points) == (3, 8)
    assert [part.marker for part in student.problems[0].parts] == ["a.toml", "a.toml", None]


@pytest.mark.parametrize(
    "text",
    [
        MARK.format("C", "{}"),
        "[marking]\ntolerance = 0.0{}",
        "[grades]\nA = {}",
        '[[drop]]\npart = "1.f"\ncomment = "{}"',
    ],
    ids=["mark", "setting", "grades", "drop"],
)
def test_overrides_files_in_conflict_are_refused(sitting, text):
    sitting.sheet([sitting.ana])
    files = [write(sitting.folder / f"{name}.toml", text.format(number)) for number, name in enumerate("ab", 1)]
    with pytest.raises(Refusal, match=r"b\.toml.*a\.toml"):
        sitting.mark("typed.csv", overrides=files)


def test_a_comment_on_an_overridden_part_reaches_the_student(sitting):
    sitting.sheet([sitting.ana])
    write(sitting.out / "overrides.toml", MARK.format("C", 1) + 'comment = "Copied."')
    sitting.mark("typed.csv")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(box("101", "C"), comment="See me.")
    part = lecturer.finish().students[0].problems[0].parts[0]
    assert (part.points, part.comment) == (1, "Copied. See me.")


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


def provisional(results):
    """The ids of the students whose PDFs would say that their marks may change."""
    return {it.id for it in results.review if not it.routine and it.kind not in ("absent", "file")} - {None}


def one_variant_for_all(sitting):
    shutil.rmtree(sitting.folder / "build")
    mechexam.build(sitting.folder / "exam.toml", sitting.folder / "build", variants=1, formats=[])
    (it,) = read_json(sitting.folder / "build/key.json")["variants"]
    return Paper(None, sitting.setting, it["code"], it["problems"])


def write_rows(sitting, *rows, file="typed.csv"):
    lines = (
        f"{student},{name},{paper.code},{','.join((paper.boxes(0) | more).values())}\n"
        for student, name, paper, more in rows
    )
    write(sitting.folder / file, "id,name,variant,1.C,1.tau,1.f\n" + "".join(lines))


def by_id(results):
    return {it.id: it.points for it in results.students}


def test_a_mark_on_a_row_without_id_goes_to_nobody_else_with_that_variant(sitting):
    paper = one_variant_for_all(sitting)
    write_rows(sitting, ("", "", paper, {"f": ""}), ("2", "Bor", paper, {"f": ""}))
    sitting.mark("typed.csv")
    lecturer = Lecturer(sitting.out)
    lecturer.mark(box(paper.code, "f"), 1, comment="On the back.")
    assert by_id(lecturer.finish()) == {paper.code: 12, "2": 8}


def test_a_namesake_gets_no_mark_of_a_student_whose_file_is_left_out(sitting):
    paper = one_variant_for_all(sitting)
    write_rows(sitting, ("1", "Ana Novak", paper, {"f": ""}))
    write_rows(sitting, ("2", "Ana Novak", paper, {"f": ""}), file="late.csv")
    sitting.mark("typed.csv", "late.csv")
    Lecturer(sitting.out).mark(box("1", "f"), 1)
    assert by_id(sitting.mark("late.csv")) == {"2": 8}


def test_a_paper_stays_given_when_a_moodle_download_has_the_misread_id(sitting):
    sitting.scan("spare", sitting.page(sitting.spare, written_id="102"))
    sitting.mark("spare")
    Lecturer(sitting.out).decide(PaperItem(sitting.spare.code, "102"), student="101")
    sitting.download([sitting.bor])
    assert points(sitting.mark("spare", "quiz.csv")) == {"Ana Novak": 12, "Bor Kos": 12}


def test_an_override_that_follows_its_student_stays_with_her_when_its_points_are_edited(sitting):
    sitting.sheet([sitting.ana, sitting.bor])
    write(sitting.out / "overrides.toml", MARK.format("C", 1))
    sitting.mark("typed.csv")
    sitting.correct_ids("102", "101", "103")
    sitting.mark("typed.csv")
    write(sitting.out / "overrides.toml", MARK.format("C", 2) + 'comment = "Ana copied."')
    assert points(sitting.mark("typed.csv"))["Bor Kos"] == 12


def test_a_mark_stays_when_the_row_s_wrong_id_is_corrected_as_in_review(sitting):
    write_rows(sitting, ("102", "", sitting.spare, {"f": "7"}))
    sitting.mark("typed.csv")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(PaperItem(sitting.spare.code, "102"), student="101")
    lecturer.mark(box("101", "f"), 0.5)
    write_rows(sitting, ("101", "", sitting.spare, {"f": "7"}), ("102", "", sitting.bor, {}))
    results = sitting.mark("typed.csv")
    assert (points(results), provisional(results)) == ({"Ana Novak": 10, "Bor Kos": 12}, set())


def test_a_student_who_shares_a_variant_is_reported_when_his_marks_go(sitting):
    paper = one_variant_for_all(sitting)
    write_rows(sitting, ("1", "Ana", paper, {}))
    write_rows(sitting, ("2", "Bor", paper, {}), file="late.csv")
    sitting.mark("typed.csv")
    assert "marks-lost" in codes(sitting.mark("late.csv"))


def test_a_page_that_is_placed_after_a_unit_was_changed_has_the_printed_unit(sitting):
    picture = scan_a_torn_page_and_cene_s(sitting)
    sitting.setting = replace(sitting.setting, stress_unit="GPa")
    sitting.build()
    assert points(type_the_torn_page_for_ana(sitting, picture))["Ana Novak"] == 12


def test_working_can_be_given_to_a_student_who_answered_in_moodle(sitting):
    sitting.download([sitting.ana])
    picture = sitting.scan("working", page_without_codes())
    sitting.mark("quiz.csv", "working")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(PageItem(picture), student="101", page=0)
    assert lecturer.queue == []


def test_an_override_that_is_corrected_together_with_the_roster_is_used(sitting):
    sitting.sheet([sitting.ana, sitting.bor])
    write(sitting.out / "overrides.toml", MARK.format("C", 1))
    sitting.mark("typed.csv")
    sitting.correct_ids("102", "101", "103")
    write(sitting.out / "overrides.toml", MARK.format("C", 1).replace("101", "102"))
    assert points(sitting.mark("typed.csv"))["Ana Novak"] == 9


def test_one_paper_s_unused_decision_puts_no_other_student_of_the_variant_in_doubt(sitting):
    paper = one_variant_for_all(sitting)
    write_rows(sitting, ("", "", paper, {}), ("2", "Bor", paper, {}))
    sitting.mark("typed.csv")
    Lecturer(sitting.out).decide(PaperItem(paper.code, paper.code), student="1")
    write_rows(sitting, ("11", "Ana", paper, {}), ("2", "Bor", paper, {}))
    assert "2" not in provisional(sitting.mark("typed.csv"))


def test_a_reading_that_is_taken_back_is_no_lost_answer(sitting):
    sitting.scan("ana", sitting.page(sitting.ana, {"f": ""}))
    sitting.mark("ana")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(box("101", "f"), text="5")
    lecturer.finish()
    lecturer.undo()
    assert "answers-lost" not in codes(lecturer.finish())


def test_a_named_overrides_file_is_not_called_unnamed_after_the_folder_is_moved(sitting):
    sitting.sheet([sitting.ana])
    file = write(sitting.folder / "a.toml", MARK.format("C", 1))
    sitting.mark("typed.csv", overrides=file)
    (sitting.folder / "june").mkdir()
    sitting.out = sitting.out.rename(sitting.folder / "june/marked")
    write(file, MARK.format("C", 2))
    assert "overrides-not-named" not in codes(sitting.mark("typed.csv", overrides=file))


def test_the_notices_on_a_paper_s_pages_go_with_it_to_its_owner(sitting):
    sitting.scan("one", sitting.page(sitting.spare, written_id="102"))
    sitting.scan("two", sitting.page(sitting.spare, {"f": "7"}, written_id="102"))
    sitting.mark("one", "two")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(PaperItem(sitting.spare.code, "102"), student="101")
    assert [it.id for it in lecturer.finish().review if it.code == "scans-differ"] == ["101"]


def test_each_confirmation_names_its_own_student_and_comments_reach_the_gradebook(sitting):
    sitting.sheet([sitting.ana, sitting.bor])
    sitting.mark("typed.csv")
    lecturer = Lecturer(sitting.out)
    assert "Ana Novak" in lecturer.mark(box("101", "C"), 0)
    assert "Bor Kos" in lecturer.decide(box("102", "C"), comment="Neat.")
    lecturer.finish()
    assert "Neat." in (sitting.out / "grades.csv").read_text(encoding="utf-8").splitlines()[2]


def test_a_spare_paper_that_joins_its_student_s_own_is_not_called_lost(sitting):
    sitting.scan("spare", sitting.page(sitting.spare, {"f": ""}, written_id=""))
    sitting.scan("ana", sitting.page(sitting.ana))
    sitting.mark("spare", "ana")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(PaperItem(sitting.spare.code, sitting.spare.code), student="101")
    assert "marks-lost" not in codes(lecturer.finish())


def test_a_review_waits_for_another_that_has_the_folder(sitting):
    sitting.sheet([sitting.ana])
    sitting.mark("typed.csv")
    with ThreadPoolExecutor(1) as other_marker:
        with claimed(sitting.out, "review"):
            starting = other_marker.submit(Lecturer, sitting.out)
            assert not wait([starting], timeout=0.5).done
        assert starting.result().queue == []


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
