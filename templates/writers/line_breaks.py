"""Line breaks in text: none inside a formula, and extra ones inside a long name."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from templates.model.document import Text
from templates.model.maths import Amount, Symbol

_RELATIONS = frozenset("=<>≤≥≈≠")
_OPERATORS = _RELATIONS | frozenset("+−·×/±")
_FUNCTION = re.compile(r"(arc)?(sin|cos|tan|tg|cot|ctg)|ln|log")
_SIGN = re.compile("[=≤≥≈≠−·×√]")
_PUNCTUATION = ".,;:!?()"
_LONGEST_FORMULA = 40  # characters; a longer one might not fit beside a figure
_LONGEST_WORD = 18  # characters that the narrowest column of names holds
_JOINT = re.compile(r"(?<=[-.@_/])(?=\w)")
_FEW_LETTERS = re.compile(r".{8,}?(?=\w{3})|.+", re.DOTALL)
_Piece = TypeVar("_Piece")


class InlineFormula(Text):
    """A piece of running text that stays on one line."""

    __slots__ = ()


class Breakable(tuple[str, ...]):
    """Plain text in pieces, between which a line may break with no hyphen."""

    __slots__ = ()


def with_formulas(text: Text) -> Sequence[str | Symbol | Amount | InlineFormula]:
    """Return a text's pieces, with each formula in it, such as "d = 20 mm", as one piece that stays on one line."""
    words = _words(text)
    if len(words) == 1:  # a cell or a value, which its template keeps whole
        return text
    pieces: list[str | Symbol | Amount | InlineFormula] = []
    for run in _runs(words):
        joined = [piece for word in run for piece in (" ", *word)][1:]
        pieces += [" ", *([InlineFormula(_merged(joined))] if _is_formula(run) else joined)]
    return _merged(pieces[1:])


def breakable(text: str) -> Breakable:
    """Return the text cut into pieces between which a line may break.

    A long word, such as an address, would otherwise overflow its column.
    """
    pieces = [""]
    for word in re.split("( )", text):
        first, *rest = [piece for part in _cut(word, _JOINT.split) for piece in _cut(part, _FEW_LETTERS.findall)]
        pieces[-1] += first
        pieces += rest
    return Breakable(pieces)


def _cut(word: str, pieces: Callable[[str], list[str]]) -> list[str]:
    return pieces(word) if len(word) > _LONGEST_WORD else [word]


def _words(text: Text) -> list[Text]:
    words: list[list[str | Symbol | Amount]] = [[]]
    for piece in text:
        first, *rest = piece.split(" ") if isinstance(piece, str) else [piece]
        words[-1].append(first)
        words += [[word] for word in rest]
    return [Text(filter(None, word)) for word in words]


def _runs(words: Sequence[Text]) -> Iterator[Sequence[Text]]:
    """Yield a text's words in groups that should stay on one line: words joined by operators, as in a + b, or one word.

    A group that is too long for a line is cut after a relation such as =, or else anywhere.
    """
    start = 0
    for end in range(1, len(words) + 1):
        if end < len(words) and _are_joined(words[end - 1], words[end]):
            continue
        run, start = words[start:end], end
        for side in [run] if _fits(run) else _sides(run):
            yield from [side] if _fits(side) else [[word] for word in side]


def _sides(run: Sequence[Text]) -> list[Sequence[Text]]:
    ends = [index for index, word in enumerate(run[:-1], 1) if _plain(word) in _RELATIONS]
    return [run[start:end] for start, end in zip([0, *ends], [*ends, len(run)], strict=True)]


def _are_joined(left: Text, right: Text) -> bool:
    if _plain(left) in _OPERATORS or _plain(right) in _OPERATORS:
        return True
    return bool(_FUNCTION.fullmatch(_plain(left)) and right and isinstance(right[0], Symbol))


def _is_formula(run: Sequence[Text]) -> bool:
    pieces = [piece for word in run for piece in word if not isinstance(piece, str) or piece.strip(_PUNCTUATION)]
    return _fits(run) and (len(pieces) > 1 or bool(_SIGN.search(_plain(run[0])[1:])))


def _fits(run: Sequence[Text]) -> bool:
    return sum(1 + sum(map(_length, word)) for word in run) <= _LONGEST_FORMULA


def _length(piece: str | Symbol | Amount) -> int:
    if isinstance(piece, Symbol):
        return len(piece.base) + (len(piece.subscript) + 1) // 2
    return len(piece) if isinstance(piece, str) else len(piece.digits + piece.unit) + 4 * bool(piece.exponent)


def _plain(word: Text) -> str:
    """Return a word's text, or "" if the word contains a symbol or an amount."""
    return word[0] if len(word) == 1 and isinstance(word[0], str) else ""


def _merged(pieces: Sequence[_Piece]) -> list[_Piece | str]:
    merged: list[_Piece | str] = []
    for piece in pieces:
        if isinstance(piece, str) and merged and isinstance(last := merged[-1], str):
            merged[-1] = last + piece
        else:
            merged.append(piece)
    return merged
