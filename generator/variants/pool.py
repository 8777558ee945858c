"""Drawing distinct variants of one question, and counting how many it has."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from generator.variants.fairness import Fault, realistic_fault, unfair, unrealistic
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.codes import Chance
from reference.exam.model import Question
from reference.family.givens import Quantity
from reference.family.model import Condition
from reference.solver.steps import Broken, constants, derive, derived_givens, first_broken

_ATTEMPTS = 400  # random ones for each student, before the remaining variants are searched in order
_MISMATCHES = 40  # after which a student's side of the `vary` conditions is taken to be out of reach
_PROBES = 2000
_DRY_SPELL = 10_000  # fruitless candidates in a row that end the search
_COUNTED = 3000  # combinations, up to which a census tries every one
_SAMPLE = 3000  # draws, from which a census estimates the rest


class VariantPool:
    """A source of variants that meet the family's conditions and the rules of fairness. It never repeats a variant."""

    def __init__(self, question: Question, *purpose: str | int, before_draw: Callable[[], None] | None = None) -> None:
        """Make the pool of a question. `before_draw` is called before each draw, and may raise to end a long search."""
        self._before_draw = before_draw
        self.question = question
        self.rejections: Counter[Fault] = Counter()
        self.warnings: dict[Fault, None] = {}  # rules that dealt variants break because of the exam's own values
        self._purpose = purpose
        givens = question.givens
        self._constants = constants(givens)
        self._free = [name for name, given in givens.items() if given.values and name not in self._constants]
        self._ranges = [givens[name].values for name in self._free]
        self._derived = derived_givens(givens)
        self._decisive = [name for name in givens if name in self._reads(question.asked_steps)]
        self._deciding = [name for name in self._free if name in self._roots(question.asked_steps)]
        self._dealt: set[tuple[float | str, ...]] = set()
        self._refusals: dict[Fault, Refusal] = {}  # the first of each kind
        self._waived: dict[Fault, bool] = {}
        self._search = self.in_order()
        self._exhausted = False
        self._sample = self._probe()
        # These reject a draw before anything is solved.
        self._about_givens = [
            condition
            for condition in question.family.realistic
            if question.family.steps.keys().isdisjoint(condition.formula.names)
            and not self._is_waived(realistic_fault(condition))
        ]

    @property
    def is_shared(self) -> bool:
        """Whether all students have the same answers to this problem, since no given that affects them varies."""
        return not self._deciding

    @cached_property
    def combinations(self) -> int:
        """The number of combinations of those givens that the answers depend on."""
        return math.prod(len(set(self.question.givens[name].values)) for name in self._deciding)

    @property
    def dealt(self) -> int:
        """The number of this problem's variants that are already given to a paper or reserved for one."""
        return len(self._dealt)

    def reserve(self, given: Mapping[str, Quantity]) -> None:
        """Count these givens as dealt, so that no other student gets them."""
        self._dealt.add(self.identity(given))

    def first_choice(self, holder: str) -> dict[str, Quantity] | None:
        """Return the givens, by name, that `holder` gets unless another student has them.

        Return None if all students share the givens, or if the random draws find none. Nothing is reserved, so workers
        can call it.
        """
        solved = None if self.is_shared else self._at_random(holder)
        return dict(solved.given) if solved else None

    def deal(self, holder: str, first_choice: Mapping[str, Quantity] | None = None) -> Mapping[str, Quantity] | None:
        """Reserve and return the givens, by name, of a new variant for `holder`, or return None if there are no more.

        Which variant it is depends on the holder.
        """
        given = first_choice
        if given is None or self.identity(given) in self._dealt:
            solved = self._sample if self.is_shared else self._at_random(holder) or next(self._search, None)
            if solved is None:
                return None
            given = solved.given
        self.reserve(given)
        if any(self._waived.values()):
            solved = Solved(self.question, given)
            self.warnings.update(dict.fromkeys(chain(unrealistic(solved), unfair(solved))))
        return given

    def shortage(self, wanted: int) -> Refusal:
        """Return the error, not yet raised, that says why the givens' ranges can't give `wanted` different variants."""
        worst = self.rejections.most_common(1)[0][0] if self.rejections else None
        if not self.dealt and worst in self._refusals:
            return self._refusals[worst]
        found = "can give only" if self._exhausted or self.is_shared else "gave, in a long search, only"
        reason = f" The condition that rejects the most: {self.in_words(worst).rstrip('.')}." if worst else ""
        return Refusal(
            f"the ranges {found} {self.dealt} distinct variants of {self.question.family.name}, and {wanted} are "
            f"needed.{reason} Widen a range, use a smaller step, or fix fewer givens."
        )

    def in_words(self, fault: Fault) -> str:
        """Return the text of a reason to reject drawn givens, such as a `realistic` condition that does not hold.

        If the reason is that a formula can't be calculated, the error message from one such draw is added.
        """
        refusal = self._refusals.get(fault)
        if refusal is None or isinstance(refusal, Broken):
            return fault.text
        return f"{fault.text}. In one draw, {refusal.problem}"

    def _at_random(self, holder: str) -> Solved | None:
        chance = Chance(*self._purpose, holder)
        vary = self.question.family.vary
        ways = [(True, False) if rule.if_asked in ("", *self.question.asked_steps) else (True,) for rule in vary]
        sides = chance.pick(ways) if vary else []
        mismatches = 0
        for _ in range(min(_ATTEMPTS, 4 * self.combinations)):
            solved = self._solved(chance.pick(self._ranges), self._about_givens)
            if not solved or self._rejects(unrealistic(solved)):
                continue
            if mismatches < _MISMATCHES and sides != [not first_broken([rule], solved.first) for rule in vary]:
                mismatches += 1
            elif self._is_new(solved) and not self._rejects(unfair(solved)):
                return solved
        return None

    def sample(self, draws: int) -> Iterator[Solved]:
        """Yield the variants, among `draws` random ones, that keep the rules.

        They are not reserved, so they may repeat.
        """
        chance = Chance(*self._purpose, "sample")
        for _ in range(draws):
            solved = self._solved(chance.pick(self._ranges))
            if solved and not self._rejects(chain(unrealistic(solved), unfair(solved))):
                yield solved

    def in_order(self) -> Iterator[Solved]:
        """Yield the problem's usable variants that no paper has yet, trying the combinations of givens in mixed order.

        The search stops early after many tries in a row have failed.
        """
        chance = Chance(*self._purpose, "search")
        total = self.combinations
        stride = next(n for n in range(total * 618 // 1000 + 1, 2 * total + 2) if math.gcd(n, total) == 1)
        distinct = {name: tuple(dict.fromkeys(self.question.givens[name].values)) for name in self._deciding}
        # A given that no answer depends on can still decide whether a variant is realistic.
        tries = 1 if self._deciding == self._free else 20
        dry = 0
        self.rejections.clear()  # the random draws before this were not all counted
        for count in range(total):
            index, picks = count * stride % total, {}
            for name, values in distinct.items():
                index, position = divmod(index, len(values))
                picks[name] = (values[position],)
            for _ in range(tries):
                dry += 1
                solved = self._solved(
                    chance.pick([picks.get(n, r) for n, r in zip(self._free, self._ranges, strict=True)])
                )
                if solved and self._is_new(solved) and not self._rejects(chain(unrealistic(solved), unfair(solved))):
                    dry = 0
                    yield solved
                    break
            if dry > _DRY_SPELL:
                return
        self._exhausted = True

    def _probe(self) -> Solved | None:
        """Return one solved variant from a few random draws of givens, or None if no draw is usable.

        If every draw breaks a rule of realism or fairness because of values that the exam file sets, take the draw that
        breaks the fewest. Those rules are ignored from then on.
        """
        chance = Chance(*self._purpose, "probe")
        best: tuple[set[Fault], Solved] | None = None
        for _ in range(min(_PROBES, 4 * math.prod(map(len, self._ranges)))):
            if solved := self._solved(chance.pick(self._ranges)):
                faults = {fault for fault in chain(unrealistic(solved), unfair(solved)) if not self._is_waived(fault)}
                if all(map(self._may_waive, faults)) and (best is None or len(faults) < len(best[0])):
                    best = faults, solved
                if not faults:
                    break
        if best:
            self._waived.update(dict.fromkeys(best[0], True))
        return best[1] if best else None

    def _is_waived(self, fault: Fault) -> bool:
        """Return whether `fault`, a reason to reject drawn givens, is ignored for this problem.

        It is ignored if it depends only on givens that are the same for every student, since no draw can then avoid it.
        It is also ignored if no trial draw of `_probe` was free of faults, and the best draw had this fault.
        """
        if fault not in self._waived:
            self._waived[fault] = not self._roots(fault.reads).intersection(self._free)
        return self._waived[fault]

    def _may_waive(self, fault: Fault) -> bool:
        """Return whether `fault`, a reason to reject drawn givens, may be ignored if no draw avoids it.

        It may if the exam file causes it with fixed values, which are always used, and not with a range. It also may if
        it is about a mistake that can't be noticed, or if all students get the same answers.
        """
        set_by_exam = self._roots(fault.reads) & self.question.set_by_exam
        return (
            self.is_shared or fault.kind == "mistake" or (bool(set_by_exam) and set_by_exam <= self._constants.keys())
        )

    def _rejects(self, faults: Iterable[Fault]) -> bool:
        fault = next((fault for fault in faults if not self._is_waived(fault)), None)
        if fault:
            self.rejections[fault] += 1
        return fault is not None

    def _is_new(self, solved: Solved) -> bool:
        return self.identity(solved.given) not in self._dealt

    def _solved(self, picks: Sequence[Quantity], screen: Sequence[Condition] = ()) -> Solved | None:
        if self._before_draw:
            self._before_draw()
        given = self._constants | dict(zip(self._free, picks, strict=True))
        try:
            if first_broken(screen, derive(self._derived, given)):
                return None
            return Solved(self.question, {name: given[name] for name in self.question.givens})
        except Refusal as refusal:
            if isinstance(refusal, Broken):
                fault = Fault("require", f"require {refusal.condition.text} does not hold")
            else:  # counted by its place, since its words hold this draw's values
                fault = Fault("require", f"{', '.join(refusal.place)} has no value")
            self.rejections[fault] += 1
            self._refusals.setdefault(fault, refusal)
            return None

    def identity(self, given: Mapping[str, Quantity]) -> tuple[float | str, ...]:
        """Return the values by which variants are compared: those of the givens that the answers depend on."""
        return tuple([given[name].identity for name in self._decisive])

    def _reads(self, names: Iterable[str]) -> set[str]:
        methods = self.question.family.methods
        return {read for method in self.question.methods for read in methods[method].route.reads(names)}

    def _roots(self, names: Iterable[str]) -> set[str]:
        """Return the names of the givens and steps that `names` depend on.

        Derived givens are followed back to those that are drawn or fixed.
        """
        roots = self._reads(names)
        for given in reversed(self._derived):
            if given.name in roots and given.formula:
                roots.update(given.formula.names)
        return roots


class Census(NamedTuple):
    """How many distinct variants a question has, and which conditions reject the other draws."""

    distinct: int
    is_exact: bool
    rejections: dict[str, float]  # by condition, as a share of the draws


def take_census(question: Question) -> Census:
    """Return how many distinct variants a question has, and the share of draws that each fault rejects.

    The count is exact for a few combinations of givens, and estimated from a sample for many.
    """
    pool = VariantPool(question, "census")
    pool.rejections.clear()
    is_exact = pool.combinations <= _COUNTED
    found = Counter(pool.identity(solved.given) for solved in (pool.in_order() if is_exact else pool.sample(_SAMPLE)))
    passed = found.total()
    distinct = len(found) if is_exact else round(pool.combinations * passed / _SAMPLE)
    if not is_exact:
        distinct = min(distinct, math.prod(len(set(values)) for values in zip(*found, strict=True)))
    # Draws that differ only in a ratio or a material's name can print the same numbers. Repeats show that.
    repeats = sum(count * (count - 1) // 2 for count in found.values())
    if not is_exact and repeats >= 10:
        distinct = min(distinct, passed * (passed - 1) // 2 // repeats)
    draws = passed + pool.rejections.total()
    rejections = {pool.in_words(fault): count / draws for fault, count in pool.rejections.most_common()}
    return Census(distinct, is_exact, rejections)
