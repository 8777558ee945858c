"""What a key remembers of the builds before it, since papers that they printed may still be handed in."""

from collections.abc import Collection, Iterator, Sequence
from itertools import chain

import msgspec

from generator.variants.holders import Holders
from reference.exam.key import Key, Printing
from reference.exam.model import Exam, Question


def remembering(key: Key, exam: Exam, holders: Holders, earlier: Sequence[tuple[Key, Exam]]) -> Key:
    """`earlier` are the keys that may have issued some of the same codes, the latest first."""
    codes = {issued.code for variant in key.variants for issued in variant.problems}
    printings: list[Printing] = []
    for before, posed in earlier:
        for printing in chain(_outdated(before, posed, key, exam), before.printings):
            printing = msgspec.structs.replace(printing, codes=tuple(one for one in printing.codes if one in codes))
            if printing.codes and printing not in printings:
                printings.append(printing)
    had = {variant.student: variant.code for variant in holders.variants}
    redrawn = set(earlier[0][0].redrawn if earlier else ())
    doubtful = {*holders.doubtful, *(variant.student for variant in holders.variants if variant.code in redrawn)}
    students = [one for one in key.variants if one.student is not None]
    return msgspec.structs.replace(
        key,
        printings=tuple(printings),
        former_ids={
            one.student: ids for one in students if one.student and (ids := holders.former_ids.get(one.student))
        },
        identities={
            one.student: identity
            for one in students
            if one.student and (identity := holders.identities.get(one.student)) and identity != one.first_identity
        },
        redrawn=tuple(
            one.code for one in students if one.student in doubtful or had.get(one.student, one.code) != one.code
        ),
    )


def _outdated(before: Key, posed: Exam, key: Key, exam: Exam) -> Iterator[Printing]:
    """The questions as `before` posed them, where an answer to those may not be right for today's."""
    for index, (problem, old) in enumerate(zip(exam.problems, posed.problems, strict=False)):
        for name, question in old.questions.items():
            if name in problem.questions and _is_outdated(question, problem.questions[name]):
                codes = tuple(
                    one.code for variant in before.variants if (one := variant.problems[index]).family == name
                )
                source = msgspec.structs.replace(question.family.source, translations={})
                yield Printing(codes, question.ask, question.methods, source)
    papers = {variant.code for variant in before.variants}
    for index in range(len(posed.problems), len(exam.problems)):
        yield Printing(tuple(variant.problems[index].code for variant in key.variants if variant.code in papers))


def _is_outdated(old: Question, new: Question) -> bool:
    return (
        old.ask != new.ask
        or not set(old.methods) <= set(new.methods)
        or _working(old, old.methods) != _working(new, old.methods)
    )


def _working(question: Question, names: Collection[str]) -> list[object]:
    methods = (question.family.methods[name] for name in names)
    return [
        (
            method.valid and method.valid.formula.tree,
            {
                step.name: (step.formula.tree, step.unit, step.sign, step.kind)
                for step in method.route.towards(question.ask).steps
            },
        )
        for method in methods
    ]
