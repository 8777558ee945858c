"""A whole exam as the document model: its heading, each student's paper, and the table of answers."""

import datetime
import math
import re
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from generator.compose.amounts import amount, points_text
from generator.compose.answer_sheets import SheetComposer
from generator.compose.composer import Composer
from generator.figures.illustrations import image
from reference.answers.accepted import Accepted
from reference.exam.answer_key import Solved
from reference.exam.key import Variant
from reference.exam.model import Exam
from reference.exam.parts import CalculatedPart, IndependentPart, Part
from reference.language import Language
from templates.model.document import AnswerRow, AnswerTable, Box, Heading, Image, Paper, Statement, Text, WorkedSolution

_LOGO_BOX = (40.0, 18.0)  # mm
_MOST_COLUMNS = 6  # of answers that fit beside a name
_HEADING = 24  # characters of a choice's label that head its column


class Answered(NamedTuple):
    """A row of the table of answers, and the table that it belongs in."""

    problem: int
    family: str
    row: AnswerRow


class Papers:
    """Composes the papers, the solutions and the table of answers of one exam."""

    def __init__(self, exam: Exam) -> None:
        self.exam = exam
        self.composers = [
            {name: Composer(question) for name, question in problem.questions.items()} for problem in exam.problems
        ]
        self.heading = _heading(exam)
        self.sheet_composer = SheetComposer(self.heading, exam.language)

    @property
    def images(self) -> list[Image]:
        """The lecturer's own pictures that the papers show, with the logo."""
        figures = [
            picture
            for composers in self.composers
            for each in composers.values()
            for picture in each.illustrator.images
        ]
        return list({picture.name: picture for picture in [*figures, self.heading.logo] if picture}.values())

    def solve(self, variant: Variant) -> list[tuple[Composer, Solved]]:
        """Return a pair for each problem of a variant: its composer, and the solved problem."""
        composers = [each[issued.family] for each, issued in zip(self.composers, variant.problems, strict=True)]
        return [
            (composer, Solved(composer.question, issued.given, self.exam.marking.tolerance))
            for composer, issued in zip(composers, variant.problems, strict=True)
        ]

    def paper(self, variant: Variant, problems: Sequence[tuple[Composer, Solved]]) -> Paper:
        """Return one variant's paper, with its solutions."""
        return paper_of(variant, self.statements(variant, problems), self.solutions(problems))

    def statements(self, variant: Variant, problems: Sequence[tuple[Composer, Solved]]) -> list[Statement]:
        """Return the statement of each problem of a variant."""
        return [
            composer.statement(solved, number, issued.code)
            for number, ((composer, solved), issued) in enumerate(zip(problems, variant.problems, strict=True), 1)
        ]

    def solutions(self, problems: Sequence[tuple[Composer, Solved]]) -> list[WorkedSolution]:
        """Return the worked solution of each problem of a variant."""
        return [composer.solution(solved) for composer, solved in problems]

    def answers(self, variant: Variant, problems: Sequence[tuple[Composer, Solved]]) -> list[Answered]:
        """Return, for each problem, this variant's row in that problem's table of answers."""
        answered = []
        for index, (composer, solved) in enumerate(problems):
            cells = [_cell(composer, solved, part) for part in solved.question.parts]
            row = AnswerRow(variant.student or "", variant.name, variant.code, cells)
            answered.append(Answered(index, solved.question.family.name, row))
        return answered

    def answer_tables(self, answered: Iterable[Answered]) -> list[AnswerTable]:
        """Return the tables of answers, for each problem and family, cut to the width of a page."""
        rows: dict[tuple[int, str], list[AnswerRow]] = {}
        for problem, family, row in answered:
            rows.setdefault((problem, family), []).append(row)
        tables = [self._answer_table(problem, family, rows[problem, family]) for problem, family in sorted(rows)]
        return [narrow for table in tables for narrow in _page_wide(table)]

    def _answer_table(self, problem: int, family: str, rows: Sequence[AnswerRow]) -> AnswerTable:
        composer, language = self.composers[problem][family], self.exam.language
        question = composer.question
        notes = [
            language.phrase(
                "solution", "accepted", percent=points_text(100 * self.exam.marking.tolerance, language.decimal)
            )
        ]
        if len(question.methods) > 1:
            methods = "; ".join(map(composer.wording.method, question.methods))
            notes.append(language.phrase("solution", "answers-note", methods=methods))
        if question.shortcuts and question.family.shortcuts:
            shortcuts = composer.wording.shortcuts(question.family.shortcuts)
            notes.append(language.phrase("solution", "shortcuts-note", shortcuts=shortcuts))
        columns = [
            Text((f"{box.letter}) ", *_column_name(box), f" [{box.unit}]" if box.unit else ""))
            for box in (composer.box(index, ()) for index in range(len(question.parts)))
        ]
        heading = f"{language.phrase('paper', 'problem', number=problem + 1)}: {question.title}"
        return AnswerTable(heading, composer.text(" ".join(notes)), columns, rows)


