import math
import random

import pytest

from grader.insights.other_variants import HeldProblem, find_other_variants
from grader.insights.unexplained import Missed, TypedNumber, find_clusters
from tests.grader.marked_class import PARTS, SECTION, Sitting, written


def unexplained(ratios):
    return [Missed(f"s{index}", 0, "f", "", (TypedNumber("x", 1.0, ratio),)) for index, ratio in enumerate(ratios)]


def scattered(count, spread, seed):
    chance = random.Random(seed)
    return [{"m": math.exp(chance.gauss(0, spread))} for _ in range(count)]


def test_a_shared_factor_is_found_among_scattered_answers():
    (cluster,) = find_clusters(unexplained([{"m": 1.2 + 0.002 * step} for step in range(5)] + scattered(15, 2, 0)))
    assert cluster.students == ("s0", "s1", "s2", "s3", "s4")
    assert (cluster.ratio, cluster.unexplained) == (pytest.approx(1.204), 20)


def test_a_cluster_is_found_by_the_method_that_makes_it_one():
    (cluster,) = find_clusters(unexplained([{"a": 1.3 + 0.1 * step, "b": 1.5} for step in range(4)]))
    assert (cluster.method, cluster.ratio) == ("b", 1.5)


def test_two_students_and_opposite_signs_make_no_cluster():
    assert not find_clusters(unexplained([{"m": 1.5}, {"m": 1.5}, {"m": -1.5}]))


@pytest.mark.parametrize("count", [10, 50, 1000])
def test_scattered_answers_seldom_make_a_cluster(count):
    assert sum(bool(find_clusters(unexplained(scattered(count, 0.7, seed)))) for seed in range(40)) <= 4


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    return Sitting(tmp_path_factory.mktemp("large"), 200, [SECTION, SECTION])


def hints(sitting, answers):
    """`answers` gives the three numbers by student and problem."""
    missed = [
        Missed(
            f"s{student}",
            problem,
            "i-section-shear",
            sitting.variants[student].problems[problem].code,
            tuple(TypedNumber(part, float(text), {}) for part, text in zip(PARTS, written(values, 4), strict=True)),
        )
        for (student, problem), values in answers.items()
    ]
    pool = [HeldProblem(one.student, *problem) for one in sitting.variants for problem in enumerate(one.problems)]
    return find_other_variants(missed, pool, sitting.exam)


def honest(sitting):
    """Every student gets J_t wrong and carries on correctly, which is the likeliest way to fit another by chance."""
    chance, answers = random.Random(1), {}
    for student in range(len(sitting.variants)):
        for problem in range(2):
            factor = math.exp(chance.gauss(0, 0.5))
            answers[student, problem] = sitting.values(student, problem, eta=1.31 * factor)
    return answers


def test_an_honest_class_gets_no_hint_although_nearly_every_number_fits_somebody(large):
    answers = honest(large)
    stresses = [large.values(student)[2] for student in range(200)]
    fitting = [any(abs(answers[student, 0][2] / one - 1) < 0.01 for one in stresses) for student in range(200)]
    assert sum(fitting) > 100
    assert not hints(large, answers)


def test_a_copied_paper_stands_out_in_that_class(large):
    copied = {(3, problem): large.values(4, problem, method="clear-web") for problem in range(2)}
    (hint,) = hints(large, honest(large) | copied)
    assert (hint.student, hint.holder, [fit.parts for fit in hint.fits]) == ("s3", "s4", [PARTS, PARTS])
    assert hint.by_chance < 0.01


def test_hints_reach_the_report_and_change_no_mark(tmp_path):
    sitting = Sitting(tmp_path, 6)
    shared = [[*written([1.17 * sitting.values(student)[0]]), "", ""] for student in range(1, 5)]
    results = sitting.hand_in([sitting.right(5), *shared]).grade()
    report = sitting.read("report.html")
    assert "1.17 times the right answer" in report
    assert "fits the variant of <b><bdi>s5 (Student 5)" in report
    assert [student.points for student in results.students[1:]] == [0] * 4
    assert [entry.id for entry in results.review] == ["s5"]
