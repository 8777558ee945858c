"""Reading a comb (a printed row of cells): a number with its exponent and its correction, or a student's id."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from grader.intake.scan.handwriting.spelling import Meanings, Texts, as_exponent, as_id, as_number, read_cells, spell
from grader.intake.scan.handwriting.strips import Grey, cut_strip, ink_in, ink_in_cells, longest_stroke
from grader.intake.scan.readings import BoxReading
from reference.exam.answer_page import Comb, Rect

_LEAST, _MOST_CANDIDATES = 1e-6, 80
_DUST, _BIT_OF_A_SIGN, _STROKE = 1.2, 1.4, 2.0  # mm
_DUSTY = 100  # how many times likelier a comb with mere specks is to be empty than the networks say


def read_number(page: Grey, comb: Comb, correction: Comb | None) -> BoxReading:
    """The reading of a number's box. Anything written in the `correction` comb replaces the first comb."""
    texts = _with_exponent(page, correction) if correction else {"": 1.0}
    uncorrected = texts.pop("", 0.0)
    if uncorrected > _LEAST:
        for text, chance in _with_exponent(page, comb).items():
            texts[text] = texts.get(text, 0.0) + uncorrected * chance
    reading = _reading(texts, "it is crossed out, or is not one number with a sign to each cell")
    counting = filter(None, (correction, comb if uncorrected > 0.5 else None))
    is_blank = not reading.candidates[0][0]
    if not reading.doubt and any(_overflows(page, used) or (is_blank and _is_missed(page, used)) for used in counting):
        return BoxReading(reading.candidates, "there is writing outside its cells")
    return reading


def read_id(page: Grey, comb: Comb) -> BoxReading:
    """The reading of the comb for a student's id."""
    return _reading(_read(page, comb.cells, as_id), "it is crossed out, or has more than digits")


def _with_exponent(page: Grey, comb: Comb) -> Texts:
    numbers = _read(page, comb.cells, as_number)
    exponents = _read(page, comb.exponent, as_exponent) if comb.exponent else {"": 1.0}
    texts: Texts = defaultdict(float)
    for exponent, its_chance in exponents.items():
        for number, chance in numbers.items():
            if number or not exponent:
                texts[number + exponent] += chance * its_chance
    return texts


def _read(page: Grey, cells: Sequence[Rect], meanings: Callable[[str], Meanings]) -> Texts:
    found = ink_in_cells(page, cells)
    if not found.any():
        return {"": 1.0}
    texts = spell(read_cells(cut_strip(page, cells)), meanings)
    blank, longest = texts.get("", 0.0), longest_stroke(found)
    if longest > _STROKE:  # writing too faint for the networks must not be read as blank
        return texts | {"": blank * 0.1}
    if longest < _DUST:  # the networks learnt from combs that were seldom empty
        total = 1 + blank * (_DUSTY - 1)
        return {text: chance * (1 if text else _DUSTY) / total for text, chance in texts.items()}
    return texts


def _overflows(page: Grey, comb: Comb) -> bool:
    """Whether there is writing above or below the printed "·10"."""
    x, y, width, height = comb.cells[-1]
    spaces = ((x + width + 1.5, top, 3.2, 2.6) for top in (y, y + height - 1.9))
    return any(longest_stroke(ink_in(page, space)) > _BIT_OF_A_SIGN for space in spaces)


def _is_missed(page: Grey, comb: Comb) -> bool:
    """Whether there is writing in the narrow gap under the comb."""
    x, y, width, height = comb.cells[0]
    gap = x, y + height + 0.8, width * len(comb.cells), 1.0
    return longest_stroke(ink_in(page, gap)) > _BIT_OF_A_SIGN


def _reading(texts: Texts, why: str) -> BoxReading:
    best, *others = sorted(texts.items(), key=lambda pair: -pair[1])[:_MOST_CANDIDATES] or [("", 0.0)]
    candidates = (best, *(pair for pair in others if pair[1] >= _LEAST))
    if sum(texts.values()) > 0.5:
        return BoxReading(candidates)
    return BoxReading(candidates, why if best[0] or best[1] < 0.05 else "it holds something faint or stray")
