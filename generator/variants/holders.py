"""Following each student from the earlier key to today's roster, in which their id may have been corrected."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import msgspec

from reference.exam.key import Key, Variant
from reference.exam.student import Student, has_another_name, is_someone_else, pair_students, traits_of


@dataclass(frozen=True)
class Holders:
    """The earlier papers, matched to the students of today's roster."""

    variants: tuple[Variant, ...] = ()  # the earlier ones, each under its student's present id
    former_ids: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by present id
    doubtful: frozenset[str] = frozenset()  # the ids of those who get a new paper, but may have had one already
    notes: tuple[str, ...] = ()
    identities: Mapping[str, str] = field(default_factory=dict)  # by present id; see `Key.identity_of`


def follow(key: Key, students: Sequence[Student]) -> Holders:
    """The papers of the earlier `key`, each under the id that its student has in today's roster."""
    earlier, former = key.variants, key.former_ids
    had = {paper.student: paper.holder for paper in earlier if paper.student is not None}
    pairs = pair_students(list(had.values()), students)
    ids, paired = {student.id for student in students}, {student.id for student in pairs.values()}
    variants, former_ids, identities = [], {}, {}
    notes: list[str] = []
    for variant in earlier:
        if (old := variant.student) is not None:
            # A student who has left, and whose id another student now has, still needs a unique id.
            new = pairs[old].id if old in pairs else f"{old} ({variant.code})" if old in ids else old
            if before := tuple(used for used in dict.fromkeys([*former.get(old, ()), old]) if used != new):
                former_ids[new] = before
            if not (old in pairs and is_someone_else(variant.holder, pairs[old])):
                identities[new] = key.identity_of(variant)
            if old in pairs:
                notes += _change(variant, pairs[old])
            variant = msgspec.structs.replace(variant, student=new)
        variants.append(variant)
    left = [student for student in had.values() if student.id not in pairs]
    new_students = [student for student in students if student.id not in paired]
    signs = {sign for student in left for sign in traits_of(student)}
    doubtful = [student for student in new_students if not signs.isdisjoint(traits_of(student))]
    if new_students:
        notes.append(f"New paper(s), for {_listed(new_students)}.")
    if doubtful:
        notes.append(
            f"It isn't certain that an earlier paper with the same name or address was for {_listed(doubtful)}, so "
            "none was passed on. If papers are already out, keep the variant codes in the answer spreadsheet."
        )
    if left:
        notes.append(f"No longer on the roster: {_listed(left)}. Their variants stay in the key, and get no paper.")
    return Holders(tuple(variants), former_ids, frozenset(student.id for student in doubtful), tuple(notes), identities)


def with_holders(key: Key, holders: Holders, earlier: Key | None) -> Key:
    """`key` with each student's former ids and identity, and with the papers that have changed since `earlier`."""
    redrawn, reissued = (set(earlier.redrawn), set(earlier.reissued)) if earlier else (set(), set())
    first_holders = {it.code: earlier.identity_of(it) for it in earlier.variants} if earlier else {}
    had = {variant.student: variant.code for variant in holders.variants}
    doubtful = {*holders.doubtful, *(variant.student for variant in holders.variants if variant.code in redrawn)}
    papers = {variant.student: variant for variant in key.variants if variant.student is not None}
    return msgspec.structs.replace(
        key,
        former_ids={student: ids for student in papers if (ids := holders.former_ids.get(student))},
        identities={
            student: identity
            for student, paper in papers.items()
            if (identity := holders.identities.get(student)) and identity != paper.first_identity
        },
        redrawn=tuple(
            paper.code
            for student, paper in papers.items()
            if student in doubtful or had.get(student, paper.code) != paper.code
        ),
        reissued=tuple(
            paper.code
            for student, paper in papers.items()
            if paper.code in reissued
            or (paper.code in first_holders and first_holders[paper.code] != holders.identities.get(student))
        ),
    )


def changed_hands(earlier: Sequence[Variant], drawn: Sequence[Variant]) -> Iterator[str]:
    """Notes that name the students who gain or lose a paper by a new draw. There are none if all papers are new."""
    before, now = (
        {(paper.student, paper.code): paper.holder for paper in variants if paper.student and paper.listed}
        for variants in (earlier, drawn)
    )
    if before.keys() & now.keys():
        if gained := [student for paper, student in now.items() if paper not in before]:
            yield f"New paper(s), for {_listed(gained)}."
        if lost := [student for paper, student in before.items() if paper not in now]:
            yield f"The key no longer has the earlier paper(s) of {_listed(lost)}."


def _change(variant: Variant, student: Student) -> Iterator[str]:
    if has_another_name(variant.holder, student):
        yield f"{_listed([student])} gets paper {variant.code}, which was issued to {variant.student} ({variant.name})."
    elif variant.student != student.id:
        yield f"{_listed([student])} keeps paper {variant.code}, which was issued under the id {variant.student}."
    elif not variant.listed:
        yield f"{_listed([student])} is on the roster again, and gets paper {variant.code} back."


def _listed(students: Iterable[Student]) -> str:
    return ", ".join(f"{student.id} ({student.name})" if student.name else student.id for student in students)
