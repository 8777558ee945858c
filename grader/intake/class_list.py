"""The students in a key, and how to find one by an id that a spreadsheet program may have changed."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from grader.notices import Notice, Origin, fingerprint, notice
from reference.exam.headings import id_after_excel
from reference.exam.key import Key, Variant

_FEW = 10


class ClassList:
    """The variants of a key that were issued to students, indexed by id, former id, email address and name."""

    def __init__(self, key: Key) -> None:
        self.variants = [variant for variant in key.variants if variant.student is not None]
        self._by_id: dict[str, list[Variant]] = defaultdict(list)
        self._by_email: dict[str, list[Variant]] = defaultdict(list)
        self._by_name: dict[frozenset[str], list[Variant]] = defaultdict(list)
        self._by_former_id: dict[str, list[Variant]] = defaultdict(list)
        self.redrawn = frozenset(key.redrawn)
        self.reissued = frozenset(key.reissued)
        for variant in self.variants:
            self._by_id[id_after_excel(variant.student or "")].append(variant)
            self._by_email[variant.email.casefold()].append(variant)
            self._by_name[words_of(variant.name)].append(variant)
            for former in {id_after_excel(old_id) for old_id in key.former_ids.get(variant.student or "", ())}:
                self._by_former_id[former].append(variant)

    def fitting(self, typed: str, name: str = "", email: str = "", code: str = "") -> list[Variant]:
        """Return the variants of all students whom a typed id or email address may mean.

        An id that was corrected in the roster still means its student. If another student now has that id, the row's
        `email`, `name` and variant `code` decide between the two.
        """
        if not typed:
            return []
        present = self._present(typed)
        former = [variant for variant in self._by_former_id.get(id_after_excel(typed), ()) if variant not in present]
        if not former:
            return present
        fitting = present + former
        if email:
            fitting = [variant for variant in fitting if variant.email.casefold() == email.casefold()] or fitting
        if name:
            fitting = [variant for variant in fitting if words_of(variant.name) == words_of(name)] or fitting
        return [variant for variant in fitting if variant.code == code] or fitting

    def is_former_id(self, typed: str) -> bool:
        """Return whether some student had this id before the roster was corrected."""
        return id_after_excel(typed) in self._by_former_id

    def _present(self, typed: str) -> list[Variant]:
        fitting = self._by_id.get(id_after_excel(typed)) or self._by_email.get(typed.casefold(), [])
        # Release 0.1.0 left the old spelling of a corrected id in the key.
        fitting = [variant for variant in fitting if variant.listed or variant.student == typed] or fitting
        # A spreadsheet drops leading zeros, and never adds them.
        intact = [variant for variant in fitting if variant.student == typed and typed != id_after_excel(typed)]
        return intact or fitting

    def named(self, name: str) -> list[Variant]:
        """Return the variants of the students who have this name, in any order of its words."""
        return self._by_name.get(words_of(name), []) if name else []

    def absent(self, seen: Collection[str], place: str) -> list[Notice]:
        """Return a notice for each student on the roster whose id is not in `seen`.

        `place` is a text such as "row in late.csv".
        """
        return [
            notice("no-answers", variant.student, who=who(variant.student or "", variant.name), place=place)
            for variant in self.variants
            if variant.listed and variant.student not in seen
        ]


def words_of(name: str) -> frozenset[str]:
    """Return the set of a name's words in small letters, so that "Novak, Ana" equals "Ana Novak"."""
    return frozenset(name.casefold().replace(",", " ").split())


def who(student: str, name: str) -> str:
    """Return a student's id and name as messages show them, such as `017 (Ana Novak)`."""
    return f"{student[:100]} ({name[:100]})" if student and name and name != student else (student or name)[:100]


def matched_id_notices(file: Origin, matches: Sequence[tuple[Origin, str, str]]) -> list[Notice]:
    """Return notices about ids that differ from the roster's. Each match is a row, the typed id and the roster's id.

    More than ten matches give one notice for the whole file.
    """
    if len(matches) <= _FEW:
        return [row.notice("id-matched", student, typed=typed, who_id=student) for row, typed, student in matches]
    pairs = ", ".join(f"{typed} for {student}" for _, typed, student in matches)
    return [file.notice("ids-matched", who=pairs, ids=fingerprint(sorted(typed for _, typed, _ in matches)))]
