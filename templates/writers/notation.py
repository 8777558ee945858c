"""Mathematics in LaTeX, MathJax, Typst and MathML."""

import html
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from reference.digits import SUPERSCRIPTS, lowered, raised
from templates.model.maths import (
    ACCENTS,
    Amount,
    Bold,
    Fenced,
    Fraction,
    Maths,
    MathsRow,
    Operator,
    Power,
    Root,
    Slot,
    Stage,
    Symbol,
    Upright,
    marks,
)
from templates.writers.latex_text import latex_symbol, latex_text

_SLOT = "\0"
_UNIT_TOKEN = re.compile(
    rf"√(?P<root>[^·/]+)|\^(?P<decimal>[0-9.,]+)|(?P<power>[{SUPERSCRIPTS}]+)|(?P<letters>[A-Za-z]+)|."
)
_FRACTIONAL_POWER = re.compile(r"(\^[0-9.,]+|√[^·/]+)")
_DECIMAL_POWER = re.compile(r"\^([0-9.,]+)")
_LATEX_UNIT_SIGNS = {"°": r"{}^{\circ}", "µ": r"\text{µ}", "·": r"{\cdot}", "%": r"\%"}
_LATEX_TIMES = {"·": r"\cdot", "×": r"\times"}
_TYPST_ACCENTS = dict(zip(ACCENTS, ("macron", "dot", "dot.double", "hat", "tilde"), strict=True))
_TYPST_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', **dict.fromkeys(map(chr, range(32)), " ")})


@dataclass(frozen=True, eq=False)
class Notation:
    """How one target writes mathematics. Each form has %s for its parts, in the order in which slots are filled."""

    symbol: Callable[[Symbol], str]
    amount: Callable[[Amount], str]
    upright: Callable[[str], str]
    operators: Mapping[str, str]
    fences: Mapping[str, str]
    row: str
    fraction: str
    power: str
    square_root: str
    root: str  # with the degree as N
    bold: str

    def stage(self, stage: Stage) -> str:
        """Return one piece of an equation, such as "= 382.7 MPa", as source text in this notation, such as LaTeX."""
        pattern, amounts = stage.pattern, stage.amounts
        written = pattern.written.get(self)
        if written is None:
            written = pattern.written[self] = self._write(pattern.maths).replace("%", "%%").replace(_SLOT, "%s")
        if len(amounts) == 1:
            return written % self.amount(amounts[0])
        return written % (tuple(map(self.amount, amounts)) if amounts else ())

    def _write(self, maths: Maths) -> str:
        match maths:
            case Symbol():
                return self.symbol(maths)
            case Amount():
                return self.amount(maths)
            case Slot():
                return _SLOT
            case Operator(sign):
                return self.operators[sign]
            case Upright(text):
                return self.upright("".join(letter if letter.isprintable() else " " for letter in text))
            case _:
                return self._write_group(maths)

    def _write_group(self, maths: MathsRow | Fraction | Power | Root | Fenced | Bold) -> str:
        match maths:
            case MathsRow(items):
                return self.row % " ".join(map(self._write, items))
            case Fraction(above, below):
                return self.fraction % (self._write(above), self._write(below))
            case Power(base, exponent):
                return self.power % (self._write(base), self._write(exponent))
            case Root(degree, body):
                return (self.square_root if degree == 2 else self.root.replace("N", str(degree))) % self._write(body)
            case Fenced(fences, body):
                return self.fences[fences] % self._write(body)
            case Bold(body):
                return self.bold % self._write(body)


def amount_text(amount: Amount) -> str:
    """Return an amount as plain text that doesn't break across lines."""
    digits, exponent, unit, bracketed, times = amount
    text = digits + (f"{times}10{raised(str(exponent))}" if exponent else "")
    if unit:
        text += unit if unit == "°" else f"\u00a0{unit}"
    return f"({text})" if bracketed else text


def html_amount(amount: Amount) -> str:
    """Return an amount as HTML, with decimal powers raised."""
    return _DECIMAL_POWER.sub(r"<sup>\1</sup>", amount_text(amount))


