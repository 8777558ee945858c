"""Answer pages as they are printed: measured on the rendered PDFs, against layout.json."""

import shutil
from contextlib import closing
from typing import NamedTuple

import numpy as np
import pypdfium2
import pytest
import zxingcpp

import mechexam
from reference.exam.answer_page import read_page_code
from tests.exams import CORE, HOSTILE, LANGUAGES, ROOT, exam_text, read_json, write, write_rows
from tests.generator.exports.test_printed import ENGINES, pages

RELEASED = ROOT / "tests/released/release-0.1.0/own-templates"
SIZES = {"a4": [210, 297], "letter": [215.9, 279.4]}
CORNERS = [(11, 10), (187, 10), (11, 257), (187, 257)]
SCALE = 10  # pixels to a millimetre
LONG = "Wolfe gjpqy " * 30
CROWDED = f"""
title = "{LONG}"
statement = "Find them."
ask = ["Wide_{"W" * 13}", "pick", "few"]
given.d = ["4 mm", "5 mm", "6 mm"]
[steps]
Wide_{"W" * 13} = {{ formula = "d * d / d", unit = "kN*mm^2*MPa/GPa/daN/cm" }}
pick = {{ formula = "'a' if d > 0 else 'b'", label = "{LONG}", options = ["a", "b", "{"WWWW " * 30 + "W"}"] }}
few = {{ formula = "'WWW' if d > 0 else 'MMM'", label = "gjpqy" }}
"""


class Printed(NamedTuple):
    layout: dict
    key: dict
    texts: list
    pdf: object


def built(folder, text, names=("Ana",), spare=1, **options):
    roster = write_rows(folder / "roster.csv", [["id", "name"], *([f"s{n}", name] for n, name in enumerate(names))])
    options = {"formats": ["pdf", "latex"], "variants": spare, **options}
    mechexam.build(write(folder / "exam.toml", text), folder / "out", roster=roster, **options)
    return folder / "out"


def printed(program, out, engine, runs=1):
    texts = pages(program, out, "exams", engine, runs)
    pdf = out / ("" if engine == "typst" else engine) / "exams.pdf"
    return Printed(read_json(out / "layout.json"), read_json(out / "key.json"), texts, pdf)


def rendered(pdf, number, scale=SCALE):
    """How dark each pixel is, from 0 to 1; and the page's size."""
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        page = document[number - 1]
        grey = page.render(scale=scale * 25.4 / 72, grayscale=True).to_numpy()
        return 1 - grey.reshape(grey.shape[:2]) / 255, [side * 25.4 / 72 for side in page.get_size()]


def region(dark, x, y, width, height, margin=0.0):
    left, top, right, bottom = (
        round(SCALE * one) for one in (x - margin, y - margin, x + width + margin, y + height + margin)
    )
    return dark[top:bottom, left:right]


def rects_of(paper, page):
    rects = list(paper["id"]["cells"]) if paper.get("id", {}).get("page") == page else []
    for box in (box for box in paper["boxes"] if box["page"] == page):
        for comb in (box, box.get("correction", {})):
            rects += [*comb.get("cells", []), *comb.get("exponent", []), *comb.get("choices", {}).values()]
    return rects


def codes_on(dark):
    found = zxingcpp.read_barcodes((255 - 255 * dark).astype(np.uint8), formats=zxingcpp.BarcodeFormat.QRCode)
    return {read_page_code(one.text): one.position.top_left for one in found}


