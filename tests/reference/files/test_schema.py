import re

import pytest

from grader.marking.overrides_file import MarkShape
from reference.errors import Refusal
from reference.exam.exam_file import read_shape
from reference.family.family_file import FamilyShape
from reference.files.schema import validate

PROBLEM = {"family": "shaft-sizing"}
EXAM = {"title": "Midterm", "seed": 1, "problem": [PROBLEM]}
FAMILY = {"statement": "A bar", "given": {"d": 1}, "steps": {"A": "d"}}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"problem": [PROBLEM] * 51}, "problem: there are 51 problems, and the limit is 50. Remove 1."),
        ({"problem": []}, "problem: it is empty. Give at least one problem."),
        ({"problem": [PROBLEM | {"ask": []}]}, "problem 1, ask: it is empty. Give at least one part."),
        ({"problem": [{"family": ["a", PROBLEM | {"methods": []}]}]}, "family 2, methods: it is empty."),
        ({"problem": [PROBLEM | {"points": 0}]}, "points: write a number above 0, not 0."),
        ({"problem": [PROBLEM | {"points": 2_000_000}]}, "write a number of at most 1 000 000, not 2000000."),
        ({"problem": [PROBLEM | {"points": 10**400}]}, "points: the number is too large."),
        ({"problem": [PROBLEM | {"weights": {"d": 1, "T": -1}}]}, "weights.T: write a number above 0, not -1."),
        ({"marking": {"tolerance": 2}}, "tolerance: write a number of at most 0.25, not 2. It is a fraction"),
        ({"grades": {"B": 70, "A": 110}}, "grades.A: write a number of at most 100, not 110."),
        ({"format": 0}, "format: write a whole number of at least 1, not 0."),
    ],
)
def test_an_exams_limits_are_named(change, message):
    with pytest.raises(Refusal, match=re.escape(message)):
        read_shape(EXAM | change)


@pytest.mark.parametrize(
    ("table", "shape", "message"),
    [
        (FAMILY | {"given": {f"a{n}": 1 for n in range(62)}}, FamilyShape, "62 givens, and the limit is 60. Remove 2."),
        (FAMILY | {"require": ["d > 0"] * 51}, FamilyShape, "require: there are 51 conditions, and the limit is 50."),
        (FAMILY | {"steps": {}}, FamilyShape, "steps: it is empty. Give at least one step."),
        ({"student": "1", "part": "1.d", "comment": "x" * 2001}, MarkShape, "2001 characters, and the limit is 2 000."),
    ],
)
def test_the_limits_of_families_and_overrides_are_named(table, shape, message):
    with pytest.raises(Refusal, match=re.escape(message)):
        validate(table, shape)
