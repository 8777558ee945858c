"""Matching students to the rows of a worksheet. An ambiguous or contradictory row is matched with nobody."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple

from grader.handback.worksheet import Participant, Worksheet
from grader.intake.class_list import who, words_of
from reference.exam.headings import EMAIL, id_after_excel, skeleton, tidy

MatchedBy = Literal["id", "email", "name"]


class KnownStudent(NamedTuple):
    """A student who was marked or is on the roster."""

    id: str
    name: str
    email: str
    has_id: bool = True  # a nameless paper is listed under its code

    @property
    def address(self) -> str:
        """The email address in small letters. For a student with no id, Moodle's download gives it as the id."""
        return (self.email or (self.id if EMAIL.fullmatch(self.id) else "")).casefold()


class Match(NamedTuple):
    """A student's row, and the field by which the row was found."""

    row: Participant
    by: MatchedBy


def match(people: Sequence[KnownStudent], sheet: Worksheet) -> dict[str, Match | str]:
    """Return each student's worksheet row, or the reason why there is none, by student id.

    `people` must include the absent students, since a row may belong to one of them.
    """
    finder = _Finder(people, sheet)
    claims: dict[KnownStudent, list[Match]] = defaultdict(list)
    faults: dict[KnownStudent, str] = {}
    doubts: dict[KnownStudent, str] = {}  # faults of rows that fit by name alone; a row with the right id still counts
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

    def outcome(person: KnownStudent) -> Match | str:
        own = claims[person]
        if len(own) > 1:
            return f"lines {own[0].row.line} and {own[1].row.line} both fit"
        return faults.get(person) or (own[0] if own else doubts.get(person, "no line has their id, address or name"))

    return {person.id: outcome(person) for person in people}


class _Finder:
    """Finds the students who fit a row, by id, email address or name."""

    def __init__(self, people: Sequence[KnownStudent], sheet: Worksheet) -> None:
        self._by_id = _index((person for person in people if person.has_id), lambda person: id_after_excel(person.id))
        self._by_email = _index(people, lambda person: person.address)
        self._by_name = _index(people, lambda person: _spelling(person.name))
        self._names = Counter(_spelling(row.name) for row in sheet.participants)
        self._id_number = sheet.id_number
        # A site's ID numbers need not be those of the roster, which may be its user names.
        columns = [column for column in (sheet.id_number, *sheet.other_ids) if column is not None]
        self._id_columns = [column for column in columns if self._holds_ids(sheet, column)]

    def owners(self, row: Participant) -> tuple[list[KnownStudent], MatchedBy, str | None]:
        """Return a triple: the students who fit a row of Moodle's grading worksheet, how they fit, and a fault.

        They fit by "id", "email" or "name". The fault is None, or says why the row can't be used, in words that can
        follow "line 7", such as 'has their id, but the name "Ana Kos"'.
        """
        ids = list(filter(None, (tidy(row.cells[column]) for column in self._id_columns)))
        by_id = list(dict.fromkeys(person for text in ids for person in self._with_id(text)))
        by_email = self._by_email.get(row.email.casefold(), [])
        if not by_id and not by_email:
            named = self._by_name.get(_spelling(row.name), [])
            return named, "name", self._against_name(row, named, ids)
        by: MatchedBy = "id" if by_id else "email"
        fitting = [person for person in by_id if person in by_email] if by_id and by_email else by_id or by_email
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

    def _against_name(self, row: Participant, named: Sequence[KnownStudent], ids: Sequence[str]) -> str | None:
        """Return the reason why a row that fits by name alone can't be used, or None if it can."""
        if len(named) != 1 or self._names[_spelling(row.name)] > 1:
            return "has their name, but someone else has that name too"
        ids = [*ids, *(filter(None, [row.cells[self._id_number]]) if self._id_number else ())]
        if ids and _has_own_id(named[0]):
            return f'has their name, but the id "{ids[0][:100]}"'
        return f'has their name, but the address "{row.email[:100]}"' if _are_other_addresses(named[0], row) else None

    def _with_id(self, text: str) -> list[KnownStudent]:
        """Return the students whose id may be `text`.

        A spreadsheet drops leading zeros, but adds none and changes no letter.
        """
        fitting = self._by_id.get(id_after_excel(text), [])
        is_intact = not text.isdecimal() or text != id_after_excel(text)
        return [person for person in fitting if is_intact and person.id == text] or fitting

    def _holds_ids(self, sheet: Worksheet, column: int) -> bool:
        """Return whether the column holds the same ids as the roster."""
        cells = {tidy(row.cells[column]) for row in sheet.participants} - {""}
        fitting = sum(bool(self._with_id(cell)) for cell in cells)
        # Under a heading that we don't know, a room's number may equal a student's id by chance.
        least = 1 if column == sheet.id_number else min(len(sheet.participants), len(self._by_id)) // 2 + 1
        return fitting >= least


_WORDS = {"id": "id", "email": "address"}


def _index(people: Iterable[KnownStudent], key: Callable[[KnownStudent], str]) -> dict[str, list[KnownStudent]]:
    index = defaultdict(list)
    for person in filter(key, people):
        index[key(person)].append(person)
    return index


def _spelling(name: str) -> str:
    return " ".join(sorted(words_of(unicodedata.normalize("NFC", name))))


def _has_own_id(person: KnownStudent) -> bool:
    return person.has_id and not EMAIL.fullmatch(person.id)


def _are_other_addresses(person: KnownStudent, row: Participant) -> bool:
    return bool(person.address and row.email) and person.address != row.email.casefold()


def _are_other_names(first: str, second: str) -> bool:
    """Return whether two names share no word. Names in different alphabets can't be compared, so they give False."""
    words = [set(filter(None, map(skeleton, re.split(r"[\s,-]+", name)))) for name in (first, second)]
    alphabets = [{unicodedata.name(word[0], "?").split()[0] for word in name_words} for name_words in words]
    return bool(alphabets[0] & alphabets[1]) and not words[0] & words[1]


def _called(people: Sequence[KnownStudent]) -> str:
    return " and ".join(who(person.id, person.name) for person in people[:3])