def typst_string(text: str) -> str:
    """Return the text as a Typst string literal."""
    return f'"{text.translate(_TYPST_ESCAPES)}"'


@lru_cache(maxsize=4096)
def typst_amount(amount: Amount) -> str:
    """Return an amount as Typst markup.

    The exponent is set with `super`, because the font's own raised digits are too small to read safely.
    """
    start, *pieces = _FRACTIONAL_POWER.split(amount.unit)
    if pieces:
        rest = map(_typst_unit_piece, pieces)
        whole = typst_amount(amount._replace(unit=start, bracketed=False)) + f"#({' + '.join(rest)});"
        return f'#"(";{whole}#")";' if amount.bracketed else whole
    power = raised(str(amount.exponent))
    before, ten, after = amount_text(amount).partition(f"{amount.times}10{power}")
    if not ten:
        return f"#{typst_string(before)};"
    exponent = typst_string(str(amount.exponent).replace("-", "−"))
    return f"#({typst_string(before + amount.times + '10')} + super({exponent}) + {typst_string(after)});"


def _typst_unit_piece(piece: str) -> str:
    if piece.startswith("√"):
        return f"$sqrt(#{typst_string(piece[1:])})$"
    return f"super({typst_string(piece[1:])})" if piece.startswith("^") else typst_string(piece)


@lru_cache(maxsize=4096)
def _typst_maths_amount(amount: Amount) -> str:
    """Return the source text of an amount for Typst's maths mode.

    That mode ignores `super` outside a box of text, so 10⁶ would read as 106.
    """
    is_raised = amount.exponent or "^" in amount.unit
    return f"#box(inset: (top: 0.2em))[{typst_amount(amount)}];" if is_raised else typst_amount(amount)


def typst_symbol(symbol: Symbol) -> str:
    """Return the source text of a symbol for Typst's maths mode."""
    (base, accent, primes), subscript = marks(symbol.base), symbol.subscript
    letters = " ".join(base) if _is_letter(base) else f"upright({typst_string(base)})"
    letters = f"accent({letters}, {_TYPST_ACCENTS[accent]})" if accent else letters
    if primes:
        below = f", br: upright({typst_string(subscript)})" if subscript else ""
        return f"attach({letters}, tr: primes(#{primes}){below})"
    return f"attach({letters}, br: upright({typst_string(subscript)}))" if subscript else letters


def _is_letter(base: str) -> bool:
    return base.isalpha() and len(base.removeprefix("Δ")) <= 1


@lru_cache(maxsize=4096)
def _latex_amount(amount: Amount) -> str:
    digits, exponent, unit, bracketed, times = amount
    text = digits.replace(",", "{,}").replace("\u202f", r"\,").replace("−", "-")
    text += (f"{_LATEX_TIMES[times]} 10^{{{exponent}}}" if exponent else "") + _latex_unit(unit)
    return f"({text})" if bracketed else text


@lru_cache(maxsize=256)
def _latex_unit(unit: str) -> str:
    def written(token: re.Match[str]) -> str:
        if token["root"]:
            return rf"\sqrt{{{_UNIT_TOKEN.sub(written, token['root'])}}}"
        if token["decimal"]:
            return f"^{{{token['decimal'].replace(',', '{,}')}}}"
        if token["power"]:
            return f"^{{{lowered(token[0])}}}"
        return rf"\mathrm{{{token[0]}}}" if token["letters"] else _LATEX_UNIT_SIGNS.get(token[0], token[0])

    return ("" if unit in ("", "°") else r"\,") + _UNIT_TOKEN.sub(written, unit)


def _mathjax_upright(text: str) -> str:
    """Return the MathJax source that prints `text` upright.

    MathJax reads no escapes in such text, so a backslash, a brace or a dollar sign gets its full-width form.
    """
    wide = re.sub(r"[\\{}$]", lambda sign: chr(ord(sign[0]) + 0xFEE0), text)
    return rf"\text{{{html.escape(wide)}}}"


