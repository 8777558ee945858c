"""The items that a marker can decide on, as the page names them, and the page's request for a decision."""

from typing import Annotated, Literal

import msgspec

from grader.marking.overrides_file import Comment
from grader.marking.points import ScoredProblem, Script
from reference.exam.roster import MAX_ID_LENGTH
from reference.typed.answer import MAX_ANSWER_LENGTH


class BoxItem(msgspec.Struct, frozen=True, tag="box"):
    """One student's answer to one part."""

    student: str
    attempt: int
    problem: int  # from 1
    part: str


class PageItem(msgspec.Struct, frozen=True, tag="page"):
    """A scanned page whose owner is unknown."""

    picture: str


class PaperItem(msgspec.Struct, frozen=True, tag="paper"):
    """A nameless paper."""

    paper: str
    handed_in: str  # the id that it was filed under


class NoteItem(msgspec.Struct, frozen=True, tag="note"):
    """A notice that can be dismissed."""

    student: str | None
    message: str


Item = BoxItem | PageItem | PaperItem | NoteItem


class DecisionRequest(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """One key press on the page. `withdraw` takes back the current decision, whoever made it."""

    item: Item
    action: Literal["accept", "mark", "withdraw"] = "accept"
    version: str = ""  # of the item, as the page showed it
    tab: Annotated[str, msgspec.Meta(max_length=40)] = ""
    text: Annotated[str, msgspec.Meta(max_length=MAX_ANSWER_LENGTH)] | None = None  # None if it was not touched
    fraction: Annotated[float, msgspec.Meta(ge=0, le=1)] = 0.0
    comment: Comment | None = None  # None keeps the saved comment
    student: Annotated[str, msgspec.Meta(max_length=MAX_ID_LENGTH)] | None = None
    page: Annotated[int, msgspec.Meta(ge=0)] = 0


def box_item(script: Script, problem: ScoredProblem, part: str) -> BoxItem:
    """Return the identifier that the review page uses for one part of a script."""
    return BoxItem(script.submission.id, script.attempt, problem.number, part)
