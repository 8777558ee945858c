"""Opening an item, deciding on it and undoing that, for any number of tabs."""

from collections.abc import Hashable

from msgspec import structs

from grader.decisions.log import Decision, OnBox, OnNote, OnPage, OnPaper, Undo
from grader.decisions.owners import Nameless
from grader.intake.class_list import ClassList
from grader.review import lists
from grader.review.items import BoxItem, DecisionRequest, Item, NoteItem, PageItem, PaperItem
from grader.review.marked_folder import MarkedFolder
from grader.review.open_box import GONE, OpenBox
from grader.review.views import View, described
from reference.errors import Refusal


class Overtaken(Refusal):
    """The item is no longer as the tab showed it, so nothing was decided."""


class ReviewSession:
    """One thread at a time may use it."""

    def __init__(self, folder: MarkedFolder) -> None:
        self.folder = folder

    def state(self, tab: str) -> View:
        folder = self.folder
        return {
            "title": folder.sources.issued.title,
            "queue": lists.queue(folder),
            "settled": sum(one.is_something and not isinstance(one, OnNote) for one in folder.decisions.standing()),
            "gallery": sum(len(one.glances) for one in folder.summaries.values()),
            "notes": sum(not entry.routine for entry in lists.notes(folder)),
            "canUndo": folder.decisions.last_of(tab) is not None,
            "trouble": folder.trouble,
        }

    def open(self, item: Item) -> View:
        folder = self.folder
        if isinstance(item, BoxItem):
            box = self._box(item)
            return {"item": item, "version": box.version, **folder.views.box(box)}
        made = folder.decisions.on(self._undecided(item).subject)
        said = self._said(made) if made and made.is_something else None
        view = {"item": item, "version": made.id if made else "", "decided": said}
        if isinstance(item, PageItem):
            return {**view, "why": [folder.to_mark.owners.stray_pages[item.picture].message]}
        if isinstance(item, PaperItem):
            paper = self._nameless(item)
            one = paper.submission
            likeliest = one.written_id if one.id == one.variant else one.id
            return {**view, "why": paper.doubts, "pictures": one.pictures, "likeliest": "" if said else likeliest}
        return view

    def trial(self, request: DecisionRequest) -> View:
        if not isinstance(request.item, BoxItem):
            raise Refusal("only an answer can be tried.")
        return self.folder.views.trial(self._box(request.item), request)

    def script(self, student: str) -> View:
        to_mark = self.folder.to_mark
        if student not in to_mark.handed_in:
            raise Refusal(GONE)
        codes = {work.issued.code for one in to_mark.handed_in[student] for work in one.works}
        nameless = [
            PaperItem(str(one.variant), one.id)
            for one in (paper.submission for paper in to_mark.owners.nameless)
            if one.id in to_mark.owners.ids_of(student) and any(work.issued.code in codes for work in one.works)
        ]
        return {**self.folder.views.script(to_mark.marker.mark(to_mark.attempts(student))), "nameless": nameless}

    def decide(self, request: DecisionRequest) -> str:
        """It says what was done, once that is on the disk."""
        made: Decision
        if isinstance(request.item, BoxItem):
            box = self._box(request.item)
            self._check(request, box.version, box.undecided.subject)
            made = box.decision(request)
        else:
            undecided = self._undecided(request.item)
            if not isinstance(undecided, OnNote):  # two tabs can only agree on a note
                standing = self.folder.decisions.on(undecided.subject)
                self._check(request, standing.id if standing else "", undecided.subject)
            made = undecided if request.action == "withdraw" else self._settling(undecided, request)
        self.folder.add(made, request.tab, made)
        return f"{self._name(made)} was {self._said(made)}."

    def undo(self, tab: str) -> tuple[str, Item | None]:
        """The tab's own last decision, with what it was about."""
        made = self.folder.decisions.last_of(tab)
        if made is None:
            raise Refusal("This tab has nothing to undo.")
        is_hidden = self.folder.decisions.on(made.subject) is not made
        said = f"Undone: {self._name(made)} is no longer {self._said(made)}."
        if is_hidden:
            said = f"Your decision on {self._name(made)} is undone, but another tab has made a later one, which stands."
        self.folder.add(Undo(decision=made.id), tab, made)
        return said, self._item_of(made)

    def _check(self, request: DecisionRequest, version: str, subject: Hashable) -> None:
        if request.version != version:
            made = self.folder.decisions.on(subject)
            news = "This has changed since it was shown."
            if made and made.id not in request.version:
                news = f"In another tab this was {self._said(made)} meanwhile."
            raise Overtaken(f"{news} Yours is not saved yet: decide again to save it, or skip.")

    def _box(self, item: BoxItem) -> OpenBox:
        return OpenBox(item, self.folder.to_mark, self.folder.decisions)

    def _nameless(self, item: PaperItem) -> Nameless:
        for paper in self.folder.to_mark.owners.nameless:
            if (paper.submission.variant, paper.submission.id) == (item.paper, item.handed_in):
                return paper
        raise Refusal(GONE)

    def _undecided(self, item: PageItem | PaperItem | NoteItem) -> OnPage | OnPaper | OnNote:
        if isinstance(item, PaperItem):
            return self._nameless(item).owned_by(None)
        if isinstance(item, NoteItem):
            return OnNote(student=item.student, message=item.message)
        if item.picture not in self.folder.to_mark.owners.stray_pages:
            raise Refusal(GONE)
        return OnPage(picture=item.picture)

    def _settling(self, undecided: OnPage | OnPaper | OnNote, request: DecisionRequest) -> Decision:
        if isinstance(undecided, OnNote) or (isinstance(undecided, OnPage) and request.student is None):
            return structs.replace(undecided, left=True)
        student = " ".join((request.student or "").split())
        people = lists.people(self.folder)
        if isinstance(undecided, OnPaper):
            if not student or not student.isprintable():
                raise Refusal("Type the student's id, or choose them from the list.")
            fitting = [str(one.student) for one in ClassList(self.folder.sources.key).fitting(student)]
            alike = [one for one in people if one.casefold() == student.casefold()] or fitting
            return structs.replace(undecided, student=alike[0] if len(alike) == 1 else student)
        paper = people[student].paper if student in people else None
        if paper is None or request.page > len(self.folder.to_mark.owners.answer_pages(paper)):
            raise Refusal("That student has no such page. Choose one from the list.")
        # Pages are placed before nameless papers find their owners.
        ids = self.folder.to_mark.owners.ids_of(student)
        nameless = (one.submission for one in self.folder.to_mark.owners.nameless)
        filed = next((one.id for one in nameless if one.variant == paper and one.id in ids), student)
        if not (request.page or student in self.folder.summaries):
            raise Refusal("That student has no answers yet. Place their answer page first.")
        return structs.replace(undecided, student=filed, paper=paper, page=request.page)

    def _said(self, made: Decision) -> str:
        return described(made) if isinstance(made, OnBox) else lists.outcome(made, self.folder)

    def _name(self, made: Decision) -> str:
        if isinstance(made, OnBox):
            own = self.folder.summaries.get(made.student)
            return f"{made.problem}.{made.part} of {(own and own.name) or made.student}"
        return f"Paper {made.paper}" if isinstance(made, OnPaper) else f"The {made.__struct_config__.tag}"

    def _item_of(self, made: Decision) -> Item | None:
        if isinstance(made, OnPaper):
            return PaperItem(made.paper, made.handed_in)
        if not isinstance(made, OnBox):
            return PageItem(made.picture) if isinstance(made, OnPage) else None
        items = [
            (work.answers[made.part].text != made.handed_in, student, one.attempt)
            for student in self.folder.students_with(made)
            for one in self.folder.to_mark.handed_in[student]
            for work in one.works
            if work.issued.code == made.code and made.part in work.answers
        ]
        return BoxItem(*min(items)[1:], made.problem, made.part) if items else None
