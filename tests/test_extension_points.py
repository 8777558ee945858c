"""A new format, kind of answer file, kind of answer or type of part takes one module and one registration."""

import json
import re
import sys
import tarfile
from dataclasses import dataclass
from types import SimpleNamespace

import pytest
from pypdf import PdfReader

import mechexam
from generator.exports.exporter import Exporter
from grader.intake import readers
from grader.intake.submission import Answers, Submission, Work
from grader.review.items import BoxItem
from mechexam.commands.preview.sample import Sampler
from reference import answers
from reference.answers.number import NumberAnswer
from reference.exam import parts
from reference.typed.answer import Answer
from tests.exams import exam_text, read_json, write, write_rows
from tests.grader.reviewing import Lecturer
from tests.part_types import SketchPart, WordPart, YesPart

pytestmark = pytest.mark.plots

SECTION = 'given = { T = "6.1 kN*m", h = "145 mm", b = "68 mm", t_f = "13 mm", t_w = "11 mm" }'


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "exam.toml", exam_text(["i-section-shear"], problem=SECTION))
    write(tmp_path / "roster.csv", "id\n017\n018\n")


class Names(Exporter):
    outputs = ("names.txt",)
    target = "html"

    def pieces(self, composed):
        yield "names", f"{composed.paper.student} "

    def assemble(self, assembly):
        assembly.write("names.txt", assembly.of("names"))
        return ()


def test_a_format(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "generator.exports.names", SimpleNamespace(EXPORTER=Names))
    for module in ("generator.build", "generator.exports.run"):
        monkeypatch.setattr(f"{module}.FORMATS", (*mechexam.FORMATS, "names"))
    mechexam.build("exam.toml", "out", roster="roster.csv", formats=["names"])
    assert (tmp_path / "out/names.txt").read_text(encoding="utf-8") == "017 018 "


def read_json_answers(file, key, exam):
    if file.path.suffix != ".json":
        return None
    typed = {name: Answer(text) for name, text in json.loads(file.path.read_bytes()).items()}
    paper = key.variants[0]
    submission = Submission(paper.student, "", "", paper.code, (Work(0, paper.problems[0], typed),), 1)
    return Answers((submission,), (), from_moodle=False)


def test_a_kind_of_answer_file(tmp_path, monkeypatch):
    monkeypatch.setattr(readers, "READERS", [read_json_answers, *readers.READERS])
    mechexam.build("exam.toml", "out", roster="roster.csv", formats=[])
    write(tmp_path / "typed.json", '{"J_t": "207191", "W_t": "15938", "tau_max": "382.7"}')
    assert [(one.id, one.points) for one in mechexam.grade("out", "typed.json", "marked").students] == [("017", 10)]


@dataclass(frozen=True)
class AtLeast(NumberAnswer):
    settings = ("at_least",)

    @classmethod
    def claim(cls, step):
        return cls(step.unit, step.sign) if step.settings.get("at_least") else None

    def accepted(self, spread, tolerance):
        usual = super().accepted(spread, tolerance)
        return usual.between(usual.low, 2 * spread.value)


def test_a_kind_of_answer(tmp_path, monkeypatch):
    monkeypatch.setattr(answers, "KINDS", [AtLeast, *answers.KINDS])
    monkeypatch.setattr("reference.family.routes.KINDS", answers.KINDS)
    family = 'statement = "A bar."\n[given]\nL = "2 m"\n[steps]\nh = { formula = "L/20", unit = "mm", at_least = true }'
    write(tmp_path / "bar.toml", family)
    write(tmp_path / "exam.toml", exam_text(["bar.toml"]))
    mechexam.build("exam.toml", "out", roster="roster.csv", formats=[])
    write(tmp_path / "typed.csv", "id,1.h\n017,170\n018,70\n")
    assert [one.points for one in mechexam.grade("out", "typed.csv", "marked").students] == [10, 0]


