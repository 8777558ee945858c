"""Applying decisions on single answers. A decision counts only for the answer that the marker saw."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from msgspec import structs

from grader.decisions.log import AnswerDecision, Decisions, agreed, are_in_conflict
from grader.decisions.owners import Owners, disagreement
from grader.intake.class_list import who
from grader.intake.submission import Decided, ManualMark, Submission, Work, sources_of
from grader.notices import Notice, notice
from reference.typed.answer import Answer

_KEPT = 300  # characters of an answer
_QUOTED = 60
_TYPED = "typed: "

_Place = tuple[Submission, Work]


class AnswerDecisions:
    """Which decision belongs to which answer of a class."""

    def __init__(self, owners: Owners, decisions: Decisions) -> None:
        self._owners, self._decisions = owners, decisions
        self._places: dict[AnswerDecision, list[_Place]] = {}
        self._indexed = -1  # the number of lines that the index below was made from
        self._unplaced: dict[str, list[AnswerDecision]] = {}  # by student

    def blank_decision(self, student: str, work: Work, part: str) -> AnswerDecision:
        """Return a decision on this answer with no reading, mark or comment.

        Saving it withdraws the current decisions.
        """
        answer, people, filed = work.as_handed_in(part), self._owners.people, self._owners.filed_as(student, work)
        return AnswerDecision(
            replaces=tuple(decision.id for decision in self.on(student, work, part)),
            student=student,
            person=people.ref(student),
            filed=None if filed == student else people.ref(filed),
            problem=work.problem + 1,
            code=work.issued.code,
            part=part,
            handed_in=_shortened(answer.text),
            picture=answer.handwriting.picture if answer.handwriting else "",
            sources=tuple(source_names(answer)),
        )

    def on(self, student: str, work: Work, part: str) -> list[AnswerDecision]:
        """Return the current decisions that were made on this answer, even if the answer has changed since."""
        like = AnswerDecision(problem=work.problem + 1, code=work.issued.code, part=part, handed_in="")
        return [made for made in self._decisions.on(like) if self._is_about(made, student, work)]

    def counting(self, student: str, work: Work, part: str) -> AnswerDecision | None:
        """Return the decision that counts for this answer, with the comments of all markers who agree, or None."""
        holding = [made for made in self.on(student, work, part) if _holds(made, work.as_handed_in(part))]
        if decision := agreed(holding):
            return structs.replace(decision, comment=" ".join(dict.fromkeys(made.comment for made in holding)).strip())
        return None

    def students_with(self, decision: AnswerDecision) -> list[str]:
        """Return the ids of the students whose marks or notices a decision can change."""
        return [submission.id for submission, _ in self.places_of(decision)] or [self._student_of(decision)]

    def applied(self, attempts: Sequence[Submission]) -> list[Submission]:
        """Return one student's scripts with the markers' readings, manual marks and comments put in."""
        if not self._decisions.lines:
            return list(attempts)
        unused = {(made.problem, made.part): made for made in self._index().get(attempts[0].id, ())}
        return [
            replace(script, works=tuple(self._applied(script.id, work, unused) for work in script.works))
            for script in attempts
        ]

    def notices(self) -> Iterator[Notice]:
        """Yield a notice for each student who has unused decisions that none of their boxes can show."""
        for student, unused in self._index().items():
            works = [work for script in self._owners.scripts.get(student, ()) for work in script.works]
            boxes = {(work.problem + 1, part): work.issued.code for work in works for part in work.answers}
            lost = [
                f"{made.problem}.{made.part}"
                for made in unused
                if (code := boxes.get((made.problem, made.part))) is None or (code != made.code and not _is_mark(made))
            ]
            if lost:
                name = who(student, self._owners.people.ref(student).name)
                yield notice("decisions-unused", student, who=name, parts=", ".join(sorted(set(lost))))

    def _applied(self, student: str, work: Work, unused: Mapping[tuple[int, str], AnswerDecision]) -> Work:
        for part, answer in work.answers.items():
            if decision := self.counting(student, work, part):
                work = with_decision(work, decision)
                continue
            made = self.on(student, work, part) or list(filter(None, [unused.get((work.problem + 1, part))]))
            if why := _why_unused(made, work, answer):
                work = replace(work, decided={**work.decided, part: Decided(answer, why_unused=why)})
        return work

    def _is_about(self, made: AnswerDecision, student: str, work: Work) -> bool:
        """Return whether a decision was made on this student's work.

        A decision on a scanned page follows the page, whoever owns it. A decision on a typed answer follows the
        student.
        """
        if made.part not in work.answers:
            return False
        shared = source_names(work.as_handed_in(made.part)).keys() & set(made.sources)
        if any(not name.startswith(_TYPED) for name in shared):
            return True
        named = (self._owners.owner_of(ref) for ref in (made.person, made.filed) if ref)
        return bool(shared) and not {student, self._owners.filed_as(student, work)}.isdisjoint(named)

    def _student_of(self, made: AnswerDecision) -> str:
        """Return today's id of the student whom the decision `made` names.

        If they can't be found, return their saved name and id, such as "Ana Novak (once 017)".
        """
        assert made.person
        return self._owners.owner_of(made.person) or made.person.label_if_lost

    def places_of(self, made: AnswerDecision) -> list[_Place]:
        """Return a (script, work) pair for each place in today's files that a decision was made on."""
        if made not in self._places:
            with_code = self._by_code.get(made.code, ())
            self._places[made] = [place for place in with_code if self._is_about(made, place[0].id, place[1])]
        return self._places[made]

    def _index(self) -> dict[str, list[AnswerDecision]]:
        """Return the decisions that belong to no answer in today's files, by student id."""
        if self._indexed != len(self._decisions.lines):
            self._indexed, self._unplaced = len(self._decisions.lines), {}
            for made in self._decisions.current(AnswerDecision):
                if made.outcome and not self.places_of(made):
                    self._unplaced.setdefault(self._student_of(made), []).append(made)
        return self._unplaced

    @cached_property
    def _by_code(self) -> dict[str, list[_Place]]:
        places = defaultdict(list)
        for script in self._owners.answers.submissions:
            for work in script.works:
                places[work.issued.code].append((script, work))
        return places


