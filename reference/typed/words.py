"""The words that students type, in all languages together. Each language lists its own in its `typed.toml`."""

import re
from functools import cache

from reference.language import language_codes, load_typed_words

# The directions that a family may call positive, each with its opposite.
_PAIRS = (("up", "down"), ("right", "left"), ("anticlockwise", "clockwise"), ("sagging", "hogging"))
OPPOSITE = {direction: opposite for pair in _PAIRS for direction, opposite in (pair, pair[::-1])}

_PLACEHOLDER = re.compile(r"\{(?:([a-z]+)\.)?([A-Za-z_]+)\}")


@cache
def by_language(table: str = "words") -> list[dict[str, list[str]]]:
    """Return a list with one table of each language's `typed.toml`.

    It maps each key to its entries in small letters.
    """
    return [
        {key: [" ".join(entry.lower().split()) for entry in text.split(",") if entry.strip()] for key, text in items}
        for items in (load_typed_words(code).get(table, {}).items() for code in language_codes())
    ]


@cache
def listed(key: str, table: str = "words") -> tuple[str, ...]:
    """Return the words of every language under one key of its `typed.toml`, the longest first."""
    entries = {entry for language in by_language(table) for entry in language.get(key, ())}
    return tuple(sorted(entries, key=lambda entry: (-len(entry), entry)))


@cache
def with_words(pattern: str) -> re.Pattern[str]:
    """Return a regular expression that ignores case, compiled with the languages' words in place of its placeholders.

    `{or}` matches any whole word under the key `or` of the table `[words]`. A placeholder that names another table,
    such as `{fragments.limit}`, also matches inside a word.
    """
    return re.compile(_PLACEHOLDER.sub(_alternatives, pattern), re.IGNORECASE)


def _alternatives(placeholder: re.Match[str]) -> str:
    table, key = placeholder.groups()
    either = "|".join(re.escape(entry).replace(r"\*", r"[^\W\d]*+") for entry in listed(key, table or "words"))
    if not either:
        raise KeyError(placeholder[0])
    return f"(?:{either})" if table else rf"(?<![^\W\d])(?:{either})(?![^\W\d])"
