"""Comparing the marks of a scanned pile with the marks of the same answers when they are typed in."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from piles import Pile, Script
from written_answers import Written

from grader.results import PartResult, Results, StudentResult


class Box(NamedTuple):
    """One box of a pile: what was written in it, and its marks from typing and from scanning."""

    page: int  # in the pile
    script: Script
    part: str
    written: Written
    typed: PartResult
    scanned: PartResult | None  # None if its page was given to no student

    @property
    def needs_no_person(self) -> bool:
        return self.scanned is not None and self.scanned.verdict != "unreadable"

    @property
    def differs(self) -> bool:
        return self.scanned is not None and self.needs_no_person and self.scanned.fraction != self.typed.fraction


def boxes_of(pile: Pile, typed: Results, scanned: Results) -> list[Box]:
    """Every box of the pile, with its two marks."""
    by_typing, by_scanning = (
        {student.id: _parts(student) for student in results.students} for results in (typed, scanned)
    )
    return [
        Box(page, script, part, written, by_typing[script.id][part], by_scanning.get(script.id, {}).get(part))
        for page, script in enumerate(pile.scripts, 1)
        for part, written in script.boxes.items()
    ]


def pages_report(pile: Pile, scanned: Results) -> Iterator[str]:
    """The report's lines on how many pages went to the right student, and how many to a wrong one.

    A page went to a wrong student if it has another paper's code, or if its readings fit a classmate's answers better.
    """
    scripts = {script.id: script for script in pile.scripts}
    written = {
        script.id: _numbers((part, box.entry.text) for part, box in script.boxes.items()) for script in pile.scripts
    }
    found, wrong = set(), []
    for student in scanned.students:
        if student.id == student.variant:  # a nameless paper whose owner a marker must still name
            continue
        parts = _parts(student)
        read = _numbers((name, part.typed) for name, part in parts.items())
        if (
            student.id not in scripts
            or student.variant != scripts[student.id].code
            or max(len(read & other) for other in written.values()) > len(read & written[student.id]) + 2
        ):
            wrong.append(student.id)
        elif any(part.typed or part.verdict != "unreadable" for part in parts.values()):
            found.add(student.id)
    yield f"Pages found: {_share(len(found), len(scripts))}. To the wrong student: {len(wrong)} {' '.join(wrong)}"
    for page, script in enumerate(pile.scripts, 1):
        if script.id not in found:
            yield f"  Left to a person: page {page}, {script.medium}, of {script.id}"


def marks_report(boxes: Sequence[Box]) -> Iterator[str]:
    """The report's lines on the boxes that need no review, and on the marks that differ from typing."""
    differing = [box for box in boxes if box.differs]
    alone = _share(sum(box.needs_no_person for box in boxes), len(boxes))
    yield f"Boxes that need no person: {alone}. Marks that differ from typing: {len(differing)}"
    groups: list[Callable[[Box], Iterable[str]]] = [
        lambda box: [box.written.kind],
        _habits,
        lambda box: [box.script.writer],
        lambda box: [box.script.medium],
    ]
    for group in groups:
        counts = Counter((name, box.needs_no_person) for box in boxes for name in group(box))
        for name in sorted({name for name, _ in counts}):
            errors = sum(name in group(box) for box in differing)
            share = _share(counts[name, True], counts[name, True] + counts[name, False])
            yield f"  {name:30}{share:>28}" + (f"  {errors} differ" if errors else "")
    for box in differing:
        assert box.scanned
        yield (
            f"  Page {box.page}, {box.part}: {box.written.entry.text!r} is {box.typed.verdict}, and was read as "
            f"{box.scanned.typed!r}, {box.scanned.verdict} ({', '.join([box.script.writer, *_habits(box)])}, "
            f"{box.script.medium})"
        )


def _habits(box: Box) -> Iterator[str]:
    entry = box.written.entry
    if entry.text:
        yield "in pencil" if box.script.pencil else "in pen"
    if entry.crossed_out:
        yield "corrected"
    if entry.squeezed:
        yield "decimal separator squeezed in"
    if "e" in entry.text and entry.text[-1].isdigit():
        yield "with an exponent"
    if entry.stray > 0.65:
        yield "straying far"


def _parts(student: StudentResult) -> dict[str, PartResult]:
    return {f"{problem.number}.{part.name}": part for problem in student.problems for part in problem.parts}


def _numbers(answers: Iterable[tuple[str, str]]) -> set[tuple[str, str]]:
    return {(part, digits) for part, text in answers if (digits := "".join(filter(str.isdigit, text)))}


def _share(some: int, of: int) -> str:
    return f"{some:,} of {of:,} ({100 * some / of:.1f} %)"
