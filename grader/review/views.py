"""Answers and scripts as the data that the review page receives. It is all plain text, never markup."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any

from generator.compose.composer import Composer
from grader.class_marking import MarkedStudent
from grader.decisions.answers import described
from grader.marking.points import ScoredPart, ScoredProblem, Script
from grader.marking.review_reasons import review_reason
from grader.reports.feedback import part_view
from grader.review.items import DecisionRequest, box_item
from grader.review.open_box import OpenBox, last_word
from reference.errors import Refusal
from templates.model.document import Text
from templates.model.maths import Symbol
from templates.writers.dialects import PLAIN

View = Mapping[str, Any]
_RIVALS = 3
_FAINTEST = 0.001


class Views:
    """Makes the page's data. Keep one for each exam, since it remembers the wording of each question."""

    def __init__(self) -> None:
        self._composer = cache(Composer)

    def box(self, box: OpenBox) -> View:
        """Return the review page's data on one answer: its student, problem, other possible readings and decision."""
        problem, answer, part = box.problem, box.answer, box.part.mark.part
        student, handed_in = box.script.submission, problem.work.as_handed_in(part.name)
        solved = problem.marked.solved
        options = part.options(solved) if solved else {}
        candidates = answer.handwriting.candidates if answer.handwriting else ()
        composer = self._composer(problem.marked.question)
        return {
            "student": {"id": student.id, "name": student.name, "paper": student.variant},
            "attempt": box.script.attempt if box.has_other_attempts else None,
            "problem": self._problem(box.script, problem),
            "givens": self._givens(problem),
            "part": self._part(box.script, problem, box.part),
            "holdsOthersUp": box.holds_others_up,
            "text": answer.text,
            "handedIn": handed_in.text,
            "input": part.input.kind,
            "unit": (answer.bare or part.input.unit).printed if part.input.kind == "number" else "",
            "options": [
                {"name": name, "label": _pieces(composer.text(label, solved))} for name, label in options.items()
            ],
            "rivals": [text for text, chance in candidates if text != answer.text and chance > _FAINTEST][:_RIVALS],
            "decided": described(box.counting) if box.counting else None,
            "comment": box.comment,
            "share": box.part.manual and box.part.manual.fraction,
            "markers": f"Decided by {box.counting.marker}." if box.counting and box.counting.marker else None,
            "pictures": student.pictures,
            "trial": self.trial(box, DecisionRequest(item=box.item)),
        }

    def trial(self, box: OpenBox, request: DecisionRequest) -> View:
        """Return the review page's preview of the answer `box` and its problem, marked as a marker's `request` asks."""
        made = box.decision(request)
        problem, part = box.after(made)
        return {
            "reads": made.found is None or box.answer.is_read_by_machine,
            "part": self._part(box.script, problem, part),
            "problem": self._problem(box.script, problem),
        }

    def script(self, marked: MarkedStudent) -> View:
        """Return the review page's data on all of one student's marked attempts, the one that counts first."""
        student = marked.counted.submission
        scripts = sorted(marked.scripts, key=lambda script: (script is not marked.counted, script.attempt))
        return {
            "student": {"id": student.id, "name": student.name, "paper": student.variant},
            "pictures": student.pictures,
            "attempts": [
                {
                    "number": script.attempt,
                    "points": script.points,
                    "maxPoints": script.max_points,
                    "problems": [self._problem(script, problem) for problem in script.problems],
                }
                for script in scripts
            ],
        }

    def _problem(self, script: Script, problem: ScoredProblem) -> View:
        return {
            "number": problem.number,
            "title": problem.marked.question.title,
            "points": problem.points,
            "maxPoints": problem.max_points,
            "parts": [self._part(script, problem, part) for part in problem.parts],
        }

    def _part(self, script: Script, problem: ScoredProblem, part: ScoredPart) -> View:
        shown = part_view(part, problem, self._composer(problem.marked.question), problem.marked.solved)
        written, doubt = problem.work.answers[shown.result.name].handwriting, review_reason(part, problem)
        return {
            "item": box_item(script, problem, shown.result.name),
            "label": _pieces(shown.label),
            "symbol": _pieces(shown.symbol),
            "typed": shown.typed,
            "status": shown.status,
            "points": part.points,
            "maxPoints": part.max_points,
            "reasons": [] if part.mark.verdict == "unreadable" else [_pieces(text) for text in shown.reasons],
            "right": _pieces(shown.right),
            "accepted": _pieces(shown.accepted),
            "comment": part.comment,
            "readBy": shown.result.read_by,
            "waits": doubt and f"This answer {doubt.why}.",
            "lastWord": last_word(part),
            "crop": written and {"picture": written.picture, "outline": written.outline, "place": written.place},
        }

    def _givens(self, problem: ScoredProblem) -> list[list[str | Symbol]]:
        with suppress(Refusal):
            if solved := problem.marked.solved:
                composer = self._composer(problem.marked.question)
                statement = composer.statement(solved, problem.number, problem.work.issued.code)
                rows = [(_pieces(row.label), _pieces(row.value)) for row in statement.givens]
                # A name, such as a material's, has no symbol to say what it is.
                return [value if Symbol in map(type, value) else [*label, ": ", *value] for label, value in rows]
        return []


def _pieces(text: Text) -> list[str | Symbol]:
    """Return a text as a list of plain strings and symbols. A symbol is sent as its letter and its subscript."""
    return [piece if isinstance(piece, Symbol) else PLAIN.write(piece) for piece in text]