def with_decision(work: Work, decision: AnswerDecision) -> Work:
    """Return the work with this decision in place of any other on the same part."""
    answer = handed_in = work.as_handed_in(decision.part)
    if (reading := decision.reading) is not None:
        confirmed = answer.handwriting and replace(answer.handwriting, is_confirmed=True)
        answer = Answer(reading, answer.number if reading == answer.text else None, answer.bare, handwriting=confirmed)
    decided = Decided(handed_in, ManualMark(decision.marker, decision.fraction, decision.comment, decision.found))
    answers = {**work.answers, decision.part: answer}
    return replace(work, answers=answers, decided={**work.decided, decision.part: decided})


def source_names(answer: Answer) -> dict[str, str | None]:
    """Return the text in each place that holds this answer (None if not read), by the name of the place.

    A scanned page is named by its picture, and a typed answer by its text.
    """
    return {picture or typed_name(text or ""): text for picture, text in sources_of(answer)}


def typed_name(text: str) -> str:
    """Return the name under which a decision remembers a typed text."""
    return _TYPED + _shortened(text)


def described(made: AnswerDecision) -> str:
    """Return a decision as words that can follow "it was", such as "read as “383” and given full marks"."""
    marks: dict[float | None, str] = {None: "", 0: "given no marks", 1: "given full marks"}
    steps = [
        "" if made.reading is None else f"read as “{made.reading}”" if made.reading else "read as blank",
        marks.get(made.fraction, f"given {made.fraction or 0:.0%} of its points"),
        "left as it is" if made.found is not None and made.fraction is None else "",
    ]
    return " and ".join(filter(None, steps)) or "left to the rules again"


def _holds(made: AnswerDecision, answer: Answer) -> bool:
    """Return whether the marker's decision `made` still counts for `answer`, after files were added or removed.

    Each new scan or typed text of the answer must say what the marker read. If the scan or text that the marker saw has
    gone, another one must say it.
    """
    sources = source_names(answer)
    read = made.handed_in if made.reading is None else made.reading
    agrees = {
        # A second scan of a page is often misread in the same way as the first.
        name: _is_same(text, read) or bool(made.picture and text == made.handed_in != "" and _TYPED not in name)
        for name, text in sources.items()
    }
    is_still_there = made.picture in sources if made.picture else sources.keys() >= set(made.sources)
    return all(agrees[name] for name in sources.keys() - made.sources) and (is_still_there or any(agrees.values()))


def _is_same(text: str | None, other: str) -> bool:
    with suppress(ValueError):
        return text is not None and float(text.replace(",", ".")) == float(other.replace(",", "."))
    return text == other


def _is_mark(made: AnswerDecision) -> bool:
    return made.fraction is not None or bool(made.comment)


def _why_unused(decisions: Sequence[AnswerDecision], work: Work, answer: Answer) -> str | None:
    """Return why an earlier decision doesn't count for this answer, or None if nothing is lost with the decision."""
    if are_in_conflict(holding := [made for made in decisions if _holds(made, answer)]):
        return notice("answer-disputed", decisions=disagreement(holding, described)).message
    for made in decisions:
        what = "mark" if made.fraction is not None else "comment" if made.comment else f'reading "{made.reading}"'
        if made.code != work.issued.code:
            if _is_mark(made):
                return notice("decision-for-other-numbers", what=what, old=made.code, new=work.issued.code).message
        elif _is_mark(made) or made.reading not in (None, answer.text):
            if not source_names(answer).keys() < set(made.sources) and source_names(answer).keys() & set(made.sources):
                return notice("decision-before-new-source", what=what).message
            was = "another scan" if made.picture else f'"{made.handed_in[:_QUOTED]}"'
            return notice("decision-for-other-answer", what=what, was=was).message
    return None


def _shortened(text: str) -> str:
    text = text.encode(errors="replace").decode()
    return text if len(text) <= _KEPT else f"{text[:_KEPT]}… {hashlib.sha256(text.encode()).hexdigest()[:16]}"
