"""One variant of a family, or of each of an exam's families, with its solution, as a page."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from generator.compose.composer import Composer
from generator.compose.papers import Papers
from generator.variants.pool import VariantPool
from mechexam.commands.check.findings import is_exam
from reference.errors import first_few, located
from reference.exam.answer_key import Solved
from reference.exam.exam_file import USUAL_POINTS, Marking, QuestionShape
from reference.exam.model import Exam, Question, compile_exam, load_exam, pose
from reference.family.loader import load_family
from reference.files.decoding import read_toml
from reference.language import Language, language_codes, load_language
from templates.model.document import Heading, Statement, WorkedSolution
from templates.writers.environment import environment

_NAMED = 5  # untranslated phrases


class Sample(NamedTuple):
    """One variant as an HTML page, with its language and the notes about its files."""

    paper: str
    language: str
    notes: list[str]


class _Draw(NamedTuple):
    variant: int
    before_each: Callable[[], None]


class Sampler:
    """Draws samples of the family or the exam in one file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._template = environment("html").get_template("sample.html.j2")

    def sample(self, variant: int, language: str | None, before_draw: Callable[[], None]) -> Sample:
        """Return a sample variant from the files as they are now, in their own language unless another is named."""
        read_toml(self._path)  # a file that has gone is called that, and not an unknown family
        return (self._of_exam if is_exam(str(self._path)) else self._of_family)(_Draw(variant, before_draw), language)

    def _of_family(self, draw: _Draw, code: str | None) -> Sample:
        family, notes = load_family(str(self._path))
        own = family.source.definition.get("language", "en")
        language = load_language(code or (own if own in language_codes() else "en"))
        with located(str(self._path)):
            question = pose(family, QuestionShape(family=family.name), USUAL_POINTS, language)
            worked = _worked(Composer(question), 1, draw, Marking())
        return self._page(language, None, [worked], [*notes, *_untranslated(question)])

    def _of_exam(self, draw: _Draw, code: str | None) -> Sample:
        exam, notes = load_exam(self._path)
        with located(str(self._path)):
            if code not in (None, exam.language.code):
                exam, notes = self._translated(exam, str(code))
            papers, problems = Papers(exam), []
            for number, composers in enumerate(papers.composers, 1):
                with located(f"problem {number}"):
                    problems += [_worked(composer, number, draw, exam.marking) for composer in composers.values()]
        return self._page(exam.language, papers.heading, problems, notes)

    def _translated(self, exam: Exam, code: str) -> tuple[Exam, list[str]]:
        loaded = {name: load_family(name, self._path.parent, code) for name in exam.families}
        families = {name: family for name, (family, _) in loaded.items()}
        exam = compile_exam(replace(exam.settings, language=code), families, exam.logo)
        notes = [note for _, more in loaded.values() for note in more]
        notes += [
            note for problem in exam.problems for each in problem.questions.values() for note in _untranslated(each)
        ]
        return exam, notes

    def _page(
        self,
        language: Language,
        heading: Heading | None,
        problems: Sequence[tuple[Statement, WorkedSolution]],
        notes: Sequence[str],
    ) -> Sample:
        paper = self._template.render(
            lang=language.code, title="", words=language.tables, heading=heading, problems=problems
        )
        return Sample(paper, language.code, list(dict.fromkeys(notes)))


def _worked(composer: Composer, number: int, draw: _Draw, marking: Marking) -> tuple[Statement, WorkedSolution]:
    """Return a pair: the statement and the solution of one drawn variant.

    The draw depends on no wording, so the numbers stay while the text is edited or translated.
    """
    pool = VariantPool(composer.question, "preview", number, before_draw=draw.before_each)
    if (given := pool.deal(str(draw.variant))) is None:
        raise pool.shortage(1)
    solved = Solved(composer.question, given, marking.tolerance)
    return composer.statement(solved, number, ""), composer.solution(solved)


def _untranslated(question: Question) -> list[str]:
    if not (paths := question.wording.untranslated):
        return []
    listed = first_few(paths, _NAMED)
    return [f'{question.family.name} lacks wording in "{question.wording.language.code}" for {listed}.']
