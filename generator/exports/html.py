"""preview.html: the first papers with their solutions, and everyone's answers."""

from collections.abc import Iterable, Iterator

from generator.exports.exporter import Assembly, Composed, Exporter

_PREVIEWED = 50  # papers: more would make a page too large to open


class Html(Exporter):
    """Writes preview.html."""

    outputs = ("preview.html",)
    target = "html"

    def pieces(self, composed: Composed) -> Iterator[tuple[str, str]]:
        if composed.variant.listed and composed.place < _PREVIEWED:
            yield "preview.html", self.fill("paper.html.j2", paper=composed.paper)

    def assemble(self, assembly: Assembly) -> Iterable[str]:
        count = sum(variant.listed for variant in assembly.variants)
        shortened = self.exam.language.phrase("solution", "preview", shown=_PREVIEWED, count=count)
        page = self.fill(
            "preview.html.j2",
            tables=assembly.tables,
            papers="".join(piece.read_bytes().decode() for piece in assembly.of("preview.html")),
            shortened=shortened if count > _PREVIEWED else "",
        )
        assembly.write("preview.html", [page])
        return ()


EXPORTER = Html
