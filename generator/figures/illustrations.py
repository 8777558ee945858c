"""A family's figures: those that it draws itself, the lecturer's own pictures, and built-in drawings."""

import hashlib
from collections.abc import Callable, Collection, Iterable

from generator.figures.drawers import CodedDrawer, CodedDrawing, DataDrawer, Say
from generator.figures.drawn.fitting import faults
from generator.figures.kit.placing import touching
from generator.figures.library import built_in_drawing, drawing_names
from reference.errors import Refusal, located, suggest
from reference.exam.model import Exam
from reference.family.figure_file import MAX_CAPTION
from reference.family.model import Family
from reference.family.wording import PLACEHOLDER, family_wording, phrases
from reference.files.pictures import Picture
from reference.formulas.formula import Values
from reference.language import Language
from templates.model.document import Illustration, Image
from templates.model.figure import Figure
from templates.model.maths import Symbol

_PICTURE_BOX = (78.0, 50.0)  # mm
_CURE = "Rule this out under require."


class Illustrator:
    """Draws one family's figures in one language. Keep it for all the variants, since they share figures."""

    def __init__(self, family: Family, language: Language, symbol: Callable[[str], Symbol]) -> None:
        check_figures(family)
        self.is_watched = False  # whether each figure is searched for labels that can't be read
        self.faults: dict[str, str] = {}  # the first such label of each of the family's own figures
        self.warnings: dict[str, str] = {}  # and of each built-in drawing, whose labels a lecturer can't move
        self._family, self._language, self._symbol = family, language, symbol
        self._images = {name: image(picture, *_PICTURE_BOX) for name, picture in family.source.pictures.items()}
        self.images = list(self._images.values())  # the lecturer's own pictures
        self._own: dict[str, DataDrawer] = {}
        self._built_in: dict[str, CodedDrawer | DataDrawer] = {}
        self._searched: set[Figure] = set()

    def figures(self, names: Iterable[str], values: Values, say: Say) -> list[Illustration]:
        """Return the named figures for one variant's values.

        A family's own figure hides a built-in one of the same name.
        """
        figures = [
            self._draw_own(name, values, say)
            if name in self._family.own_figures
            else self._images.get(name) or self._draw_built_in(name, values, say)
            for name in names
        ]
        return [figure for figure in figures if figure]

    def _draw_own(self, name: str, values: Values, say: Say) -> Figure | None:
        definition = self._family.own_figures[name]
        if name not in self._own:
            wording = family_wording(self._family, self._language)
            self._own[name] = DataDrawer(
                definition, lambda label: wording.get("figures", name, "words", label, "text"), self._language.decimal
            )
        with located(self._family.name, f"figure {name}"):
            try:
                figure = self._own[name].draw(values, say)
            except (ArithmeticError, ValueError):
                raise Refusal(f"it can't be drawn{self._for_givens(name, values)}. {_CURE}") from None
        if figure and self._must_search(name, figure) and (fault := next(faults(definition, figure), None)):
            self.faults[name] = f"In the figure {name}{self._for_givens(name, values)}, {fault}."
        return figure

    def _draw_built_in(self, name: str, values: Values, say: Say) -> Figure:
        drawing, decimal = built_in_drawing(name), self._language.decimal
        if name not in self._built_in:
            self._built_in[name] = (
                CodedDrawer(drawing, self._symbol, decimal)
                if isinstance(drawing, CodedDrawing)
                else DataDrawer(drawing.definition, str, decimal)
            )
        for need in drawing.needs:
            if isinstance(values[need], (str, tuple)) and need not in drawing.choices:
                raise Refusal(f"it needs a number, and {need} is a choice. Use another drawing.", f"figure {name}")
        try:
            figure = self._built_in[name].draw(values, say)
        except (ArithmeticError, ValueError):
            figure = None
        except Refusal:
            if isinstance(drawing, CodedDrawing):
                raise
            figure = None  # the refusal names an item, which the lecturer can neither see nor correct
        if figure is None:
            shown = ", ".join(f"{need} = {values[need]}" for need in drawing.needs)
            raise Refusal(f"it can't be drawn for {shown}. {_CURE}", f"figure {name}")
        if self._must_search(name, figure) and (fault := next(touching(figure), None)):
            self.warnings[name] = f"In the drawing {name}, {fault} in some variants. Look at their papers."
        return figure

    def _must_search(self, name: str, figure: Figure) -> bool:
        """Return whether `figure` must be searched for labels that can't be read, and if so record it as searched.

        That is only done while `is_watched` is set. No figure is searched twice, or once its `name` has a fault or
        warning.
        """
        if not self.is_watched or name in self.faults or name in self.warnings or figure in self._searched:
            return False
        self._searched.add(figure)
        return True

    def _for_givens(self, name: str, values: Values) -> str:
        """Return a phrase such as " for L = 2 m" with the givens that a family's own figure reads, or "" if none."""
        shown = []
        for read in self._own[name].reads:
            if (given := self._family.givens.get(read)) and given.unit and isinstance(value := values[read], float):
                shown.append(f"{read} = {value / given.unit.factor:g} {given.unit.name}".strip())
        return f" for {', '.join(shown)}" if shown else ""


