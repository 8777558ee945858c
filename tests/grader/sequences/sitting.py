"""One sitting of an exam, and the steps that several sequences share.

A sequence is a row of ordinary things that a lecturer does, none of which may move or lose a mark unseen.
The problem has three parts of 4 points each. Every student who writes the right answers has 12 points.
"""

import shutil
from dataclasses import replace

import mechexam
from grader.review.items import PageItem, PaperItem
from tests.exams import read_json, write
from tests.grader.reviewing import Lecturer, box
from tests.lecturer import Course, Paper, Person, Problem, Setting
from tests.simulated_scans import answer_page, page_without_codes, save_scan

ANA, BOR, CENE = Person("101", "Ana Novak"), Person("102", "Bor Kos"), Person("103", "Cene Zupan")


class Sitting(Course):
    def __init__(self, folder, seed=1):
        super().__init__(folder, [ANA, BOR, CENE], Setting(seed, (Problem(points=12),), scan=True), spares=1)
        self.ana, self.bor, self.cene = self.build()
        (self.spare,), self.out, self.pictures = self.spare_papers, folder / "marked", {}

    def page(self, paper, changes=None, **more):
        return answer_page(self.folder / "build", paper.code, paper.boxes(0) | (changes or {}), **more)

    def scan(self, name, reading):
        self.pictures[name] = save_scan(self.folder / f"{name}.jpg", reading, name)
        return self.pictures[name]

    def mark(self, *names, **options):
        files = [self.folder / (name if "." in name else f"{name}.jpg") for name in names]
        return mechexam.grade(self.folder / "build", files, self.out, **options)

    def correct_ids(self, *ids, force=False):
        self.people = [replace(person, id=new) for person, new in zip(self.people, ids, strict=True)]
        self.build(force=force)

    def pages_handed_back(self):
        handed = mechexam.handback(self.out, self.folder / "back")
        scans = {name: (self.folder / f"{name}.jpg").read_bytes() for name in self.pictures}
        pdfs = {student.name: (self.folder / "back" / student.pdf).read_bytes() for student in handed.students}
        return {student: [name for name, scan in scans.items() if scan in pdf] for student, pdf in pdfs.items()}


def points(results):
    return {student.name or student.id: student.points for student in results.students}


def codes(results):
    return [entry.code for entry in results.review if entry.kind != "absent" or entry.code.endswith("-lost")]


def give_spare_to_ana(sitting):
    sitting.scan("spare", sitting.page(sitting.spare, written_id=""))
    sitting.scan("cene", sitting.page(sitting.cene, {"f": ""}))
    sitting.mark("spare", "cene")
    Lecturer(sitting.out).decide(PaperItem(sitting.spare.code, sitting.spare.code), student="101")


def scan_a_torn_page_and_cene_s(sitting):
    picture = sitting.scan("torn", page_without_codes())
    sitting.scan("cene", sitting.page(sitting.cene))
    return picture


def type_the_torn_page_for_ana(sitting, picture):
    sitting.mark("torn", "cene")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(PageItem(picture), student="101", page=1)
    for part, text in sitting.ana.boxes(0).items():
        lecturer.decide(box("101", part), text=text)
    return lecturer.finish()


def place_ana_s_page(sitting):
    assert points(type_the_torn_page_for_ana(sitting, scan_a_torn_page_and_cene_s(sitting)))["Ana Novak"] == 12


def provisional(results):
    """The ids of the students whose PDFs would say that their marks may change."""
    return {it.id for it in results.review if not it.routine and it.kind not in ("absent", "file")} - {None}


def one_variant_for_all(sitting):
    shutil.rmtree(sitting.folder / "build")
    mechexam.build(sitting.folder / "exam.toml", sitting.folder / "build", variants=1, formats=[])
    (it,) = read_json(sitting.folder / "build/key.json")["variants"]
    return Paper(None, sitting.setting, it["code"], it["problems"])


def write_rows(sitting, *rows, file="typed.csv"):
    lines = (
        f"{student},{name},{paper.code},{','.join((paper.boxes(0) | more).values())}\n"
        for student, name, paper, more in rows
    )
    write(sitting.folder / file, "id,name,variant,1.C,1.tau,1.f\n" + "".join(lines))


def by_id(results):
    return {it.id: it.points for it in results.students}
