"""A class that sits an exam, and its marking. The I-section's answers are worked here, apart from its family."""

import csv
import json

from generator.variants.assignment import issue
from grader.grade import grade
from reference.exam.exam_file import read_shape
from reference.exam.key import encode_key, make_key
from reference.exam.model import compile_exam
from reference.exam.student import Student
from reference.family.loader import load_family

SECTION = {"family": "i-section-shear", "points": 12}
PARTS = ("J_t", "W_t", "tau_max")


def section(issued, method="mid-line", eta=1.31):
    """J_t, W_t and tau_max, in the units of the answer sheet."""
    h, b, t_f, t_w, torque = (issued.given[name].value for name in ("h", "b", "t_f", "t_w", "T"))
    flange, web = {"mid-line": (b, h - t_f), "clear-web": (b, h - 2 * t_f), "full-web": (b - t_w, h)}[method]
    constant = eta / 3 * (2 * flange * t_f**3 + web * t_w**3)
    return [constant, constant / t_f, torque * 1e6 * t_f / constant]


def written(values, figures=5):
    return [f"{value:.{figures}g}" for value in values]


class Sitting:
    """An exam built into `folder`/build for students s0, s1 and so on, and marked into `folder`/out."""

    def __init__(self, folder, size=4, problems=(SECTION,), students=None, **settings):
        shape = read_shape({"title": "Midterm", "seed": 7, "problem": list(problems), **settings})
        names = [question.family for problem in shape.problem for question in problem.questions()]
        self.exam = compile_exam(shape, {name: load_family(name, folder, shape.language)[0] for name in names})
        students = students or [(f"s{index}", f"Student {index}") for index in range(size)]
        roster = [Student(student, name, f"u{index}@example.org") for index, (student, name) in enumerate(students)]
        self.variants = issue(self.exam, roster, 0, (), lambda _: None)[0]
        self.build, self.out, self.answers = folder / "build", folder / "out", folder / "answers.csv"
        self.build.mkdir(parents=True)
        (self.build / "key.json").write_bytes(encode_key(make_key(self.exam, self.variants)))

    def values(self, student, problem=0, **how):
        return section(self.variants[student].problems[problem], **how)

    def right(self, student, problem=0, **how):
        return written(self.values(student, problem, **how))

    def hand_in(self, answers):
        """A row of cells for each of the first students."""
        rows = [[one.student, one.code, *cells] for one, cells in zip(self.variants, answers, strict=False)]
        self._write([["id", "variant", *(column.header for column in self.exam.columns)], *rows])
        return self

    def download(self, attempts):
        """Moodle's Responses report, from (student, Moodle's grade of 100, a list of answers for each problem)."""
        header = ["Last name", "First name", "ID number", "Email address", "Status", "Started", "Completed"]
        header += ["Duration", "Grade/100.00"]
        header += [f"{kind} {one.number}" for one in self.exam.problems for kind in ("Question", "Response")]
        rows = []
        for minute, (student, moodle_grade, *problems) in enumerate(attempts):
            variant, time = self.variants[student], f"21 December 2026  10:{minute:02} AM"
            row = [str(student), "Student", variant.student, variant.email, "Finished", time, time, "1 sec"]
            row.append(f"{moodle_grade:.2f}")
            for issued, typed in zip(variant.problems, problems, strict=True):
                row.append(f"Find {' _____ ' * len(typed)} Variant {issued.code}")
                row.append("; ".join(f"part {number}: {text}" for number, text in enumerate(typed, 1)))
            rows.append(row)
        self._write([header, *rows])
        return self

    def grade(self, text=None, **options):
        """`text` goes into an overrides file beside the key."""
        if text is not None:
            (self.build / "overrides.toml").write_text(text, encoding="utf-8")
        return grade(self.build, self.answers, self.out, **options)

    def read(self, name):
        return (self.out / name).read_text(encoding="utf-8")

    def results_json(self):
        return json.loads(self.read("results.json"))

    def gradebook(self):
        with (self.out / "grades.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def _write(self, rows):
        with self.answers.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)


def parts(results, student=0, problem=0):
    return results.students[student].problems[problem].parts
