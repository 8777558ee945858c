"""The sentences on a right or a wrong way that Moodle's boxes and the feedback pages share."""

from functools import lru_cache

from generator.compose.amounts import points_text
from reference.exam.answer_key import Solved
from reference.exam.ways import Way
from reference.family.wording import Wording


def right_by_shortcuts(solved: Solved, part: str, way: Way) -> str:
    deviation = solved.deviation(part, way)
    percent = round(100 * abs(deviation), 1 if abs(deviation) >= 0.001 else 2)
    phrase = "shortcut-high" if deviation > 0 else "shortcut-low" if deviation else "shortcut-same"
    return _off_by(solved.question.wording, phrase, way.shortcuts, percent)


@lru_cache(maxsize=1024)
def _off_by(wording: Wording, phrase: str, shortcuts: tuple[str, ...], percent: float) -> str:
    shown = points_text(percent, wording.language.decimal)
    return wording.language.phrase("slips", phrase, shortcut=wording.shortcuts(shortcuts), percent=shown)


def wrong_by(wording: Wording, kind: str, name: str) -> str:
    """`kind` and `name` are those of a wrong way."""
    phrase = wording.language.phrase
    match kind:
        case "mistake":
            return wording.mistake(name)
        case "method":
            return phrase("slips", "method", method=wording.method(name))
        case "shortcut":
            return phrase("slips", "shortcut-refused", shortcut=wording.shortcuts([name]))
        case _:
            return phrase("slips", name)
