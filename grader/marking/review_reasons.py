"""Why the answers in a student's marked scripts need review."""

from collections.abc import Iterator, Sequence

from msgspec import structs

from grader.intake.class_list import who
from grader.marking.overrides import Overrides, for_other_numbers, override_notice
from grader.marking.points import ScoredPart, ScoredProblem, Script
from grader.marking.verdicts import Doubt
from grader.notices import Notice, notice

_QUOTED = 60


def script_notices(counted: Script, scripts: Sequence[Script], overrides: Overrides) -> Iterator[Notice]:
    """Yield the notices on one student's attempts, answers and overrides."""
    student = counted.submission
    name = who(student.id, student.name)
    if len(scripts) > 1:
        points = ", ".join(f"{round(script.points, 2):g}" for script in sorted(scripts, key=lambda it: it.attempt))
        rule, number = overrides.attempt, counted.attempt
        yield notice("attempts", student.id, who=name, count=len(scripts), points=points, rule=rule, number=number)
    for script in scripts_that_matter(counted, scripts, overrides):
        attempt = f", attempt {script.attempt}" if len(scripts) > 1 else ""
        for problem in script.problems:
            yield from _problem_notices(problem, student.id, name, attempt)
    codes = {part.label: problem.work.issued.code for problem in counted.problems for part in problem.parts}
    for label, mark in sorted(overrides.marks.get((student.id, None), {}).items()):
        if label not in codes:
            yield override_notice("override-not-asked", student.id, label, who=name)
        elif mark.code and not mark.is_for(codes[label]):
            yield for_other_numbers(student.id, label, mark.code, [codes[label]])


def scripts_that_matter(counted: Script, scripts: Sequence[Script], overrides: Overrides) -> Iterator[Script]:
    """Yield the script that counts, and each other attempt that a review of its answers could make the best."""
    for script in scripts:
        open_points = sum(part.max_points for it in script.problems for part in it.parts if review_reason(part, it))
        could_win = overrides.attempt == "best" and open_points and script.points + open_points > counted.points
        if script is counted or could_win:
            yield script


def review_reason(part: ScoredPart, problem: ScoredProblem) -> Doubt | None:
    """Return why this part is in the review queue, or None if it is not."""
    if part.is_settled:
        return None
    if part.mark.verdict == "unreadable":
        also = f". It also {part.why_unused}" if part.why_unused else ""
        return Doubt("unreadable", f"is unreadable: {part.mark.unreadable or _unsolved(problem)}{also}")
    if part.why_unused:
        return Doubt("unused-mark", part.why_unused)
    # Only the answer spreadsheet can have lost a decimal separator.
    is_unharmed = problem.work.moodle or problem.work.answers[part.mark.part.name].handwriting
    return None if (doubt := part.mark.doubt) and doubt.kind == "thousands" and is_unharmed else doubt


def _unsolved(problem: ScoredProblem) -> str:
    return f"it can't be solved from the key ({str(problem.unsolved).rstrip('.')})"


def _problem_notices(problem: ScoredProblem, student: str, name: str, attempt: str) -> Iterator[Notice]:
    def about(code: str, part: ScoredPart | None, **values: str) -> Notice:
        typed = part.mark.typed[:_QUOTED] + "…" * (len(part.mark.typed) > _QUOTED) if part else ""
        values |= {"who": name, "attempt": attempt, "typed": typed}
        return notice(
            code, student, problem=problem.number, part=part.mark.part.name if part else None, picture=None, **values
        )

    doubts = [(part, doubt) for part in problem.parts if (doubt := review_reason(part, problem))]
    if problem.unsolved and doubts:
        yield about("problem-unsolved", None, why=_unsolved(problem))
        return
    for part, doubt in doubts:
        scores = f"{part.fraction:.0%} of its points" if part.fraction else "nothing"
        yield structs.replace(about("answer-in-doubt", part, why=doubt.why, scores=scores), kind=doubt.kind)
    separator = "comma" if problem.marked.question.wording.language.decimal == "." else "point"
    for part in problem.parts:
        if part.mark.unusual_separator and not part.is_settled and isinstance(part.mark.value, float):
            unit = part.mark.part.input.unit
            value = f"{part.mark.value / unit.factor:.10g} {unit.printed}".strip()
            yield about("other-decimal-separator", part, value=value, separator=separator)
