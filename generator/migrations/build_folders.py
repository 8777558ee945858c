"""What a build folder of an earlier release lacks: a manifest (0.1.0), and the boxes of its latest edition."""

import re
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import msgspec

from generator.editions import draft_edition
from generator.exports import FORMATS
from generator.exports.answer_sheet import blank_sheets
from generator.exports.exporter import outputs_of
from generator.exports.pdf import student_pdf
from reference.exam.key import BUILD, KEY_FILE, Key, digest_of, read_key
from reference.staging import Written, found

# Release 0.1.0 wrote the key as it began to lay the papers out, and some drives round a file's time.
_SLACK, _SLACK_PER_PROBLEM = 2, 0.02  # seconds
_SAMPLE = 2_000_000  # bytes, within which an output has printed its first code


def read_earlier_key(path: Path) -> Key:
    """Return the key that is read from `path`.

    If it was converted from an older format, its latest edition gets its boxes, which only the composer can label.
    """
    key, exam = read_key(path)
    latest, *others = key.editions
    if not latest.boxes:
        latest = msgspec.structs.replace(latest, boxes=draft_edition(exam).boxes)
    return msgspec.structs.replace(key, editions=(latest, *others))


def recognised(out: Path, key: Key | None) -> dict[str, Written]:
    """Return manifest entries, by file name, for the files that release 0.1.0 built in `out`.

    The codes in a file identify it as ours.
    """
    if key is None:
        return {KEY_FILE: found(BUILD, out / KEY_FILE, edited=True)} if _is_damaged_key(out / KEY_FILE) else {}
    exam = key.editions[0].compiled
    made_from = digest_of(key)
    built = (out / KEY_FILE).stat().st_mtime + _SLACK + _SLACK_PER_PROBLEM * len(key.variants) * len(exam.problems)
    files = {KEY_FILE: found(BUILD, out / KEY_FILE)}
    for name, is_intact in _outputs(out, key):
        # Typesetting takes any time, so a PDF is judged by its contents alone.
        edited = not is_intact or (not name.endswith(".pdf") and (out / name).stat().st_mtime > built)
        files[name] = found(BUILD, out / name, edited, made_from)
    for name, blank in blank_sheets(exam, key).items():
        for path in out.glob(name.replace(".", "*.")):
            if re.fullmatch(r"answers(-blank(-\d+)?)?", path.stem) and path.is_file() and path.read_bytes() == blank:
                files[path.name] = msgspec.structs.replace(found(BUILD, path), handed_over=True)
    return files


def _is_damaged_key(path: Path) -> bool:
    """Return whether a file is a damaged key, and not another program's file of the same name."""
    if not path.is_file():
        return False
    start = _start(path)
    try:
        msgspec.json.decode(start)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        return start.lstrip(b"\xef\xbb\xbf \r\n")[:1] in (b"{", b"", b"\0")
    return b'"variants"' in start or b'"format"' in start


def _outputs(out: Path, key: Key) -> Iterator[tuple[str, bool]]:
    """Yield a pair (file name, is unedited) for each file in the build folder `out` that looks like a build's output.

    The second value is True if the file's contents prove that it is still as mechexam wrote it.
    """
    codes = set(key.codes)
    for name in outputs_of(FORMATS):
        if not (path := out / name).is_file():
            continue
        text = _first_pages(path) if path.suffix == ".pdf" else _start(path).decode(errors="replace")
        if not codes.isdisjoint(re.findall(r"[A-Z][0-9][A-Z0-9]{4,5}", text)):
            yield name, path.suffix != ".pdf" or _is_typeset_here(path)
        elif key.exam.templates:  # a lecturer's own layout need not print the codes
            yield name, False
    for name in (student_pdf(output, variant) for output in ("exams", "solutions") for variant in key.variants):
        if (out / name).is_file() and b"Typst" in (out / name).read_bytes():
            yield name, _is_typeset_here(out / name)
    for path in out.glob("picture-*.pdf"):
        if re.fullmatch(r"picture-[0-9a-f]{12}", path.stem) and path.is_file():
            yield path.name, True


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_SAMPLE)


def _is_typeset_here(path: Path) -> bool:
    """Return whether Typst wrote a PDF, and no viewer has saved it since. A viewer signs a PDF or appends to it."""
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
