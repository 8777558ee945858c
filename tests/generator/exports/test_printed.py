"""Papers and solutions, read back from the PDFs that Typst, pdflatex and lualatex make."""

import re
import subprocess
import unicodedata

import pytest

import mechexam
from tests.exams import CORE, FAMILIES, HOSTILE, LANGUAGES, exam_text, read_json, warnings_of, write, write_rows

NAMES = [
    "Žofie Dvořáková",
    "Георги Петров",
    "Nguyễn Thị",
    "O'Neil",
    "A_B & 100% #1",
    "Đorđe Łęcki",
    "[a] --b",
    *HOSTILE,
]
TITLE = r"50% of \LaTeX & $x_1$ <b> #[ // ~^"
ENGINES = ["typst", "pdflatex", "lualatex"]
ENGLISH = re.compile(r"\b(the|and|of|is|with|for|from|Given|Find|Points|page|allow|yes|Method|steel|Working)\b")


def build(folder, text, names):
    write_rows(folder / "roster.csv", [["id", "name"], *([f"s{n}", name] for n, name in enumerate(names))])
    return mechexam.build(write(folder / "exam.toml", text), folder / "out", roster=folder / "roster.csv")


def pages(program, out, stem, engine, runs=1):
    pdf = out / f"{stem}.pdf"
    if engine != "typst":
        pdf = out / engine / pdf.name
        pdf.parent.mkdir(exist_ok=True)
        command = [
            program(engine),
            "-interaction=nonstopmode",
            "-halt-on-error",
            f"-output-directory={engine}",
            f"{stem}.tex",
        ]
        for _ in range(runs):
            result = subprocess.run(command, cwd=out, capture_output=True, check=False)
            assert result.returncode == 0, result.stdout[-2000:].decode(errors="replace")
        log = pdf.with_suffix(".log").read_text(errors="replace")
        assert "Missing character" not in log
        assert not re.findall(r"Overfull \\[hv]box \(\d\d+\.", log)
    text = subprocess.run([program("pdftotext"), pdf, "-"], capture_output=True, check=True).stdout.decode()
    return [" ".join(unicodedata.normalize("NFC", page).split()) for page in text.split("\f")[:-1]]


@pytest.fixture(scope="module")
def named(tmp_path_factory):
    folder = tmp_path_factory.mktemp("named")
    assert warnings_of(build(folder, exam_text(CORE).replace('"Midterm"', f"'{TITLE}'"), NAMES)) == []
    return folder / "out"


@pytest.mark.sampled(every=3)
@pytest.mark.parametrize("engine", ENGINES)
def test_every_page_carries_its_student_and_each_paper_starts_a_sheet(program, named, engine):
    printed = pages(program, named, "exams", engine)
    assert len(printed) == 4 * len(NAMES)
    for number, page in enumerate(printed):
        variant = read_json(named / "key.json")["variants"][number // 4]
        assert f"{NAMES[number // 4]}, s{number // 4}" in page
        assert variant["code"] in page
        assert f"page {number % 4 + 1} of 4" in page
    assert TITLE in printed[0]


@pytest.mark.sampled(every=3)
@pytest.mark.parametrize("engine", ENGINES)
def test_solutions_start_with_everyone_s_answers(program, named, engine):
    printed = pages(program, named, "solutions", engine)
    assert all(variant["code"] in printed[0] for variant in read_json(named / "key.json")["variants"])
    assert all(any(f"{name}, s" in page for page in printed) for name in NAMES)


def test_names_stay_text_in_the_preview(named):
    page = (named / "preview.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert "{{7*7}}" in page


@pytest.mark.sampled(every=3)
@pytest.mark.parametrize("engine", ENGINES)
def test_page_counts_are_right_where_problems_run_on(program, tmp_path, engine):
    build(tmp_path, exam_text(FAMILIES[:7], head="working_space = false"), ["Ana", "Bor"])
    printed = pages(program, tmp_path / "out", "exams", engine, runs=2)
    for name in ("Ana", "Bor"):
        own = [page for page in printed if f"{name}, s" in page]
        assert len(own) % 2 == 0
        assert all(f"page {number} of {len(own)}" in page for number, page in enumerate(own, 1))


@pytest.mark.sampled(every=2)
@pytest.mark.parametrize("engine", ENGINES[1:])
def test_a_glyph_that_no_font_has_gets_a_warning_and_still_compiles(program, tmp_path, engine):
    latex, pdf = warnings_of(build(tmp_path, exam_text(CORE[1:2]), ["Ana", "李\U00013000\U000e01ef\U0001e900 Li"]))
    assert "李" in latex
    assert all("roster.csv, line 3 (s1" in note for note in (latex, pdf))
    assert "[U+1E900]" in pages(program, tmp_path / "out", "exams", engine)[-1]


@pytest.fixture(scope="module", params=LANGUAGES)
def course(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    assert warnings_of(build(folder, exam_text(FAMILIES, request.param), ["Đorđe Čuš-Петров"])) == []
    return request.param, folder / "out"


@pytest.mark.sampled(every=24)
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("stem", ["exams", "solutions"])
def test_all_families_print_in_each_language(program, course, stem, engine):
    language, out = course
    text = " ".join(pages(program, out, stem, engine))
    assert "Đorđe Čuš-Петров" in text
    assert ("1.31" if language == "en" else "1,31") in text
    assert language == "en" or not ENGLISH.findall(text)


@pytest.mark.sampled(every=4)
def test_no_english_is_left_in_a_translated_page_or_bank(course):
    language, out = course
    for name in ("preview.html", "moodle.xml"):
        text = re.sub(
            r"<style.*?</style>|<file.*?</file>|<[^<>]*>", " ", (out / name).read_text("utf-8"), flags=re.DOTALL
        )
        assert bool(ENGLISH.findall(text)) == (language == "en")


@pytest.mark.sampled(every=4)
def test_every_power_of_ten_is_raised(program, course):
    """A run of text ends where the size of its type changes."""
    command = [program("pdftohtml"), "-xml", "-i", "-stdout", course[1] / "solutions.pdf"]
    runs = subprocess.run(command, capture_output=True, check=True).stdout.decode()
    assert re.search(r"·10(</b>)?</text>", runs)
    assert not re.findall(r"·10[−0-9]", runs)


@pytest.mark.sampled(every=3)
@pytest.mark.parametrize("engine", ENGINES[:2])
@pytest.mark.parametrize(("language", "unit"), [("en", "rpm"), ("de", "min−1")])
def test_a_speed_is_printed_as_the_language_writes_it(program, tmp_path, engine, language, unit):
    assert warnings_of(build(tmp_path, exam_text(["bearing-life"], language), ["Ana"])) == []
    for stem in ("exams", "solutions"):
        text = unicodedata.normalize("NFKC", " ".join(pages(program, tmp_path / "out", stem, engine)))
        assert set(re.findall("rpm|min−1", text)) == {unit}
    assert "rpm" in (tmp_path / "out" / "key.json").read_text("utf-8")
