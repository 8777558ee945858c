"""One answer that is open on the review page: its marks now, and the decision that a key press makes."""

from collections.abc import Sequence
from dataclasses import replace

from msgspec import structs

from grader.class_marking import ClassToMark
from grader.decisions.answers import with_decision
from grader.decisions.log import AnswerDecision
from grader.intake.submission import Submission
from grader.marking.points import ScoredPart, ScoredProblem, Script, score_attempts
from grader.review.items import BoxItem, DecisionRequest
from reference.errors import Refusal

GONE = "That is no longer among the answers, since the files or other decisions have changed."


class OpenBox:
    """One answer, marked with the decisions that count now."""

    def __init__(self, item: BoxItem, to_mark: ClassToMark) -> None:
        if item.student not in to_mark.handed_in:
            raise Refusal(GONE)
        self.item, self._rules, self._attempts = item, to_mark.rules, to_mark.attempts(item.student)
        self.script, self.problem, self.part = self._marked(self._attempts)
        self.has_other_attempts = len(self._attempts) > 1
        self.answer = self.problem.work.answers[item.part]
        place = item.student, self.problem.work, item.part
        self.blank = to_mark.answers.blank_decision(*place)
        self.current = to_mark.answers.on(*place)  # several, if markers decided without seeing each other's decision
        self.counting = to_mark.answers.counting(*place)

    @property
    def version(self) -> str:
        """A text that changes whenever the answer, its decisions or its automatic mark change."""
        blank = self.blank
        return repr((blank.code, blank.handed_in, blank.sources, blank.replaces, self.part.automatic))

    @property
    def comment(self) -> str:
        """The saved comment. It includes the comments of markers who disagree, so that none is lost."""
        return " ".join(dict.fromkeys(made.comment for made in self.current)).strip()

    @property
    def holds_others_up(self) -> bool:
        """Whether the mark of another part depends on how this box is read."""
        return any(part.mark.depends_on == self.item.part and not part.is_settled for part in self.problem.parts)

    def decision(self, request: DecisionRequest) -> AnswerDecision:
        """Return the decision to save for a marker's request.

        Accepting confirms a reading that is new or unconfirmed. Otherwise it accepts the mark. So a new reading that
        turns out to be a near miss stays in the review queue.
        """
        if request.action == "withdraw":
            return self.blank
        text = self.answer.text if request.text is None else request.text.strip()
        is_read = text != self.answer.text or self._confirms_reading(request)
        reading = text if is_read else self.counting.reading if self.counting else None
        comment = self.comment if request.comment is None else request.comment.strip()
        made = structs.replace(self.blank, reading=reading, comment=comment)
        if request.action == "mark":
            if why := last_word(self.part):
                raise Refusal(why)
            return structs.replace(made, fraction=request.fraction, found=self.after(made)[1].automatic)
        kept = self.counting.fraction if self.counting and not self.part.why_unused else None
        if not is_read:
            return structs.replace(made, fraction=kept, found=self.part.automatic)
        if kept is not None and self.answer.is_read_by_machine:  # the mark was given for what the picture shows
            return structs.replace(made, fraction=kept, found=self.after(made)[1].automatic)
        return made

    def after(self, made: AnswerDecision) -> tuple[ScoredProblem, ScoredPart]:
        """Return a pair: this answer's problem and part, marked as if the decision `made` had been saved."""
        own = self.script.submission
        works = tuple(with_decision(work, made) if work is self.problem.work else work for work in own.works)
        return self._marked([replace(it, works=works) if it is own else it for it in self._attempts])[1:]

    def _confirms_reading(self, request: DecisionRequest) -> bool:
        """Return whether a marker's request, which leaves an answer's text unchanged, confirms that it is read right.

        A manual mark doesn't confirm it while other parts may depend on the reading: the marker may have given the mark
        despite the reading.
        """
        others = (part for part in self.problem.parts if part is not self.part)
        has_unread = any(part.mark.verdict == "unreadable" and not part.is_settled for part in others)
        if request.action == "mark" and (self.holds_others_up or has_unread or not self.answer.handwriting):
            return False
        return self.answer.is_read_by_machine or bool(self.answer.damaged)

    def _marked(self, attempts: Sequence[Submission]) -> tuple[Script, ScoredProblem, ScoredPart]:
        item = self.item
        for script in score_attempts(attempts, self._rules.overrides, self._rules.held)[1]:
            for problem in script.problems:
                for part in problem.parts:
                    if (script.attempt, problem.number, part.mark.part.name) == (item.attempt, item.problem, item.part):
                        return script, problem, part
        raise Refusal(GONE)


def last_word(part: ScoredPart) -> str | None:
    """Return why the review page can't change this part's mark, or None if it can."""
    if part.dropped:
        return "This part is dropped in your overrides file, which has the last word."
    if part.manual and part.manual.is_override:
        return f"This mark is set in {part.manual.author}, which has the last word. Change it there."
    return None
