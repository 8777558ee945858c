"""The shape of a family's file. docs/family-format.md describes each setting."""

from typing import Annotated, Any

from msgspec import Meta

from reference.answers.kind import Sign
from reference.family.givens import Written
from reference.files.schema import Strict

Figures = str | list[str]
Share = Annotated[float, Meta(ge=0, le=1)]


class ConditionShape(Strict, frozen=True, kw_only=True):
    """A condition, with the words for its refusal."""

    that: str
    why: str = ""


class VariedShape(ConditionShape, frozen=True, kw_only=True):
    """A condition under `vary`."""

    if_asked: str = ""


Conditions = Annotated[list[str | ConditionShape], Meta(max_length=50)]


class FamilyShape(Strict, frozen=True, kw_only=True):
    """The settings at the top of a family's file."""

    format: int = 1
    language: str = "en"
    title: str = ""
    statement: str
    assumptions: str = ""
    figure: Figures = []
    ask: list[str] = []
    working_units: Annotated[list[str], Meta(max_length=5)] = []
    require: Conditions = []
    realistic: Conditions = []
    vary: Annotated[list[str | VariedShape], Meta(max_length=50)] = []
    given: Annotated[dict[str, Any], Meta(min_length=1, max_length=60)]
    steps: Annotated[dict[str, Any], Meta(min_length=1, max_length=100)]
    methods: Annotated[dict[str, dict[str, Any]], Meta(max_length=12)] = {}
    mistakes: Annotated[dict[str, dict[str, Any]], Meta(max_length=30)] = {}
    shortcuts: Annotated[dict[str, dict[str, Any]], Meta(max_length=6)] = {}
    remarks: dict[str, Any] = {}
    tables: dict[str, Any] = {}
    equations: Annotated[dict[str, Any], Meta(max_length=8)] = {}
    choices: dict[str, str] = {}
    figures: dict[str, Any] = {}
    example: list[Any] = []


class StepShape(Strict, frozen=True, kw_only=True):
    """The settings that every step may have."""

    formula: str | None = None  # left out where the methods supply it
    unit: str = ""
    sign: Sign = "positive"
    options: str | list[str] = []
    same_as: str | None = None
    figure: Figures = []
    label: str = ""
    text: str = ""
    symbol: str = ""


class MethodShape(Strict, frozen=True, kw_only=True):
    """A method's settings, apart from the formulas of the steps that it replaces."""

    valid: str | ConditionShape | None = None
    off: bool = False
    figure: Figures = []
    label: str = ""
    text: str = ""
    hint: str = ""


class MistakeShape(Strict, frozen=True, kw_only=True):
    """A mistake's settings, apart from the formulas of the steps or givens that it replaces."""

    credit: Share | None = None
    text: str = ""
    later: str = ""


class ShortcutShape(Strict, frozen=True, kw_only=True):
    """A shortcut's settings, apart from the formulas of the steps that it replaces."""

    valid: str | ConditionShape | None = None
    label: str = ""


class RemarkShape(Strict, frozen=True, kw_only=True):
    """A remark's settings."""

    after: str = "statement"
    when: str | None = None
    text: str


class TableShape(Strict, frozen=True, kw_only=True):
    """The settings of a table whose rows come from a function."""

    formula: str
    text: str = ""


class ExampleShape(Strict, frozen=True, kw_only=True):
    """The settings of a worked example."""

    method: str | None = None
    given: dict[str, Written]
    expect: Annotated[dict[str, Written | list[str]], Meta(min_length=1)]
    tolerance: Share = 0.005
    source: str = ""
