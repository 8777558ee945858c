"""Moodle's Cloze boxes and embedded pictures."""

import base64
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup

from templates.model.document import Illustration, Image, Text
from templates.writers.svg import svg

# Moodle decodes entities once as it imports a box. A bare } would end the box and show the key; ~ and # split it.
_ESCAPES = str.maketrans({"&": "&amp;", "}": "&#125;", "~": "&#126;", "#": "&#35;", "\\": "&#92;", "\n": " "})


# An answer ("382.74:3.83" in a numeric box, and a choice's label in a drop-down), its credit and its feedback.
Alternative = tuple[str, float, Text]


class Cloze(NamedTuple):
    """One box. Moodle takes the first alternative that matches, so the right ones come first."""

    weight: int  # a fraction here would show the key to students
    kind: str  # NUMERICAL, MULTICHOICE or SHORTANSWER
    alternatives: Sequence[Alternative]


def cloze_writer(write: Callable[[object], str]) -> Callable[[Cloze], str]:
    """Return a function that writes one box in Moodle's Cloze syntax. `write` turns text into HTML."""

    @lru_cache(maxsize=1024)
    def escaped(text: Text | str) -> str:
        return write(text).translate(_ESCAPES)

    @lru_cache(maxsize=1024)
    def form(fraction: float, feedback: Text) -> tuple[str, str]:
        """Return the texts before and after an answer in Moodle's Cloze syntax: its credit, and "#" with its feedback.

        The second text is empty if there is no feedback.
        """
        return _credit(fraction), f"#{escaped(feedback)}" if feedback else ""

    def written(box: Cloze) -> str:
        is_number = box.kind == "NUMERICAL"
        alternatives = [
            (answer if is_number else escaped(answer)).join(form(fraction, feedback))
            for answer, fraction, feedback in box.alternatives
        ]
        return f"{{{box.weight}:{box.kind}:{'~'.join(alternatives)}}}"

    return written


def _credit(fraction: float) -> str:
    return "=" if fraction == 1 else f"%{round(fraction * 100, 4):g}%"


class Attachments:
    """The pictures of one text field. Moodle strips inline SVG, so each is a file that an img shows."""

    def __init__(self) -> None:
        self._files: list[str] = []

    def img(self, picture: Illustration) -> Markup:
        """Return the HTML img element for a picture. The picture's file is kept for `files`."""
        is_image = isinstance(picture, Image)
        kind, data = _encoded(picture)
        name = f"figure-{len(self._files) + 1}.{kind}"
        self._files.append(f'<file name="{name}" path="/" encoding="base64">{data}</file>')
        size = f"height:{picture.height * 5:.0f}px;object-fit:contain;" if is_image else ""
        return Markup(f'<img src="@@PLUGINFILE@@/{name}" alt="" style="{size}max-width:100%;margin:0 1em .5em 0">')

    def files(self) -> Markup:
        """Return the XML file elements of all the pictures that `img` has shown."""
        return Markup("".join(self._files))


@lru_cache(maxsize=512)
def _encoded(picture: Illustration) -> tuple[str, str]:
    kind, data = (picture.kind, picture.data) if isinstance(picture, Image) else ("svg", svg(picture).encode())
    return kind, base64.b64encode(data).decode()
