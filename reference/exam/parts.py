"""The parts that a problem asks for, and the types of part.

A new type of part is a module with a subclass of `IndependentPart`, and an entry in `PART_TYPES`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self

from reference.answers.accepted import Accepted
from reference.answers.kind import Sign
from reference.errors import Refusal
from reference.exam.exam_file import PartShape
from reference.family.model import Step
from reference.family.wording import Wording
from reference.files.schema import validate
from reference.formulas.formula import Value
from reference.units import Unit, parse_unit

if TYPE_CHECKING:
    from reference.exam.answer_key import Solved
    from reference.typed.answer import Answer

Verdict = Literal["correct", "follow-through", "mistake", "wrong", "blank", "unreadable"]


class Input(NamedTuple):
    """How a part is answered. Papers, answer pages, exporters and reports need nothing else to lay out its box."""

    kind: Literal["number", "choice", "text", "work-area"]
    unit: Unit = parse_unit("")  # of a number
    sign: Sign = "positive"  # of a number
    is_exact: bool = False  # a number that needs no three significant digits, such as a standard size
    height: float = 9.0  # of the rectangle for a text or a work area, in millimetres

    @property
    def area(self) -> float:
        """The height of the empty rectangle to write in, or 0 for a number and a choice, which have none."""
        return self.height if self.kind in ("text", "work-area") else 0.0


@dataclass(frozen=True)
class Part:
    """One thing that a problem asks for."""

    name: str
    points: float
    label: str  # in the exam's language. It may hold placeholders, such as {T}.
    input: Input

    def options(self, solved: Solved) -> Mapping[str, str]:
        """Return the label of each option of a choice, by the option's name, in the order printed.

        Other parts have none.
        """
        return {}


@dataclass(frozen=True)
class CalculatedPart(Part):
    """A step of a family. `grader.marking.rules` marks these parts together, because of follow-through."""

    step: Step

    @classmethod
    def of(cls, step: Step, points: float, wording: Wording) -> Self:
        """Return the part that asks for `step`."""
        kind = step.kind
        label = wording.get("steps", step.name, "label") or ("" if kind.is_numeric else step.name)
        how = Input("number" if kind.is_numeric else "choice", step.unit, step.sign, kind.is_exact)
        return cls(step.name, points, label, how, step)

    def options(self, solved: Solved) -> Mapping[str, str]:
        return {name: solved.question.wording.choice(name) for name in solved.options(self.step)}

    def fits(self, answer: Value, accepted: Accepted) -> bool:
        """Return whether a student's answer to this part counts as right, given the range or options `accepted`.

        A number must be in base units (N, mm, MPa).
        """
        return self.step.kind.fits(answer, accepted)

    def is_spoiled(self, found: Accepted, rights: Iterable[Accepted]) -> bool:
        """Return whether the value that a wrong route gives (`found`) is outside all the accepted answers `rights`.

        If it is inside one, it may be just the right value, rounded in another way.
        """
        return not any(self.step.kind.fits(found.value, right) for right in rights)


class PartMark(NamedTuple):
    """What the marker function of an independent part finds for one answer."""

    verdict: Verdict  # "unreadable" sends the answer to the review queue
    fraction: float = 0.0
    reason: str = ""  # a sentence for the student; for "unreadable", a clause in English for the marker


@dataclass(frozen=True)
class IndependentPart(Part, ABC):
    """A part from a [[problem.part]] table. Its mark depends on no other answer."""

    @classmethod
    @abstractmethod
    def claim(cls, shape: PartShape, settings: Mapping[str, Any]) -> Self | None:
        """Return a part of this class for a [[problem.part]] table, or None if the table is for another type of part.

        `settings` are the table's entries other than name, points and text. The class that returns a part checks them.
        """

    @abstractmethod
    def mark(self, answer: Answer, solved: Solved) -> PartMark:
        """Return the verdict, such as `correct`, and the share of this part's points for a student's answer.

        The caller never passes a damaged answer, and passes a blank one only for a work area.
        """

    def model_answer(self, solved: Solved) -> str:
        """Return a right answer, as a student would type it, or "" if the part has none."""
        return ""


PART_TYPES: list[type[IndependentPart]] = []  # a table is of the first type that claims it


def read_part(table: Mapping[str, Any]) -> IndependentPart:
    """Return the part that one [[problem.part]] table describes."""
    common = PartShape.__struct_fields__
    shape = validate({name: entry for name, entry in table.items() if name in common}, PartShape)
    settings = {name: entry for name, entry in table.items() if name not in common}
    for part_type in PART_TYPES:
        if part := part_type.claim(shape, settings):
            return part
    has = f"the settings {', '.join(settings)}" if settings else "only a name, points and a text"
    raise Refusal(
        f'no type of part has {has}, so "{shape.name}" could not be marked. Check the spelling, or remove the part. '
        "To ask for a step of a family, list the step under ask."
    )
