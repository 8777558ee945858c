"""How text, mathematics and figures are written for each target. A user's text is always escaped."""

import base64
import html
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from markupsafe import Markup

from templates.model.answer_sheet import Modules, PageInk
from templates.model.document import Equation, Image, Text
from templates.model.figure import Figure
from templates.model.maths import Amount, Stage, Symbol, marks
from templates.writers import ink, svg, tikz, typst_figure
from templates.writers.cloze import Cloze, cloze_writer
from templates.writers.latex_text import latex_symbol, latex_text
from templates.writers.line_breaks import Breakable, InlineFormula, with_formulas
from templates.writers.long_formulas import fits, fitted
from templates.writers.notation import (
    LATEX_MATHS,
    MATHJAX,
    MATHML,
    TYPST_MATHS,
    Notation,
    amount_text,
    html_amount,
    typst_amount,
    typst_string,
    typst_symbol,
)

_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png", "jpg": "image/jpeg"}
# Braces would open a Cloze box, and @@ would name a file. MathJax doesn't look for a delimiter across elements.
_MOODLE_ESCAPES = str.maketrans(
    {"{": "&#123;", "}": "&#125;", "@": "&#64;", "\\": "<span>&#92;</span>", "$": "<span>&#36;</span>"}
)


class Dialect:
    """Writes each kind of thing in the document model with the function given for its type."""

    def __init__(self, writers: Mapping[type, Callable[[Any], str]], unbroken: str = "%s", may_break: str = "") -> None:
        """Make a dialect. `unbroken` keeps its %s on one line, and `may_break` lets a line break inside a word."""
        self._writers: dict[type, Callable[[Any], str]] = {
            **writers,
            int: str,
            Markup: str,
            Text: lambda text: "".join(map(self.write, with_formulas(text))),
            InlineFormula: lambda formula: unbroken % "".join(map(self.write, formula)),
            Breakable: lambda pieces: may_break.join(map(self.write, pieces)),
            Cloze: cloze_writer(self.write),
        }
        for kind in (str, Symbol, Amount, Text, Figure):
            if kind in self._writers:
                self._writers[kind] = lru_cache(maxsize=512 if kind is Figure else 4096)(self._writers[kind])

    def write(self, thing: object) -> str:
        """Return a value as source text in this dialect's language, such as LaTeX.

        A value of an unknown type is written as escaped text.
        """
        writer = self._writers.get(type(thing))
        return writer(thing) if writer else self._writers[str](str(thing))


def _equation_writer(notation: Notation, before: str, after: str, between: str = " ") -> Callable[[Equation], str]:
    """Return a function that writes an equation, with each stage between `before` and `after`.

    Stages are cached, because many are the same in other variants.
    """
    joint = after + between + before

    @lru_cache(maxsize=4096)
    def written(stage: Stage) -> str:
        return notation.stage(stage) if fits(stage) else joint.join(map(notation.stage, fitted([stage])))

    return lambda stages: f"{before}{joint.join(map(written, stages))}{after}" if stages else ""


def html_text(text: str) -> str:
    """Return the text escaped for HTML, with spaces in place of control characters."""
    return html.escape(_CONTROLS.sub(" ", text))


def _html_symbol(symbol: Symbol) -> str:
    base, subscript = map(html_text, symbol)
    letters = base.rstrip("′")
    primes = base[len(letters) :]
    return (f"<i>{letters}</i>{primes}" if len(marks(base).letters) == 1 else base) + (
        f"<sub>{subscript}</sub>" if subscript else ""
    )


def _html_image(image: Image) -> str:
    source = f"data:{_MEDIA_TYPES[image.kind]};base64,{base64.b64encode(image.data).decode()}"
    return f'<img alt="" src="{source}" style="height:{image.height * 5:.0f}px;object-fit:contain">'


def _latex_image(image: Image) -> str:
    size = f"width={image.width:g}mm,height={image.height:g}mm,keepaspectratio"
    return rf"\includegraphics[{size}]{{{image.name}.pdf}}"


def _typst_image(image: Image) -> str:
    return f'#fitted("/{image.name}.{image.kind}", {image.width:g}mm, {image.height:g}mm);'


PLAIN = Dialect({str: str, Symbol: lambda symbol: "_".join(filter(None, symbol)), Amount: amount_text})
HTML = Dialect(
    {
        str: html_text,
        Symbol: _html_symbol,
        Amount: html_amount,
        Equation: _equation_writer(MATHML, '<math displaystyle="true">', "</math>"),
        Figure: svg.svg,
        Image: _html_image,
    },
    unbroken='<span style="white-space:nowrap">%s</span>',
)
MOODLE = Dialect(
    {
        str: lambda text: html_text(text).translate(_MOODLE_ESCAPES),
        Symbol: _html_symbol,
        Amount: html_amount,
        Equation: _equation_writer(MATHJAX, r"\(\displaystyle ", r"\)"),
    },
    unbroken='<span class="text-nowrap">%s</span>',
)


XML = Dialect({str: lambda text: html.escape(_CONTROLS.sub(" ", text), quote=False)})


def _with_speeds_in(rpm: str, write: Callable[[Amount], str]) -> Callable[[Amount], str]:
    return (
        write if rpm == "rpm" else lambda amount: write(amount._replace(unit=rpm) if amount.unit == "rpm" else amount)
    )


@cache
def latex_dialect(rpm: str) -> Dialect:
    """Return the dialect that writes values as LaTeX. `rpm` is how the paper's language writes that unit."""
    maths = replace(LATEX_MATHS, amount=_with_speeds_in(rpm, LATEX_MATHS.amount))
    return Dialect(
        {
            str: latex_text,
            Symbol: lambda symbol: f"${latex_symbol(symbol)}$",
            Amount: lambda amount: f"${maths.amount(amount)}$",
            Equation: _equation_writer(maths, r"\stage{", "}", "\n  "),
            Figure: tikz.tikz,
            Image: _latex_image,
            PageInk: ink.latex_ink,
            Modules: ink.latex_modules,
        },
        unbroken=r"\mbox{%s}",
        may_break=r"\allowbreak{}",
    )


@cache
def typst_dialect(rpm: str) -> Dialect:
    """Return the dialect that writes values as Typst. `rpm` is how the paper's language writes that unit."""
    maths = replace(TYPST_MATHS, amount=_with_speeds_in(rpm, TYPST_MATHS.amount))
    return Dialect(
        {
            str: lambda text: f"#{typst_string(text)};",
            Symbol: lambda symbol: f"${typst_symbol(symbol)}$",
            Amount: _with_speeds_in(rpm, typst_amount),
            Equation: _equation_writer(maths, "#box($display(", ")$)"),
            Figure: lambda figure: f"#{typst_figure.typst_figure(figure)};",
            Image: _typst_image,
            PageInk: ink.typst_ink,
            Modules: ink.typst_modules,
        },
        unbroken="#box[%s];",
        may_break="#box();",
    )


LATEX = latex_dialect("rpm")
TYPST = typst_dialect("rpm")
