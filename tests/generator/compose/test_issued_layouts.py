"""The answer pages that the key keeps, and layout.json as an output among the others."""

import pytest
import segno

import mechexam
from generator.compose.answer_sheets import MASK, modules_of
from reference.errors import Refusal
from reference.exam import issued_layouts
from reference.exam.answer_page import Asked, PageCode, place_fields
from reference.exam.key import read_key
from tests.exams import ROOT, exam_text, files_in, read_json, run, write

SCAN = "scan = true"
OWN = 'statement = "Find it."\ngiven.d = ["4 mm", "5 mm"]\nsteps.s = {{ formula = "2*d", unit = "{}" }}'


def build(folder, head=SCAN, problem="", formats=("latex",), families=("i-section-shear",), count=1, **options):
    exam = write(folder / "exam.toml", exam_text(families, head=head, problem=problem))
    return mechexam.build(exam, folder / "out", variants=count, formats=formats, **options)


def layouts(folder):
    return read_key(folder / "out")[0].answer_pages


@pytest.mark.parametrize("code", [("AB27", "H5KCCP", 1, 0), ("ZZZZ", "Y9YYY9", 99, 9), ("2222", "C2CCCC", 0, 3)])
def test_a_code_put_together_from_its_parts_is_the_one_encoded_whole(code):
    whole = segno.make_qr(str(PageCode(*code)), version=1, error="Q", mask=MASK, boost_error=False)
    assert [[row >> x & 1 for x in range(21)] for row in modules_of(PageCode(*code))] == list(map(list, whole.matrix))


def test_layouts_outlive_edits_of_what_is_asked_and_of_scan_itself(tmp_path):
    build(tmp_path)
    first = layouts(tmp_path)
    build(tmp_path, problem='ask = ["tau_max"]')
    both = layouts(tmp_path)
    assert first.items() < both.items()
    assert sorted(len(one.fields) for one in both.values()) == [1, 3]
    build(tmp_path, head="")
    assert layouts(tmp_path) == both
    build(tmp_path)
    assert layouts(tmp_path) == both
    assert f"{next(iter(first))}/" in (tmp_path / "out/exams.tex").read_text(encoding="utf-8")


def test_a_new_unit_is_a_new_layout(tmp_path):
    for unit in ("mm", "cm"):
        write(tmp_path / "own.toml", OWN.format(unit))
        build(tmp_path, families=["own.toml"])
    assert sorted(one.fields[0].unit for one in layouts(tmp_path).values()) == ["cm", "mm"]


def test_two_layouts_that_want_one_tag_get_one_each_and_keep_it(tmp_path, monkeypatch):
    monkeypatch.setattr(issued_layouts, "layout_tag", lambda seed, pages: "AAAA" if seed == 7 else "BBBB")
    for problem in ("", 'ask = ["tau_max"]', "", 'ask = ["tau_max"]'):
        build(tmp_path, problem=problem)
    assert {tag: len(one.fields) for tag, one in layouts(tmp_path).items()} == {"AAAA": 3, "BBBB": 1}


def test_each_paper_gets_the_boxes_of_its_own_family_and_options(tmp_path):
    text = exam_text(["X"], head=SCAN).replace('"X"', '["press-fit-design", "i-section-shear"]')
    mechexam.build(write(tmp_path / "exam.toml", text), tmp_path / "out", variants=30, formats=["latex"])
    key, exam = read_key(tmp_path / "out")
    offered = set()
    for variant, paper in zip(key.variants, read_json(tmp_path / "out/layout.json")["papers"], strict=True):
        issued = variant.problems[0]
        question = exam.problems[0].questions[issued.family]
        assert paper["code"] == variant.code
        assert [box["part"] for box in paper["boxes"]] == [f"1.{name}" for name in question.ask]
        options = tuple(paper["boxes"][-1].get("choices", ()))
        offered.add(options)
        if issued.family == "press-fit-design":  # ISO 286 has no shaft t up to 24 mm
            assert any("/t" in option for option in options) == (issued.given["D_F"].value > 24)
    assert len(key.answer_pages) == len(offered) > 1


def test_layout_json_has_the_agreed_shape(tmp_path):
    build(tmp_path, families=["shrink-fit-temperature"], formats=["pdf"])
    layout = read_json(tmp_path / "out/layout.json")
    (paper,) = layout["papers"]
    number, _, choice = paper["boxes"]
    assert (layout["format"], layout["pages_of"], layout["page_size"]) == (1, "exams.pdf", [210, 297])
    assert number.keys() == {"part", "page", "cells", "exponent", "correction"}
    assert number["correction"].keys() == {"cells", "exponent"}
    assert len(number["cells"]) >= 8
    assert choice.keys() == {"part", "page", "choices"}
    assert (choice["part"], list(choice["choices"])) == ("1.below_limit", ["yes", "no"])
    assert len(paper["id"]["cells"]) == 14


def test_layout_json_follows_the_papers_that_it_describes(tmp_path):
    path = tmp_path / "out/layout.json"

    def first_pages():
        return read_json(path)["pages_of"], [paper["boxes"][0]["page"] for paper in read_json(path)["papers"]]

    build(tmp_path, formats=["moodle"], count=2)
    assert not path.exists()
    build(tmp_path, count=2)
    assert first_pages() == ("paper", [1, 1])
    build(tmp_path, formats=["pdf"], count=2)
    build(tmp_path, count=2)
    assert first_pages() == ("exams.pdf", [1, 5])
    notes = build(tmp_path, formats=["moodle"], count=3).notes
    assert any("out of date" in note and "layout.json" in note for note in notes)
    build(tmp_path, count=3)
    assert first_pages() == ("paper", [1, 1, 1])
    build(tmp_path, head="", formats=["pdf", "latex"], count=3)
    assert not path.exists()


def test_someone_else_s_layout_json_is_left_alone(tmp_path):
    write(tmp_path / "out/layout.json", "mine")
    with pytest.raises(Refusal, match="didn't write it"):
        build(tmp_path)
    build(tmp_path, head="")
    assert (tmp_path / "out/layout.json").read_text() == "mine"


def test_a_second_build_writes_the_same_bytes(tmp_path):
    build(tmp_path, formats=["pdf", "latex"])
    before = files_in(tmp_path / "out")
    build(tmp_path, formats=["pdf", "latex"])
    assert files_in(tmp_path / "out") == before


def test_what_cannot_fit_is_refused():
    with pytest.raises(Refusal, match=r"the 40 options of 1\.pick don't fit"):
        place_fields([[Asked("pick", "", {str(n): "W" * 50 for n in range(40)})]], nameless=False)
    with pytest.raises(Refusal, match="at most 49 answer pages"):
        place_fields([[Asked(f"s{n}", "mm", {}) for n in range(20)]] * 50, nameless=False)


@pytest.mark.parametrize("page", ['"a5"', '"a4", flipped: true'])
def test_a_template_s_small_page_is_refused(tmp_path, page):
    ours = (ROOT / "templates/typst/preamble.typ.j2").read_text(encoding="utf-8")
    write(tmp_path / "layout/typst/preamble.typ.j2", ours.replace('"a4"', page))
    with pytest.raises(Refusal, match="needs A4 or Letter"):
        build(tmp_path, head=f'{SCAN}\ntemplates = "layout"', formats=["pdf"])


def test_the_starter_exam_is_one_to_scan(tmp_path):
    run("init", tmp_path / "course")
    mechexam.build(tmp_path / "course/exam.toml", tmp_path / "out", variants=1, formats=["latex"])
    assert [one.count for one in layouts(tmp_path).values()] == [1]
