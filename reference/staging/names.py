"""File names that are safe on every system."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Iterator
from itertools import count
from pathlib import Path, PurePosixPath, PureWindowsPath
from urllib.parse import quote, unquote_to_bytes

_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def file_stem(text: str) -> str:
    """Return a file name for an id: the id itself if that is safe on every system, or else a unique name."""
    if re.fullmatch(r"[a-z0-9][a-z0-9@._-]{0,79}(?<!\.)", text) and not _DEVICES.fullmatch(text):
        return text
    plain = re.sub(r"[^A-Za-z0-9@-]+", "_", unicodedata.normalize("NFKD", text)).strip("_-")[:60]
    return f"{plain}+{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def other_names(name: str, word: str) -> Iterator[str]:
    """Yield file names with `word` added, without end: answers-blank.csv, answers-blank-2.csv and so on."""
    path = PurePosixPath(name)
    for number in count(1):
        yield str(path.with_stem(f"{path.stem}-{word}" + (f"-{number}" if number > 1 else "")))


def stays_inside(name: str) -> bool:
    """Return whether a path that was read from a file names something within its folder."""
    path = PureWindowsPath(name)
    return bool(path.parts) and not path.anchor and ".." not in path.parts and "\0" not in name


def seen_from(folder: Path, path: Path) -> str:
    """Return `path` as a manifest in `folder` records it: relative, unless the two share no more than a drive."""
    start, end = folder.resolve(), path.absolute().parent.resolve() / path.absolute().name
    seen = end if start.parts[:2] != end.parts[:2] else Path(os.path.relpath(end, start))
    return quote(os.fsencode(seen.as_posix()), safe="/: ")  # JSON can't hold a name that is not Unicode


def found_from(folder: Path, name: str) -> Path:
    """Return the absolute path for a `name` that `seen_from` returned for this folder."""
    return Path(os.path.normpath(folder.resolve() / os.fsdecode(unquote_to_bytes(name))))
