"""Which edits make an edition and a warning, and how marking uses the edition that a question or a page shows."""

import json
import re
import shutil
from dataclasses import replace

import pytest
from pypdf import PdfReader

import mechexam
from reference.errors import Refusal
from reference.exam.key import encode_key, read_key
from tests.exams import ROOT, read_json, write
from tests.lecturer import Course, Person, Problem, Setting

PRINTINGS = ROOT / "tests/released/release-0.2.0/printings"
EXAM = """
title = "Bolts"
seed = 1
[marking]
tolerance = 0.01
[[problem]]
family = "bolt.toml"
ask = ["A", "sigma", "is_safe", "phi"]
methods = ["core"]
points = 8
"""
FAMILY = """
title = "Bolt"
statement = "A bolt is loaded."
require = ["F > 0 N", "sigma < 9000 MPa"]
[given]
F = { min = "10 kN", max = "20 kN", step = "1 kN", label = "Force" }
d = { values = ["10 mm", "12 mm"], label = "Diameter" }
[tables.threads]
columns = ["d [mm]", "P [mm]", "head [mm]"]
rows = [[10, 1.5, 16], [12, 1.75, 18]]
[steps]
P = { unit = "mm", formula = "threads.P(d)" }
d_c = { unit = "mm", label = "Core diameter" }
A = { unit = "mm^2", formula = "pi*d_c^2/4", label = "Area", text = "The core carries the load." }
sigma = { unit = "MPa", formula = "F/A", sign = "magnitude", label = "Stress" }
is_safe = { formula = "sigma < 900 MPa", label = "Is it safe?" }
phi = { unit = "deg", formula = "atan(P/(pi*d))", sign = "signed", label = "Lead angle" }
girth = { unit = "cm", formula = "pi*d", sign = "positive", label = "Girth" }
[methods]
core = { d_c = "d - 1.2269*P", valid = "d < 50 mm", label = "by the core" }
nominal = { d_c = "1.0*d", label = "by the nominal diameter" }
[shortcuts]
rough = { A = "0.7*d_c^2", label = "roughly" }
three = { girth = "3*d", label = "with three" }
[mistakes]
no-quarter = { A = "4*A", credit = 0.3, text = "The 4 was left out." }
radius = { girth = "girth/2", credit = 0.2 }
"""
CHANGES_MARKS = {
    "sign": ('sign = "magnitude"', 'sign = "signed"', "the signs"),
    "kind of answer": ('"signed", label', '"signed", modulo = "180 deg", label', "the kinds of answer"),
    "rounding to a size": ('"pi*d_c^2/4"', '"ceil(pi*d_c^2/4, 1 mm^2)"', "the kinds of answer"),
    "options": ('label = "Is it safe?"', 'options = ["yes", "no", "perhaps"], label = "Is it safe?"', "the options"),
    "an option's label": ("[mistakes]", '[choices]\nyes = "It holds"\n[mistakes]', "the options"),
    "unit in the family": ('unit = "MPa"', 'unit = "GPa"', "the units"),
    "unit in the exam": ("points = 8", 'points = 8\nunits = { A = "cm^2" }', "the units"),
    "formula": ('"F/A"', '"1.1*F/A"', "the formulas"),
    "formula on the way": ("1.2269", "0.9382", "the formulas"),
    "table": ("1.75", "1.25", "or tables"),
    "parts": ('"A", "sigma"', '"sigma"', "the parts asked"),
    "order of parts": ('"A", "sigma"', '"sigma", "A"', "the parts asked"),
    "methods": ('["core"]', '["core", "nominal"]', "the methods accepted"),
    "validity": ("d < 50 mm", "d < 40 mm", "the conditions of the methods"),
    "a method that earns credit": ('"1.0*d"', '"0.99*d"', "the mistakes"),
    "shortcut": ("0.7*d_c", "0.8*d_c", "the shortcuts"),
    "a shortcut's validity": ('label = "roughly"', 'valid = "d > 11 mm", label = "roughly"', "the shortcuts"),
    "shortcuts in a problem": ("points = 8", "points = 8\nshortcuts = false", "the shortcuts"),
    "shortcuts in [marking]": ("tolerance = 0.01", "shortcuts = false", "the shortcuts"),
    "mistake": ('"4*A"', '"2*A"', "the mistakes"),
    "new mistake": ("[mistakes]", '[mistakes]\nhalf = { sigma = "sigma/2" }', "the mistakes"),
    "a mistake's credit": ("credit = 0.3", "credit = 0.1", "the mistakes"),
    "condition on an answer": ("9000 MPa", "5000 MPa", "under require"),
    "points": ("points = 8", "points = 6", "the points"),
    "weights": ("points = 8", "points = 8\nweights = { A = 2 }", "the points"),
    "tolerance": ("tolerance = 0.01", "tolerance = 0.02", "tolerance in [marking]"),
    "follow-through": ("tolerance = 0.01", "follow_through = 0.5", "follow_through in [marking]"),
    "mistake credit": ("tolerance = 0.01", "mistake_credit = 0.1", "mistake_credit in [marking]"),
    "decimal separator": ("seed = 1", 'seed = 1\nlanguage = "de"', "decimal separator"),
    "new problem": ("points = 8", 'points = 8\n[[problem]]\nfamily = "i-section-shear"', "A problem has been added"),
}
ONLY_SEEN = {
    "statement": ("is loaded", "is pulled"),
    "label of a part": ('"Stress"', '"Tensile stress"'),
    "label of a given": ('"Force"', '"Load"'),
}
UNSEEN = {
    "nothing": ("seed = 1", "seed = 1"),
    "formula of an unused step": ('"pi*d"', '"2*pi*d"'),
    "sign of an unused step": ('"positive"', '"signed"'),
    "unit of an unused step": ('"cm"', '"m"'),
    "label of an unused step": ('"Girth"', '"Circumference"'),
    "new unused step": ("[methods]", 'twice = { unit = "mm", formula = "2*d" }\n[methods]'),
    "shortcut in an unused step": ('"3*d"', '"3.1*d"'),
    "mistake in an unused step": ("credit = 0.2", "credit = 0.1"),
    "condition on a given": ("F > 0 N", "F > 1 N"),
    "sentence of the solution": ("The core carries", "The core takes"),
    "sentence of a mistake": ("was left out", "is missing"),
    "spaces in a formula": ('"F/A"', '"F / A"'),
    "wider range": ('max = "20 kN"', 'max = "30 kN"'),
    "equal weights": ("points = 8", "points = 8\nweights = { A = 2, sigma = 2, is_safe = 2, phi = 2 }"),
    "grades": ("[marking]", "[grades]\npass = 50\n[marking]"),
}


