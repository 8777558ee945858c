"""quiz.mbz: a Moodle backup of one finished quiz, which holds the questions of moodle.xml in a bank of its own."""

import base64
import gzip
import hashlib
import io
import tarfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import msgspec

from generator.exports.exporter import Assembly, Composed, Exporter
from generator.exports.moodle import Moodle, category_titles
from generator.exports.moodle_import import NotCloze, StoredFile, imported
from reference.exam.quiz_times import assumed_zones, seconds_allowed, timestamp

_QUIZ = "activities/quiz_1"
_MADE = 1_735_689_600  # the start of 2025, for every date that means nothing, so that a build can be repeated exactly
_ROOM = 1000  # ids for the boxes of one question, and for the answers of one box
_TYPES = {"svg": "image/svg+xml", "png": "image/png", "jpg": "image/jpeg", "jpeg": "image/jpeg", "gif": "image/gif"}
# The empty files that a restore needs, each with its root element.
_EMPTY = {
    "badges.xml": "badges",
    "completion.xml": "course_completion",
    "groups.xml": "groups",
    "outcomes.xml": "outcomes_definition",
    "roles.xml": "roles_definition",
    "scales.xml": "scales_definition",
    f"{_QUIZ}/grade_history.xml": "grade_history",
    f"{_QUIZ}/roles.xml": "roles",
}
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'


class Backup(Exporter):
    """Writes quiz.mbz."""

    outputs = ("quiz.mbz",)
    target = "mbz"
    made_from = "moodle"
    has_answer_tables = False

    def pieces(self, composed: Composed) -> Iterator[tuple[str, str]]:
        for index, (_, xml) in enumerate(composed.source):
            try:
                question = imported(xml)
            except NotCloze:
                question = imported(self._plain.question(composed, index))
                yield "mbz-plain", "."
            id_ = (composed.place * len(self.exam.problems) + index + 1) * _ROOM
            context = {"id": id_, "category": _category(index), "room": _ROOM, "made": _MADE}
            yield f"mbz-{index}", self.fill("question.xml.j2", q=question, stamp=self._stamp, **context)
            for number, file in enumerate(question.files):
                yield "mbz-files", msgspec.json.encode((id_, number, file)).decode() + "\n"

    def assemble(self, assembly: Assembly) -> Iterable[str]:
        # By itself, tarfile would write the time and the name into the gzip header.
        with (
            (assembly.folder / "quiz.mbz").open("wb") as file,
            gzip.GzipFile("", "wb", 6, file, mtime=0) as packed,
            tarfile.open(fileobj=packed, mode="w", format=tarfile.USTAR_FORMAT) as archive,
        ):
            for name, text in self._description():
                _add(archive, name, text.encode())
            scratch = replace(assembly, folder=assembly.scratch)
            scratch.write("questions.xml", self._questions(assembly))
            scratch.write("files.xml", self._files(assembly, archive))
            for name in ("questions.xml", "files.xml"):
                _add(archive, name, scratch.folder / name)
        return list(self._notes(assembly))

    @cached_property
    def _plain(self) -> Moodle:
        return Moodle(replace(self.order, own_templates=None), self.papers)

    @cached_property
    def _stamp(self) -> str:
        """The text "mechexam+" and a hash of the exam's title, which starts each stamp in the Moodle backup.

        A stamp is the unique text by which Moodle tells categories and questions apart.
        """
        return f"mechexam+{hashlib.sha256(self.exam.title.encode()).hexdigest()[:12]}"

    def _description(self) -> Iterator[tuple[str, str]]:
        settings, problems = self.exam.settings, self.exam.problems
        points = [f"{problem.points:.7f}" for problem in problems]
        context = {
            "title": category_titles(self.exam)[0],
            "intro": Moodle(self.order, self.papers).intro(),
            "opens": timestamp(settings.opens),
            "closes": timestamp(settings.closes),
            "seconds": seconds_allowed(settings.duration) or 0,
            "is_practice": settings.practice,
            "slots": [(_category(index), mark) for index, mark in enumerate(points)],
            "total": f"{self.exam.points:.5f}",
            "stamp": self._stamp,
            "made": _MADE,
        }
        yield "moodle_backup.xml", self.fill("moodle_backup.xml.j2", **context)
        for name in ("module", "quiz", "grades", "inforef"):
            yield f"{_QUIZ}/{name}.xml", self.fill(f"{name}.xml.j2", **context)
        for name, root in _EMPTY.items():
            yield name, f"{_XML}<{root}></{root}>\n"

    def _questions(self, assembly: Assembly) -> Iterator[str | Path]:
        yield f"{_XML}<question_categories>\n"
        for id_, name in enumerate(("top", *category_titles(self.exam)), 1):
            yield self.fill("category.xml.j2", id=id_, name=name, stamp=self._stamp)
            yield from assembly.of(f"mbz-{id_ - _category(0)}")
            yield "</question_bank_entries></question_category>\n"
        yield "</question_categories>\n"

    def _files(self, assembly: Assembly, archive: tarfile.TarFile) -> Iterator[str]:
        """Yield the text of files.xml, in pieces.

        Each file's content is also added to the archive, once however often it is shown.
        """
        stored: set[str] = set()
        yield f"{_XML}<files>\n"
        for piece in assembly.of("mbz-files"):
            for line in piece.read_bytes().splitlines():
                question, number, file = msgspec.json.decode(line, type=tuple[int, int, StoredFile])
                data = base64.b64decode(file.encoded)
                digest = hashlib.sha1(data, usedforsecurity=False).hexdigest()
                if digest not in stored:
                    stored.add(digest)
                    _add(archive, f"files/{digest[:2]}/{digest}", data)
                kind = _TYPES.get(file.name.rpartition(".")[2].lower(), "application/octet-stream")
                context = {"id": question + number, "question": question, "digest": digest, "made": _MADE}
                yield self.fill("file.xml.j2", file=file, size=len(data), type=kind, **context)
        yield "</files>\n"

    def _notes(self, assembly: Assembly) -> Iterator[str]:
        settings = self.exam.settings
        if times := list(assumed_zones(settings.opens, settings.closes)):
            yield f"quiz.mbz has its times in this computer's time zone: {', '.join(times)}."
        if seconds_allowed(settings.duration) is None:
            yield "quiz.mbz has no time limit, since the duration is in words. For one, give the duration in minutes."
        if assembly.of("mbz-plain"):
            yield "quiz.mbz has the built-in layout, since your question.xml.j2 gives no Cloze question like ours."


def _category(index: int) -> int:
    """Return the id of the Moodle category for the problem at `index`.

    Ids 1 and 2 belong to the top category and to the exam.
    """
    return index + 3


def _add(archive: tarfile.TarFile, name: str, content: bytes | Path) -> None:
    entry = tarfile.TarInfo(name)
    entry.mtime, entry.size = _MADE, len(content) if isinstance(content, bytes) else content.stat().st_size
    with io.BytesIO(content) if isinstance(content, bytes) else content.open("rb") as file:
        archive.addfile(entry, file)


EXPORTER = Backup
