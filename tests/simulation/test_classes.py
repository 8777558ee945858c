"""Simulated classes, whose formulas are written apart from the families, put through the real marking."""

import math
import random

import pytest

from reference.exam.answer_key import Solved
from tests.exams import FAMILIES, ROOT, deal, family, marked, question, read_json, variants
from tests.simulation.formulas import FORMULAS, shortcut_mixes
from tests.simulation.student import SIZES, Student

MISTAKES = [(name, mistake) for name in FAMILIES for mistake in family(name).mistakes]


def work(solved, student):
    given = {name: q.value if isinstance(q.value, str) else q.value * SIZES[q.unit] for name, q in solved.given.items()}
    return FORMULAS[solved.question.family.name.replace("-", "_")](given, student)


def typed(solved, answers, turn=0):
    texts = {}
    for part in solved.question.parts:
        answer = answers[part.name]
        if isinstance(answer, tuple):
            answer = answer[turn % len(answer)] if answer else ""
        texts[part.name] = answer if isinstance(answer, str) else f"{answer / SIZES[part.step.unit.name]:.9e}"
    return texts


def refused(class_):
    for seed, solved in enumerate(class_):
        methods = list(solved.values)
        student = Student(methods[seed % len(methods)], seed=seed)
        for mark in marked(solved, typed(solved, work(solved, student), seed)).marks:
            if mark.verdict != "correct":
                yield mark.part.name, mark.typed, mark.right, dict(solved.given)


def test_no_family_is_left_out_of_the_simulation():
    assert {case["family"] for case in read_json(ROOT / "tests/cases/worked-examples.json")} <= set(FAMILIES)
    assert [name for name in FAMILIES if name.replace("-", "_") not in FORMULAS] == []


@pytest.mark.sampled(every=10)
@pytest.mark.parametrize("name", FAMILIES)
def test_no_valid_answer_is_refused(name):
    assert list(refused(variants(name))) == []


@pytest.mark.sampled(every=10)
@pytest.mark.parametrize("name", FAMILIES)
def test_no_valid_answer_is_refused_with_every_step_asked_and_every_method_accepted(name):
    sample = variants(name)[0]
    steps = [step for step in work(sample, Student(sample.question.methods[0])) if step in family(name).steps]
    assert list(refused(deal(question(name, ask=steps, methods=list(family(name).methods)), 200))) == []


@pytest.mark.slow
def test_a_student_who_finds_the_tube_s_stress_by_skew_bending_is_not_refused():
    for solved in variants("tube-equivalent-stress", 2000):
        given, right = solved.inputs, solved.right["huber"]["sigma_b"]
        for student in (Student("huber", seed=seed) for seed in range(12)):
            about_y, about_z = (student(given[force] * given["L"]) for force in ("F_2", "F_1"))
            inertia = student(student.pi * (given["D"] ** 4 - given["d"] ** 4) / 64)
            beta = student(math.atan(about_y / about_z))
            y, z = (student(given["D"] / 2 * turn(beta)) for turn in (math.cos, math.sin))
            assert right.covers(student((about_z * y + about_y * z) / inertia))


@pytest.mark.sampled(every=21)
@pytest.mark.parametrize("shortcuts", [True, False], ids=["with shortcuts", "without"])
@pytest.mark.parametrize("name", FAMILIES)
def test_answers_seven_percent_beyond_every_valid_way_and_wrong_choices_are_not_accepted(name, shortcuts):
    # Each half of the class sits the exam under one of the settings.
    posed, half = question(name, shortcuts=shortcuts), variants(name)[shortcuts::2]
    for turn, solved in enumerate(Solved(posed, one.given) for one in half):
        mixes = [(), *(shortcut_mixes(name) if shortcuts else ())]
        exact = [work(solved, Student(method, shortcuts=mix)) for method in solved.values for mix in mixes]
        answers = {}
        for part in solved.question.parts:
            right = [answers[part.name] for answers in exact]
            if not part.step.kind.is_numeric:
                names = {name for one in right for name in ([one] if isinstance(one, str) else one)}
                answers[part.name] = tuple(option for option in solved.options(part.step) if option not in names)
            elif part.step.kind.repetition:  # a direction has no size of its own, so the share is of a radian
                answers[part.name] = max(right) + 0.07 if turn % 2 else min(right) - 0.07
            else:
                answers[part.name] = 1.07 * max(right, key=abs) if turn % 2 else 0.93 * min(right, key=abs)
        assert "correct" not in [mark.verdict for mark in marked(solved, typed(solved, answers, turn)).marks]


@pytest.mark.sampled(every=70)
@pytest.mark.parametrize(("name", "mistake"), MISTAKES)
def test_a_mistake_is_named_and_costs_marks_once(name, mistake):
    made = 0
    for seed, solved in enumerate(variants(name)[:120]):
        method = list(solved.values)[seed % len(solved.values)]
        right, spoiled = work(solved, Student(method)), work(solved, Student(method, mistake))
        numeric = [part for part in solved.question.parts if part.step.kind.is_numeric]
        size = {part.name: abs if part.step.sign == "magnitude" else float for part in numeric}
        if all(size[part](spoiled[part]) == pytest.approx(size[part](right[part])) for part in size):
            continue
        made += 1
        answers = typed(solved, work(solved, Student(method, mistake, seed)))
        marks = [mark for mark in marked(solved, answers).marks if mark.verdict != "blank"]
        lost = [mark for mark in marks if mark.fraction < 1]
        printed = [one.value for one in solved.given.values()]
        if all(float(answers[part]) in printed for part in size) and "wrong" in [mark.verdict for mark in lost]:
            # By chance every number is a given, which only the working can tell from copying.
            assert all(mark.doubt for mark in lost if mark.verdict != "mistake")
            continue
        assert [mark.verdict for mark in lost] == ["mistake"], (marks, solved.given)
        assert mistake in [slip.name for slip in lost[0].slips]
    assert made >= 10


@pytest.mark.slow
@pytest.mark.parametrize("name", FAMILIES)
def test_zeros_and_random_values_earn_next_to_nothing(name):
    chance = random.Random(name)
    zeros, guesses = [], []
    for solved in variants(name):
        numeric = [part.name for part in solved.question.parts if part.step.kind.is_numeric]
        right = typed(solved, work(solved, Student(solved.question.methods[0])))
        # Six decades round the right value, which is as kind to a guesser as six decades can be.
        guess = {part: f"{float(right[part]) * 10 ** chance.uniform(-3, 3):.2e}" for part in numeric}
        for fractions, answers in ((zeros, dict.fromkeys(numeric, "0")), (guesses, guess)):
            fractions += [mark.fraction for mark in marked(solved, answers).marks if mark.part.name in numeric]
    assert sum(zeros) == 0
    assert sum(guesses) / len(guesses) < 0.05
