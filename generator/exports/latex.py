"""exams.tex and solutions.tex, with the lecturer's pictures beside them."""

import re
from collections.abc import Iterable, Iterator

from generator.exports.exporter import Assembly, Composed, Exporter, unprintable
from templates.writers.latex_text import declare, is_printable

_BEGIN = re.compile(r"^(?:[^%\n]|\\%)*?(\\begin\s*\{document\})", re.MULTILINE)  # and not in a comment
_ASCII = bytes(range(128))


class Latex(Exporter):
    """Writes exams.tex and solutions.tex."""

    outputs = ("exams.tex", "solutions.tex")
    target = "latex"

    def pieces(self, composed: Composed) -> Iterator[tuple[str, str]]:
        if composed.variant.listed:
            yield "exams.tex", self.printed_paper(composed.paper, "paper.tex.j2", "scanned.tex.j2")
            yield "solutions.tex", self.fill("solution.tex.j2", paper=composed.paper)

    def assemble(self, assembly: Assembly) -> Iterable[str]:
        answers = self.fill("answers.tex.j2", tables=assembly.tables)
        setups = {name: self.setup("setup.tex.j2", scan=name == "exams.tex") for name in self.outputs}
        characters = set(answers).union(*setups.values())
        for piece in (piece for name in self.outputs for piece in assembly.of(name)):
            characters.update(piece.read_bytes().translate(None, _ASCII).decode())
        glyphs = declare(characters, self.exam.language.tables["paper"]["given"])
        preamble = self.fill("preamble.tex.j2", glyphs=glyphs)
        for name, start in (("exams.tex", ""), ("solutions.tex", answers)):
            assembly.write(name, [_ending_with(setups[name], preamble), start, *assembly.of(name), "\\end{document}\n"])
        if self.papers.images:
            self._write_pictures(assembly)
        return unprintable(assembly.texts, lambda glyph: not is_printable(glyph), "LaTeX may have no font for")

    def _write_pictures(self, assembly: Assembly) -> None:
        from generator.exports.typesetter import Typesetter

        typesetter = Typesetter(
            self.papers.images, "".join(assembly.texts.values()), assembly.scratch / "latex-pictures"
        )
        for image in self.papers.images:
            (assembly.folder / f"{image.name}.pdf").write_bytes(typesetter.picture(image))


def _ending_with(setup: str, preamble: str) -> str:
    begin = _BEGIN.search(preamble)
    end = begin.start(1) if begin else len(preamble)
    return preamble[:end] + setup + preamble[end:]


EXPORTER = Latex
