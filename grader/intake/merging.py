"""Joining the answers of several files of any kind. The files may be split by student, by problem or by part."""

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
    """The answers of all the files as one class's answers. The keys of `files` are the names that messages use."""
    if len(files) == 1:
        (only,) = files.values()
        return replace(only, review=(*only.review, *only.gaps), gaps=())
    students: dict[str, list[_Filed]] = defaultdict(list)
    for name, answers in files.items():
        for submission in answers.submissions:
            students[submission.id.casefold()].append((name, submission))
    calendar = Calendar(script.moodle.started for filed in students.values() for _, script in filed if script.moodle)
    review = [entry for answers in files.values() for entry in answers.review if entry.kind != "absent"]
    submissions = [script for filed in students.values() for script in _student(filed, exam, calendar, review)]
    seen = {*(script.id for script in submissions), *(entry.id for entry in review)}
    review += [*_absent(files, seen), *_gaps(submissions, exam)]
    return Answers(tuple(submissions), tuple(review), all(answers.from_moodle for answers in files.values()))


def _student(filed: Sequence[_Filed], exam: Exam, calendar: Calendar, review: list[Notice]) -> Iterator[Submission]:
    """One student's submissions: one for each attempt, or one in all if there is no attempt in Moodle.

    Answers on paper, or in another quiz, are part of every attempt.
    """
    student = filed[0][1]
    person = who(student.id, student.name)
    papers = [(name, script) for name, script in filed if not script.moodle]
    if len(codes := {script.variant: name for name, script in papers if script.variant and _has_answers(script)}) > 1:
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
        pieces = [*(script for attempt in chosen for script in attempt), *papers]
        yield replace(_joined(pieces, number, exam), id=student.id)


def _used(papers: list[_Filed]) -> list[_Filed]:
    """A student's papers, the one with the most answers first. A scanned paper with no answers loses its works."""
    held: dict[str | None, int] = defaultdict(int)
    for _, script in papers:
        if script.variant:
            held[script.variant] += sum(map(answers_held, script.works))
    if len(held) < 2 or not any(held.values()) or not any(script.pictures for _, script in papers):
        return papers
    return [
        (name, script if held[script.variant] or not script.pictures else replace(script, works=()))
        for name, script in sorted(papers, key=lambda filed: -held[filed[1].variant])
    ]


def _attempts(filed: Sequence[_Filed]) -> list[_Attempt]:
    """A student's attempts in Moodle. An attempt that is in several downloads is listed once."""
    attempts: list[_Attempt] = []
    for name, script in filed:
        if script.moodle:
            elsewhere = (attempt for attempt in attempts if all(name != other for other, _ in attempt))
            if same := next((attempt for attempt in elsewhere if _is_same_attempt(attempt[0][1], script)), None):
                same.append((name, script))
            else:
                attempts.append([(name, script)])
    return attempts


def _is_same_attempt(script: Submission, other: Submission) -> bool:
    """Whether two downloads show the same attempt. They may write its date in different languages."""
    assert script.moodle and other.moodle
    if [work.issued.code for work in script.works] != [work.issued.code for work in other.works]:
        return False
    if script.moodle.started and script.moodle.started == other.moodle.started:
        return True
    return script.moodle.order == other.moodle.order and all(
        mine.answers == theirs.answers for mine, theirs in zip(script.works, other.works, strict=True)
    )


def _quizzes(attempts: Sequence[_Attempt]) -> list[list[_Attempt]]:
    """The attempts in groups, one for each quiz. Attempts that share a problem belong to the same quiz."""
    quizzes: list[set[int]] = []
    for problems in map(_problems, attempts):
        overlapping = [quiz for quiz in quizzes if quiz & problems]
        quizzes = [*(quiz for quiz in quizzes if quiz not in overlapping), problems.union(*overlapping)]
    return [[attempt for attempt in attempts if _problems(attempt) & quiz] for quiz in sorted(quizzes, key=min)]


def _problems(attempt: _Attempt) -> set[int]:
    return {work.problem for work in attempt[0][1].works}


def _in_order(attempts: list[_Attempt], calendar: Calendar) -> list[_Attempt] | None:
    """The attempts from the earliest to the latest, or None if their dates can't be read."""
    if len({attempt[0][0] for attempt in attempts}) == 1:  # as their file's reader put them
        return attempts
    order = calendar.by_time([moodle.started for attempt in attempts if (moodle := attempt[0][1].moodle)])
    return None if order is None else [attempts[index] for index in order]


def _joined(pieces: Sequence[_Filed], number: int, exam: Exam) -> Submission:
    """One submission with the answers of all the pieces. `number` is its number as an attempt."""
    by_problem: dict[int, list[tuple[str, Work]]] = defaultdict(list)
    for name, script in pieces:
        for work in script.works:
            by_problem[work.problem].append((name, work))
    works = tuple(merged_work(by_problem[index], exam) for index in sorted(by_problem))
    submissions = [script for _, script in pieces]
    moodle = _moodle_attempt(submissions, works, number)
    answered = [script for script in submissions if _has_answers(script)] or submissions
    return Submission(
        submissions[0].id,
        next((script.name for script in submissions if script.name), ""),
        next((script.email for script in submissions if script.email), ""),
        next((script.variant for script in answered if script.variant), None),
        works,
        submissions[0].line,
        moodle,
        tuple(picture for script in submissions for picture in script.pictures),
        submissions[0].written_id,
        tuple(page for script in submissions for page in script.coded_pages),
    )


def _moodle_attempt(submissions: Sequence[Submission], works: tuple[Work, ...], number: int) -> MoodleAttempt | None:
    """Moodle's data for a joined submission, from the first download that has a grade, or None without a download.

    Moodle's grade can be compared only if the quiz held all the answers.
    """
    attempts = [(script.moodle, script.works) for script in submissions if script.moodle]
    if not attempts:
        return None
    attempt, own = next((found for found in attempts if found[0].grade is not None), attempts[0])
    is_whole = [work.answers for work in own] == [work.answers for work in works]
    return replace(attempt, order=number, comparable=attempt.comparable and is_whole)


def _has_answers(submission: Submission) -> bool:
    return any(work.has_answers for work in submission.works)


def _absent(files: Mapping[str, Answers], seen: set[str | None]) -> Iterator[Notice]:
    """One notice for each student whom no file has. `seen` holds the other students."""
    reported = set(seen)
    for entry in (entry for answers in files.values() for entry in answers.review if entry.kind == "absent"):
        if entry.id is None or entry.id not in reported:
            yield entry if entry.id is None else with_remark(entry, "in-no-other-file")
        reported.add(entry.id)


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
