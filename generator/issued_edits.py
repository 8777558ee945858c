"""Building again into a folder that has a key: what is refused, and what a lecturer should be told."""

from collections.abc import Iterator, Mapping

from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.key import Issued, Key
from reference.exam.model import Exam, Question

_FORCE = "Undo the edit, build into another folder, or add --force to draw everything afresh."


def check_edits(exam: Exam, earlier: Key) -> None:
    """Refuse an exam that, as it now stands, could not have issued the earlier variants."""
    if exam.settings.seed != earlier.exam.seed:
        raise Refusal(f"a new seed would change numbers that are already issued. {_FORCE}", "seed")
    if len(exam.problems) < len(earlier.exam.problem):
        raise Refusal(f"removing a problem would change papers that are already issued. {_FORCE}")
    for index, problem in enumerate(exam.problems[: len(earlier.exam.problem)]):
        allowed = {
            name: {key: {value.identity for value in given.values} for key, given in question.givens.items()}
            for name, question in problem.questions.items()
        }
        for issued in (variant.problems[index] for variant in earlier.variants):
            question = problem.questions.get(issued.family)
            change = _change(question, issued, allowed[issued.family]) if question else "the new family"
            if change:
                raise Refusal(
                    f"{change} would change numbers that are already issued. {_FORCE}", f"problem {problem.number}"
                )


def _change(question: Question, issued: Issued, allowed: Mapping[str, set[float | str]]) -> str | None:
    if question.givens.keys() != issued.given.keys():
        return "the family's new list of givens"
    try:
        inputs = Solved(question, issued.given).inputs
        for name, given in question.givens.items():
            if issued.given[name].identity not in ({given.derive(inputs).identity} if given.formula else allowed[name]):
                return f"the edit to {name}"
    except (Refusal, TypeError):  # the latter if a name has become a number, or the reverse
        return "the edit to the family or its methods"
    return None


def changes_to_marking(exam: Exam, earlier: Exam) -> Iterator[str]:
    """Edits that keep the numbers, but that papers already handed out know nothing of."""
    for problem, before in zip(exam.problems, earlier.problems, strict=False):
        for name in sorted(problem.questions.keys() & before.questions.keys()):
            new, old = problem.questions[name], before.questions[name]
            changes = {
                "the parts asked": new.ask != old.ask,
                "the units": any(
                    part.step.unit != new.family.steps[part.name].unit for part in old.parts if part.name in new.ask
                ),
                "the methods accepted": set(new.methods) != set(old.methods),
                "the formulas": _formulas(new) != _formulas(old),
            }
            if changed := [what for what, differs in changes.items() if differs]:
                yield (
                    f"Problem {problem.number} ({name}): {' and '.join(changed)} have changed. The numbers are kept, "
                    "and papers that are already out will be marked by the new settings. Review will name anyone whose "
                    "answers fit the old ones better."
                )
    if len(exam.problems) > len(earlier.problems):
        yield "A problem has been added, which papers that are already out don't have."


def _formulas(question: Question) -> list[object]:
    return [[step.formula.tree for step in method.route.steps] for method in question.family.methods.values()]
