"""Readings and pictures of pages, kept in the folder of marks so that no page is read twice.

They are written as they are made, and not with the results, so a run that is killed loses little. Every name is a
digest, so none is a lecturer's.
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


@dataclass(frozen=True)
class Kept:
    """What is kept of one file."""

    marks: Path
    name: str

    def count(self) -> int | None:
        with suppress(OSError, ValueError):
            return int(self._path("pages").read_bytes())
        return None

    def keep_count(self, count: int) -> None:
        _write(self._path("pages"), b"%d" % count)

    def fault(self) -> ScanFault | None:
        """Why the file could not be opened, when that was last tried."""
        with suppress(OSError, msgspec.DecodeError, UnicodeDecodeError):
            return msgspec.json.decode(self._path("fault").read_bytes(), type=ScanFault)
        return None

    def keep_fault(self, fault: ScanFault) -> None:
        _write(self._path("fault"), msgspec.json.encode(fault))

    def forget(self, number: int) -> None:
        self._path(f"{number}.json").unlink(missing_ok=True)

    def reading(self, number: int) -> PageReading | None:
        """None if it is not kept, or has been damaged, or has lost its picture."""
        with suppress(OSError, msgspec.DecodeError, UnicodeDecodeError):
            reading = msgspec.json.decode(self._path(f"{number}.json").read_bytes(), type=PageReading)
            if reading.picture is None or (self.marks / reading.picture).stat().st_size:
                return reading
        return None

    def keep(self, reading: PageReading) -> None:
        _write(self._path(f"{reading.number}.json"), msgspec.json.encode(reading))

    def keep_picture(self, digest: str, jpeg: bytes) -> str:
        name = f"{KEPT_FOLDER}/{digest[:24]}.jpg"
        _write(self.marks / name, jpeg)
        return name

    def _path(self, ending: str) -> Path:
        return self.marks / KEPT_FOLDER / MARKER / f"{self.name}-{ending}"


def make_room(marks: Path) -> None:
    folder = marks / KEPT_FOLDER
    if os.path.lexists(folder) and not folder.is_dir():
        cure = "Move or rename it, or choose another folder to write to."
        raise Refusal(f"mechexam didn't write it, and keeps the pictures of pages under this name. {cure}", str(folder))
    (folder / MARKER).mkdir(parents=True, exist_ok=True)


def kept_of(file_digest: str, marks: Path, layouts: Mapping[str, AnswerPages]) -> Kept:
    """The cache of the file with this digest. Other layouts, or another version of the reader, get another cache."""
    digest = hashlib.sha256(file_digest.encode() + _reader_version() + msgspec.json.encode(sorted(layouts.items())))
    return Kept(marks, digest.hexdigest()[:24])


@cache
def _reader_version() -> bytes:
    """A digest of the networks and of the source code that reads scans, so no version number has to be raised."""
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
