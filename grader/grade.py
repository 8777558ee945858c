"""Marking a class: from the key and the files of answers to everything that `grade` writes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, get_args

import msgspec

from grader.class_marking import ClassToMark, Marker, read_sources, unsettled
from grader.decisions.log import Decisions
from grader.earlier_marks import GRADE, OUTPUTS, recognised
from grader.earlier_results import marks_for_other_attempts
from grader.inputs import Inputs, as_recorded
from grader.insights.clusters import find_clusters
from grader.insights.item_statistics import part_figures, took_part
from grader.insights.misses import Missed, missed_in
from grader.insights.other_variants import find_other_variants, held_problems
from grader.intake.submission import Submission
from grader.marking.overrides_file import OVERRIDES_FILE, Attempt, overrides_template
from grader.notices import Notice, by_urgency, to_review
from grader.reports.class_report import class_report
from grader.reports.feedback import FEEDBACK_FOLDER, Feedback
from grader.reports.gradebook import write_gradebook
from grader.reports.grades_xlsx import write_workbook
from grader.reports.moodle_comparison import compare_with_moodle
from grader.results import Results, StudentResult, encode_results
from reference.errors import Refusal, suggest
from reference.parallel import in_parallel
from reference.progress import Progress, unwatched
from reference.staging import Folder, claimed, finish_interrupted

_BATCH = 20  # students that a worker marks between two reports of progress


class _Graded(NamedTuple):
    result: StudentResult
    review: list[Notice]
    missed: list[Missed]


def grade(
    build: Path,
    answers: Path | Sequence[Path],
    out: Path,
    *,
    overrides: Path | None = None,
    attempt: Attempt | None = None,
    progress: Progress = unwatched,
    retry: bool = True,
) -> Results:
    """Mark `answers` against the key in `build`, and write the results into `out`, all or none.

    `overrides` is by default the overrides.toml in `out` or in `build`. `attempt` goes before the one that it names.
    `retry` reads again the scans that failed before.
    """
    if attempt and attempt not in get_args(Attempt):
        raise Refusal(f'there is no attempt "{attempt}". {suggest(attempt, get_args(Attempt))}')
    finish_interrupted(build if build.is_dir() else build.parent)
    files = [answers] if isinstance(answers, Path) else list(answers)
    with claimed(out, GRADE, (build, *files, overrides)) as target:
        if not target.is_listed:
            target.recognise(recognised(out))
        target.check(OUTPUTS)
        results = _grade(Inputs(build, tuple(files), overrides, attempt), target, progress, retry)
    # A file that was saved while the class was being marked is kept too, but the report was written by then.
    late = [note for note in target.notes if all(note != entry.message for entry in results.review)]
    return msgspec.structs.replace(results, review=(*(to_review("file", None, note) for note in late), *results.review))


def _grade(inputs: Inputs, target: Folder, progress: Progress, retry: bool) -> Results:
    out = target.path
    sources, decisions = read_sources(inputs, out, progress, retry), Decisions(out)
    key, issued, earlier = sources.key, sources.issued, sources.earlier
    to_mark = ClassToMark(sources, decisions)
    ruling, attempts = to_mark.marker.overrides, {student: to_mark.attempts(student) for student in to_mark.handed_in}
    handed_in = replace(to_mark.owners.answers, submissions=tuple(one for own in attempts.values() for one in own))
    with target.staged() as folder:
        graded = _mark_class(list(attempts.values()), to_mark.marker, folder, progress)
        students = tuple(one.result for one in graded)
        review = [
            *(to_review("file", None, note) for note in target.edited()),
            *(entry for one in graded for entry in one.review),
            *earlier.with_losses(handed_in),
            *ruling.review,
            *marks_for_other_attempts(ruling, students),
            *_uneven(students),
            *(to_review("file", None, note) for note in sources.notes),
        ]
        results = Results(
            title=issued.title,
            students=students,
            review=by_urgency(unsettled(review, decisions)),
            mark_uses=earlier.uses_after(ruling, students),
        )
        advance = progress("Reporting", 3)
        missed = [problem for one in graded for problem in one.missed]
        other_variants = find_other_variants(missed, held_problems(key, handed_in), ruling.exam)
        advance(1)
        parts = part_figures(list(filter(took_part, results.students)))
        report = class_report(results, parts, find_clusters(missed), other_variants, ruling, issued)
        (folder / "report.html").write_bytes(report.encode())
        advance(1)
        (folder / "results.json").write_bytes(encode_results(results))
        target.record(as_recorded(inputs, out, decisions.latest))
        write_gradebook(folder / "grades.csv", results, issued)
        write_workbook(folder / "grades.xlsx", results, parts, issued)
        advance(1)
        if sources.overrides_file is None and not (out / OVERRIDES_FILE).exists():
            template = overrides_template(issued, next(iter(attempts), "id"))
            (folder / OVERRIDES_FILE).write_bytes(template.encode())
            target.hand_over(OVERRIDES_FILE)
    return results


def _uneven(students: Sequence[StudentResult]) -> Iterator[Notice]:
    """A part that only some of a problem's families ask for, or weigh differently, leaves such maxima when dropped."""
    maxima = sorted({round(student.max_points, 2) for student in students})
    if len(maxima) > 1:
        spread = f"from {maxima[0]:g} to {maxima[-1]:g} points"
        cure = "Compare and import the percentages instead."
        yield to_review("file", None, f"The students' maxima differ, {spread}. {cure}")


def _mark_class(
    students: Sequence[Sequence[Submission]], marker: Marker, folder: Path, progress: Progress
) -> list[_Graded]:
    """Each worker writes its own pages, so that only the marks are ever held for the whole class."""
    (folder / FEEDBACK_FOLDER).mkdir()
    batches = [students[start : start + _BATCH] for start in range(0, len(students), _BATCH)]
    advance = progress("Marking", len(students))
    graded: list[_Graded] = []
    with in_parallel(partial(_grader, marker, folder), batches) as marked:
        for batch in marked:
            graded += batch
            advance(len(batch))
    return graded


def _grader(marker: Marker, folder: Path) -> Callable[[Sequence[Sequence[Submission]]], list[_Graded]]:
    feedback = Feedback(marker.overrides.exam)

    def mark(attempts: Sequence[Submission]) -> _Graded:
        script, _, review = marker.mark(attempts)
        result, page = feedback.on(script, compare_with_moodle(script, len(attempts), marker.issued))
        (folder / result.page).write_bytes(page.encode())
        return _Graded(result, review, list(missed_in(script)))

    return lambda batch: [mark(attempts) for attempts in batch]
