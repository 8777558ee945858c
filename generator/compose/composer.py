"""From a solved variant to its statement and its worked solution, as the document model."""

import math
import re
from collections.abc import Sequence
from functools import cache, lru_cache, partial
from string import ascii_lowercase

from generator.compose.amounts import EXACT, amount, points_text, usual_digits
from generator.compose.equations import branch_taken
from generator.compose.own_tables import TableWriter, one_after_another
from generator.compose.worked_steps import Calculation, Calculator, EquationWriter, in_a_row
from generator.figures.illustrations import Illustrator
from reference.exam.answer_key import Solved
from reference.exam.model import Question
from reference.exam.parts import CalculatedPart, IndependentPart
from reference.family.givens import Quantity
from reference.family.loader import SOLE_METHOD
from reference.family.model import Step
from reference.family.wording import PLACEHOLDER
from reference.formulas.formula import Value, Values
from reference.formulas.table_calls import reading_of
from reference.formulas.tree import Name, Number, walk
from reference.solver.steps import holds
from reference.tables.own import FirstRow
from reference.units import parse_unit
from templates.model.document import Box, DataTable, Equation, GivenRow, Line, Statement, Text, WorkedSolution, Working
from templates.model.maths import Amount, Symbol

_EQUALS = "\u00a0=\u00a0"


