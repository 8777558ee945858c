"""What release 0.2.0 stored, drew and offered to programs. Its files are in release-0.2.0: never edit them.

These tests use only what is public. In `scanned` and `typed`, overrides.toml drops W_t and sets J_t of 020.

| Student | Decided in `scanned` | Decided in `typed` |
|---|---|---|
| 017 | A corrected and a confirmed reading, and a page of working | A corrected answer |
| 018 | A page with no codes, placed and typed | A mark with a comment |
| 019 | A spare paper, with a mark from before and a reading from after | A part left as it is; a withdrawn mark |
| 020 | A mark with a comment | A mark that was undone, so the box waits |
| 021 | A part left as it is, a withdrawn mark, and the note on a second scan | A spare paper, with a mark |
| 022 | The note of absence, which still stands for 023 | The same |
| 024 | A mark that was undone. Another box waits. | |
| 025 | The note on a missing answer page, whose boxes wait | |
| Nobody | An ignored page, and notes on files | Notes on a column and on an unknown id |

Beside each folder of marks are the release's queue, the kind and student of each dismissed note, what `handback`
returned, and the pictures in each student's PDF.

The answers in `printings` are to the first of four builds. The later ones asked for W_t; changed a unit and a formula;
and added a problem, corrected an id, and gave new ids to two students of one name.
"""

import io
import json
import os
import queue
import shutil
import subprocess
import sys
import tarfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from PIL import Image, ImageChops, ImageStat
from pypdf import PdfReader

import mechexam
from tests.exams import ROOT, read_json, write

RELEASE = Path(__file__).with_name("release-0.2.0")
ANSWERS = {"scanned": "scans", "typed": "typed.csv"}
OWN_TEMPLATES = sorted(path.relative_to(RELEASE / "own-templates") for path in RELEASE.glob("own-templates/*/*"))
FORMAT_OF = {"typst": "pdf", "latex": "latex", "html": "html", "moodle": "moodle", "mbz": "mbz"}
OWN_WORDS = "Faculty of Engineering"
STUDENT = ("name", "email", "variant", "points", "max_points", "percent", "grade")
PART = ("name", "typed", "verdict", "fraction", "points", "max_points", "overridden", "dropped", "comment", "read_by")


def lines(path):
    return path.read_text(encoding="utf-8").splitlines()


def pick(record, names):
    return {name: record[name] for name in names}


def marks(results):
    return {
        student["id"]: (
            pick(student, STUDENT),
            [(one["code"], [pick(part, PART) for part in one["parts"]]) for one in student["problems"]],
        )
        for student in results["students"]
    }


def review_kinds(results):
    return Counter((one["kind"], one["id"], one["problem"], one["part"]) for one in results["review"])


def assert_as_stored(marked, stored):
    now, then = read_json(marked / "results.json"), read_json(stored)
    assert marks(now) == marks(then)
    assert review_kinds(now) == review_kinds(then)


def assert_decisions_hold(course):
    stored = RELEASE / course.name
    waiting = {(one["kind"], one["id"]) for one in read_json(course / "marked/results.json")["review"]}
    assert waiting.isdisjoint(map(tuple, read_json(stored / "dismissed.json")))
    assert_as_stored(course / "marked", stored / "marked/results.json")
    assert (course / "marked/overrides.toml").read_bytes() == (stored / "marked/overrides.toml").read_bytes()
    assert not list(course.glob("marked/**/*-edited*"))


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())


def pictures_in(pdf):
    """The stored picture that each scanned page is most like, since one that is read again may be encoded afresh."""

    def small(file):
        with Image.open(file) as image:
            return image.convert("L").resize((210, 297))

    stored = {path.name: small(path) for path in RELEASE.glob("scanned/marked/scanned-pages/*.jpg")}
    shown = [small(io.BytesIO(image.data)) for page in PdfReader(pdf).pages for image in page.images]
    return [min(stored, key=lambda name: ImageStat.Stat(ImageChops.difference(one, stored[name])).rms) for one in shown]


def assert_handed_back_as_stored(course):
    handed = mechexam.handback(course / "marked", course / "back")
    stored, pages = (read_json(RELEASE / course.name / name) for name in ("handed-back.json", "pages.json"))
    fields = ("name", "pdf", "points", "max_points", "scanned_pages", "waits")
    assert {one.id: {name: getattr(one, name) for name in fields} for one in handed.students} == {
        one["id"]: pick(one, fields) for one in stored["students"]
    }
    assert Counter(one.id for one in handed.left_out) == Counter(one["id"] for one in stored["left_out"])
    for student in read_json(RELEASE / course.name / "marked/results.json")["students"]:
        pdf = course / f"back/students/{student['id']}.pdf"
        assert pictures_in(pdf) == pages[student["id"]]
        text = text_of(pdf)
        assert all(part["comment"] in text for part in student["problems"][0]["parts"])


