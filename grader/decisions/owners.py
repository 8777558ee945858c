"""Applying decisions on who wrote a paper or an unknown page. These come before decisions on single answers."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from msgspec import structs

from grader.decisions.log import Decision, Decisions, PageDecision, PaperDecision, agreed, are_in_conflict
from grader.intake.class_list import who
from grader.intake.merging import merge
from grader.intake.people import People, StudentRef
from grader.intake.scan.papers import ScannedPaper
from grader.intake.scan.works import works_of
from grader.intake.submission import Answers, Submission, Work, sources_of
from grader.notices import Notice, notice, with_remark
from reference.exam.answer_page import Field
from reference.exam.key import Key
from reference.exam.model import Exam
from reference.exam.student import Student
from reference.typed.answer import Answer, Handwriting
from reference.units import parse_unit

_WHOLE_PAGE = (0.0, 0.0, 1.0, 1.0)
_Made = TypeVar("_Made", bound=Decision)


@dataclass(frozen=True)
class NamelessPaper:
    """A paper that was issued to nobody or to two students in turn, as the answer files have it."""

    submission: Submission
    doubts: tuple[Notice, ...]  # on who wrote it
    decisions: tuple[PaperDecision, ...]  # the current ones that a new decision would replace
    owner: str | None  # today's id of the student that a marker named

    @property
    def needs_decision(self) -> bool:
        if self.owner:
            return any(made.needs_check for made in self.decisions)
        return bool(self.doubts) or self.submission.id == self.submission.variant


class Owners:
    """What was handed in, with each paper and page given to the student that a marker named."""

    def __init__(
        self, handed_in: Answers, decisions: Decisions, key: Key, exam: Exam, marked: Iterable[StudentRef] = ()
    ) -> None:
        self._key, self._exam, self._decisions = key, exam, decisions
        self._papers = {variant.code: variant for variant in key.variants}
        self._submissions, self._notices = list(handed_in.submissions), list(handed_in.review)
        self._filed_as: dict[tuple[str, str], str] = {}  # by the owner's id and a problem's code
        self._gained: dict[str, None] = {}  # the students who were given a paper, in order
        self.people = People(
            key, (Student(script.id, script.name, script.email) for script in self._submissions), marked
        )
        self.unknown_pages = {entry.picture: entry for entry in self._notices if entry.picture and is_unknown(entry)}
        self.page_doubts: dict[str, str] = {}  # by picture: why the decisions on a page are not used
        self.ignored: set[str] = set()  # pictures
        self.given: set[str | None] = set()  # the codes of the papers that a marker gave to a student
        self._read_pages: dict[frozenset[object], set[str]] = defaultdict(set)  # the papers that have each set of boxes
        for page in (page for script in self._submissions for page in script.coded_pages):
            self._read_pages[_boxes(page.fields)].add(page.paper)
        pages = sorted(self._page_decisions(), key=lambda made: not made.page)  # answer pages before working
        # A page may make a nameless paper, which must exist before its owner can be named.
        for made in filter(_is_for_nameless_paper, pages):
            self._place(made)
        self.nameless = self._nameless_papers()
        self._give_papers()
        for made in pages:
            if not _is_for_nameless_paper(made):
                self._place(made)
        self._join_scripts()
        self.answers = replace(handed_in, submissions=tuple(self._submissions), review=tuple(self._notices))
        self.scripts: dict[str, list[Submission]] = {}  # by student
        for script in self._submissions:
            self.scripts.setdefault(script.id, []).append(script)

    def filed_as(self, student: str, work: Work) -> str:
        """Return the student id under which the answer files have `work`, one problem's answers by `student`.

        It differs from `student` if a marker gave the paper to another owner.
        """
        return self._filed_as.get((student, work.issued.code), student)

    def owner_of(self, ref: StudentRef) -> str | None:
        """Return today's id of a student, or None if the id is now someone else's and the student can't be found.

        For a paper that was filed under its code, return the id of its owner.
        """
        student = self.people.find(ref)
        if student not in self._papers:
            return student
        holders = {script.id for script in self._submissions if script.variant == student}
        return holders.pop() if len(holders) == 1 else student

    def layout_of(self, paper: str) -> str:
        """Return the tag of the answer page layout that a paper was most likely printed with, or "" if it has none.

        The layout must have the boxes of the paper's pages that were read. Of several such layouts, the one that fits
        the most scanned pages of the class is taken.
        """

        def fit(tag: str) -> tuple[bool, int]:
            boxes, pages = _boxes(self._key.answer_pages[tag].fields), self._read_pages.items()
            has_own = all(page <= boxes for page, papers in pages if paper in papers)
            return has_own, sum(len(papers) for page, papers in pages if page <= boxes)

        return max(self._key.layouts_of(self._papers[paper]), key=fit, default="")

    def answer_pages(self, paper: str, layout: str = "") -> list[list[Field]]:
        """Return a list of boxes for each answer page of a paper, or an empty list if it has no answer pages."""
        if not (pages := self._key.answer_pages.get(layout or self.layout_of(paper))):
            return []
        return [[field for field in pages.fields if field.page == page] for page in range(1, pages.count + 1)]

    def _page_decisions(self) -> Iterable[PageDecision]:
        for picture in dict.fromkeys(made.picture for made in self._decisions.current(PageDecision)):
            current = self._decisions.on(PageDecision(picture=picture))
            if picture not in self.unknown_pages:
                for made in filter(lambda made: made.person, current):
                    self._notices.append(notice("placed-page-gone", who=_name(made), page=picture))
            elif are_in_conflict(current):
                self.page_doubts[picture] = notice("disputed", decisions=disagreement(current, placement)).message
            elif decision := agreed(current):
                yield decision

    def _place(self, made: PageDecision) -> None:
        if made.person is None:
            self.ignored.add(made.picture)
        elif not self._add_page(made, made.person):
            self.page_doubts[made.picture] = notice("placement-unused", decision=placement(made)).message
            return
        self._notices = [entry for entry in self._notices if not (is_unknown(entry) and entry.picture == made.picture)]

    def _add_page(self, made: PageDecision, ref: StudentRef) -> bool:
        """Return whether the page could be added to its student's script, and add it if so.

        The result is False if the student no longer has that paper or page.
        """
        paper, student = self._papers.get(made.paper or ""), self.owner_of(ref)
        if paper is None or student is None:
            return False
        layout = made.layout if made.layout in self._key.answer_pages else self.layout_of(paper.code)
        if made.page > len(pages := self.answer_pages(paper.code, layout)):
            return False
        holders = {script.id: at for at, script in enumerate(self._submissions) if script.variant == paper.code}
        if not made.page and student == paper.student:  # working goes with answers from Moodle or a spare paper too
            holders = {script.id: at for at, script in enumerate(self._submissions)} | holders
        if student not in holders:
            if not made.page or student != paper.holder.id:
                return False
            works = tuple(works_of(ScannedPaper(paper, [], layout), self._key, self._exam, []))
            holders[student] = len(self._submissions)
            self._submissions.append(Submission(student, paper.name, paper.email, paper.code, works, 0))
            self._gained[student] = None
        script = self._submissions[holders[student]]
        works = tuple(self._typed_from(made, pages[made.page - 1] if made.page else [], work) for work in script.works)
        pictures = tuple(dict.fromkeys([*script.pictures, made.picture]))
        self._submissions[holders[student]] = replace(script, works=works, pictures=pictures)
        self._notices = [it for it in self._notices if (it.paper, it.missing_page) != (paper.code, made.page)]
        return True

    def _typed_from(self, made: PageDecision, fields: Sequence[Field], work: Work) -> Work:
        """Return `work` with an empty answer, for a marker to type, for each of its parts among `fields`.

        `fields` are the boxes of a scanned page that a marker assigned to a paper in the decision `made`.
        """
        answers = dict(work.answers)
        for field in fields:
            if field.problem == work.problem + 1 and (earlier := answers.get(field.part)):
                why = notice("placed-box-beside-other" if earlier.text else "placed-box", other=earlier.text[:60])
                if len(self._key.layouts_of(self._papers[str(made.paper)])) > 1 and field.unit:
                    why = with_remark(why, "placed-box-unit")
                others = () if earlier.is_unscanned or earlier == Answer("") else sources_of(earlier)
                printed, now = parse_unit(field.unit), work.question(self._exam).askable[field.part].input.unit
                answers[field.part] = Answer(
                    "",
                    bare=printed if printed.dimension == now.dimension and printed.factor != now.factor else None,
                    damaged=why.message,
                    handwriting=Handwriting("A page that you placed", made.picture, _WHOLE_PAGE),
                    sources=(*others, (made.picture, None)),
                )
        return replace(work, answers=answers)

    def _nameless_papers(self) -> list[NamelessPaper]:
        doubts: dict[str | None, list[Notice]] = defaultdict(list)
        for entry in self._notices:
            if entry.kind == "identity":
                doubts[entry.id].append(entry)
        reissued = set(self._key.reissued)
        scripts = [
            script
            for script in self._submissions
            if (paper := self._papers.get(script.variant or "")) and not script.moodle
            if paper.student is None or paper.code in reissued
        ]
        own = [
            [
                made
                for made in self._decisions.on(PaperDecision(paper=str(script.variant)))
                if self._is_about(made, script, is_guessed=script.id in doubts)
            ]
            for script in scripts
        ]
        used = {made.id for some in own for made in some}
        unused = [made for made in self._decisions.current(PaperDecision) if made.person and made.id not in used]
        papers = {paper for paper, holders in Counter(script.variant for script in scripts).items() if holders == 1}
        self._notices += [
            notice("given-paper-gone", who=_name(made), paper=made.paper) for made in unused if made.paper not in papers
        ]
        return [
            self._nameless(
                script, doubts.get(script.id, []), made, [it for it in unused if it.paper == script.variant in papers]
            )
            for script, made in zip(scripts, own, strict=True)
        ]

    def _is_about(self, made: PaperDecision, script: Submission, *, is_guessed: bool) -> bool:
        """Return whether `made`, a marker's decision on who owns a paper, was made on `script`.

        It no longer applies once a spreadsheet names a third student: neither the earlier owner nor the marker's
        choice.
        """
        is_same_student = script.id in (self.people.find(ref) for ref in (made.filed, made.person) if ref)
        if not made.pictures:
            return is_same_student
        is_unnamed = is_guessed or script.id == script.variant
        return not set(made.pictures).isdisjoint(script.pictures) and (is_same_student or is_unnamed)

    def _nameless(
        self, script: Submission, doubts: list[Notice], made: Sequence[PaperDecision], unused: Sequence[PaperDecision]
    ) -> NamelessPaper:
        decision = agreed(made)
        owner = self.people.find(decision.person) if decision and decision.person else None
        if owner is None:
            new = [notice("disputed", decisions=disagreement(made, placement))] if are_in_conflict(made) else []
            new += [notice("placement-unused", decision=placement(it)) for it in (decision, *unused) if it]
            for doubt in new:
                picture = next(iter(script.pictures), None)
                entry = notice("paper-in-doubt", script.id, picture=picture, paper=script.variant, why=doubt.message)
                self._notices.append(entry)
                doubts = [*doubts, entry]
        return NamelessPaper(script, tuple(doubts), (*made, *unused), owner)

    def _give_papers(self) -> None:
        """Put each nameless paper, and the notices on its pages, under the id of the owner that a marker chose.

        All are moved at once, since two papers may have to change places.
        """
        owners = {id(paper.submission): paper.owner for paper in self.nameless if paper.owner}
        moved = {paper.submission.id: paper.owner for paper in self.nameless if paper.owner}
        for at, script in enumerate(self._submissions):
            if (owner := owners.get(id(script), script.id)) != script.id:
                ref = self.people.ref(owner)
                self._submissions[at] = replace(script, id=owner, name=ref.name, email=ref.email)
                self._filed_as |= {(owner, work.issued.code): script.id for work in script.works}
                self._gained[owner] = None
                self.given.add(script.variant)
                self._notices = [_readdressed(entry, script, ref) for entry in self._notices]
        self._notices = [entry for entry in self._notices if not (entry.kind == "identity" and entry.id in moved)]
        for paper in (paper for paper in self.nameless if paper.owner and paper.needs_decision):
            code = paper.submission.variant
            self._notices.append(notice("paper-given-to-changed-id", paper.owner, paper=code, who=paper.owner))
        present = {script.id for script in self._submissions}
        for variant in self._key.variants:
            if variant.listed and variant.student in moved and variant.student not in present:
                name, owner = who(variant.holder.id, variant.name), moved[variant.holder.id]
                self._notices.append(notice("paper-was-another-s", variant.student, who=name, who_else=owner))

    def _join_scripts(self) -> None:
        """Join each paper that a student was given with their other work. Answers that differ go to review."""
        for student in self._gained:
            self._notices = [entry for entry in self._notices if (entry.kind, entry.id) != ("absent", student)]
            files: dict[str, list[Submission]] = defaultdict(list)
            for number, script in enumerate((script for script in self._submissions if script.id == student), 1):
                files["Moodle" if script.moodle else f"script {number}"].append(script)
            if len(files) > 1:
                joined = merge({name: Answers(tuple(own), (), False) for name, own in files.items()}, self._exam)
                self._submissions = [*(it for it in self._submissions if it.id != student), *joined.submissions]
                self._notices += [entry for entry in joined.review if entry.kind == "identity"]


def is_unknown(entry: Notice) -> bool:
    """Return whether a notice is about a scanned page that belongs to nobody yet."""
    return entry.kind == "page" and entry.id is None and entry.picture is not None


def placement(made: PageDecision | PaperDecision) -> str:
    """Return a decision as words that can follow "it was", such as "given to 017 (Ana Novak)"."""
    if not made.outcome:
        return "put back in the review queue"
    if isinstance(made, PaperDecision):
        return f"given to {_name(made)}"
    page = f"answer page {made.page}" if made.page else "working"
    return "ignored" if made.left else f"taken for {page} of {_name(made)}"


def disagreement(decisions: Iterable[_Made], describe: Callable[[_Made], str]) -> str:
    """Return a text with each marker's decision, such as "given full marks by Ana, and given no marks by Bor"."""
    return ", and ".join(f"{describe(made)} by {made.marker or 'the lecturer'}" for made in decisions if made.outcome)


def _name(made: Decision) -> str:
    return who(made.person.id, made.person.name) if made.person else ""


def _is_for_nameless_paper(made: PageDecision) -> bool:
    return made.person is not None and made.person.id == made.paper


def _boxes(fields: Iterable[Field]) -> frozenset[object]:
    return frozenset((field.label, field.page, field.unit) for field in fields)


def _readdressed(entry: Notice, script: Submission, owner: StudentRef) -> Notice:
    """Return the notice under the owner's id and name if it is about a page of this script, and else unchanged."""
    if entry.id != script.id or entry.kind == "identity" or entry.picture not in script.pictures:
        return entry
    message = entry.message.replace(f"of {who(script.id, script.name)}", f"of {who(owner.id, owner.name)}")
    return structs.replace(entry, id=owner.id, message=message)
