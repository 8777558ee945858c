"""When a quiz opens and closes, and how long an attempt may take."""

import datetime
import re
from collections.abc import Iterator
from typing import Any

from reference.errors import Refusal
from reference.typed.words import with_words

_EXAMPLE = "such as 2027-01-14T09:00:00, or with the time zone 2027-01-14T09:00:00+01:00"
_WHOLE_DAY = {"opens": datetime.time(0, 0), "closes": datetime.time(23, 59)}
_YEARS = range(2000, 3000)
_DURATION = (
    r"(?:(?P<hours>[0-9]{1,2}(?:[.,][0-9]{1,2})?) ?{hours}\.? ?)?"
    r"(?:(?:{before_minutes} )?(?P<minutes>[0-9]{1,4}) ?(?:{minutes}|')?\.?)?"
)
_MAY_BE_MINUTES = re.compile(r"[.,](?!00|25|50)[0-5][0-9]")  # 1.30 h is seldom meant as 78 minutes


def with_times_as_text(table: dict[str, Any]) -> dict[str, Any]:
    """Return the exam file's table with `opens` and `closes` checked, and as ISO 8601 text as in the key."""
    times = {name: _time(name, table[name]) for name in _WHOLE_DAY if table.get(name, "") != ""}
    if len(times) == 2 and times["closes"].timestamp() <= times["opens"].timestamp():
        raise Refusal("the quiz would close before it opens. Give a later time.", "closes")
    return table | {name: time.isoformat() for name, time in times.items()}


def _time(name: str, written: object) -> datetime.datetime:
    text = written.isoformat() if isinstance(written, datetime.date) else written
    if not (isinstance(text, str) and re.match(r"\d{4}-\d\d-\d\d($|[T ]\d\d:)", text)):
        raise Refusal(f"write a date and a time, {_EXAMPLE}.", name)
    try:
        time = datetime.datetime.fromisoformat(text)
    except ValueError:
        raise Refusal(f"there is no such time. Write one {_EXAMPLE}.", name) from None
    if time.year not in _YEARS:
        raise Refusal(f"{time.year} is not a possible year for a quiz. Write a time {_EXAMPLE}.", name)
    return datetime.datetime.combine(time, _WHOLE_DAY[name]) if len(text) == 10 else time


def timestamp(stored: str) -> int:
    """Return a stored time as Moodle's Unix time, or 0 for no time. A time with no zone is in this computer's zone."""
    return int(datetime.datetime.fromisoformat(stored).timestamp()) if stored else 0


def assumed_zones(opens: str, closes: str) -> Iterator[str]:
    """Yield a line such as `opens = 2027-01-14T09:00:00+01:00` for each time that takes this computer's time zone."""
    for name, stored in (("opens", opens), ("closes", closes)):
        if stored and (time := datetime.datetime.fromisoformat(stored)).tzinfo is None:
            yield f"{name} = {time.astimezone().isoformat()}"


def seconds_allowed(duration: str | int) -> int | None:
    """Return the time limit in seconds: 0 for no limit, and None if the text doesn't state one clear length."""
    if isinstance(duration, int):
        return max(0, 60 * duration)
    found = with_words(_DURATION).fullmatch(" ".join(duration.split()))
    if not found or _MAY_BE_MINUTES.search(found["hours"] or ""):
        return None
    hours, minutes = float((found["hours"] or "0").replace(",", ".")), int(found["minutes"] or 0)
    return round(3600 * hours) + 60 * minutes
