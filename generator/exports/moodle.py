"""moodle.xml: a question bank with a category for each problem, and a Cloze question for each variant of it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import itemgetter
from pathlib import Path

from markupsafe import Markup

from generator.compose.composer import Composer
from generator.compose.route_texts import hints, right_by_shortcuts, wrong_by
from generator.exports.exporter import Assembly, Composed, Exporter
from reference.answers.accepted import Accepted
from reference.exam.answer_key import Solved
from reference.exam.model import Exam
from reference.exam.parts import CalculatedPart, IndependentPart, Part
from reference.exam.ways import Ways
from reference.family.model import Route
from reference.family.wording import Wording
from templates.model.document import Text
from templates.writers.cloze import Alternative, Cloze
from templates.writers.dialects import html_text

_FINEST_WEIGHT = 360
_SPAN = "%.7g:%.7g"
_CLOZE_KINDS = {"number": "NUMERICAL", "choice": "MULTICHOICE", "text": "SHORTANSWER", "work-area": "SHORTANSWER"}
_INVISIBLE = "\u2063"


def weight_per_point(exam: Exam) -> int:
    """Return the least factor that makes all parts' points whole numbers, as Moodle's weights must be."""
    parts = [part for problem in exam.problems for question in problem.questions.values() for part in question.parts]
    least = math.lcm(*(Fraction(part.points).limit_denominator(10_000).denominator for part in parts))
    return min(least, _FINEST_WEIGHT)


class Boxes:
    """Makes the Cloze boxes of one variant: every accepted range, then partial credit for the named mistakes."""

    def __init__(self, composer: Composer, solved: Solved, mistake_credit: float) -> None:
        self._composer = composer
        self._solved = solved
        self._mistake_credit = mistake_credit

    def cloze(self, part: Part, weight_per_point: int) -> Cloze:
        """Return one part's box for a Moodle Cloze question, with its weight and its answers."""
        weight, kind = max(1, round(part.points * weight_per_point)), _CLOZE_KINDS[part.input.kind]
        if isinstance(part, IndependentPart):
            return Cloze(weight, kind, self._independent(part))
        assert isinstance(part, CalculatedPart)
        if part.input.kind == "choice":
            return Cloze(weight, kind, self._choices(part))
        first_of_each: dict[str, Alternative] = {}
        for alternative in self._numbers(part):
            first_of_each.setdefault(alternative[0], alternative)
        return Cloze(weight, kind, list(first_of_each.values()))

    def _independent(self, part: IndependentPart) -> list[Alternative]:
        solved, right = self._solved, part.model_answer(self._solved)
        if part.input.kind == "choice":
            from reference.typed.answer import Answer  # slow to import, and no other box needs it

            options = part.options(solved).items()
            return [(label, part.mark(Answer(name), solved).fraction, Text()) for name, label in options]
        if part.input.kind == "number":
            return [(_SPAN % (float(right), abs(float(right)) * solved.tolerance), 1.0, Text())]
        # Moodle refuses a box with no right answer, so such a box gets one that nobody can type.
        right = right or self._composer.language.phrase("verdicts", "overridden") + _INVISIBLE
        return [(right.replace("*", r"\*"), 1.0, Text())]  # Moodle takes * for any text

    def _choices(self, part: CalculatedPart) -> list[Alternative]:
        rights, options = self._solved.accepted(part.name), part.options(self._solved).items()
        return [(label, float(any(right.covers(name) for right in rights)), Text()) for name, label in options]

    def _numbers(self, part: CalculatedPart) -> list[Alternative]:
        solved, name, scale = self._solved, part.name, 1 / part.step.unit.factor
        rights = [right[name] for right in solved.right.values()]
        found: list[Alternative] = []
        for method, right in zip(solved.right, rights, strict=True):
            # Moodle would name the first method that fits, so one is named only where no other can.
            overlapping = [other for other in rights if other.low <= right.high and right.low <= other.high]
            feedback = self._say("right-by" if len(rights) > 1 and len(overlapping) == 1 else "right", method)
            if span := _shown_first(right, scale):
                found.append((span, 1.0, feedback))
            _add(found, right, scale, 1.0, feedback)
        for way, right in solved.by_shortcuts(name):
            _add(found, right, scale, 1.0, self._composer.text(right_by_shortcuts(solved, name, way), solved))
        accepted = solved.accepted(name)
        feedback = self._say("right")
        for right in accepted:
            for other in part.step.kind.equivalents(right):
                _add(found, other, scale, 1.0, feedback)
        return found + sorted(self._mistakes(part, accepted), key=itemgetter(1), reverse=True)

    def _mistakes(self, part: CalculatedPart, accepted: Sequence[Accepted]) -> list[Alternative]:
        solved, name, kind, scale = self._solved, part.name, part.step.kind, 1 / part.step.unit.factor
        found: list[Alternative] = []
        least, most = kind.magnitudes(accepted)
        slips = _explained(self._composer, solved.ways, name, self._mistake_credit)
        for route, tolerance, credit, words, fixed in slips:
            wrong = solved.along(route, tolerance).get(name)
            if wrong is None:
                continue
            is_far = isinstance(wrong.value, float) and not least <= abs(wrong.value) <= most
            if is_far or part.is_spoiled(wrong, accepted):
                feedback = fixed or self._composer.text(words, solved)
                _add(found, wrong, scale, credit, feedback)
                for repeat in kind.repeats(wrong):
                    _add(found, repeat, scale, credit, feedback)
        if part.step.sign != "magnitude":
            feedback = self._say("sign")
            for right in accepted:
                for repeat in (right, *kind.repeats(right)):
                    _add(found, repeat, -scale, self._mistake_credit, feedback)
        return found

    def _say(self, phrase: str, method: str = "") -> Text:
        return self._composer.text(_slip(self._composer.wording, phrase, method), self._solved)


