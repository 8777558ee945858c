"""A marker on the review page, with no browser."""

from grader.review.items import BoxItem, DecisionRequest
from grader.review.marked_folder import MarkedFolder
from grader.review.session import ReviewSession
from reference.progress import unwatched


def box(student, part, attempt=1):
    return BoxItem(student, attempt, 1, part)


class Lecturer:
    def __init__(self, out, tab="a", marker=""):
        self.folder, self.tab = MarkedFolder(out, unwatched), tab
        self.desk = ReviewSession(self.folder, marker)

    def decide(self, item, **request):
        self.folder.refresh()
        return self.desk.decide(
            DecisionRequest(item=item, version=self.desk.open(item)["version"], tab=self.tab, **request)
        )

    def mark(self, item, fraction, **request):
        return self.decide(item, action="mark", fraction=fraction, **request)

    def undo(self):
        return self.desk.undo(self.tab)

    @property
    def queue(self):
        self.folder.refresh()
        return [entry["item"] for entry in self.desk.state(self.tab)["queue"]]

    def finish(self):
        return self.folder.write_results()
