"""The interface of an export format, the data that it gets, and warnings about characters that it can't print."""

import re
import shutil
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import jinja2
import msgspec

from generator.compose.composer import Composer
from generator.compose.papers import Papers
from generator.exports import FORMATS
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.answer_page import AnswerPages
from reference.exam.key import Variant
from reference.exam.model import Exam
from reference.exam.student import Student
from reference.progress import Progress
from templates.model.document import AnswerTable, Paper
from templates.writers.environment import environment


@dataclass(frozen=True)
class Order:
    """What a build asks of every format."""

    exam: Exam
    own_templates: Path | None
    per_student: bool
    edition: str = ""  # the code that papers and questions print
    layouts: Mapping[str, AnswerPages] = field(default_factory=dict)  # by tag
    tags: Mapping[str, str] = field(default_factory=dict)  # by the code of each paper that has answer pages, in order


class Composed(NamedTuple):
    """One variant, ready to be written in any format."""

    place: int  # among all the variants
    variant: Variant
    paper: Paper
    problems: Sequence[tuple[Composer, Solved]]
    source: Sequence[tuple[str, str]] = ()  # its pieces in the format that this one is made from


@dataclass(frozen=True)
class Assembly:
    """All the variants' pieces, and the folder that they are put together in."""

    folder: Path
    scratch: Path
    variants: Sequence[Variant]
    pieces: Mapping[str, Sequence[Path]]  # by name, a file for each batch of variants that has any
    tables: Sequence[AnswerTable]
    texts: Mapping[str, str]  # by its place, each text of a user's that is not plain ASCII
    progress: Progress

    def of(self, name: str) -> Sequence[Path]:
        """Return the paths of the files that hold the named piece of output, one for each batch of variants."""
        return self.pieces.get(name, ())

    def write(self, name: str, parts: Iterable[str | Path]) -> None:
        """Write the file `name` into the output folder, by joining `parts`: each is a text, or a file to copy in."""
        with (self.folder / name).open("wb") as file:
            for part in parts:
                if isinstance(part, str):
                    file.write(part.encode())
                else:
                    with part.open("rb") as piece:
                        shutil.copyfileobj(piece, file)


class Exporter(ABC):
    """An export format. Workers call `pieces` for each variant. Then `assemble` is called once, on another instance."""

    outputs: ClassVar[tuple[str, ...]]
    target: ClassVar[str]  # the folder of its templates
    has_answer_tables: ClassVar[bool] = True
    made_from: ClassVar[str] = ""  # a format, earlier in `FORMATS`, whose pieces this one needs

    def __init__(self, order: Order, papers: Papers) -> None:
        self.order = order
        self.exam = order.exam
        self.papers = papers
        self._templates = environment(self.target, order.own_templates, self.exam.language.phrase("language", "rpm"))
        self._context = {
            "heading": papers.heading,
            "edition": order.edition,
            "lang": self.exam.language.code,
            "words": self.exam.language.tables,
            # Text and field names by turns: "page ", "page", " of ", "pages", "".
            "page_of": re.split(r"\{(pages?)\}", self.exam.language.tables["paper"]["page"]),
        }

    @abstractmethod
    def pieces(self, composed: Composed) -> Iterator[tuple[str, str]]:
        """Yield the texts that this export format makes of one variant, as pairs (name, text).

        The texts of all variants under one name are collected in order, and `assemble` makes the output files from
        them.
        """

    def pieces_of_each(self, batch: Sequence[Composed]) -> Iterator[list[tuple[str, str]]]:
        """Return an iterator that gives, for each variant in `batch`, a list of the (name, text) pairs from `pieces`.

        An export format may override this to do slow work for the whole batch first.
        """
        return (list(self.pieces(composed)) for composed in batch)

    @abstractmethod
    def assemble(self, assembly: Assembly) -> Iterable[str]:
        """Write this format's files, such as exams.pdf, from what `pieces` made of all variants. Return warnings."""

    def printed_paper(self, paper: Paper, template: str, scanned: str) -> str:
        """Return the source text of a paper, made by filling in `template`.

        If the paper will be scanned, the template `scanned` adds its answer pages and codes.
        """
        if not (tag := self.order.tags.get(paper.code)):
            return self.fill(template, paper=paper)
        sheets = self.papers.sheet_composer.sheets(paper, tag, self.order.layouts[tag], self.order.edition)
        paper = paper._replace(pages_before=len(sheets.sides))
        return self.fill(scanned, paper=paper, sheets=sheets, problems=self.fill(template, paper=paper))

    def setup(self, template: str, *, scan: bool) -> str:
        """Return the text that the exam file's settings add to a preamble."""
        example = self.papers.sheet_composer.example if scan and self.exam.settings.scan else None
        return self.fill(template, paper_size=self.exam.settings.paper, example=example)

    def fill(self, template: str, **context: Any) -> str:
        """Return the text of a template, filled in with the exam's words and `context`.

        An error in a lecturer's template is refused.
        """
        try:
            return self._templates.get_template(template).render(self._context, **context)
        except jinja2.TemplateSyntaxError as error:
            raise Refusal(
                f"{error.message}. Correct the template.", str(error.filename), f"line {error.lineno}"
            ) from None
        except (jinja2.TemplateError, TypeError, ValueError, ArithmeticError, RecursionError) as error:
            if not (own := self.order.own_templates):
                raise
            raise Refusal(f"a template failed: {error}. Correct it, or remove it to use ours.", str(own)) from None


def exporter_for(format_: str) -> type[Exporter]:
    """Return the exporter class of a format, such as "pdf"."""
    exporter: type[Exporter] = import_module(f"generator.exports.{format_}").EXPORTER
    return exporter


def printed_texts(exam: Exam, exam_file: Path, students: Iterable[Student], roster: Path | None) -> dict[str, str]:
    """Return the user's texts that are printed and are not plain ASCII, keyed by where each text comes from."""
    texts = {str(exam_file): msgspec.json.encode(exam.settings).decode()}
    for problem in exam.problems:
        texts |= {
            f"The family {name}": "".join(asked.wording.phrases.values()) for name, asked in problem.questions.items()
        }
    texts |= {f"{roster}, line {row.line} ({row.id}, {row.name})": row.id + row.name for row in students}
    return {place: text for place, text in texts.items() if not text.isascii()}


def unprintable(texts: Mapping[str, str], lacks: Callable[[str], bool], problem: str) -> Iterator[str]:
    """Yield a warning for each text that has characters which a format can't print.

    `lacks` tells whether the format lacks a character. `problem` gives the warning's words, as in "the PDF has no font
    for".
    """
    for place, text in texts.items():
        if missing := sorted(filter(lacks, set(text))):
            glyphs = ", ".join(f"{glyph} (U+{ord(glyph):04X})" for glyph in missing)
            yield f"{place}: {problem} {glyphs}. Spell it in Latin or Cyrillic letters, or correct the page by hand."


def outputs_of(formats: Collection[str]) -> list[str]:
    """Return the names of the files that these formats write."""
    return [name for format_ in FORMATS if format_ in formats for name in exporter_for(format_).outputs]
