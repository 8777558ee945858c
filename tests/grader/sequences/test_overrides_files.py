"""Overrides files that are edited, added, moved or no longer named."""

import pytest

import mechexam
from reference.errors import Refusal
from tests.exams import read_json, run, write
from tests.grader.reviewing import Lecturer, box
from tests.grader.sequences.sitting import codes, points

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


def test_an_override_that_follows_its_student_stays_with_her_when_its_points_are_edited(sitting):
    sitting.sheet([sitting.ana, sitting.bor])
    write(sitting.out / "overrides.toml", MARK.format("C", 1))
    sitting.mark("typed.csv")
    sitting.correct_ids("102", "101", "103")
    sitting.mark("typed.csv")
    write(sitting.out / "overrides.toml", MARK.format("C", 2) + 'comment = "Ana copied."')
    assert points(sitting.mark("typed.csv"))["Bor Kos"] == 12


def test_an_override_that_is_corrected_together_with_the_roster_is_used(sitting):
    sitting.sheet([sitting.ana, sitting.bor])
    write(sitting.out / "overrides.toml", MARK.format("C", 1))
    sitting.mark("typed.csv")
    sitting.correct_ids("102", "101", "103")
    write(sitting.out / "overrides.toml", MARK.format("C", 1).replace("101", "102"))
    assert points(sitting.mark("typed.csv"))["Ana Novak"] == 9


def test_a_named_overrides_file_is_not_called_unnamed_after_the_folder_is_moved(sitting):
    sitting.sheet([sitting.ana])
    file = write(sitting.folder / "a.toml", MARK.format("C", 1))
    sitting.mark("typed.csv", overrides=file)
    (sitting.folder / "june").mkdir()
    sitting.out = sitting.out.rename(sitting.folder / "june/marked")
    write(file, MARK.format("C", 2))
    assert "overrides-not-named" not in codes(sitting.mark("typed.csv", overrides=file))
