"""moodle.xml: a question bank with a category for each problem, and a Cloze question for each variant of it."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path

from markupsafe import Markup

from generator.compose.composer import Composer
from generator.compose.hints import hints
from generator.exports.exporter import Assembly, Composed, Exporter
from generator.exports.moodle_boxes import Boxes, weight_per_point
from reference.exam.answer_key import Solved
from reference.exam.model import Exam
from templates.writers.cloze import Cloze
from templates.writers.dialects import html_text


class Moodle(Exporter):
    outputs = ("moodle.xml",)
    target = "moodle"
    has_answer_tables = False

    def pieces(self, composed: Composed) -> Iterator[tuple[str, str]]:
        return iter(*self.pieces_of_each([composed]))

    def pieces_of_each(self, batch: Sequence[Composed]) -> Iterator[list[tuple[str, str]]]:
        clozes = [[self._clozes(*problem) for problem in composed.problems] for composed in batch]
        for composed, each in zip(batch, clozes, strict=True):
            yield [(f"moodle-{index}", self._filled(composed, index, one)) for index, one in enumerate(each)]

    def question(self, composed: Composed, index: int) -> str:
        return self._filled(composed, index, self._clozes(*composed.problems[index]))

    def _clozes(self, composer: Composer, solved: Solved) -> list[Cloze]:
        boxes = Boxes(composer, solved, self.exam.marking.mistake_credit)
        return [boxes.cloze(part, self._weight) for part in solved.question.parts]

    def _filled(self, composed: Composed, index: int, clozes: Sequence[Cloze]) -> str:
        statement = composed.paper.statements[index]
        question = self.fill(
            "question.xml.j2",
            name=_name(f"{index + 1} {statement.title[:200]} {statement.code}"),
            s=statement,
            solution=composed.paper.solutions[index],
            clozes=clozes,
        )
        if not self.exam.settings.practice:
            return question
        # From outside, so that a lecturer's own question template needs no change.
        start, end, rest = question.rpartition("</question>")
        return start + self.fill("hints.xml.j2", hints=hints(*composed.problems[index])) + end + rest

    def intro(self) -> str:
        """Without a paper's last instruction, on its boxes, since each question says how to type."""
        heading = self.papers.heading._replace(instructions=self.papers.heading.instructions[:-1])
        return self.fill("intro.html.j2", heading=heading, is_practice=self.exam.settings.practice)

    def assemble(self, assembly: Assembly) -> Iterable[str]:
        parts: list[str | Path] = ['<?xml version="1.0" encoding="UTF-8"?>\n<quiz>\n']
        for index in range(len(self.exam.problems)):
            parts += [self._category(index), *assembly.of(f"moodle-{index}")]
        assembly.write("moodle.xml", [*parts, "</quiz>\n"])
        return ()

    @cached_property
    def _weight(self) -> int:
        return weight_per_point(self.exam)

    def _category(self, index: int) -> str:
        """Moodle splits a category's path at / and reads // as the character."""
        titles = category_titles(self.exam)
        exam, problem = (_name(titles[place].strip("/ ").replace("/", "//")) for place in (0, index + 1))
        return self.fill("category.xml.j2", exam=exam, problem=problem)


def category_titles(exam: Exam) -> list[str]:
    """The exam's, and then each problem's."""
    problems = [
        f"{problem.number} {' | '.join(question.title for question in problem.questions.values())}"
        for problem in exam.problems
    ]
    return [plain_name(" ".join(name.split())[:200]) for name in (exam.title or "Exam", *problems)]


def plain_name(text: str) -> str:
    """Moodle's names are plain text, and lose whatever looks like a tag."""
    return text.replace("<", "‹").replace(">", "›")


def _name(text: str) -> Markup:
    return Markup(html_text(plain_name(text)))


EXPORTER = Moodle
