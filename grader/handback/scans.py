"""The scanned pages in each student's PDF, and the marks in their margins.

A page that may belong to another student goes into no PDF.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grader.decisions.owners import is_unknown
from grader.handback.marks import Marks
from grader.handback.outcome import LeftOut
from grader.intake.scan.readings import PAGE_MM
from grader.intake.submission import Submission
from grader.marking.points import Script
from grader.reports.feedback import PartView, ProblemView


class MarginMark(NamedTuple):
    """A mark in the margin of a scanned page."""

    label: str  # such as 2b
    part: PartView
    middle: float | None  # its box's centre, in percent of the picture's height; None on a page that a person placed


class Scan(NamedTuple):
    """The picture of a scanned page, with the marks for its margin."""

    picture: str
    marks: list[MarginMark]


class OwnPages:
    """Chooses the scanned pages for each student's PDF, and collects the other pages in `left_out`."""

    def __init__(self, marks: Marks) -> None:
        owners, review = marks.to_mark.owners, marks.results.review
        self._marks = marks
        self._holders = Counter(picture for own in marks.to_mark.handed_in.values() for picture in _pictures(own))
        self._crowded = {picture for picture, entry in owners.unknown_pages.items() if entry.code == "several-pages"}
        self._questioned = {entry.id for entry in review if entry.kind == "identity"}
        # The students who were given a scanned paper only because the program read their id on it.
        self.unconfirmed = {entry.id for entry in review if entry.kind == "identity" and entry.picture}
        self.left_out = [
            LeftOut(entry.picture, None, entry.message)
            for entry in owners.answers.review
            if entry.picture and is_unknown(entry) and not self._holders[entry.picture]
        ]

    def of(self, student: str) -> tuple[list[str], bool]:
        """Return a pair: the paths of the scanned pages for the student's PDF, in order, and whether any is left out.

        Call it once for each student, since it adds the pages that are left out to `left_out`.
        """
        attempts = self._marks.to_mark.handed_in[student]
        doubts = {picture: self._doubt(picture, attempts) for picture in _pictures(attempts)}
        self.left_out += [LeftOut(picture, student, doubt) for picture, doubt in doubts.items() if doubt]
        return [picture for picture, doubt in doubts.items() if not doubt], any(doubts.values())

    def _doubt(self, picture: str, attempts: Sequence[Submission]) -> str | None:
        """Return the reason to leave a picture out of the PDF of the student who made `attempts`, or None."""
        student = attempts[0]
        coded = {page.picture: page for attempt in attempts for page in attempt.coded_pages}
        has_several = len({page.paper for page in coded.values()}) > 1
        if self._holders[picture] > 1:
            return "another student has the page too. If that is wrong, change it in `mechexam review`."
        if picture in self._crowded:
            return "the picture shows more than one page. Scan each alone, and mark again."
        if picture in self._marks.to_mark.owners.ignored:
            return "you decided that the page is nobody's."
        if student.id != student.variant and student.id in (self._questioned if has_several else self.unconfirmed):
            return "nobody has confirmed whose paper it is. Do so in `mechexam review`."
        if (page := coded.get(picture)) and page.is_disputed:
            advice = "Take out the scan that doesn't count, and mark again."
            return f"paper {page.paper} is in the scans twice, with different answers. {advice}"
        if page and all(page.paper != attempt.variant for attempt in attempts):
            return f"paper {page.paper} is not the one that was marked."
        return None


def with_marks(picture: str, script: Script, problems: Sequence[ProblemView]) -> Scan:
    """Return the picture with the marks of the parts that are answered on it."""
    return Scan(picture, list(_marks_on(picture, script, problems)))


def _marks_on(picture: str, script: Script, problems: Sequence[ProblemView]) -> Iterator[MarginMark]:
    """Yield the marks to print beside one scanned page.

    The page's layout decides, so a box has a mark even if a typed answer replaced it.
    """
    pages = [page for page in script.submission.coded_pages if page.picture == picture]
    rows = {(field.problem, field.part): field.outline for page in pages for field in page.fields}
    for scored, problem in zip(script.problems, problems, strict=True):
        for letter, part in zip(letters(problem), problem.parts, strict=True):
            label, written = f"{scored.number}{letter}", scored.work.answers[part.result.name].handwriting
            if row := rows.get((scored.number, part.result.name)):
                yield MarginMark(label, part, 100 * (row[1] + row[3] / 2) / PAGE_MM[1])
            elif written and written.picture == picture:
                yield MarginMark(label, part, None)


def letters(problem: ProblemView) -> list[str]:
    """Return the letter of each part of a problem.

    The letters are empty texts if the problem can't be solved, and so has no statement.
    """
    return [box.letter for box in problem.statement.boxes] if problem.statement else [""] * len(problem.parts)


def _pictures(attempts: Sequence[Submission]) -> list[str]:
    return list(dict.fromkeys(picture for attempt in attempts for picture in attempt.pictures))
