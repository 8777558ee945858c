"""Handing back: from a marks folder to everything that `handback` writes."""

from collections.abc import Collection
from pathlib import Path

from grader.handback import outcome
from grader.handback.assignment import WORKSHEET_FILE, ZIP_FILE, moodle_grade, write_worksheet, write_zips
from grader.handback.marks import Marks, read_marks
from grader.handback.matching import KnownStudent, Match, match
from grader.handback.outcome import HandedBack, Returned, Unmatched
from grader.handback.pdfs import STUDENTS_FOLDER, Bundle, write_pdfs
from grader.handback.scans import OwnPages
from grader.handback.worksheet import Worksheet, read_worksheet
from grader.intake.class_list import who
from reference.errors import Refusal, located
from reference.progress import Progress, unwatched
from reference.staging import claimed

HANDBACK = "handback"
_UNCONFIRMED = "nobody has confirmed whose paper it is in `mechexam review`"


def handback(marked: Path, out: Path, worksheet: Path | None = None, progress: Progress = unwatched) -> HandedBack:
    """Return a summary of what is handed back, after writing each student's PDF into `out`.

    With a `worksheet`, the files for Moodle are written too. All are written, or none.
    """
    sheet = read_worksheet(worksheet) if worksheet else None
    marks = read_marks(marked, progress)
    results, pages, to_review = marks.results, OwnPages(marks), outcome.ids_to_review(marks.results)
    if not results.students:
        raise Refusal("nobody is marked in it, so there is nothing to hand back. See its report.html.", str(marked))
    bundles = [
        Bundle(student, marks.to_mark.attempts(student.id), *pages.of(student.id), student.id in to_review)
        for student in results.students
    ]
    with located(str(worksheet)):
        matches, unmatched = _matched(marks, sheet, pages.unconfirmed) if sheet else ({}, [])
    warnings = [*outcome.mark_warnings(results), *outcome.page_warnings(pages.left_out, results)]
    files = [STUDENTS_FOLDER]
    with claimed(out, HANDBACK, (worksheet, *marks.sources.inputs.answers)) as target:
        target.check([WORKSHEET_FILE, ZIP_FILE] if sheet else [])
        with target.staged() as folder:
            warnings += write_pdfs(marks, bundles, folder, progress)
            if sheet:
                rows = {matches[item.result.id].row.number: item for item in bundles if item.result.id in matches}
                students = {number: bundle.result for number, bundle in rows.items()}
                write_worksheet(folder / WORKSHEET_FILE, sheet, students, marks.to_mark.rules.overrides.exam)
                files.append(WORKSHEET_FILE)
                if sheet.groups is None:
                    files += write_zips(folder, {number: folder / bundle.pdf for number, bundle in rows.items()})
                warnings += outcome.worksheet_warnings(sheet, results, matches, unmatched)
    return HandedBack(
        files=tuple(files),
        students=tuple(_returned(bundle, matches.get(bundle.result.id), sheet) for bundle in bundles),
        unmatched=tuple(unmatched),
        left_out=tuple(pages.left_out),
        notes=(*warnings, *target.notes),
    )


def _matched(
    marks: Marks, sheet: Worksheet, unconfirmed: Collection[str | None]
) -> tuple[dict[str, Match], list[Unmatched]]:
    """Return a pair: each marked student's worksheet row by student id, and the students who have no row."""
    students, roster = marks.results.students, [paper for paper in marks.sources.key.variants if paper.listed]
    people = {paper.student: KnownStudent(paper.student, paper.name, paper.email) for paper in roster if paper.student}
    for result in students:
        people[result.id] = KnownStudent(result.id, result.name, result.email, has_id=result.id != result.variant)
    found = match(list(people.values()), sheet)
    matches, unmatched = {}, []
    for result in students:
        own = _UNCONFIRMED if result.id in unconfirmed else found[result.id]
        if isinstance(own, Match):
            matches[result.id] = own
        else:
            unmatched.append(Unmatched(result.id, result.name, own))
    if not matches:
        first = unmatched[0]
        raise Refusal(
            f"no marked student can be matched with it. For {who(first.id, first.name)}, {first.reason}. Check that it "
            "belongs to the right course, and that the roster has the students' email addresses as Moodle has them."
        )
    return matches, unmatched


def _returned(bundle: Bundle, own: Match | None, sheet: Worksheet | None) -> Returned:
    """Return the summary of what is handed back to one student: the PDF, the points and the worksheet row."""
    student = bundle.result
    return Returned(
        id=student.id,
        name=student.name,
        pdf=bundle.pdf,
        points=student.points,
        max_points=student.max_points,
        scanned_pages=len(bundle.pictures),
        waits=bundle.needs_review,
        participant=own.row.number if own else None,
        matched_by=own.by if own else None,
        moodle_grade=moodle_grade(student, sheet) if own and sheet else None,
    )
