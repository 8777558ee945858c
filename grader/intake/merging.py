"""Joining the answers of several files of any kind. The files may be split by student, by problem or by part.

Where two files disagree on an answer, that answer goes to review.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from grader.intake.class_list import who
from grader.intake.dates import Calendar
from grader.intake.submission import Answers, MoodleAttempt, Submission, Work, sources_of
from grader.notices import Notice, notice, with_remark
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.model import Exam, Question
from reference.exam.parts import CalculatedPart, Part
from reference.typed.answer import Answer
from reference.typed.read import Blank, Chosen, Numbers, Read

MAX_COMBINATIONS = 200
_Filed = tuple[str, Submission]  # with the name of its file
_Attempt = list[_Filed]  # one attempt in Moodle, in each download that has it

_QUOTED = 60  # the most characters of an answer that a message shows


def merge(files: Mapping[str, Answers], exam: Exam) -> Answers:
    """Return the answers of all the files as one class's answers.

    The keys of `files` are the names that messages use.
    """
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
    """Yield one student's submissions: one for each attempt, or one in all if there is no attempt in Moodle.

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
    """Return a student's (file name, submission) pairs, with the paper that has the most answers first.

    If another paper has answers, a scanned paper with none is returned without its problems.
    """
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
    """Return a student's attempts in Moodle, each as a list of (file name, submission) pairs.

    An attempt that is in several downloads is listed once.
    """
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
    """Return whether two downloads show the same attempt. They may write its date in different languages."""
    assert script.moodle and other.moodle
    if [work.issued.code for work in script.works] != [work.issued.code for work in other.works]:
        return False
    if script.moodle.started and script.moodle.started == other.moodle.started:
        return True
    return script.moodle.order == other.moodle.order and all(
        mine.answers == theirs.answers for mine, theirs in zip(script.works, other.works, strict=True)
    )


def _quizzes(attempts: Sequence[_Attempt]) -> list[list[_Attempt]]:
    """Return the attempts in groups, one for each quiz. Attempts that share a problem belong to the same quiz."""
    quizzes: list[set[int]] = []
    for problems in map(_problems, attempts):
        overlapping = [quiz for quiz in quizzes if quiz & problems]
        quizzes = [*(quiz for quiz in quizzes if quiz not in overlapping), problems.union(*overlapping)]
    return [[attempt for attempt in attempts if _problems(attempt) & quiz] for quiz in sorted(quizzes, key=min)]


def _problems(attempt: _Attempt) -> set[int]:
    return {work.problem for work in attempt[0][1].works}


def _in_order(attempts: list[_Attempt], calendar: Calendar) -> list[_Attempt] | None:
    """Return the attempts from the earliest to the latest, or None if their dates can't be read."""
    if len({attempt[0][0] for attempt in attempts}) == 1:  # as their file's reader put them
        return attempts
    order = calendar.by_time([moodle.started for attempt in attempts if (moodle := attempt[0][1].moodle)])
    return None if order is None else [attempts[index] for index in order]


def _joined(pieces: Sequence[_Filed], number: int, exam: Exam) -> Submission:
    """Return one submission with the answers of all the (file name, submission) pairs in `pieces`.

    `number` is its number as an attempt.
    """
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
    """Return Moodle's grade and other data on one attempt, whose answers were joined from `submissions`.

    They come from the first download with a grade, or else the first download. None if there is no download. Moodle's
    grade is flagged as comparable only if the quiz held all the answers in `works`.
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
    """Yield one notice for each student whom no file has. `seen` holds the other students."""
    reported = set(seen)
    for entry in (entry for answers in files.values() for entry in answers.review if entry.kind == "absent"):
        if entry.id is None or entry.id not in reported:
            yield entry if entry.id is None else with_remark(entry, "in-no-other-file")
        reported.add(entry.id)


def _gaps(submissions: Sequence[Submission], exam: Exam) -> Iterator[Notice]:
    """Yield notices about parts and problems that no file has: for the whole class, or else for one student."""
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


def merged_work(filed: Sequence[tuple[str, Work]], exam: Exam) -> Work:
    """Return one work that joins a problem's answers from several (file name, work) pairs.

    An answer replaces a blank.
    """
    if len(filed) == 1:
        return filed[0][1]
    merged = _merged(filed, exam)
    alike = [work for _, work in filed if work.issued.code == merged.issued.code]
    answers = {
        part: replace(answer, sources=_sources([work.answers[part] for work in alike if part in work.answers]))
        for part, answer in merged.answers.items()
    }
    return replace(merged, answers=answers)


def _sources(answers: Sequence[Answer]) -> tuple[tuple[str, str | None], ...]:
    """Return the (picture, text) pairs of the pages and typed texts that hold these answers, without empty cells."""
    return tuple(dict.fromkeys(source for answer in answers for source in sources_of(answer) if any(source)))


def _merged(filed: Sequence[tuple[str, Work]], exam: Exam) -> Work:
    answered = [(name, work) for name, work in filed if work.has_answers] or filed[:1]
    first = answered[0][1]
    if any(_paper(work) != _paper(first) for _, work in answered):
        where = " and ".join(f"{work.issued.code} in {name}" for name, work in answered)
        why = f"the files answer different versions of the problem, {where}"
        if any(answer.handwriting for _, work in answered for answer in work.answers.values()):
            return _on_one_paper([work for _, work in answered], why)
        typed = {name: [work.answers[name] for _, work in answered if name in work.answers] for name in first.answers}
        return replace(first, answers={name: _in_conflict(typed[name], why) for name in typed}, unplaced=())
    question = first.question(exam)
    answers = {
        part.name: _agreed([(name, work.answers[part.name]) for name, work in answered], part, question, first)
        for part in question.parts
    }
    alike = [work for _, work in filed if _paper(work) == _paper(first)]
    unplaced = tuple(name for name in first.unplaced if all(name in work.unplaced for work in alike))
    return replace(first, answers=answers, unplaced=unplaced)


def answers_held(work: Work) -> int:
    """Return the number of answers in a work. Boxes that were not scanned, or that hold only a speck, don't count."""
    return sum(
        bool(answer.text) or not (answer.handwriting and answer.handwriting.candidates)
        for answer in work.answers.values()
        if not answer.is_blank and not answer.is_unscanned
    )


