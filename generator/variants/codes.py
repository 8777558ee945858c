"""The codes printed on papers and in Moodle questions.

A code starts with a letter, a digit and a letter, and has no vowel, so no spreadsheet takes it for a number or a
date. Its last character is a checksum, which catches any one wrong character and any two that changed places.
"""

from generator.variants.chance import Chance

EDITION_LENGTH = 5
VARIANT_LENGTH = 6
PROBLEM_LENGTH = 7
_LETTERS = "CDFHJKMNPRTVWXY"
_DIGITS = "23456789"
ALPHABET = _LETTERS + _DIGITS  # 23 characters: the checksum needs a prime


def new_code(chance: Chance, length: int, taken: set[str]) -> str:
    """A code that is not yet in `taken`, to which it is added."""
    alphabets = [_LETTERS, _DIGITS, _LETTERS] + [ALPHABET] * (length - 4)
    while True:
        body = "".join(chance.pick(alphabets))
        if (code := body + _checksum(body)) not in taken:
            taken.add(code)
            return code


def is_well_formed(code: str) -> bool:
    """Whether `code` could be the code of a paper or a problem. A mistyped code fails the checksum."""
    return len(code) >= VARIANT_LENGTH and set(code) <= set(ALPHABET) and code[-1] == _checksum(code[:-1])


def _checksum(body: str) -> str:
    return ALPHABET[sum(weight * ALPHABET.index(character) for weight, character in enumerate(body, 1)) % len(ALPHABET)]
