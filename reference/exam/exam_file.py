"""The shape of the exam file. docs/exam-file.md describes each setting."""

import datetime
from typing import Annotated, Any, Literal

from msgspec import UNSET, Meta, UnsetType
from msgspec.structs import force_setattr

from reference.answers.accepted import DEFAULT_TOLERANCE
from reference.errors import located
from reference.exam.quiz_times import with_times_as_text
from reference.family.family_file import Share
from reference.files.schema import Strict, check_format, validate

EXAM_FORMAT = 1
MAX_PROBLEMS = 50
MAX_PARTS = 100
USUAL_POINTS = 10.0  # of a problem that has a family
Positive = Annotated[float, Meta(gt=0, le=1e6)]
Tolerance = Annotated[float, Meta(ge=0, le=0.25)]
Boundaries = dict[str, Annotated[float, Meta(ge=0, le=100)]]  # the least percentage that earns each grade


class Marking(Strict, frozen=True, kw_only=True):
    """The [marking] table."""

    tolerance: Tolerance = DEFAULT_TOLERANCE
    follow_through: Share = 1.0
    mistake_credit: Share = 0.5
    shortcuts: bool = True


class _Posing(Strict, frozen=True, kw_only=True):
    title: str = ""
    ask: Annotated[list[str], Meta(min_length=1)] | None = None
    methods: Annotated[list[str], Meta(min_length=1)] | None = None
    given: dict[str, Any] = {}
    weights: dict[str, Positive] = {}
    units: dict[str, str] = {}
    working_units: list[str] = []
    shortcuts: bool | None = None  # as in [marking], unless it is set


class QuestionShape(_Posing, frozen=True, kw_only=True):
    """The settings of a problem for one of its families."""

    family: str


class PartShape(Strict, frozen=True, kw_only=True):
    """The settings that every [[problem.part]] table has. Each type of part adds its own."""

    name: str
    points: Positive
    text: Annotated[str, Meta(min_length=1)]


class ProblemShape(_Posing, frozen=True, kw_only=True):
    """One [[problem]] table. A key leaves out the settings that are UNSET."""

    family: str | Annotated[list[str | QuestionShape], Meta(min_length=1)] | UnsetType = UNSET
    points: Positive | UnsetType = UNSET
    statement: str | UnsetType = UNSET
    part: Annotated[list[dict[str, Any]], Meta(max_length=MAX_PARTS)] | UnsetType = UNSET

    def __post_init__(self) -> None:
        if self.family is not UNSET and self.points is UNSET:
            force_setattr(self, "points", USUAL_POINTS)

    def questions(self) -> list[QuestionShape]:
        """Return a `QuestionShape` (title, parts to ask, methods and so on) for each family that this problem lists.

        A student gets one of these families. A setting that a family's own entry leaves out is taken from the
        [[problem]] table.
        """
        entries = [self.family] if isinstance(self.family, str) else [] if self.family is UNSET else self.family
        shapes = [QuestionShape(family=entry) if isinstance(entry, str) else entry for entry in entries]
        return [
            QuestionShape(
                family=shape.family,
                title=shape.title or self.title,
                ask=shape.ask or self.ask,
                methods=shape.methods or self.methods,
                given=self.given | shape.given,
                weights=shape.weights or self.weights,
                units=shape.units or self.units,
                working_units=shape.working_units or self.working_units,
                shortcuts=self.shortcuts if shape.shortcuts is None else shape.shortcuts,
            )
            for shape in shapes
        ]


class ExamShape(Strict, frozen=True, kw_only=True):
    """The whole exam file."""

    format: Annotated[int, Meta(ge=1)] = EXAM_FORMAT
    title: str
    language: str = "en"
    seed: int | str
    course: str = ""
    date: Any = ""  # text, or a TOML date
    duration: str | int = ""  # text, or minutes
    opens: str = ""  # as `with_times_as_text` writes it
    closes: str = ""
    practice: bool = False
    instructions: str = ""
    logo: str = ""
    working_space: bool = True
    scan: bool = False
    paper: Literal["a4", "letter"] | None = None  # else the templates' own, which in ours is A4
    templates: str = ""
    problem: Annotated[list[ProblemShape], Meta(min_length=1, max_length=MAX_PROBLEMS)]
    marking: Marking = Marking()
    grades: Boundaries = {}


def read_shape(table: dict[str, Any]) -> ExamShape:
    """Return the settings in an exam file's table, once they are checked.

    The nested tables are checked first, so that a refusal can name its place as the lecturer counts.
    """
    check_format(table, EXAM_FORMAT)
    problems = table.get("problem")
    for number, problem in enumerate(problems if isinstance(problems, list) else [], 1):
        with located(f"problem {number}"):
            validate(problem, ProblemShape)
    with located("marking"):
        validate(table.get("marking", {}), Marking)
    if isinstance(date := table.get("date"), datetime.date):
        table = table | {"date": date.isoformat().replace("T", " ")}
    # As typed on Windows, a path must work on a colleague's Mac too.
    paths = {
        name: path.replace("\\", "/") for name in ("logo", "templates") if isinstance(path := table.get(name), str)
    }
    return validate(with_times_as_text(table) | paths, ExamShape)
