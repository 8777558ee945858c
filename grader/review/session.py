"""One marker's review: opening an item, deciding on it and undoing that, in any number of browser tabs."""

from collections.abc import Sequence

from msgspec import structs

from grader.decisions.answers import described
from grader.decisions.log import (
    AnswerDecision,
    Decision,
    NoticeDecision,
    PageDecision,
    PaperDecision,
    Undo,
    agreed,
    are_in_conflict,
)
from grader.decisions.owners import NamelessPaper
from grader.intake.class_list import ClassList
from grader.migrations.decisions import dismissed_by_sentence
from grader.notices import Notice
from grader.review import lists
from grader.review.items import BoxItem, DecisionRequest, Item, NoteItem, PageItem, PaperItem
from grader.review.marked_folder import MarkedFolder
from grader.review.open_box import GONE, OpenBox
from grader.review.views import View
from reference.errors import Refusal


class ItemChanged(Refusal):
    """The item is no longer as the tab showed it, so nothing was decided."""


class ReviewSession:
    """One marker's review of a marks folder. Only one thread at a time may use it.

    `marker` is the name under which the decisions are saved.
    """

    def __init__(self, folder: MarkedFolder, marker: str = "") -> None:
        self.folder, self.marker = folder, marker

    def state(self, tab: str) -> View:
        """Return the review queue and the counts that the review page's header shows, as a dictionary."""
        folder = self.folder
        return {
            "title": folder.sources.issued.title,
            "marker": self.marker,
            "queue": lists.queue(folder),
            "settled": sum(
                bool(it.outcome) and not isinstance(it, NoticeDecision) for it in folder.decisions.all_current
            ),
            "gallery": sum(len(summary.gallery) for summary in folder.summaries.values()),
            "notes": sum(not entry.routine for entry in lists.open_notices(folder)),
            "canUndo": folder.decisions.last_of(self.marker, tab) is not None,
            "trouble": folder.trouble,
        }

    def open(self, item: Item) -> View:
        """Return the data that the review page shows for one answer, scanned page, nameless paper or notice.

        The data include a `version` text. A request to decide on the item must send it back.
        """
        if isinstance(item, BoxItem):
            box = self._box(item)
            return {"item": item, "version": box.version, **self.folder.views.box(box)}
        owners, (_, current) = self.folder.to_mark.owners, self._blank_decision(item)
        view = {"item": item, "version": _version(current), "decided": None}
        if isinstance(item, PageItem):
            why = [owners.unknown_pages[item.picture].message, *filter(None, [owners.page_doubts.get(item.picture)])]
            made = agreed(self.folder.decisions.on(PageDecision(picture=item.picture)))
            return {**view, "why": why, "decided": made and self._said(made)}
        if isinstance(item, PaperItem):
            paper = self._nameless(item)
            script, owned = paper.submission, paper.owner and agreed(paper.decisions)
            likeliest = "" if owned else script.written_id if script.id == script.variant else script.id
            decided = self._said(owned) if owned else None
            return {
                **view,
                "why": [doubt.message for doubt in paper.doubts],
                "pictures": script.pictures,
                "likeliest": likeliest,
                "decided": decided,
            }
        return {**view, "decided": next((self._said(made) for made in current if made.outcome), None)}

    def trial(self, request: DecisionRequest) -> View:
        """Return the review page's preview of an answer's marks with the reading or mark in a marker's `request`.

        Nothing is saved.
        """
        if not isinstance(request.item, BoxItem):
            raise Refusal("only an answer can be tried.")
        return self.folder.views.trial(self._box(request.item), request)

    def script(self, student: str) -> View:
        """Return the review page's data on one student's marked attempts, with the nameless papers that they hold."""
        to_mark = self.folder.to_mark
        if student not in to_mark.handed_in:
            raise Refusal(GONE)
        own = (paper for paper in to_mark.owners.nameless if (paper.owner or paper.submission.id) == student)
        marked = to_mark.rules.mark(to_mark.attempts(student))
        return {**self.folder.views.script(marked), "nameless": [lists.paper_item(paper) for paper in own]}

    def decide(self, request: DecisionRequest) -> str:
        """Return a sentence that says what was decided, after saving the decision."""
        made: Decision
        if isinstance(request.item, BoxItem):
            box = self._box(request.item)
            self._check(request, box.version, box.current)
            made = box.decision(request)
            if are_in_conflict(box.current) and request.action == "accept" and request.text is None:
                raise Refusal("Markers disagree on this answer. Give it a mark, or type its reading.")
        else:
            made, current = self._blank_decision(request.item)
            if not isinstance(made, NoticeDecision):  # two tabs can only agree on a notice
                self._check(request, _version(current), current)
            made = structs.replace(made, replaces=tuple(decision.id for decision in current))
            if request.action != "withdraw":
                made = self._completed(made, request)
        self.folder.add(made, self.marker, request.tab)
        return f"{self._name(made)} was {self._said(made)}."

    def undo(self, tab: str) -> tuple[str, Item | None]:
        """Return a pair, after undoing the tab's last decision: a sentence that says so, and its item or None."""
        made = self.folder.decisions.last_of(self.marker, tab)
        if made is None:
            raise Refusal("This tab has nothing to undo.")
        said = f"Undone: {self._name(made)} is no longer {self._said(made)}."
        if made not in self.folder.decisions.all_current:
            said = f"Your decision on {self._name(made)} is undone, but another tab has made a later one, which counts."
        self.folder.add(Undo(decision=made.id), self.marker, tab)
        return said, self._item_of(made)

    def _check(self, request: DecisionRequest, version: str, current: Sequence[Decision]) -> None:
        """Raise `ItemChanged` if the answer, page, paper or notice has changed since the marker's browser showed it.

        It has if the version in `request` differs from today's `version`.
        """
        if request.version != version:
            news = "This has changed since it was shown."
            for made in (made for made in current if made.id not in request.version):
                where = f"By {made.marker or 'the lecturer'}" if made.marker != self.marker else "In another tab"
                news = f"{where} this was {self._said(made)} meanwhile."
            raise ItemChanged(f"{news} Yours is not saved yet: decide again to save it, or skip.")

    def _box(self, item: BoxItem) -> OpenBox:
        return OpenBox(item, self.folder.to_mark)

    def _nameless(self, item: PaperItem) -> NamelessPaper:
        for paper in self.folder.to_mark.owners.nameless:
            if lists.paper_item(paper) == item:
                return paper
        raise Refusal(GONE)

    def _blank_decision(
        self, item: PageItem | PaperItem | NoteItem
    ) -> tuple[PageDecision | PaperDecision | NoticeDecision, Sequence[Decision]]:
        """Return a pair: a decision on the item that decides nothing, and the current decisions on the item."""
        to_mark = self.folder.to_mark
        people = to_mark.owners.people
        if isinstance(item, PaperItem):
            paper = self._nameless(item)
            filed, pictures = people.ref(item.handed_in), paper.submission.pictures
            return PaperDecision(paper=item.paper, filed=filed, pictures=pictures), paper.decisions
        if isinstance(item, NoteItem):
            alike = (it for it in lists.all_notices(self.folder) if NoteItem(it.id, it.message) == item)
            entry = next(alike, Notice(item.student, item.message))
            person = None if entry.id is None else people.ref(entry.id)
            subject = entry.subject if entry.code else dismissed_by_sentence(entry)
            made = NoticeDecision(student=entry.id, person=person, notice=subject, message=entry.message)
            return made, to_mark.dismissals(entry)
        if item.picture not in to_mark.owners.unknown_pages:
            raise Refusal(GONE)
        return PageDecision(picture=item.picture), self.folder.decisions.on(PageDecision(picture=item.picture))

    def _completed(self, blank: PageDecision | PaperDecision | NoticeDecision, request: DecisionRequest) -> Decision:
        """Return the empty decision `blank`, filled in with the student and page number that a marker's request names.

        For a notice, or for a page with no student named, the decision says to leave it as it is.
        """
        if isinstance(blank, NoticeDecision) or (isinstance(blank, PageDecision) and request.student is None):
            return structs.replace(blank, left=True)
        student, owners = " ".join((request.student or "").split()), self.folder.to_mark.owners
        known = lists.people(self.folder)
        if isinstance(blank, PaperDecision):
            if not student or not student.isprintable():
                raise Refusal("Type the student's id, or choose them from the list.")
            fitting = [variant.holder.id for variant in ClassList(self.folder.sources.key).fitting(student)]
            alike = [other for other in known if other.casefold() == student.casefold()] or fitting
            student = alike[0] if len(alike) == 1 else student
            return structs.replace(blank, student=student, person=owners.people.ref(student))
        paper = known[student].paper if student in known else None
        if paper is None or request.page > len(owners.answer_pages(paper)):
            raise Refusal("That student has no such page. Choose one from the list.")
        if not (request.page or student in self.folder.summaries):
            raise Refusal("That student has no answers yet. Place their answer page first.")
        person, layout = owners.people.ref(student), owners.layout_of(paper)
        return structs.replace(blank, student=student, person=person, paper=paper, page=request.page, layout=layout)

    def _said(self, made: Decision) -> str:
        return described(made) if isinstance(made, AnswerDecision) else lists.outcome(made, self.folder)

    def _name(self, made: Decision) -> str:
        if isinstance(made, AnswerDecision):
            student = self.folder.to_mark.answers.students_with(made)[0]
            return f"{made.problem}.{made.part} of {self.folder.to_mark.owners.people.ref(student).name or student}"
        if isinstance(made, PaperDecision):
            return f"Paper {made.paper}"
        return "The page" if isinstance(made, PageDecision) else "The notice"

    def _item_of(self, made: Decision) -> Item | None:
        to_mark = self.folder.to_mark
        if isinstance(made, AnswerDecision):
            scripts = (script for script, _ in to_mark.answers.places_of(made))
            return next((BoxItem(script.id, script.attempt, made.problem, made.part) for script in scripts), None)
        if isinstance(made, PaperDecision):
            papers = (paper for paper in to_mark.owners.nameless if paper.submission.variant == made.paper)
            filed = made.filed and to_mark.owners.people.find(made.filed)
            return next((lists.paper_item(it) for it in papers if made.pictures or it.submission.id == filed), None)
        return PageItem(made.picture) if isinstance(made, PageDecision) else None


def _version(current: Sequence[Decision]) -> str:
    return " ".join(decision.id for decision in current)
