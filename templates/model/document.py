"""The document model. Every target lays out these same objects, so a template holds layout only."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from templates.model.figure import Figure
from templates.model.maths import Amount, Stage, Symbol


class Text(tuple[str | Symbol | Amount, ...]):
    """Running text with symbols and amounts in it."""

    __slots__ = ()


class Equation(tuple[Stage, ...]):
    """The formula, the numbers put in, and the result."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class Image:
    """A lecturer's own picture, fitted into a box of this size in millimetres."""

    name: str  # safe as a file name, and without an ending
    kind: str  # svg, png or jpg
    data: bytes
    width: float
    height: float


Illustration = Figure | Image


class GivenRow(NamedTuple):
    """One row of the table of givens."""

    label: Text
    value: Text  # "h = 145 mm", or a name such as "steel"


class DataTable(NamedTuple):
    """A table that a statement prints."""

    caption: Text
    rows: Sequence[Sequence[Text]]  # a row of empty cells is the gap between two bands


class Box(NamedTuple):
    """Where a student writes one part's answer."""

    letter: str
    label: Text
    symbol: Symbol | None  # only a number has one
    unit: str
    options: Sequence[str]  # of a choice
    points: str
    is_tabled: bool = False  # the options are the rows of a table that the statement prints
    input: str = "number"  # or "choice", "text" or "work-area"
    area: float = 0.0  # the height in millimetres of the rectangle for a text or a work area

    @property
    def option_list(self) -> list[str]:
        """The options in brackets, in pieces between which a line may break. A short list is one piece."""
        if self.is_tabled:
            return []
        comma = ";" if any("," in option for option in self.options) else ","
        pieces = [option + comma for option in self.options[:-1]] + [f"{option})" for option in self.options[-1:]]
        pieces[:1] = [f"({piece}" for piece in pieces[:1]]
        if 0 < sum(map(len, pieces)) <= 24:
            return [" ".join(pieces)]
        return [words for piece in pieces for words in (piece.split() if len(piece) > 24 else [piece])]


class Statement(NamedTuple):
    """One problem as a paper prints it."""

    heading: str
    title: str
    points: str
    code: str
    paragraphs: Sequence[Text]
    figures: Sequence[Illustration]
    givens: Sequence[GivenRow]
    tables: Sequence[DataTable]
    boxes: Sequence[Box]

    @property
    def is_side_by_side(self) -> bool:
        """Whether the givens fit beside the figures, rather than below them."""
        return sum(figure.width for figure in self.figures) <= 80 and len(self.givens) <= 13

    @property
    def has_givens(self) -> bool:
        """Whether the block of figures and givens is printed. A problem with no family has neither."""
        return bool(self.givens or self.figures)

    @property
    def givens_in_two_columns(self) -> list[tuple[GivenRow, GivenRow | None]]:
        """The givens in pairs, for a table with two columns."""
        half = (len(self.givens) + 1) // 2
        return list(zip(self.givens[:half], [*self.givens[half:], None], strict=False))

    def fills_page(self, *, first: bool) -> bool:
        """Return whether the statement's estimated height leaves too little of its page for working."""
        figures = max((figure.height for figure in self.figures), default=0)
        givens = max(figures, 6 * len(self.givens)) if self.is_side_by_side else figures + 3.5 * len(self.givens)
        characters = sum(len(piece) for paragraph in self.paragraphs for piece in paragraph)
        tables = sum(12 + 6 * len(table.rows) for table in self.tables)
        boxes = sum(10 + box.area for box in self.boxes)
        return givens + characters / 19 + tables + boxes > (135 if first else 180)


class Line(NamedTuple):
    """One step of a worked solution."""

    sentence: Text
    equation: Equation
    remarks: Sequence[Text] = ()
    figures: Sequence[Illustration] = ()


class Working(NamedTuple):
    """The steps of a worked solution by one method."""

    heading: Text
    sentence: Text
    figures: Sequence[Illustration]
    lines: Sequence[Line]

    @property
    def has_figures_beside(self) -> bool:
        """Whether the method's figures stand beside its first lines. Wider ones stand above them."""
        return bool(self.figures) and sum(figure.width for figure in self.figures) <= 80

    @property
    def lines_beside_figures(self) -> int:
        """The number of this method's lines in a worked solution that are printed beside its figures: at most two.

        The first few lines are short, and so leave room for the figures.
        """
        return min(2, len(self.lines))


class WorkedSolution(NamedTuple):
    """One problem's solution: in full by one method, and briefly by the others."""

    conversions: Sequence[Equation]
    main: Working
    others: tuple[Working, ...]  # only what differs


class Hint(NamedTuple):
    """What a practice quiz shows after one wrong try."""

    heading: str
    lines: Sequence[Line]
    mistakes: Sequence[tuple[Text, Text]]  # a box's wrong values, and how they come about


class Paper(NamedTuple):
    """One student's statements and solutions."""

    student: str
    name: str
    code: str
    statements: Sequence[Statement]
    solutions: Sequence[WorkedSolution]
    pages_before: int = 0  # its answer pages and their backs

    def expected_pages(self, working_space: bool) -> int:
        """Return an estimate of the number of pages, for LaTeX's first run, which can't count them yet."""
        extra = sum(statement.fills_page(first=not index) for index, statement in enumerate(self.statements))
        pages = len(self.statements) + extra if working_space else (len(self.statements) + 1) // 2
        return self.pages_before + pages + pages % 2

    @property
    def who(self) -> str:
        """The student's name and id, or "" on a nameless paper."""
        return ", ".join(filter(None, (self.name, self.student)))


class Heading(NamedTuple):
    """What every paper of an exam starts with."""

    title: str
    course: str
    facts: Sequence[str]  # the date, the duration, the points
    instructions: Sequence[str]
    logo: Image | None
    working_space: bool
    scan: bool = False  # answers go on answer pages, and not beside the problems


class AnswerRow(NamedTuple):
    """One student's right answers to one problem."""

    student: str
    name: str
    code: str
    cells: Sequence[Sequence[Text]]  # for each part, one line, or one for each method where they differ


class AnswerTable(NamedTuple):
    """Every student's answers to one problem, for marking by hand."""

    heading: str
    note: Text
    columns: Sequence[Text]
    rows: Sequence[AnswerRow]
