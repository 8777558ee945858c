"""Answers that score less than they may deserve. A doubt sends one to review, and changes no mark."""

import re
from collections.abc import Sequence

from grader.marking.verdicts import Doubt
from reference.answers.accepted import Accepted
from reference.exam.parts import CalculatedPart

_NEAR = 0.03


def near_miss(
    part: CalculatedPart, value: float, accepted: Sequence[Accepted], carried: Sequence[Accepted]
) -> Doubt | None:
    """`carried` is what would follow from the student's earlier answers."""
    if _is_near(part, value, accepted):
        return Doubt("near-miss", f"is within {_NEAR:.0%} of an accepted range")
    ends = [part.step.kind.beside(end, accepted[0].low) for one in accepted for end in (one.low, one.high)]
    span = Accepted(accepted[0].value, min(ends), max(ends), scale=accepted[0].scale)
    if part.fits(value, span):
        return Doubt("near-miss", "lies between two accepted methods")
    if _is_near(part, value, carried):
        return Doubt("near-miss", f"is within {_NEAR:.0%} of what follows from the student's earlier answers")
    return None


def other_dimension(
    part: CalculatedPart, values: Sequence[float], unit: str, accepted: Sequence[Accepted]
) -> Doubt | None:
    if any(part.fits(value, one) for value in values for one in accepted):
        return Doubt("unit", f"has the right digits, but its unit was read as {unit or 'a pure number'}")
    return None


def lost_decimal_mark(part: CalculatedPart, typed: str, accepted: Sequence[Accepted]) -> Doubt | None:
    """A spreadsheet in a German locale takes the point of 5.234 for a thousands mark."""
    if not re.fullmatch(r"-?[1-9][0-9]{3,5}", typed):
        return None
    meant = int(typed) / 1000
    if any(part.fits(meant * part.step.unit.factor, one) for one in accepted):
        return Doubt("thousands", f"is what a spreadsheet may make of {meant:.3f}, which is right")
    return None


def _is_near(part: CalculatedPart, value: float, ranges: Sequence[Accepted]) -> bool:
    return any(part.fits(value, _widened(one)) for one in ranges)


def _widened(one: Accepted) -> Accepted:
    below, above = (max(abs(end), one.scale) * _NEAR for end in (one.low, one.high))
    return Accepted(one.value, one.low - below, one.high + above)