def _on_one_paper(works: Sequence[Work], why: str) -> Work:
    """Return the fullest of one student's sets of answers to a problem, from different papers, flagged for review.

    A marker types what the scan shows, so the scans, the texts and the givens must all come from one paper.
    """
    shown = max(works, key=answers_held)
    why = f"{why}. What you type is marked against {shown.issued.code}"
    answers = {}
    for name, answer in shown.answers.items():
        others = [work.answers[name] for work in works if work is not shown and name in work.answers]
        texts = " and ".join(f'"{other.text[:_QUOTED]}"' for other in others if other.text)
        doubt = f"{why}, and not against the version that has {texts}" if texts else why
        is_blank = answer.is_blank and all(other.is_blank for other in others)
        answers[name] = answer if is_blank else replace(answer, damaged=doubt, is_unscanned=False)
    return replace(shown, answers=answers, unplaced=())


def _paper(work: Work) -> tuple[str, set[str]]:
    """Return a pair of the work's problem code and part names, which is equal for the same givens and parts."""
    return work.issued.code, set(work.answers)


def _agreed(filed: Sequence[tuple[str, Answer]], part: Part, question: Question, work: Work) -> Answer:
    """Return the answer to one part on which all the (file name, answer) pairs in `filed` agree.

    If they disagree, return an unreadable answer that lists their texts.
    """
    given = [(name, answer) for name, answer in filed if not answer.is_blank] or filed[:1]
    # A box that the scans lack, or that a machine could not read, is replaced by a typed answer.
    given = [(name, answer) for name, answer in given if not _is_unread(answer)] or given
    if len({answer for _, answer in given}) == 1:
        return given[0][1]
    read = {answer: _read(answer, part, question, work) for _, answer in given}
    read = {answer: meaning for answer, meaning in read.items() if not isinstance(meaning, Blank)} or read
    # 207,191 has two readings, and 207191 in another file says which was meant.
    typed = [answer for answer in read if not answer.is_read_by_machine] or list(read)
    surest = min(typed, key=lambda answer: len(meaning.readings) if isinstance(meaning := read[answer], Numbers) else 1)
    if all(_is_same_text(surest, answer) or _says_the_same(read[surest], meaning) for answer, meaning in read.items()):
        return surest
    why = " and ".join(f'{name} has "{answer.text[:_QUOTED]}"{_in_unit(answer)}' for name, answer in given)
    return _in_conflict(list(read), f"{why}, so correct one of them or set the mark")


def _is_unread(answer: Answer) -> bool:
    return bool(answer.damaged and (answer.is_read_by_machine or answer.is_unscanned))


def _read(answer: Answer, part: Part, question: Question, work: Work) -> Read | None:
    """Return the number or choice that an answer's text means, so that two files' answers can be compared.

    The result is None for a part that is not calculated from the givens. Its answers are compared as text.
    """
    if not isinstance(part, CalculatedPart):
        return None
    try:
        labels = part.options(Solved(question, work.issued.given)) if part.input.kind == "choice" else {}
    except Refusal:
        labels = {}
    options = {name: [label] for name, label in labels.items()}
    return part.step.kind.read(answer, question.wording.language.decimal, options)


def _is_same_text(first: Answer, second: Answer) -> bool:
    texts = {" ".join(answer.text.split()) for answer in (first, second)}
    return len(texts) == 1 and first.bare == second.bare and bool(first.damaged) == bool(second.damaged)


def _says_the_same(first: Read | None, second: Read | None) -> bool:
    """Return whether both are the same choice, or every reading of the first number is also a reading of the second."""
    if isinstance(first, Numbers) and isinstance(second, Numbers):
        return all(any(math.isclose(mine.value, theirs.value) for theirs in second.readings) for mine in first.readings)
    return isinstance(first, Chosen) and isinstance(second, Chosen) and set(first.names) == set(second.names)


def _in_unit(answer: Answer) -> str:
    return f" in {answer.bare.printed}" if answer.bare else ""


def _in_conflict(answers: Sequence[Answer], why: str) -> Answer:
    """Return one unreadable answer that has the different texts of `answers`, and the reason `why`.

    If all of `answers` are blank, return a blank answer.
    """
    texts = dict.fromkeys(answer.text for answer in answers if not answer.is_blank)
    handwriting = next((answer.handwriting for answer in answers if answer.handwriting), None)
    return Answer(" | ".join(texts), damaged=why, handwriting=handwriting) if texts else Answer("")
