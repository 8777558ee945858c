"""Rolled steel profiles: IPN 80 to 400 (DIN 1025-1) and UPN 50 to 300 (DIN 1026-1).

Their flanges taper, and the table gives the nominal thickness. It is a public transcription, not the standards.

>>> profile_height("UPN 120"), profile_width("UPN 120"), flange_thickness("UPN 120"), web_thickness("UPN 120")
(120.0, 55.0, 9.0, 7.0)
"""

import csv
from functools import cache
from pathlib import Path

from reference.errors import Refusal, suggest
from reference.tables.lookup import TEXT, lookup


@lookup(TEXT, gives=TEXT)
def profile_series(profile: str) -> str:
    """Return a profile's series: IPN or UPN."""
    return _row(profile)["name"].split()[0]


@lookup(TEXT, gives="mm")
def profile_height(profile: str) -> float:
    """Return a profile's height h, in mm."""
    return float(_row(profile)["h_mm"])


@lookup(TEXT, gives="mm")
def profile_width(profile: str) -> float:
    """Return a profile's flange width b, in mm."""
    return float(_row(profile)["b_mm"])


@lookup(TEXT, gives="mm")
def flange_thickness(profile: str) -> float:
    """Return a profile's nominal flange thickness t_f, in mm."""
    return float(_row(profile)["t_f_mm"])


@lookup(TEXT, gives="mm")
def web_thickness(profile: str) -> float:
    """Return a profile's web thickness t_w, in mm."""
    return float(_row(profile)["t_w_mm"])


def _row(profile: str) -> dict[str, str]:
    rows = _rows()
    if (row := rows.get(_plain(profile))) is None:
        names = [row["name"] for row in rows.values()]
        raise Refusal(f'the table has no profile "{profile}". {suggest(profile, names)}')
    return row


def _plain(profile: str) -> str:
    return profile.replace(" ", "").upper()


@cache
def _rows() -> dict[str, dict[str, str]]:
    lines = Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()
    return {_plain(row["name"]): row for row in csv.DictReader(lines)}
