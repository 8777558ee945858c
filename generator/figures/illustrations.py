"""A family's figures: built-in drawings, those that it draws itself, and the lecturer's own pictures."""

import hashlib
from collections.abc import Callable, Iterable
from functools import lru_cache

from generator.figures.kit.placing import touching
from generator.figures.library import DRAWINGS, Scene
from generator.figures.own import OwnFigures, Say, check_reads
from reference.errors import Refusal, located, suggest
from reference.exam.model import Exam
from reference.family.model import Family
from reference.files.pictures import Picture
from reference.formulas.formula import Value, Values
from reference.language import Language
from templates.model.document import Illustration, Image
from templates.model.figure import Figure
from templates.model.symbol import Symbol

_PICTURE_BOX = (78.0, 50.0)  # mm


class Illustrator:
    def __init__(self, family: Family, language: Language, symbol: Callable[[str], Symbol]) -> None:
        check_figures(family)
        self._images = {name: image(picture, *_PICTURE_BOX) for name, picture in family.source.pictures.items()}

        @lru_cache(maxsize=512)
        def draw(name: str, *needed: Value) -> Figure:
            values = dict(zip(DRAWINGS[name].needs + DRAWINGS[name].likes, needed, strict=False))
            try:
                figure = DRAWINGS[name].draw(Scene(values, symbol, language.tables.get("words", {}), language.decimal))
            except (ArithmeticError, ValueError):
                shown = ", ".join(f"{need} = {value}" for need, value in values.items())
                raise Refusal(
                    f"it can't be drawn for {shown}. Rule this out under require.", f"figure {name}"
                ) from None
            if self.own.is_watched and name not in self.warnings and (fault := next(touching(figure), None)):
                self.warnings[name] = f"In the drawing {name}, {fault} in some variants. Look at their papers."
            return figure

        self._draw = draw
        self.warnings: dict[str, str] = {}  # by built-in drawing, whose labels a lecturer can't move
        self.own = OwnFigures(family, language)

    @property
    def images(self) -> list[Image]:
        return list(self._images.values())

    def figures(self, names: Iterable[str], values: Values, say: Say = lambda words: (words,)) -> list[Illustration]:
        """`say` fills in the placeholders of a label. An own figure hides a built-in one of the same name."""
        figures = [
            self.own.draw(name, values, say)
            if name in self.own
            else self._images.get(name) or self._figure(name, values)
            for name in names
        ]
        return [figure for figure in figures if figure]

    def _figure(self, name: str, values: Values) -> Figure:
        drawing = DRAWINGS[name]
        for need in drawing.needs:
            if isinstance(values[need], (str, tuple)) and need not in drawing.choices:
                raise Refusal(f"it needs a number, and {need} is a choice. Use another drawing.", f"figure {name}")
        liked = drawing.likes
        if liked and not all(isinstance(values.get(one), float) for one in liked):
            liked = ()
        needed = [values[one] for one in drawing.needs + liked]
        return self._draw(name, *(drawing.coarse(*needed) if drawing.coarse and needed else needed))


def image(picture: Picture, width: float, height: float) -> Image:
    return Image(f"picture-{hashlib.sha256(picture.data).hexdigest()[:12]}", picture.kind, picture.data, width, height)


def check_exam_figures(exam: Exam) -> None:
    """Refuse an exam with a figure that can't be drawn, before any variant is drawn."""
    for problem in exam.problems:
        with located(f"problem {problem.number}"):
            for question in problem.questions.values():
                check_figures(question.family)


def check_figures(family: Family) -> None:
    """Every drawing exists and has the values that it needs. The statement's may read givens only."""
    uses = [(name, set(family.givens)) for name in family.figures]
    for method in family.methods.values():
        known = {*family.givens, *method.route.names}
        uses += [(name, known) for name in method.figures]
        uses += [(name, known) for step in method.route.steps for name in step.figures]
    for name, known in uses:
        if name in family.source.pictures:
            continue
        if name in family.own_figures:
            check_reads(family, name, known)
            continue
        if name not in DRAWINGS:
            cure = suggest(name, [*family.own_figures, *DRAWINGS])
            raise Refusal(
                f'there is no drawing "{name}", and it is no .svg or .png file. {cure}', family.name, "figure"
            )
        if missing := [need for need in DRAWINGS[name].needs if need not in known]:
            problem = f'the drawing "{name}" needs {", ".join(missing)}. Add givens with these names, or use another.'
            raise Refusal(problem, family.name, "figure")
