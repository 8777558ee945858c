"""The page's lists: the queue, the gallery, the students and the notes."""

import heapq
from collections.abc import Iterator
from typing import get_args

from grader.class_marking import unsettled
from grader.decisions.log import OnNote, OnPage, OnPaper
from grader.decisions.owners import is_stray
from grader.intake.class_list import who
from grader.notices import HEADINGS, Notice, NoticeKind, by_urgency, notice
from grader.review.items import Item, NoteItem, PageItem, PaperItem
from grader.review.marked_folder import MarkedFolder
from grader.review.search import Person, matching
from grader.review.views import View

GALLERY_PAGE = 20
_URGENCY = {kind: rank for rank, kind in enumerate(get_args(NoticeKind))}


def queue(folder: MarkedFolder) -> list[View]:
    """Pages and papers come first, since whose they are changes what else waits."""
    owners, decisions = folder.to_mark.owners, folder.decisions
    pages = [entry.picture for entry in owners.answers.review if entry.picture and is_stray(entry)]
    papers = [
        PaperItem(str(one.submission.variant), one.submission.id)
        for one in owners.nameless
        if one.is_in_doubt and not decisions.settles(one.owned_by(None).subject)
    ]
    boxes = [(kind, item, one.name) for one in folder.summaries.values() for kind, item in one.waiting]
    return [
        *(_queued(PageItem(picture), HEADINGS["page"], "Unknown page", "") for picture in dict.fromkeys(pages)),
        *(_queued(item, HEADINGS["identity"], "Nameless paper", item.paper) for item in papers),
        *(
            _queued(item, HEADINGS[kind], name or item.student, f"{item.problem}.{item.part}")
            for kind, item, name in sorted(boxes, key=lambda box: _URGENCY[box[0]])
        ),
    ]


def _queued(item: Item, heading: str, title: str, detail: str) -> View:
    return {"item": item, "heading": heading, "title": title, "detail": detail}


def gallery(folder: MarkedFolder, page: int) -> View:
    glances = [one for summary in folder.summaries.values() for one in summary.glances]
    pages = max(1, -(-len(glances) // GALLERY_PAGE))
    page = min(max(page, 1), pages)
    shown = heapq.nsmallest(page * GALLERY_PAGE, glances, key=lambda one: one.certainty)[(page - 1) * GALLERY_PAGE :]
    boxes = [{**one._asdict(), "name": folder.summaries[one.item.student].name} for one in shown]
    return {"page": page, "pages": pages, "boxes": boxes}


def people(folder: MarkedFolder) -> dict[str, Person]:
    """Those who were marked, the rest of the roster, and the nameless papers that nobody handed in."""
    found = {student: Person(student, one.name, one.paper) for student, one in folder.summaries.items()}
    taken = {one.paper for one in found.values()}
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
            **one._asdict(),
            "isSpare": one.id == one.paper,
            "pages": list(_has_pages(folder, one)),
            "marks": (own := folder.summaries.get(one.id))
            and {"points": own.points, "maxPoints": own.max_points, "waiting": len(own.waiting)},
        }
        for one in found[:most]
    ]
    return {"students": rows, "count": len(found)}


def _has_pages(folder: MarkedFolder, person: Person) -> Iterator[bool]:
    """For each of their answer pages, whether there are answers for it."""
    answered = {
        (work.problem + 1, part)
        for one in folder.to_mark.handed_in.get(person.id, ())
        for work in one.works
        for part, answer in work.answers.items()
        if answer.text or answer.handwriting
    }
    for parts in folder.to_mark.owners.answer_pages(person.paper) if person.paper else ():
        yield bool(parts & answered)


def notes(folder: MarkedFolder) -> list[Notice]:
    """The entries of the review list that have no place in the queue."""
    owners, sources = folder.to_mark.owners, folder.sources
    queued = {doubt for one in owners.nameless for doubt in one.doubts}
    entries = [
        *(entry for one in folder.summaries.values() for entry in one.notes),
        *(one for one in owners.answers.review if not (is_stray(one) or one.message in queued)),
        *sources.earlier.losses(),
        *folder.to_mark.marker.overrides.review,
        *(notice("file-note", note=note) for note in sources.notes),
    ]
    return list(by_urgency(unsettled(dict.fromkeys(entries), folder.decisions)))


def notes_view(folder: MarkedFolder) -> View:
    def shown(entry: Notice) -> View:
        student = entry.id if entry.id in folder.summaries else None
        heading = HEADINGS.get(entry.kind, "For the record")
        return {
            "item": NoteItem(entry.id, entry.message),
            "heading": heading,
            "student": student,
            "picture": entry.picture,
        }

    return {"notes": [shown(entry) for entry in notes(folder)], "settled": list(_settled(folder))}


def _settled(folder: MarkedFolder) -> Iterator[View]:
    """Decisions that no student's script leads back to."""
    pages = folder.to_mark.owners.stray_pages
    for made in filter(lambda made: made.is_something, folder.decisions.standing()):
        if isinstance(made, OnPage) and made.picture in pages:
            yield {"item": PageItem(made.picture), "about": pages[made.picture].message, "said": outcome(made, folder)}
        elif isinstance(made, OnPaper):
            item = PaperItem(made.paper, made.handed_in)
            yield {"item": item, "about": f"Paper {made.paper}.", "said": outcome(made, folder)}
        elif isinstance(made, OnNote):
            yield {"item": NoteItem(made.student, made.message), "about": made.message, "said": outcome(made, folder)}


def outcome(made: OnPage | OnPaper | OnNote, folder: MarkedFolder) -> str:
    if not made.is_something:
        return "put back among what waits"
    if isinstance(made, OnNote) or made.student is None:
        return "left as it is" if isinstance(made, OnNote) else "ignored"
    person = who(made.student, own.name if (own := folder.summaries.get(made.student)) else "")
    if isinstance(made, OnPaper):
        return f"given to {person}"
    return f"taken for {f'answer page {made.page}' if made.page else 'working'} of {person}"
