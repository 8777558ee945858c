"""The outputs of an earlier build: which of them stay, and which are out of date."""

import hashlib
from collections.abc import Collection, Mapping

import msgspec

from generator.exports import FORMATS
from generator.exports.exporter import exporter_for
from generator.exports.layout_file import LAYOUT_FILE
from generator.exports.pdf import PER_STUDENT
from reference.exam.key import Key, encode_key
from reference.staging import Written

BUILD = "build"


def digest_of(key: Key) -> str:
    """A digest of all that the outputs are made from, which the manifest records for each of them."""
    return hashlib.sha256(encode_key(msgspec.structs.replace(key, editions=()))).hexdigest()[:16]


def outputs_of(formats: Collection[str]) -> list[str]:
    """The names of the files that these formats write."""
    return [name for format_ in FORMATS if format_ in formats for name in exporter_for(format_).outputs]


def keeps_layout(written: Mapping[str, Written], formats: Collection[str], scan: bool, made_from: str) -> bool:
    """Whether layout.json stays as it is. It describes exams.pdf, unless only exams.tex is up to date."""
    if LAYOUT_FILE not in written or "pdf" in formats:
        return False
    if "latex" not in formats:
        return True
    return "exams.pdf" in written and (not scan or written[LAYOUT_FILE].made_from == made_from)


def out_of_date(
    written: Mapping[str, Written], formats: Collection[str], per_student: bool, layout_stays: bool, made_from: str
) -> list[str]:
    """The outputs that were made from another key, and that this build doesn't write again."""
    stale = {name.partition("/")[0] for name, file in written.items() if file.made_from != made_from}
    if not stale:
        return []  # without importing the other formats
    skipped = [*outputs_of(set(FORMATS) - set(formats)), *([] if per_student else [PER_STUDENT])]
    skipped += [LAYOUT_FILE] if layout_stays else []
    return [name for name in skipped if name in stale]