def _column_name(box: Box) -> Text:
    """Return the heading of a part's column: its symbol if it has one, or else the first words of its label."""
    if box.symbol:
        return Text((box.symbol,))
    words = [
        word
        for piece in box.label
        for word in (re.findall(r" *[^ ]+| +", piece) if isinstance(piece, str) else [piece])
    ]
    ends = accumulate(len(word) if isinstance(word, str) else 2 for word in words)
    count = max(1, sum(end <= _HEADING for end in ends))
    return Text((*words[:count], "…")) if count < len(words) else box.label


def _page_wide(table: AnswerTable) -> list[AnswerTable]:
    """Return the table as a list of tables of even width that each fit across a page. A table that fits is not cut."""
    count = len(table.columns)
    width = math.ceil(count / math.ceil(count / _MOST_COLUMNS))
    return [
        table._replace(columns=table.columns[cut], rows=[row._replace(cells=row.cells[cut]) for row in table.rows])
        for cut in (slice(first, first + width) for first in range(0, count, width))
    ]


def _cell(composer: Composer, solved: Solved, part: Part) -> list[Text]:
    if isinstance(part, IndependentPart):
        return [composer.model_answer(part, solved)]
    assert isinstance(part, CalculatedPart)
    lines = [_answer(composer, part, right[part.name], solved.tolerance) for right in solved.right.values()]
    lines = lines if len(set(lines)) > 1 else lines[:1]
    shown = [right[part.name] for right in solved.right.values()]
    for _, right in solved.by_shortcuts(part.name):
        if part.is_spoiled(right, shown):  # any other would be marked right without a line of its own
            shown.append(right)
            lines.append(Text(("≈\u00a0", *_answer(composer, part, right, solved.tolerance))))
    return lines


def _answer(composer: Composer, part: CalculatedPart, right: Accepted, tolerance: float) -> Text:
    if part.input.kind == "choice":
        return composer.amount(part.step, tuple(map(str, right.exactly)))
    factor, decimal = part.step.unit.factor, composer.language.decimal
    if right.exactly:
        sizes = (amount(float(size) / factor, 8, "", decimal) for size in right.exactly)
        return Text([piece for size in sizes for piece in (" / ", size)][1:])
    value = composer.amount(part.step, right.value, with_unit=False)
    # A plus that stood alone would tie it to the number before, and the two are wider than a narrow column.
    repetition = filter(None, [part.step.kind.repetition.replace("+ ", "+")])
    if right.width <= tolerance * 1.001 and not right.scale:
        return value
    low, high = (composer.amount(part.step, end, with_unit=False) for end in (right.low, right.high))
    return Text((*value, " (", *low, " … ", *high, ")", *repetition))


def paper_of(variant: Variant, statements: Sequence[Statement], solutions: Sequence[WorkedSolution]) -> Paper:
    """Return a variant's paper, from statements and solutions that are already composed."""
    return Paper(variant.student or "", variant.name, variant.code, statements, solutions)


def _heading(exam: Exam) -> Heading:
    settings, language = exam.settings, exam.language
    duration = settings.duration
    if isinstance(duration, int):
        duration = language.phrase("paper", "minutes", minutes=duration)
    facts = [
        _date(str(settings.date), language),
        duration and language.phrase("paper", "duration", duration=duration),
        language.phrase("paper", "total", points=points_text(exam.points, language.decimal)),
    ]
    instructions = [" ".join(paragraph.split()) for paragraph in re.split(r"\n\s*\n", settings.instructions)]
    return Heading(
        " ".join(settings.title.split()),
        " ".join(settings.course.split()),
        list(filter(None, facts)),
        [*filter(None, instructions), language.phrase("scan" if settings.scan else "paper", "rounding")],
        image(exam.logo, *_LOGO_BOX) if exam.logo else None,
        settings.working_space,
        settings.scan,
    )


def _date(text: str, language: Language) -> str:
    """Return a TOML date as the language writes dates. Any other text is returned unchanged."""
    if not re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d:00)?", text):
        return text
    try:
        day = datetime.date.fromisoformat(text[:10])
    except ValueError:
        return text
    month = language.phrase("language", "months").split()[day.month - 1]
    date = language.phrase("language", "date", day=day.day, month=day.month, month_name=month, year=day.year)
    return f"{date}, {text[11:16]}" if text[10:] else date