WORD = 'name = "{}"\npoints = 2\ntext = "Name the load {}."\nword = "torsion"'
SKETCH = 'name = "sketch"\npoints = 3\ntext = "Sketch the stress."\nsketch_mm = 50'
NO_FAMILY = 'title = "A round shaft"\nstatement = "A shaft of diameter {d} is twisted."'
BESIDE = [WORD.format("load", "{T=}"), SKETCH]
ALONE = [WORD.format("word", "on {d}"), SKETCH]


def problem_text(head, tables):
    return f"[[problem]]\n{head}\n" + "".join(f"[[problem.part]]\n{table}\n" for table in tables)


def build_with_parts(tmp_path, formats, head="", problems=None):
    """Problem 1 has 11 points: 2 for each of three steps, 2 for a word and 3 for a sketch. Problem 2 has 2 and 3."""
    family = f'family = "i-section-shear"\npoints = 11\n{SECTION}'
    problems = problems or problem_text(family, BESIDE) + problem_text(NO_FAMILY, ALONE)
    write(tmp_path / "exam.toml", exam_text([], head=head) + problems)
    return mechexam.build("exam.toml", "out", roster="roster.csv", formats=formats)


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())


@pytest.fixture
def part_types(monkeypatch):
    monkeypatch.setattr(parts, "PART_TYPES", [WordPart, SketchPart, YesPart])


