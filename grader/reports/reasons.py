"""Why a part got its verdict, as sentences of wording in the exam's language."""

from generator.compose.route_texts import right_by_shortcuts, wrong_by
from grader.marking.points import ScoredPart
from grader.marking.verdicts import Mark, MarkedProblem, Slip
from reference.digits import raised
from reference.family.wording import Wording
from reference.language import Language
from reference.units import Unit, parse_unit

_WRONG = {"number": "unexplained", "choice": "wrong-choice", "text": "wrong-answer", "work-area": "wrong-answer"}
_KINDS = {
    parse_unit(unit).dimension: kind
    for kind, unit in {
        "number": "",
        "length": "mm",
        "area": "mm^2",
        "length-3": "mm^3",
        "length-4": "mm^4",
        "force": "N",
        "moment": "N*m",
        "stress": "MPa",
        "angle": "rad",
        "twist": "rad/m",
        "temperature": "K",
    }.items()
}


def reasons(part: ScoredPart, problem: MarkedProblem) -> list[str]:
    """The sentences that tell a student why a part got its mark.

    They may hold a family's placeholders. Nothing that a student typed is in them.
    """
    phrase, mark = problem.question.wording.language.phrase, part.mark
    if not (part.dropped or part.overridden):
        return _automatic(mark, problem, "-final" if part.is_decided else "")
    # The automatic reason of such an answer says that the lecturer has yet to look at it.
    found = [] if mark.verdict == "unreadable" or _is_withheld(mark) else _automatic(mark, problem)
    change = "overridden" if not part.dropped else "given-to-all" if part.max_points else "dropped"
    return [*found, phrase("feedback", change)]


def _automatic(mark: Mark, problem: MarkedProblem, ending: str = "") -> list[str]:
    """The reasons for the automatic mark. `ending` is "-final" once a marker has left that mark as it is."""
    wording = problem.question.wording
    phrase, slips = wording.language.phrase, [_slip(slip, wording) for slip in mark.slips]
    match mark.verdict:
        case _ if mark.reason:
            return [mark.reason]
        case "correct":
            return [_why_correct(mark, problem)]
        case "follow-through":
            return [phrase("feedback", "already-charged" if slips else "follows"), *slips]
        case "mistake" if mark.despite:
            later = [wording.get("mistakes", slip.name, "later") for slip in mark.slips]
            return later if all(later) else [phrase("feedback", "later", part=f"{{{mark.despite}}}"), *slips]
        case "mistake":
            return [phrase("feedback", "several"), *slips] if len(slips) > 1 else slips
        case "wrong" if mark.typed_unit:
            typed, asked = (_described(unit, wording.language) for unit in (mark.typed_unit, mark.part.input.unit))
            return [phrase("feedback", "dimension", typed=typed, asked=asked)]
        case "wrong":
            return [phrase("feedback", f"withheld{ending}" if _is_withheld(mark) else _WRONG[mark.part.input.kind])]
        case "blank":
            return [phrase("feedback", "no-answer")]
        case _:
            return [phrase("feedback", ("not-read" if mark.right else "not-solved") + ending)]


def _why_correct(mark: Mark, problem: MarkedProblem) -> str:
    wording = problem.question.wording
    if mark.shortcut and problem.solved:
        return right_by_shortcuts(problem.solved, mark.part.name, mark.shortcut)
    if mark.from_own_size:
        return wording.language.phrase("feedback", "own-values")
    if len(mark.fits) < len(mark.right):
        method = problem.method if problem.method in mark.fits else min(mark.fits, key=mark.fits.__getitem__)
        return wording.language.phrase("slips", "right-by", method=wording.method(str(method)))
    return wording.language.phrase("slips", "right")


def _is_withheld(mark: Mark) -> bool:
    return mark.doubt is not None and mark.doubt.kind == "withheld"


def _slip(slip: Slip, wording: Wording) -> str:
    if slip.kind != "power-of-ten":
        return wrong_by(wording, slip.kind, slip.name)
    power = abs(slip.power)
    factor = str(10**power) if power <= 3 else "10" + raised(str(power))
    return wording.language.phrase("feedback", "too-large" if slip.power > 0 else "too-small", factor=factor)


def _described(unit: Unit, language: Language) -> str:
    if unit.dimension not in _KINDS:
        return unit.printed
    kind = language.phrase("dimensions", _KINDS[unit.dimension])
    return f"{kind} ({unit.printed})" if unit.printed else kind
