"""Dates as Moodle and spreadsheet programs write them in any language: how to recognise them and sort them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property

from reference.files.table import Cell
from reference.typed.unit import read_unit
from reference.units import parse_unit

_WORD = re.compile(r"[^\W\d]+")
# Chinese, Japanese and Korean number their months, and need no entry.
_LANGUAGES = (
    "af az be bg bs ca cs da de de_AT el en es et fi fr gl hr hu id is it lt lv mk ms nb nl pl pt ro ru sk sl sq "
    "sr sr_Latn sv tr uk"
)
_SHORTEST = 3  # letters to which a program may cut a name
_NOT_IN_BABEL = {"mrz": {"de": 3}}  # a common short form of März
_TIME = re.compile(r"(?<![0-9.])([0-9]{1,2})[:.h時时] ?([0-9]{2})(?:[:.]([0-9]{2}))?(?![0-9.])")
_YEAR = re.compile(r"(?<![0-9])(?:19|20|25)[0-9]{2}(?![0-9])")  # 25: the Thai calendar
_HALF_OF_DAY = re.compile(r"(?i)(?<![a-z])([ap])\.? ?m\b\.?")
_WEEKDAY = re.compile(r"^[^\W\d]+,")
_IN_DIGITS = ""  # in place of a language
_DAY, _MONTH, _ANY_YEAR = "(?:0?[1-9]|[12][0-9]|3[01])", "(?:0?[1-9]|1[0-2])", "(?:19|20)?[0-9]{2}"
_DATE_IN_DIGITS = re.compile(
    rf"(?:{_DAY}([./-]) ?{_DAY}\1 ?{_ANY_YEAR}|[0-9]{{4}}-{_MONTH}-{_DAY})(?:[ T][0-9:]+)?(?: ?г\.)?"
    rf"|{_DAY}\.(?:0[1-9]|1[0-2])\."
)
_DATE_IN_WORDS = re.compile(rf"(?:{_DAY}[ ./-]{{1,2}})?([^\W\d]{{3,9}})\.?(?:[ ./-]{{1,2}}[0-9]{{1,4}})?")

_Date = tuple[int, int, int]  # year, month, day


def is_moment(text: str) -> bool:
    """Return whether a text holds a date and a time of day."""
    return len(text) < 80 and bool(_TIME.search(text)) and len(re.findall("[0-9]+", text)) >= 4


def is_date(cell: Cell) -> bool:
    """Return whether a cell holds a date, or a date as a CSV file has it: 22.May, May-22 or 22.05.2026."""
    if cell.kind != "text":
        return cell.kind == "date"
    words = _DATE_IN_WORDS.fullmatch(cell.text)
    return bool(_DATE_IN_DIGITS.fullmatch(cell.text) or (words and words[1] != cell.text and _is_month(words[1])))


def _is_month(word: str) -> bool:
    # Units come first: they win over any month that begins alike, and most sheets then never load the months.
    return read_unit(word, parse_unit("")) is None and bool(_months_named(word))


class Calendar:
    """Sorts dates by reading them in the language that can read the most of a file's `moments`."""

    def __init__(self, moments: Iterable[str]) -> None:
        self._moments = set(moments)

    def by_time(self, moments: Sequence[str]) -> list[int] | None:
        """Return the indexes of `moments` from the earliest to the latest. Equal moments keep their order.

        The result is None if a moment can't be read, or if two equally likely languages give different orders.
        """
        if not all(map(is_moment, moments)):
            return None
        days, seconds = zip(*map(_day_and_second, moments), strict=True)
        # On one day the date needn't be understood.
        readings = self._readings(days) if len(set(days)) > 1 else [[(0, 0, 0)] * len(days)]
        orders = {
            tuple(index for *_, index in sorted(zip(dates, seconds, range(len(days)), strict=True)))
            for dates in readings
        }
        return list(orders.pop()) if len(orders) == 1 else None

    def _readings(self, days: Sequence[str]) -> list[list[_Date]]:
        """Return the texts `days`, such as "22 May 2026", as (year, month, day): one list for each language.

        Only languages that can read all of `days` count, and of those only the ones that read most of the file's dates.
        """
        dates = [_dates(day) for day in days]
        readings = {
            language: [date.get(language) or date[_IN_DIGITS] for date in dates]
            for language in set().union(*dates)
            if all(language in date or _IN_DIGITS in date for date in dates)
        }
        best = max((self._explained[language] for language in readings), default=0)
        return [reading for language, reading in readings.items() if self._explained[language] == best]

    @cached_property
    def _explained(self) -> Counter[str]:
        """For each language, how many of the different dates in the file, such as "22 May 2026", it can read."""
        days = {_day_and_second(moment)[0] for moment in self._moments if is_moment(moment)}
        return Counter(language for day in days for language in _dates(day))


def _day_and_second(moment: str) -> tuple[str, int]:
    time = list(_TIME.finditer(moment))[-1]
    hour = int(time[1])
    if half := _HALF_OF_DAY.search(moment):
        hour = hour % 12 + 12 * (half[1] in "pP")
    day = _HALF_OF_DAY.sub("", moment[: time.start()] + moment[time.end() :])
    return " ".join(day.split()), hour * 3600 + int(time[2]) * 60 + int(time[3] or 0)


def _dates(day: str) -> dict[str, _Date]:
    """Return the (year, month, day) that a text stands for, by each language that can read it."""
    year = _YEAR.search(day)
    if not year:
        return {}
    numbers = [int(number) for number in re.findall("[0-9]+", day[: year.start()] + " " + day[year.end() :])]
    if len(numbers) == 1:
        named = [pair for word in _WORD.findall(_WEEKDAY.sub("", day)) for pair in _months_named(word).items()]
        names = Counter(language for language, _ in named)
        return {language: (int(year[0]), month, numbers[0]) for language, month in named if names[language] == 1}
    if len(numbers) == 2 and year.start() == 0:
        return {_IN_DIGITS: (int(year[0]), numbers[0], numbers[1])}
    if len(numbers) == 2 and "/" not in day:  # 01/02/2026 has two readings
        return {_IN_DIGITS: (int(year[0]), numbers[1], numbers[0])}
    return {}


def _months_named(word: str) -> Mapping[str, int]:
    """Return the number of the month that a word, or the start of a word, means, by each language that has the word.

    Languages can disagree: listopada is October in Croatian and November in Polish.
    """
    return _months().get(word.casefold(), {})


@cache
def _months() -> dict[str, dict[str, int]]:
    """Return the months' numbers, by word and then by language.

    Loading takes a few tenths of a second, so it is done on first use.
    """
    months: dict[str, dict[str, int]] = defaultdict(dict, _NOT_IN_BABEL)
    for language in _LANGUAGES.split():
        for word, month in _words(language).items():
            months[word][language] = month
    return months


def _words(language: str) -> dict[str, int]:
    from babel.dates import get_month_names

    names = {
        _WORD.findall(name)[-1].casefold(): month  # Catalan has "de gener"
        for width in ("abbreviated", "wide")
        for context in ("format", "stand-alone")
        for month, name in get_month_names(width, context, language).items()
        if _WORD.search(name)
    }
    beginnings: dict[str, set[int]] = defaultdict(set)
    for name, month in names.items():
        for length in range(_SHORTEST, len(name)):
            beginnings[name[:length]].add(month)
    return {word: min(months) for word, months in beginnings.items() if len(months) == 1} | names
