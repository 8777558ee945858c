"""A lecturer's course in a folder, and students who work its spring on a calculator, apart from the product."""

import csv
import math
from dataclasses import dataclass, field, replace

import tomli_w

import mechexam
from tests.exams import read_json, write, write_rows

PER_BASE_UNIT = {"": 1, "MPa": 1, "GPa": 1e-3, "mm": 1, "m": 1e-3}
LABELS = {"C": "Spring index", "tau": "Largest shear stress", "f": "Deflection"}


@dataclass(frozen=True)
class Person:
    id: str
    name: str
    email: str = ""


@dataclass(frozen=True)
class Problem:
    ask: tuple = ("C", "tau", "f")
    methods: tuple = ("wahl", "plain")
    points: int = 10
    forces: tuple = (100, 900)


@dataclass(frozen=True)
class Setting:
    """All that the exam file and the family say."""

    seed: int = 1
    problems: tuple = (Problem(),)
    stress_unit: str = "MPa"
    length_unit: str = "mm"
    dead_coils: int = 0
    scan: bool = False

    def unit(self, part):
        return {"C": "", "tau": self.stress_unit, "f": self.length_unit}[part]

    def with_problem(self, index=0, **changes):
        problems = [replace(one, **changes) if at == index else one for at, one in enumerate(self.problems)]
        return replace(self, problems=tuple(problems))


@dataclass(frozen=True)
class Paper:
    """As it was printed, with every box filled in rightly."""

    holder: Person
    setting: Setting
    code: str
    problems: list

    def boxes(self, index):
        problem, given = self.setting.problems[index], self.problems[index]["given"]
        F, D, d, n, G = (given[name]["value"] for name in ("F", "D", "d", "n", "G"))
        C = D / d
        K = {"wahl": (4 * C - 1) / (4 * C - 4) + 0.615 / C, "plain": 1}[problem.methods[0]]
        values = {
            "C": C,
            "tau": K * 8 * F * D / (math.pi * d**3),
            "f": 8 * F * D**3 * (n - self.setting.dead_coils) / (G * d**4),
        }
        return {part: f"{values[part] * PER_BASE_UNIT[self.setting.unit(part)]:.4e}" for part in problem.ask}


@dataclass
class Course:
    folder: object
    people: list
    setting: Setting = field(default_factory=Setting)
    built: str = "build"
    marked: str = "marked"
    spares: int = 0

    def build(self, formats=(), force=False):
        """The papers, in the order of the roster."""
        write(self.folder / "spring.toml", _family(self.setting))
        write(self.folder / "exam.toml", _exam(self.setting))
        rows = [[one.id, one.name, one.email] for one in self.people]
        roster = write_rows(self.folder / "roster.csv", [["id", "name", "email"], *rows])
        out = self.folder / self.built
        built = mechexam.build(
            self.folder / "exam.toml", out, roster=roster, variants=self.spares, formats=formats, force=force
        )
        self.notes = " ".join(built.notes)
        (sheet,) = (path for path in built.files if path.suffix == ".csv")
        self.header = next(csv.reader(sheet.read_text(encoding="utf-8-sig").splitlines()))
        issued = read_json(out / "key.json")["variants"]
        self.spare_papers = [
            Paper(None, self.setting, it["code"], it["problems"]) for it in issued if not it["student"]
        ]
        variants = {one["student"]: one for one in issued}
        return [Paper(one, self.setting, variants[one.id]["code"], variants[one.id]["problems"]) for one in self.people]

    def sheet(self, papers, header=None, without=(), box_by_box=False):
        """Each number typed as it stands, under its part's heading or else in the order of the boxes."""
        header = [heading for heading in header or self.header if heading not in without]
        rows = []
        for paper in papers:
            cells = {"id": paper.holder.id, "name": paper.holder.name, "variant": paper.code}
            for index in range(len(paper.problems)):
                boxes = paper.boxes(index)
                columns = [heading.split()[0] for heading in header if heading.startswith(f"{index + 1}.")]
                names = columns if box_by_box else [f"{index + 1}.{part}" for part in boxes]
                cells |= dict(zip(names, boxes.values(), strict=False))
            rows.append([cells.get(heading.split()[0], "") for heading in header])
        return write_rows(self.folder / "typed.csv", [header, *rows])

    def download(self, papers):
        """Moodle's Responses report, for a quiz that holds the papers' questions."""
        count = len(papers[0].problems)
        header = ["Last name", "First name", "ID number", "Email address", "Status", "Started", "Completed"]
        header += ["Duration", "Grade/10.00"]
        header += [f"{kind} {number + 1}" for number in range(count) for kind in ("Question", "Response")]
        rows = []
        for paper in papers:
            first, last = paper.holder.name.split()
            time = "21 December 2026  10:00 AM"
            row = [last, first, paper.holder.id, paper.holder.email, "Finished", time, time, "1 sec", "0.00"]
            for index in range(count):
                boxes = paper.boxes(index)
                lines = (
                    f"{'abc'[at]}) {LABELS[part]} {part.replace('tau', 'τ')} = _____ {paper.setting.unit(part)}"
                    for at, part in enumerate(boxes)
                )
                row.append(
                    f"Variant {paper.problems[index]['code']} · Spring\nA spring is loaded.\n" + "\n".join(lines)
                )
                row.append("; ".join(f"part {at}: {typed}" for at, typed in enumerate(boxes.values(), 1)))
            rows.append(row)
        return write_rows(self.folder / "quiz.csv", [header, *rows])

    def grade(self, answers):
        return mechexam.grade(self.folder / self.built, answers, self.folder / self.marked)


def _exam(setting):
    problems = [
        {
            "family": "spring.toml",
            "ask": one.ask,
            "methods": one.methods,
            "points": one.points,
            "given": {"F": {"min": f"{one.forces[0]} N", "max": f"{one.forces[1]} N", "step": "10 N"}},
        }
        for one in setting.problems
    ]
    return tomli_w.dumps({"title": "Springs", "seed": setting.seed, "scan": setting.scan, "problem": problems})


def _family(setting):
    return f"""
title = "Spring"
statement = "A spring is loaded."
ask = ["C", "tau", "f"]
[given]
F = {{ min = "100 N", max = "2000 N", step = "10 N", label = "Force" }}
D = {{ min = "30 mm", max = "50 mm", step = "1 mm", label = "Coil diameter" }}
d = {{ values = ["4 mm", "5 mm", "6 mm"], label = "Wire diameter" }}
n = {{ min = 6, max = 12, step = 1, label = "Coils" }}
G = {{ value = "81500 MPa", label = "Shear modulus" }}
[steps]
C = {{ formula = "D/d", label = "{LABELS["C"]}" }}
K = {{ label = "Stress factor" }}
tau = {{ unit = "{setting.stress_unit}", formula = "K*8*F*D/(pi*d^3)", label = "{LABELS["tau"]}" }}
f = {{ unit = "{setting.length_unit}", formula = "8*F*D^3*(n - {setting.dead_coils})/(G*d^4)", label = "Deflection" }}
[methods]
wahl = {{ K = "(4*C - 1)/(4*C - 4) + 0.615/C", label = "with Wahl's factor" }}
plain = {{ K = "1", label = "without it" }}
"""