@lru_cache(maxsize=1024)
def _slip(wording: Wording, phrase: str, method: str) -> str:
    return wording.language.phrase("slips", phrase, method=wording.method(method))


@lru_cache(maxsize=256)
def _explained(
    composer: Composer, ways: Ways, part: str, mistake_credit: float
) -> list[tuple[Route, float | None, float, str, Text | None]]:
    """Return a tuple (route, tolerance, credit, wording, text) for each known wrong way to answer a part.

    The wording is the explanation for the student, with placeholders. The text is that wording filled in, or None if it
    shows values that depend on the variant.
    """
    worded = [(way, wrong_by(composer.wording, way.kind, way.name)) for way in ways.wrong_at(part)]
    return [
        (way.route, way.tolerance, way.credit(mistake_credit), words, composer.fixed_text(words))
        for way, words in worded
    ]


def _add(found: list[Alternative], accepted: Accepted, scale: float, fraction: float, feedback: Text) -> None:
    """Append to `found` the Moodle answer for an accepted range, with its `fraction` of the points and `feedback`.

    Moodle writes a range as "centre:error", so 9 to 11 becomes about "10:1". Where only exact values are accepted, each
    is added with the error 0. All numbers are multiplied by `scale`.
    """
    if accepted.exactly:
        for size in accepted.exactly:
            found.append((f"{float(size) * scale:.10g}:0", fraction, feedback))
        return
    low, high = accepted.low, accepted.high
    middle = (low + high) / 2.0 * scale
    # The extra covers what is cut from both numbers as they are written.
    error = (high - low) / 2.0 * abs(scale) + abs(middle) * 1e-6
    found.append((_SPAN % (middle, error), fraction, feedback))


def _shown_first(accepted: Accepted, scale: float) -> str:
    """Return the exact right value as a Moodle answer, such as "382.7:0", if it is not the accepted range's centre.

    Otherwise return "". This answer is listed first, since Moodle shows the first answer's centre as the right value.
    """
    value, middle = accepted.value, (accepted.low + accepted.high) / 2
    if accepted.exactly or not isinstance(value, float) or math.isclose(middle, value, rel_tol=5e-4):
        return ""
    return f"{value * scale:.7g}:0"


class Moodle(Exporter):
    """The exporter of moodle.xml."""

    outputs = ("moodle.xml",)
    target = "moodle"
    has_answer_tables = False

    def pieces(self, composed: Composed) -> Iterator[tuple[str, str]]:
        return iter(*self.pieces_of_each([composed]))

    def pieces_of_each(self, batch: Sequence[Composed]) -> Iterator[list[tuple[str, str]]]:
        clozes = [[self._clozes(*problem) for problem in composed.problems] for composed in batch]
        for composed, each in zip(batch, clozes, strict=True):
            yield [(f"moodle-{index}", self._filled(composed, index, boxes)) for index, boxes in enumerate(each)]

    def question(self, composed: Composed, index: int) -> str:
        """Return the XML of one variant's question for the problem at `index`."""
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
        """Return the description of the quiz.

        It leaves out the paper's last instruction, about the boxes, since each question says how to type.
        """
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
        """Return the XML that starts a problem's category.

        Moodle splits its path at /, and reads // as the character.
        """
        titles = category_titles(self.exam)
        exam, problem = (_name(titles[place].strip("/ ").replace("/", "//")) for place in (0, index + 1))
        return self.fill("category.xml.j2", exam=exam, problem=problem)


def category_titles(exam: Exam) -> list[str]:
    """Return the titles of the Moodle categories: the exam's first, and then each problem's."""
    problems = [
        f"{problem.number} {' | '.join(question.title for question in problem.questions.values())}"
        for problem in exam.problems
    ]
    return [plain_name(" ".join(name.split())[:200]) for name in (exam.title or "Exam", *problems)]


def plain_name(text: str) -> str:
    """Return the text with ‹ and › in place of < and >. Moodle removes whatever looks like a tag from a name."""
    return text.replace("<", "‹").replace(">", "›")


def _name(text: str) -> Markup:
    return Markup(html_text(plain_name(text)))


EXPORTER = Moodle