@contextmanager
def review_page(marked):
    """A function that posts to one of the page's routes. Leaving presses Finish."""
    addresses = queue.Queue()
    with ThreadPoolExecutor(1) as thread:
        served = thread.submit(mechexam.review, marked, browser=False, ready=addresses.put)
        served.add_done_callback(lambda _: addresses.put(None))
        address = addresses.get() or served.result()

        def post(route, **body):
            headers = {"Origin": address.rsplit("/", 2)[0], "Content-Type": "application/json"}
            request = Request(f"{address}api/{route}", json.dumps(body).encode(), headers)
            with build_opener(ProxyHandler({})).open(request, timeout=120) as response:
                return json.load(response)

        try:
            yield post
        finally:
            post("finish", tab="new")
        served.result()


def copy_of(name, tmp_path):
    return shutil.copytree(RELEASE / name, tmp_path / name)


@pytest.fixture(params=ANSWERS)
def course(request, tmp_path):
    return copy_of(request.param, tmp_path)


def test_the_review_page_shows_the_stored_decisions_and_finishes_with_their_marks(course):
    stored = read_json(course / "marked/results.json")
    with review_page(course / "marked") as post:
        items = [one["item"] for one in post("state", tab="new")["queue"]]
        for item, then in zip(items, read_json(course / "queue.json"), strict=True):
            assert pick(item, then) == then
        assert [one["item"]["student"] for one in post("notes", tab="new")["notes"]] == ["023"]
        for student in stored["students"]:
            script = post("script", student=student["id"])
            assert script["student"]["paper"] == student["variant"]
            assert len(script["pictures"]) == len(read_json(course / "pages.json")[student["id"]])
            shown, then = script["attempts"][0]["problems"][0]["parts"], student["problems"][0]["parts"]
            assert [(one["points"], one["comment"]) for one in shown] == [(it["points"], it["comment"]) for it in then]
    assert_decisions_hold(course)
    assert_handed_back_as_stored(course)


def test_a_new_decision_joins_the_stored_ones(course):
    stored, item = read_json(course / "marked/results.json"), read_json(course / "queue.json")[0]
    with review_page(course / "marked") as post:
        post("decide", item=item, version=post("item", item=item)["version"], tab="new", action="mark", fraction=1)
    mechexam.grade(course / "build", course / ANSWERS[course.name], course / "marked")
    results = read_json(course / "marked/results.json")
    now, expected = marks(results), marks(stored)
    assert now.pop(item["student"])[0]["points"] == expected.pop(item["student"])[0]["points"] + 4
    assert now == expected
    assert review_kinds(results) <= review_kinds(stored)
    assert [student for _, student, *_ in review_kinds(stored) - review_kinds(results)] == [item["student"]]


def test_marking_again_keeps_every_decision(course):
    for _ in range(2):  # the second run reads what the first one stored
        mechexam.grade(course / "build", course / ANSWERS[course.name], course / "marked")
        assert_decisions_hold(course)
    assert_handed_back_as_stored(course)


def test_the_stored_marks_are_handed_back_without_marking_again(course):
    assert_handed_back_as_stored(course)


def test_building_again_keeps_every_decision(course):
    mechexam.build(course / "exam.toml", course / "build", roster=course / "roster.csv", variants=1, formats=["pdf"])
    mechexam.grade(course / "build", course / ANSWERS[course.name], course / "marked")
    assert_decisions_hold(course)
    assert not list(course.glob("build/*-edited*"))


@pytest.mark.sampled(every=2)
@pytest.mark.parametrize("is_built_again", [False, True], ids=["as stored", "built again"])
@pytest.mark.parametrize("answers", ["sheet.csv", "moodle.csv", "scan.pdf"])
def test_answers_to_an_earlier_printing_get_the_same_marks_and_review(tmp_path, answers, is_built_again):
    course = copy_of("printings", tmp_path)
    if is_built_again:
        roster, issued = course / "roster.csv", read_json(course / "build/key.json")["variants"]
        mechexam.build(course / "exam.toml", course / "build", roster=roster, variants=1, formats=["pdf", "moodle"])
        for now, then in zip(read_json(course / "build/key.json")["variants"], issued, strict=True):
            assert pick(now, then) == then
    mechexam.grade(course / "build", course / answers, course / "marked")
    assert_as_stored(course / "marked", RELEASE / "printings/results" / f"{Path(answers).stem}.json")


def test_a_seed_draws_the_same_papers_in_every_family(tmp_path):
    draws = RELEASE / "draws"
    mechexam.build(draws / "exam.toml", tmp_path, roster=draws / "roster.csv", variants=2, formats=[])
    assert [
        f"{variant['student']} {variant['code']} {problem['family']} {problem['code']} "
        + "; ".join(f"{name} = {one['value']} {one['unit']}".strip() for name, one in problem["given"].items())
        for variant in read_json(tmp_path / "key.json")["variants"]
        for problem in variant["problems"]
    ] == lines(draws / "papers.txt")


