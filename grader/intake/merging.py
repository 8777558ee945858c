"""What several files hold, of whatever kind, as one class's answers. They may be split by student, problem or part."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from grader.intake.agreement import answers_held, merged_work
from grader.intake.class_list import who
from grader.intake.dates import Calendar
from grader.intake.submission import Answers, MoodleAttempt, Submission, Work
from grader.notices import Notice, notice, with_remark
from reference.errors import Refusal
from reference.exam.model import Exam

MAX_COMBINATIONS = 200
_Filed = tuple[str, Submission]  # with the name of its file
_Attempt = list[_Filed]  # one attempt in Moodle, in each download that has it


def merge(files: Mapping[str, Answers], exam: Exam) -> Answers:
    """`files` holds what was read, by the name that the lecturer knows it by."""
    if len(files) == 1:
        (only,) = files.values()
        return replace(only, review=(*only.review, *only.gaps), gaps=())
    students: dict[str, list[_Filed]] = defaultdict(list)
    for name, answers in files.items():
        for submission in answers.submissions:
            students[submission.id.casefold()].append((name, submission))
    calendar = Calendar(one.moodle.started for filed in students.values() for _, one in filed if one.moodle)
    review = [entry for answers in files.values() for entry in answers.review if entry.kind != "absent"]
    submissions = [one for filed in students.values() for one in _student(filed, exam, calendar, review)]
    seen = {*(one.id for one in submissions), *(entry.id for entry in review)}
    review += [*_absent(files, seen), *_gaps(submissions, exam)]
    return Answers(tuple(submissions), tuple(review), all(answers.from_moodle for answers in files.values()))


def _student(filed: Sequence[_Filed], exam: Exam, calendar: Calendar, review: list[Notice]) -> Iterator[Submission]:
    """One submission, or one for each attempt. What was on paper, or in another quiz, is part of every attempt."""
    student = filed[0][1]
    person = who(student.id, student.name)
    papers = [(name, one) for name, one in filed if not one.moodle]
    if len(codes := {one.variant: name for name, one in papers if one.variant and _has_answers(one)}) > 1:
        where = " and ".join(f"paper {code} in {name}" for code, name in codes.items())
        review.append(notice("several-papers", student.id, who=person, place=where, papers=sorted(map(str, codes))))
    papers = _used(papers)
    quizzes = []
    for attempts in _quizzes(_attempts(filed)):
        order = _in_order(attempts, calendar)
        if order is None:
            review.append(notice("dates-not-read-across-files", student.id, who_id=student.id))
        quizzes.append(order or attempts)
    if len(quizzes) > 1 and math.prod(map(len, quizzes)) > MAX_COMBINATIONS:
        raise Refusal(
            f"the attempts of {person} at different quizzes can be combined in more than {MAX_COMBINATIONS} ways. "
            "Download only the attempts that count."
        )
    for number, chosen in enumerate(product(*quizzes), 1):
        pieces = [*(one for attempt in chosen for one in attempt), *papers]
        yield replace(_joined(pieces, number, exam), id=student.id)


def _used(papers: list[_Filed]) -> list[_Filed]:
    """Of different papers, the fullest comes first, and a scanned one with no answers gives way to it."""
    held: dict[str | None, int] = defaultdict(int)
    for _, one in papers:
        if one.variant:
            held[one.variant] += sum(map(answers_held, one.works))
    if len(held) < 2 or not any(held.values()) or not any(one.pictures for _, one in papers):
        return papers
    return [
        (name, one if held[one.variant] or not one.pictures else replace(one, works=()))
        for name, one in sorted(papers, key=lambda filed: -held[filed[1].variant])
    ]


def _attempts(filed: Sequence[_Filed]) -> list[_Attempt]:
    attempts: list[_Attempt] = []
    for name, one in filed:
        if one.moodle:
            elsewhere = (attempt for attempt in attempts if all(name != other for other, _ in attempt))
            if same := next((attempt for attempt in elsewhere if _is_same_attempt(attempt[0][1], one)), None):
                same.append((name, one))
            else:
                attempts.append([(name, one)])
    return attempts


def _is_same_attempt(one: Submission, other: Submission) -> bool:
    """Two downloads may write its date in different languages."""
    assert one.moodle and other.moodle
    if [work.issued.code for work in one.works] != [work.issued.code for work in other.works]:
        return False
    if one.moodle.started and one.moodle.started == other.moodle.started:
        return True
    return one.moodle.order == other.moodle.order and all(
        mine.answers == theirs.answers for mine, theirs in zip(one.works, other.works, strict=True)
    )


def _quizzes(attempts: Sequence[_Attempt]) -> list[list[_Attempt]]:
    """Attempts that share a problem are alternatives, of which one counts."""
    quizzes: list[set[int]] = []
    for problems in map(_problems, attempts):
        overlapping = [quiz for quiz in quizzes if quiz & problems]
        quizzes = [*(quiz for quiz in quizzes if quiz not in overlapping), problems.union(*overlapping)]
    return [[attempt for attempt in attempts if _problems(attempt) & quiz] for quiz in sorted(quizzes, key=min)]


def _problems(attempt: _Attempt) -> set[int]:
    return {work.problem for work in attempt[0][1].works}


def _in_order(attempts: list[_Attempt], calendar: Calendar) -> list[_Attempt] | None:
    if len({attempt[0][0] for attempt in attempts}) == 1:  # as their file's reader put them
        return attempts
    order = calendar.by_time([moodle.started for attempt in attempts if (moodle := attempt[0][1].moodle)])
    return None if order is None else [attempts[index] for index in order]


def _joined(pieces: Sequence[_Filed], number: int, exam: Exam) -> Submission:
    by_problem: dict[int, list[tuple[str, Work]]] = defaultdict(list)
    for name, one in pieces:
        for work in one.works:
            by_problem[work.problem].append((name, work))
    works = tuple(merged_work(by_problem[index], exam) for index in sorted(by_problem))
    submissions = [one for _, one in pieces]
    moodle = _moodle_attempt(submissions, works, number)
    answered = [one for one in submissions if _has_answers(one)] or submissions
    return Submission(
        submissions[0].id,
        next((one.name for one in submissions if one.name), ""),
        next((one.email for one in submissions if one.email), ""),
        next((one.variant for one in answered if one.variant), None),
        works,
        submissions[0].line,
        moodle,
        tuple(picture for one in submissions for picture in one.pictures),
        submissions[0].written_id,
        tuple(page for one in submissions for page in one.coded_pages),
    )


def _moodle_attempt(submissions: Sequence[Submission], works: tuple[Work, ...], number: int) -> MoodleAttempt | None:
    """Moodle's grade is only for what the quiz itself held. Of two downloads, one may be from before it was graded."""
    attempts = [(one.moodle, one.works) for one in submissions if one.moodle]
    if not attempts:
        return None
    attempt, own = next((found for found in attempts if found[0].grade is not None), attempts[0])
    is_whole = [work.answers for work in own] == [work.answers for work in works]
    return replace(attempt, order=number, comparable=attempt.comparable and is_whole)


