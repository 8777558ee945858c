"""The edition that a build prints, and what a lecturer is told when it differs from the last one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import msgspec
from msgspec.structs import replace

from generator.compose.composer import Composer
from reference.errors import Refusal
from reference.exam.codes import EDITION_LENGTH, Chance, new_code
from reference.exam.editions import BoxSet, Change, Edition, Effect, Givens, IssuedBox, diff
from reference.exam.issued_layouts import lay_out
from reference.exam.key import Key, Variant
from reference.exam.model import Exam, Question
from templates.writers.dialects import PLAIN

_FORCE = "Undo the edit, build into another folder, or add --force to draw everything afresh."
_KEPT = "The numbers are kept, and papers that are already out will be marked by the new settings."
_MARKED = {"answers": f"{_KEPT} Review will name anyone whose answers fit the old ones better.", "credit": _KEPT}


def boxes_of(question: Question) -> dict[str, IssuedBox]:
    """Return the box of each part that is or could be asked for, by part name.

    A step that isn't asked has no points.
    """
    composer, methods = Composer(question), question.family.methods.values()
    labels = {part.name: part.label for part in question.independent}
    return {
        name: IssuedBox(
            part=name,
            label=PLAIN.write(composer.text(labels.get(name) or question.wording.get("steps", name, "label"))),
            symbol=PLAIN.write(composer.symbol(name)) if part.input.kind == "number" else "",
            unit=part.input.unit.name,
            points=part.points,
            is_area=bool(part.input.area),
        )
        for name, part in question.askable.items()
        if part.points or all(name in method.route.names for method in methods)
    }


def draft_edition(exam: Exam) -> Edition:
    """Return the edition that `exam` would be printed as. It has no code and no papers yet."""
    boxes = tuple(
        BoxSet(problem.number, family, tuple(map(boxes_of(question).__getitem__, question.ask)))
        for problem in exam.problems
        for family, question in problem.questions.items()
    )
    return Edition("", exam.settings, {name: family.source for name, family in exam.families.items()}, boxes)


def with_editions(key: Key, exam: Exam, draft: Edition, earlier: Sequence[Key]) -> Key:
    """Return the key with `draft` as its latest edition.

    The result also has each edition of the `earlier` keys that issued a code which `key` still has.
    """
    codes = set(key.codes)
    for old in reversed(earlier):
        for edition in reversed(old.editions):
            issued = tuple(code for code in edition.issued if code in codes)
            layouts = {paper: tag for paper, tag in edition.layouts.items() if paper in codes}
            kept = replace(edition, issued=issued, layouts=layouts)
            if (issued or layouts) and kept not in key.editions:
                key = replace(key, editions=(kept, *key.editions))
        if any(variant.code in codes for variant in old.variants):
            key = replace(key, answer_pages=key.answer_pages | old.answer_pages)
    layouts, pages = lay_out(exam, (variant for variant in key.variants if variant.listed), key.answer_pages)
    chance = Chance(msgspec.json.encode([draft.exam, draft.families]).decode())
    code = new_code(chance, EDITION_LENGTH, {edition.code for edition in key.editions})
    return replace(key, answer_pages=pages).with_edition(replace(draft, code=code, issued=key.codes, layouts=layouts))


def changes_since(earlier: Key, draft: Edition, force: bool) -> list[Change]:
    """Return the changes from the key's latest edition to `draft`.

    Without `force`, a change that needs new numbers is refused.
    """
    drawn: dict[tuple[int, str], list[Givens]] = defaultdict(list)
    for variant in () if force else earlier.variants:
        for number, issued in enumerate(variant.problems, 1):
            drawn[number, issued.family].append(issued.given)
    changes = diff(earlier.editions[0], draft, dict(sorted(drawn.items())))
    for change in changes:
        if change.effect == "numbers" and not force:
            place = [f"problem {change.problem}"] if change.problem else []
            raise Refusal(f"{change.what} would change numbers that are already issued. {_FORCE}", *place)
    return changes


def warnings_of(changes: Iterable[Change], earlier: Key, variants: Iterable[Variant]) -> Iterator[str]:
    """Yield the text of one warning for each problem whose marks the `changes` may affect.

    A problem counts only if a paper that the `earlier` key issued is still among `variants`.
    """
    codes = set(earlier.codes)
    kept = {
        (number, issued.family)
        for variant in variants
        for number, issued in enumerate(variant.problems, 1)
        if issued.code in codes
    }
    grouped: dict[tuple[int | None, str | None, Effect], list[str]] = defaultdict(list)
    for change in changes:
        if kept and change.effect in _MARKED:
            grouped[change.problem, change.family, change.effect].append(change.what)
    for (number, family, effect), words in grouped.items():
        if number is None:
            yield f"You have changed {' and '.join(words)}. {_MARKED[effect]}"
        elif family is None:
            yield f"A problem has been added, which papers that are already out don't have: problem {number}."
        elif (number, family) in kept:
            yield f"Problem {number} ({family}): {' and '.join(words)} have changed. {_MARKED[effect]}"
