"""The one exception that bad input raises, and the wording that says how to correct the input."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager


class Refusal(Exception):
    """Input that can't be used. The message names the file, the place, and how to correct the input."""

    def __init__(self, problem: str, *place: str) -> None:
        super().__init__(problem, *place)
        self.problem = problem
        self.place = place

    def __str__(self) -> str:
        return f"{', '.join(self.place)}: {self.problem}" if self.place else self.problem


@contextmanager
def located(*place: str) -> Iterator[None]:
    """Add `place` to the front of the location of any `Refusal` that is raised inside the `with` block.

    For example, `with located("given T")` makes the error message say that the error is in the given T.
    """
    try:
        yield
    except Refusal as refusal:
        raise Refusal(refusal.problem, *place, *refusal.place) from None


def check_known(name: str, known: Collection[str], problem: str, *place: str) -> None:
    """Refuse a name that is not among `known`, as in: there is no step "tua". Did you mean "tau"?"""
    if name not in known:
        raise Refusal(f'{problem} "{name}". {suggest(name, known)}', *place)


def suggest(name: str, known: Iterable[str], otherwise: str = "") -> str:
    """Return a sentence that corrects a misspelt name by giving the nearest known name.

    If no name is near, the sentence is `otherwise`, or by default a list of all the names.
    """
    from difflib import get_close_matches

    names = list(known)
    by_skeleton = {_skeleton(candidate): candidate for candidate in reversed(names)}
    alike = [by_skeleton[match] for match in get_close_matches(_skeleton(name[:100]), by_skeleton, n=1)]
    # d and D are different names, so case is ignored only if no other name is near or only the case differs.
    same = [candidate for candidate in names if _skeleton(candidate) == _skeleton(name)]
    if nearest := get_close_matches(name[:100], same or names, n=1) or alike:
        return f'Did you mean "{nearest[0]}"?'
    return otherwise or (f"Choose from: {', '.join(names)}." if names else "Leave it out.")


def first_few(names: Sequence[object], most: int) -> str:
    """Return at most `most` of the names, and the number of the others, as in "a, b and 3 more"."""
    return ", ".join(map(str, names[:most])) + (f" and {len(names) - most} more" if len(names) > most else "")


def _skeleton(name: str) -> str:
    return name.casefold().replace("_", "").replace("-", "")
