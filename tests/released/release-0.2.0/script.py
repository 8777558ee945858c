"""A program that uses the whole public API, the pages' routes and the commands of release 0.2.0.

fields.json lists the fields that the release gave for each answer, with their types. More may be added.
It has no __main__ guard, as a lecturer's seldom does.
"""

import json
import os
import queue
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import Future
from pathlib import Path
from threading import Thread
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import mechexam
from mechexam import FORMATS, Built, Checked, Demo, Description, HandedBack, Progress, Refusal, Results, Solution

HERE = Path(__file__).parent
FIELDS = json.loads((HERE / "fields.json").read_bytes())
with Path("runs.txt").open("a", encoding="utf-8") as runs:
    runs.write(f"{os.getpid()}\n")


def fields(value, path=""):
    for kind, types in ("null", type(None)), ("bool", bool), ("number", int | float), ("text", str), ("path", Path):
        if isinstance(value, types):
            return {path, f"{path}: {kind}"} if value is not None else {path}
    if isinstance(value, list | tuple):
        return {path, f"{path}: list"}.union(*(fields(one, f"{path}[]") for one in value))
    if not isinstance(value, dict):
        is_given = path.startswith(".given.")
        names = ("value", "unit", "base") if is_given else (name for name in dir(value) if not name.startswith("_"))
        value = {name: getattr(value, name) for name in names if not callable(getattr(value, name))}
    # A rejection is named by a sentence, which may be reworded.
    return {path}.union(*(fields(one, f"{path}.{name}") for name, one in value.items() if ".rejections" not in path))


def offers(name, value):
    assert not (lost := set(FIELDS[name]) - fields(value)), (name, sorted(lost))
    return value


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


tasks = []


def watch(task, size):
    tasks.append(task)
    return lambda amount: None


progress: Progress = watch
assert set(mechexam.__all__) >= {
    "FORMATS", "Built", "Checked", "Demo", "Description", "HandedBack", "Progress", "Refusal", "Results", "Solution",
    "build", "check", "demo", "describe", "families", "grade", "handback", "init", "new", "preview", "review", "solve",
}  # fmt: skip
assert isinstance(mechexam.__version__, str) and {"pdf", "latex", "moodle", "mbz", "html"} <= set(FORMATS)
released = {line.split()[0] for line in (HERE / "draws/solve.txt").read_text(encoding="utf-8").splitlines()}
assert released <= set(mechexam.families())

# The functions.

about = offers("describe", mechexam.describe(family="i-section-shear"))
assert isinstance(about, Description) and (about.topic, about.ask) == ("torsion", ["J_t", "W_t", "tau_max"])
assert [one.name for one in about.methods] == ["mid-line", "clear-web", "full-web"]

section = {"T": "6.1 kN*m", "h": "145 mm", "b": "68 mm", "t_f": "13 mm", "t_w": "11 mm"}
solution = offers("solve", mechexam.solve(family="i-section-shear", given=section, seed=None))
assert isinstance(solution, Solution) and str(solution.given["h"]) == "145 mm"
assert [round(steps["tau_max"].value, 1) for steps in solution.methods.values()] == [382.7, 397.2, 409.5]
assert mechexam.solve("i-section-shear", {"W_t": "15938 mm^3"}).missing["tau_max"] == ["T"]
try:
    mechexam.solve("i-section-shear", {"h": "9 kN"})
except Refusal as refusal:
    assert refusal.place == ("given h",) and refusal.problem in str(refusal)
else:
    raise AssertionError("a force was taken for a height")

assert [path.name for path in mechexam.init(folder="started")] == ["exam.toml", "roster.csv"]
assert [path.name for path in mechexam.new(folder="spring")] == ["family.toml"]
assert Path("copy/family.toml") in mechexam.new(Path("copy"), model="hollow-shaft")
checked = offers("check", mechexam.check(target="spring", variants=20, plots="plots.html", progress=progress))
assert isinstance(checked, Checked) and checked.ok and Path("plots.html").exists()
offers("check, with choices", mechexam.check("shrink-fit-temperature", variants=20))

givens = ", ".join(f'{name} = "{value}"' for name, value in section.items())
problem = f'[[problem]]\nfamily = "i-section-shear"\nask = ["J_t", "tau_max"]\ngiven = {{ {givens} }}\n'
write("exam.toml", f'title = "Quiz"\nseed = 1\n{problem}')
write("roster.csv", "seat,number,first,last,email\n1,017,Maja,Novak,maja@example.org\n2,018,Jan,Kos,\n")
built = mechexam.build(
    exam="exam.toml",
    out=Path("build"),
    roster="roster.csv",
    id_column="number",
    name_columns=["first", 4],
    variants=1,
    formats=FORMATS,
    per_student=True,
    force=False,
    progress=progress,
)
assert isinstance(offers("build", built), Built) and built.papers == 3
assert any(note.startswith("Roster:") for note in built.notes)
assert {path.name for path in built.files} >= {
    "answers.csv", "answers.xlsx", "exams.pdf", "exams.tex", "key.json", "moodle.xml", "per-student", "preview.html",
    "quiz.mbz", "solutions.pdf", "solutions.tex",
}  # fmt: skip

