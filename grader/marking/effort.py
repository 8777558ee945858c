"""Telling calculated answers from invented or copied ones, since only calculation earns follow-through."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from grader.marking.verdicts import Mark
from reference.answers.accepted import Accepted, unrounded
from reference.answers.size import SizeAnswer
from reference.exam.answer_key import Solved
from reference.family.model import Step
from reference.formulas.formula import Values, formula
from reference.formulas.tree import Apply, Name, Node
from reference.units import Unit, parse_unit

FARTHEST = 10  # the factor by which an unexplained answer may miss the truth and still be carried on
_CANCELLING = 2  # terms this many times their sum can give any small value after a slip
_SAME = 1e-3
_CLOSE = 0.002  # beyond the rounding of the answer itself
_ROUGHEST_SIZE = 5  # intervals

Number = tuple[float, Unit]  # in base units, with the unit that it is printed in


def is_possible(step: Step, value: float, true: float) -> bool:
    """Return whether a step can have `value` at all: the required sign, and no temperature below absolute zero."""
    if step.unit.zero_offset:
        return value > step.unit.lowest
    if step.kind.may_cancel and step.sign == "positive":
        return value >= 0 or true < 0
    return step.sign != "positive" or value * true > 0


def is_plausible(solved: Solved, step: Step, value: float) -> bool:
    """Return whether an unexplained answer may come from a slip in honest work."""
    method, values = next(iter(solved.values.items()))
    true = values[step.name]
    assert isinstance(true, float)
    # 0 and 1 make the later steps trivial.
    if value == 0 or math.isclose(abs(value), step.unit.factor) or not is_possible(step, value, true):
        return False
    if step.kind.repetition:  # a slip can turn a direction anywhere
        return abs(value) <= math.tau
    if step.kind.may_cancel:
        return abs(value) <= FARTHEST * (solved.right[method][step.name].size or math.inf)
    terms = _size_of_terms(Name(step.name), {other.name: other for other in solved.route(method).steps}, values)
    least = 0 if terms >= _CANCELLING * abs(true) else abs(true) / FARTHEST
    return least <= abs(value) <= FARTHEST * max(terms, abs(true))


def takes_no_work(solved: Solved, step: Step, found: Accepted, boxes: Mapping[str, float]) -> bool:
    """Return whether a student could reach the range `found` from their earlier `boxes` without the step's formula.

    That is so if copying, rounding, comparing, adding, doubling or halving is enough.
    """
    if not step.kind.is_numeric:
        return True
    steps = solved.question.family.steps
    own = list(as_shown([(value, steps[name].unit) for name, value in boxes.items()], step.unit))
    low, high = sorted(abs(end) / step.unit.factor for end in (found.low, found.high))
    if isinstance(step.kind, SizeAnswer):
        reach = _ROUGHEST_SIZE * step.kind.interval / step.unit.factor
        low, high = low - reach, high + reach
    sums = [*own, sum(own), *(total for a, b in combinations(own, 2) for total in (a + b, abs(a - b)))]
    easy = [*sums, *(total / 2 for total in sums), *(2 * value for value in own)]
    if step.kind.is_exact:
        return any(low <= value <= high for value in easy)
    givens = list(as_shown(printed_givens(solved).values(), step.unit))
    # Moving a decimal separator is copying too: a box of 10 000 gives the next one the digits of a given.
    result = abs(found.value) / step.unit.factor if isinstance(found.value, float) else 0.0
    is_shifted = all(_has_digits_of(number, [1.0, *givens]) for number in (result, *own))
    return is_shifted or any(low <= value <= high for value in (*easy, *givens))


def _has_digits_of(number: float, others: Iterable[float]) -> bool:
    decades = [math.log10(number / other) for other in others if number and other]
    return any(abs(decade - round(decade)) < _SAME / 10 for decade in decades)


def copies_a_given(solved: Solved, step: Step, value: object) -> bool:
    """Return whether an answer equals a printed given of the same dimension, such as its limit.

    It is False where the right answer is a given too, since nobody gains by copying then.
    """
    alike = [
        (number, unit) for number, unit in printed_givens(solved).values() if unit.dimension == step.unit.dimension
    ]
    givens = list(as_shown(alike, step.unit))

    def is_given(number: object) -> bool:
        return isinstance(number, float) and any(
            math.isclose(abs(number) / step.unit.factor, given) for given in givens
        )

    return is_given(value) and not is_given(solved.first[step.name])


def is_close(step: Step, response: object, found: Accepted) -> bool:
    """Return whether the number `response` is as near to `found.value` as an honest calculation usually is.

    Lying in the accepted range of `found` is not enough.
    """
    if not (isinstance(response, float) and isinstance(found.value, float)):
        return False
    low, high = unrounded(abs(response), step.unit)
    return low * (1 - _CLOSE) <= abs(step.kind.beside(found.value, response)) <= high * (1 + _CLOSE)


def shows_work(solved: Solved, marks: Sequence[Mark]) -> bool:
    """Return whether a problem's answers show real calculation. `marks` are in the order of solving.

    They do if some number is correct, a follow-through or a known mistake, and does not repeat a given or another box.
    A number that fits only roughly may be a lucky guess, so it is not enough alone. Two such numbers are enough if both
    are follow-through and no answer in the problem has the verdict `wrong`.
    """
    loose = 0
    numbers = [(mark, mark.value) for mark in marks if isinstance(mark.value, float)]
    for place, (mark, value) in enumerate(numbers):
        # A later box that rightly repeats this one is the copy, and not this one.
        others = [
            (number, other.part.input.unit)
            for index, (other, number) in enumerate(numbers)
            if index < place or (index > place and other.verdict == "wrong")
        ]
        unit = mark.part.input.unit
        sources = as_shown([*others, *printed_givens(solved).values()], unit)
        is_copy = any(math.isclose(abs(value) / unit.factor, source, rel_tol=_SAME) for source in sources)
        is_accounted_for = mark.verdict in ("correct", "follow-through", "mistake")
        if is_accounted_for and not (mark.is_effortless or is_copy):
            if not mark.may_be_chance:
                return True
            loose += mark.verdict == "follow-through"
    return loose > 1 and all(mark.verdict != "wrong" for mark in marks)


def printed_givens(solved: Solved) -> dict[str, Number]:
    """Return the (value, unit) pair of each number that the paper prints as a given, by name."""
    return {
        name: (value, parse_unit(quantity.unit))
        for name, quantity in solved.given.items()
        if not (isinstance(value := quantity.base, str) or solved.question.givens[name].hidden)
    }


def as_shown(numbers: Iterable[Number], box: Unit) -> Iterator[float]:
    """Yield the numbers, without sign, that a student would write when copying the (value, unit) pairs `numbers`.

    Each is yielded in its own unit, and also in the answer box's unit `box` if that differs only in size.
    """
    for value, unit in numbers:
        yield abs(value) / unit.factor
        if unit.dimension == box.dimension and unit.factor != box.factor:
            yield abs(value) / box.factor


def _size_of_terms(node: Node, steps: Mapping[str, Step], values: Values) -> float:
    """Return how large the formula `node` would be if its terms did not cancel. For 100 - 99, that is 100.

    A sum or difference counts as its largest term, without the sign.
    """

    def size(part: Node) -> float:
        return _size_of_terms(part, steps, values)

    match node:
        case Name(name) if name in steps and steps[name].sign == "signed":
            return size(steps[name].formula.tree)
        case Apply("+" | "-" | "neg" | "abs", operands):
            return max(map(size, operands))
        case Apply("*", (left, right)):
            return size(left) * size(right)
        case Apply("/", (above, below)):
            return size(above) / abs(float(formula(below)(values)))
        case Apply("if", (condition, then, otherwise)):
            return size(then if formula(condition)(values) else otherwise)
    return abs(float(formula(node)(values)))
