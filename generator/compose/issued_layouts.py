"""The answer pages that each paper is issued with. Printed papers outlive a rebuild, so the key keeps them all."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import count

import msgspec

from reference.errors import located
from reference.exam.answer_key import Solved
from reference.exam.answer_page import AnswerPages, Asked, place_fields
from reference.exam.key import Issued, Key
from reference.exam.model import Exam, Part, Question
from reference.exam.page_code import layout_tag

_Options = tuple[tuple[str, ...], ...]  # of each part


def remembering_layouts(key: Key, exam: Exam, earlier: Sequence[tuple[Key, Exam]]) -> tuple[Key, dict[str, str]]:
    """`key` with its answer pages and those that its codes had in `earlier` builds; and each printed paper's tag."""
    codes = {variant.code for variant in key.variants}
    layouts: dict[str, AnswerPages] = {}
    for old, _ in earlier:
        if any(variant.code in codes for variant in old.variants):
            layouts = old.answer_pages | layouts

    @cache
    def tag_of(problems: tuple[tuple[Question, _Options], ...], nameless: bool) -> str:
        with located("scan"):
            pages = place_fields([_asked(*problem) for problem in problems], nameless=nameless)
        tag = _free_tag(exam.settings.seed, pages, layouts)
        layouts[tag] = pages
        return tag

    tags = {}
    for variant in key.variants:
        if exam.settings.scan and variant.listed:
            posed = [(one.questions[it.family], it) for one, it in zip(exam.problems, variant.problems, strict=True)]
            problems = tuple((question, _options(question, issued)) for question, issued in posed)
            tags[variant.code] = tag_of(problems, variant.student is None)
    return msgspec.structs.replace(key, answer_pages=dict(sorted(layouts.items()))), tags


def _free_tag(seed: int | str, pages: AnswerPages, taken: Mapping[str, AnswerPages]) -> str:
    """A tag has only 20 bits, so among a thousand layouts two may well want the same."""
    tags = (layout_tag(f"{seed}#{attempt}" if attempt else seed, pages) for attempt in count())
    return next(tag for tag in tags if taken.get(tag, pages) == pages)


def _options(question: Question, issued: Issued) -> _Options:
    fixed = [part.step.options for part in question.parts if isinstance(part.step.options, tuple)]
    if len(fixed) == len(question.parts):
        return tuple(fixed)
    solved = Solved(question, issued.given)
    return tuple(solved.options(part.step) for part in question.parts)


def _asked(question: Question, options: _Options) -> list[Asked]:
    def one(part: Part, names: tuple[str, ...]) -> Asked:
        return Asked(part.name, part.step.unit.name, {name: question.wording.choice(name) for name in names})

    return list(map(one, question.parts, options))
