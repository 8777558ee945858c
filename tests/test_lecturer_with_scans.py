"""A lecturer who scans, reviews with two markers, hands back, corrects ids, renames folders and adds piles at random.

The markers are truthful, and the test knows who wrote each page. No student may get another's page or mark, and no
decision may be lost without a notice. MECHEXAM_LECTURERS=500 plays more lecturers.
"""

import os
import shutil
import tempfile
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, event, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

import mechexam
from grader.review.items import BoxItem, PageItem, PaperItem
from reference.errors import Refusal
from tests.exams import files_in, read_json, write
from tests.grader.reviewing import Lecturer
from tests.lecturer import Course, Person, Setting
from tests.simulated_scans import answer_page, page_without_codes, save_scan, use_simulated_reader, working_page

NAMES = ["Ana Novak", "Bor Kos", "Cene Zupan", "Eva Zor"]
ANY = st.integers(0, 11)
MARKERS = st.sampled_from(["Maja", "Jure"])


@dataclass(frozen=True)
class Scan:
    writer: str  # the student's first name, which no correction changes
    paper: object
    kind: str
    name: str


def pick(things, number):
    return list(things)[number % len(things)]


def first_name(name):
    return name.partition(" ")[0]


class LecturerWithScans(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder, self.serial = Path(tempfile.mkdtemp()), count(200)
        self.scans = {}  # by picture
        self.named = []  # the files of the last marking
        self.comments = {}  # the latest comment on each writer's part, which names the writer
        self.given = {}  # the pictures that a marker gave to their writers
        self.overridden = {}  # the writer that each comment in overrides.toml is for
        self.earlier_sittings = {}

    def teardown(self):
        shutil.rmtree(self.folder)

    @initialize(addresses=st.booleans(), first_pile=st.lists(st.tuples(ANY, ANY), min_size=2, max_size=5))
    def start(self, addresses, first_pile):
        people = [Person(f"10{at + 1}", name, f"u{at}@x.si" * addresses) for at, name in enumerate(NAMES)]
        self.course = Course(self.folder, people, Setting(scan=True), spares=2)
        own = self.course.build()
        self.papers = dict(zip(map(first_name, NAMES), [*own[:2], *self.course.spare_papers], strict=True))
        self.readings = {
            writer: answer_page(self.build, paper.code, paper.boxes(0), None if paper.holder else "", unclear=["tau"])
            for writer, paper in self.papers.items()
        }
        self.add_pile([(0, 0), *first_pile], is_first=True)

    @property
    def build(self):
        return self.folder / self.course.built

    @property
    def out(self):
        return self.folder / self.course.marked

    def id_of(self, writer):
        return next(person.id for person in self.course.people if first_name(person.name) == writer)

    @rule(pages=st.lists(st.tuples(ANY, ANY), min_size=1, max_size=3), is_first=st.booleans())
    def add_pile(self, pages, is_first):
        names = []
        for student, kind in pages:
            writer, kind = pick(self.papers, student), pick(["answers", "torn", "answers", "working"], kind)
            reading = {"answers": self.readings[writer], "working": working_page(self.readings[writer])}.get(kind)
            names.append(name := f"scan-{next(self.serial)}.jpg")
            picture = save_scan(self.folder / name, reading or page_without_codes(), name)
            self.scans[picture] = Scan(writer, self.papers[writer], kind, name)
        self.named = names + self.named if is_first else self.named + names
        self.grade()

    @rule(which=ANY, leaves_one_out=st.booleans())
    def name_the_files_otherwise(self, which, leaves_one_out):
        names = [scan.name for scan in self.scans.values()][::-1]
        self.named = [name for name in names if not (leaves_one_out and name == pick(names[:-1], which))]
        self.grade()

    def grade(self):
        self.check(mechexam.grade(self.build, [self.folder / name for name in self.named], self.out))

    @rule(edit=st.sampled_from(["swap", "rotate", "new", "zeros", "surname"]), which=ANY, then_grades=st.booleans())
    def correct_the_roster(self, edit, which, then_grades):
        people, at = self.course.people, which % len(self.course.people)
        ids = [person.id for person in people]
        if edit == "swap":
            ids[at], ids[at - 1] = ids[at - 1], ids[at]
        ids = ids[1:] + ids[:1] if edit == "rotate" else ids
        ids[at] = {"new": str(next(self.serial)), "zeros": f"0{ids[at]}"}.get(edit, ids[at])
        people[:] = [replace(person, id=new) for person, new in zip(people, ids, strict=True)]
        if edit == "surname":
            people[at] = replace(people[at], name=f"{first_name(people[at].name)} Kralj{next(self.serial)}")
        self.course.build()
        if then_grades:
            self.grade()

    @rule(unit=st.sampled_from(["GPa", "MPa"]))
    def change_a_unit(self, unit):
        self.course.setting = replace(self.course.setting, stress_unit=unit)
        self.course.build()

    @rule(marker=MARKERS, on_a_copy=st.booleans(), how_many=st.integers(1, 4), which=ANY, finishes=st.booleans())
    def review(self, marker, on_a_copy, how_many, which, finishes):
        folder = shutil.copytree(self.out, self.folder / "copy") if on_a_copy else self.out
        lecturer = Lecturer(folder, marker=marker)
        for _ in range(how_many):
            if queue := lecturer.queue:
                self.decide(lecturer, queue[0] if which % 3 else pick(queue, which))
        if on_a_copy:
            for log in folder.glob(f"decisions-{marker.lower()}.jsonl"):
                shutil.copy(log, self.out)
            shutil.rmtree(folder)
        if finishes:
            self.check(Lecturer(self.out, marker=marker).finish())

    def decide(self, lecturer, item):
        view = lecturer.desk.open(item)
        event(f"decided on a {type(item).__name__}")
        if isinstance(item, PaperItem):
            writer = self.scans[view["pictures"][0]].writer
            lecturer.decide(item, student=self.id_of(writer))
            self.given |= dict.fromkeys(view["pictures"], writer)
        elif isinstance(item, PageItem):
            scan = self.scans[item.picture]
            holder = next((it for it, own in lecturer.folder.summaries.items() if own.paper == scan.paper.code), None)
            student = self.id_of(scan.writer) if scan.paper.holder else holder or scan.paper.code
            lecturer.decide(item, student=student, page=1)
            self.given[item.picture] = scan.writer
        elif isinstance(item, BoxItem) and view["pictures"]:
            scan = self.scans[view["pictures"][0]]
            self.comments[scan.writer, item.part] = comment = f"For-{scan.writer}-{next(self.serial)}"
            lecturer.decide(item, action="mark", fraction=0.75, text=scan.paper.boxes(0)[item.part], comment=comment)

    @rule(which=ANY)
    def set_a_mark_in_the_overrides(self, which):
        self.grade()
        students = [it for it in read_json(self.out / "results.json")["students"] if it["name"]]
        if (writer := first_name(pick(students, which)["name"])) not in self.overridden.values():
            self.overridden[comment := f"For-{writer}-{next(self.serial)}"] = writer
            entry = (
                f'[[mark]]\nstudent = "{self.id_of(writer)}"\npart = "1.f"\nfraction = 0.25\ncomment = "{comment}"\n'
            )
            write(self.out / "overrides.toml", (self.out / "overrides.toml").read_text(encoding="utf-8") + entry)
            self.grade()

    @rule()
    def hand_back(self):
        results = Lecturer(self.out).finish()
        self.check(results)
        handed = mechexam.handback(self.out, self.folder / "back")
        for student, result in zip(handed.students, results.students, strict=True):
            pdf = (self.folder / "back" / student.pdf).read_bytes()
            writers = [scan.writer for scan in self.scans.values() if (self.folder / scan.name).read_bytes() in pdf]
            assert len(writers) == student.scanned_pages
            assert set(writers) <= {self.writer_of(result)}

    @rule(what=st.sampled_from(["built", "marked"]))
    def rename_a_folder(self, what):
        name = f"{what}-{next(self.serial)}"
        (self.folder / getattr(self.course, what)).rename(self.folder / name)
        setattr(self.course, what, name)
        self.grade()

    @rule(seed=st.sampled_from([1, 2]))
    def run_a_resit_under_the_same_names(self, seed):
        """This sitting's files are put aside, and its marks are reviewed while the resit has the old names."""
        self.grade()
        names = [self.course.built, self.course.marked, *self.named]
        for name in names:
            (self.folder / name).rename(self.folder / f"first-{name}")
        resit = replace(self.course, setting=replace(self.course.setting, seed=seed))
        paper = resit.build()[0]
        for name in self.named:
            save_scan(self.folder / name, answer_page(self.build, paper.code, paper.boxes(0)), f"resit {name}")
        mechexam.grade(self.build, [self.folder / name for name in self.named], self.out)
        first = self.folder / f"first-{self.course.marked}"
        before = files_in(first)
        with pytest.raises(Refusal, match="no longer what this folder was marked from"):
            Lecturer(first).finish()
        assert files_in(first) == before
        for name in names:
            shutil.rmtree(self.folder / name) if (self.folder / name).is_dir() else (self.folder / name).unlink()
            (self.folder / f"first-{name}").rename(self.folder / name)

    def writer_of(self, student):
        """The first name of a result's student, or of the writer of a paper that is still listed under its code."""
        by_code = {paper.code: writer for writer, paper in self.papers.items()}
        return first_name(student.name) or by_code[student.id]

    def check(self, results):
        shown = set()
        for student in results.students:
            writer = self.writer_of(student)
            assert student.variant == self.papers[writer].code
            assert not student.name or student.id == self.id_of(writer)
            for part in student.problems[0].parts:
                assert all(comment.startswith(f"For-{writer}-") for comment in part.comment.split())
                shown |= set(part.comment.split())
                if part.marker in ("Maja", "Jure"):
                    assert (part.verdict, part.fraction) == ("correct", 0.75)
        notices = [entry for entry in results.review if entry.kind != "absent"]

        def is_reported(writer):
            ids = {self.id_of(writer), self.papers[writer].code}
            return any(
                entry.id in ids or writer in entry.message or entry.values.get("who") in ids for entry in notices
            )

        for (writer, part), comment in self.comments.items():
            event(f"a manual mark is kept: {comment in shown}")
            about_it = (it for it in notices if it.part == part or f"1.{part}" in it.values.get("parts", ""))
            is_named = any(it.code == "decisions-unused" or "had your" in it.message for it in about_it)
            assert comment in shown or (is_named and is_reported(writer))
        for comment in self.overridden:
            assert comment in shown or any(entry.code.startswith("override") for entry in notices)
        marked = {self.writer_of(student): student for student in results.students}
        for picture, writer in self.given.items():
            if self.scans[picture].name in self.named:
                is_unknown = any(entry.picture == picture and entry.id is None for entry in notices)
                assert not is_unknown or not self.papers[writer].holder
                assert is_unknown or writer in marked
                assert self.scans[picture].kind == "torn" or marked[writer].name


@pytest.mark.parametrize("lecturers", [1, pytest.param(25, marks=pytest.mark.slow)])
def test_no_page_or_mark_goes_astray(monkeypatch, lecturers):
    use_simulated_reader(monkeypatch)
    run_state_machine_as_test(
        LecturerWithScans,
        settings=settings(
            max_examples=int(os.environ.get("MECHEXAM_LECTURERS", lecturers)),
            stateful_step_count=20,
            phases=[Phase.generate],  # shrinking takes many minutes, and twenty steps can be read as they are
            suppress_health_check=list(HealthCheck),
        ),
    )
