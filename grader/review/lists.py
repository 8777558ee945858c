"""The page's lists: the queue, the gallery, the students and the notices."""

import heapq
from collections.abc import Iterator
from typing import get_args

from msgspec import structs

from grader.decisions.log import NoticeDecision, PageDecision, PaperDecision, agreed
from grader.decisions.owners import NamelessPaper, is_unknown, placement
from grader.notices import HEADINGS, Notice, NoticeKind, by_urgency
from grader.review.items import Item, NoteItem, PageItem, PaperItem
from grader.review.marked_folder import MarkedFolder
from grader.review.search import Person, matching
from grader.review.views import View

GALLERY_PAGE = 20
_URGENCY = {kind: rank for rank, kind in enumerate(get_args(NoticeKind))}


def queue(folder: MarkedFolder) -> list[View]:
    """Return the entries of the review queue.

    Pages and papers come first, since their owners decide what else needs review.
    """
    owners = folder.to_mark.owners
    pages = [entry.picture for entry in owners.answers.review if entry.picture and is_unknown(entry)]
    papers = [paper_item(paper) for paper in owners.nameless if paper.needs_decision]
    boxes = [(kind, item, summary.name) for summary in folder.summaries.values() for kind, item in summary.queued]
    return [
        *(_queued(PageItem(picture), HEADINGS["page"], "Unknown page", "") for picture in dict.fromkeys(pages)),
        *(_queued(item, HEADINGS["identity"], "Nameless paper", item.paper) for item in papers),
        *(
            _queued(item, HEADINGS[kind], name or item.student, f"{item.problem}.{item.part}")
            for kind, item, name in sorted(boxes, key=lambda box: _URGENCY[box[0]])
        ),
    ]


def paper_item(paper: NamelessPaper) -> PaperItem:
    """Return the identifier that the review page uses for a nameless paper."""
    return PaperItem(str(paper.submission.variant), paper.submission.id)


def _queued(item: Item, heading: str, title: str, detail: str) -> View:
    return {"item": item, "heading": heading, "title": title, "detail": detail}


def gallery(folder: MarkedFolder, page: int) -> View:
    """Return one page of the list of boxes that no person has looked at, the least certain first."""
    entries = [entry for summary in folder.summaries.values() for entry in summary.gallery]
    pages = max(1, -(-len(entries) // GALLERY_PAGE))
    page = min(max(page, 1), pages)
    shown = heapq.nsmallest(page * GALLERY_PAGE, entries, key=lambda it: it.certainty)[(page - 1) * GALLERY_PAGE :]
    boxes = [{**entry._asdict(), "name": folder.summaries[entry.item.student].name} for entry in shown]
    return {"page": page, "pages": pages, "boxes": boxes}


def people(folder: MarkedFolder) -> dict[str, Person]:
    """Return everyone whom a marker can search for, by id.

    They are the marked students, the rest of the roster, and unused spare papers.
    """
    found = {student: Person(student, entry.name, entry.paper) for student, entry in folder.summaries.items()}
    taken = {entry.paper for entry in found.values()}
    for variant in folder.sources.key.variants:
        student = variant.student or variant.code
        if student in found and variant.student and not found[student].paper:
            found[student] = found[student]._replace(paper=variant.code)
        elif variant.listed and (variant.student or variant.code not in taken):
            found.setdefault(student, Person(student, variant.name, variant.code))
    return found


def search(folder: MarkedFolder, text: str, most: int) -> View:
    """Return the first `most` people that `text` finds, with their marks, and the number found."""
    found = matching(people(folder).values(), text)
    rows = [
        {
            **person._asdict(),
            "isSpare": person.id == person.paper,
            "pages": list(_has_pages(folder, person)),
            "marks": (own := folder.summaries.get(person.id))
            and {"points": own.points, "maxPoints": own.max_points, "waiting": len(own.queued)},
        }
        for person in found[:most]
    ]
    return {"students": rows, "count": len(found)}


def _has_pages(folder: MarkedFolder, person: Person) -> Iterator[bool]:
    """Yield, for each answer page of the person's paper, whether any answer on that page was handed in."""
    answered = {
        (work.problem + 1, part)
        for attempt in folder.to_mark.handed_in.get(person.id, ())
        for work in attempt.works
        for part, answer in work.answers.items()
        if answer.text or answer.handwriting
    }
    for fields in folder.to_mark.owners.answer_pages(person.paper) if person.paper else ():
        yield any((field.problem, field.part) in answered for field in fields)


def all_notices(folder: MarkedFolder) -> Iterator[Notice]:
    """Yield every notice on the class, whether or not it is dismissed or in the queue."""
    for summary in folder.summaries.values():
        yield from (*summary.notices, *summary.queued_notices)
    yield from folder.to_mark.notices()


def open_notices(folder: MarkedFolder) -> list[Notice]:
    """Return the notices that are not dismissed and have no item in the review queue, the most urgent first."""
    queued = {doubt for paper in folder.to_mark.owners.nameless for doubt in paper.doubts}
    notices = [
        *(entry for summary in folder.summaries.values() for entry in summary.notices),
        *(entry for entry in folder.to_mark.notices() if not (is_unknown(entry) or entry in queued)),
    ]
    return list(by_urgency(folder.to_mark.not_dismissed(dict.fromkeys(notices))))


def notes_view(folder: MarkedFolder) -> View:
    """Return the review page's data on the open notices, and on the decisions that are in no student's script."""

    def shown(entry: Notice) -> View:
        return {
            "item": NoteItem(entry.id, entry.message),
            "heading": HEADINGS.get(entry.kind, "For the record"),
            "student": entry.id if entry.id in folder.summaries else None,
            "picture": entry.picture,
        }

    decided = [{"item": item, "about": about, "said": outcome(made, folder)} for item, about, made in _decided(folder)]
    return {"notes": [shown(entry) for entry in open_notices(folder)], "settled": decided}


def _decided(folder: MarkedFolder) -> Iterator[tuple[Item, str, PageDecision | PaperDecision | NoticeDecision]]:
    """Yield (item, sentence that describes it, decision) for each page, paper and notice that has a decision."""
    owners = folder.to_mark.owners
    for picture, entry in owners.unknown_pages.items():
        if picture not in owners.page_doubts and (made := agreed(folder.decisions.on(PageDecision(picture=picture)))):
            yield PageItem(picture), entry.message, made
    for paper in owners.nameless:
        if paper.owner and (given := agreed(paper.decisions)):
            yield paper_item(paper), f"Paper {given.paper}.", given
    for entry in dict.fromkeys(all_notices(folder)):
        if dismissal := agreed(folder.to_mark.dismissals(entry)):
            yield NoteItem(entry.id, entry.message), entry.message, dismissal


def outcome(made: PageDecision | PaperDecision | NoticeDecision, folder: MarkedFolder) -> str:
    """Return a decision as words that can follow "it was". The student is named by today's id."""
    if isinstance(made, NoticeDecision):
        return "dismissed" if made.left else "brought back"
    people = folder.to_mark.owners.people
    student = made.person and people.find(made.person)
    return placement(structs.replace(made, person=people.ref(student)) if student else made)
