"""Students who make one honest slip in one box, and carry on from it correctly."""

import random
from collections import Counter

import pytest

from reference.errors import Refusal
from tests.exams import FAMILIES, marked, variants

CLASS = 60


def transposed(value, chance):
    mantissa, power = f"{abs(value):.2e}".split("e")
    digits, place = list(mantissa.replace(".", "")), chance.randrange(2)
    digits[place : place + 2] = digits[place + 1], digits[place]
    return float(f"{''.join(digits)}e{int(power) - 2}") * (1 if value > 0 else -1)


SLIPS = {
    "a few percent": lambda value, chance: value * (1 + chance.choice([-1, 1]) * chance.uniform(0.05, 0.4)),
    "doubled": lambda value, chance: value * 2,
    "halved": lambda value, chance: value / 2,
    "transposed": transposed,
    "ten times": lambda value, chance: value * 10,
    "sign": lambda value, chance: -value,
}


def script(solved, route, box, slip, chance):
    """What is typed. Each step is written to three or four figures, and some students go on from the calculator."""
    held, typed = dict(solved.inputs), {}
    figures, keeps_more = chance.choice([3, 3, 4]), chance.random() < 0.5
    for step in route.steps:
        try:
            value = step.formula(held)
        except (KeyError, Refusal):  # the root of a negative value, say: the student stops there
            continue
        held[step.name] = value
        if not step.kind.is_numeric:
            typed[step.name] = value if isinstance(value, str) else "".join(value[:1])
            continue
        shown = value / step.unit.factor
        shown = slip(shown, chance) if step.name == box else shown
        typed[step.name] = f"{shown:.0f}" if step.kind.is_exact else f"{shown:.{figures}g}"
        if step.kind.is_exact or not keeps_more:
            shown = float(typed[step.name])
        held[step.name] = shown * step.unit.factor
    return {name: typed[name] for name in solved.question.ask if typed.get(name)}


def later_parts(name, size):
    """The slip, what was typed, and the mark, for each answered part that is worked from the box with the slip."""
    chance, class_ = random.Random(name), variants(name)
    for turn in range(size):
        solved, slip = class_[turn % len(class_)], list(SLIPS)[turn % len(SLIPS)]
        route, ask = solved.route(chance.choice(list(solved.values))), solved.question.ask
        following = {box: [part for part in ask if part != box and box in route.reads([part])] for box in ask}
        # Where a magnitude is asked for, either sign is right, so a minus is no slip.
        signs = {part.name: part.step.sign for part in solved.question.parts}
        if boxes := [box for box in ask if following[box] and (slip, signs[box]) != ("sign", "magnitude")]:
            box = chance.choice(boxes)
            typed = script(solved, route, box, SLIPS[slip], chance)
            for mark in marked(solved, typed).marks:
                if mark.part.name in following[box] and mark.part.name in typed:
                    yield (slip, box), typed, mark


def goes_to_review(mark):
    return mark.doubt is not None or mark.verdict == "unreadable"


@pytest.mark.slow
def test_one_slip_costs_no_later_part_unless_the_lecturer_is_told():
    kept, unseen = Counter(), []
    for name in FAMILIES:
        for slip, typed, mark in later_parts(name, CLASS):
            kept[mark.fraction == 1] += 1
            if mark.fraction < 1 and not goes_to_review(mark):
                unseen.append((name, slip, typed, mark.part.name, mark.verdict))
    assert unseen == []
    assert kept.total() > 1000
    assert kept[True] / kept.total() >= 0.95