@pytest.mark.parametrize("line", lines(RELEASE / "draws/solve.txt"), ids=lambda line: line.split()[0])
def test_a_seed_draws_the_same_givens_to_solve(line):
    family, _, givens = line.partition(" ")
    assert "; ".join(f"{name} = {one}" for name, one in mechexam.solve(family, seed=3).given.items()) == givens


def build_with_own_templates(folder, templates, formats, settings):
    for template in templates:
        (folder / "own" / template).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(RELEASE / "own-templates" / template, folder / "own" / template)
    problems = "".join(f'[[problem]]\nfamily = "{name}"\n' for name in ("i-section-shear", "shrink-fit-temperature"))
    exam = write(folder / "exam.toml", f'title = "Midterm"\nseed = 7\ntemplates = "own"\n{settings}\n{problems}')
    roster = write(folder / "roster.csv", "id,name\n017,Ana Novak\n")
    mechexam.build(exam, folder / "build", roster=roster, variants=1, formats=formats)
    return folder / "build"


def handed_back(folder):
    mechexam.grade(folder / "build", write(folder / "typed.csv", "id,1.J_t\n017,130504\n"), folder / "marked")
    mechexam.handback(folder / "marked", folder / "back")
    return folder / "back/students/017.pdf"


def backup_text(build):
    with tarfile.open(build / "quiz.mbz") as backup:
        return "".join(backup.extractfile(one).read().decode() for one in backup if one.name.endswith(".xml"))


@pytest.mark.sampled(every=3)
@pytest.mark.parametrize("settings", ["", "scan = true", "practice = true"])
def test_a_lecturer_s_whole_set_of_templates_is_used(tmp_path, settings):
    build = build_with_own_templates(tmp_path, OWN_TEMPLATES, list(FORMAT_OF.values()), settings)
    for pdf in build / "exams.pdf", handed_back(tmp_path):
        assert (PdfReader(pdf).pages[0].mediabox.width, OWN_WORDS in text_of(pdf)) == (612, True)
    for name in ("exams.tex", "preview.html", "moodle.xml"):
        assert OWN_WORDS in (build / name).read_text(encoding="utf-8")
    assert OWN_WORDS in backup_text(build) and "<navmethod>sequential" in backup_text(build)


def test_answer_pages_from_a_lecturer_s_templates_are_read(tmp_path):
    build = build_with_own_templates(tmp_path, OWN_TEMPLATES, ["pdf"], "scan = true")
    results = mechexam.grade(build, build / "exams.pdf", tmp_path / "marked")
    [student] = [one for one in results.students if one.id == "017"]
    assert {part.verdict for problem in student.problems for part in problem.parts} == {"blank"}
    assert all(one.scanned_pages for one in mechexam.handback(tmp_path / "marked", tmp_path / "back").students)


@pytest.mark.sampled(every=13)
@pytest.mark.parametrize("settings", ["", "scan = true\npractice = true"], ids=["plain", "scan and practice"])
@pytest.mark.parametrize("template", OWN_TEMPLATES, ids=Path.as_posix)
def test_any_one_of_a_lecturer_s_templates_works_with_the_rest_of_ours(tmp_path, template, settings, program):
    target = template.parent.name
    formats = ["moodle", "mbz"] if target == "moodle" else [FORMAT_OF[target]]
    build = build_with_own_templates(tmp_path, [template], formats, settings)
    if target == "latex":
        for name in ("exams.tex", "solutions.tex"):
            command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", name]
            subprocess.run(command, cwd=build, check=True, capture_output=True)
    texts = [backup_text(build)] if "mbz" in formats else []
    if target in ("typst", "latex"):
        texts += [text_of(build / name) for name in ("exams.pdf", "solutions.pdf")]
    if target == "typst":
        texts.append(text_of(handed_back(tmp_path)))
    if name := {"html": "preview.html", "moodle": "moodle.xml"}.get(target):
        texts.append((build / name).read_text(encoding="utf-8"))
    variant = read_json(build / "key.json")["variants"][0]
    code = variant["problems"][0]["code"] if "mbz" in formats else variant["code"]
    assert texts and all(code in text for text in texts)


@pytest.mark.slow
def test_a_program_that_uses_the_whole_api_the_routes_and_the_commands_works_and_runs_once(tmp_path):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    ran = subprocess.run([sys.executable, RELEASE / "script.py"], cwd=tmp_path, env=environment, capture_output=True)
    assert (ran.stderr.decode(), ran.returncode, ran.stdout) == ("", 0, b"")
    assert len(lines(tmp_path / "runs.txt")) == 1
