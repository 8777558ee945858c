"""How a long task reports its progress."""

from collections.abc import Callable

# It takes a task's name and size, and returns a function to call with each amount that is finished.
Progress = Callable[[str, int], Callable[[int], None]]


def unwatched(task: str, size: int) -> Callable[[int], None]:
    """Return a function that takes an amount of finished work and does nothing.

    Pass `unwatched` as the `Progress` of a task whose progress should not be shown.
    """
    return lambda amount: None
