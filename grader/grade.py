"""Marking a class: from the key and the files of answers to everything that `grade` writes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, get_args

import msgspec

from grader.class_marking import ClassToMark, MarkingRules, Sources, read_sources
from grader.insights.item_statistics import part_statistics, took_part
from grader.insights.other_variants import find_other_variants, held_problems
from grader.insights.unexplained import Missed, find_clusters, missed_in
from grader.intake.submission import Submission
from grader.marking.overrides_file import OVERRIDES_FILE, Attempt, overrides_template
from grader.migrations.marks_folder import load_record, recognised
from grader.notices import Notice, by_urgency, notice
from grader.record import GRADE, RECORD_FILE, Inputs, recorded_inputs
from grader.reports.class_report import class_report
from grader.reports.feedback import FEEDBACK_FOLDER, Feedback
from grader.reports.gradebook import write_gradebook, write_workbook
from grader.reports.moodle_comparison import compare_with_moodle
from grader.results import Results, StudentResult, encode_results
from reference.errors import check_known
from reference.parallel import in_batches
from reference.progress import Progress, unwatched
from reference.staging import Folder, claimed

OTHER_MARKER_SECONDS = 20  # how long a review waits for another that is starting or finishing in the same folder
_OUTPUTS = ("grades.csv", "grades.xlsx", "report.html", "results.json", RECORD_FILE)
_BATCH = 20  # students that a worker marks between two reports of progress


class _Graded(NamedTuple):
    result: StudentResult
    notices: list[Notice]
    missed: list[Missed]


def grade(
    build: Path,
    answers: Path | Sequence[Path],
    out: Path,
    *,
    overrides: Path | Sequence[Path] = (),
    attempt: Attempt | None = None,
    progress: Progress = unwatched,
) -> Results:
    """Return the results of marking `answers` against the key in `build`, and write them into `out`, all or none.

    Without `overrides`, the overrides.toml in `out` or in `build` counts. `attempt` overrules the overrides' setting.
    """
    if attempt:
        check_known(attempt, get_args(Attempt), "there is no attempt")
    files, named = ((paths,) if isinstance(paths, Path) else tuple(paths) for paths in (answers, overrides))
    return _written(out, Inputs(build, files, named, attempt), progress, is_again=False)


def grade_again(out: Path, progress: Progress = unwatched) -> Results:
    """Return the results of marking a marks folder again, and write them there.

    The marking uses the files that `grade` was given, and the decisions as they are now.
    """
    return _written(out, recorded_inputs(load_record(out), out), progress, is_again=True)


def _written(out: Path, inputs: Inputs, progress: Progress, *, is_again: bool) -> Results:
    with claimed(
        out, GRADE, (inputs.build, *inputs.answers, *inputs.overrides), OTHER_MARKER_SECONDS * is_again
    ) as target:
        if not target.is_listed:
            target.recognise(recognised(out))
        target.check(_OUTPUTS)
        results = _grade(read_sources(out, progress, None if is_again else inputs), target, progress)
    # A file that was saved while the class was being marked is kept too, but the report was written by then.
    late = [entry for note in target.notes if (entry := notice("file-note", note=note)) not in results.review]
    return msgspec.structs.replace(results, review=(*late, *results.review))


def _grade(sources: Sources, target: Folder, progress: Progress) -> Results:
    key, issued, to_mark = sources.key, sources.issued, ClassToMark(sources, sources.read_decisions())
    overrides, attempts = to_mark.rules.overrides, [to_mark.attempts(student) for student in to_mark.handed_in]
    handed_in = replace(to_mark.owners.answers, submissions=tuple(script for own in attempts for script in own))
    with target.staged() as folder:
        (folder / FEEDBACK_FOLDER).mkdir()
        grader = partial(_grader, to_mark.rules, folder)
        graded = in_batches(grader, attempts, _BATCH, progress("Marking", len(attempts)))
        students = tuple(student.result for student in graded)
        notices = [
            *(notice("file-note", note=note) for note in target.edited()),
            *(entry for student in graded for entry in student.notices),
            *to_mark.notices(),
            *_uneven_maxima(students),
        ]
        record = to_mark.record(students)
        results = Results(
            title=issued.title,
            students=students,
            review=by_urgency(to_mark.not_dismissed(notices)),
            mark_uses=tuple(use for use in record.mark_uses if use.code),
        )
        advance = progress("Reporting", 3)
        missed = [problem for student in graded for problem in student.missed]
        other_variants = find_other_variants(missed, held_problems(key, handed_in), overrides.exam)
        advance(1)
        parts = part_statistics(list(filter(took_part, results.students)))
        report = class_report(results, parts, find_clusters(missed), other_variants, overrides, issued)
        (folder / "report.html").write_bytes(report.encode())
        advance(1)
        (folder / "results.json").write_bytes(encode_results(results))
        (folder / RECORD_FILE).write_bytes(msgspec.json.encode(record) + b"\n")
        target.record(None)
        write_gradebook(folder / "grades.csv", results, issued)
        write_workbook(folder / "grades.xlsx", results, parts, issued)
        advance(1)
        if not sources.overrides and not (target.path / OVERRIDES_FILE).exists():
            template = overrides_template(issued, next(iter(to_mark.handed_in), "id"))
            (folder / OVERRIDES_FILE).write_bytes(template.encode())
            target.hand_over(OVERRIDES_FILE)
    return results


def _uneven_maxima(students: Sequence[StudentResult]) -> Iterator[Notice]:
    """Yield a notice if the students' maximum points differ.

    They do when a dropped part is in only some of a problem's families.
    """
    maxima = sorted({round(student.max_points, 2) for student in students})
    if len(maxima) > 1:
        yield notice("uneven-maxima", least=f"{maxima[0]:g}", most=f"{maxima[-1]:g}")


def _grader(rules: MarkingRules, folder: Path) -> Callable[[Sequence[Submission]], _Graded]:
    """Return a function that marks one student in a worker process.

    The function writes the student's feedback page, so pages never fill the memory.
    """
    feedback = Feedback(rules.overrides.exam)

    def mark(attempts: Sequence[Submission]) -> _Graded:
        script, _, notices = rules.mark(attempts)
        result, page = feedback.on(script, compare_with_moodle(script, len(attempts), rules.issued))
        (folder / result.page).write_bytes(page.encode())
        return _Graded(result, notices, list(missed_in(script)))

    return mark
