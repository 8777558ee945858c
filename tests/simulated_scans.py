"""Scanned pages whose readings are known. Each is a tiny JPEG that carries its reading, so no handwriting is read."""

import hashlib

import msgspec
from PIL import Image

from grader.intake.scan.pile import Page
from grader.intake.scan.readings import BoxReading, PageReading, ScanFault
from reference.exam.answer_page import PageCode
from reference.exam.key import read_key


def use_simulated_reader(monkeypatch):
    """Replace the page reader with one that returns the reading that each page carries."""
    monkeypatch.setattr("grader.intake.scan.submissions.read_pile", _read_pile)


def answer_page(build, paper, answers, written_id=None, unclear=()):
    """The reading of a paper's first answer page, as the latest build printed it."""
    key, _ = read_key(build)
    tag = key.layouts_of(next(variant for variant in key.variants if variant.code == paper))[0]
    boxes = {
        field.label: BoxReading(
            ((answers.get(field.part, ""), 1.0),), "it is crossed out" if field.part in unclear else None
        )
        for field in key.answer_pages[tag].fields
    }
    student_id = None if written_id is None else BoxReading(((written_id, 1.0),))
    return PageReading(number=1, kind="answers", code=PageCode(tag, paper, 1, 0), boxes=boxes, student_id=student_id)


def working_page(answers):
    """The reading of a page of working from the same paper as the page `answers`."""
    return PageReading(number=1, kind="working", code=answers.code._replace(page=3, corner=9))


def page_without_codes():
    return PageReading(number=1, kind="unknown", fault=ScanFault("page-has-no-code"))


def save_scan(path, reading, serial):
    """Write one scan of a page. It returns the name that the page's picture gets in a marks folder."""
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.new("L", (21, 28), 200).save(path, comment=msgspec.json.encode([str(serial), reading]))
    return _picture(path)


def _picture(path):
    return f"scanned-pages/{hashlib.sha256(path.read_bytes()).hexdigest()[:24]}.jpg"


def _read_pile(files, layouts, marks, progress, retry=True):
    for file in files:
        with Image.open(file.path) as image:
            _, reading = msgspec.json.decode(image.info["comment"], type=tuple[str, PageReading])
        (marks / _picture(file.path)).write_bytes(file.path.read_bytes())
        if reading.code and reading.code.layout not in layouts:
            reading = PageReading(number=1, kind="foreign", code=reading.code)
        yield Page(file.name, msgspec.structs.replace(reading, picture=_picture(file.path)))
