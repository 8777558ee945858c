"""Finding today's id of a student whom an earlier decision or an earlier marking names."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from functools import cached_property

import msgspec

from reference.exam.key import Key
from reference.exam.student import Student, is_someone_else, pair_students, traits_of


class StudentRef(msgspec.Struct, frozen=True, omit_defaults=True):
    """A student as they were known when something was saved. An id alone is not enough, since ids get corrected."""

    id: str
    name: str = ""
    email: str = ""
    identity: str = ""  # from `Key.identity_of`; empty for a student who is not on the roster

    @property
    def label_if_lost(self) -> str:
        """The text that stands in place of an id if the student can't be found today, such as "Ana (once 017)"."""
        return f"{self.name} (once {self.id})".strip()


class People:
    """Everyone who is on the roster or has handed something in.

    `marked` are the students of earlier markings. Two of them are never taken for one person, even with one name.
    """

    def __init__(self, key: Key, others: Iterable[Student], marked: Iterable[StudentRef] = ()) -> None:
        self._marked = {Student(ref.id, ref.name, ref.email) for ref in marked}
        roster = [variant for variant in key.variants if variant.student is not None]
        self._students = {student.id: student for student in (*others, *(variant.holder for variant in roster))}
        self._identities = {variant.holder.id: key.identity_of(variant) for variant in roster}
        self._by_identity = {identity: student for student, identity in self._identities.items()}
        self._earlier_holders: dict[str, list[str]] = {}  # today's ids, by an earlier id
        for present, former_ids in key.former_ids.items():
            for former in set(former_ids):
                self._earlier_holders.setdefault(former, []).append(present)

    def ref(self, student: str) -> StudentRef:
        """Return the id, name, email address and identity to save for the student who has this id today."""
        known = self._students.get(student, Student(student))
        return StudentRef(student, known.name, known.email, self._identities.get(student, ""))

    def find(self, ref: StudentRef) -> str | None:
        """Return today's id of the student whose earlier id, name and email address are saved in `ref`.

        The result is None if they can't be found and their id is now someone else's.
        """
        if ref.identity in self._by_identity:
            return self._by_identity[ref.identity]
        saved = Student(ref.id, ref.name, ref.email)
        if not (ref.name or ref.email) and (earlier_holders := self.earlier_holders(ref.id)):
            return earlier_holders[0] if len(earlier_holders) == 1 and ref.id not in self._students else None
        if self._students.get(ref.id) == saved:
            return ref.id
        alike = {student for trait in traits_of(saved) for student in self._by_trait.get(trait, ())}
        alike = {student for student in alike if not (saved in self._marked and student in self._marked)}
        if (found := pair_students([saved], list(alike)).get(ref.id)) and not is_someone_else(saved, found):
            return found.id
        return None if ref.id in self._students else ref.id

    def earlier_holders(self, student: str) -> list[str]:
        """Return today's ids of the students who had this id in an earlier build."""
        return self._earlier_holders.get(student, [])

    @cached_property
    def _by_trait(self) -> dict[Hashable, list[Student]]:
        index = defaultdict(list)
        for student in self._students.values():
            for trait in traits_of(student):
                index[trait].append(student)
        return index
