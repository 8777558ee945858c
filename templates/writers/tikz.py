"""A figure as a TikZ picture that needs no TikZ library."""

from templates.model.figure import FONT_POINTS, Figure, Lettering, Path, Point, Style
from templates.writers.latex_text import latex_symbol, latex_text

_ANCHORS = {"left": "base west", "center": "base", "right": "base east"}
_OPTIONS = (
    "x=1mm, y=1mm, line join=round, line cap=round, inner sep=0pt, outer sep=0pt, "
    rf"font=\normalfont\fontsize{{{FONT_POINTS}}}{{{FONT_POINTS}}}\selectfont"
)


def tikz(figure: Figure) -> str:
    """Return the figure as the LaTeX source of a `tikzpicture` of exactly the figure's size."""
    corner = figure.corner
    lines = [
        rf"\begin{{tikzpicture}}[{_OPTIONS}]",
        rf"\useasboundingbox (0,0) rectangle {_point(complex(figure.width, figure.height))};",
    ]
    for style, paths in figure.shapes:
        lines.append(rf"\path[{_style(style)}] " + "\n  ".join([_path(path, corner) for path in paths]) + ";")
    for text, at, align in figure.labels:
        lines.append(rf"\node[anchor={_ANCHORS[align]}] at {_point(at - corner)} {{{_text(text)}}};")
    lines.append(r"\end{tikzpicture}")
    return "\n".join(lines)


def _point(point: Point) -> str:
    return f"({point.real:.2f},{point.imag:.2f})"


def _path(path: Path, corner: Point) -> str:
    points = [_point(point - corner) for point in path]
    if path[0] == path[-1]:
        points[-1] = "cycle"
    return "--".join(points)


def _style(style: Style) -> str:
    options = [f"draw, line width={style.width}mm"] if style.width else []
    if style.dashes:
        pattern = " ".join(f"{'off' if index % 2 else 'on'} {dash}mm" for index, dash in enumerate(style.dashes))
        options.append(f"line cap=butt, dash pattern={pattern}")
    if style.fill is not None:
        options.append(f"fill=black!{round(100 * (1 - style.fill))}")
    return ", ".join(options)


def _text(text: Lettering) -> str:
    return "".join(_words(part) if isinstance(part, str) else f"${latex_symbol(part)}$" for part in text)


def _words(words: str) -> str:
    # pdfLaTeX has no minus sign in text.
    return "$-$".join(map(latex_text, words.split("−")))
