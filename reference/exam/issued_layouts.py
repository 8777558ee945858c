"""The answer pages that each paper is printed with, and the tags that name them in the QR codes."""

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import count

from reference.errors import located
from reference.exam.answer_key import Solved
from reference.exam.answer_page import AnswerPages, Asked, layout_tag, place_fields
from reference.exam.key import Issued, Variant
from reference.exam.model import Exam, Question

_Options = tuple[tuple[tuple[str, str], ...], ...]  # of each part: each option's name and label


def lay_out(
    exam: Exam, variants: Iterable[Variant], known: Mapping[str, AnswerPages]
) -> tuple[dict[str, str], dict[str, AnswerPages]]:
    """Return a pair: each paper's layout tag by the paper's code, and the answer pages by layout tag.

    The answer pages include the `known` ones and the new ones.
    """
    layouts = dict(known)

    @cache
    def tag_of(problems: tuple[tuple[Question, _Options], ...], nameless: bool) -> str:
        with located("scan"):
            pages = place_fields([_asked(*problem) for problem in problems], nameless=nameless)
        tag = _free_tag(exam.settings.seed, pages, layouts)
        layouts[tag] = pages
        return tag

    tags = {}
    for variant in variants:
        if exam.settings.scan:
            posed = [(one.questions[it.family], it) for one, it in zip(exam.problems, variant.problems, strict=True)]
            problems = tuple((question, _options(question, issued)) for question, issued in posed)
            tags[variant.code] = tag_of(problems, variant.student is None)
    return tags, dict(sorted(layouts.items()))


def _free_tag(seed: int | str, pages: AnswerPages, taken: Mapping[str, AnswerPages]) -> str:
    """Return the first tag for `pages` that no other layout has. With 20 bits, two of a thousand layouts may clash."""
    tags = (layout_tag(f"{seed}#{attempt}" if attempt else seed, pages) for attempt in count())
    return next(tag for tag in tags if taken.get(tag, pages) == pages)


def _options(question: Question, issued: Issued) -> _Options:
    if all(part.input.kind != "choice" for part in question.parts):
        return ((),) * len(question.parts)
    solved = Solved(question, issued.given)
    return tuple(tuple(part.options(solved).items()) for part in question.parts)


def _asked(question: Question, options: _Options) -> list[Asked]:
    return list(map(Asked.of, question.parts, map(dict, options)))
