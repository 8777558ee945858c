"""Which student gets which variant. A variant that was issued once never changes.

Each student is followed from the earlier key to today's roster, in which their id may have been corrected.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

import msgspec

from generator.variants.pool import VariantPool
from reference.errors import Refusal, located
from reference.exam.codes import PROBLEM_LENGTH, VARIANT_LENGTH, Chance, new_code
from reference.exam.key import Issued, Key, Variant
from reference.exam.model import Exam, Problem
from reference.exam.student import Student, has_another_name, is_someone_else, pair_students, traits_of
from reference.family.givens import Quantity
from reference.parallel import in_parallel

MAX_VARIANTS = 50_000
_BATCH = 100


def issue(
    exam: Exam, students: Sequence[Student], nameless: int, earlier: Sequence[Variant], advance: Callable[[int], None]
) -> tuple[list[Variant], list[str]]:
    """Return a pair: the exam's variants, and the warnings from drawing them.

    There is a variant for each student and each nameless paper. After them come the `earlier` variants that are no
    longer needed.
    """
    if len(students) + nameless > MAX_VARIANTS:
        raise Refusal(f"that is more than {MAX_VARIANTS:,} papers. Split the class, or ask for fewer.")
    wanted: dict[str, Student | None] = {_holder(student.id, 0): student for student in students}
    wanted |= {_holder(None, index): None for index in range(nameless)}
    kept = _by_holder(earlier)
    # Sorted, so that the roster's order changes nothing. Nameless papers come last, so that adding one doesn't either.
    holders = sorted(wanted.keys() | kept.keys())
    codes = {code for old in kept.values() for code in (old.code, *(issued.code for issued in old.problems))}
    notes: list[str] = []
    columns = []
    for problem in exam.problems:
        old = {
            holder: variant.problems[problem.number - 1]
            for holder, variant in kept.items()
            if len(variant.problems) >= problem.number
        }
        with located(f"problem {problem.number}"):
            columns.append(_deal(exam, problem, holders, old, codes, notes, advance))
    variant_codes = {holder: variant.code for holder, variant in kept.items()}
    for holder in (holder for holder in holders if holder not in kept):
        # Made from the problems' codes, so that another exam's spreadsheet has codes that this exam lacks.
        chance = Chance(*(column[holder].code for column in columns))
        variant_codes[holder] = new_code(chance, VARIANT_LENGTH, codes)
    variants = []
    for holder, student in wanted.items():
        who = (student.id, student.name, student.email) if student else (None, "", "")
        variants.append(Variant(who[0], variant_codes[holder], tuple(column[holder] for column in columns), *who[1:]))
    unlisted = [holder for holder in kept if holder not in wanted]
    if spares := sum(kept[holder].student is None for holder in unlisted):
        notes.append(f"{spares} issued variant(s) are no longer wanted. They stay in the key and get no paper.")
    for holder in unlisted:
        problems = tuple(column[holder] for column in columns)
        variants.append(msgspec.structs.replace(kept[holder], problems=problems, listed=False))
    return variants, notes


def _holder(student: str | None, index: int) -> str:
    """Return the name that a paper is drawn under: its student's id, or its index among the nameless papers."""
    return f"~{index:06}" if student is None else f"id {student}"


def _by_holder(variants: Sequence[Variant]) -> dict[str, Variant]:
    counts: Counter[str | None] = Counter()
    kept = {}
    for variant in variants:
        kept[_holder(variant.student, counts[None])] = variant
        counts[variant.student] += 1
    return kept


def _deal(
    exam: Exam,
    problem: Problem,
    holders: Sequence[str],
    old: Mapping[str, Issued],
    codes: set[str],
    notes: list[str],
    advance: Callable[[int], None],
) -> dict[str, Issued]:
    """Return the family and the givens of one problem for each paper, keyed by the name of the paper's holder.

    The holders in `old` keep what they have. Warnings are added to `notes`.
    """
    seed = exam.settings.seed
    pools = _pools(problem, seed, old)
    issued = dict(old)
    new = [holder for holder in holders if holder not in old]
    advance(len(old))
    holder_batches = [new[first : first + _BATCH] for first in range(0, len(new), _BATCH)]
    with in_parallel(partial(_chooser, problem, seed, old), holder_batches) as batches:
        for holder, name, choice in chain.from_iterable(batches):
            given = pools[name].deal(holder, choice)
            if given is None:
                raise pools[name].shortage(max(math.ceil(len(holders) / len(pools)), pools[name].dealt + 1))
            # The givens go into the code, so that a question drawn afresh is not taken for the one it replaced.
            code = new_code(Chance(seed, problem.number, holder, *map(str, given.values())), PROBLEM_LENGTH, codes)
            issued[holder] = Issued(name, code, dict(given))
            advance(1)
    for name, pool in pools.items():
        place = f"Problem {problem.number} ({name})"
        if pool.is_shared and pool.question.calculated and len(holders) > 1:
            notes.append(f"{place}: every given that the answers depend on is fixed, so all students share it.")
        notes += [f"{place}: with the values that the exam sets, {fault.text}." for fault in pool.warnings]
    return issued


def _pools(problem: Problem, seed: int | str, old: Mapping[str, Issued]) -> dict[str, VariantPool]:
    pools = {
        name: VariantPool(question.in_own_units or question, seed, problem.number, name)
        for name, question in problem.questions.items()
    }
    for issued in old.values():
        pools[issued.family].reserve(issued.given)
    return pools


def _chooser(
    problem: Problem, seed: int | str, old: Mapping[str, Issued]
) -> Callable[[Sequence[str]], list[tuple[str, str, Mapping[str, Quantity] | None]]]:
    """Return a function that draws one problem's family and givens for each paper in a list, without reserving them.

    It takes the papers' holders, such as student ids, and returns a tuple (holder, family name, givens) for each. The
    holder gets those givens unless another student has them.
    """
    pools = _pools(problem, seed, old)

    def first_choices(batch: Sequence[str]) -> list[tuple[str, str, Mapping[str, Quantity] | None]]:
        names = [Chance(seed, problem.number, holder, "family").pick([list(pools)])[0] for holder in batch]
        return [(holder, name, pools[name].first_choice(holder)) for holder, name in zip(batch, names, strict=True)]

    return first_choices


@dataclass(frozen=True)
class Holders:
    """The earlier papers, matched to the students of today's roster."""

    variants: tuple[Variant, ...] = ()  # the earlier ones, each under its student's present id
    former_ids: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by present id
    doubtful: frozenset[str] = frozenset()  # the ids of those who get a new paper, but may have had one already
    notes: tuple[str, ...] = ()
    identities: Mapping[str, str] = field(default_factory=dict)  # by present id; see `Key.identity_of`


def follow(key: Key, students: Sequence[Student]) -> Holders:
    """Match the papers in an earlier build's `key` to the `students` on today's roster, and return the result.

    The result has each paper under its student's present id, the students' former ids, and notes on who is new or has
    left.
    """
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
    """Return a copy of `key` that records how students and their papers have changed since the `earlier` key.

    It records each student's former ids and identity, the papers whose students may hold another from an earlier build,
    and the papers that were once issued to another student.
    """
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
    """Yield notes that name the students who gain or lose a paper by a new draw.

    There are none if all papers are new.
    """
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
