"""The bank, read by the rules that Moodle 4.5 was seen to follow as it imports and marks Cloze questions."""

import base64
import html
import re
from typing import NamedTuple
from xml.etree import ElementTree

import pytest

import mechexam
from reference.exam.answer_key import Solved
from reference.exam.key import read_key
from tests.exams import FAMILIES, HOSTILE, I_SECTION, LANGUAGES, ROOT, exam_text, write
from tests.simulation.student import Student
from tests.simulation.test_classes import typed, work

# A box needs a whole weight, and ends at the first } that has no backslash before it.
BOX = re.compile(r"\{([0-9]*):(NUMERICAL|MULTICHOICE):(.*?)(?<!\\)\}", re.DOTALL)
ALTERNATIVE = re.compile(r"(=|%[0-9.]+%)(.+?)(?:(?<!&)#(.*))?", re.DOTALL)


class Box(NamedTuple):
    weight: int
    kind: str
    alternatives: list

    def mark(self, text):
        """The first alternative that matches decides."""
        for fraction, answer, feedback in self.alternatives:
            centre, _, error = answer.partition(":")
            if answer == text if self.kind == "MULTICHOICE" else abs(float(text) - float(centre)) <= float(error):
                return fraction, feedback
        return 0, ""


def boxes(question):
    found = []
    for weight, kind, body in BOX.findall(question.findtext("questiontext/text")):
        parts = [ALTERNATIVE.fullmatch(one).groups("") for one in body.split("~")]
        fractions = [1 if sign == "=" else float(sign.strip("%")) / 100 for sign, _, _ in parts]
        found.append(
            Box(int(weight), kind, [(f, *map(html.unescape, p[1:])) for f, p in zip(fractions, parts, strict=True)])
        )
    return found


def bank(folder, text, variants=1):
    mechexam.build(write(folder / "exam.toml", text), folder / "out", variants=variants, formats=["moodle"])
    return list(ElementTree.parse(folder / "out/moodle.xml").getroot())


def shown(question):
    """The text round the boxes."""
    return BOX.sub("", question.findtext("questiontext/text"))


@pytest.fixture(scope="module", params=LANGUAGES)
def course(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bank")
    return bank(folder, exam_text(FAMILIES, request.param), 8), *read_key(folder / "out")


@pytest.mark.sampled(every=4)
def test_a_category_per_problem_and_a_coded_question_per_variant(course):
    elements, key, _ = course
    assert [one.get("type") for one in elements] == (["category"] + ["cloze"] * 8) * len(FAMILIES)
    assert elements[9].findtext("category/text").startswith("$course$/top/Midterm/2 ")
    codes = [variant.problems[index].code for index in range(len(FAMILIES)) for variant in key.variants]
    questions = [one for one in elements if one.get("type") == "cloze"]
    assert [one.findtext("idnumber") for one in questions] == codes
    assert all(code in shown(one) for code, one in zip(codes, questions, strict=True))


@pytest.mark.sampled(every=4)
def test_no_key_shows_and_every_figure_is_embedded(course):
    questions = [one for one in course[0] if one.get("type") == "cloze"]
    assert len({sum(box.weight for box in boxes(one)) for one in questions}) == 1  # all are worth 10 points
    for question in questions:
        assert not re.search(r"[{}~]|NUMERICAL|MULTICHOICE", shown(question))
        assert r"\(" in question.findtext("generalfeedback/text")
        for box in boxes(question):
            fractions = [fraction for fraction, _, _ in box.alternatives]
            assert 1 in fractions
            assert box.kind == "MULTICHOICE" or fractions == sorted(fractions, reverse=True)
        for field in (question.find("questiontext"), question.find("generalfeedback")):
            files = {one.get("name"): base64.b64decode(one.text) for one in field.findall("file")}
            assert list(files) == re.findall(r'@@PLUGINFILE@@/([^"]+)', field.findtext("text"))
            assert all(ElementTree.fromstring(data).tag.endswith("svg") for data in files.values())
        assert question.find("questiontext/file") is not None


@pytest.mark.sampled(every=4)
def test_each_method_with_honest_rounding_gets_full_marks(course):
    elements, key, exam = course
    questions = {one.findtext("idnumber"): one for one in elements}
    for seed, variant in enumerate(key.variants):
        for problem, issued in zip(exam.problems, variant.problems, strict=True):
            solved = Solved(problem.questions[issued.family], issued.given)
            for method in solved.values:
                answers = typed(solved, work(solved, Student(method, seed=seed)), seed).values()
                for box, answer in zip(boxes(questions[issued.code]), answers, strict=True):
                    assert box.mark(solved.question.wording.choice(answer))[0] == 1


def test_the_i_section_s_box(tmp_path):
    given = ", ".join(f'{name} = "{value}"' for name, value in I_SECTION.items())
    box = boxes(bank(tmp_path, exam_text(["i-section-shear"], problem=f"given = {{ {given} }}"))[1])[-1]
    assert [box.mark(text)[0] for text in ("382.7", "397.2", "410", "-383", "378.92", "386.56")] == [1] * 6
    assert [box.mark(text)[0] for text in ("374", "390", "403.4", "418")] == [0] * 4
    assert box.mark("501") == (0.5, "The shape factor <i>η</i> was left out of <i>J</i><sub>t</sub>.")


def test_our_question_is_the_same_with_a_folder_of_own_templates(tmp_path):
    """Jinja2's escaping is off for our question alone, which is safe only while that template calls no macro."""
    (tmp_path / "own/templates").mkdir(parents=True)
    ours, own = (
        bank(tmp_path / name, exam_text(["i-section-shear"], head=head))[1]
        for name, head in (("ours", ""), ("own", 'templates = "templates"'))
    )
    after_heading = [question.findtext("questiontext/text").split("</h5>")[1] for question in (ours, own)]
    assert after_heading[0] == after_heading[1]  # the heading has the edition's code, which differs
    assert ours.findtext("generalfeedback/text") == own.findtext("generalfeedback/text")


def test_a_lecturer_s_words_stay_text(tmp_path):
    words = " ".join([*HOSTILE, r"} ~ # \(x\) $$ &amp; @@PLUGINFILE@@ a/b"])
    family = (ROOT / "mechexam/commands/starters/family.toml").read_text(encoding="utf-8")
    for old in ('"Helical compression spring"', '"Largest shear stress"', '"This is the deflection of one coil."'):
        family = family.replace(old, f"'{words}'")
    write(tmp_path / "spring.toml", family)
    category, question = bank(tmp_path, exam_text(["spring.toml"]).replace("Midterm", "A/B"))
    assert category.findtext("category/text").startswith("$course$/top/A//B/1 ")
    assert len(boxes(question)) == 3
    feedback = boxes(question)[2].alternatives[-1][2]
    for text, count in ((shown(question), 2), (feedback, 1)):
        assert not re.search(r"<script|\\\(|\$\$|@@|\{", text)
        assert html.unescape(re.sub("<[^>]*>", "", text)).count(words) == count
