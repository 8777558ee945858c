"""Where things fall on the printed page."""

import re
import subprocess

import pypdf
import pytest

from generator.exports import run
from tests.exams import FAMILIES, exam_text, read_json, write
from tests.generator.exports.test_printed import build, pages

ENGINES = ["typst", "pdflatex"]
LONG_NAMES = ["Maximiliane Wolfeschlegelsteinhausenbergerdorffwelchevoralternwaren", "W" * 50]
STEPS = "".join(f's{n} = {{ formula = "{n + 1}*123456.7*d", unit = "mm" }}\n' for n in range(14))
WORDS = " ".join(f"{'so ' * (n % 7)}{{d}} = {{k}}·{{D}}/{{n}} + {{c}}" for n in range(60))
OWN = f'statement = "{WORDS}"\nask = {[f"s{n}" for n in range(14)]}\ngiven.d = "4 mm"\n[steps]\n{STEPS}'


def printed(program, out, stem, engine, option):
    pdf = out / ("" if engine == "typst" else engine) / f"{stem}.pdf"
    return subprocess.run([program("pdftotext"), option, pdf, "-"], capture_output=True, check=True).stdout.decode()


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    build(folder, exam_text(FAMILIES[::2]), ["Ana", "Bor"])
    return folder / "out"


@pytest.fixture(scope="module")
def crowded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("crowded")
    write(folder / "own.toml", OWN.replace('"4 mm"', '["4 mm", "5 mm"]'))
    build(folder, exam_text(["own.toml"]), LONG_NAMES)
    return folder / "out"


@pytest.mark.sampled(every=2)
@pytest.mark.parametrize("engine", ENGINES)
def test_solutions_are_numbered_and_givens_stay_with_their_statement(program, course, engine):
    all_pages = pages(program, course, "solutions", engine, runs=2)
    all_pages = [" ".join(page.replace("·", " · ").split()) for page in all_pages]
    for header in ("Midterm · Answers", "Ana, s0 ·", "Bor, s1 ·"):
        own = [page for page in all_pages if header in page]
        assert own
        assert all(f"page {number} of {len(own)}" in page for number, page in enumerate(own, 1))
    worked = [page for page in all_pages if "Worked solutions" in page]
    assert sum(page.count("Points:") for page in worked) == 2 * len(FAMILIES[::2])
    assert [page.count("Points:") for page in worked] == [len(re.findall(r"\bGiven\b", page)) for page in worked]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("stem", ["exams", "solutions"])
def test_no_name_reaches_the_code_and_no_formula_is_broken(program, crowded, stem, engine):
    pages(program, crowded, stem, engine)
    first_page = printed(program, crowded, stem, engine, "-bbox").split("</page>")[0]
    words = [
        (text, *map(float, box))
        for *box, text in re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', first_page)
    ]
    code = read_json(crowded / "key.json")["variants"][0]["code"]
    left = max(word[1] for word in words if word[0] == code)
    names = [word for word in words if re.search("schlegel|hausen|WWW", word[0]) and word[2] > 75]
    assert names
    assert all(right < left and right < 550 for *_, right, _ in names)
    assert all(right < 545 for *_, right, _ in words)

    lines = [
        line for line in printed(program, crowded, stem, engine, "-layout").splitlines() if re.search(r"\bso\b", line)
    ]
    assert len(lines) > 10
    assert all(line.count("=") == line.count("+") == line.count("/") for line in lines)
    assert not any(line.rstrip().endswith("+") for line in lines)


@pytest.mark.sampled(every=3)
@pytest.mark.parametrize("engine", ENGINES)
def test_a_statement_longer_than_a_page_loses_nothing(program, tmp_path, engine):
    statement = "\\n\\n".join(["Word " * 150] * 12)
    write(tmp_path / "own.toml", f'statement = "{statement}"\ngiven.d = [4, 5]\nsteps.s = "2*d"')
    build(tmp_path, exam_text(["own.toml"]), ["Ana"])
    assert " ".join(pages(program, tmp_path / "out", "exams", engine)).count("Word") == 150 * 12


def test_a_paper_that_reuses_the_layout_of_an_earlier_part_has_its_own_student(tmp_path, monkeypatch):
    monkeypatch.setattr(run, "_PROBLEMS_PER_BATCH", 2)
    names = ["Ana", "Bor", "Cene", "Dana", "Eva", "Filip"]
    build(tmp_path, exam_text(["i-section-shear"]), names)
    for stem in ("exams", "solutions"):
        texts = [page.extract_text() for page in pypdf.PdfReader(tmp_path / "out" / f"{stem}.pdf").pages[-12:]]
        found = [({*re.findall("|".join(names), text)}, re.findall(r"page (\d) of (\d)", text)) for text in texts]
        assert found == [({name}, [(page, "2")]) for name in names for page in "12"]
