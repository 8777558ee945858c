"""A lecturer who builds, edits and marks in any order. MECHEXAM_LECTURERS=500 plays more of them."""

import os
import shutil
import tempfile
from dataclasses import replace
from itertools import count, permutations
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, event, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from reference.errors import Refusal
from tests.exams import files_in, write
from tests.lecturer import Course, Person, Problem, Setting

ASKS = [ask for size in (3, 2, 1) for ask in permutations(("C", "tau", "f"), size)]
NAMES = ["Ana Novak", "Bor Kos", "Cene Zupan", "Jörg Weiß"]
OWN = ["notes.txt", "feedback/notes.txt", "per-student/list.txt", "feedback/101.html", "exams.tex", "grades.csv"]
OURS = ["answers.csv", "exams.tex", "grades.xlsx", "report.html", "feedback/101.html"]
INPUTS = ["exam.toml", "spring.toml", "roster.csv", "typed.csv", "quiz.csv"]
ANY = st.integers(0, 11)

EXAM_EDITS = st.one_of(
    st.fixed_dictionaries({"ask": st.sampled_from(ASKS)}),
    st.fixed_dictionaries({"methods": st.sampled_from([("wahl",), ("plain",), ("plain", "wahl")])}),
    st.fixed_dictionaries({"points": st.sampled_from([3, 10])}),
)
FAMILY_EDITS = st.one_of(
    st.fixed_dictionaries({"stress_unit": st.sampled_from(["GPa", "MPa"])}),
    st.fixed_dictionaries({"length_unit": st.sampled_from(["m", "mm"])}),
    st.fixed_dictionaries({"dead_coils": st.sampled_from([2, 0])}),
)
# Most edits are followed by a build, so that a short run gets to mark across them.
THEN = st.sampled_from(["build", "build", "force", "nothing"])


def pick(things, number):
    return things[number % len(things)]


