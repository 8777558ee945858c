"""PDF through Typst, which comes as a wheel and so needs no TeX."""

import threading
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import typst

from reference.errors import Refusal, located
from templates.model.document import Image
from templates.writers.notation import typst_string

PDFIUM_LOCK = threading.Lock()  # PDFium allows one call at a time in a process, even on different documents
_CACHE_LIFE = 11  # compilations
# Typst reuses the layout of what it has set before, but only if that comes from the same place in the same file.
# Everything that `eval` makes has the place of that call, so content that documents share is laid out only once.
_ONE_PLACE = '#let typeset(source) = eval(source, mode: "markup")'


class Typesetter:
    """Compiles documents that can read nothing but the pictures given here."""

    def __init__(self, images: Iterable[Image], characters: Iterable[str], root: Path) -> None:
        self._root = root
        root.mkdir()
        (root / "one-place.typ").write_bytes(_ONE_PLACE.encode())
        for image in images:
            (root / f"{image.name}.{image.kind}").write_bytes(image.data)
        # The machine's fonts are slow to list and differ from place to place, so they are a last resort.
        foreign = sorted({glyph for glyph in characters if not glyph.isascii() and glyph.isprintable()})
        unusual = self._missing(foreign, system_fonts=False)
        self._system_fonts = bool(unusual)
        self.missing = self._missing(unusual, system_fonts=True)

    def compile(self, source: str) -> bytes:
        """Return the PDF of a Typst source. A source that can't be typeset is refused."""
        quoted = source.replace("\\", "\\\\").replace('"', '\\"')
        try:
            return self._compile(f'#import "/one-place.typ": typeset\n#typeset("{quoted}")', self._system_fonts)
        except typst.TypstError as error:
            raise Refusal(f"it can't be typeset: {error.message}. Correct the template or picture at fault.") from None

    def forget(self) -> None:
        """Empty the Typst compiler's cache, by compiling an empty document several times.

        The cache has no size limit, and drops an entry only after some compilations.
        """
        for _ in range(_CACHE_LIFE):
            self._compile("", system_fonts=False)

    def picture(self, image: Image) -> bytes:
        """Return a picture as a PDF of the picture's own size, because LaTeX can't read SVG."""
        page = "#set page(width: auto, height: auto, margin: 0pt)"
        with located(f"the {image.kind.upper()} picture"):
            return self.compile(f'{page}\n#image("/{image.name}.{image.kind}")')

    def _compile(self, source: str, system_fonts: bool, **options: Any) -> bytes:
        fonts = _fonts(system_fonts)
        typeset: Callable[..., bytes] = typst.compile  # its stubs want the source and the root to have one type
        return typeset(source.encode(), root=self._root, font_paths=fonts, pdf_tags=False, **options)

    def _missing(self, characters: list[str], system_fonts: bool) -> list[str]:
        """Return the characters that no font has.

        PDF/A refuses such a character, while a plain PDF prints an empty box.
        """
        try:
            if characters:
                source = f"#{typst_string(' '.join(characters))}"
                self._compile(source, system_fonts, pdf_standards="a-2b", timestamp=0)
        except typst.TypstError:
            if not (half := len(characters) // 2):
                return characters
            return self._missing(characters[:half], system_fonts) + self._missing(characters[half:], system_fonts)
        return []


@cache
def _fonts(system_fonts: bool) -> typst.Fonts:
    return typst.Fonts(include_system_fonts=system_fonts)
