"""Simulated classes that work with textbook shortcuts, put through the real marking."""

import pytest

from tests.exams import FAMILIES, I_SECTION, deal, family, fixed, marked, question, variants, verdicts
from tests.simulation.formulas import PLACES, shortcut_mixes
from tests.simulation.student import Student
from tests.simulation.test_classes import typed, work

CLASS = 200
MISTAKES = [(name, mistake) for name in PLACES for mistake in family(name).mistakes]


def students(class_, mistake=None):
    """Each variant with a student. Every mix of shortcuts and exact formulas comes up with every method in turn."""
    mixes = shortcut_mixes(class_[0].question.family.name)
    for seed, solved in enumerate(class_):
        turn, mix = divmod(seed, len(mixes))
        yield solved, Student(list(solved.values)[turn % len(solved.values)], mistake, seed, mixes[mix])


def losses(solved, student):
    return [mark for mark in marked(solved, typed(solved, work(solved, student))).marks if mark.fraction < 1]


def refused(class_):
    return [
        (mark.part.name, mark.typed, mark.verdict, student.shortcuts, dict(solved.given))
        for solved, student in students(class_)
        for mark in losses(solved, student)
    ]


def test_every_family_with_shortcuts_has_a_class():
    assert {name for name in FAMILIES if family(name).shortcuts} == set(PLACES)


@pytest.mark.sampled(every=10)
@pytest.mark.parametrize("name", PLACES)
def test_a_class_that_takes_shortcuts_loses_no_mark(name):
    assert refused(variants(name)[:CLASS]) == []


@pytest.mark.slow
@pytest.mark.parametrize("name", PLACES)
def test_it_loses_none_with_every_step_asked_and_every_method_accepted(name):
    sample = variants(name)[0]
    steps = [step for step in work(sample, Student(sample.question.methods[0])) if step in family(name).steps]
    assert refused(deal(question(name, ask=steps, methods=list(family(name).methods)), 100)) == []


@pytest.mark.sampled(every=60)
@pytest.mark.parametrize(("name", "mistake"), MISTAKES)
def test_a_mistake_on_top_of_shortcuts_is_named_and_costs_marks_at_most_once(name, mistake):
    charged = 0
    for solved, student in students(variants(name)[:48], mistake):
        lost = losses(solved, student)
        assert [mark.verdict for mark in lost] in ([], ["mistake"]), (lost, student.shortcuts, solved.given)
        assert all(mistake in [slip.name for slip in mark.slips] for mark in lost)
        charged += len(lost)
    assert charged >= 10


def test_the_overall_sizes_do_not_fill_the_gap_between_two_methods():
    solved = fixed("i-section-shear", I_SECTION)
    assert [verdicts(solved, tau_max=stress)["tau_max"] for stress in ("369.3", "390")] == ["correct", "wrong"]


@pytest.mark.parametrize(
    ("stress", "mistake"),
    # J_t = 207 191 mm⁴ and W_t = 15 938 mm³ are right, and give 382.74 MPa.
    [(382.74 * 1.31, "eta-left-out"), (382.74 / 3, "third-left-out"), (382.74 * 11 / 13, "thinner-wall")],
)
def test_a_mistake_can_be_made_afresh_in_the_last_formula(stress, mistake):
    last = marked(fixed("i-section-shear", I_SECTION), {"J_t": "207191", "W_t": "15938", "tau_max": f"{stress:.1f}"})
    assert [slip.name for slip in last.marks[-1].slips] == [mistake]


def test_a_shortcut_s_size_on_a_knife_edge_gives_a_stress_for_each_size_and_none_beyond():
    given = {"T": "7.2 kN*m", "alpha": 0.85, "L": "2.7 m", "tau_allow": "80 MPa", "theta_allow": "1.25 deg/m"}
    solved = fixed("hollow-shaft", given | {"G": "81 GPa"})
    # 0.2 D³ gives 98.008 mm, so 98 or 99 mm. T/W_t is 81.5 MPa for the one and 79.1 MPa for the other.
    found = [verdicts(solved, tau_max=stress)["tau_max"] for stress in ("81.5", "79.1", "85", "75")]
    assert [verdict == "correct" for verdict in found] == [True, True, False, False]
