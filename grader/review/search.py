"""Finding students by id, name or paper code, with whatever keyboard the marker has."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from anyascii import anyascii

# anyascii gives one Latin spelling of each letter: u for ü, zh for ж. These tables give the other common ones.
_SPELLINGS = [
    str.maketrans(dict(pair.split("=") for pair in pairs.split()))
    for pairs in (
        "",
        "ä=ae ö=oe ü=ue ø=oe å=aa đ=dj ё=yo ї=yi є=ye г=h υ=u",
        "ж=z ш=s ч=c ц=c х=h ђ=d џ=dz щ=sc й=j ю=ju я=ja",
    )
]
# Punctuation beside a digit does not end a word, because 2026-017 is one id.
_BETWEEN_WORDS = re.compile(r"[\s,;]|(?<!\d)\W(?!\d)")
_PUNCTUATION = re.compile(r"[^\w\s]")


class Person(NamedTuple):
    """A student, or a nameless paper, that a marker can search for."""

    id: str
    name: str
    paper: str | None


def matching(people: Iterable[Person], text: str) -> list[Person]:
    """Return the people whose id, name or paper code contains every word of `text`, in any order.

    Case, accents, punctuation and the alphabet do not matter: "mueller", "muller" and "müller" all find Müller.
    A person whose id is exactly `text` comes first.
    """
    queries = [[_PUNCTUATION.sub("", word) for word in _BETWEEN_WORDS.split(latin)] for latin in _in_latin(text)]
    searched = ((person, _searchable_text(person)) for person in people)
    found = [person for person, known in searched if any(all(word in known for word in words) for words in queries)]
    return sorted(found, key=lambda person: person.id.casefold() != text.strip().casefold())


@lru_cache(maxsize=20_000)
def _searchable_text(person: Person) -> str:
    """Return all spellings of a person's id, name and paper code as one text, without punctuation."""
    return _PUNCTUATION.sub("", " ".join(_in_latin(f"{person.id} {person.name} {person.paper or ''}")))


def _in_latin(text: str) -> set[str]:
    """Return the common spellings of `text` in small ASCII letters, such as "muller" and "mueller" for "Müller"."""
    small = unicodedata.normalize("NFC", text.casefold())
    return {anyascii(spelling).lower() for spelling in {small.translate(table) for table in _SPELLINGS}}