def build(folder, old="", new="", **options):
    """The warnings about marks, and the codes of the key's editions."""
    assert old in EXAM + FAMILY
    write(folder / "bolt.toml", FAMILY.replace(old, new))
    exam = write(folder / "exam.toml", EXAM.replace(old, new))
    notes = mechexam.build(exam, folder / "out", **{"variants": 1, "formats": []} | options).notes
    codes = [edition["code"] for edition in read_json(folder / "out/key.json")["editions"]]
    return " ".join(note for note in notes if "already out" in note), codes


@pytest.mark.parametrize("edit", CHANGES_MARKS)
def test_an_edit_that_can_change_a_mark_warns_and_makes_an_edition(tmp_path, edit):
    old, new, words = CHANGES_MARKS[edit]
    _, first = build(tmp_path)
    warnings, codes = build(tmp_path, old, new)
    assert words in warnings
    assert (len(set(codes)), codes[1:]) == (2, first)


@pytest.mark.parametrize("edit", ONLY_SEEN)
def test_new_wording_makes_an_edition_without_a_warning(tmp_path, edit):
    build(tmp_path)
    warnings, codes = build(tmp_path, *ONLY_SEEN[edit])
    assert (warnings, len(codes)) == ("", 2)


@pytest.mark.parametrize("edit", UNSEEN)
def test_any_other_edit_keeps_the_edition(tmp_path, edit):
    _, first = build(tmp_path)
    assert (build(tmp_path, *UNSEEN[edit]), len(first)) == (("", first), 1)


def test_a_column_that_no_formula_reads_changes_no_mark(tmp_path):
    build(tmp_path)
    assert build(tmp_path, "1.75, 18", "1.75, 19")[0] == ""


def test_a_warning_names_only_what_changed(tmp_path):
    build(tmp_path)
    warnings, _ = build(tmp_path, *CHANGES_MARKS["sign"][:2])
    assert re.findall(r"Problem 1 \(bolt\): (.*?) have changed", warnings) == ["the signs"]


def test_force_warns_only_where_papers_keep_their_numbers(tmp_path):
    build(tmp_path)
    assert "the signs" in build(tmp_path, *CHANGES_MARKS["sign"][:2], force=True)[0]
    warnings, codes = build(tmp_path, "seed = 1", "seed = 2", force=True)
    assert (warnings, len(codes)) == ("", 1)


def test_undoing_an_edit_and_adding_a_paper_bring_back_the_same_edition(tmp_path):
    _, first = build(tmp_path)
    _, (second, _) = build(tmp_path, *CHANGES_MARKS["sign"][:2])
    assert build(tmp_path, variants=2)[1] == [*first, second]


def test_an_edition_holds_a_family_only_if_it_differs_from_today_s(tmp_path):
    build(tmp_path)
    build(tmp_path, *CHANGES_MARKS["sign"][:2])
    build(tmp_path, *CHANGES_MARKS["points"][:2])
    editions = read_json(tmp_path / "out/key.json")["editions"]
    assert [list(edition.get("families", ())) for edition in editions] == [[], ["bolt.toml"], []]


