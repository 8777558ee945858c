"""Why a part got its verdict, as sentences of wording in the exam's language."""

from generator.compose.verdict_wording import right_by_shortcuts, wrong_by
from grader.marking.points import ScoredPart
from grader.marking.verdicts import MarkedProblem, Slip
from reference.family.wording import Wording
from reference.language import Language
from reference.superscripts import raised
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
    """The sentences may hold a family's placeholders. Nothing that a student typed is in them."""
    language = problem.question.wording.language
    waited = part.mark.verdict == "unreadable" or (part.mark.doubt and part.mark.doubt.kind == "withheld")
    found = [] if part.is_settled and waited else _found(part, problem)
    if part.is_decided and waited:  # the usual sentence says that the lecturer has yet to look
        return [language.phrase("feedback", "overridden")]
    if part.dropped:
        return [*found, language.phrase("feedback", "given-to-all" if part.max_points else "dropped")]
    return [*found, language.phrase("feedback", "overridden")] if part.overridden else found


def _found(part: ScoredPart, problem: MarkedProblem) -> list[str]:
    mark, wording = part.mark, problem.question.wording
    language = wording.language
    slips = [_slip(slip, wording) for slip in mark.slips]
    match mark.verdict:
        case _ if mark.reason:
            return [mark.reason]
        case "correct" if mark.shortcut and problem.solved:
            return [right_by_shortcuts(problem.solved, mark.part.name, mark.shortcut)]
        case "correct" if mark.from_own_size:
            return [language.phrase("feedback", "own-values")]
        case "correct" if len(mark.fits) < len(mark.right):
            method = problem.method if problem.method in mark.fits else min(mark.fits, key=mark.fits.__getitem__)
            return [language.phrase("slips", "right-by", method=wording.method(str(method)))]
        case "correct":
            return [language.phrase("slips", "right")]
        case "follow-through":
            return [language.phrase("feedback", "already-charged" if slips else "follows"), *slips]
        case "mistake" if mark.despite:
            later = [wording.get("mistakes", slip.name, "later") for slip in mark.slips]
            return later if all(later) else [language.phrase("feedback", "later", part=f"{{{mark.despite}}}"), *slips]
        case "mistake":
            return [language.phrase("feedback", "several"), *slips] if len(slips) > 1 else slips
        case "wrong" if mark.typed_unit:
            typed, asked = (_described(unit, language) for unit in (mark.typed_unit, mark.part.input.unit))
            return [language.phrase("feedback", "dimension", typed=typed, asked=asked)]
        case "wrong" if mark.doubt and mark.doubt.kind == "withheld":
            return [language.phrase("feedback", "withheld")]
        case "wrong":
            return [language.phrase("feedback", _WRONG[mark.part.input.kind])]
        case "blank":
            return [language.phrase("feedback", "no-answer")]
        case _:
            return [language.phrase("feedback", "not-read" if mark.right else "not-solved")]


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
