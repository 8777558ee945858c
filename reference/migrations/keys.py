"""Keys of releases 0.1.0 and 0.2.0, which have no editions.

Release 0.2.0 recorded earlier builds in three lists that don't refer to each other: `printings`, `earlier_boxes` and
`answer_pages`. Each entry becomes an edition of its own, which has no code and records only what the entry knew.
Programs may read `printings` and `earlier_boxes`, so both are still written, from the editions.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import msgspec
from msgspec.structs import replace

from reference.errors import Refusal
from reference.exam.answer_page import AnswerPages
from reference.exam.editions import BoxSet, Edition
from reference.exam.exam_file import ProblemShape
from reference.exam.issued_layouts import lay_out
from reference.exam.key import Key, Variant
from reference.exam.model import Exam, Question
from reference.family.source import Source

_EARLIER = "(an earlier printing)"  # in place of a family's path, since another problem may use today's family
_ORDER = ("format", "exam", "families", "variants", "printings", "former_ids", "redrawn", "earlier_boxes")


class Printing(msgspec.Struct, frozen=True):
    """A problem as an earlier build asked it, under codes that it still has."""

    codes: tuple[str, ...]
    ask: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    family: Source | None = None  # None where their papers didn't have the problem


class _Released(msgspec.Struct):
    printings: tuple[Printing, ...] = ()
    earlier_boxes: tuple[BoxSet, ...] = ()


def converted(key: Key, exam: Exam, data: bytes) -> Key:
    """Return `key` with editions made from the fields that earlier releases wrote. `data` is the key file's content."""
    try:
        released = msgspec.json.decode(data, type=_Released)
    except msgspec.DecodeError as error:
        raise Refusal(str(error)) from None
    tags = lay_out(exam, key.variants, key.answer_pages)[0] if key.answer_pages else {}
    tags = {paper: tag for paper, tag in tags.items() if tag in key.answer_pages}
    blank = Edition("", key.exam, key.families)
    editions = [replace(blank, issued=key.codes, layouts=tags, is_converted=True)]
    editions += [edition for printing in released.printings for edition in _from_printing(printing, key)]
    for boxes in released.earlier_boxes:
        problems = [
            issued for variant in key.variants for issued in variant.problems[boxes.problem - 1 : boxes.problem]
        ]
        codes = tuple(issued.code for issued in problems if issued.family == boxes.family)
        editions.append(replace(blank, boxes=(boxes,), issued=codes))
    for tag in sorted(key.answer_pages.keys() - tags.values()):
        pages = key.answer_pages[tag]
        papers = [variant.code for variant in key.variants if _may_have_had(variant, pages, exam, released)]
        editions.append(replace(blank, layouts=dict.fromkeys(papers, tag)))
    return replace(key, editions=tuple(editions))


def _from_printing(printing: Printing, key: Key) -> Iterator[Edition]:
    """Yield the `Edition` objects for one entry of the list `printings` in a key.json of release 0.2.0.

    Such an entry records how an earlier build printed a problem. Nothing is yielded if no variant in `key` has one of
    the entry's problem codes.
    """
    codes = set(printing.codes)
    for index, problem in enumerate(key.exam.problem):
        if not (papers := tuple(variant.code for variant in key.variants if variant.problems[index].code in codes)):
            continue
        before, after = key.exam.problem[:index], key.exam.problem[index + 1 :]
        if printing.family:
            ask, methods = list(printing.ask), list(printing.methods)
            shape = ProblemShape(family=_EARLIER, ask=ask, methods=methods, points=problem.points)
            exam = replace(key.exam, problem=[*before, shape, *after])
            yield Edition("", exam, key.families | {_EARLIER: printing.family}, issued=printing.codes)
        elif before:
            yield Edition("", replace(key.exam, problem=before), key.families, issued=papers)


def _may_have_had(variant: Variant, pages: AnswerPages, exam: Exam, released: _Released) -> bool:
    """Return whether a paper may have been printed with these answer pages.

    That is so if they ask, in each problem, for parts that the paper's family was once asked for.
    """
    for number in {field.problem for field in pages.fields} & set(range(1, len(exam.problems) + 1)):
        family = variant.problems[number - 1].family
        asks = [exam.problems[number - 1].questions[family].ask]
        for earlier in released.earlier_boxes:
            if (earlier.problem, earlier.family) == (number, family):
                asks.append(tuple(box.part for box in earlier.boxes))
        if tuple(field.part for field in pages.fields if field.problem == number) not in asks:
            return False
    return bool(pages.id_comb) == (variant.student is None)


def with_released_fields(key: Key, stored: Sequence[Edition]) -> dict[str, Any]:
    """Return the dict to write as key.json, including the old fields `printings` and `earlier_boxes`.

    The fields are in the order that earlier releases wrote, and `stored` is the value of `editions`. Optional fields
    are left out if they are empty.
    """
    fields = msgspec.structs.asdict(key) | {"editions": stored}
    fields |= {"printings": _printings(key), "earlier_boxes": _earlier_boxes(key)}
    return {name: fields[name] for name in dict.fromkeys([*_ORDER, *fields]) if fields[name] or name in _ORDER[:4]}


def _earlier_boxes(key: Key) -> list[BoxSet]:
    """Return each set of boxes that differs from today's in more than its points."""
    found: dict[object, BoxSet | None] = {}
    for edition in key.editions:
        for boxes in edition.boxes:
            looks = boxes.problem, boxes.family, *(replace(box, points=0.0) for box in boxes.boxes)
            is_earlier = edition is not key.editions[0] and _codes(key, edition, boxes.problem - 1, boxes.family)
            if is_earlier or edition is key.editions[0]:
                found.setdefault(looks, boxes if is_earlier else None)
    return [boxes for boxes in found.values() if boxes]


def _printings(key: Key) -> list[Printing]:
    printings: list[Printing] = []
    for edition in key.editions[1:]:
        for printing in _outdated(key, edition):
            if printing.codes and printing not in printings:
                printings.append(printing)
    return printings


def _outdated(key: Key, edition: Edition) -> Iterator[Printing]:
    """Yield a `Printing` (an entry of `printings` in key.json) for each question changed since an earlier `edition`.

    These are the questions whose right answer then may be wrong today, and the problems that were added since.
    """
    before, today = edition.compiled.problems, key.editions[0].compiled.problems
    for index, (old, new) in enumerate(zip(before, today, strict=False)):
        for name, question in old.questions.items():
            if name in new.questions and _is_outdated(question, new.questions[name]):
                source = replace(question.family.source, translations={})
                yield Printing(_codes(key, edition, index, name), question.ask, question.methods, source)
    papers = {variant.code: variant for variant in key.variants}
    for index in range(len(before), len(today)):
        yield Printing(tuple(papers[code].problems[index].code for code in edition.issued if code in papers))


def _codes(key: Key, edition: Edition, index: int, family: str) -> tuple[str, ...]:
    """Return the codes under which an edition issued one problem with one family."""
    problems = (issued for variant in key.variants for issued in variant.problems[index : index + 1])
    codes = {issued.code for issued in problems if issued.family == family}
    return tuple(code for code in edition.issued if code in codes)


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