@pytest.mark.usefixtures("part_types")
class TestATypeOfPart:
    def test_is_printed_in_every_format(self, tmp_path):
        built = build_with_parts(tmp_path, mechexam.FORMATS)
        assert not [note for note in built.notes if "Problem 2" in note or "layout" in note]
        out = tmp_path / "out"
        assert read_json(out / "key.json")["exam"]["problem"][1]["part"][0]["word"] == "torsion"
        paper = text_of(out / "exams.pdf")
        for words in ("Total points: 16", "d) Name the load", "e) Sketch the stress.", "A round shaft Points: 5"):
            assert words in paper
        assert ("torsion" in paper.partition("Find")[2].partition("Midterm")[0], paper.count("Given")) == (False, 2)
        assert text_of(out / "solutions.pdf").partition("A round shaft")[2].count("torsion") >= 3
        latex, html = ((out / name).read_text(encoding="utf-8") for name in ("exams.tex", "preview.html"))
        assert latex.count(",50mm);") == html.count("height:50mm") == 4
        bank = (out / "moodle.xml").read_text(encoding="utf-8")
        assert re.search(r"d\) Name the load .*6\.1.* \{2:SHORTANSWER:=torsion\}", bank)
        assert bank.count("{2:SHORTANSWER:=torsion}") == bank.count("{3:SHORTANSWER:") == 4
        with tarfile.open(out / "quiz.mbz") as quiz:
            assert quiz.extractfile("questions.xml").read().count(b"<qtype>shortanswer</qtype>") == 8
        header = (out / "answers.csv").read_text(encoding="utf-8-sig").splitlines()[0]
        assert header.endswith("1.tau_max [MPa],1.load,1.sketch,2.word,2.sketch")

    def test_is_marked_reviewed_and_handed_back(self, tmp_path):
        build_with_parts(tmp_path, [])
        header = ["id", "1.J_t", "1.W_t", "1.tau_max", "1.load", "1.sketch", "2.word", "2.sketch"]
        rows = [["017", "207191", "15938", "382.7", "Torsion", "", "bending", ""], ["018", *[""] * 5, "torsion", ""]]
        write_rows(tmp_path / "typed.csv", [header, *rows])
        write(tmp_path / "set.toml", '[[mark]]\nstudent = "017"\npart = "2.sketch"\nfraction = 0.5')
        results = mechexam.grade("out", "typed.csv", "marked", overrides="set.toml")
        assert [(student.points, student.max_points) for student in results.students] == [(9.5, 16), (2, 16)]
        first, second = results.students[0].problems
        assert [part.verdict for part in first.parts] == [*["correct"] * 4, "unreadable"]
        assert (first.mixes_methods, second.parts[0].feedback) == (False, "That is another word.")
        assert results.students[1].problems[0].parts[3].verdict == "blank"
        page = (tmp_path / "marked/feedback/017.html").read_text(encoding="utf-8")
        assert page.count('<dd class="right">torsion</dd>') == 2
        assert "Sketch the stress. (1.5/3)" in (tmp_path / "marked/grades.csv").read_text(encoding="utf-8")

        marker, sketch = Lecturer(tmp_path / "marked"), BoxItem("017", 1, 1, "sketch")
        assert marker.queue == [sketch, BoxItem("018", 1, 1, "sketch"), BoxItem("018", 1, 2, "sketch")]
        view = marker.desk.open(sketch)
        assert (view["input"], view["unit"], view["part"]["label"]) == ("work-area", "", ["Sketch the stress."])
        marker.mark(sketch, 1)
        marker.decide(BoxItem("017", 1, 2, "word"), text="torsion")
        assert marker.finish().students[0].points == 14.5
        mechexam.handback("marked", "back")
        [pdf] = (tmp_path / "back").rglob("017*.pdf")
        assert "e) Sketch the stress. Marked by the lecturer 3 / 3" in text_of(pdf)

    def test_is_marked_from_moodle(self, tmp_path):
        build_with_parts(tmp_path, [])
        first, second = (issued["code"] for issued in read_json(tmp_path / "out/key.json")["variants"][0]["problems"])
        header = ["Last name", "First name", "ID number", "Status", "Grade/16.00"]
        header += ["Question 1", "Response 1", "Question 2", "Response 2"]
        row = ["Novak", "Maja", "017", "Finished", "6.00", f"Variant {first} Find {'_____ ' * 5}"]
        row += ["part 1: 207191; part 2: ; part 3: ; part 4: torsion; part 5: ", f"Variant {second} a) _____ b) _____"]
        write_rows(tmp_path / "responses.csv", [header, [*row, "part 1: torsion; part 2: see my paper"]])
        [student] = mechexam.grade("out", "responses.csv", "marked").students
        assert [part.points for problem in student.problems for part in problem.parts] == [2, 0, 0, 2, 0, 2, 0]

    @pytest.mark.parametrize("has_combs", [True, False])
    def test_goes_from_a_scan_to_review_with_its_picture(self, tmp_path, has_combs):
        from mechexam.commands.demo.filling_in import DrawnHand, Printed
        from mechexam.commands.demo.scanner import Scanner, save_pile

        choice = 'name = "twists"\npoints = 1\ntext = "Does it twist?"\nyes = true'
        problems = problem_text(NO_FAMILY, ALONE)
        if has_combs:
            problems += problem_text(f'family = "i-section-shear"\npoints = 4\n{SECTION}', [choice])
        build_with_parts(tmp_path, ["pdf"], "scan = true", problems)
        printed = Printed(tmp_path / "out")
        answers = {"2.J_t": "207191", "2.twists": "yes"} if has_combs else {}
        pages = printed.filled_in(printed.codes[0], answers, DrawnHand(1))
        save_pile(map(Scanner().scan, pages if has_combs else pages * 2), tmp_path / "pile.pdf")
        [student] = mechexam.grade("out", "pile.pdf", "marked").students
        assert student.points == 2 * has_combs

        marker = Lecturer(tmp_path / "marked")
        assert marker.queue == [BoxItem("017", 1, 1, "word"), BoxItem("017", 1, 1, "sketch")]
        for item, box, height in zip(marker.queue, printed.papers[printed.codes[0]]["boxes"], (9, 50), strict=False):
            crop, (x, y, width, printed_height) = marker.desk.open(item)["part"]["crop"], box["area"]
            left, top, shown_width, shown_height = (
                share * mm for share, mm in zip(crop["outline"], (210, 279) * 2, strict=True)
            )
            assert (tmp_path / "marked" / crop["picture"]).is_file()
            assert printed_height == height
            assert left < x < x + width <= left + shown_width + 0.01
            assert top < y < y + height < top + shown_height
        why = "only a person can read" if has_combs else "look at pile.pdf, page 2 too"
        assert why in marker.desk.open(marker.queue[0])["part"]["waits"]
        marker.decide(BoxItem("017", 1, 1, "word"), text="torsion")
        marker.mark(BoxItem("017", 1, 1, "sketch"), 1)
        assert (marker.queue, marker.finish().students[0].points) == ([], 5 + 2 * has_combs)
        mechexam.handback("marked", "back")
        [pdf] = (tmp_path / "back").rglob("017*.pdf")
        assert "Your scanned page" in text_of(pdf)

    def test_is_checked_and_previewed(self, tmp_path, monkeypatch):
        build_with_parts(tmp_path, [])
        checked = mechexam.check("exam.toml", variants=3, plots="plots.html")
        assert checked.ok
        assert checked.families[1].warnings == []
        paper = Sampler(tmp_path / "exam.toml").sample(1, "de", lambda: None).paper
        assert paper.count("Sketch the stress.") == 2
        monkeypatch.setattr(WordPart, "model_answer", lambda *_: "bending")
        assert [len(found.faults) for found in mechexam.check("exam.toml", variants=3).families] == [1, 1]

    def test_may_be_added_and_removed_after_a_build(self, tmp_path):
        family = f'family = "i-section-shear"\npoints = 11\n{SECTION}'
        for tables in ([], BESIDE, BESIDE[:1]):
            build_with_parts(
                tmp_path, [], problems=problem_text(family, tables) + problem_text(NO_FAMILY, ALONE[: len(tables) or 1])
            )
        write(tmp_path / "typed.csv", "id,1.J_t,1.W_t,1.tau_max,1.load,2.word\n017,207191,1,,torsion,shear\n")
        assert mechexam.grade("out", "typed.csv", "marked").students[0].points == 3 + 2

    @pytest.mark.parametrize(
        ("head", "tables", "message"),
        [
            (
                NO_FAMILY,
                [SKETCH.replace("sketch_mm", "spice")],
                "problem 1, part 1: no type of part has the settings spice",
            ),
            (NO_FAMILY, [SKETCH, ALONE[0] + "\nwords = 2"], 'part 2: there is no setting "words". Did you mean "word"'),
            (NO_FAMILY, [SKETCH.replace("points = 3", "")], 'part 1: "points" is missing'),
            (NO_FAMILY, [SKETCH, SKETCH], 'part 2: a given, a step or another part is called "sketch" too'),
            (NO_FAMILY, [WORD.format("a b", "")], "can't name a part"),
            (NO_FAMILY, [], '"family" is missing'),
            (NO_FAMILY + "\npoints = 10", ALONE, "points: the parts have 5 points, not 10"),
            (NO_FAMILY + '\nask = ["d"]', ALONE, "ask: only a problem with a family has this setting"),
            (NO_FAMILY.replace("{d}", "{d=}"), ALONE, 'statement: there is no given "d"'),
            ('family = "i-section-shear"\npoints = 5', BESIDE, "leave none of its 5 points for the family"),
            ('family = "i-section-shear"\nstatement = "Hm."', [], "prints the family's statement"),
            ('family = "i-section-shear"', [WORD.format("J_t", "")], 'is called "J_t" too'),
            ('family = "i-section-shear"', [WORD.format("load", "{=J_t}")], 'text: there is no given "J_t"'),
            (NO_FAMILY, [SKETCH.replace("50", "300")], "the work area of 1.sketch doesn't fit on an answer page"),
        ],
    )
    def test_is_refused_with_its_place(self, tmp_path, head, tables, message):
        with pytest.raises(mechexam.Refusal, match=re.escape(message)):
            build_with_parts(tmp_path, ["pdf"], "scan = true", problem_text(head, tables))


def test_a_part_of_no_known_type_is_refused(tmp_path):
    with pytest.raises(mechexam.Refusal, match=r'problem 1, part 1: no type of part has the settings word, so "word"'):
        build_with_parts(tmp_path, [], problems=problem_text(NO_FAMILY, ALONE))