class Lecturer(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.serial = count(200)
        self.handed_out = []  # each build's papers and its sheet's header
        self.checked = 1
        self.own = {}  # the lecturer's files, which stay where they are
        self.edits = set()  # to our files, which may be kept under any name

    def teardown(self):
        shutil.rmtree(self.folder)

    @initialize(folders=st.sampled_from([("build", "marked"), (".", "."), ("build", "build")]), addresses=st.booleans())
    def start(self, folders, addresses):
        people = [Person(f"10{at + 1}", name, f"u{at}@x.si" * addresses) for at, name in enumerate(NAMES[:2])]
        self.course = Course(self.folder, people, Setting(), *folders)
        self.build("build", latex=False)

    @rule(how=st.sampled_from(["build", "force"]), latex=st.booleans())
    def build(self, how, latex=False):
        if how != "nothing" and (papers := self.attempt(self.course.build, ["latex"] * latex, how == "force")):
            self.handed_out.append((papers, self.course.header))
            self.issued = papers

    def attempt(self, command, *arguments):
        def outputs():
            return {name: data for name, data in files_in(self.folder).items() if name not in INPUTS}

        before = outputs()
        try:
            return command(*arguments)
        except Refusal:
            event(f"{command.__name__} refused")
            assert outputs() == before

    @rule(which=ANY, edit=EXAM_EDITS, then=THEN)
    def edit_a_problem(self, which, edit, then):
        self.course.setting = self.course.setting.with_problem(which % len(self.course.setting.problems), **edit)
        self.build(then)

    @rule(edit=st.sampled_from(["add", "reorder", "remove", "seed"]), then=THEN)
    def edit_the_exam(self, edit, then):
        setting = self.course.setting
        changes = {
            "add": {"problems": (*setting.problems[:2], Problem(ask=("tau", "f"), forces=(100, 1500)))},
            "reorder": {"problems": setting.problems[::-1]},
            "remove": {"problems": setting.problems[:1]},
            "seed": {"seed": 3 - setting.seed},
        }
        self.course.setting = replace(setting, **changes[edit])
        self.build(then)

    @rule(edit=FAMILY_EDITS, then=THEN)
    def edit_the_family(self, edit, then):
        self.course.setting = replace(self.course.setting, **edit)
        self.build(then)

    @rule(edit=st.sampled_from(["id", "zeros", "swap", "add", "remove", "name"]), which=ANY, name=ANY, then=THEN)
    def edit_the_roster(self, edit, which, name, then):
        people = self.course.people
        at, fresh = which % len(people), str(next(self.serial))
        one, other = people[at], people[at - 1]
        if edit in ("id", "zeros"):
            people[at] = replace(one, id=fresh if edit == "id" else f"0{one.id}")
        elif edit == "swap":
            people[at], people[at - 1] = replace(one, id=other.id), replace(other, id=one.id)
        elif edit == "add":
            people.append(Person(fresh, pick(NAMES, name), f"u{fresh}@x.si" * bool(one.email)))
        elif edit == "name":
            people[at] = replace(one, name=f"{one.name.split()[0]} Kralj")
        elif len(people) > 1:
            del people[at]
        self.build(then)

    @rule(name=st.sampled_from(OWN), beside_marks=st.booleans())
    def drop_a_file(self, name, beside_marks):
        path = self.folder / (self.course.marked if beside_marks else self.course.built) / name
        if not path.exists():
            self.own[path] = write(path, f"mine {next(self.serial)}").read_bytes()

    @rule()
    def tidy_up(self):
        while self.own:
            self.own.popitem()[0].unlink()

    @rule(which=ANY)
    def edit_an_output(self, which):
        paths = [self.folder / folder / name for folder in (self.course.built, self.course.marked) for name in OURS]
        if paths := [path for path in paths if path.exists() and path not in self.own]:
            path = pick(paths, which)
            self.edits.discard(path.read_bytes())
            self.edits.add(write(path, f"edited {next(self.serial)}").read_bytes())

    @rule(
        papers=ANY,
        header=ANY,
        without=st.sampled_from([(), (), ("name",), ("variant",)]),
        box_by_box=st.booleans(),
    )
    def mark_a_sheet(self, papers, header, without, box_by_box):
        papers = pick(self.handed_out, papers)[0]
        self.mark(papers, self.course.sheet(papers, pick(self.handed_out, header)[1], without, box_by_box))

    @rule(papers=ANY)
    def mark_a_quiz(self, papers):
        papers = pick(self.handed_out, papers)[0]
        self.mark(papers, self.course.download(papers))

    def mark(self, papers, answers):
        handed_in = answers.read_bytes()
        results = self.attempt(self.course.grade, answers)
        assert answers.read_bytes() == handed_in
        if results is None:
            return
        named = {entry.id for entry in results.review if entry.kind not in ("absent", "decimal-mark")}
        for paper in papers:
            code = paper.problems[0]["code"]
            holders = [one.holder.id for one in self.issued if one.code == paper.code]
            marked = [one for one in results.students if one.problems[0].code == code]
            is_full = [one.percent for one in marked] == [100]
            event(f"full marks: {is_full}")
            if not is_full:
                assert named & {paper.holder.id, *holders, *(one.id for one in marked), *self.ids_of(paper.holder)}
            # Nor do the marks go to someone else unremarked.
            for one in marked:
                assert one.name.split()[0] in paper.holder.name or one.id in named or not one.name

    def ids_of(self, person):
        return {one.holder.id for one in self.issued if one.holder.name == person.name}

    @invariant()
    def nothing_of_the_lecturer_s_is_lost(self):
        assert {path: path.read_bytes() for path in self.own} == self.own
        assert self.edits <= set(files_in(self.folder).values())
        assert not list(self.folder.rglob(".mechexam-*"))

    @invariant()
    def the_last_papers_can_still_be_marked(self):
        """Whatever the order of the other rules, each build is followed by marking what was handed out before it."""
        if len(self.handed_out) > self.checked:
            self.checked = len(self.handed_out)
            papers, header = self.handed_out[-2]
            self.mark(papers, self.course.sheet(papers, header))


TestLecturer = pytest.mark.slow(Lecturer.TestCase)
TestLecturer.settings = settings(
    max_examples=int(os.environ.get("MECHEXAM_LECTURERS", 25)),
    stateful_step_count=15,
    phases=[Phase.generate],  # shrinking takes many minutes, and fifteen steps can be read as they are
    suppress_health_check=list(HealthCheck),
)
