"""Random picks that are the same on every computer, and the codes of papers and problems that are made from them.

A code starts with a letter, a digit and a letter, and has no vowel, so no spreadsheet takes it for a number or a
date. Its last character is a checksum, which catches any one wrong character and any two that changed places.
"""

import hashlib
import struct
from collections.abc import Sequence
from typing import TypeVar

EDITION_LENGTH = 5
VARIANT_LENGTH = 6
PROBLEM_LENGTH = 7
_LETTERS = "CDFHJKMNPRTVWXY"
_DIGITS = "23456789"
ALPHABET = _LETTERS + _DIGITS  # 23 characters: the checksum needs a prime
Item = TypeVar("Item")


class Chance:
    """A stream of picks that depends on its `purpose` alone."""

    def __init__(self, *purpose: str | int) -> None:
        self._purpose = "\0".join(map(str, purpose)).encode("utf-8", "surrogatepass")
        self._count = 0

    def pick(self, sequences: Sequence[Sequence[Item]]) -> list[Item]:
        """Return a list with one pseudo-random item from each of the sequences."""
        self._count += 1
        noise = hashlib.shake_128(b"%d\0%s" % (self._count, self._purpose)).digest(8 * len(sequences))
        numbers = struct.unpack(f">{len(sequences)}Q", noise)
        return [items[number % len(items)] for items, number in zip(sequences, numbers, strict=True)]


def new_code(chance: Chance, length: int, taken: set[str]) -> str:
    """Return a new random code that is not yet in `taken`, and add it to `taken`."""
    alphabets = [_LETTERS, _DIGITS, _LETTERS] + [ALPHABET] * (length - 4)
    while True:
        body = "".join(chance.pick(alphabets))
        if (code := body + _checksum(body)) not in taken:
            taken.add(code)
            return code


def is_well_formed(code: str) -> bool:
    """Return whether `code` could be the code of a paper or a problem. A mistyped code fails the checksum."""
    return len(code) >= VARIANT_LENGTH and set(code) <= set(ALPHABET) and code[-1] == _checksum(code[:-1])


def _checksum(body: str) -> str:
    return ALPHABET[sum(weight * ALPHABET.index(character) for weight, character in enumerate(body, 1)) % len(ALPHABET)]
