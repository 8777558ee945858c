"""Students who work no formula, and fill in the boxes so that they might seem to follow from each other."""

import random
import statistics
from contextlib import suppress
from functools import cache

import pytest

from reference.errors import Refusal
from reference.formulas.tree import Apply, walk
from tests.exams import FAMILIES, marked, variants

NO_WORK = {"max", "min", "ceil", "floor", "round"}


@cache
def typical_sizes(name):
    class_ = variants(name)
    numeric = [part for part in class_[0].question.parts if part.step.kind.is_numeric]
    return {
        part.name: statistics.median(one.first[part.name] / part.step.unit.factor for one in class_) for part in numeric
    }


class NonWorker:
    """Each habit gives the next box's number from those that the student has `written` so far."""

    def __init__(self, solved, chance):
        self.solved, self.chance = solved, chance
        self.favourite = self.invented(None, [])

    def invented(self, box, written):
        return 10 ** self.chance.uniform(0, 4)

    def absurd(self, box, written):
        return self.chance.choice([9e9, 1e12, 1e-6, 0.001, 999999, 1, 49.5, 50])

    def nearly_equal(self, box, written):
        return self.favourite * self.chance.uniform(0.99, 1.01)

    def one_number(self, box, written):
        return self.favourite

    def from_own_boxes(self, box, written):
        if not written:
            return self.favourite
        return self.chance.choice([sum(written), sum(written[-2:]), written[-1] / 2, max(written), min(written)])

    def copied_givens(self, box, written):
        return self.chance.choice([one.value for one in self.solved.given.values() if not isinstance(one.value, str)])

    def typical_size(self, box, written):
        return typical_sizes(self.solved.question.family.name)[box] * self.chance.uniform(0.7, 1.3)


def script(solved, habit, chance):
    """Wherever the right step only rounds, copies or compares, they take that step."""
    student, held, typed, written = NonWorker(solved, chance), dict(solved.inputs), {}, []
    for step in solved.route(next(iter(solved.values))).steps:
        operators = {node.operator for node in walk(step.formula.tree) if isinstance(node, Apply)}
        if operators <= NO_WORK or not step.kind.is_numeric:
            with suppress(KeyError, Refusal):
                held[step.name] = step.formula(held)
        if step.name not in solved.question.ask:
            continue
        if step.kind.is_numeric:
            shown = held[step.name] / step.unit.factor if step.name in held else habit(student, step.name, written)
            typed[step.name] = f"{shown:.0f}" if step.kind.is_exact else f"{shown:.3g}"
            written.append(float(typed[step.name]))
            held[step.name] = written[-1] * step.unit.factor
        else:
            choice = held.get(step.name) or chance.choice(solved.options(step))
            typed[step.name] = choice if isinstance(choice, str) else choice[0]
    return typed


def share_by_follow_through(name, habit, size):
    chance, class_, earned = random.Random(name), variants(name), 0.0
    for solved in class_[:size]:
        marks = marked(solved, script(solved, habit, chance)).marks
        followed = sum(mark.fraction * mark.part.points for mark in marks if mark.verdict == "follow-through")
        earned += followed / sum(mark.part.points for mark in marks)
    return earned / size


BLIND = [
    NonWorker.invented,
    NonWorker.absurd,
    NonWorker.nearly_equal,
    NonWorker.one_number,
    NonWorker.from_own_boxes,
    NonWorker.copied_givens,
]


def over_all_families(habit, size):
    return statistics.mean(share_by_follow_through(name, habit, size) for name in FAMILIES)


@pytest.mark.slow
@pytest.mark.parametrize("habit", BLIND, ids=lambda habit: habit.__name__)
def test_a_student_who_knows_nothing_earns_under_two_percent_by_follow_through(habit):
    assert over_all_families(habit, 15) < 0.02


@pytest.mark.slow
def test_a_student_who_knows_each_box_s_typical_size_earns_under_four_percent():
    assert over_all_families(NonWorker.typical_size, 100) < 0.04
