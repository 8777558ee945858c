"""Writes families.md and its pictures. Run `python docs/catalogue.py` after changing a built-in family."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

import mechexam
from generator.compose.composer import Composer
from generator.variants.pool import VariantPool
from mechexam.commands.describe import by_topic
from reference.exam.model import pose_alone
from reference.family.loader import load_family
from reference.family.model import Family
from templates.model.document import Statement
from templates.model.figure import Figure
from templates.writers.dialects import PLAIN
from templates.writers.svg import svg

DOCS = Path(__file__).parent
_START = """<!-- Written by docs/catalogue.py. Change the families or that script, not this page. -->
# The built-in families

The names on this page are those that [the exam file](exam-file.md) uses. `mechexam families NAME` lists them too.
Any step can be asked for. A given that "steers the draw" is not printed. Pictures and statements are those of
one variant. [A family of your own](family-format.md#figures) can use the drawings by name."""
_DATA = """## Where the data come from

No table was taken from a standard itself, so compare them with the tables that your course uses.

| Data | Covers | Source |
|---|---|---|
| Fits | Hole-basis, shafts p to zc, grades 5 to 8, up to 500 mm | A public transcription of ISO 286 |
| Profiles | IPN 80 to 400, UPN 50 to 300, with the nominal thickness of the tapered flanges \
| A public transcription of DIN 1025-1 and DIN 1026-1 |
| Materials | Elastic constants, and the yield strength of the thinnest product \
| The usual handbook values for EN 10025-2, EN 10083 and EN 1563 |
| Heating | Thermal expansion, and how hot a hub may get | A secondary transcription of DIN 7190-1 |
| Twisted rectangles | The coefficients α, β and γ for any ratio of the sides | Saint-Venant's series |

A statement prints the material and thermal figures that it uses."""


@cache
def _example(name: str) -> Statement:
    question = pose_alone(load_family(name)[0])
    solved = next(VariantPool(question, "catalogue").sample(10_000))
    return Composer(question).statement(solved, 1, "")


def pictures(name: str) -> dict[str, str]:
    """The statement's figures as SVG, by their paths from the page."""
    figures = enumerate(_example(name).figures, 1)
    return {f"figures/{name}-{number}.svg": svg(figure) for number, figure in figures if isinstance(figure, Figure)}


def page() -> str:
    """The text of families.md."""
    index, sections = [], []
    for heading, families in by_topic(map(mechexam.describe, mechexam.families())).items():
        topic = f"[{heading}](#{families[0].topic})"
        index += [
            (topic * (family is families[0]), f"[{family.name}](#{family.name})", _plain(family.title))
            for family in families
        ]
        sections += [f"## {heading}", *map(_section, families)]
    return "\n\n".join([_START, _table(["Topic", "Family", "Problem"], index), *sections, _DATA]) + "\n"


def _section(family: mechexam.Description) -> str:
    givens = [(f"`{given.name}`", _plain(given.text), _plain(given.detail)) for given in family.givens]
    steps = [
        (f"`{step.name}`", _plain(step.text), _plain(step.detail), "yes" * (step.name in family.ask))
        for step in family.steps
    ]
    methods = [
        (f"`{method.name}`", _plain(method.text), _plain(method.detail) or "accepted") for method in family.methods
    ]
    shortcuts = [
        (f"`{shortcut.name}`", _plain(shortcut.text), _plain(shortcut.detail) or "accepted")
        for shortcut in family.shortcuts
    ]
    statement = " ".join(map(PLAIN.write, _example(family.name).paragraphs))
    drawings = _built_in_drawings(load_family(family.name)[0])
    blocks = [
        f"### {family.name}",
        " ".join(f"![{family.title}]({path})" for path in pictures(family.name)),
        f"**{_plain(family.title)}.** {_plain(statement)}",
        f"**Assumptions.** {_plain(family.assumptions)}",
        _table(["Given", "Meaning", "Drawn from"], givens),
        _table(["Step", "Meaning", "Unit", "Asked by default"], steps),
        _table(["Method", "Meaning", "Counts"], methods),
        *([_table(["Shortcut", "Meaning", "Counts"], shortcuts)] if shortcuts else []),
        _table(
            ["Mistake", "The student reads"],
            [(f"`{mistake.name}`", _plain(mistake.text)) for mistake in family.mistakes],
        ),
        *([f"Drawings: {', '.join(f'`{name}`' for name in drawings)}."] if drawings else []),
    ]
    return "\n\n".join(blocks)


def _built_in_drawings(family: Family) -> list[str]:
    names = list(family.figures)
    for method in family.methods.values():
        names += [*method.figures, *(name for step in method.route.steps for name in step.figures)]
    return [name for name in dict.fromkeys(names) if name not in family.own_figures]


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (headings, ["---"] * len(headings), *rows))


def _plain(text: str) -> str:
    """The text on one line, and with nothing that Markdown would read as markup."""
    return re.sub(r"[*|<\\]", r"\\\g<0>", " ".join(text.split()))


if __name__ == "__main__":
    (DOCS / "families.md").write_bytes(page().encode())
    for family_name in mechexam.families():
        for path, picture in pictures(family_name).items():
            (DOCS / path).write_bytes(picture.encode())
