"""What in a student's marked attempts waits for a person."""

from collections.abc import Iterator, Sequence

from grader.intake.class_list import who
from grader.marking.overrides import Overrides, unused_mark
from grader.marking.points import ScoredPart, ScoredProblem, Script
from grader.marking.verdicts import Doubt
from grader.notices import Notice, NoticeKind, to_review

_QUOTED = 60
_Remark = tuple[NoticeKind, str | None, str]  # with the part, if it is about one, and the message


def remarks(counted: Script, scripts: Sequence[Script], overrides: Overrides) -> Iterator[Notice]:
    student = counted.submission
    person = who(student.id, student.name)
    if len(scripts) > 1:
        points = ", ".join(f"{round(one.points, 2):g}" for one in sorted(scripts, key=lambda one: one.attempt))
        counts = f"The {overrides.attempt} one counts: attempt {counted.attempt}."
        yield to_review("attempts", student.id, f"{person} has {len(scripts)} attempts, with {points} points. {counts}")
    for script in that_matter(counted, scripts, overrides):
        place = f"{person}, attempt {script.attempt}" if len(scripts) > 1 else person
        for problem in script.problems:
            for kind, part, message in (*_waiting(problem), *_unusual_marks(problem)):
                yield to_review(kind, student.id, f"{place}, {message}", problem.number, part)
    asked = {part.label for problem in counted.problems for part in problem.parts}
    for label in sorted(overrides.marks.get((student.id, None), {}).keys() - asked):
        why = f"the attempt of {person} that counts doesn't ask for it"
        yield unused_mark(student.id, label, why)


def that_matter(counted: Script, scripts: Sequence[Script], overrides: Overrides) -> Iterator[Script]:
    """Another attempt matters only if what waits in it could make it the best."""
    for script in scripts:
        waiting = sum(part.max_points for one in script.problems for part in one.parts if why_it_waits(part, one))
        if script is counted or (overrides.attempt == "best" and script.points + waiting > counted.points and waiting):
            yield script


def why_it_waits(part: ScoredPart, problem: ScoredProblem) -> Doubt | None:
    if part.is_settled:
        return None
    if part.mark.verdict == "unreadable":
        also = f", and it {part.lapsed}" if part.lapsed else ""
        return Doubt("unreadable", f"is unreadable: {part.mark.unreadable or _unsolved(problem)}{also}")
    if part.lapsed:
        return Doubt("unused-mark", part.lapsed)
    # Only an answer sheet has been through a spreadsheet as numbers.
    is_unharmed = problem.work.moodle or problem.work.answers[part.mark.part.name].handwriting
    return None if (doubt := part.mark.doubt) and doubt.kind == "thousands" and is_unharmed else doubt


def _unsolved(problem: ScoredProblem) -> str:
    return f"it can't be solved from the key ({str(problem.unsolved).rstrip('.')})"


def _waiting(problem: ScoredProblem) -> Iterator[_Remark]:
    waiting = [(part, doubt) for part in problem.parts if (doubt := why_it_waits(part, problem))]
    if problem.unsolved and waiting:
        cure = "It scores nothing until you set its marks with `mechexam review` or in overrides.toml."
        yield "unreadable", None, f"problem {problem.number}: {_unsolved(problem)}. {cure}"
        return
    for part, doubt in waiting:
        scores = f"{part.fraction:.0%} of its points" if part.fraction else "nothing"
        yield doubt.kind, part.mark.part.name, f"{_quoted(part)} {doubt.why}. It scores {scores} for now."


def _unusual_marks(problem: ScoredProblem) -> Iterator[_Remark]:
    foreign = "comma" if problem.marked.question.wording.language.decimal == "." else "point"
    for part in problem.parts:
        if part.mark.unusual_mark and not part.is_settled and isinstance(part.mark.value, float):
            unit = part.mark.part.input.unit
            value = f"{part.mark.value / unit.factor:.10g} {unit.printed}".strip()
            why = f"as in a language with a decimal {foreign}: it scores more."
            yield "decimal-mark", part.mark.part.name, f"{_quoted(part)} was taken as {value}, {why}"


def _quoted(part: ScoredPart) -> str:
    typed = part.mark.typed[:_QUOTED] + "…" * (len(part.mark.typed) > _QUOTED)
    return f'{part.label}: "{typed}"'
