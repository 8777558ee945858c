"""`check`: the stress test of a family or an exam, before any student sees it."""

import statistics
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from generator.compose.composer import Composer
from generator.figures.illustrations import check_exam_figures, check_figures
from generator.variants.fairness import shows
from generator.variants.pool import VariantPool, take_census
from mechexam.commands.check.findings import (
    Checked,
    ChoiceFindings,
    FamilyFindings,
    MistakeFindings,
    NumberFindings,
    check_count,
    is_exam,
)
from mechexam.commands.check.made_up_students import copyable, mark_own_answers, play_non_workers
from reference.errors import Refusal, located
from reference.exam.answer_key import Solved
from reference.exam.exam_file import Marking
from reference.exam.model import Question, load_exam, pose_alone
from reference.exam.parts import Part
from reference.family.givens import from_base_units
from reference.family.loader import load_family
from reference.family.model import Family, Step
from reference.formulas.symbolic import symbol, symbolic
from reference.formulas.tree import Word
from reference.progress import Progress, unwatched
from reference.solver.steps import mismatches

_GUESSABLE = 0.8
_FEWEST_TO_JUDGE = 50  # variants, below which a lopsided choice may be chance


def check(target: str, variants: int, plots: Path | None = None, progress: Progress = unwatched) -> Checked:
    """Draw and mark many variants of a family or an exam, and return the findings."""
    check_count(variants)
    questions: list[tuple[int | None, Question]]
    if is_exam(target):
        exam, notes = load_exam(Path(target))
        with located(target):
            check_exam_figures(exam)
        marking = exam.marking
        questions = [(problem.number, posed) for problem in exam.problems for posed in problem.questions.values()]
    else:
        family, notes = load_family(target)
        with located(target):
            check_figures(family)
            marking, questions = Marking(), [(None, pose_alone(family))]
    trials = [
        _Trial(number, posed, marking, variants, progress(posed.family.name, variants)) for number, posed in questions
    ]
    findings = [trial.findings() for trial in trials]
    checked = Checked(not any(found.faults for found in findings), findings, notes)
    if plots:
        from mechexam.commands.check.page import write_check_page

        write_check_page(plots, target, findings, [trial.variants for trial in trials])
    return checked


def _is_conceptual(step: Step) -> bool:
    """Return whether a step is a choice whose right option is fixed, and so meant to be the same in every variant."""
    return isinstance(step.formula.tree, Word) and isinstance(step.options, tuple) and len(step.options) > 1


