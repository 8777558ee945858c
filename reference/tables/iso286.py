"""ISO 286 hole-basis fits with shafts p to zc, in grades 5 to 8, for sizes up to 500 mm.

The hole has EI = 0 and ES = IT; the shaft has ei from the table and es = ei + IT. A size range includes its upper
bound. The table is a public transcription, not the standard itself.

>>> round(shaft_lower(50, "H7/s6") - hole_upper(50, "H7/s6"), 3), round(shaft_upper(50, "H7/s6"), 3)
(0.018, 0.059)
"""

import csv
import re
from functools import cache
from pathlib import Path

from reference.errors import Refusal
from reference.tables.lookup import CHOICES, TABLE, TEXT, PrintedTable, lookup

_FIT = re.compile(r"H(\d+) ?/ ?([a-z]+)(\d+)")
_NOISE = 1e-9  # mm; a limit that is met exactly counts as met


@lookup("mm", TEXT, gives="mm")
def hole_upper(size: float, fit: str) -> float:
    """Return the hole's upper deviation ES, in mm."""
    return tolerance(size, _parts(fit)[0])


@lookup("mm", TEXT, gives="mm")
def shaft_lower(size: float, fit: str) -> float:
    """Return the shaft's lower deviation ei, in mm."""
    letter, deviations = _parts(fit)[1], lower_deviations(size)
    if letter not in deviations:
        raise Refusal(f"the ISO 286 table has no shaft {letter} at {size:g} mm. Use one of {', '.join(deviations)}.")
    return deviations[letter]


@lookup("mm", TEXT, gives="mm")
def shaft_upper(size: float, fit: str) -> float:
    """Return the shaft's upper deviation es, in mm."""
    return shaft_lower(size, fit) + tolerance(size, _parts(fit)[2])


@lookup("mm", TEXT, "", gives=CHOICES)
def offered_fits(size: float, hole: str, shaft_grade: float) -> tuple[str, ...]:
    """Return the names of the fits of the hole with every shaft of that grade at this size, the lightest fit first."""
    return tuple(f"{hole}/{letter}{shaft_grade:g}" for letter in lower_deviations(size))


@lookup("mm", TEXT, "", "mm", "mm", gives=CHOICES)
def right_fits(size: float, hole: str, shaft_grade: float, least: float, most: float) -> tuple[str, ...]:
    """Return the fits on offer whose interference is never below `least` nor above `most`. There may be none.

    >>> right_fits(60, "H7", 6, 0.024, 0.143)
    ('H7/t6', 'H7/u6', 'H7/x6')
    """
    hole_tolerance, shaft_tolerance = _hole_tolerance(size, hole), tolerance(size, shaft_grade)
    return tuple(
        fit
        for fit, lower in zip(offered_fits(size, hole, shaft_grade), lower_deviations(size).values(), strict=True)
        if lower - hole_tolerance >= least - _NOISE and lower + shaft_tolerance <= most + _NOISE
    )


@lookup("mm", TEXT, "", "mm", "mm", gives="")
def count_fits(size: float, hole: str, shaft_grade: float, least: float, most: float) -> float:
    """Return the number of fits that `right_fits` returns."""
    return float(len(right_fits(size, hole, shaft_grade, least, most)))


@lookup("mm", TEXT, "", gives=TABLE)
def deviation_table(size: float, hole: str, shaft_grade: float) -> PrintedTable:
    """Return a table of the upper and lower deviations, in µm, of the hole and of every shaft on offer."""
    zones = {hole: (0.0, _hole_tolerance(size, hole))}
    for letter, lower in lower_deviations(size).items():
        zones[f"{letter}{shaft_grade:g}"] = lower, lower + tolerance(size, shaft_grade)
    return (
        ("µm", *zones),
        ("{ES}, {es}", *(round(upper * 1000, 0) for _, upper in zones.values())),
        ("{EI}, {ei}", *(round(lower * 1000, 0) for lower, _ in zones.values())),
    )


def tolerance(size: float, grade: float) -> float:
    """Return the standard tolerance IT of a size and a grade, in mm."""
    if (column := f"IT{grade:g}") not in size_range(size):
        raise Refusal(f"the ISO 286 table has no grade {grade:g}. Use a grade from 5 to 8.")
    return size_range(size)[column] / 1000


def lower_deviations(size: float) -> dict[str, float]:
    """Return the lower deviation ei in mm, by the letter of each shaft that exists at this size."""
    return {column: cell / 1000 for column, cell in size_range(size).items() if column.isalpha()}


def size_range(size: float) -> dict[str, float]:
    """Return the ISO 286 table's row for a size, by column: its bounds in mm, and the other values in µm."""
    for row in _rows():
        if row["over_mm"] < round(size, 9) <= row["up_to_mm"]:
            return row
    raise Refusal(f"{size:g} mm is outside the ISO 286 table, which goes up to 500 mm. Use a size within it.")


def _hole_tolerance(size: float, hole: str) -> float:
    if not (match := re.fullmatch(r"H(\d+)", hole)):
        raise Refusal(f'"{hole}" is not a basic hole. Write it like H7.')
    return tolerance(size, float(match[1]))


def _parts(fit: str) -> tuple[float, str, float]:
    if not (match := _FIT.fullmatch(fit)):
        raise Refusal(f'"{fit}" is not a hole-basis fit. Write it like H7/s6.')
    return float(match[1]), match[2], float(match[3])


@cache
def _rows() -> list[dict[str, float]]:
    lines = Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()
    return [{column: float(cell) for column, cell in row.items() if cell} for row in csv.DictReader(lines)]
