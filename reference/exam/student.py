"""One student of a class, and how to recognise a student whose id, name or address was corrected."""

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from reference.exam.headings import id_after_excel


@dataclass(frozen=True, slots=True)
class Student:
    """One student on a roster."""

    id: str
    name: str = ""
    email: str = ""
    line: int = field(default=0, compare=False)


# What a paper and a student must share, the surest first. A name goes before a bare id, since a student takes the
# paper that has their name on it.
_EVIDENCE = (
    ("id", "name", "email"),
    ("name", "email"),
    ("id", "name"),
    ("id", "email"),
    ("number", "name"),
    ("number", "email"),
    ("email",),
    ("name",),
    ("id",),
    ("number",),
)


def _name(name: str) -> tuple[str, ...]:
    """Return the words of a name, sorted and in small letters, so that two ways to write the name are equal."""
    return tuple(sorted(unicodedata.normalize("NFC", name).casefold().replace(",", " ").split()))


_TRAITS: Mapping[str, Callable[[Student], Hashable]] = {
    "id": lambda student: student.id,
    "number": lambda student: id_after_excel(student.id),
    "name": lambda student: _name(student.name),
    "email": lambda student: student.email.casefold(),
}


def pair_students(earlier: Sequence[Student], students: Sequence[Student]) -> dict[str, Student]:
    """Return the matching student in `students` for each of the `earlier` students, by the earlier id.

    An earlier student is left out if nobody matches, or if somebody else matches equally well.
    """
    pairs: dict[str, Student] = {}
    for traits in _EVIDENCE:
        olds, news = _grouped(earlier, traits), _grouped(students, traits)
        for shared, (old, *others) in olds.items():
            fitting = news.get(shared, [])
            if not others and len(fitting) == 1 and not (traits == ("name",) and _are_namesakes(old, fitting[0])):
                pairs[old.id] = fitting[0]
        taken = {student.id for student in pairs.values()}
        earlier = [student for student in earlier if student.id not in pairs]
        students = [student for student in students if student.id not in taken]
    return pairs


def _grouped(people: Iterable[Student], traits: Sequence[str]) -> dict[Hashable, list[Student]]:
    groups = defaultdict(list)
    for student in people:
        if all(shared := tuple(_TRAITS[trait](student) for trait in traits)):
            groups[shared].append(student)
    return dict(groups.items())


def _are_namesakes(old: Student, new: Student) -> bool:
    """Return whether two students with the same name are different people, because their email addresses differ.

    An address that contains the student's id, and was corrected together with the id, doesn't count as different.
    """
    corrected = old.email.casefold().replace(old.id.casefold(), new.id.casefold())
    return bool(old.email and new.email) and new.email.casefold() not in (old.email.casefold(), corrected)


def traits_of(student: Student) -> set[Hashable]:
    """Return the set of the student's name, email address and id, each in a form that ignores how it was typed."""
    return {sign for trait in ("name", "email", "number") if (sign := _TRAITS[trait](student))}


def has_another_name(old: Student, new: Student) -> bool:
    """Return whether the students `old` and `new` both have a name, and the two names have no word in common."""
    return bool(old.name and new.name) and set(_name(old.name)).isdisjoint(_name(new.name))


def is_someone_else(old: Student, new: Student) -> bool:
    """Return whether two students who were matched by id are different people, as when an id is used again.

    That is so if their names have no word in common and they don't have the same email address.
    """
    return has_another_name(old, new) and not (old.email and old.email.casefold() == new.email.casefold())
