"""key.json: what was issued to whom, with the exam and its families, so that marking needs nothing else."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

import msgspec
from msgspec.structs import replace

from reference.errors import Refusal, located
from reference.exam.answer_page import AnswerPages
from reference.exam.editions import Edition, compile_recorded, diff
from reference.exam.exam_file import ExamShape
from reference.exam.model import Exam
from reference.exam.student import Student
from reference.family.givens import Quantity
from reference.family.source import Source
from reference.files.decoding import read_bytes
from reference.files.schema import check_format
from reference.units import parse_unit

BUILD = "build"  # in a folder's manifest, the command that writes the key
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
    """One set of givens for every problem, and the student who got it."""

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
        """A hash of 12 characters, made from the student's id, name and email address and this variant's code.

        It becomes the student's lasting token (see `Key.identity_of`) if this is the first paper issued to them.
        """
        return hashlib.sha256(msgspec.json.encode([self.student, self.name, self.email, self.code])).hexdigest()[:12]


class Key(msgspec.Struct, frozen=True, omit_defaults=True):
    """All that a build folder has issued. `exam` and `families` are today's, and all papers are marked by them."""

    format: int
    exam: ExamShape
    families: dict[str, Source]
    variants: tuple[Variant, ...]
    former_ids: dict[str, tuple[str, ...]] = {}
    redrawn: tuple[str, ...] = ()  # the codes of papers whose students may hold another from an earlier build
    answer_pages: dict[str, AnswerPages] = {}  # of all editions, by the tag in their QR codes
    identities: dict[str, str] = {}  # by present id, of the students whose record or paper has changed
    reissued: tuple[str, ...] = ()  # the codes of papers that an earlier build issued to another student
    editions: tuple[Edition, ...] = ()  # the latest first

    def identity_of(self, variant: Variant) -> str:
        """Return a short hash that identifies the student who got `variant`.

        It stays the same when the student's id, name or email address is corrected.
        """
        return self.identities.get(variant.student or "") or variant.first_identity

    @property
    def codes(self) -> tuple[str, ...]:
        """The codes of all papers and of their problems."""
        return tuple(
            code for paper in self.variants for code in (paper.code, *(issued.code for issued in paper.problems))
        )

    def with_edition(self, edition: Edition) -> "Key":
        """Return a copy of this key (the contents of key.json) with `edition` first in its list of editions.

        The first edition is the latest. An earlier edition that doesn't differ from `edition` is merged into it.
        """
        same = next((old for old in self.editions if old.boxes == edition.boxes and not diff(old, edition)), None)
        if same:
            edition = replace(
                edition,
                code=same.code or edition.code,
                issued=tuple(dict.fromkeys(edition.issued + same.issued)),
                layouts=same.layouts | edition.layouts,
                is_converted=same.is_converted,
            )
        return replace(self, editions=(edition, *(old for old in self.editions if old is not same)))

    def layouts_of(self, variant: Variant) -> list[str]:
        """Return the tags of the answer pages that a paper was printed with in any edition, the latest first."""
        return list(dict.fromkeys(filter(None, (edition.layouts.get(variant.code) for edition in self.editions))))

    def released_layout_of(self, variant: Variant) -> str | None:
        """Return the tag of a paper's answer pages in the last build by an earlier release, or else None."""
        return next((edition.layouts.get(variant.code) for edition in self.editions if edition.is_converted), None)


class _Versioned(msgspec.Struct):
    format: int


def make_key(exam: Exam, variants: Iterable[Variant]) -> Key:
    """Return the key of an exam and its variants, with no edition yet."""
    return Key(
        KEY_FORMAT, exam.settings, {name: family.source for name, family in exam.families.items()}, tuple(variants)
    )


def encode_key(key: Key) -> bytes:
    """Return the contents of key.json. An edition lists only those families that differ from today's."""
    from reference.migrations.keys import with_released_fields

    editions = [
        replace(
            edition, families={name: own for name, own in edition.families.items() if own != key.families.get(name)}
        )
        for edition in key.editions
    ]
    return msgspec.json.format(msgspec.json.encode(with_released_fields(key, editions)), indent=1) + b"\n"


def digest_of(key: Key) -> str:
    """Return a digest of all that a build's outputs are made from. The manifest records it for each output."""
    return hashlib.sha256(encode_key(replace(key, editions=()))).hexdigest()[:16]


def read_key(path: Path) -> tuple[Key, Exam]:
    """Return a pair: the key in the file or folder at `path`, and the exam that it records."""
    from reference.migrations.keys import converted

    path = path / KEY_FILE if path.is_dir() else path
    data = read_bytes(path, MAX_KEY_BYTES).removeprefix(b"\xef\xbb\xbf")
    with located(str(path)):
        try:
            check_format({"format": msgspec.json.decode(data, type=_Versioned).format}, KEY_FORMAT)
            key = msgspec.json.decode(data, type=Key)
        except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
            raise Refusal(f"the key is damaged ({error}). {_RESTORE}") from None
        try:
            exam = _recorded_exam(key)
            editions = tuple(replace(edition, families=key.families | edition.families) for edition in key.editions)
            return replace(key, editions=editions) if editions else converted(key, exam, data), exam
        except Refusal as refusal:
            raise Refusal(f"the key is damaged ({str(refusal).rstrip('.')}). {_RESTORE}") from None


def _recorded_exam(key: Key) -> Exam:
    """Return the exam that a key records. A Refusal says what in the key doesn't fit that exam."""
    if key.format < 1:
        raise Refusal(f"there is no format {key.format}")
    for shape in key.exam.problem:
        if missing := [entry.family for entry in shape.questions() if entry.family not in key.families]:
            raise Refusal(f"the family {missing[0]} is missing")
    exam = compile_recorded(key.exam, key.families)
    if len({variant.code for variant in key.variants}) < len(key.variants):
        raise Refusal("two variants have the same code")
    for variant in key.variants:
        _check_variant(variant, exam)
    return exam


def _check_variant(variant: Variant, exam: Exam) -> None:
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