class Composer:
    """Composes the statements and solutions of one question.

    It remembers all that is the same in every variant, so use one composer for them all.
    """

    def __init__(self, question: Question) -> None:
        self.question = question
        self.wording = wording = question.wording
        self.language = wording.language
        self.symbol = cache(lambda name: Symbol(*wording.symbol(name)))
        self.illustrator = Illustrator(question.family, self.language, self.symbol)
        self._calculator = Calculator(question.family, wording, self.symbol)
        self._tables = TableWriter(wording, self.symbol)
        self._equations = EquationWriter(question.family, wording, self.symbol)
        self._own_rows = {table.name: self._tables.rows(table) for table in question.family.own_tables}
        self.fixed_text = cache(self._without_values)
        self._introduction = cache(self._introduction_of)
        self._sentence = cache(self._sentence_of)
        self._closing = cache(self._closing_of)
        self._pieces = cache(_pieces_of)
        self._given_row = cache(self._given_row_of)
        self.box = cache(self._box_of)
        self._remarked = {remark.after for remark in question.family.remarks}
        self._printed = _printed_givens(question)
        self._no_shortcuts = _no_shortcuts(question)
        self._points = self.language.phrase(
            "paper", "points", points=points_text(sum(part.points for part in question.parts), self.language.decimal)
        )
        self._paragraphs = re.split(r"\s*\n\s*\n\s*", wording.get("statement"))

    def text(self, wording: str, solved: Solved | None = None, values: Values | None = None) -> Text:
        """Return a piece of wording with its placeholders filled in.

        A placeholder that shows a value needs `solved`.
        """
        fixed = self.fixed_text(wording)
        return self._filled(wording, solved, values) if fixed is None else fixed

    def amount(self, step: Step, value: Value, *, with_unit: bool = True) -> Text:
        """Return a step's value as printed: a rounded number in the step's unit, or the words of the chosen options.

        `value` is in base units. An example of the result is "382.7 MPa".
        """
        if isinstance(value, (str, tuple)):
            return Text((", ".join(map(self.wording.choice, (value,) if isinstance(value, str) else value)),))
        shown = value / step.unit.factor
        return Text(
            (amount(shown, usual_digits(shown), step.unit.printed if with_unit else "", self.language.decimal),)
        )

    def model_answer(self, part: IndependentPart, solved: Solved) -> Text:
        """Return the printed text of an independent part's model answer. It is empty if the part has none."""
        answer = part.model_answer(solved)
        printed = f"{part.options(solved).get(answer, answer)} {part.input.unit.printed}".strip()
        return Text((printed,) if answer else ())

    def statement(self, solved: Solved, number: int, code: str) -> Statement:
        """Return the statement of one variant: its text, figures, givens, tables and boxes."""
        question, phrase = self.question, self.language.phrase
        last = self._closing(tuple(self._remarks("statement", solved.first)), tuple(solved.values))
        return Statement(
            heading=phrase("paper", "problem", number=number),
            title=question.title,
            points=self._points,
            code=code,
            paragraphs=[self.text(paragraph, solved) for paragraph in (*self._paragraphs[:-1], last)],
            figures=self.illustrator.figures(question.family.figures, solved.inputs, partial(self.text, solved=solved)),
            givens=[self._given_row(name, solved.given[name]) for name in self._printed],
            tables=[self._table(name, solved) for name in (*question.family.tables, *self._own_rows)],
            boxes=[self._variant_box(index, solved) for index in range(len(question.parts))],
        )

    def solution(self, solved: Solved, method: str | None = None) -> WorkedSolution:
        """Return the worked solution of one variant, in full by `method` or else by the leading method.

        For the other accepted methods, it shows only the steps that differ.
        """
        first = method if method in solved.values and method else self._leading(solved)
        values = solved.values[first]
        steps = self._shown_steps(first, values)
        work = Calculation(self._calculator, steps, values, solved.given)
        reasons = self._tables.reasons(steps, values)
        lines = [self._line(step, why, work, solved, values) for step, why in zip(steps, reasons, strict=True)]
        for index, names in _figures_after(tuple(steps)):
            text = partial(self.text, solved=solved, values=values)
            lines[index] = lines[index]._replace(figures=self.illustrator.figures(names, values, text))
        lines = list(self._equations.put_before(steps, lines, values, lambda words: self.text(words, solved)))
        others = tuple(self._other(name, solved, steps, values) for name in solved.values if name != first)
        conversions = work.conversions()
        if (working := self.question.family.working_units).named:
            # As a line of its own, since a lecturer's template heads `conversions` with newtons and millimetres.
            *units, last = working.printed
            said = self.language.phrase("solution", "working-units", units=", ".join(units), last=last)
            if working.for_stresses != working:
                force, length, *_ = working.for_stresses.printed
                units_of_stress = {"force": force, "length": length, "stress": working.stress}
                said += " " + self.language.phrase("solution", "stress-units", **units_of_stress)
            lines, conversions = [Line(Text((said,)), in_a_row(conversions)), *lines], []
        lines += [
            Line(self.text(part.label, solved), Equation(), [answer])
            for part in self.question.independent
            if (answer := self.model_answer(part, solved))
        ]
        return WorkedSolution(conversions, self._working(first, "method", solved, lines), others)

    def outline(self, solved: Solved) -> list[Line]:
        """Return a line for each step of the leading method, with sentence, formula and numbers but no result."""
        method = self._leading(solved)
        values = solved.values[method]
        steps = self._shown_steps(method, values)
        work = Calculation(self._calculator, steps, values, solved.given)
        lines = [Line(self.text(self._sentence(step), solved, values), work.unworked(step)) for step in steps]
        return list(self._equations.put_before(steps, lines, values, lambda words: self.text(words, solved)))

    def _leading(self, solved: Solved) -> str:
        return max(solved.values, key=lambda name: self.question.family.methods[name].leads)

    def _sentence_of(self, step: Step) -> str:
        return self.wording.get("steps", step.name, "text") or self.wording.get("steps", step.name, "label")

    def _line(self, step: Step, reasons: Sequence[Text], work: Calculation, solved: Solved, values: Values) -> Line:
        remarks = self._remarks(step.name, values)
        if isinstance(value := values[step.name], tuple) and len(value) > 1:
            remarks.insert(0, self.language.phrase("solution", "any-of"))
        return Line(
            one_after_another([self.text(self._sentence(step), solved, values), *reasons]),
            work.equation(step, is_asked=step.name in self.question.asked_steps),
            [self.text(remark, solved, values) for remark in remarks],
        )

    def _other(self, method: str, solved: Solved, shown: Sequence[Step], shown_values: Values) -> Working:
        values = solved.values[method]
        own = self._shown_steps(method, values)
        steps = [step for step in own if values[step.name] != shown_values.get(step.name)]
        if all(_agree(values[name], shown_values.get(name)) for name in self.question.asked_steps):
            # Another way to the same answers, so what differs is its formulas.
            steps = [step for step in own if step not in shown]
        work = Calculation(self._calculator, steps, values, solved.given)
        equations = [
            work.equation(step, is_asked=step.name in self.question.asked_steps, in_full=step not in shown)
            for step in steps
        ]
        reasons = self._tables.reasons(steps, values)
        lines = [Line(one_after_another(why), equation) for why, equation in zip(reasons, equations, strict=True)]
        return self._working(method, "also", solved, lines)

    def _working(self, method: str, phrase: str, solved: Solved, lines: Sequence[Line]) -> Working:
        heading, summary = self._introduction(method, phrase)
        values, names = solved.values[method], self.question.family.methods[method].figures
        figures = self.illustrator.figures(names, values, partial(self.text, solved=solved, values=values))
        return Working(self.text(heading, solved), self.text(summary, solved), figures, lines)

    def _introduction_of(self, method: str, phrase: str) -> tuple[str, str]:
        heading = self.language.phrase("solution", phrase, method=self.wording.method(method))
        return "" if method == SOLE_METHOD else heading, self.wording.get("methods", method, "text")

    def _shown_steps(self, method: str, values: Values) -> Sequence[Step]:
        """Return the steps that lead to the parts, without any that this variant lacks, such as a missing flange."""
        steps = self.question.family.methods[method].route.towards(self.question.asked_steps).steps
        if 0.0 not in values.values():
            return steps
        absent = {
            step.name
            for step in steps
            if values[step.name] == 0
            and step.name not in self.question.asked_steps
            and isinstance(branch_taken(step.formula.tree, values), Number)
            and not self._remarks(step.name, values)
        }
        if absent:
            shown = (node for step in steps for node in walk(branch_taken(step.formula.tree, values)))
            absent -= {node.name for node in shown if isinstance(node, Name)}
        return [step for step in steps if step.name not in absent]

    def _remarks(self, after: str, values: Values) -> list[str]:
        if after not in self._remarked:
            return []
        return [
            self.wording.get("remarks", remark.name, "text")
            for remark in self.question.family.remarks
            if remark.after == after and (remark.when is None or holds(remark.when, values))
        ]

    def _closing_of(self, remarks: Sequence[str], methods: Sequence[str]) -> str:
        """Return the statement's last paragraph, with the remarks and the sentences on methods and shortcuts added."""
        return " ".join([self._paragraphs[-1], *remarks, *self._method_hint(methods), *self._no_shortcuts])

    def _method_hint(self, methods: Sequence[str]) -> list[str]:
        """Return a list of one sentence that says which methods count, or [] if every usual method counts."""
        hints = [self.wording.get("methods", name, "hint") for name in methods]
        if not any(hints) and set(self.question.family.default_methods) <= set(self.question.methods):
            return []
        named = [hint or self.wording.method(name) for hint, name in zip(hints, methods, strict=True)]
        if len(named) == 1:
            return [self.language.phrase("paper", "use", method=named[0])]
        return [self.language.phrase("paper", "use-any", methods="; ".join(named))]

    def _table(self, name: str, solved: Solved) -> DataTable:
        rows = self._own_rows.get(name) or [
            self._table_row(cells) for cells in self.question.family.tables[name](solved.inputs)
        ]
        return DataTable(self.text(self.wording.get("tables", name, "text"), solved), rows)

    def _table_row(self, cells: Sequence[str | float]) -> list[Text]:
        """Return the texts of one table row's cells, with the same number of decimals in all the numbers."""
        decimal = self.language.decimal
        places = max(
            (len(f"{cell:.6f}".rstrip("0").partition(".")[2]) for cell in cells if not isinstance(cell, str)), default=0
        )
        return [
            self.text(cell)
            if isinstance(cell, str)
            else Text((Amount(f"{cell:.{places}f}".replace(".", decimal).replace("-", "−")),))
            for cell in cells
        ]

    def _given_row_of(self, name: str, quantity: Quantity) -> GivenRow:
        label = self.text(self.wording.get("given", name, "label"))
        if worded := self._worded(name, quantity):
            return GivenRow(label or Text((self.symbol(name),)), worded)
        if isinstance(quantity.value, str):
            return GivenRow(label or Text((name,)), Text((self._quantity(quantity),)))
        return GivenRow(label, Text((self.symbol(name), _EQUALS, self._quantity(quantity))))

    def _variant_box(self, index: int, solved: Solved) -> Box:
        part = self.question.parts[index]
        box = self.box(index, tuple(part.options(solved).values()) if part.input.kind == "choice" else ())
        shows_values = isinstance(part, IndependentPart) and self.fixed_text(part.label) is None
        return box._replace(label=self.text(part.label, solved)) if shows_values else box

    def _box_of(self, index: int, options: Sequence[str]) -> Box:
        part = self.question.parts[index]
        label, how = part.label, part.input
        if how.sign != "positive" and not how.unit.zero_offset:
            label += f" ({self.language.phrase('paper', how.sign)})"
        pick = reading_of(part.step.formula.tree) if isinstance(part, CalculatedPart) else None
        return Box(
            letter=ascii_lowercase[index % 26] * (index // 26 + 1),
            label=self.text(label.strip()),
            symbol=self.symbol(part.name) if how.kind == "number" else None,
            unit=how.unit.printed,
            options=list(options),
            points=points_text(part.points, self.language.decimal),
            is_tabled=isinstance(pick, FirstRow) and pick.table.name in self._own_rows,
            input=how.kind,
            area=how.area,
        )

    def _quantity(self, quantity: Quantity) -> str | Amount:
        if isinstance(quantity.value, str):
            return self.wording.choice(quantity.value)
        quantity = quantity.as_written
        return amount(quantity.value, EXACT, parse_unit(quantity.unit).printed, self.language.decimal)

    def _worded(self, name: str, quantity: Quantity) -> Text:
        """Return the words printed in place of a given's symbol and value, such as IT5 or "solid".

        The text is empty if the family has no such words.
        """
        if quantity.as_written.value == 0 and (zero := self.wording.get("given", name, "zero")):
            return self._filled(zero, None, None)
        start, *rest = self.wording.get("given", name, "shown").split(f"{{={name}}}")
        pieces = [*self._filled(start, None, None)]
        for words in rest:
            pieces += [self._quantity(quantity), *self._filled(words, None, None)]
        return Text(pieces)

    def _without_values(self, wording: str) -> Text | None:
        shows_values = any(before or after for before, _, after in PLACEHOLDER.findall(wording))
        return None if shows_values else self._filled(wording, None, None)

    def _filled(self, wording: str, solved: Solved | None, values: Values | None) -> Text:
        pieces: list[str | Symbol | Amount] = []
        parts = self._pieces(wording)
        for plain, before, name, after in zip(*[iter(parts)] * 4, strict=False):
            pieces.append(plain)
            value: Sequence[str | Symbol | Amount] = ()
            if solved and (before or after):
                known = values or solved.first
                if name in solved.given:
                    if worded := self._worded(name, solved.given[name]):
                        pieces += worded
                        continue
                    value = [self._quantity(solved.given[name])]
                elif name in known:
                    value = self.amount(self.question.family.steps[name], known[name])
            pieces += value if before and value else [self.symbol(name), *([_EQUALS, *value] if value else [])]
        return Text(piece for piece in (*pieces, parts[-1]) if piece)


def _pieces_of(wording: str) -> list[str]:
    """Return the wording split into a list: plain words, a placeholder's three regex groups, plain words, and so on."""
    return PLACEHOLDER.split(re.sub(r"[ \t\r\n]+", " ", wording))


@lru_cache(maxsize=256)
def _figures_after(steps: tuple[Step, ...]) -> list[tuple[int, list[str]]]:
    """Return a pair for each step that figures follow: the step's index, and the names of those figures.

    A figure that several steps name follows the last of those steps.
    """
    last = {name: step for step in steps for name in step.figures}
    each = [[name for name in step.figures if last[name] is step] for step in steps]
    return [(index, names) for index, names in enumerate(each) if names]


def _no_shortcuts(question: Question) -> list[str]:
    """Return a list of one sentence that names the shortcuts that are not accepted, or [] if there are none.

    Students would otherwise expect them to be accepted.
    """
    family, wording = question.family, question.wording
    read = {name for method in question.methods for name in family.methods[method].route.reads(question.asked_steps)}
    refused = [name for name, shortcut in family.shortcuts.items() if shortcut.steps & read and not question.shortcuts]
    return [wording.language.phrase("paper", "no-shortcuts", shortcuts=wording.shortcuts(refused))] if refused else []


def _printed_givens(question: Question) -> list[str]:
    """Return the names of the givens that the paper prints.

    If the exam file sets a value that normally comes from a material or a profile, such as a yield strength, the name
    of that material or profile is left out.
    """
    givens = question.family.givens
    overruled = {
        read for name in question.set_by_exam if (formula := givens[name].formula) for read in formula.names
    } - question.set_by_exam
    return [name for name, given in givens.items() if not given.hidden and (given.unit or name not in overruled)]


def _agree(value: object, other: object) -> bool:
    if isinstance(value, float) and isinstance(other, float):
        return math.isclose(value, other, abs_tol=1e-9)
    return value == other