def _has_answers(submission: Submission) -> bool:
    return any(work.has_answers for work in submission.works)


def _absent(files: Mapping[str, Answers], seen: set[str | None]) -> Iterator[Notice]:
    """One entry for each student whom no file has."""
    entries: dict[str | None, list[Notice]] = defaultdict(list)
    for entry in (entry for answers in files.values() for entry in answers.review if entry.kind == "absent"):
        entries[entry.id].append(entry)
    for student, (first, *others) in entries.items():
        if student is None:
            yield from (first, *others)
        elif student not in seen:
            yield with_remark(first, "in-no-other-file")


def _gaps(submissions: Sequence[Submission], exam: Exam) -> Iterator[Notice]:
    """Notices about parts and problems that no file has: for the whole class, or else for one student."""
    works = [work for submission in submissions for work in submission.works]
    held = {work.problem for work in works}
    placed = {(work.problem, name) for work in works for name in work.answers if name not in work.unplaced}
    nowhere = {(work.problem, name) for work in works for name in work.unplaced} - placed
    if headings := [f'"{column.header}"' for column in exam.columns if (column.problem, column.part) in nowhere]:
        yield notice("columns-in-no-file", headings=", ".join(headings))
    for index in sorted(set(range(len(exam.problems))) - held) if works else ():
        yield notice("problem-in-no-file", problem=index + 1)
    for student in {submission.id: submission for submission in submissions}.values():
        own, person = {work.problem: work for work in student.works}, who(student.id, student.name)
        for index in sorted(held):
            if index not in own:
                yield notice("student-lacks-problem", student.id, problem=index + 1, who=person)
            elif parts := [f"{index + 1}.{name}" for name in own[index].unplaced if (index, name) in placed]:
                yield notice("student-lacks-parts", student.id, problem=index + 1, who=person, parts=", ".join(parts))
