"""exams.pdf and solutions.pdf, and on request a PDF of each for every student."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

from generator.exports.exporter import Assembly, Composed, Exporter, unprintable
from generator.exports.joining import join
from generator.exports.layout_file import write_layout
from reference.exam.key import Variant
from reference.parallel import in_threads
from reference.staging import file_stem
from templates.model.document import AnswerTable

PER_STUDENT = "per-student"
_END_OF_PAPER = "\n// end of a paper\n"
_ROWS_PER_PART = 500


class Pdf(Exporter):
    """Writes exams.pdf and solutions.pdf."""

    outputs = ("exams.pdf", "solutions.pdf")
    target = "typst"

    def pieces(self, composed: Composed) -> Iterator[tuple[str, str]]:
        if composed.variant.listed:
            yield "exams.typ", self.printed_paper(composed.paper, "paper.typ.j2", "scanned.typ.j2") + _END_OF_PAPER
            yield "solutions.typ", self.fill("solution.typ.j2", paper=composed.paper) + _END_OF_PAPER

    def assemble(self, assembly: Assembly) -> Iterable[str]:
        from generator.exports.typesetter import Typesetter

        typesetter = Typesetter(self.papers.images, "".join(assembly.texts.values()), assembly.scratch / "pictures")
        for image in self.papers.images:  # typeset each picture alone, so that a refusal can name a damaged one
            typesetter.picture(image)
        preamble = self.fill("preamble.typ.j2") + self.setup("setup.typ.j2", scan=True)
        answers = list(self._answer_pieces(assembly))
        sources = {
            "exams.pdf": assembly.of("exams.typ"),
            "solutions.pdf": [*answers, *assembly.of("solutions.typ")],
        }
        # Alternate the two outputs, because two similar parts that start together can't reuse each other's layout.
        jobs = [(part, part.with_suffix(".pdf")) for pair in zip_longest(*sources.values()) for part in pair if part]
        if self.order.per_student:
            jobs += _student_pieces(assembly)

        def typeset(job: tuple[Path, Path]) -> None:
            job[1].write_bytes(typesetter.compile(preamble + job[0].read_text(encoding="utf-8")))
            if job[0] in answers[1:]:  # a long table leaves far more in the cache than papers do, and nothing of use
                typesetter.forget()

        in_threads(typeset, jobs, assembly.progress("Typesetting", len(jobs)))
        for name, pieces in sources.items():
            join([piece.with_suffix(".pdf") for piece in pieces], assembly.folder / name)
        if self.exam.settings.scan:
            write_layout(self.order, assembly.folder, [piece.with_suffix(".pdf") for piece in sources["exams.pdf"]])
        return unprintable(assembly.texts, typesetter.missing.__contains__, "the PDF has no font for")

    def _answer_pieces(self, assembly: Assembly) -> Iterator[Path]:
        groups: list[Sequence[AnswerTable]] = [assembly.tables]
        if sum(len(table.rows) for table in assembly.tables) > _ROWS_PER_PART:
            groups = [
                [table._replace(rows=table.rows[first : first + _ROWS_PER_PART])]
                for table in assembly.tables
                for first in range(0, len(table.rows), _ROWS_PER_PART)
            ]
        for number, tables in enumerate(groups):
            piece = assembly.scratch / f"answers-{number}.typ"
            piece.write_bytes(self.fill("answers.typ.j2", tables=tables, part=number + 1, parts=len(groups)).encode())
            yield piece


def student_pdf(output: str, variant: Variant) -> str:
    """Return the path, inside the build folder, of one student's PDF. `output` is "exams" or "solutions"."""
    return f"{PER_STUDENT}/{output}/{file_stem(variant.student) if variant.student else variant.code}.pdf"


def _student_pieces(assembly: Assembly) -> Iterator[tuple[Path, Path]]:
    listed = [variant for variant in assembly.variants if variant.listed]
    for output in ("exams", "solutions"):
        (assembly.folder / PER_STUDENT / output).mkdir(parents=True)
        batches = (piece.read_text(encoding="utf-8") for piece in assembly.of(f"{output}.typ"))
        texts = (text for batch in batches for text in batch.split(_END_OF_PAPER)[:-1])
        for variant, text in zip(listed, texts, strict=True):
            (piece := assembly.scratch / f"{output}-{variant.code}.typ").write_bytes(text.encode())
            yield piece, assembly.folder / student_pdf(output, variant)


EXPORTER = Pdf
