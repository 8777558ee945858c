"""Joining PDFs with only one of them in memory at a time.

PDFium's `import_pages` holds the whole result in memory. For the solutions of 3,000 students it needs 270 MB, or 534 MB
if the exam has one picture of 0.5 MB, on top of the 599 MB of the build. That passes the limit of 1 GB. This module
needs 3 MB and about half the time. PDFium also writes a random identifier, so no two builds would give the same file.

The objects are copied under new numbers. This works for the files that Typst and Pillow write, which have one plain
table of objects. Never use it on a user's PDF.
"""

import hashlib
import io
import re
import shutil
from array import array
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

_PAGE_TREE = 1  # the number of the root, whose branches are the parts' own trees
_TOKEN = re.compile(rb"\\.|[()]|(?P<number>\d+) 0 R|(?P<stream>>>\s*stream)", re.DOTALL)
_PAGES = re.compile(rb"/Pages\s+(\d+) 0 R")


def join(parts: Sequence[Path], target: Path) -> None:
    """Write a PDF with the pages of all `parts` in order, and with the title, language and bookmarks of the first."""
    if len(parts) == 1:
        shutil.copyfile(parts[0], target)  # on Windows, a moved file would keep its scratch folder's permissions
        return
    with io.BufferedWriter(io.FileIO(target, "w")) as file:
        whole = _JoinedPdf(file)
        for path in parts:
            whole.add(_InputPdf(path.read_bytes()))
        whole.finish()


class _InputPdf:
    def __init__(self, data: bytes) -> None:
        end = int(data[data.rindex(b"startxref") :].split()[1])
        table, _, self.trailer = data[end:].partition(b"trailer")
        starts = sorted(map(int, re.findall(rb"(\d{10}) \d{5} n", table)))
        self.header = data[: starts[0]]
        self.objects: dict[int, bytes] = {}  # each from after "obj", and with its "endobj"
        for start, stop in pairwise([*starts, end]):
            name, _, body = data[start:stop].partition(b"obj")
            self.objects[int(name.split()[0])] = body
        self.catalogue = _entry(b"Root", self.trailer)
        self.pages = _entry(b"Pages", self.objects[self.catalogue])


class _JoinedPdf:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._digest = hashlib.sha256()
        self._starts = array("Q", [0] * (_PAGE_TREE + 1))  # by each object's number
        self._branches: list[int] = []
        self._page_count = 0
        self._trailer = b""

    def add(self, part: _InputPdf) -> None:
        """Append the pages of the PDF `part` to the joined PDF, with all the PDF objects that they refer to.

        From the first PDF, also copy the objects that its trailer refers to: the catalogue and the document
        information.
        """
        numbers: dict[int, int] = {}
        to_copy: list[int] = []

        def number_of(old: int) -> int:
            if old not in numbers:
                numbers[old] = len(self._starts)
                self._starts.append(0)
                to_copy.append(old)
            return numbers[old]

        if not self._branches:
            self._write(part.header)
            self._trailer = _renumbered(b"".join(re.findall(rb"/(?:Root|Info) \d+ 0 R", part.trailer)), number_of)
        self._branches.append(number_of(part.pages))
        self._page_count += _entry(b"Count", part.objects[part.pages])
        for old in to_copy:  # which grows meanwhile
            body = _renumbered(part.objects[old], number_of)
            if old == part.pages:
                body = body.replace(b"<<", b"<</Parent %d 0 R" % _PAGE_TREE, 1)
            elif old == part.catalogue:
                body = _PAGES.sub(b"/Pages %d 0 R" % _PAGE_TREE, body, count=1)
            self._write_object(numbers[old], body)

    def finish(self) -> None:
        """Write the page tree, the table of objects and the trailer."""
        branches = b" ".join(b"%d 0 R" % number for number in self._branches)
        self._write_object(_PAGE_TREE, b"\n<</Type/Pages/Count %d/Kids[%b]>>\nendobj\n" % (self._page_count, branches))
        table, size = self._file.tell(), len(self._starts)
        identifier = b"<%b>" % self._digest.hexdigest()[:32].encode()
        self._file.write(b"xref\n0 %d\n0000000000 65535 f \n" % size)
        self._file.writelines(b"%010d 00000 n \n" % start for start in self._starts[1:])
        self._file.write(b"trailer\n<</Size %d%b/ID[%b]>>\n" % (size, self._trailer, identifier * 2))
        self._file.write(b"startxref\n%d\n%%%%EOF\n" % table)

    def _write_object(self, number: int, body: bytes) -> None:
        self._starts[number] = self._file.tell()
        self._write(b"%d 0 obj%b" % (number, body))

    def _write(self, data: bytes) -> None:
        self._digest.update(data)
        self._file.write(data)


def _entry(key: bytes, dictionary: bytes) -> int:
    """Return the number that follows `key` in a PDF dictionary."""
    return int(re.findall(rb"/%b\s+(\d+)" % key, dictionary)[0])


def _renumbered(body: bytes, number_of: Callable[[int], int]) -> bytes:
    """Return the bytes of a PDF object, with each object number in its references replaced by `number_of`.

    Text that looks like a reference inside a string or a stream is not changed.
    """
    pieces, copied, brackets = [], 0, 0
    for token in _TOKEN.finditer(body):
        brackets += (token[0] == b"(") - (token[0] == b")")
        if token["stream"] and not brackets:
            break
        if token["number"] and not brackets:
            pieces += [body[copied : token.start()], b"%d 0 R" % number_of(int(token["number"]))]
            copied = token.end()
    return b"".join([*pieces, body[copied:]])
