"""What an earlier build left in its folder: which files are ours, and which of them the key has outgrown."""

import hashlib
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import closing
from pathlib import Path

import msgspec

from generator.exports import FORMATS
from generator.exports.answer_sheet import blank_sheets
from generator.exports.exporter import exporter_for
from generator.exports.layout_file import LAYOUT_FILE
from generator.exports.pdf import PER_STUDENT, student_pdf
from reference.exam.key import KEY_FILE, Key, encode_key
from reference.exam.model import Exam
from reference.staging import Written, found

BUILD = "build"
# The release wrote the key as it began to lay the papers out, and some drives round a file's time.
_SLACK, _SLACK_PER_PROBLEM = 2, 0.02  # seconds
_SAMPLE = 2_000_000  # bytes, within which an output has printed its first code


def edition_of(encoded_key: bytes) -> str:
    return hashlib.sha256(encoded_key).hexdigest()[:16]


def outputs_of(formats: Collection[str]) -> list[str]:
    return [name for format_ in FORMATS if format_ in formats for name in exporter_for(format_).outputs]


def keeps_layout(written: Mapping[str, Written], formats: Collection[str], scan: bool, edition: str) -> bool:
    """Whether layout.json stays as it is. It describes exams.pdf, unless only exams.tex is up to date."""
    if LAYOUT_FILE not in written or "pdf" in formats:
        return False
    if "latex" not in formats:
        return True
    return "exams.pdf" in written and (not scan or written[LAYOUT_FILE].edition == edition)


def out_of_date(
    written: Mapping[str, Written], formats: Collection[str], per_student: bool, layout_stays: bool, edition: str
) -> list[str]:
    """Outputs of another key that this build doesn't write again."""
    stale = {name.partition("/")[0] for name, one in written.items() if one.edition != edition}
    if not stale:
        return []  # without importing the other formats
    skipped = [*outputs_of(set(FORMATS) - set(formats)), *([] if per_student else [PER_STUDENT])]
    skipped += [LAYOUT_FILE] if layout_stays else []
    return [name for name in skipped if name in stale]


def recognised(out: Path, earlier: tuple[Key, Exam] | None) -> dict[str, Written]:
    """The outputs in a folder with no manifest, as release 0.1.0 left it, known by the codes that they print."""
    if earlier is None:
        return {KEY_FILE: found(BUILD, out / KEY_FILE, edited=True)} if _is_damaged_key(out / KEY_FILE) else {}
    key, exam = earlier
    edition = edition_of(encode_key(key))
    built = (out / KEY_FILE).stat().st_mtime + _SLACK + _SLACK_PER_PROBLEM * len(key.variants) * len(exam.problems)
    files = {KEY_FILE: found(BUILD, out / KEY_FILE)}
    for name, is_intact in _outputs(out, key):
        # Typesetting takes any time, so a PDF is judged by its contents alone.
        edited = not is_intact or (not name.endswith(".pdf") and (out / name).stat().st_mtime > built)
        files[name] = found(BUILD, out / name, edited, edition)
    for name, blank in blank_sheets(exam, key).items():
        for path in out.glob(name.replace(".", "*.")):
            if re.fullmatch(r"answers(-blank(-\d+)?)?", path.stem) and path.is_file() and path.read_bytes() == blank:
                files[path.name] = msgspec.structs.replace(found(BUILD, path), handed_over=True)
    return files


def _is_damaged_key(path: Path) -> bool:
    """And not some other program's file of the same name."""
    if not path.is_file():
        return False
    start = _start(path)
    try:
        msgspec.json.decode(start)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        return start.lstrip(b"\xef\xbb\xbf \r\n")[:1] in (b"{", b"", b"\0")
    return b'"variants"' in start or b'"format"' in start


def _outputs(out: Path, key: Key) -> Iterator[tuple[str, bool]]:
    """Each output's name, and whether its contents leave no doubt that it is as we made it."""
    codes = {code for one in key.variants for code in (one.code, *(issued.code for issued in one.problems))}
    for name in outputs_of(FORMATS):
        if not (path := out / name).is_file():
            continue
        text = _first_pages(path) if path.suffix == ".pdf" else _start(path).decode(errors="replace")
        if not codes.isdisjoint(re.findall(r"[A-Z][0-9][A-Z0-9]{4,5}", text)):
            yield name, path.suffix != ".pdf" or _is_typeset_here(path)
        elif key.exam.templates:  # a lecturer's own layout need not print the codes
            yield name, False
    for name in (student_pdf(output, one) for output in ("exams", "solutions") for one in key.variants):
        if (out / name).is_file() and b"Typst" in (out / name).read_bytes():
            yield name, _is_typeset_here(out / name)
    for path in out.glob("picture-*.pdf"):
        if re.fullmatch(r"picture-[0-9a-f]{12}", path.stem) and path.is_file():
            yield path.name, True


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_SAMPLE)


def _is_typeset_here(path: Path) -> bool:
    """And not by pdflatex, from the .tex file beside it; nor saved by a viewer, which signs it or appends to it."""
    data = path.read_bytes()
    is_saved = data.count(b"%%EOF") > 1 or re.search(rb"/Producer(?! ?\(PDFium)", data)
    return bool(re.search(rb"/Creator ?\(Typst", data)) and not is_saved


def _first_pages(path: Path) -> str:
    from pypdfium2 import PdfDocument, PdfiumError

    from generator.exports.typesetter import PDFIUM_LOCK

    try:
        with PDFIUM_LOCK, closing(PdfDocument(path)) as document:
            return " ".join(document[page].get_textpage().get_text_bounded() for page in range(min(3, len(document))))
    except PdfiumError:
        return ""
