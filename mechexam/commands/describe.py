"""A family as a lecturer looks it up."""

import re
from collections.abc import Iterable
from pathlib import Path

import msgspec

from generator.compose.composer import Composer
from reference.exam.model import pose_alone
from reference.family.givens import Given
from reference.family.loader import load_family
from reference.family.source import topic_of
from templates.writers.dialects import PLAIN

_LISTED = 8  # values, beyond which a given is shown by its ends


class DescriptionRow(msgspec.Struct, frozen=True):
    """A given, a step, a method, a shortcut or a mistake."""

    name: str
    text: str
    detail: str = ""  # a given's values, a step's unit, or when a method counts


class Description(msgspec.Struct, frozen=True):
    """What `describe` returns: a family's statement, givens, steps, methods and mistakes, in English."""

    name: str
    title: str
    statement: str
    assumptions: str
    givens: list[DescriptionRow]
    steps: list[DescriptionRow]
    ask: list[str]  # unless the exam says otherwise
    methods: list[DescriptionRow]
    mistakes: list[DescriptionRow]
    shortcuts: list[DescriptionRow] = []
    topic: str = ""  # of a built-in family, such as bending-with-torsion


def describe(name: str) -> Description:
    """Return the description of a built-in family, or of the family at a path."""
    family, _ = load_family(name, Path(), "en")
    composer = Composer(pose_alone(family))
    wording = composer.wording

    def plain(text: str) -> str:
        return PLAIN.write(composer.text(re.sub(r"\{=\w+\}", "…", text)))

    units = {name: step.unit.name if step.kind.is_numeric else "choice" for name, step in family.steps.items()}
    methods = []
    for method in family.methods.values():
        limits = ["off by default"] * method.off + ([f"valid for {method.valid.text}"] if method.valid else [])
        methods.append(
            DescriptionRow(method.name, plain(wording.get("methods", method.name, "label")), "; ".join(limits))
        )
    return Description(
        name=family.name,
        title=wording.get("title"),
        statement=plain(wording.get("statement")),
        assumptions=family.source.definition.get("assumptions", ""),
        givens=[
            DescriptionRow(
                name, plain(wording.get("given", name, "label")) or "Steers the draw" * given.hidden, _values(given)
            )
            for name, given in family.givens.items()
        ],
        steps=[DescriptionRow(name, plain(wording.get("steps", name, "label")), unit) for name, unit in units.items()],
        ask=list(family.ask),
        methods=methods,
        mistakes=[DescriptionRow(name, plain(wording.mistake(name))) for name in family.mistakes],
        shortcuts=[
            DescriptionRow(
                name, plain(wording.shortcuts([name])), f"valid for {shortcut.valid.text}" if shortcut.valid else ""
            )
            for name, shortcut in family.shortcuts.items()
        ],
        topic=topic_of(name),
    )


def by_topic(families: Iterable[Description]) -> dict[str, list[Description]]:
    """Return lists of the families, keyed by their topic's heading, all in alphabetical order."""
    topics: dict[str, list[Description]] = {}
    for family in sorted(families, key=lambda family: (family.topic, family.name)):
        topics.setdefault(family.topic.replace("-", " ").capitalize(), []).append(family)
    return topics


def _values(given: Given) -> str:
    if given.formula:
        return f"from {', '.join(name for name in given.formula.names if name != 'pi')}"
    values = list(dict.fromkeys(given.values))
    if len(values) > _LISTED:
        return f"{values[0]} … {values[-1]} ({len(values)} values)"
    return ", ".join(map(str, values))
