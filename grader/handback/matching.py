"""Which row of a worksheet is whose. Whatever is ambiguous or contradictory is matched with nobody."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from grader.handback.outcome import MatchedBy
from grader.handback.worksheet import Participant, Worksheet
from grader.intake.class_list import who, words_of
from reference.exam.headings import EMAIL, id_after_excel, skeleton, tidy


class Person(NamedTuple):
    id: str
    name: str
    email: str
    has_id: bool = True  # a nameless paper is listed under its code

    @property
    def address(self) -> str:
        """Moodle's download gives it in place of an id that the student lacks."""
        return (self.email or (self.id if EMAIL.fullmatch(self.id) else "")).casefold()


class Match(NamedTuple):
    row: Participant
    by: MatchedBy


def match(people: Sequence[Person], sheet: Worksheet) -> dict[str, Match | str]:
    """By id, each person's row, or why they have none. Absent students count too, since a row may be theirs."""
    finder = _Finder(people, sheet)
    claims: dict[Person, list[Match]] = defaultdict(list)
    faults: dict[Person, str] = {}
    doubts: dict[Person, str] = {}  # from a namesake's row, which takes nothing from a row with the right id
    numbers = Counter(row.number for row in sheet.participants)
    for row in sheet.participants:
        fitting, by, fault = finder.owners(row)
        if numbers[row.number] > 1:
            fault = "has the same participant's number as another line"
        for person in fitting:
            if fault:
                (doubts if by == "name" else faults).setdefault(person, f"line {row.line} {fault}")
            else:
                claims[person].append(Match(row, by))

    def outcome(person: Person) -> Match | str:
        own = claims[person]
        if len(own) > 1:
            return f"lines {own[0].row.line} and {own[1].row.line} both fit"
        return faults.get(person) or (own[0] if own else doubts.get(person, "no line has their id, address or name"))

    return {person.id: outcome(person) for person in people}


class _Finder:
    def __init__(self, people: Sequence[Person], sheet: Worksheet) -> None:
        self._by_id = _index((one for one in people if one.has_id), lambda one: id_after_excel(one.id))
        self._by_email = _index(people, lambda one: one.address)
        self._by_name = _index(people, lambda one: _spelling(one.name))
        self._names = Counter(_spelling(row.name) for row in sheet.participants)
        self._id_number = sheet.id_number
        # A site's ID numbers need not be those of the roster, which may be its user names.
        columns = [one for one in (sheet.id_number, *sheet.other_ids) if one is not None]
        self._id_columns = [one for one in columns if self._holds_ids(sheet, one)]

    def owners(self, row: Participant) -> tuple[list[Person], MatchedBy, str | None]:
        """Those whom the row may be of, and what is wrong with it, to follow "line 7"."""
        ids = list(filter(None, (tidy(row.cells[column]) for column in self._id_columns)))
        by_id = list(dict.fromkeys(person for one in ids for person in self._with_id(one)))
        by_email = self._by_email.get(row.email.casefold(), [])
        if not by_id and not by_email:
            named = self._by_name.get(_spelling(row.name), [])
            return named, "name", self._against_name(row, named, ids)
        by: MatchedBy = "id" if by_id else "email"
        fitting = [one for one in by_id if one in by_email] if by_id and by_email else by_id or by_email
        if not fitting:
            return by_id + by_email, by, f"has the id of {_called(by_id)} and the address of {_called(by_email)}"
        if len(fitting) > 1:
            return fitting, by, f"fits {_called(fitting)}"
        person = fitting[0]
        namesakes = self._by_name.get(_spelling(row.name), [])
        if person.name and namesakes and person not in namesakes:
            return fitting, by, f"has their {_WORDS[by]}, but the name of {_called(namesakes)}"
        if not by_id and ids and _has_own_id(person):
            return fitting, by, f'has their address, but the id "{ids[0][:100]}"'
        if not (by_id and by_email) and _are_other_names(person.name, row.name):
            return fitting, by, f'has their {_WORDS[by]}, but the name "{row.name[:100]}"'
        if _are_other_addresses(person, row) and person not in namesakes:
            return fitting, by, f'has their id, but the address "{row.email[:100]}"'
        return fitting, by, None

    def _against_name(self, row: Participant, named: Sequence[Person], ids: Sequence[str]) -> str | None:
        if len(named) != 1 or self._names[_spelling(row.name)] > 1:
            return "has their name, but someone else has that name too"
        ids = [*ids, *(filter(None, [row.cells[self._id_number]]) if self._id_number else ())]
        if ids and _has_own_id(named[0]):
            return f'has their name, but the id "{ids[0][:100]}"'
        return f'has their name, but the address "{row.email[:100]}"' if _are_other_addresses(named[0], row) else None

    def _with_id(self, text: str) -> list[Person]:
        """A spreadsheet drops leading zeros. It never adds them, and it changes no letter."""
        fitting = self._by_id.get(id_after_excel(text), [])
        is_intact = not text.isdecimal() or text != id_after_excel(text)
        return [one for one in fitting if is_intact and one.id == text] or fitting

    def _holds_ids(self, sheet: Worksheet, column: int) -> bool:
        cells = {tidy(row.cells[column]) for row in sheet.participants} - {""}
        fitting = sum(bool(self._with_id(cell)) for cell in cells)
        # Under a heading that we don't know, a room's number may equal a student's id by chance.
        least = 1 if column == sheet.id_number else min(len(sheet.participants), len(self._by_id)) // 2 + 1
        return fitting >= least


_WORDS = {"id": "id", "email": "address"}


def _index(people: Iterable[Person], key: Callable[[Person], str]) -> dict[str, list[Person]]:
    index = defaultdict(list)
    for person in filter(key, people):
        index[key(person)].append(person)
    return index


def _spelling(name: str) -> str:
    return " ".join(sorted(words_of(unicodedata.normalize("NFC", name))))


def _has_own_id(person: Person) -> bool:
    return person.has_id and not EMAIL.fullmatch(person.id)


def _are_other_addresses(person: Person, row: Participant) -> bool:
    return bool(person.address and row.email) and person.address != row.email.casefold()


def _are_other_names(one: str, other: str) -> bool:
    """They share no word. A name in Cyrillic says nothing about one in Latin letters."""
    words = [set(filter(None, map(skeleton, re.split(r"[\s,-]+", name)))) for name in (one, other)]
    scripts = [{unicodedata.name(word[0], "?").split()[0] for word in some} for some in words]
    return bool(scripts[0] & scripts[1]) and not words[0] & words[1]


def _called(people: Sequence[Person]) -> str:
    return " and ".join(who(one.id, one.name) for one in people[:3])
