"""What the headings of an answer sheet look like, whichever exam it is for."""

import re

from reference.exam.headings import is_identity_heading, skeleton

_VARIANT = ("variant", "variant code", "code", "paper", "varianta", "različica", "koda", "variante", "вариант", "код")
VARIANT_RANKS = {skeleton(heading): rank for rank, heading in enumerate(_VARIANT)}
HEADING = re.compile(r"(?:(?P<number>[0-9]{1,2}) ?[._:)-]? ?)?(?P<part>[^\W\d][\w ]*?) ?(?:[\[(](?P<unit>.*)[\])])?")
LIKE_A_PART = re.compile(r"[0-9]{1,2}\. ?[^\W\d]")


def is_sheet_heading(text: str) -> bool:
    return is_identity_heading(text) or skeleton(text) in VARIANT_RANKS or is_like_a_part(text)


def is_like_a_part(heading: str) -> bool:
    return bool(LIKE_A_PART.match(heading) and HEADING.fullmatch(heading[:100]))
