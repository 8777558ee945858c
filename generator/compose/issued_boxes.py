"""The boxes that questions were issued with. A bank in Moodle outlives a rebuild, and its codes stay the same."""

from collections.abc import Iterator, Sequence

import msgspec

from generator.compose.composer import Composer
from reference.exam.key import BoxSet, IssuedBox, Key
from reference.exam.model import Exam, Question
from templates.writers.dialects import PLAIN


def boxes_of(question: Question) -> dict[str, IssuedBox]:
    """How each step that could be asked for is printed beside its box. One that isn't asked has no points."""
    composer, methods = Composer(question), question.family.methods.values()
    points = {part.name: part.points for part in question.parts}
    return {
        name: IssuedBox(
            part=name,
            label=PLAIN.write(composer.text(question.wording.get("steps", name, "label"))),
            symbol=PLAIN.write(composer.symbol(name)) if step.kind.is_numeric else "",
            unit=step.unit.name,
            points=points.get(name, 0.0),
        )
        for name, step in question.family.steps.items()
        if all(name in method.route.names for method in methods)
    }


def remembering_boxes(key: Key, exam: Exam, earlier: Sequence[tuple[Key, Exam]]) -> Key:
    """`key`, with every other set of boxes that its codes had in the `earlier` builds, the latest first."""
    if not earlier:
        return key
    codes, seen, others = _codes(key), set(map(_looks, _box_sets(exam))), []
    for old_key, old_exam in earlier:
        still_issued = {(problem, family) for problem, family, _ in codes & _codes(old_key)}
        for one in (*_box_sets(old_exam), *old_key.earlier_boxes):
            if (one.problem, one.family) in still_issued and _looks(one) not in seen:
                seen.add(_looks(one))
                others.append(one)
    return msgspec.structs.replace(key, earlier_boxes=tuple(others))


def _box_sets(exam: Exam) -> Iterator[BoxSet]:
    for problem in exam.problems:
        for family, question in problem.questions.items():
            boxes = boxes_of(question)
            yield BoxSet(problem.number, family, tuple(boxes[name] for name in question.ask))


def _codes(key: Key) -> set[tuple[int, str, str]]:
    return {(number, one.family, one.code) for paper in key.variants for number, one in enumerate(paper.problems, 1)}


def _looks(one: BoxSet) -> tuple[object, ...]:
    return one.problem, one.family, *(msgspec.structs.replace(box, points=0.0) for box in one.boxes)
