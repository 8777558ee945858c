"""A small exam with a key written out here, so that tests of the readers don't depend on what is drawn."""

import csv
import io
from functools import cache

import msgspec

from generator.variants.assignment import issue
from reference.exam.exam_file import read_shape
from reference.exam.key import Variant, make_key
from reference.exam.model import compile_exam
from reference.family.loader import load_family

SECTION = {"family": "i-section-shear", "ask": ["J_t", "tau_max"]}
SHRINK_FIT = {"family": "shrink-fit-temperature", "ask": ["T_hub", "below_limit"]}

# Id, name, the paper's code, and the problems' codes. The first six students are those of the Moodle exports.
PAPERS = (
    ("0230017", "Žiga Čuš", "C2DFHK", "7KQ2-M4XD", "H5VD-6CJE"),
    ("0230018", "Maja Novak", "M3NPRT", "B9TW-3HRC", "R3ZG-9WBT"),
    ("0230019", "Георги Петров", "V4WXY7", "X2NF-8PLA", "D4K77CM"),
    ("0230020", "Siobhán O'Neil", "H5J289", "F6H2K9P", "J7M3R5T"),
    ("0230021", "Jörg Müller-Weiß", "K6C3D4", "N8P4V6W", "R9T5X7Y"),
    ("0230022", "Ana Kovač", "P7F5H6", "W2X6C8D", "Y3C7F9H"),
    (None, "", "T8R7N9", "C4F8J2K", "D5H9M3N"),
)


@cache
def _drawn(problems):
    settings = read_shape({"title": "Midterm", "seed": 1, "problem": msgspec.json.decode(problems)})
    names = [question.family for problem in settings.problem for question in problem.questions()]
    exam = compile_exam(settings, {name: load_family(name)[0] for name in names})
    return exam, issue(exam, [], len(PAPERS), (), lambda _: None)[0]


def small_exam(papers=PAPERS, problems=(SECTION, SHRINK_FIT), emails=False):
    """The key and the exam."""
    exam, drawn = _drawn(msgspec.json.encode(problems))
    variants = []
    for index, (student, name, code, *codes) in enumerate(papers):
        problems = zip(drawn[index % len(drawn)].problems, codes, strict=False)
        issued = tuple(msgspec.structs.replace(problem, code=code) for problem, code in problems)
        variants.append(Variant(student, code, issued, name, f"s{student}@example.org" if emails and student else ""))
    return make_key(exam, variants), exam


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def typed(answers):
    """What each student typed, in the exam's order. A damaged answer is None."""
    return {
        one.id: [None if answer.damaged else answer.text for work in one.works for answer in work.answers.values()]
        for one in answers.submissions
    }


def said(answers, student=None):
    """The review's messages about a student, or about the whole file."""
    return " | ".join(entry.message for entry in answers.review if entry.id == student)
