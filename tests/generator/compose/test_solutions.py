"""A pocket calculator, fed the numbers that a solution shows, gives the result that it shows."""

import math
import re

import pytest

from generator.compose.amounts import amount
from generator.compose.composer import Composer
from templates.model.document import Text
from templates.model.maths import (
    OF,
    Amount,
    Bold,
    Fenced,
    Fraction,
    MathsRow,
    Operator,
    Power,
    Root,
    Slot,
    Symbol,
    Upright,
)
from templates.writers.dialects import PLAIN
from tests.exams import FAMILIES, I_SECTION, fixed, variants

SIZES = {"N": 1, "kN": 1e3, "mm": 1, "m": 1e3, "µm": 1e-3, "MPa": 1, "GPa": 1e3, "rad": 1, "°": math.pi / 180}
SIZES |= {"°C": 1, "K": 1, "1": 1}
SIZES |= {"s": 1, "min": 60, "h": 3600, "rpm": 1 / 60, "kW": 1e6, "cm": 10}
SIGNS = {"−": "-", "·": "*", " ": "*", "≤": "<=", "≥": ">=", "=": "", ";": ","}
FUNCTIONS = {"max": max, "min": min, "abs": abs, "arctan": math.atan, "sin": math.sin, "cos": math.cos}
FUNCTIONS |= {"ceil": math.ceil, "floor": math.floor, "tan": math.tan}


def size(unit):
    result = 1
    for divided, atom, power in re.findall(r"(/?)([^/·²³⁴]+)([²³⁴]?)", unit):
        result *= SIZES[atom] ** (("²³⁴".index(power) + 2 if power else 1) * (-1 if divided else 1))
    return result


def number(shown):
    """In base units, and the size of its last digit."""
    digits = shown.digits.replace("\u202f", "").replace("−", "-")
    scale = 10**shown.exponent * size(shown.unit)
    return float(digits) * scale, 10 ** -len(digits.partition(".")[2]) * scale


def keys(maths, amounts):
    """What a reader keys in, brackets and all. None of the family's formulas is used."""
    match maths:
        case Slot():
            return keys(next(amounts), amounts)
        case Amount(bracketed=bracketed):
            return f"({number(maths)[0]!r})" if bracketed else repr(number(maths)[0])
        case Symbol("π"):
            return repr(math.pi)
        case Operator(sign):
            return SIGNS.get(sign, sign)
        case Upright(name):
            return name
        case MathsRow((Power(Upright() as function, exponent), *angle)):  # sin²θ
            return f"{keys(MathsRow((function, *angle)), amounts)}**{keys(exponent, amounts)}"
        case MathsRow((Upright(name), gap, angle)) if gap == OF:
            return f"{name}({keys(angle, amounts)})"
        case MathsRow(items):
            return "".join(keys(item, amounts) for item in items)
        case Fraction(above, below):
            return f"(({keys(above, amounts)})/({keys(below, amounts)}))"
        case Power(base, exponent):
            return f"{keys(base, amounts)}**({keys(exponent, amounts)})"
        case Root(degree, body):
            return f"(({keys(body, amounts)})**(1/{degree}))"
        case Fenced(fences, body):
            return {"()": "", "||": "abs", "⌈⌉": "ceil", "⌊⌋": "floor"}[fences] + f"({keys(body, amounts)})"
    raise LookupError(maths)


def is_single_number(stage):
    return stage.pattern.maths in (MathsRow((Operator("="), Slot())), MathsRow((Operator("="), Bold(Slot()))))


def calculated(stage):
    return eval(keys(stage.pattern.maths, iter(stage.amounts)), dict(FUNCTIONS))


@pytest.mark.sampled(every=10)
@pytest.mark.parametrize("name", FAMILIES)
def test_the_numbers_shown_give_the_result_shown(name):
    composer, checked = Composer(variants(name)[0].question), 0
    for turn, solved in enumerate(variants(name)):
        solution = composer.solution(solved, list(solved.values)[turn % len(solved.values)])
        lines = [line for working in (solution.main, *solution.others) for line in working.lines]
        conversions = [[stage.amounts[0] for stage in one] for one in solution.conversions]
        if solved.question.family.working_units.named:  # whose conversions are the first line, a stage for each
            conversions = [stage.amounts for stage in lines.pop(0).equation]
        for line in lines:
            results = [number(stage.amounts[0]) for stage in line.equation if is_single_number(stage)]
            for stage in (stage for stage in line.equation if stage.amounts and not is_single_number(stage)):
                checked += 1
                if not results:
                    assert calculated(stage) is True
                for value, last_digit in results:
                    assert abs(calculated(stage) - value) <= 5 * last_digit, line.equation
        for given, *converted in conversions:
            for value, last_digit in map(number, converted):
                assert abs(number(given)[0] - value) <= last_digit
    assert checked >= 3 * len(variants(name))


def test_a_step_shows_its_formula_its_numbers_and_its_result():
    solved = fixed("i-section-shear", I_SECTION)
    solution = Composer(solved.question).solution(solved)
    formula, numbers, result = solution.main.lines[-1].equation
    assert formula.pattern.maths == MathsRow(
        (Symbol("τ", "max"), Operator("="), Fraction(Symbol("T"), Symbol("W", "t")))
    )
    shown = PLAIN.write(Text((*numbers.amounts, *result.amounts)))
    assert re.sub(r"\s", " ", shown) == "6.1·10⁶ N·mm15 938 mm³382.7 MPa"
    assert [other.lines[-1].equation[-1].amounts[0].digits for other in solution.others] == ["397.2", "409.5"]


@pytest.mark.parametrize(
    ("value", "figures", "digits", "exponent"),
    [
        (102.04, 4, "102,0", 0),
        (102.0, 4, "102", 0),
        (316227.8, 4, "316,2", 3),
        (120000.0, 4, "120\u202f000", 0),
        (999.96, 4, "1000", 0),
        (-0.025817, 4, "−0,02582", 0),
        (1.15e-5, 12, "11,5", -6),
        (0.0, 4, "0", 0),
    ],
)
def test_numbers_claim_the_figures_that_they_have(value, figures, digits, exponent):
    assert amount(value, figures, "", ",") == Amount(digits, exponent)