def _mathml_amount(amount: Amount) -> str:
    pieces = re.sub(
        r"([^\W\d]+|[°%])\^([0-9.,]+)", r"</mn><msup><mn>\1</mn><mn>\2</mn></msup><mn>", amount_text(amount)
    )
    pieces = re.sub("√([^·/)]+)", r"</mn><msqrt><mn>\1</mn></msqrt><mn>", pieces)
    return f"<mrow><mn>{pieces}</mn></mrow>" if "<" in pieces else f"<mn>{pieces}</mn>"


def _mathml_symbol(symbol: Symbol) -> str:
    (base, accent, primes), subscript = marks(html.escape(symbol.base)), html.escape(symbol.subscript)
    letters = "".join(f"<mi>{letter}</mi>" for letter in base) if _is_letter(base) else f"<mi>{base}</mi>"
    if accent:  # as text, since Chromium shows no bar in a <mover>
        letters = f'<mtext><i style="font-family:serif;line-height:1">{symbol.base.rstrip("′")}</i></mtext>'
    letters += f"<mtext>{'′' * primes}</mtext>" if primes else ""
    return f"<msub><mrow>{letters}</mrow><mtext>{subscript}</mtext></msub>" if subscript else f"<mrow>{letters}</mrow>"


_SAME = {sign: sign for sign in "+=<>/:,;"}
LATEX_MATHS = Notation(
    symbol=latex_symbol,
    amount=_latex_amount,
    upright=lambda text: rf"\text{{{latex_text(text)}}}",
    operators=_SAME
    | {" ": r"\,", "of": r"\,"}
    | {"−": "-", "-": "{-}", "·": r"\cdot", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "⇒": r"\Rightarrow"},
    fences={
        "()": r"\left(%s\right)",
        "||": r"\left|%s\right|",
        "⟨⟩": r"\left\langle %s\right\rangle",
        "⌈⌉": r"\left\lceil %s\right\rceil",
        "⌊⌋": r"\left\lfloor %s\right\rfloor",
    },
    row="%s",
    fraction=r"\frac{%s}{%s}",
    power="%s^{%s}",
    square_root=r"\sqrt{%s}",
    root=r"\sqrt[N]{%s}",
    bold=r"\result{%s}",
)
MATHJAX = replace(
    LATEX_MATHS,
    upright=_mathjax_upright,
    operators={**LATEX_MATHS.operators, "<": r"\lt", ">": r"\gt"},
    bold=r"\boxed{%s}",
)
TYPST_MATHS = Notation(
    symbol=typst_symbol,
    amount=_typst_maths_amount,
    upright=lambda text: f"#{typst_string(text)};",
    operators={sign: sign for sign in "+=<>−·≤≥≠⇒"}
    | {" ": "thin", "of": "thin"}
    | {"-": 'class("unary", −)', "/": "slash", ":": r"colon quad", ",": "comma", ";": "semi"},
    fences={"()": "lr((%s))", "||": "abs(%s)", "⟨⟩": "lr(⟨ %s ⟩)", "⌈⌉": "ceil(%s)", "⌊⌋": "floor(%s)"},
    row="%s",
    fraction="frac(%s, %s)",
    power="attach(%s, tr: %s)",
    square_root="sqrt(%s)",
    root="root(N, %s)",
    bold="#result[%s]",
)
MATHML = Notation(
    symbol=_mathml_symbol,
    amount=_mathml_amount,
    upright=lambda text: f"<mtext>{html.escape(text)}</mtext>",
    operators={sign: f'<mo form="infix">{html.escape(sign)}</mo>' for sign in "+=<>−·≤≥≠⇒:,;"}
    | dict.fromkeys((" ", "of"), '<mspace width="0.17em"></mspace>')
    | {"-": '<mo form="prefix">−</mo>', "/": "<mtext>/</mtext>"},
    fences={pair: f"<mrow><mo>{pair[0]}</mo>%s<mo>{pair[1]}</mo></mrow>" for pair in ("()", "||", "⟨⟩", "⌈⌉", "⌊⌋")},
    row="<mrow>%s</mrow>",
    fraction="<mfrac>%s%s</mfrac>",
    power="<msup>%s%s</msup>",
    square_root="<msqrt>%s</msqrt>",
    root="<mroot>%s<mn>N</mn></mroot>",
    bold='<mrow class="result">%s</mrow>',
)
