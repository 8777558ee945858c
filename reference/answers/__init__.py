"""The kinds of answer. A new kind is a module with an `AnswerKind`, and an entry in `KINDS`."""

from reference.answers.choice import ChoiceAnswer
from reference.answers.kind import AnswerKind, Definition
from reference.answers.number import NumberAnswer
from reference.answers.size import SizeAnswer, StandardSizeAnswer
from reference.answers.special_numbers import AngleAnswer, BalanceAnswer, MillionsAnswer
from reference.errors import Refusal

# A step is of the first kind that claims it, and a number claims any.
KINDS: list[type[AnswerKind]] = [
    ChoiceAnswer,
    SizeAnswer,
    StandardSizeAnswer,
    AngleAnswer,
    MillionsAnswer,
    BalanceAnswer,
    NumberAnswer,
]


def kind_for(step: Definition) -> AnswerKind:
    """Return the kind of answer of a step. A setting that means nothing for that kind is refused."""
    kind = next(kind for candidate in KINDS if (kind := candidate.claim(step)))
    for name, setting in step.settings.items():
        if name not in kind.settings and setting is not False:
            what = "a choice" if not kind.is_numeric else "a rounded size" if kind.is_exact else "this kind of number"
            beside = "".join(f" with {own}" for own in kind.settings if own in step.settings)
            raise Refusal(f"it means nothing for {what}{beside}. Remove it.", name)
    return kind
