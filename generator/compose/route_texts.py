"""What a student is told about right and wrong routes: in Moodle's boxes, in its hints and on feedback pages."""

from collections.abc import Iterator
from functools import lru_cache

from generator.compose.amounts import points_text
from generator.compose.composer import Composer
from reference.exam.answer_key import Solved
from reference.exam.ways import Way
from reference.family.wording import Wording
from templates.model.document import Equation, Hint, Text

_PHRASES = ("hint-steps", "hint-formulas", "hint-numbers")  # each shows one more stage of every equation


def right_by_shortcuts(solved: Solved, part: str, way: Way) -> str:
    """Return the sentence that says how far a right answer that took shortcuts is from the exact value."""
    deviation = solved.deviation(part, way)
    percent = round(100 * abs(deviation), 1 if abs(deviation) >= 0.001 else 2)
    phrase = "shortcut-high" if deviation > 0 else "shortcut-low" if deviation else "shortcut-same"
    return _off_by(solved.question.wording, phrase, way.shortcuts, percent)


@lru_cache(maxsize=1024)
def _off_by(wording: Wording, phrase: str, shortcuts: tuple[str, ...], percent: float) -> str:
    shown = points_text(percent, wording.language.decimal)
    return wording.language.phrase("slips", phrase, shortcut=wording.shortcuts(shortcuts), percent=shown)


def wrong_by(wording: Wording, kind: str, name: str) -> str:
    """Return the sentence that explains a mistake, a method or shortcut that is not accepted, or a slip.

    `kind` says which of these it is, and `name` names it.
    """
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


def hints(composer: Composer, solved: Solved) -> list[Hint]:
    """Return the hints that a practice quiz shows after each wrong try. Each shows more of the solution."""
    outline, mistakes = composer.outline(solved), list(_known_mistakes(composer, solved))
    return [
        Hint(
            composer.language.phrase("moodle", phrase),
            [line._replace(equation=Equation(line.equation[:stages])) for line in outline if stages or line.sentence],
            mistakes,
        )
        for stages, phrase in enumerate(_PHRASES)
    ]


def _known_mistakes(composer: Composer, solved: Solved) -> Iterator[tuple[Text, Text]]:
    """Yield two texts for each known mistake: its wrong values at the first box that it spoils, and its explanation.

    The hints need them because Moodle hides the feedback of a Cloze box between tries.
    """
    named: set[tuple[str, str]] = set()
    for index, part in enumerate(solved.question.calculated):
        accepted = solved.accepted(part.name)
        values: dict[tuple[str, str], list[float]] = {}
        for way in solved.ways.wrong_at(part.name):
            found = solved.along(way.route, way.tolerance).get(part.name)
            is_new = (way.kind, way.name) not in named
            if is_new and found and isinstance(found.value, float) and part.is_spoiled(found, accepted):
                values.setdefault((way.kind, way.name), []).append(found.value)
        named.update(values)
        for (kind, name), by_method in values.items():
            low, high = (composer.amount(part.step, end) for end in (min(by_method), max(by_method)))
            why = composer.text(wrong_by(composer.wording, kind, name), solved)
            yield Text((f"{composer.box(index, ()).letter}) ", *low, *((" … ", *high) if high != low else ()))), why