def image(picture: Picture, width: float, height: float) -> Image:
    """Return a lecturer's picture as an image for a document, fitted into this size in mm and named by its content."""
    return Image(f"picture-{hashlib.sha256(picture.data).hexdigest()[:12]}", picture.kind, picture.data, width, height)


def check_exam_figures(exam: Exam) -> None:
    """Refuse an exam with a figure that can't be drawn, before any variant is drawn."""
    for problem in exam.problems:
        with located(f"problem {problem.number}"):
            for question in problem.questions.values():
                check_figures(question.family)


def check_figures(family: Family) -> None:
    """Refuse a family that names an unknown figure, or shows a figure where a value that it reads is not known."""
    uses = [(name, set(family.givens)) for name in family.figures]
    for method in family.methods.values():
        known = {*family.givens, *method.route.names}
        uses += [(name, known) for name in method.figures]
        uses += [(name, known) for step in method.route.steps for name in step.figures]
    for name, known in uses:
        if name in family.source.pictures:
            continue
        if name in family.own_figures:
            _check_reads(family, name, known)
        elif name not in drawing_names():
            cure = suggest(name, [*family.own_figures, *drawing_names()])
            raise Refusal(
                f'there is no drawing "{name}", and it is no .svg or .png file. {cure}', family.name, "figure"
            )
        elif missing := [need for need in built_in_drawing(name).needs if need not in known]:
            problem = f'the drawing "{name}" needs {", ".join(missing)}. Add givens with these names, or use another.'
            raise Refusal(problem, family.name, "figure")


def _check_reads(family: Family, name: str, known: Collection[str]) -> None:
    """Refuse an own figure that reads a value outside `known`, in any language. It could give an answer away."""
    source, definition = family.source, family.own_figures[name]
    reads = definition.reads
    texts = [(item.place, caption) for item in definition.items for caption in item.captions]
    for file, table in {"": source.definition, **source.translations}.items():
        for path, text in phrases(table):
            if path.startswith(f"figures.{name}.words."):
                texts.append((f"{file}.toml, words" if file else "words", text))
    for place, text in texts:
        if len(text) > MAX_CAPTION:
            problem = f"a label is longer than {MAX_CAPTION} characters. Shorten it."
            raise Refusal(problem, family.name, f"figure {name}", place)
        reads += [(place, read) for before, read, after in PLACEHOLDER.findall(text) if before or after]
    for place, read in reads:
        if read in known:
            continue
        if read not in family.steps:
            problem = f'there is no given or step "{read}". {suggest(read, sorted(known))}'
        elif name in family.figures:
            problem = f"it reads the step {read}, and a statement's figure may read givens only. Show it with a step."
        else:
            problem = f"it reads {read}, which one of the methods that show it lacks. Show it with the other methods."
        raise Refusal(problem, family.name, f"figure {name}", place)
