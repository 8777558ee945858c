"""The plots of the class report and of `check`, as SVG to put into a page."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from grader.insights.item_statistics import PartStatistics
from grader.marking.verdicts import Verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTH = 4.2  # inches: narrow enough to be read on a phone, and two fit side by side on a page
_LEAST_HEIGHT = 2.9
_MOST_DOTS = 1000
# They run from dark to light or have a hatch, so that they can be told apart in grey too.
_VERDICTS: Mapping[Verdict, tuple[str, str]] = {
    "correct": ("#1f4e79", ""),
    "follow-through": ("#7fb0d9", ""),
    "mistake": ("#f2c14e", "...."),
    "wrong": ("#b5432f", "////"),
    "unreadable": ("#8565b5", "xxxx"),
    "blank": ("#e2e2e2", ""),
}


def marks_plot(percents: Sequence[float], boundaries: Mapping[str, float]) -> str:
    """Return an SVG histogram of the students' percentages, with a line at each grade's boundary."""
    with _plot("marks", _LEAST_HEIGHT) as (axes, svg):
        axes.hist(percents, bins=range(0, 101, 10), color=_VERDICTS["correct"][0], edgecolor="white")
        axes.set(xlim=(0, 100), xlabel="Share of the points, %", ylabel="Students")
        axes.locator_params(axis="y", integer=True)
        for grade, least in boundaries.items():
            axes.axvline(least, color="#b5432f", linestyle="--", linewidth=0.8)
            axes.annotate(
                grade[:12], (least, 1), (2, 2), xycoords=("data", "axes fraction"), textcoords="offset points"
            )
    return _inline(svg.getvalue())


def verdicts_plot(parts: Sequence[PartStatistics], labels: Sequence[str]) -> str:
    """Return an SVG chart with a bar for each part, divided by the share of the students who got each verdict."""
    with _plot("verdicts", max(_LEAST_HEIGHT, 1.1 + 0.2 * len(parts))) as (axes, svg):
        left = [0.0] * len(parts)
        for verdict, (colour, hatch) in _VERDICTS.items():
            shares = [100 * part.verdicts[verdict] / part.students for part in parts]
            style = {"color": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0.5}
            axes.barh(range(len(parts)), shares, left=left, label=verdict, **style)  # type: ignore[arg-type]
            left = [start + share for start, share in zip(left, shares, strict=True)]
        axes.set(xlim=(0, 100), ylim=(len(parts) - 0.5, -0.5), xlabel="Students, %")
        axes.set_yticks(range(len(parts)), labels)
        axes.figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return _inline(svg.getvalue())


def spread_plot(name: str, label: str, values: Sequence[float], widths: Sequence[float]) -> str:
    """Return an SVG histogram of an answer's values over the variants, with each value's accepted range in percent."""
    with _plot(name, _LEAST_HEIGHT) as (axes, svg):
        axes.hist(values, bins=24, color=_VERDICTS["follow-through"][0], edgecolor="white")
        axes.set(xlabel=label, ylabel="Answers")
        right = axes.twinx()
        right.plot(values[:_MOST_DOTS], widths[:_MOST_DOTS], ".", markersize=2, color=_VERDICTS["wrong"][0])
        right.set(ylabel="Range, ± %", ylim=(0, None))
    return _inline(svg.getvalue())


@contextmanager
def _plot(name: str, height: float) -> Iterator[tuple["Axes", io.StringIO]]:
    """Yield a pair: axes to draw on, and the buffer that gets their SVG when the block ends."""
    # Importing matplotlib takes half a second, which no other command should pay.
    from matplotlib import style
    from matplotlib.figure import Figure

    settings = {
        "svg.fonttype": "none",
        "svg.hashsalt": name,
        "text.parse_math": False,
        "font.size": 9,
        "font.sans-serif": ["DejaVu Sans", "Arial"],
        "axes.spines.top": False,
        "axes.spines.right": False,
        "hatch.linewidth": 0.6,
    }
    with style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser sets the text, in its own fonts
        figure, svg = Figure((_WIDTH, height), layout="constrained"), io.StringIO()
        yield figure.subplots(), svg
        figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))


def _inline(svg: str) -> str:
    """Return the SVG for use inside a page: without namespaces, a style sheet, or ids that two plots would share."""
    svg = svg[svg.index("<svg") :]
    return re.sub(r' xmlns(?::\w+)?="[^"]*"|<style.*?</style>|(?<=<g) id="[^"]*"', "", svg, flags=re.DOTALL)
