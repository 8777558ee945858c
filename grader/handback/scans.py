"""Which scanned pages go to whom, and where their marks stand. A page that may be another's goes to nobody."""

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


class Beside(NamedTuple):
    """A mark in the margin of a scanned page."""

    label: str  # such as 2b
    part: PartView
    middle: float | None  # of its box, in percent of the picture's height; None on a page that a person placed


class Scan(NamedTuple):
    picture: str
    marks: list[Beside]


class OwnPages:
    def __init__(self, marks: Marks) -> None:
        owners, review = marks.to_mark.owners, marks.results.review
        self._marks = marks
        self._holders = Counter(picture for own in marks.to_mark.handed_in.values() for picture in _pictures(own))
        self._crowded = {picture for picture, one in owners.unknown_pages.items() if one.code == "several-pages"}
        self._questioned = {entry.id for entry in review if entry.kind == "identity"}
        # The students who have a scanned paper only by a machine's reading of the id on it.
        self.unconfirmed = {entry.id for entry in review if entry.kind == "identity" and entry.picture}
        self.left_out = [
            LeftOut(entry.picture, None, entry.message)
            for entry in owners.answers.review
            if entry.picture and is_unknown(entry) and not self._holders[entry.picture]
        ]

    def of(self, student: str) -> tuple[list[str], bool]:
        """Their pictures in order, and whether any was left out. Call it once for each student."""
        attempts = self._marks.to_mark.handed_in[student]
        doubts = {picture: self._doubt(picture, attempts) for picture in _pictures(attempts)}
        self.left_out += [LeftOut(picture, student, doubt) for picture, doubt in doubts.items() if doubt]
        return [picture for picture, doubt in doubts.items() if not doubt], any(doubts.values())

    def _doubt(self, picture: str, attempts: Sequence[Submission]) -> str | None:
        student = attempts[0]
        coded = {page.picture: page for one in attempts for page in one.coded_pages}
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
            cure = "Take out the scan that doesn't count, and mark again."
            return f"paper {page.paper} is in the scans twice, with different answers. {cure}"
        if page and all(page.paper != one.variant for one in attempts):
            return f"paper {page.paper} is not the one that was marked."
        return None


def with_marks(picture: str, script: Script, problems: Sequence[ProblemView]) -> Scan:
    return Scan(picture, list(_marks_on(picture, script, problems)))


def _marks_on(picture: str, script: Script, problems: Sequence[ProblemView]) -> Iterator[Beside]:
    """By the page's layout, so that a box has its mark even where a typed answer took its place."""
    pages = [page for page in script.submission.coded_pages if page.picture == picture]
    rows = {(field.problem, field.part): field.outline for page in pages for field in page.fields}
    for scored, problem in zip(script.problems, problems, strict=True):
        for letter, part in zip(letters(problem), problem.parts, strict=True):
            label, written = f"{scored.number}{letter}", scored.work.answers[part.result.name].handwriting
            if row := rows.get((scored.number, part.result.name)):
                yield Beside(label, part, 100 * (row[1] + row[3] / 2) / PAGE_MM[1])
            elif written and written.picture == picture:
                yield Beside(label, part, None)


def letters(problem: ProblemView) -> list[str]:
    """Of its parts. A problem that can't be solved from the key has no statement to give them."""
    return [box.letter for box in problem.statement.boxes] if problem.statement else [""] * len(problem.parts)


def _pictures(attempts: Sequence[Submission]) -> list[str]:
    return list(dict.fromkeys(picture for one in attempts for picture in one.pictures))
