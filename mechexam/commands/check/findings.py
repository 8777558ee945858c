"""What `check` is asked to try, and what it finds. `mechexam check --json` prints the findings as they are.

`preview` imports this module too, so it must not import SymPy, which is slow to load.
"""

from pathlib import Path

from msgspec import Struct

from reference.errors import Refusal
from reference.family.source import built_in_names
from reference.files.decoding import read_toml

MAX_CHECKED = 100_000


class NumberFindings(Struct, frozen=True):
    """The spread of a numeric answer, in `unit`, and of its accepted range, as a share of the value."""

    name: str
    unit: str
    least: float
    median: float
    most: float
    median_width: float
    widest: float


class ChoiceFindings(Struct, frozen=True):
    """How often each option of a choice is right."""

    name: str
    shares: dict[str, float]  # of the variants in which each choice is right


class MistakeFindings(Struct, frozen=True):
    """The shares of the variants in which a mistake shows, or is hidden. In the rest, it changes no answer."""

    name: str
    shows: float
    hidden: float  # it changes an answer, but not out of the accepted ranges


class NonWorkerFindings(Struct, frozen=True):
    """The share of the points that a student scores who works no formula, and guesses each choice."""

    name: str  # invents-numbers, copies-givens or knows-typical-sizes
    scores: float
    by_follow_through: float


class FamilyFindings(Struct, frozen=True):
    """All that `check` found out about one family."""

    family: str
    problem: int | None  # its number, where an exam is checked
    variants: int  # distinct ones that were drawn and tried
    distinct: int  # that the ranges can give
    distinct_is_exact: bool  # and not an estimate from a sample, which is high where several draws print the same
    rejections: dict[str, float]  # the share of draws that each condition rejects, the largest first
    numbers: list[NumberFindings]
    choices: list[ChoiceFindings]
    mistakes: list[MistakeFindings]
    examples: int  # that the family has
    answers_marked: int
    faults: list[str]
    warnings: list[str]
    non_workers: list[NonWorkerFindings] = []


class Checked(Struct, frozen=True):
    """What `check` returns."""

    ok: bool  # no family has a fault
    families: list[FamilyFindings]
    notes: list[str]


def check_count(variants: int) -> None:
    """Refuse a number of variants that `check` can't try."""
    if not 1 <= variants <= MAX_CHECKED:
        raise Refusal(f"can't check {variants} variants. Give a number from 1 to {MAX_CHECKED:,}.")


def is_exam(target: str) -> bool:
    """Return whether `target` names an exam file, and not a family."""
    path = Path(target)
    if target in built_in_names() or path.suffix != ".toml" or not path.is_file():
        return False
    return not {"problem", "seed"}.isdisjoint(read_toml(path)[0])
