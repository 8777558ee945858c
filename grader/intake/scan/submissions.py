"""All the scans of one command, as one class's answers."""

import shutil
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from grader.intake.answer_file import AnswerFile
from grader.intake.class_list import ClassList, who
from grader.intake.scan.files import KEPT_FOLDER, MAX_NAMED, scan_files
from grader.intake.scan.kept import make_room
from grader.intake.scan.owners import owners
from grader.intake.scan.papers import Paper, has_writing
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
    """`others` is what the other files hold. If there are none, and no page can be marked, the scans are refused."""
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
        answers = answers_in(pages, key, exam, [one for other in others for one in other.submissions])
        if not others and not answers.submissions:
            raise _nothing_to_mark(pages, answers, named[0].name, exam)
    except Refusal:
        if is_new:
            shutil.rmtree(marks / KEPT_FOLDER, ignore_errors=True)
        raise
    return Answers(answers.submissions, (*answers.review, *not_read), from_moodle=False)


def answers_in(pages: Sequence[Page], key: Key, exam: Exam, typed: Sequence[Submission] = ()) -> Answers:
    issued = {variant.code: Paper(variant) for variant in key.variants}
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
    students, submissions, edits = ClassList(key), [], Counter[str]()
    for line, (paper, owner) in enumerate(zip(papers, owners(papers, students, typed), strict=True), 1):
        notes: list[str] = []
        works = tuple(works_of(paper, key, exam, notes))
        edits.update(notes)
        review += filter(None, [owner.entry])
        review += paper.notices(owner.id, who(owner.id, owner.name), key.answer_pages[paper.tag])
        scanned = paper.pictures, owner.written, tuple(paper.coded_pages(key.answer_pages[paper.tag]))
        submissions.append(
            Submission(owner.id, owner.name, owner.email, paper.variant.code, works, line, None, *scanned)
        )
    review += _notes(papers, edits)
    review += students.absent({one.id for one in submissions}, "page among the scans")
    return Answers(tuple(submissions), tuple(review), from_moodle=False)


def _is_unused(paper: Paper, key: Key) -> bool:
    """A spare paper that nobody took."""
    is_whole = all(paper.copies(number) for number in range(1, key.answer_pages[paper.tag].count + 1))
    return paper.variant.student is None and is_whole and not any(map(has_writing, paper.answer_pages))


def _notes(papers: Sequence[Paper], edits: Counter[str]) -> Iterator[Notice]:
    for note, count in edits.items():
        yield notice("papers-from-before-edit", how_many=count, difference=note)
    pages = [page for paper in papers for page in paper.answer_pages]
    if pages and not any(map(has_writing, pages)):
        yield notice("scans-have-no-answers")


def _nothing_to_mark(pages: Sequence[Page], answers: Answers, file: str, exam: Exam) -> Refusal:
    """The refusal for a pile in which no page can be marked."""
    faults = [entry for entry in answers.review if entry.kind == "page"]
    if len(faults) == len(pages) == 1:
        return Refusal(sentence(faults[0].code, faults[0].values), pages[0].place)
    if not faults:
        return Refusal("nothing is written on any page. Check that the right side of the papers was scanned.", file)
    foreign = [page for page in pages if page.reading.code]
    if 2 * len(foreign) > len(faults) and (code := foreign[0].reading.code):
        return Refusal(
            f'this pile is from another exam: "{exam.title}" has none of its papers, such as {code.paper}. '
            "Name the folder that the papers were built into.",
            foreign[0].place,
        )
    more = [f"… and {len(faults) - MAX_NAMED} more."] * (len(faults) > MAX_NAMED)
    named = [fault.message for fault in faults[:MAX_NAMED]]
    return Refusal("\n".join(["no page of the scans can be marked.", *named, *more]))
