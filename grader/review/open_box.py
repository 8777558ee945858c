"""One answer on the desk: how it stands, and what a key would make of it."""

from collections.abc import Sequence
from dataclasses import replace

from msgspec import structs

from grader.class_marking import ClassToMark
from grader.decisions.boxes import decided, standing_on, undecided
from grader.decisions.log import Decisions, OnBox
from grader.intake.submission import Submission
from grader.marking.points import ScoredPart, ScoredProblem, Script, score_attempts
from grader.review.items import BoxItem, DecisionRequest
from reference.errors import Refusal

GONE = "That is no longer among the answers, since the files or other decisions have changed."


class OpenBox:
    def __init__(self, item: BoxItem, to_mark: ClassToMark, decisions: Decisions) -> None:
        if item.student not in to_mark.handed_in:
            raise Refusal(GONE)
        self.item, self._marker, self._attempts = item, to_mark.marker, to_mark.attempts(item.student)
        self.script, self.problem, self.part = self._marked(self._attempts)
        self.has_other_attempts = len(self._attempts) > 1
        self.answer = self.problem.work.answers[item.part]
        self.undecided = undecided(item.student, self.problem.work, item.part)
        self.standing = standing_on(to_mark.owners.ids_of(item.student), self.problem.work, item.part, decisions)

    @property
    def version(self) -> str:
        return repr((self.undecided.subject, self.standing and self.standing.id, self.part.found))

    @property
    def holds_others_up(self) -> bool:
        return any(one.mark.hangs_on == self.item.part and not one.is_settled for one in self.problem.parts)

    @property
    def _has_others_to_read(self) -> bool:
        """Whether they hang on this one shows only once they are read."""
        others = (one for one in self.problem.parts if one is not self.part)
        return any(one.mark.verdict == "unreadable" and not one.is_settled for one in others)

    def decision(self, request: DecisionRequest) -> OnBox:
        """Accepting confirms a reading that is new or unconfirmed, and otherwise leaves the mark as it is.

        So a reading that turns out to be a near miss still waits, and is never settled unseen. A mark confirms
        no reading that other parts may hang on, since it may have been given in spite of that reading.
        """
        if request.action == "withdraw":
            return self.undecided
        answer, is_mark = self.answer, request.action == "mark"
        text = answer.text if request.text is None else request.text.strip()
        is_unconfirmed = answer.is_read_by_machine or bool(answer.damaged)
        is_passed_over = is_mark and (self.holds_others_up or self._has_others_to_read or not answer.handwriting)
        is_read = text != answer.text or (is_unconfirmed and not is_passed_over)
        reading = text if is_read else self.standing.reading if self.standing else None
        made = structs.replace(self.undecided, reading=reading, comment=request.comment.strip())
        if is_mark:
            if why := last_word(self.part):
                raise Refusal(why)
            return structs.replace(made, fraction=request.fraction, found=self.after(made)[1].found)
        kept = self.standing.fraction if self.standing and not self.part.lapsed else None
        if is_read and self.standing and kept is not None and answer.is_read_by_machine:
            part = self.after(made)[1]  # the mark was given for what the picture shows, so it outlasts the reading
            return structs.replace(made, fraction=kept, found=part.found)
        if is_read:
            return made
        return structs.replace(made, fraction=kept, found=self.part.found)

    def after(self, made: OnBox) -> tuple[ScoredProblem, ScoredPart]:
        own = self.script.submission
        works = tuple(decided(work, {made.part: made}) if work is self.problem.work else work for work in own.works)
        return self._marked([replace(one, works=works) if one is own else one for one in self._attempts])[1:]

    def _marked(self, attempts: Sequence[Submission]) -> tuple[Script, ScoredProblem, ScoredPart]:
        item = self.item
        for script in score_attempts(attempts, self._marker.overrides, self._marker.held)[1]:
            for problem in script.problems:
                for part in problem.parts:
                    if (script.attempt, problem.number, part.mark.part.name) == (item.attempt, item.problem, item.part):
                        return script, problem, part
        raise Refusal(GONE)


def last_word(part: ScoredPart) -> str | None:
    if part.dropped:
        return "This part is dropped in overrides.toml, which has the last word."
    if part.overridden and not part.is_decided:
        return "This mark is set in overrides.toml, which has the last word. Change it there."
    return None
