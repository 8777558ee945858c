"""The hidden list of the files that mechexam wrote in a folder, and of what they held."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import msgspec

from reference.staging.names import stays_inside

MANIFEST_FILE = ".mechexam.json"
_BINARY = (".pdf", ".xlsx", ".mbz", ".png", ".jpg")


class Written(msgspec.Struct, frozen=True, omit_defaults=True):
    """The manifest's entry for one file."""

    command: str
    digest: str  # empty where the file is known to have been edited, and what it held is not
    made_from: str = msgspec.field(default="", name="edition")  # a digest of its inputs, as its command counts them
    handed_over: bool = False  # it is there to be filled in, so it is never moved or removed


class _Manifest(msgspec.Struct, omit_defaults=True):
    format: int
    files: dict[str, Written]  # by path from the folder, with /
    runs: dict[str, Any] = {}  # by command, what it recorded of its last run


def read_manifest(folder: Path) -> dict[str, Written]:
    """Return the entries of a folder's manifest, by each file's path from the folder."""
    return {name: written for name, written in _read(folder).files.items() if stays_inside(name)}


def read_runs(folder: Path) -> dict[str, Any]:
    """Return the data that each command saved about its last run in the output folder `folder`, by command name."""
    return _read(folder).runs


def _read(folder: Path) -> _Manifest:
    """Return a folder's manifest. A damaged one counts as empty, so only files that are recognised will be replaced."""
    try:
        return msgspec.json.decode((folder / MANIFEST_FILE).read_bytes(), type=_Manifest)
    except (FileNotFoundError, msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        return _Manifest(1, {})


def encode_manifest(files: Mapping[str, Written], runs: Mapping[str, Any]) -> bytes:
    """Return the contents of the manifest file."""
    manifest = _Manifest(1, dict(sorted(files.items())), dict(runs))
    return msgspec.json.format(msgspec.json.encode(manifest), indent=1) + b"\n"


def digest(path: Path) -> str:
    """Return the SHA-256 of a file, or "" if it is no plain file.

    Line ends are ignored in text, since Git changes them.
    """
    if path.is_symlink() or not path.is_file():
        return ""
    hashed = hashlib.sha256()
    with path.open("rb") as file:
        while chunk := file.read(1 << 20):
            hashed.update(chunk if path.suffix in _BINARY else chunk.replace(b"\r", b""))
    return hashed.hexdigest()


def found(command: str, path: Path, edited: bool = False, made_from: str = "") -> Written:
    """Return a record that says `command` wrote the file at `path`, for a folder with no list of written files.

    The record holds the file's digest, or "" if the file was `edited`.
    """
    return Written(command, "" if edited else digest(path), made_from)
