"""Overrides files: their shape, where they are looked for, and the template. docs/overrides.md describes them."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from msgspec import Meta

from reference.errors import Refusal, located
from reference.exam.exam_file import Boundaries, Tolerance
from reference.exam.model import Exam
from reference.family.family_file import Share
from reference.files.decoding import read_toml
from reference.files.schema import Strict, check_format, validate

OVERRIDES_FILE = "overrides.toml"
OVERRIDES_FORMAT = 1
Attempt = Literal["best", "first", "last"]
Comment = Annotated[str, Meta(max_length=2000)]
Ordinal = Annotated[int, Meta(ge=1)]


class MarkShape(Strict, frozen=True, kw_only=True):
    """One [[mark]] table, which sets one student's mark for one part."""

    student: str
    part: str
    points: Annotated[float, Meta(ge=0)] | None = None
    fraction: Share | None = None
    comment: Comment = ""
    attempt: Ordinal | None = None
    code: Annotated[str, Meta(min_length=1, max_length=50)] | None = None


class DropShape(Strict, frozen=True, kw_only=True):
    """One [[drop]] table, which takes a part out of the exam."""

    part: str
    full_marks: bool = False
    comment: Comment = ""


class AcceptShape(Strict, frozen=True, kw_only=True):
    """One [[accept]] table, which accepts a further method for a problem."""

    problem: Ordinal
    method: str


class MarkingShape(Strict, frozen=True, kw_only=True):
    """The [marking] table. A setting that is None keeps the exam's value."""

    tolerance: Tolerance | None = None
    follow_through: Share | None = None
    mistake_credit: Share | None = None
    shortcuts: bool | None = None


class OverridesShape(Strict, frozen=True, kw_only=True):
    """A whole overrides file."""

    format: Ordinal = OVERRIDES_FORMAT
    attempt: Attempt | None = None
    marking: MarkingShape = MarkingShape()
    grades: Boundaries | None = None
    accept: list[AcceptShape] = []
    drop: list[DropShape] = []
    mark: list[MarkShape] = []


class OverridesFile(NamedTuple):
    """One overrides file, as it was read."""

    path: Path
    shape: OverridesShape
    notes: Sequence[str] = ()  # on how it was decoded

    @property
    def is_empty(self) -> bool:
        """Whether the overrides file sets nothing, like the template that `grade` writes."""
        return self.shape == OverridesShape()


def usual_places(build: Path, out: Path) -> tuple[Path, Path]:
    """Return the two paths at which an overrides file counts without being named: in the marks and build folders."""
    return out / OVERRIDES_FILE, (build if build.is_dir() else build.parent) / OVERRIDES_FILE


def find_overrides(build: Path, out: Path, named: Sequence[Path]) -> list[OverridesFile]:
    """Return the overrides files that count: those `named`, or else the one in the marks folder or build folder."""
    if named:
        return [read_overrides(path) for path in {path.resolve(): path for path in named}.values()]
    found = [read_overrides(path) for path in usual_places(build, out) if path.exists()]
    found = [file for file in found if not file.is_empty] or found
    if len(found) > 1 and found[0].shape != found[1].shape:
        raise Refusal(
            f"it differs from {found[1].path}, and only one of them can count. Merge them and delete one, or name "
            "one or both with --overrides.",
            str(found[0].path),
        )
    return found[:1]


def read_overrides(path: Path) -> OverridesFile:
    """Return the checked contents of one overrides file."""
    table, notes = read_toml(path)
    with located(str(path)):
        check_format(table, OVERRIDES_FORMAT)
        _check_tables(table)
        return OverridesFile(path, validate(table, OverridesShape), notes)


def _check_tables(table: dict[str, Any]) -> None:
    """Check each table alone, so that a refusal can say "mark 2" and suggest a spelling."""
    with located("marking"):
        validate(table.get("marking", {}), MarkingShape)
    for name, shape in (("accept", AcceptShape), ("drop", DropShape), ("mark", MarkShape)):
        entries = table.get(name, [])
        if not isinstance(entries, list):
            raise Refusal(f"start each entry with double brackets: [[{name}]].", name)
        for number, entry in enumerate(entries, 1):
            with located(f"{name} {number}"):
                validate(entry, shape)


def overrides_template(exam: Exam, student: str) -> str:
    """Return the text of an overrides file that changes nothing, and whose commented examples fit this exam."""
    question = next(iter(exam.problems[0].questions.values()))
    part = question.parts[-1]
    methods = [name for name in question.family.methods if name not in question.methods] or question.methods
    text = Path(__file__).with_name("overrides-template.txt").read_text(encoding="utf-8")
    values = {"student": json.dumps(student, ensure_ascii=False), "shortcuts": json.dumps(exam.marking.shortcuts)}
    return text.format(format=OVERRIDES_FORMAT, part=part.name, method=methods[0], marking=exam.marking, **values)