write("answers.csv", "id;1.J_t;1.tau_max\n017;199 636;abc\n018;158161;501\n")
write("mine.toml", '[grades]\npass = 60\nfail = 0\n[[mark]]\nstudent = "017"\npart = "1.J_t"\npoints = 4\n')
results = mechexam.grade(
    built="build", answers=["answers.csv"], out="marked", overrides="mine.toml", attempt="best", progress=progress
)
assert isinstance(offers("grade", results), Results) and results.title == "Quiz"
assert [(one.id, one.name, one.points, one.grade, one.page) for one in results.students] == [
    ("017", "Maja Novak", 4, "fail", "feedback/017.html"),
    ("018", "Jan Kos", 7.5, "pass", "feedback/018.html"),
]
assert [(one.kind, one.id, one.problem, one.part) for one in results.review if one.id] == [
    ("unreadable", "017", 1, "tau_max")
]
offers("results.json", json.loads(Path("marked/results.json").read_bytes()))

code = json.loads(Path("build/key.json").read_bytes())["variants"][0]["problems"][0]["code"]
write(
    "download.csv",
    "Last name,First name,Email address,Status,Started,Completed,Duration,Grade/10.00,Question 1,Response 1\n"
    "Novak,Maja,maja@example.org,Finished,21 December 2026  3:37 PM,21 December 2026  3:38 PM,1 min,5.00,"
    f"Variant {code} _____ _____,part 1: 199636; part 2: 0.3827 GPa\n",
)
offers("grade, from Moodle", mechexam.grade("build", "download.csv", "quiz"))

write(
    "worksheet.csv",
    "Identifier,Full name,Email address,Status,Grade,Maximum grade,Grade can be changed,Last modified (grade),"
    "Feedback comments\nParticipant 4,Maja Novak,maja@example.org, - ,,100.00,Yes,-,\n",
)
handed = mechexam.handback(marked="marked", out="back", worksheet="worksheet.csv", progress=progress)
assert isinstance(offers("handback", handed), HandedBack) and [one.id for one in handed.unmatched] == ["018"]
maja = handed.students[0]
assert (maja.pdf, maja.waits, maja.participant, maja.matched_by) == ("students/017.pdf", True, 4, "email")
assert float(maja.moodle_grade) == 40 and all(Path("back", name).exists() for name in handed.files)

shown = mechexam.demo(folder="demo", progress=progress)
assert isinstance(shown, Demo) and shown.folder == Path("demo") and isinstance(shown.scanned, Results)
assert shown.built.papers == len(shown.results.students) > 0
assert {"Drawing", "Laying out", "Typesetting", "Marking", "Reporting"} <= set(tasks)

# The pages.


def fetch(address, route, body=None):
    data = None if body is None else json.dumps(body).encode()
    request = Request(address + route, data, {"Origin": address.rsplit("/", 2)[0], "Content-Type": "application/json"})
    try:
        response = build_opener(ProxyHandler({})).open(request, timeout=120)
    except HTTPError as error:
        response = error
    with response:
        content = response.read()
        is_json = response.headers.get_content_type() == "application/json"
        return response.status, json.loads(content) if is_json and content else content


def served(function, **arguments):
    addresses, returned = queue.Queue(), Future()

    def serve():
        try:
            returned.set_result(function(**arguments, port=0, browser=False, ready=addresses.put))
        except Exception as error:
            returned.set_exception(error)
            addresses.put(None)

    Thread(target=serve, daemon=True).start()
    return addresses.get(timeout=300) or returned.result(), returned


def ask(route, case="", status=200, **body):
    got, answer = fetch(address, f"api/{route}", body)
    assert got == status, (route, case, got, answer)
    return offers(f"review/{route} {case}".strip(), answer)


def decide(item, case, **wish):
    return ask("decide", case, item=item, version=ask("item", case, item=item)["version"], tab="t", **wish)