def check_geometry(pdf, paper, page):
    dark, _ = rendered(pdf, page)
    rects = rects_of(paper, page)
    assert rects
    for x, y, width, height in rects:
        across = [region(dark, at, y + 2, 0, height - 4, 0.7).mean(axis=0) for at in (x, x + width)]
        along = [region(dark, x + 2, at, width - 4, 0, 0.7).mean(axis=1) for at in (y, y + height)]
        for profile in (*across, *along):
            assert profile.sum() > 0.5
            assert abs(np.average(np.arange(len(profile)) + 0.5, weights=profile) - len(profile) / 2) <= 0.2 * SCALE
        assert region(dark, x, y, width, height, -0.4).max() == 0

    codes = codes_on(dark)
    assert sorted(code.corner for code in codes) == [0, 1, 2, 3]
    for code, at in codes.items():
        assert code.paper == paper["code"]
        assert (at.x / SCALE, at.y / SCALE) == pytest.approx(CORNERS[code.corner], abs=0.2)
        rows, columns = np.nonzero(region(dark, *CORNERS[code.corner], 12, 12, 2) > 0.3)
        edges = [rows.min(), columns.min(), rows.max() + 1, columns.max() + 1]
        assert [edge / SCALE for edge in edges] == pytest.approx([2, 2, 14, 14], abs=0.2)
        # The solid middle of a finder is three runs of modules, which must show no line between them.
        assert region(dark, *(one + 12 / 21 * 2 for one in CORNERS[code.corner]), 12 / 7, 12 / 7, -0.2).min() > 0.98

    for rect in rects:
        region(dark, *rect, 0.35)[:] = 0
    assert all(region(dark, *rect, 1).max() < 0.1 for rect in rects)


def check_pages(result):
    """Every page is numbered within its paper and has its codes, and layout.json points at the answer pages."""
    starts = [paper["boxes"][0]["page"] for paper in result.layout["papers"]]
    assert starts[0] == 1
    for paper, start, end in zip(result.layout["papers"], starts, [*starts[1:], len(result.texts) + 1], strict=True):
        assert (end - start) % 2 == 0
        fronts = sorted({box["page"] for box in paper["boxes"]})
        assert fronts == list(range(start, start + 2 * len(fronts), 2))
        for number, page in enumerate(range(start, end), 1):
            assert f"page {number} of {end - start}" in result.texts[page - 1]
            assert ("Do not write on this side" in result.texts[page - 1]) == (page - 1 in fronts)
            codes = codes_on(rendered(result.pdf, page, 5)[0])
            expected = [(fronts.index(page) + 1, corner) for corner in range(4)] if page in fronts else [(number, 9)]
            assert sorted((code.page, code.corner) for code in codes) == expected
            assert {code.paper for code in codes} == {paper["code"]}
            assert all(code.layout in result.key["answer_pages"] for code in codes)


@pytest.fixture(scope="module", params=SIZES)
def midterm(request, tmp_path_factory):
    text = exam_text(CORE, head=f'scan = true\npaper = "{request.param}"')
    return request.param, built(tmp_path_factory.mktemp(request.param), text, [HOSTILE[0] + HOSTILE[1]])


@pytest.mark.sampled(every=4)
@pytest.mark.parametrize("engine", ENGINES)
def test_combs_and_codes_lie_where_the_layout_says(program, midterm, engine):
    size, out = midterm
    result = printed(program, out, engine)
    assert result.layout["page_size"] == SIZES[size] == pytest.approx(rendered(result.pdf, 1, 1)[1], abs=0.1)
    assert HOSTILE[0] + HOSTILE[1] in result.texts[0]
    for paper in result.layout["papers"]:
        assert len(paper["boxes"]) == 10
        (page,) = {box["page"] for box in paper["boxes"]}
        check_geometry(result.pdf, paper, page)
    check_pages(result)


def test_problem_pages_have_no_boxes_and_leave_their_code_clear(program, midterm):
    result = printed(program, midterm[1], "typst")
    assert all("Find, and write on the answer sheet" in text for text in result.texts[2:5])
    assert "(yes, no)" in result.texts[4]
    for page in range(2, 7):
        dark, _ = rendered(result.pdf, page)
        region(dark, 6, 257, 12, 12, 0.15)[:] = 0
        assert region(dark, 6, 257, 12, 12, 1.8).max() == 0


@pytest.mark.sampled(every=2)
@pytest.mark.parametrize("engine", ENGINES[:2])
def test_pages_are_counted_where_problems_and_answer_pages_run_on(program, tmp_path, engine):
    families = ["press-fit-design", *CORE, "hollow-shaft", "thick-cylinder"]
    out = built(tmp_path, exam_text(families, head="scan = true\nworking_space = false"))
    result = printed(program, out, engine, runs=2)
    if engine != "typst":  # which may break its pages elsewhere
        shift = len(result.texts) // 2 + 1 - result.layout["papers"][1]["boxes"][0]["page"]
        for box in result.layout["papers"][1]["boxes"]:
            box["page"] += shift
    assert {box["page"] for box in result.layout["papers"][0]["boxes"]} >= {1, 3}
    check_pages(result)
    check_geometry(result.pdf, result.layout["papers"][0], 3)


