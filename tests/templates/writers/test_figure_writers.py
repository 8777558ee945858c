"""Each writer's output is set by the real program, and the ink is compared with the geometry."""

import io
import subprocess
from xml.etree import ElementTree

import pytest
import typst
from PIL import Image, ImageDraw, ImageOps
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from templates.model.figure import Figure, Label, Shape, Style
from templates.model.maths import Symbol
from templates.writers.svg import svg
from templates.writers.tikz import tikz
from templates.writers.typst_figure import PREAMBLE, typst_figure
from tests.generator.figures.legibility import draw
from tests.generator.figures.test_torsion_drawings import SAMPLES

CORNER, WIDTH, HEIGHT = -20 - 10j, 120, 90
PIXELS_PER_MM = 10
TEXTS = [
    (Symbol("h"),),
    (Symbol("f", "allow"),),
    (Symbol("τ", "max"),),
    (Symbol("φ", "dop"),),
    (Symbol("W", "p"),),
    (Symbol("Rz", "A"),),
    ("(", Symbol("n"), " − 1)·", Symbol("M", "0")),
    (Symbol("l", "f"), "/2"),
    ("neutral axis",),
]
TRANSLATED = [(Symbol("τ", "доп"),), (Symbol("σ", "zulässig"),), ("неутрална ос",)]
HOSTILE = ['"),panic("x', "</text><script>&amp;", r"\input{x}%$#_^~]", "#panic() $x$ *b* // %d", "a\x00\nb"]


def square(left, bottom, side):
    return tuple(complex(left, bottom) + side * corner for corner in (0, 1, 1 + 1j, 1j, 0))


def lettered(texts):
    places = [(0, "left"), (45, "center"), (90, "right")]
    labels = [Label(text, complex(x, 7 * row - 4), align) for row, text in enumerate(texts) for x, align in places]
    return Figure(CORNER, WIDTH, HEIGHT, (), tuple(labels))


def latex_pdf(figures, engine, folder, packages="tikz"):
    pages = "\n".join(rf"\shipout\hbox{{{tikz(figure)}}}" for figure in figures)
    (folder / "figures.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{{packages}}}\hoffset=-1in \voffset=-1in "
        rf"\begin{{document}}{pages}\end{{document}}",
        encoding="utf-8",
    )
    run = subprocess.run([engine, "-interaction=nonstopmode", "figures"], cwd=folder, capture_output=True, check=False)
    log = (folder / "figures.log").read_text(errors="replace")
    assert run.returncode == 0 and "Missing character" not in log, log[-2000:]
    return folder / "figures.pdf"


def typeset(figures, **options):
    pages = "#pagebreak()".join(f"#place({typst_figure(figure)})" for figure in figures)
    setup = f'#set page(width: {WIDTH}mm, height: {HEIGHT}mm, margin: 0mm)\n#set text(font: "New Computer Modern")'
    return typst.compile(f"{setup}{PREAMBLE}{pages}".encode(), ignore_system_fonts=True, **options)


def printed(pdf):
    return "".join("".join(page.extract_text().split()) for page in PdfReader(pdf).pages)


@pytest.fixture(params=["svg", "tikz", "typst"])
def writer(request):
    return request.param


@pytest.fixture
def picture(writer, program, tmp_path):
    def png(figure):
        if writer == "typst":
            return typeset([figure], format="png", ppi=25.4 * PIXELS_PER_MM)
        if writer == "tikz":
            pdf = latex_pdf([figure], program("pdflatex"), tmp_path)
            crop = ["-W", str(WIDTH * PIXELS_PER_MM), "-H", str(HEIGHT * PIXELS_PER_MM)]
            return subprocess.check_output([program("pdftoppm"), "-png", "-r", str(25.4 * PIXELS_PER_MM), *crop, pdf])
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=program("chromium")).new_page()
            style = f"body{{margin:0;background:#000}} svg{{width:{WIDTH * PIXELS_PER_MM}px;height:auto}}"
            page.set_content(f"<style>{style}</style>{svg(figure)}")
            return page.locator("svg").screenshot()

    return lambda figure: Image.open(io.BytesIO(png(figure))).convert("L")


def pixel(point):
    offset = (point - CORNER) * PIXELS_PER_MM
    return round(offset.real), round(HEIGHT * PIXELS_PER_MM - offset.imag)


def test_every_letter_lies_inside_the_box_that_the_drawings_keep_clear(writer, picture):
    # LaTeX gets its Cyrillic letters from the document's preamble.
    figure = lettered(TEXTS if writer == "tikz" else TEXTS + TRANSLATED)
    ink = ImageOps.invert(picture(figure)).point(lambda grey: 255 * (grey > 100))
    for label in figure.labels:
        (left, bottom), (right, top) = map(pixel, label.corners())
        assert ink.crop((left, top, right, bottom)).getbbox(), label
        ImageDraw.Draw(ink).rectangle((left - 1, top - 1, right + 1, bottom + 1), fill=0)
    assert ink.getbbox() is None


@pytest.mark.slow
def test_fills_holes_cover_line_widths_and_dashes_come_out_as_described(picture):
    shapes = (
        Shape(Style(1.0), ((-10 + 20j, 90 + 20j),)),
        Shape(Style(0, fill=0.6), (square(0, 0, 40), square(10, 10, 20)[::-1])),
        Shape(Style(1.0, (4.0, 2.0)), ((60j, 60 + 60j),)),
    )
    image = picture(Figure(CORNER, WIDTH, HEIGHT, shapes, ()))
    greys = {5 + 20j: 153, 20 + 20j: 0, 20 + 25j: 255, 60 + 20.3j: 0, 60 + 20.7j: 255, 2 + 60j: 0, 5 + 60j: 255}
    # LaTeX's black is a printing ink, which a viewer may show as a very dark grey.
    assert {point: image.getpixel(pixel(point)) for point in greys} == pytest.approx(greys, abs=36)


@pytest.fixture(scope="module")
def drawings():
    return [draw(name, samples[-1]) for name, samples in SAMPLES.items()]


def test_every_drawing_is_well_formed_svg_that_cannot_clash_with_another(drawings):
    for figure in drawings:
        root = ElementTree.fromstring(svg(figure))
        assert len(root.findall(".//{http://www.w3.org/2000/svg}text")) == len(figure.labels)
        assert not any({"id", "class"} & set(element.attrib) for element in root.iter())


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["pdflatex", "lualatex"])
def test_every_drawing_compiles_with_tikz_alone(drawings, engine, program, tmp_path):
    pdf = latex_pdf(drawings, program(engine), tmp_path)
    assert len(PdfReader(pdf).pages) == len(drawings)
    assert "allow" in printed(pdf)


def test_every_drawing_compiles_with_typst(drawings):
    pdf = io.BytesIO(typeset(drawings))
    assert len(PdfReader(pdf).pages) == len(drawings)
    assert "allow" in printed(pdf)


@pytest.mark.sampled(every=5)
@pytest.mark.parametrize("words", HOSTILE)
def test_hostile_labels_stay_text(words, program, tmp_path):
    figure = Figure(CORNER, WIDTH, HEIGHT, (), (Label((words, Symbol(words, words)), 0, "left"),))
    expected = 3 * "".join(words.replace("\x00", "").split())
    assert "".join("".join(ElementTree.fromstring(svg(figure)).itertext()).split()) == expected
    assert printed(io.BytesIO(typeset([figure]))) == expected
    assert printed(latex_pdf([figure], program("lualatex"), tmp_path, "tikz,amsmath")) == expected