shutil.copytree(HERE / "scanned", "course", ignore=shutil.ignore_patterns("marked"))
mechexam.grade("course/build", "course/scans", "course/marked")
offers("handback, with pages left out", mechexam.handback("course/marked", "course/back"))
address, returned = served(mechexam.review, marked="course/marked", progress=progress)
assert fetch(address, "")[0] == 200
waiting = [one["item"] for one in ask("state", tab="t")["queue"]]
pages = [one for one in waiting if one["type"] == "page"]
[paper] = [one for one in waiting if one["type"] == "paper"]
status, picture = fetch(address, f"pictures/{pages[0]['picture']}")
assert status == 200 and picture.startswith(b"\xff\xd8") and fetch(address, "pictures/results.json")[0] == 404
decide(pages[0], "placed page", student="018", page=1)
decide(pages[1], "working", student="017", page=0)
decide(pages[2], "ignored page")
decide(paper, "paper", student="019")
box = {"type": "box", "student": "017", "attempt": 1, "problem": 1, "part": "tau_max"}
assert ask("trial", item=box, text="76.6")["part"]["points"] == 4
decide(box, "reading", action="accept", text="76.6")
ask("decide", "overtaken", 409, item=box, version="stale", tab="u", action="mark", fraction=1)
decide(box, "mark", action="mark", fraction=0.5, comment="No unit.")
assert ask("item", "decided", item=box)["comment"] == "No unit."
decide(box, "withdrawal", action="withdraw")
assert ask("undo", tab="t")["item"].items() >= box.items()
ask("undo", "of nothing", 422, tab="u")
ask("item", "malformed", 400, item={})
decide(ask("notes", tab="t")["notes"][0]["item"], "note")
assert len(ask("notes", "settled", tab="t")["settled"]) == 5
assert ask("gallery", page=1)["page"] == 1
assert [one["id"] for one in ask("students", text="zupan", most=5)["students"]] == ["019"]
assert ask("script", student="019")["student"]["paper"] == paper["paper"]
finished = ask("finish", tab="t")
results = returned.result(120)
assert isinstance(offers("review", results), Results) and finished["students"] == len(results.students)
assert [one.points for one in results.students if one.id == "017"] == [10]

address, returned = served(mechexam.review, marked="demo/marked")
parts = ask("script", "typed", student=shown.results.students[0].id)["attempts"][0]["problems"][-1]["parts"]
[choice] = [one["item"] for one in parts if one["item"]["part"] == "below_limit"]
assert {one["name"] for one in ask("item", "choice", item=choice)["options"]} == {"yes", "no"}
ask("finish", "typed", tab="t")
returned.result(120)


def previewed(is_ready):
    deadline = time.monotonic() + 120
    while not is_ready(now := fetch(address, "api/shown")[1]):
        assert time.monotonic() < deadline, now
        time.sleep(0.05)
    return now


address, returned = served(mechexam.preview, target="copy", language="sl", variants=20)
assert fetch(address, "")[0] == 200
now = offers("preview/shown", previewed(lambda now: now["checked"] and not now["is_checking"]))
assert (now["language"], now["variant"]) == ("sl", 1)
assert fetch(address, f"api/shown?version={now['version']}")[0] == 204
assert fetch(address, "api/wish", {"variant": 0})[0] == 400
assert fetch(address, "api/wish", {"variant": 2, "language": "de"})[0] == 204
previewed(lambda now: (now["language"], now["variant"]) == ("de", 2))
write("copy/family.toml", "title = ")
offers("preview/shown fault", previewed(lambda now: now["fault"])["fault"])
assert fetch(address, "api/finish", {}) == (200, {}) and returned.result(120) is None

# The commands.

COMMAND = [sys.executable, "-m", "mechexam"]


def run(line, status=0):
    ran = subprocess.run([*COMMAND, *line.split()], capture_output=True, encoding="utf-8", errors="replace")
    assert ran.returncode == status, (line, ran.stderr)
    return ran.stdout


assert mechexam.__version__ in run("--version") and "[DIR]" in run("demo -h") and "handback" in run("--help")
assert "i-section-shear" in run("families") and "tau_max" in run("families i-section-shear")
run("init begun")
run("new mine --from hollow-shaft")
offers("solve --json", json.loads(run("solve i-section-shear h=145mm --seed 3 --json")))
offers("check --json", json.loads(run("check spring --variants 20 --plots more.html --json")))
run(
    "build exam.toml --roster roster.csv --id-column 2 --name-column first --name-column last --spare 1 "
    "--format pdf,html --format mbz --per-student --force --out again"
)
run("build begun/exam.toml --variants 2 --format moodle --out bank")
run("grade again answers.csv --out marked-again --overrides mine.toml --attempt last")
offers("handback --json", json.loads(run("handback marked-again --out back-again --worksheet worksheet.csv --json")))
run("solve no-such-family", 1)
run("build exam.toml --out nowhere", 2)
for line in "review marked-again", "preview mine --language de --variants 5":
    arguments = [*COMMAND, *line.split(), "--port", "0", "--no-browser"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, encoding="utf-8", errors="replace") as process:
        try:
            address = re.search(r"http://\S+", process.stdout.readline())[0]
            assert fetch(address, "api/finish", {"tab": "t"})[0] == 200
            process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 0
