"""A question of moodle.xml as Moodle stores it once it is imported, which is the form that a backup holds."""

import html
import re
from typing import NamedTuple
from xml.etree import ElementTree

_BOX = re.compile(r"\{([0-9]*):(NUMERICAL|MULTICHOICE|SHORTANSWER):(.+?)(?<!\\)\}", re.DOTALL)
_OTHER_BOX = re.compile(r"\{[0-9]*:[A-Z_]+:")
_ALTERNATIVE = re.compile(r"(?:(=)|%(-?[0-9.]+)%)?(.+?)(?:(?<![&\\])#(.*))?", re.DOTALL)
_AREAS = ("questiontext", "generalfeedback")


class NotCloze(Exception):
    """A lecturer's own template wrote something else than one Cloze question with boxes of our kinds."""


class StoredAnswer(NamedTuple):
    """One answer of a box, with its credit and feedback."""

    text: str
    tolerance: str  # of a number
    fraction: str
    feedback: str


class StoredBox(NamedTuple):
    """One box of a Cloze question, which Moodle stores as a question of its own."""

    source: str  # as it stood in the question's text
    weight: int
    qtype: str  # numerical, multichoice or shortanswer
    answers: list[StoredAnswer]

    @property
    def is_numeric(self) -> bool:
        """Whether the box takes a number. Lecturers' copies of question.xml.j2 use this name."""
        return self.qtype == "numerical"


class StoredHint(NamedTuple):
    """The hint that a student gets after one wrong try."""

    text: str
    shows_number_right: bool
    clears_wrong: bool


class StoredFile(NamedTuple):
    """A picture in the question's text or in its solution."""

    area: str
    name: str
    encoded: str  # in base 64


class StoredQuestion(NamedTuple):
    """A Cloze question, taken apart as Moodle stores it."""

    name: str
    code: str
    text: str  # with {#1} in the place of the first box
    solution: str
    penalty: str
    boxes: list[StoredBox]
    hints: list[StoredHint]
    files: list[StoredFile]


def imported(xml: str) -> StoredQuestion:
    """Return the question that Moodle's importer makes of `xml`.

    Raises NotCloze if that is not a question like ours.
    """
    try:
        question = ElementTree.fromstring(xml)
    except ElementTree.ParseError:
        raise NotCloze from None
    boxes: list[StoredBox] = []

    def numbered(box: re.Match[str]) -> str:
        answers = [_answer(text, box[2] == "NUMERICAL") for text in box[3].split("~") if text]
        boxes.append(StoredBox(box[0], int(box[1] or 1), box[2].lower(), answers))
        return f"{{#{len(boxes)}}}"

    text = _BOX.sub(numbered, _text(question, "questiontext"))
    if question.get("type") not in ("cloze", "multianswer") or not boxes or _OTHER_BOX.search(text):
        raise NotCloze
    return StoredQuestion(
        _text(question, "name"),
        question.findtext("idnumber", "").strip(),
        text,
        _text(question, "generalfeedback"),
        question.findtext("penalty", "").strip() or "0",
        boxes,
        [
            StoredHint(_text(hint, "."), hint.find("shownumcorrect") is not None, hint.find("clearwrong") is not None)
            for hint in question.iterfind("hint")
        ],
        [
            StoredFile(area, file.get("name", ""), file.text or "")
            for area in _AREAS
            for file in question.iterfind(f"{area}/file")
        ],
    )


def _text(element: ElementTree.Element, name: str) -> str:
    return element.findtext(f"{name}/text", "").strip()


def _answer(alternative: str, is_number: bool) -> StoredAnswer:
    found = _ALTERNATIVE.fullmatch(alternative)
    assert found
    is_right, percent, answer, feedback = found.groups("")
    text, _, tolerance = answer.partition(":") if is_number else (_unescaped(answer), "", "")
    fraction = 1 if is_right else float(percent or 0) / 100
    return StoredAnswer(text, tolerance or "0", f"{fraction:.7f}", _unescaped(feedback))


def _unescaped(text: str) -> str:
    return html.unescape(text).replace("\\}", "}").replace("\\#", "#")
