"""One problem of one student, as several files have it. Where they disagree, the answer waits for a person."""

import math
from collections.abc import Sequence
from dataclasses import replace

from grader.intake.submission import Work, sources_of
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.model import Exam, Question
from reference.exam.parts import CalculatedPart, Part
from reference.typed.answer import Answer, Blank, Chosen, Numbers, Read

_QUOTED = 60


def merged_work(filed: Sequence[tuple[str, Work]], exam: Exam) -> Work:
    """One work from the works of several files, each with its file's name. A blank gives way to an answer."""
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
    """The pages and typed texts of these answers, without empty cells."""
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
    """Without boxes that were not scanned, and those where the reader saw only a speck."""
    return sum(
        bool(answer.text) or not (answer.handwriting and answer.handwriting.candidates)
        for answer in work.answers.values()
        if not answer.is_blank and not answer.is_unscanned
    )


def _on_one_paper(works: Sequence[Work], why: str) -> Work:
    """A person types what they see, so the pictures, the texts and the numbers are all of the fullest paper."""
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
    return work.issued.code, set(work.answers)


def _agreed(filed: Sequence[tuple[str, Answer]], part: Part, question: Question, work: Work) -> Answer:
    given = [(name, answer) for name, answer in filed if not answer.is_blank] or filed[:1]
    # A box that the scans lack, or that a machine could not read, gives way to a person's typing.
    given = [(name, answer) for name, answer in given if not _is_unread(answer)] or given
    if len({answer for _, answer in given}) == 1:
        return given[0][1]
    read = {answer: _read(answer, part, question, work) for _, answer in given}
    read = {answer: one for answer, one in read.items() if not isinstance(one, Blank)} or read
    # 207,191 has two readings, and 207191 in another file says which was meant.
    typed = [answer for answer in read if not answer.is_read_by_machine] or list(read)
    surest = min(typed, key=lambda answer: len(one.readings) if isinstance(one := read[answer], Numbers) else 1)
    if all(_is_same_text(surest, answer) or _says_the_same(read[surest], one) for answer, one in read.items()):
        return surest
    why = " and ".join(f'{name} has "{answer.text[:_QUOTED]}"{_in_unit(answer)}' for name, answer in given)
    return _in_conflict(list(read), f"{why}, so correct one of them or set the mark")


def _is_unread(answer: Answer) -> bool:
    return bool(answer.damaged and (answer.is_read_by_machine or answer.is_unscanned))


def _read(answer: Answer, part: Part, question: Question, work: Work) -> Read | None:
    """What an answer says, or None for an independent part, whose answers are compared as texts."""
    if not isinstance(part, CalculatedPart):
        return None
    try:
        labels = part.options(Solved(question, work.issued.given)) if part.input.kind == "choice" else {}
    except Refusal:
        labels = {}
    options = {name: [label] for name, label in labels.items()}
    return part.step.kind.read(answer, question.wording.language.decimal, options)


def _is_same_text(one: Answer, other: Answer) -> bool:
    texts = {" ".join(answer.text.split()) for answer in (one, other)}
    return len(texts) == 1 and one.bare == other.bare and bool(one.damaged) == bool(other.damaged)


def _says_the_same(one: Read | None, other: Read | None) -> bool:
    if isinstance(one, Numbers) and isinstance(other, Numbers):
        return all(any(math.isclose(mine.value, it.value) for it in other.readings) for mine in one.readings)
    return isinstance(one, Chosen) and isinstance(other, Chosen) and set(one.names) == set(other.names)


def _in_unit(answer: Answer) -> str:
    return f" in {answer.bare.printed}" if answer.bare else ""


def _in_conflict(answers: Sequence[Answer], why: str) -> Answer:
    texts = dict.fromkeys(answer.text for answer in answers if not answer.is_blank)
    handwriting = next((answer.handwriting for answer in answers if answer.handwriting), None)
    return Answer(" | ".join(texts), damaged=why, handwriting=handwriting) if texts else Answer("")
