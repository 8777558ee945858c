"""Simulated piles of the demo exam in real digits, each with the same answers typed into a spreadsheet."""

import csv
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from typing import Literal

import msgspec
from phone import photograph
from PIL import Image
from real_hand import RealHand
from written_answers import Student, Written

import mechexam
from mechexam.commands.demo.filling_in import Page, Printed
from mechexam.commands.demo.scanner import Scanner, save_pile
from mechexam.commands.scaffold import starter
from reference.exam.answer_key import Solved
from reference.exam.key import read_key

# office: grey scans. rough: phone photos and black and white scans, in turn. nameless: office scans of spare papers.
PileKind = Literal["office", "rough", "nameless"]


class Script(msgspec.Struct):
    """One student's page."""

    id: str
    code: str
    writer: str
    pencil: bool
    medium: Literal["grey scan", "black and white", "phone photo"]
    seed: int
    boxes: dict[str, Written]


class Pile(msgspec.Struct):
    """The description of a simulated pile, which is stored as pile.json."""

    kind: PileKind
    writers: list[str]
    seed: int
    scripts: list[Script]  # in the order of pile.pdf


def pile_in(folder: Path, kind: PileKind, pages: int, sheets: Sequence[Path], seed: int) -> Pile:
    """Make build/, pile.pdf and typed.csv in `folder`, unless it has the same pile already, and return the pile."""
    record, writers = folder / "pile.json", [sheet.stem for sheet in sheets]
    if record.exists():
        kept = msgspec.json.decode(record.read_bytes(), type=Pile)
        if (kept.kind, kept.writers, kept.seed, len(kept.scripts)) == (kind, writers, seed, pages):
            return kept
        shutil.rmtree(folder)
    # Ids that follow each other, so that one misread digit gives a classmate's.
    ids = [f"{230001 + number:07}" for number in range(pages)]
    _build(folder, ids, spares=pages if kind == "nameless" else 0)
    pile = Pile(kind, writers, seed, list(_scripts(folder / "build", kind, ids, writers, Random(f"{kind}{seed}"))))
    _type_in(folder, pile.scripts)
    printed, sheet_of = Printed(folder / "build"), dict(zip(writers, sheets, strict=True))

    def handed_in(script: Script) -> Image.Image:
        hand = RealHand(sheet_of[script.writer], script.seed, pencil=script.pencil)
        answers = {part: written.entry for part, written in script.boxes.items()}
        (page,) = printed.filled_in(script.code, answers, hand, script.id if kind == "nameless" else "")
        return _captured(page, script)

    save_pile(map(handed_in, pile.scripts), folder / "pile.pdf")
    record.write_bytes(msgspec.json.encode(pile))
    return pile


def _build(folder: Path, ids: Sequence[str], spares: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "exam.toml").write_bytes(starter("demo-exam.toml"))
    (folder / "roster.csv").write_text(
        "id,name\n" + "".join(f"{student},Student {student}\n" for student in ids), "utf-8"
    )
    roster = folder / "roster.csv"
    mechexam.build(folder / "exam.toml", folder / "build", roster=roster, variants=spares, formats=["pdf"])


def _scripts(build: Path, kind: PileKind, ids: list[str], writers: list[str], chance: Random) -> Iterator[Script]:
    key, exam = read_key(build)
    variants = [variant for variant in key.variants if (variant.student is None) == (kind == "nameless")]
    chance.shuffle(variants)
    for index, variant in enumerate(variants):
        seed = chance.getrandbits(48)
        student = Student(seed)
        boxes = {
            f"{number}.{part}": written
            for number, (problem, issued) in enumerate(zip(exam.problems, variant.problems, strict=True), 1)
            for part, written in student.answers(Solved(problem.questions[issued.family], issued.given))
        }
        yield Script(
            variant.student or ids[index],
            variant.code,
            writers[index // 2 % len(writers)],
            student.pencil,
            "grey scan" if kind != "rough" else "black and white" if index % 2 else "phone photo",
            seed,
            boxes,
        )


def _type_in(folder: Path, scripts: Sequence[Script]) -> None:
    with (folder / "typed.csv").open("w", encoding="utf-8", newline="") as file:
        sheet = csv.writer(file)
        sheet.writerow(["id", "variant", *scripts[0].boxes])
        sheet.writerows(
            [script.id, script.code, *(written.entry.text for written in script.boxes.values())] for script in scripts
        )


def _captured(page: Page, script: Script) -> Image.Image:
    if script.medium == "phone photo":
        return photograph(page, script.seed + 1)
    return Scanner.any(script.seed + 1, black_and_white=script.medium == "black and white").scan(page)
