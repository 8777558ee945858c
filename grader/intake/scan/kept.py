"""The cache of readings and pictures of pages. It is in the marks folder, so that no page is read twice.

Each file is written as soon as it is made, so a run that is killed loses little. Every file's name is a digest, so no
file of the lecturer's is replaced.
"""

import hashlib
import os
import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import msgspec

from grader.intake.scan.files import KEPT_FOLDER, MARKER
from grader.intake.scan.readings import PageReading, ScanFault
from reference.errors import Refusal
from reference.exam.answer_page import AnswerPages

_COUNT: msgspec.json.Decoder[int | ScanFault] = msgspec.json.Decoder(int | ScanFault)


@dataclass(frozen=True)
class Kept:
    """The cache of one file of scans."""

    marks: Path
    name: str

    def count(self) -> int | ScanFault | None:
        """Return the file's stored number of pages, or why it could not be opened, or None if neither is stored."""
        with suppress(OSError, msgspec.DecodeError, UnicodeDecodeError):
            return _COUNT.decode(self._path("pages").read_bytes())
        return None

    def keep_count(self, count: int | ScanFault) -> None:
        """Store the file's number of pages, or the reason why it could not be opened."""
        _write(self._path("pages"), msgspec.json.encode(count))

    def forget(self, number: int) -> None:
        """Remove the reading of this page, so that the page is read again."""
        self._path(f"{number}.json").unlink(missing_ok=True)

    def reading(self, number: int) -> PageReading | None:
        """Return the stored reading of this page, or None if it is missing or damaged or has lost its picture."""
        with suppress(OSError, msgspec.DecodeError, UnicodeDecodeError):
            reading = msgspec.json.decode(self._path(f"{number}.json").read_bytes(), type=PageReading)
            if reading.picture is None or (self.marks / reading.picture).stat().st_size:
                return reading
        return None

    def keep(self, reading: PageReading) -> None:
        """Store the reading of one page."""
        _write(self._path(f"{reading.number}.json"), msgspec.json.encode(reading))

    def keep_picture(self, digest: str, jpeg: bytes) -> str:
        """Return the path of a page's picture relative to the marks folder, after storing the picture there."""
        name = f"{KEPT_FOLDER}/{digest[:24]}.jpg"
        _write(self.marks / name, jpeg)
        return name

    def _path(self, ending: str) -> Path:
        return self.marks / KEPT_FOLDER / MARKER / f"{self.name}-{ending}"


def make_room(marks: Path) -> None:
    """Create the cache's folder in the marks folder. Refuse if a file of the lecturer's has that name."""
    folder = marks / KEPT_FOLDER
    if os.path.lexists(folder) and not folder.is_dir():
        cure = "Move or rename it, or choose another folder to write to."
        raise Refusal(f"mechexam didn't write it, and needs this name for scanned pages. {cure}", str(folder))
    (folder / MARKER).mkdir(parents=True, exist_ok=True)


def kept_of(file_digest: str, marks: Path, layouts: Mapping[str, AnswerPages]) -> Kept:
    """Return the cache of the file with this digest.

    Other layouts, or another version of the reader, get another cache.
    """
    digest = hashlib.sha256(file_digest.encode() + _reader_version() + msgspec.json.encode(sorted(layouts.items())))
    return Kept(marks, digest.hexdigest()[:24])


@cache
def _reader_version() -> bytes:
    """Return a digest of the networks and of the source code that reads scans.

    So no version number has to be raised.
    """
    here, digest = Path(__file__).parent, hashlib.sha256()
    for path in sorted(here.rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith("."):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))  # whichever line ends Git gave it
    return digest.digest()


def _write(path: Path, contents: bytes) -> None:
    partial = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        partial.write_bytes(contents)
        partial.replace(path)
    except PermissionError:  # Windows replaces no file that is open, and this one holds the same
        if not path.is_file():
            raise
    finally:
        partial.unlink(missing_ok=True)
