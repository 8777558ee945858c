"""All the scans of one command, as one class's answers."""

import shutil
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import msgspec

from grader.intake.answer_file import AnswerFile
from grader.intake.class_list import ClassList, who
from grader.intake.scan.files import KEPT_FOLDER, MAX_NAMED, scan_files
from grader.intake.scan.kept import make_room
from grader.intake.scan.papers import ScannedPaper, has_writing, owners
from grader.intake.scan.pile import Page, read_pile
from grader.intake.scan.works import with_decimal_mark, works_of
from grader.intake.submission import Answers, Submission
from grader.notices import Notice, notice, sentence
from reference.errors import Refusal
from reference.exam.key import Key
from reference.exam.model import Exam
from reference.progress import Progress


def read_scans(
    named: list[AnswerFile],
    key: Key,
    exam: Exam,
    marks: Path | None,
    progress: Progress,
    others: Sequence[Answers],
    retry: bool = True,
) -> Answers:
    """Return the answers in these files and folders of scans. `others` holds the answers in the command's other files.

    The scans are refused if no page can be marked and there are no other files.
    """
    if marks is None:
        with TemporaryDirectory() as scratch:
            return read_scans(named, key, exam, Path(scratch), progress, others, retry)
    files, not_read = scan_files(named)
    if not key.answer_pages:
        raise Refusal(
            f'this is a scan or a PDF, and the papers of "{exam.title}" have no answer page to read. Type the answers '
            "into answers.xlsx. For the next exam, put scan = true at the top of the exam file before you build.",
            files[0].name,
        )
    is_new = not (marks / KEPT_FOLDER).exists()
    make_room(marks)
    try:
        pile = read_pile(files, key.answer_pages, marks, progress, retry)
        pages = [with_decimal_mark(page, key, exam.language.decimal) for page in pile]
        answers = answers_in(pages, key, exam, [script for other in others for script in other.submissions])
        if not others and not answers.submissions:
            raise _nothing_to_mark(pages, answers, named[0].name, exam)
    except Refusal:
        if is_new:
            shutil.rmtree(marks / KEPT_FOLDER, ignore_errors=True)
        raise
    return Answers(answers.submissions, (*answers.review, *not_read), from_moodle=False)


def answers_in(pages: Sequence[Page], key: Key, exam: Exam, typed: Sequence[Submission] = ()) -> Answers:
    """Return the answers on these pages, with one submission for each paper.

    `typed` holds the other files' submissions.
    """
    issued = {variant.code: ScannedPaper(variant) for variant in key.variants}
    review: list[Notice] = []
    for page in pages:
        code = page.reading.code
        if page.reading.kind in ("answers", "working") and code and code.paper in issued:
            issued[code.paper].pages.append(page)
        elif code:
            review.append(page.origin.notice("page-of-other-exam", paper=code.paper, title=exam.title))
        else:
            review += page.fault_notices()
    papers = [paper for paper in issued.values() if paper.pages and not _is_unused(paper, key)]
    students, submissions = ClassList(key), []
    edits: list[Notice] = []
    for line, (paper, (owner, doubt)) in enumerate(zip(papers, owners(papers, students, typed), strict=True), 1):
        layout, works = key.answer_pages[paper.tag], tuple(works_of(paper, key, exam, edits))
        review += [*filter(None, [doubt]), *paper.notices(owner.id, who(owner.id, owner.name), layout)]
        coded = tuple(paper.coded_pages(layout))
        submissions.append(replace(owner, works=works, line=line, pictures=paper.pictures, coded_pages=coded))
    review += [_counted(edit, count) for edit, count in Counter(edits).items()]
    if (marked := [page for paper in papers for page in paper.answer_pages]) and not any(map(has_writing, marked)):
        review.append(notice("scans-have-no-answers"))
    review += students.absent({script.id for script in submissions}, "page among the scans")
    return Answers(tuple(submissions), tuple(review), from_moodle=False)


def _is_unused(paper: ScannedPaper, key: Key) -> bool:
    """Return whether the paper is a spare one, all of whose answer pages were scanned and are blank."""
    is_whole = all(paper.copies(number) for number in range(1, key.answer_pages[paper.tag].count + 1))
    return paper.variant.student is None and is_whole and not any(map(has_writing, paper.answer_pages))


def _counted(edit: Notice, papers: int) -> Notice:
    """Return the notice `edit`, on how a paper differs from today's exam, reworded to say how many `papers` do."""
    values = edit.values | {"how_many": str(papers)}
    return msgspec.structs.replace(edit, message=sentence(edit.code, values), values=values)


def _nothing_to_mark(pages: Sequence[Page], answers: Answers, file: str, exam: Exam) -> Refusal:
    """Return the refusal for a pile in which no page can be marked."""
    faults = [entry for entry in answers.review if entry.kind == "page"]
    if len(faults) == len(pages) == 1:
        return Refusal(sentence(faults[0].code, faults[0].values), pages[0].place)
    if not faults:
        return Refusal("nothing is written on any page. Check that the written side of the pages was scanned.", file)
    foreign = [page for page in pages if page.reading.code]
    if 2 * len(foreign) > len(faults) and (code := foreign[0].reading.code):
        return Refusal(
            f'this pile is from another exam: "{exam.title}" has none of its papers, such as {code.paper}. '
            "Name the build folder that the papers were printed from.",
            foreign[0].place,
        )
    more = [f"… and {len(faults) - MAX_NAMED} more."] * (len(faults) > MAX_NAMED)
    named = [fault.message for fault in faults[:MAX_NAMED]]
    return Refusal("\n".join(["no page of the scans can be marked.", *named, *more]))