class _Trial:
    def __init__(
        self, number: int | None, question: Question, marking: Marking, wanted: int, advance: Callable[[int], None]
    ) -> None:
        self.number = number
        self.question = question
        self.marking = marking
        self.faults: dict[str, None] = {}
        self.variants: list[Solved] = []
        self.marked = 0
        pool, composer = VariantPool(question, "check"), Composer(question)
        composer.illustrator.is_watched = True
        for index in range(1 if pool.is_shared else wanted):
            if (given := pool.deal(str(index))) is None:
                self.faults[str(pool.shortage(wanted))] = None
                break
            self.variants.append(solved := Solved(question, given))
            try:
                composer.statement(solved, 1, "")
                composer.solution(solved)
            except Refusal as refusal:
                self.faults.setdefault(str(refusal))
            count, faults = mark_own_answers(solved, marking, index)
            self.marked += count
            self.faults.update(dict.fromkeys(faults))
            advance(1)
        self.faults.update(dict.fromkeys(composer.illustrator.faults.values()))
        self.warnings = [f"With the values that are set, {fault.text}." for fault in pool.warnings]
        self.warnings += composer.illustrator.warnings.values()
        if pool.is_shared and question.calculated:
            self.warnings.append("Every given that the answers depend on is fixed, so all students share the problem.")

    def findings(self) -> FamilyFindings:
        family, parts = self.question.family, self.question.calculated if self.variants else ()
        census = take_census(self.question)
        choices = [self._choice(part) for part in parts if part.input.kind == "choice"]
        mistakes = [self._mistake(name) for name in family.mistakes if self.variants]
        faults = [
            f"Example {number}: {mismatch}"
            for number, example in enumerate(family.examples, 1)
            for mismatch in mismatches(family, example)
        ]
        faults += [*self.faults, *self._guessable(choices)]
        # An exam may ask only for steps that a mistake doesn't touch, or fix values that hide it.
        is_as_written = self.question.asked_steps == family.ask and not self.question.set_by_exam
        (faults if is_as_written else self.warnings).extend(self._invisible(mistakes))
        self.warnings += [f"{name} cancels out of the formula of {step}." for step, name in cancelled_names(family)]
        self.warnings += copyable(self.variants) if self.variants else ()
        return FamilyFindings(
            family=family.name,
            problem=self.number,
            variants=len(self.variants),
            distinct=max(census.distinct, len(self.variants)),
            distinct_is_exact=census.is_exact,
            rejections=census.rejections,
            numbers=[self._number(part) for part in parts if part.input.kind == "number"],
            choices=choices,
            mistakes=mistakes,
            examples=len(family.examples),
            answers_marked=self.marked,
            faults=faults,
            warnings=self.warnings,
            non_workers=play_non_workers(self.variants, self.marking) if parts else [],
        )

    def _number(self, part: Part) -> NumberFindings:
        rights = [right[part.name] for solved in self.variants for right in solved.right.values()]
        values = sorted(
            from_base_units(right.value, part.input.unit) for right in rights if isinstance(right.value, float)
        )
        widths = [right.width for right in rights]
        spread = values[0], statistics.median(values), values[-1]
        return NumberFindings(part.name, part.input.unit.name, *spread, statistics.median(widths), max(widths))

    def _choice(self, part: Part) -> ChoiceFindings:
        counts = Counter(
            str(name)
            for solved in self.variants
            for name in sorted({name for right in solved.right.values() for name in right[part.name].exactly})
        )
        return ChoiceFindings(part.name, {name: count / len(self.variants) for name, count in counts.most_common()})

    def _mistake(self, name: str) -> MistakeFindings:
        seen = [
            {shows(solved, way) for way in solved.wrong_ways if way.name == name and not way.is_method}
            for solved in self.variants
        ]
        hidden = sum(False in outcomes for outcomes in seen)
        shown = sum(True in outcomes and False not in outcomes for outcomes in seen)
        return MistakeFindings(name, shown / len(seen), hidden / len(seen))

    def _guessable(self, choices: Sequence[ChoiceFindings]) -> Iterator[str]:
        steps = self.question.family.steps
        for choice in (found for found in choices if not _is_conceptual(steps[found.name])):
            for name, share in choice.shares.items():
                if share > _GUESSABLE and len(self.variants) >= _FEWEST_TO_JUDGE:
                    yield (
                        f'{choice.name} can be guessed: "{name}" is right in {share:.0%} of the variants. Change the '
                        "ranges, or add its condition to vary."
                    )

    def _invisible(self, mistakes: Sequence[MistakeFindings]) -> Iterator[str]:
        for mistake in (mistake for mistake in mistakes if not mistake.shows):
            if is_same_as_right(self.question.family, mistake.name):
                yield f"The mistake {mistake.name} is the right formula in another form. Correct or remove it."
            else:
                yield (
                    f"The mistake {mistake.name} can't be told from a right answer in any variant. Ask for a step "
                    "that it changes enough, or remove it."
                )


def cancelled_names(family: Family) -> list[tuple[str, str]]:
    """Return a pair (step name, name) for each name that a step's formula uses but that has no effect on its value."""
    steps = dict.fromkeys(step for method in family.methods.values() for step in method.route.steps)
    return [
        (step.name, name)
        for step in steps
        if step.kind.is_numeric
        for name in step.formula.names
        if name != "pi" and symbol(name) not in symbolic(step.formula.tree).free_symbols
    ]


def is_same_as_right(family: Family, mistake: str) -> bool:
    """Return whether every formula of a mistake reduces to the right one."""
    for method in family.methods.values():
        right = {step.name: step for step in method.route.steps}
        for step in method.mistaken[mistake].steps:
            if step is not right[step.name] and symbolic(step.formula.tree) != symbolic(right[step.name].formula.tree):
                return False
    return True
