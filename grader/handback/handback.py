"""Handing a class back: from a folder of marks to everything that `handback` writes."""

from collections.abc import Collection
from pathlib import Path

import msgspec

from grader.handback import notes
from grader.handback.assignment import WORKSHEET_FILE, ZIP_FILE, moodle_grade, write_worksheet, write_zips
from grader.handback.marks import Marks, read_marks
from grader.handback.matching import Match, Person, match
from grader.handback.outcome import HandedBack, Returned, Unmatched
from grader.handback.pdfs import STUDENTS_FOLDER, Bundle, write_pdfs
from grader.handback.scans import OwnPages
from grader.handback.worksheet import Worksheet, read_worksheet
from grader.intake.class_list import who
from reference.errors import Refusal, located
from reference.progress import Progress, unwatched
from reference.staging import claimed

HANDBACK = "handback"


def handback(marked: Path, out: Path, worksheet: Path | None = None, progress: Progress = unwatched) -> HandedBack:
    """Write into `out`, all or none."""
    sheet = read_worksheet(worksheet) if worksheet else None
    marks = read_marks(marked, progress)
    results, pages, waiting = marks.results, OwnPages(marks), notes.waiting(marks.results)
    if not results.students:
        raise Refusal("nobody is marked in it, so there is nothing to hand back. See its report.html.", str(marked))
    bundles = [
        Bundle(one, marks.to_mark.attempts(one.id), *pages.of(one.id), one.id in waiting) for one in results.students
    ]
    with located(str(worksheet)):
        matches, unmatched = _matched(marks, sheet, pages.unconfirmed) if sheet else ({}, [])
    warnings = [*notes.on_marks(results), *notes.on_pages(pages.left_out, results)]
    files = [STUDENTS_FOLDER]
    with claimed(out, HANDBACK, (worksheet, *marks.sources.inputs.answers)) as target:
        target.check([WORKSHEET_FILE, ZIP_FILE] if sheet else [])
        with target.staged() as folder:
            warnings += write_pdfs(marks, bundles, folder, progress)
            if sheet:
                rows = {matches[one.result.id].row.number: one for one in bundles if one.result.id in matches}
                students = {number: one.result for number, one in rows.items()}
                write_worksheet(folder / WORKSHEET_FILE, sheet, students, marks.to_mark.rules.overrides.exam)
                files.append(WORKSHEET_FILE)
                if sheet.groups is None:
                    files += write_zips(folder, {number: folder / one.pdf for number, one in rows.items()})
                warnings += notes.on_worksheet(sheet, results, matches, unmatched)
    return HandedBack(
        files=tuple(files),
        students=tuple(_returned(one, matches.get(one.result.id), sheet) for one in bundles),
        unmatched=tuple(unmatched),
        left_out=tuple(pages.left_out),
        notes=(*warnings, *target.notes),
    )


def _matched(
    marks: Marks, sheet: Worksheet, unconfirmed: Collection[str | None]
) -> tuple[dict[str, Match], list[Unmatched]]:
    students, roster = marks.results.students, marks.sources.key.variants
    people = {one.student: Person(one.student, one.name, one.email) for one in roster if one.student and one.listed}
    people |= {one.id: Person(one.id, one.name, one.email, one.id != one.variant) for one in students}
    found = match(list(people.values()), sheet)
    matches, unmatched = {}, []
    for one in students:
        own = "nobody has confirmed whose paper it is in `mechexam review`" if one.id in unconfirmed else found[one.id]
        if isinstance(own, Match):
            matches[one.id] = own
        else:
            unmatched.append(Unmatched(one.id, one.name, own))
    if not matches:
        first = unmatched[0]
        raise Refusal(
            f"no marked student can be matched with it. For {who(first.id, first.name)}, {first.reason}. Check that it "
            "is of the right course, and that the roster has the students' email addresses as Moodle has them."
        )
    return matches, unmatched


def _returned(bundle: Bundle, own: Match | None, sheet: Worksheet | None) -> Returned:
    one = bundle.result
    returned = Returned(
        id=one.id,
        name=one.name,
        pdf=bundle.pdf,
        points=one.points,
        max_points=one.max_points,
        scanned_pages=len(bundle.pictures),
        waits=bundle.waits,
    )
    if own is None or sheet is None:
        return returned
    grade = moodle_grade(one, sheet)
    return msgspec.structs.replace(returned, participant=own.row.number, matched_by=own.by, moodle_grade=grade)
