"""report.html: the report on the whole class, for the lecturer."""

import statistics
from collections import Counter
from collections.abc import Iterator, Sequence

from markupsafe import Markup

from generator.compose.amounts import points_text
from generator.compose.composer import Composer
from grader.insights.item_statistics import MistakeStatistics, PartStatistics, methods_used, mistakes_made, took_part
from grader.insights.other_variants import OtherVariant
from grader.insights.unexplained import Cluster
from grader.marking.overrides import Overrides, part_label
from grader.marking.verdicts import POWER_OF_TEN, SIGN
from grader.notices import HEADINGS
from grader.reports.moodle_comparison import parts_by_reason
from grader.reports.plots import marks_plot, verdicts_plot
from grader.results import Results
from reference.answers.size import NOT_ROUNDED, OVERSIZED
from reference.exam.model import Exam
from templates.model.document import Text
from templates.writers.environment import environment

_COMMONEST = 15
_ANY_NUMBER = {
    POWER_OF_TEN: "Out by a power of ten.",
    SIGN: "The right size with the wrong sign.",
    NOT_ROUNDED: "A size that was left unrounded.",
    OVERSIZED: "A size that was taken up to the next 5 mm.",
}


def class_report(
    results: Results,
    parts: Sequence[PartStatistics],
    clusters: Sequence[Cluster],
    other_variants: Sequence[OtherVariant],
    overrides: Overrides,
    issued: Exam,
) -> str:
    """Return the HTML of the class report. `issued` is the exam as it was built, before any override."""
    exam = overrides.exam
    sitters = list(filter(took_part, results.students))
    percents = [student.percent for student in sitters]
    boundaries = dict(sorted(exam.settings.grades.items(), key=lambda boundary: -boundary[1]))
    labels = [f"{part.label} {part.family}" if _has_choice(exam, part) else part.label for part in parts]
    return (
        environment("html")
        .get_template("report.html.j2")
        .render(
            lang="en",
            title=f"{exam.title}: class report",
            exam=exam,
            results=results,
            headings=HEADINGS,
            students={student.id: student for student in results.students},
            sitters=len(sitters),
            summary=_summary(percents),
            marks_plot=Markup(marks_plot(percents, boundaries)) if sitters else "",
            verdicts_plot=Markup(verdicts_plot(parts, labels)) if sitters else "",
            boundaries=boundaries,
            grades=Counter(student.grade for student in sitters),
            parts=parts,
            methods=methods_used(sitters),
            mistakes=[(mistake, _described(mistake, exam)) for mistake in mistakes_made(sitters)[:_COMMONEST]],
            clusters=clusters,
            other_variants=other_variants,
            changes=list(_changes(overrides, issued)),
            set_marks=[
                (student, part_label(problem.number, part.name), part)
                for student in results.students
                for problem in student.problems
                for part in problem.parts
                if part.overridden or part.not_accepted
            ],
            parts_by_reason=parts_by_reason,
            number=lambda points: points_text(points, "."),
        )
    )


def _has_choice(exam: Exam, part: PartStatistics) -> bool:
    return len(exam.problems[part.number - 1].questions) > 1


def _summary(percents: Sequence[float]) -> dict[str, float]:
    if not percents:
        return {}
    middle = {"Mean": statistics.fmean(percents), "Median": statistics.median(percents)}
    spread = {"Standard deviation": statistics.stdev(percents)} if len(percents) > 1 else {}
    return middle | spread | {"Lowest": min(percents), "Highest": max(percents)}


def _described(mistake: MistakeStatistics, exam: Exam) -> Text:
    question = exam.problems[mistake.number - 1].questions[mistake.family]
    if mistake.name in question.family.mistakes:
        return Composer(question).text(question.wording.mistake(mistake.name))
    if mistake.name in question.family.shortcuts:
        return Composer(question).text(
            f"A shortcut that is not accepted: {question.wording.shortcuts([mistake.name])}."
        )
    method = f"A method that is not accepted: {question.wording.method(mistake.name)}."
    return Composer(question).text(_ANY_NUMBER.get(mistake.name, method))


def _changes(overrides: Overrides, issued: Exam) -> Iterator[str]:
    """Yield a sentence for each setting, method and dropped part that the overrides change."""
    exam = overrides.exam
    for name in exam.marking.__struct_fields__:
        if (now := getattr(exam.marking, name)) != (was := getattr(issued.marking, name)):
            yield f"{name} is {_setting(now)}, in place of {_setting(was)}."
    for problem, before in zip(exam.problems, issued.problems, strict=True):
        for family, question in problem.questions.items():
            if added := question.methods[len(before.questions[family].methods) :]:
                yield f"Problem {problem.number} ({family}) also accepts {', '.join(added)}."
    for label, drop in overrides.dropped.items():
        effect = "everyone gets its points" if drop.full_marks else "it is left out of the points and the maximum"
        yield f"{label} is dropped: {effect}."


def _setting(value: float | bool) -> str:
    return str(value).lower() if isinstance(value, bool) else f"{value:g}"
