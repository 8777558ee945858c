"""How long work tells whoever is watching how far it has got."""

from collections.abc import Callable

# Called with a task's name and its size; what it returns is called with each amount that gets done.
Progress = Callable[[str, int], Callable[[int], None]]


def unwatched(task: str, size: int) -> Callable[[int], None]:
    return lambda amount: None