@pytest.mark.sampled(every=4)
@pytest.mark.parametrize(("language", "engine"), list(zip(LANGUAGES, ENGINES[:2] * 2, strict=True)))
def test_long_texts_keep_clear_of_every_box(program, tmp_path, language, engine):
    write(tmp_path / "own.toml", CROWDED)
    text = exam_text(["own.toml"], language, f'scan = true\ncourse = "{LONG[:150]}"')
    result = printed(program, built(tmp_path, text, [LONG[:120]]), engine)
    for paper in result.layout["papers"]:
        check_geometry(result.pdf, paper, paper["boxes"][0]["page"])
    assert ("…" if engine == "typst" else ". . .") in result.texts[0]


@pytest.mark.sampled(every=5)
@pytest.mark.parametrize("engine", ENGINES[:2])
@pytest.mark.parametrize("own", ["paper", "preamble", "*"])
def test_a_lecturer_s_copies_of_the_released_templates_still_get_answer_pages(program, tmp_path, own, engine):
    for path in RELEASED.glob(f"*/{own}.*"):
        (tmp_path / "layout" / path.parent.name).mkdir(parents=True, exist_ok=True)
        shutil.copy(path, tmp_path / "layout" / path.parent.name)
    out = built(tmp_path, exam_text(CORE[1:2], head='scan = true\ntemplates = "layout"'))
    result = printed(program, out, engine)
    assert result.layout["page_size"] == SIZES["a4" if own == "paper" else "letter"]
    check_pages(result)
    check_geometry(result.pdf, result.layout["papers"][0], 1)
    assert "Write every answer on the answer sheet" in result.texts[2]
    if own != "preamble":
        assert "Faculty of Engineering" in result.texts[2]
        assert result.texts[2].count("on the answer sheet") == 1 + 3  # in place of each box


@pytest.mark.parametrize("engine", ENGINES[:2])
def test_the_exam_s_paper_size_overrules_a_template_s_even_without_scan(program, tmp_path, engine):
    shutil.copytree(RELEASED, tmp_path / "layout")
    size = "a4" if engine == "typst" else "letter"
    out = built(tmp_path, exam_text(CORE[1:2], head=f'paper = "{size}"\ntemplates = "layout"'), spare=0)
    assert "nswer sheet" not in " ".join(pages(program, out, "exams", engine))
    dark, measured = rendered(out / ("" if engine == "typst" else engine) / "exams.pdf", 1, 5)
    assert measured == pytest.approx(SIZES[size], abs=0.1)
    assert not codes_on(dark)


@pytest.mark.slow
def test_pages_count_through_a_pdf_that_is_set_in_parts_and_each_student_s_own_starts_at_one(tmp_path):
    out = built(tmp_path, exam_text(CORE, head="scan = true"), spare=10, formats=["pdf"], per_student=True)
    papers = read_json(out / "layout.json")["papers"]
    assert [paper["boxes"][0]["page"] for paper in papers] == list(range(1, 66, 6))
    check_geometry(out / "exams.pdf", papers[-1], 61)
    check_geometry(out / "per-student/exams/s0.pdf", papers[0], 1)


@pytest.mark.parametrize("engine", ENGINES[:2])
def test_what_is_asked_names_its_problem_only_on_another_page(program, tmp_path, engine):
    steps = "".join(f's{n} = "{n + 2}*d"\n' for n in range(20))
    write(
        tmp_path / "own.toml",
        f'statement = "{"Word " * 300}"\nask = {[f"s{n}" for n in range(20)]}\ngiven.d = [4, 5]\n[steps]\n{steps}',
    )
    texts = pages(program, built(tmp_path, exam_text(["own.toml", CORE[1]]), spare=0), "exams", engine)
    asked = [text for text in texts if "Find" in text]
    assert "Word" not in asked[0]
    assert [text.count(f"Problem {number}") for number, text in enumerate(asked, 1)] == [1, 1]
