"""Which files are scans, by their first bytes, and the limits on scans. This needs no library of the extra `scan`."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from grader.intake.answer_file import AnswerFile
from grader.intake.scan.readings import ScanFault
from grader.notices import Notice, fingerprint, notice
from reference.errors import Refusal, first_few
from reference.staging.manifest import MANIFEST_FILE, digest, read_manifest

MAX_PAGES = 10_000  # in a pile
MAX_BYTES = 2_000_000_000  # of a file
MAX_PIXELS = 70_000_000  # of a picture, or of all those on one page of a PDF; A4 at 600 dpi has half as many
MAX_PAGE_MM = 3000  # some apps make a PDF's page a point wide for each pixel of a photo
MAX_SECONDS = 60  # for a page
MAX_NAMED = 5  # files or pages in one message
KEPT_FOLDER = "scanned-pages"  # in the marks folder
MARKER = ".mechexam-readings"  # the folder of readings in that one, by which it is known
MADE_UP_SCANS = "demo"  # the one command whose output is meant to be read as scans

Format = Literal["PDF", "JPEG", "PNG", "TIFF"]

_STARTS: dict[bytes, Format] = {
    b"\xff\xd8\xff": "JPEG",
    b"\x89PNG\r\n\x1a\n": "PNG",
    b"II*\0": "TIFF",
    b"MM\0*": "TIFF",
    b"II+\0": "TIFF",
    b"MM\0+": "TIFF",
}
_HEIC = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"mif1", b"msf1")
_ENDINGS = (".pdf", ".jpg", ".jpeg", ".png", ".tif", ".tiff", ".heic", ".heif", ".webp", ".bmp", ".gif", ".avif")
_LITTER = ("thumbs.db", "desktop.ini", "ehthumbs.db", "__macosx", "icon\r")


class ScanFile(NamedTuple):
    """A file that is read as a scan."""

    path: Path
    name: str  # in messages
    format: Format | None
    fault: ScanFault | None = None  # why it has no format

    def digest(self) -> str:
        """Return the SHA-256 digest of the file's bytes."""
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()


def is_scan(path: Path) -> bool:
    """Return whether the path is a scan or a folder.

    A file that is meant as a scan, but is damaged or has another format, counts too.
    """
    if path.is_dir():
        return True
    try:
        start = _start(path) if path.is_file() else None  # a pipe can be read only once
    except OSError:
        return False
    if start is None or _format(start):
        return start is not None
    # A spreadsheet under a wrong name is still a spreadsheet.
    is_table = start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) or _is_separated_text(start)
    return _is_heic(start) or (path.suffix.lower() in _ENDINGS and not is_table)


def scan_files(named: list[AnswerFile]) -> tuple[list[ScanFile], list[Notice]]:
    """Return a pair: the scans among these files and folders, each once, and notices about the files not read."""
    scans: dict[str, ScanFile] = {}
    others, outputs = [], []
    for file in named:
        held = list(_inside(file)) if file.path.is_dir() else [file]
        own = {inner.name: inner for inner in held if is_scan(inner.path)}
        others += [inner for inner in held if inner.name not in own]
        if file.path.is_dir():
            outputs += [own.pop(name) for name in _outputs(file.path, list(own.values()))]
        if not own:
            cure = "Name a folder of PDF, JPEG, PNG or TIFF files, or name the answer file itself."
            raise Refusal(f"this is a folder, and it holds no scans. {cure}", file.name)
        for scan in own.values():
            scans.setdefault(os.path.realpath(scan.path), _scan_file(scan))
    return list(scans.values()), [*_not_read("files-not-scans", others), *_not_read("files-are-outputs", outputs)]


def _not_read(code: str, files: list[AnswerFile]) -> Iterator[Notice]:
    """Yield one notice with this code that names the `files` that were not read, or nothing if there are none.

    The notice is identified by the files' sizes and not their contents, since they may be very large.
    """
    if files:
        sizes = sorted(file.path.lstat().st_size for file in files)
        yield notice(code, file=first_few([file.name for file in files], MAX_NAMED), sizes=fingerprint(sizes))


def _outputs(folder: Path, files: list[AnswerFile]) -> list[str]:
    """Return the names of the files that mechexam wrote and nobody changed.

    The folder may be a build folder, or be in one.
    """
    folder = folder.resolve()
    written: dict[Path, str] = {}
    for place in (folder, *folder.parents):
        with suppress(OSError):
            listed = read_manifest(place).items()
            written |= {place / name: entry.digest for name, entry in listed if entry.command != MADE_UP_SCANS}
    return [file.name for file in files if (path := file.path.resolve()) in written and written[path] == digest(path)]


def _inside(folder: AnswerFile) -> Iterator[AnswerFile]:
    """Yield the files in a folder and its subfolders, without the subfolders that mechexam wrote.

    The blank papers of a build would otherwise be read as scans.
    """
    count = 0
    for place, folders, names in os.walk(folder.path, onerror=_refuse_folder):
        here = Path(place)
        folders[:] = sorted(
            name
            for name in filter(_is_wanted, folders)
            if not ((here / name / MANIFEST_FILE).exists() or (here / name / MARKER).exists())
        )
        for name in sorted(filter(_is_wanted, names)):
            if (count := count + 1) > MAX_PAGES:
                raise Refusal(f"it holds more than the limit of {MAX_PAGES:,} files. Name only the scans.", folder.name)
            yield AnswerFile(here / name, (folder.name / (here / name).relative_to(folder.path)).as_posix())


def _refuse_folder(error: OSError) -> None:
    raise Refusal(f"the folder can't be read ({error.strerror}). Check that you may read it.", str(error.filename))


def _is_wanted(name: str) -> bool:
    return not name.startswith((".", "~$")) and name.lower() not in _LITTER


def _scan_file(file: AnswerFile) -> ScanFile:
    start = _start(file.path)
    if file.path.stat().st_size > MAX_BYTES:
        fault = ScanFault("file-too-large", f"{MAX_BYTES / 1e9:g}")
    elif known := _format(start):
        return ScanFile(file.path, file.name, known)
    else:
        fault = ScanFault("heic-photo" if _is_heic(start) else "file-format-unknown" if start else "file-empty")
    return ScanFile(file.path, file.name, None, fault)


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(1024)


def _format(start: bytes) -> Format | None:
    # A PDF may have other bytes before its header. A typed answer may quote a header, but has no objects after it.
    if start.startswith(b"%PDF-") or (b"%PDF-" in start and b" 0 obj" in start and not _is_separated_text(start)):
        return "PDF"
    return next((name for sign, name in _STARTS.items() if start.startswith(sign)), None)


def _is_heic(start: bytes) -> bool:
    return start[4:8] == b"ftyp" and start[8:12] in _HEIC


def _is_separated_text(start: bytes) -> bool:
    line = start.partition(b"\n")[0].partition(b"\r")[0]
    return any(sign in line for sign in b",;\t") and all(byte >= 32 or byte == 9 for byte in line)
