"""key.json: what was issued to whom, with the exam and its families, so that marking needs nothing else."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

import msgspec

from reference.errors import Refusal, located
from reference.exam.answer_page import AnswerPages
from reference.exam.exam_file import ExamShape
from reference.exam.model import Exam, compile_exam
from reference.exam.student import Student
from reference.family.givens import Quantity
from reference.family.loader import compile_family
from reference.family.source import Source
from reference.files.decoding import read_bytes
from reference.files.schema import check_format
from reference.units import parse_unit

KEY_FILE = "key.json"
KEY_FORMAT = 1
MAX_KEY_BYTES = 200_000_000
_RESTORE = "Restore it from a copy, or build the same exam file and roster into a new folder."


class Issued(msgspec.Struct, frozen=True):
    """One student's problem."""

    family: str
    code: str
    given: dict[str, Quantity]


class Variant(msgspec.Struct, frozen=True):
    student: str | None  # the id; None for a nameless paper
    code: str
    problems: tuple[Issued, ...]
    name: str = ""
    email: str = ""
    listed: bool = True  # False once the student has left the roster: the variant is kept, and no paper is printed

    @property
    def holder(self) -> Student:
        """The student that the paper was issued to. A nameless paper has its code as the id."""
        return Student(self.student or self.code, self.name, self.email)

    @property
    def first_identity(self) -> str:
        """The identity that the student gets if this is the first paper that is issued to them."""
        return hashlib.sha256(msgspec.json.encode([self.student, self.name, self.email, self.code])).hexdigest()[:12]


class Printing(msgspec.Struct, frozen=True):
    """A problem as an earlier build put it, under codes that it still has."""

    codes: tuple[str, ...]
    ask: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    family: Source | None = None  # None where their papers didn't have the problem


class IssuedBox(msgspec.Struct, frozen=True):
    """A part's box, as students saw it."""

    part: str
    label: str
    symbol: str  # a choice has none
    unit: str
    points: float


class BoxSet(msgspec.Struct, frozen=True):
    problem: int  # from 1
    family: str
    boxes: tuple[IssuedBox, ...]


class Key(msgspec.Struct, frozen=True, omit_defaults=True):
    format: int
    exam: ExamShape
    families: dict[str, Source]
    variants: tuple[Variant, ...]
    printings: tuple[Printing, ...] = ()
    former_ids: dict[str, tuple[str, ...]] = {}
    redrawn: tuple[str, ...] = ()  # the codes of papers whose students may hold another from an earlier build
    earlier_boxes: tuple[BoxSet, ...] = ()  # that the same codes had in earlier builds, the latest first
    answer_pages: dict[str, AnswerPages] = {}  # by the tag in their codes, those of earlier builds too
    identities: dict[str, str] = {}  # by present id, of the students whose record or paper has changed

    def identity_of(self, variant: Variant) -> str:
        """A token for the paper's student that stays the same when their id, name or address is corrected."""
        return self.identities.get(variant.student or "") or variant.first_identity


class _Versioned(msgspec.Struct):
    format: int


def make_key(exam: Exam, variants: Iterable[Variant]) -> Key:
    return Key(KEY_FORMAT, exam.settings, {name: one.source for name, one in exam.families.items()}, tuple(variants))


def encode_key(key: Key) -> bytes:
    return msgspec.json.format(msgspec.json.encode(key), indent=1) + b"\n"


def read_key(path: Path) -> tuple[Key, Exam]:
    """The key in the file or folder at `path`, and the exam that it records."""
    path = path / KEY_FILE if path.is_dir() else path
    data = read_bytes(path, MAX_KEY_BYTES).removeprefix(b"\xef\xbb\xbf")
    with located(str(path)):
        try:
            check_format({"format": msgspec.json.decode(data, type=_Versioned).format}, KEY_FORMAT)
            key = msgspec.json.decode(data, type=Key)
        except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
            raise Refusal(f"the key is damaged ({error}). {_RESTORE}") from None
        try:
            return key, _recorded_exam(key)
        except Refusal as refusal:
            raise Refusal(f"the key is damaged ({str(refusal).rstrip('.')}). {_RESTORE}") from None


def _recorded_exam(key: Key) -> Exam:
    if key.format < 1:
        raise Refusal(f"there is no format {key.format}")
    for shape in key.exam.problem:
        if missing := [one.family for one in shape.questions() if one.family not in key.families]:
            raise Refusal(f"the family {missing[0]} is missing")
    exam = compile_exam(key.exam, {name: compile_family(source) for name, source in key.families.items()})
    if len({variant.code for variant in key.variants}) < len(key.variants):
        raise Refusal("two variants have the same code")
    for variant in key.variants:
        if len(variant.problems) != len(exam.problems):
            raise Refusal(f"variant {variant.code} has the wrong number of problems")
        for problem, issued in zip(exam.problems, variant.problems, strict=True):
            question = problem.questions.get(issued.family)
            if not question or question.givens.keys() != issued.given.keys():
                raise Refusal(f"problem {problem.number} of variant {variant.code} is not the exam's")
            for name, quantity in issued.given.items():
                unit = question.givens[name].unit
                dimension = None if isinstance(quantity.value, str) else parse_unit(quantity.unit).dimension
                if dimension != (unit and unit.dimension):
                    raise Refusal(f"{name} can't be {quantity} in variant {variant.code}")
    return exam
