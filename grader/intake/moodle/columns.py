"""The columns of Moodle's Responses download. Headings are in the lecturer's language, so content decides.

Moodle writes: last name, first name, the site's identity fields, state, started, completed, duration, grade, and then
for each question those of its text, the response and the right answer that were ticked.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from grader.intake.class_list import ClassList
from grader.intake.dates import is_moment
from grader.intake.moodle.boxes import BOX, is_response
from reference.errors import Refusal
from reference.exam.codes import is_well_formed
from reference.exam.headings import EMAIL, Identity, find_identity, role_of
from reference.exam.key import Issued, Key
from reference.files.table import TITLE_ROWS, Row, Table

TICK = "In Moodle, open Results → Responses, tick {} under “Show the”, press “Show report”, and download it again."

_OUT_OF = re.compile(r"[^/]*[^\W\d][^/]*/ ?([0-9]{1,6}(?:[.,][0-9]+)?)")
_RIGHT = re.compile(
    "(?i)right|corr?e[ct]|richtig|pravil|правил|верен|верн|správn|poprawn|giust|juist|rätt|helyes|točan|正"
)
_RESPONSE = re.compile(
    "(?i)respon|antwo|odgovor|отговор|répons|respuesta|r[ie]sposta|odpo[vw]|ответ|відповід|svar|válasz"
)


class Questions:
    """The key's problems, found by their codes in a question's text."""

    def __init__(self, key: Key) -> None:
        self._issued = {
            issued.code.upper(): (index, issued)
            for variant in key.variants
            for index, issued in enumerate(variant.problems)
        }
        shapes = {
            re.sub("[0-9A-Z]", "[0-9A-Z]", re.escape(code))
            for code in {re.sub("[0-9A-Z]", "A", code) for code in self._issued}
        }
        self._code = re.compile(f"(?<![0-9A-Z])(?=({'|'.join(sorted(shapes, key=len, reverse=True))})(?![0-9A-Z]))")
        self._found: dict[str, list[tuple[int, Issued]]] = {}

    def named_in(self, text: str) -> list[tuple[int, Issued]]:
        """Return a pair for each problem whose code is in `text`: its index in the exam, and the problem as issued."""
        if text not in self._found:
            codes = dict.fromkeys(self._code.findall(text.upper()))
            self._found[text] = [self._issued[code] for code in codes if code in self._issued]
        return self._found[text]


@dataclass(frozen=True, slots=True)
class QuizQuestion:
    """The number of one question of the quiz, and the columns of its text and its responses."""

    number: str
    question: int
    response: int
    sure: bool  # False where only its content can tell the column from that of the right answers


@dataclass(frozen=True, slots=True)
class Columns:
    """The columns of a download that are read, as indexes from 0."""

    identity: Identity
    started: int | None
    completed: int | None
    grade: int | None
    max_grade: float | None
    slots: tuple[QuizQuestion, ...]
    foreign: tuple[str, ...]  # the headings of questions that are not ours


def find_moodle_header(table: Table) -> Row | None:
    """Return the header row, or None if the table is not a report on a Moodle quiz."""
    for row in table.rows[:TITLE_ROWS]:
        headings = [cell.text for cell in row.cells if cell.text]
        if (
            len(headings) > 3
            and any(_out_of(text) for text in headings)
            and any(map(_digits, filter(_is_slot, headings)))
        ):
            return row
    first = next((index for index, row in enumerate(table.rows) if any(is_response(text) for text, _ in row.cells)), 0)
    above = [row for row in table.rows[: min(first, TITLE_ROWS)] if not any(is_moment(text) for text, _ in row.cells)]
    return max(above, key=lambda row: sum(bool(text) for text, _ in row.cells), default=None)


def shows_a_question(table: Table) -> bool:
    """Return whether an early row has a date, a question's boxes and typed answers, as only Moodle's download does."""
    tests = (is_moment, is_response, lambda text: len(text) > 30 and BOX.search(text))
    return any(all(any(test(text) for text, _ in row.cells) for test in tests) for row in table.rows[: 2 * TITLE_ROWS])


def read_columns(header: Row, rows: Sequence[Row], questions: Questions, students: ClassList, title: str) -> Columns:
    """Return which columns of Moodle's download hold what, judged by their contents.

    A download without this exam's codes is refused.
    """

    def count(column: int, test: Callable[[str], object]) -> int:
        return sum(bool(test(row.cell(column).text)) for row in rows)

    headings = [cell.text[:200] for cell in header.cells]
    codes = [
        0 if _RESPONSE.search(heading) else count(column, questions.named_in) for column, heading in enumerate(headings)
    ]
    if not any(codes):
        raise _no_codes(rows, title)
    # An essay may quote a code, so only columns headed like the likeliest one are taken for questions.
    word = _first_word(headings[codes.index(max(codes))])
    asked = [
        column
        for column, heading in enumerate(headings)
        if _first_word(heading) == word and (codes[column] or _digits(heading))
    ]
    asked = [column for column in asked if codes[column] or not count(column, is_response)]
    slots = tuple(_slot(column, headings, asked) for column in asked if codes[column])
    numbers = {_digits(headings[column]) for column in asked} - {()}
    others = [
        column
        for column, heading in enumerate(headings)
        if column not in asked and not (_is_slot(heading) and _digits(heading) in numbers)
    ]
    grade = next((column for column in others if _out_of(headings[column])), None)
    started, completed = _times(others, rows, count)
    identity = find_identity(header)
    if identity.email is None:
        identity = replace(identity, email=_fullest(others, lambda column: count(column, EMAIL.fullmatch)))
    is_whole = set(identity.names) <= {0} and 0 not in identity.ids and _holds_whole_names(headings[0], rows, students)
    # The identity fields lie between the names and the state.
    between = range(1 if is_whole else 2, (started or asked[0]) - 1)
    fields = [column for column in others if column in between and column not in identity.ids]
    if identity.id is None:
        identity = replace(identity, id=_fullest(fields, lambda column: count(column, students.fitting)))
    if is_whole:
        identity = replace(identity, names=(0,))
    elif len(identity.names) < 2 and not {0, 1} & {*identity.ids, *asked} and set(identity.names) <= {0, 1}:
        identity = replace(identity, names=(1, 0))
    foreign = tuple(headings[column] for column in asked if not codes[column])
    return Columns(
        identity, started, completed, grade, None if grade is None else _out_of(headings[grade]), slots, foreign
    )


def _holds_whole_names(heading: str, rows: Sequence[Row], students: ClassList) -> bool:
    """Return whether the first column holds whole names, so that the second column is another field, such as the city.

    The heading can't decide, because some languages call a surname "Name".
    """
    names = [(row.cell(0).text, row.cell(1).text) for row in rows if row.cell(0).text]
    alone = sum(bool(students.named(first)) for first, _ in names)
    joined = sum(bool(students.named(f"{first} {second}")) for first, second in names)
    if alone != joined:
        return alone > joined
    role, _ = role_of(heading) or ("", 0)
    several = sum(len(first.split()) > 1 for first, _ in names)
    # Under an unknown heading, two words may be two surnames, unless the next column repeats as no first names do.
    repeats = len({second for _, second in names}) <= len({first for first, _ in names}) / 2
    return 2 * several > len(names) and (role == "name" or (role != "last" and repeats))


def _times(
    columns: Sequence[int], rows: Sequence[Row], count: Callable[[int, Callable[[str], object]], int]
) -> tuple[int | None, int | None]:
    """Return a pair: the columns of the start time and of the end time, each None if not found.

    More attempts have a start time than an end time, or as many.
    """
    counts = {column: count(column, is_moment) for column in columns}
    dated = sorted((column for column in columns if counts[column]), key=lambda column: -counts[column])
    if len(dated) == 1 and all(row.cell(dated[0] + 1).text in ("-", "") for row in rows):
        dated.append(dated[0] + 1)
    return (dated[0] if dated else None), (dated[1] if len(dated) > 1 else None)


def _slot(question: int, headings: Sequence[str], asked: Sequence[int]) -> QuizQuestion:
    """Return the number and the columns of the quiz question whose text is in the column `question`."""
    digits = _digits(headings[question])
    # A lecturer may number questions 1a and 1b, or A and B. Then only the neighbours are known to belong.
    unique = digits and sum(_digits(headings[column]) == digits for column in asked) == 1
    following = range(
        question + 1, min([question + 3, len(headings), *(column for column in asked if column > question)])
    )
    members = [
        column
        for column in dict.fromkeys([*following, *(range(len(headings)) if unique else ())])
        if column not in asked and _is_slot(headings[column]) and _digits(headings[column]) == digits
    ]
    responses = [column for column in members if not _RIGHT.search(headings[column])]
    if not responses:
        raise Refusal(f"the download does not have the students' responses. {TICK.format('“response”')}")
    number = digits[0] if unique else headings[question].split(" ")[-1]
    return QuizQuestion(
        number, question, responses[0], len(members) > 1 or bool(_RESPONSE.search(headings[responses[0]]))
    )


def _no_codes(rows: Sequence[Row], title: str) -> Refusal:
    """Return the refusal for a download in which no question has a code of this exam."""
    if not any(is_moment(text) or is_response(text) for row in rows for text, _ in row.cells):
        return Refusal("the download holds no attempts. Check which attempts the report shows, and download it again.")
    if any(_is_question(text) for row in rows for text, _ in row.cells):
        return Refusal(
            f'this download is from another exam: no question in it has a code of "{title}". '
            "Name the build folder whose quiz.mbz or moodle.xml the quiz was made from."
        )
    ticks = TICK.format("“question text” and “response”")
    return Refusal(f"the download does not have the question text, which holds each question's code. {ticks}")


def _is_question(text: str) -> bool:
    """Return whether a text has a box, a drop-down or some exam's code."""
    boxes = "_____" in text or re.search(r"\{[^{};]*; ", text)
    codes = (word for word in re.findall(r"\b[A-Z][0-9][A-Z]\w+", text) if is_well_formed(word))
    return not is_response(text) and bool(boxes or any(codes))


def _fullest(columns: Sequence[int], count: Callable[[int], int]) -> int | None:
    """Return the index in `columns` for which the function `count` is highest, or None if it is 0 for all."""
    best = max(columns, key=count, default=None)
    return best if best is not None and count(best) else None


def _out_of(heading: str) -> float | None:
    """Return the maximum grade in a heading such as `Grade/10.00`, or None for another heading."""
    match = _OUT_OF.fullmatch(heading[:60])
    return float(match[1].replace(",", ".")) if match else None


def _is_slot(heading: str) -> bool:
    return bool(_first_word(heading)) and (_out_of(heading) is None or bool(_digits(heading.partition("/")[0])))


def _digits(heading: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\d+", heading[:200]))


def _first_word(heading: str) -> str:
    return next(iter(re.findall(r"[^\W\d]+", heading[:200].casefold())), "")
