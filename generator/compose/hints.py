"""What a practice quiz says after each wrong try: more of the solution, and the values that known mistakes give."""

from collections.abc import Iterator

from generator.compose.composer import Composer
from generator.compose.verdict_wording import wrong_by
from reference.exam.answer_key import Solved
from templates.model.document import Equation, Hint, Text

_PHRASES = ("hint-steps", "hint-formulas", "hint-numbers")  # each shows one more stage of every equation


def hints(composer: Composer, solved: Solved) -> list[Hint]:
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
    """Each at the first box that it spoils, since between tries Moodle hides the feedback of a Cloze box."""
    named: set[tuple[str, str]] = set()
    for index, part in enumerate(solved.question.calculated):
        values: dict[tuple[str, str], list[float]] = {}
        for way in solved.ways.wrong_at(part.name):
            found = solved.along(way.route, way.tolerance).get(part.name)
            is_new = (way.kind, way.name) not in named
            if (
                is_new
                and found
                and isinstance(found.value, float)
                and part.is_spoiled(found, solved.accepted(part.name))
            ):
                values.setdefault((way.kind, way.name), []).append(found.value)
        named.update(values)
        for (kind, name), by_method in values.items():
            low, high = (composer.amount(part.step, end) for end in (min(by_method), max(by_method)))
            why = composer.text(wrong_by(composer.wording, kind, name), solved)
            yield Text((f"{composer.box(index, ()).letter}) ", *low, *((" … ", *high) if high != low else ()))), why
