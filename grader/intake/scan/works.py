"""A scanned paper's answers to each problem, as that paper asked it, whatever has been edited since."""

from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from grader.intake.scan.papers import ScannedPaper, is_empty, likeliest
from grader.intake.scan.pile import Page
from grader.intake.scan.readings import PAGE_MM
from grader.intake.submission import UNSCANNED, Shares, Work
from grader.notices import Notice, notice
from reference.exam.answer_page import Field
from reference.exam.editions import IssuedBox
from reference.exam.key import Key
from reference.exam.model import Exam, Question
from reference.typed.answer import Answer, Handwriting
from reference.units import parse_unit


def with_decimal_mark(page: Page, key: Key, mark: str) -> Page:
    """Return the page with the exam's decimal separator in its readings.

    Call it as each page is loaded, to save memory.
    """
    code, boxes = page.reading.code, dict(page.reading.boxes)
    if mark == "." or not (code and boxes):
        return page
    for field in key.answer_pages[code.layout].fields:
        if field.comb and (box := boxes.get(field.label)):
            candidates = tuple((text.replace(".", mark), chance) for text, chance in box.candidates)
            boxes[field.label] = replace(box, candidates=candidates)
    return page._replace(reading=replace(page.reading, boxes=boxes))


def works_of(paper: ScannedPaper, key: Key, exam: Exam, notes: list[Notice]) -> Iterator[Work]:
    """Yield a paper's answers, as one work for each problem.

    `notes` gets a notice for each difference from today's exam.
    """
    tag, code = paper.tag, paper.variant.code
    # The QR code rules out every edition that printed this paper with other answer pages.
    editions = tuple(index for index, edition in enumerate(key.editions) if edition.layouts.get(code, tag) == tag)
    fields = key.answer_pages[tag].fields
    for index, (problem, issued) in enumerate(zip(exam.problems, paper.variant.problems, strict=True)):
        question = problem.questions[issued.family]
        printed = [field for field in fields if field.problem == problem.number]
        known = [field for field in printed if field.part in question.askable]
        for field in printed:
            if field not in known and not is_empty(paper.box(field)[1]):
                notes.append(notice("scanned-part-removed", label=field.label, how_many=1))
        answers, shares = {field.part: _answer(paper, field, question) for field in known}, None
        if not printed:
            notes.append(notice("scanned-paper-lacks-problem", number=problem.number, how_many=1))
            continue
        if len(known) < len(printed) and (lacking := [name for name in question.ask if name not in answers]):
            # The part may only have been renamed.
            unasked = Answer("", damaged="the paper was printed before an edit, and has no box of this name")
            answers, shares = answers | dict.fromkeys(lacking, unasked), _all(question, answers)
        elif set(answers) == set(question.ask):
            answers = {name: answers[name] for name in question.ask}
        else:
            notes.append(notice("scanned-other-parts", parts=", ".join(answers), number=problem.number, how_many=1))
            shares = _shares(
                list(answers), (key.editions[at].boxes_of(problem.number, issued.family) for at in editions)
            )
        yield Work(index, issued, answers, shares=shares, editions=editions)


def _all(question: Question, answers: dict[str, Answer]) -> Shares | None:
    """Return (part name, points) pairs for the parts of `question` and for any further parts in `answers`.

    A further part gets the mean points of the question's parts. The result is None if there is no further part.
    """
    points = {part.name: part.points for part in question.parts}
    usual = sum(points.values()) / len(points)
    return tuple((dict.fromkeys(answers, usual) | points).items()) if answers.keys() - points.keys() else None


def _shares(parts: Sequence[str], editions: Iterable[Sequence[IssuedBox]]) -> Shares:
    """Return a (part name, points) pair for each of `parts`, from the latest edition that asked for just these.

    If no edition did, each part gets 1 point.
    """
    weights = ({box.part: box.points for box in boxes} for boxes in editions)
    points = next((found for found in weights if found.keys() == set(parts)), {})
    return tuple((part, points.get(part, 1.0)) for part in parts)


def _answer(paper: ScannedPaper, field: Field, question: Question) -> Answer:
    page, box = paper.box(field)
    if page is None or page.reading.picture is None:
        return Answer("", damaged=box.doubt) if page else UNSCANNED
    left, top, width, height = field.outline
    outline = left / PAGE_MM[0], top / PAGE_MM[1], width / PAGE_MM[0], height / PAGE_MM[1]
    text, doubt = likeliest(box), box.doubt
    now, unit = question.askable[field.part].input, parse_unit(field.unit)
    if text and (
        now.kind != ("number" if field.comb else "choice") or (field.comb and unit.dimension != now.unit.dimension)
    ):
        doubt = f"its box asked for another quantity than {field.part} now is"
    # K and °C are one size, and a step has the same value in both.
    bare = unit if field.comb and unit.dimension == now.unit.dimension and unit.factor != now.unit.factor else None
    handwriting = Handwriting(page.place, page.reading.picture, outline, box.candidates)
    copies = ((copy.reading.picture, copy.reading.boxes[field.label]) for copy in paper.copies(field.page))
    sources = tuple({picture: likeliest(read) for picture, read in copies if picture and read.candidates}.items())
    return Answer(text, bare=bare, damaged=doubt, handwriting=handwriting, sources=sources if len(sources) > 1 else ())
