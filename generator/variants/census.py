"""How many distinct variants a question has, and what rejects the other draws."""

import math
from collections import Counter
from typing import NamedTuple

from generator.variants.pool import VariantPool
from reference.exam.model import Question

_COUNTED = 3000  # combinations, up to which every one is tried
_SAMPLE = 3000


class Census(NamedTuple):
    distinct: int
    is_exact: bool
    rejections: dict[str, float]  # by condition, as a share of the draws


def take_census(question: Question) -> Census:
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
