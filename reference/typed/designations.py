"""Standard designations as students type them.

An ISO 286 fit may be H7/u6, Ø60 H7 / u6, u6 or a list. A metric coarse thread may be M20, 20 mm, M2,5, M20×2.5 or
thread M20.
"""

import re
from collections.abc import Collection, Sequence

from reference.typed.unit import LOOK_ALIKES
from reference.typed.words import with_words

FIT = re.compile(r"[A-Z]{1,2}[0-9]{1,2}/[a-z]{1,2}[0-9]{1,2}")
THREAD = re.compile(r"M[0-9]+(?:\.[0-9])?")

_AND = with_words(r"\b{between_fits}\b|[;&+]|(?<![0-9]),|,(?![0-9]+ ?(?:mm)? ?[Hh][0-9])")
_SIZE = with_words(r"^(?:[ø⌀∅φф]|{diameter})? ?[0-9]+(?:[.,][0-9]+)? ?{symbols.mm}?")
_ZONE = re.compile(r"(?i)([ /\\:-]*)(z[abc]|js|cd|ef|fg|[a-hjkmnpr-vx-z]) ?(1[0-8]|[1-9])(?![0-9])")
_IN_EITHER_CASE = LOOK_ALIKES | {
    ord(chr(cyrillic).upper()): chr(latin).upper() for cyrillic, latin in LOOK_ALIKES.items()
}

# ISO 261, by nominal diameter. Any other pitch names a fine thread, which is another answer.
_COARSE_PITCHES = {
    1: 0.25, 1.2: 0.25, 1.6: 0.35, 2: 0.4, 2.5: 0.45, 3: 0.5, 4: 0.7, 5: 0.8, 6: 1, 8: 1.25, 10: 1.5, 12: 1.75, 14: 2,
    16: 2, 18: 2.5, 20: 2.5, 22: 2.5, 24: 3, 27: 3, 30: 3.5, 33: 3.5, 36: 4, 39: 4, 42: 4.5, 48: 5, 56: 5.5, 64: 6,
}  # fmt: skip
_NUMBER = r"[0-9]{1,3}(?:[.,][0-9]{1,2})?"
_THREAD_WITH_M = re.compile(rf"(?i)(?<![^\W\d])[mм][ -]?({_NUMBER})")
_TYPED_THREAD = with_words(
    r"(?:(?:{i} )?{chosen} )?(?:{fragments.thread} ?[=:]? ?|d ?= ?)?(?:[mм][ -]?)?"
    rf"(?P<diameter>{_NUMBER})(?: ?[xх×*·] ?(?P<pitch>{_NUMBER}))?"
    r"(?: ?{symbols.mm})?(?: {fragments.thread})?"
)


def read_fits(text: str, known: Sequence[str]) -> tuple[str, ...]:
    """The fits that a plain text names, or none if it contains anything else.

    A shaft alone gets its hole from `known`.
    """
    fits: list[str] = []
    hole = None
    for piece in filter(None, map(str.strip, _AND.split(text))):
        zones = _zones(_SIZE.sub("", piece).translate(_IN_EITHER_CASE))
        if len(zones) == 2 and zones[0].islower() and zones[0][0] != "h" and zones[1][0] == "H":
            zones.reverse()
        if not zones:
            return ()
        for place, zone in enumerate(zones):
            following = zones[place + 1] if place + 1 < len(zones) else None
            if following and _is_hole(zone, following, place):
                hole = zone.upper()
            elif zone[0] == "H" and place == 0:
                return ()
            else:
                fits.append(f"{hole or _hole_for(zone.lower(), known)}/{zone.lower()}")
    return tuple(dict.fromkeys(fits))


def _zones(text: str) -> list[str]:
    matches = list(_ZONE.finditer(text))
    return [match[2] + match[3] for match in matches] if "".join(match[0] for match in matches) == text else []


def _is_hole(zone: str, following: str, place: int) -> bool:
    """Whether a tolerance zone is the hole's. Capitals show that, but in H7/U6 and h7/u6 only the order does."""
    if zone[0] in "Hh":
        return place == 0 or following[0] not in "Hh"
    return place == 0 and zone.isupper() and (following.islower() or following[0] == "H")


def _hole_for(shaft: str, known: Sequence[str]) -> str:
    return next((fit for fit in known if fit.endswith(f"/{shaft}")), known[0]).partition("/")[0]


def read_thread(text: str, known: Collection[str]) -> tuple[str, ...]:
    """The thread among `known` that a plain text names, or none if the text contains anything else."""
    if not (found := _TYPED_THREAD.fullmatch(text)):
        return ()
    diameter = _value(found["diameter"])
    if found["pitch"] and _value(found["pitch"]) != _COARSE_PITCHES.get(diameter):
        return ()
    name = f"M{diameter:g}"
    return (name,) if name in known else ()


def threads_in(text: str) -> set[str]:
    """Every thread that the text writes with an M, whether or not it is among the options."""
    return {f"M{_value(diameter):g}" for diameter in _THREAD_WITH_M.findall(text)}


def _value(number: str) -> float:
    return float(number.replace(",", "."))
