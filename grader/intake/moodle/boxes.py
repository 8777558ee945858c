"""Moodle's summary of a Cloze response, `part 1: 207191; part 2: 382.7`, in any language."""

import re
from collections.abc import Sequence
from itertools import count

from reference.typed.answer import Answer
from reference.typed.unit import read_unit
from reference.units import parse_unit

NOTHING = ("", "-", "'-")  # Moodle puts an apostrophe before what a spreadsheet could take for a formula
# What comes before and after a box's number: "part 1:", "partie 1 :", "1. rész:", "第1部分：".
_LABEL = re.compile(r"([^\d:：;=]{0,20})1([^\d:：;=]{0,20}[:：])")
# In a question's text: a box for a number, or a drop-down.
BOX = re.compile(r"(_____|(?<![\w}^])\{[^{}\\;]*; [^{}\\]*\})")
# With certainty-based marking, a response ends with how sure the student was: `part 2: 382.7 [C=3]`.
_LAST_BRACKET = re.compile(r"(?:^| )\[([^\[\]]{1,40})\]$")
_LEVEL = re.compile(r"[^\W\d]{1,12} ?[=:：] ?[1-3]|No Idea", re.IGNORECASE)


def is_response(text: str) -> bool:
    """Return whether `text` is Moodle's summary of the typed or the right answers to one question.

    A question's own text that only starts like such a summary gives False.
    """
    label = _LABEL.match(text)
    return bool(
        label and len(label[0]) > 2 and (f"; {label[1]}2{label[2]}" in text or (len(text) < 60 and "_____" not in text))
    )


def boxes_answered(response: str) -> int:
    """Return the number of boxes in the text that Moodle's download has for one question."""
    label = _LABEL.match(response)
    return next(box for box in count(1) if f"; {label[1]}{box + 1}{label[2]}" not in response) if label else 0


def split_response(response: str, boxes: int, question: str) -> list[Answer]:
    """Return the answer in each box, cut from the text that Moodle's download has for one question.

    A student may have typed the separator, or even the next box's label.
    """
    if response in NOTHING:
        return [Answer("")] * boxes
    label = _LABEL.match(response)
    if not label:
        return [Answer(response, damaged="Moodle's summary of the response has an unknown form")] * boxes
    *marks, surplus = (f"; {label[1]}{box}{label[2]}" for box in range(2, boxes + 2))
    earliest, latest = [label.end()], [len(response)]
    for mark in marks:
        earliest.append(response.find(mark, earliest[-1]) + len(mark) if mark in response[earliest[-1] :] else -1)
    if -1 in earliest or (surplus in response and len(BOX.findall(question)) > boxes):
        # The download is stripped of tags, so a typed < takes the rest of the response with it.
        misfit = f"the download doesn't show the exam's {boxes} box(es), so look at the attempt in Moodle"
        return [Answer(response, damaged=misfit)] * boxes
    for mark in reversed(marks):
        latest.insert(0, response.rfind(mark, 0, latest[0]))
    # A box is certain where the earliest and the latest way of cutting agree on both of its ends.
    cuts = [
        True,
        *(start - len(mark) == end for start, mark, end in zip(earliest[1:], marks, latest, strict=False)),
        True,
    ]
    doubt = "the student typed the label of a box, so it isn't clear where this one ends"
    return [
        Answer(response[start:end].strip(), damaged=None if cuts[box] and cuts[box + 1] else doubt)
        for box, (start, end) in enumerate(zip(earliest, latest, strict=True))
    ]


def asks_certainty(responses: Sequence[str]) -> bool:
    """Return whether these answer texts from Moodle's download are from a quiz with certainty-based marking.

    A translation may word the levels freely, so it is enough that most responses end with a bracket.
    """
    levels = [level for response in responses if (level := _level(response))]
    most = 2 * len(levels) > len(responses) > 1
    return most or any(map(_LEVEL.fullmatch, levels))


def without_certainty(response: str) -> str:
    """Return an answer text from Moodle's download without the certainty, such as `[C=3]`, at its end."""
    return _LAST_BRACKET.sub("", response) if _level(response) else response


def _level(response: str) -> str | None:
    """Return the certainty level in the last bracket of an answer text from Moodle's download, or None.

    It is None too if the bracket holds a unit or a number that the student may have typed.
    """
    match = _LAST_BRACKET.search(response[-50:])
    if not match or _LEVEL.fullmatch(match[1]):
        return match[1] if match else None
    is_typed = re.search(r"[04-9]|[0-9].*[0-9]", match[1]) or read_unit(match[1], parse_unit(""))
    return None if is_typed else match[1]