def test_a_damaged_edition_is_refused_in_words(tmp_path):
    build(tmp_path)
    build(tmp_path, *CHANGES_MARKS["formula"][:2])
    key = tmp_path / "out/key.json"
    write(key, key.read_text(encoding="utf-8").replace('"F/A"', '"F/B"'))
    with pytest.raises(Refusal, match="the key is damaged"):
        build(tmp_path, *CHANGES_MARKS["formula"][:2])


def test_every_format_prints_the_edition(tmp_path):
    _, (code,) = build(tmp_path, "seed = 1", "seed = 1\nscan = true", formats=["pdf", "latex", "html", "moodle"])
    answer_page, _, problems, *_ = (page.extract_text() for page in PdfReader(tmp_path / "out/exams.pdf").pages)
    others = [(tmp_path / "out" / name).read_text(encoding="utf-8") for name in ("preview.html", "moodle.xml")]
    assert all(f"Edition {code}" in text for text in (answer_page, problems, *others))
    assert (tmp_path / "out/exams.tex").read_text(encoding="utf-8").count(code) == 2


def test_a_paper_s_layouts_are_listed_latest_first_and_a_formula_keeps_the_tag(tmp_path):
    def layouts(more):
        build(tmp_path, "[marking]\ntolerance = 0.01\n[[problem]]", more)
        key, _ = read_key(tmp_path / "out")
        assert key.released_layout_of(key.variants[0]) is None
        return key.layouts_of(key.variants[0])

    assert layouts("[[problem]]") == []
    (first,) = layouts("scan = true\n[[problem]]")
    assert layouts("scan = true\n[[problem]]\nshortcuts = false") == [first]
    second, earlier = layouts('scan = true\n[[problem]]\nunits = { A = "cm^2" }')
    assert second != first == earlier


@pytest.fixture
def course(tmp_path):
    return Course(tmp_path, [Person("1", "Ana Novak")], Setting(problems=(Problem(ask=("tau", "f")),)))


def sit_quiz(course, papers, edition, bare=False):
    """The download, with the edition in the question's heading. A bare question shows no label, symbol or unit."""
    download = course.download(papers)
    text = download.read_text(encoding="utf-8").replace("· Spring", f"· SPRING · EDITION {edition}")
    return write(download, re.sub(r"[ab]\) [^=]*= _____ \w+", "_____", text) if bare else text)


def latest(course):
    return read_json(course.folder / "build/key.json")["editions"][0]["code"]


def test_a_question_s_edition_says_what_its_boxes_are(course):
    sat = [(course.build(), latest(course))]
    course.setting = replace(course.setting.with_problem(ask=("f", "tau")), stress_unit="GPa")
    sat.append((course.build(), latest(course)))
    for papers, edition in sat:
        assert course.grade(sit_quiz(course, papers, edition, bare=True)).students[0].percent == 100
    assert course.grade(sit_quiz(course, sat[0][0], "", bare=True)).students[0].percent == 0


def test_only_a_question_that_may_be_of_the_earlier_edition_goes_to_review(course):
    papers, before = course.build(), latest(course)
    course.setting = replace(course.setting, dead_coils=2)
    course.build()

    def doubts(edition):
        review = course.grade(sit_quiz(course, papers, edition)).review
        return [(entry.code, f"({before})" in entry.message) for entry in review if entry.kind == "earlier-paper"]

    assert doubts(before) == doubts("") == [("edition-formulas", True)]
    assert doubts(latest(course)) == []


def test_a_released_key_is_written_again_with_all_that_its_fields_said():
    stored, key = read_json(PRINTINGS / "build/key.json"), read_key(PRINTINGS / "build")[0]
    written = json.loads(encode_key(key))
    assert {"printings", "earlier_boxes", "answer_pages"} <= stored.keys()
    for field in ("format", "variants", "printings", "earlier_boxes", "answer_pages"):
        assert written[field] == stored[field]


def test_the_layout_that_a_release_printed_last_is_known_after_later_edits(tmp_path):
    course = shutil.copytree(PRINTINGS, tmp_path / "course")
    key, _ = read_key(course / "build")
    paper = key.variants[0]
    printed = read_json(course / "build/layout.json")["papers"][0]
    tag = key.released_layout_of(paper)
    assert printed["code"] == paper.code
    assert [field.label for field in key.answer_pages[tag].fields] == [box["part"] for box in printed["boxes"]]
    assert (key.layouts_of(paper)[0], len(key.layouts_of(paper)) > 1) == (tag, True)
    exam = course / "exam.toml"
    for text in ("", '\n[[problem]]\nfamily = "i-section-shear"\n'):
        write(exam, exam.read_text(encoding="utf-8") + text)
        mechexam.build(exam, course / "build", roster=course / "roster.csv", variants=1, formats=[])
    key, _ = read_key(course / "build")
    assert key.released_layout_of(paper) == key.layouts_of(paper)[1] == tag
