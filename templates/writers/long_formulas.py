"""Cutting a stage that is wider than the page into stages that fit. No typesetter breaks a fraction or a root."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from templates.model.maths import (
    Amount,
    Bold,
    Fenced,
    Fraction,
    Maths,
    MathsRow,
    Operator,
    Pattern,
    Power,
    Root,
    Slot,
    Stage,
    Symbol,
    Upright,
    row,
)

# In widths of a digit, of which an indented line of the narrowest layout holds about 80.
_WIDEST = 74
_LINE = 64  # once a stage has to be cut anyway
_SMALL = 0.8  # a subscript or an exponent
_TIMES = (Operator("·"), Operator(" "))
_OVER = Operator("/")
_SUMS = tuple(map(Operator, "+−=<>≤≥≠"))
# A pair of fences can't be sized across two lines, so these are written as functions.
_OPENINGS = {"()": "(", "||": "abs(", "⌈⌉": "ceil(", "⌊⌋": "floor("}


def fits(stage: Stage) -> bool:
    """Return whether a stage of an equation fits on one line."""
    # The sum is an upper bound, so nearly every stage needs no exact measurement.
    most = _bare_width(stage.pattern)
    for amount in stage.amounts:
        most += _amount_width(amount)
    return most <= _WIDEST or _width(_filled(stage.pattern.maths, iter(stage.amounts))) <= _WIDEST


def fitted(stages: Iterable[Stage]) -> list[Stage]:
    """Return an equation's pieces, such as "= 382.7 MPa", with each that is too wide for a line cut into several."""
    lines = []
    for stage in stages:
        if fits(stage):
            lines.append(stage)
        else:
            whole = _filled(stage.pattern.maths, iter(stage.amounts))
            lines += [Stage(Pattern(row(*line))) for line in _lines(_pieces(whole))]
    return lines


@lru_cache(maxsize=4096)
def _bare_width(pattern: Pattern) -> float:
    return _width(pattern.maths)


@lru_cache(maxsize=4096)
def _amount_width(amount: Amount) -> float:
    digits, exponent, unit, bracketed, _ = amount
    thin = (digits.count(".") + digits.count(",") + digits.count("\u202f")) / 2
    return len(digits) - thin + (4 if exponent else 0) + 1.3 * len(unit) + (0.4 if unit else 0) + 1.6 * bracketed


def _width(maths: Maths) -> float:
    match maths:
        case Amount():
            return _amount_width(maths)
        case Symbol(base, subscript):
            return 1.3 * len(base) + _SMALL * len(subscript)
        case Operator(sign):
            return {" ": 0.4, "of": 0.4, "·": 1.5}.get(sign, 2.5)
        case Upright(text):
            return len(text)
        case MathsRow(items):
            return sum(map(_width, items))
        case Fraction(above, below):
            return max(_width(above), _width(below)) + 0.5
        case Power(base, exponent):
            return _width(base) + _SMALL * _width(exponent)
        case Root(_, body) | Fenced(_, body) | Bold(body):
            return _width(body) + 2
    return 0


def _filled(maths: Maths, amounts: Iterator[Amount]) -> Maths:
    match maths:
        case Slot():
            return next(amounts)
        case MathsRow(items):
            return row(*(_filled(item, amounts) for item in items))
        case Fraction(first, second) | Power(first, second):
            return type(maths)(_filled(first, amounts), _filled(second, amounts))
        case Root(degree, body):
            return Root(degree, _filled(body, amounts))
        case Fenced(fences, body):
            return Fenced(fences, _filled(body, amounts))
        case Bold(Slot()):
            return Bold(next(amounts))
    return maths


def _pieces(maths: Maths) -> list[Maths]:
    """Return the same mathematics as a flat list of pieces, with whatever is too wide for a line taken apart."""
    if isinstance(maths, MathsRow):
        items = _flat(maths)
        pieces: list[Maths] = []
        for item, following in zip(items, [*items[1:], None], strict=True):
            own = _pieces(item)
            # a/b·c might be read as a/(b·c).
            is_unclear = isinstance(item, Fraction) and len(own) > 1 and following in _TIMES
            pieces += [Upright("("), *own, Upright(")")] if is_unclear else own
        return pieces
    match maths if _width(maths) > _LINE else None:
        case Fraction(above, below):
            return [*_bracketed(above), _OVER, *_bracketed(below)]
        case Root(degree, body):
            return [Upright("("), *_pieces(body), Power(Upright(")"), row(Amount("1"), _OVER, Amount(str(degree))))]
        case Fenced(fences, body) if fences in _OPENINGS:
            return [Upright(_OPENINGS[fences]), *_pieces(body), Upright(")")]
        case Power(base, exponent) if _SMALL * _width(exponent) < _LINE:
            *start, last = _bracketed(base.body) if isinstance(base, Fenced) and base.fences == "()" else _pieces(base)
            return [*start, Power(last, exponent)]
        case Power(base, exponent):
            return [*_pieces(base), Upright("^"), *_bracketed(exponent)]
    return [maths]


def _flat(maths: Maths) -> list[Maths]:
    return [part for item in maths.items for part in _flat(item)] if isinstance(maths, MathsRow) else [maths]


def _bracketed(maths: Maths) -> list[Maths]:
    if isinstance(maths, Symbol) or (isinstance(maths, Amount) and not (maths.unit or maths.exponent)):
        return [maths]
    return [Upright("("), *_pieces(maths), Upright(")")]


def _lines(pieces: Sequence[Maths]) -> list[list[Maths]]:
    """Return the pieces of mathematics divided into lines, each a list of pieces.

    Each later line starts with an operator: that of a sum if possible, or else that of a product.
    """
    lines: list[list[Maths]] = [[]]
    for term in _cut(pieces, (*_SUMS, _OVER)):
        for run in [term] if _width(row(*term)) <= _LINE else _cut(term, (*_TIMES, Operator(","), Operator(";"))):
            if len(lines[-1]) > 1 and _width(row(*lines[-1], *run)) > _LINE:
                lines.append([_TIMES[0] if run[0] in _TIMES else run[0], *run[1:]])
            else:
                lines[-1] += run
    return lines


def _cut(pieces: Sequence[Maths], before: Sequence[Maths]) -> list[Sequence[Maths]]:
    starts = [index for index, piece in enumerate(pieces) if index == 0 or piece in before]
    return [pieces[start:end] for start, end in zip(starts, [*starts[1:], len(pieces)], strict=True)]
