"""A figure as a Typst expression. The document starts with PREAMBLE."""

from functools import lru_cache

from templates.model.figure import FONT_POINTS, Figure, Lettering
from templates.model.maths import Symbol, marks
from templates.writers.notation import typst_string, typst_symbol
from templates.writers.svg import unlabelled_svg

PREAMBLE = f"""
#let figure-symbol(base, subscript) = math.equation(
  if subscript == "" {{ base }} else {{ math.attach(base, br: math.upright(subscript)) }}
)
#let figure-label(body) = {{
  // With no edges and this much leading a line has no height, even with a formula in it, so it sits on its baseline.
  set text(size: {FONT_POINTS}pt, top-edge: "baseline", bottom-edge: "baseline", weight: "regular", style: "normal")
  set par(leading: 5em, justify: false)
  // With a size of its own it is laid out once, and not for each size of figure.
  block(width: 200mm, height: 0pt, body)
}}
#let figure-box(width, height, lines, ..labels) = box(width: width * 1mm, height: height * 1mm, {{
  place(top + left, image(bytes(lines), format: "svg", width: 100%, height: 100%, fit: "stretch"))
  for (side, x, y, body) in labels.pos() {{ place(top + side, dx: x * 1mm, dy: y * 1mm, figure-label(body)) }}
}})
"""


def typst_figure(figure: Figure) -> str:
    """Return the Typst source, for code mode, of a box that shows the figure at exactly its size."""
    left, top = figure.corner.real, figure.corner.imag + figure.height
    origins = {"left": left, "center": left + figure.width / 2, "right": left + figure.width}
    labels = "".join(
        [
            f",({align},{at.real - origins[align]:.2f},{top - at.imag:.2f},{_content(text)})"
            for text, at, align in figure.labels
        ]
    )
    lines = unlabelled_svg(figure).replace('"', "'")
    return f'figure-box({figure.width:.2f},{figure.height:.2f},"{lines}"{labels})'


@lru_cache(maxsize=1024)
def _content(text: Lettering) -> str:
    return "+".join(f"text({typst_string(part)})" if isinstance(part, str) else _symbol(part) for part in text)


def _symbol(symbol: Symbol) -> str:
    if marks(symbol.base).letters != symbol.base:
        return f"${typst_symbol(symbol)}$"
    slant = "italic" if len(symbol.base) == 1 else "upright"
    return f"figure-symbol(math.{slant}({typst_string(symbol.base)}),{typst_string(symbol.subscript)})"
