"""Warnings about characters that an output can't print."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

import msgspec

from reference.exam.model import Exam
from reference.exam.student import Student


def printed_texts(exam: Exam, exam_file: Path, students: Iterable[Student], roster: Path | None) -> dict[str, str]:
    """By its place, each text of a user's that gets printed and is not plain ASCII."""
    texts = {str(exam_file): msgspec.json.encode(exam.settings).decode()}
    for problem in exam.problems:
        texts |= {
            f"The family {name}": "".join(one.wording.phrases.values()) for name, one in problem.questions.items()
        }
    texts |= {f"{roster}, line {one.line} ({one.id}, {one.name})": one.id + one.name for one in students}
    return {place: text for place, text in texts.items() if not text.isascii()}


def unprintable(texts: Mapping[str, str], lacks: Callable[[str], bool], problem: str) -> Iterator[str]:
    for place, text in texts.items():
        if missing := sorted(filter(lacks, set(text))):
            glyphs = ", ".join(f"{glyph} (U+{ord(glyph):04X})" for glyph in missing)
            yield f"{place}: {problem} {glyphs}. Spell it in Latin or Cyrillic letters, or correct the page by hand."
