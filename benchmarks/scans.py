"""Marks simulated piles in real digits, against typing and against R/exams: python benchmarks/scans.py --help"""

import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import msgspec
from measuring import Run, has_r_exams, watched
from PIL import Image
from piles import PileKind, pile_in
from scan_marks import Box, boxes_of, marks_report, pages_report

import mechexam
from grader.intake.scan.files import KEPT_FOLDER, MARKER
from grader.intake.scan.readings import PIXELS_PER_MM, PageReading
from grader.results import Results
from reference.exam.key import read_key

_NOPS_SCAN = """
samples <- system.file("nops", c("nops_scan1.png", "nops_scan2.png"), package = "exams")
pages <- sprintf("page%d.png", 1:{pages})
invisible(file.copy(rep_len(samples, {pages}), pages))
invisible(loadNamespace("exams"))
time <- system.time(read <- exams::nops_scan(pages, file = FALSE, verbose = FALSE, cores = {cores}))
stopifnot(length(read) == {pages}, !any(grepl("ERROR", read)))
cat(time[["elapsed"]] / {pages})
"""


def scans(sheets: Sequence[Path], pages: int, folder: Path, seed: int = 1, keep: Path | None = None) -> Iterator[str]:
    """Make and mark the piles in `folder`, and yield the report's lines.

    `keep` gets pictures of wrongly marked boxes.
    """
    tenth = max(1, pages // 10)
    wanted: dict[str, tuple[PileKind, int, str]] = {
        "tenth": ("office", tenth, "office scans, to time against the whole pile"),
        "office": ("office", pages, "office scans"),
        "rough": ("rough", tenth, "phone photos and black and white scans"),
        "nameless": ("nameless", max(1, pages // 20), "office scans of nameless papers, with the id in handwriting"),
    }
    piles = {
        name: pile_in(folder / name, kind, count, sheets, seed + (name == "tenth"))
        for name, (kind, count, _) in wanted.items()
    }
    runs = {name: _grade(folder / name) for name in ("tenth", "office")}
    yield from _speed(runs["office"], runs.pop("tenth"), pages, tenth)
    for name in ("office", "rough", "nameless"):
        here, pile = folder / name, piles[name]
        if name not in runs:
            _grade(here)
        scanned = msgspec.json.decode((here / "marked/results.json").read_bytes(), type=Results)
        with TemporaryDirectory() as out:
            boxes = boxes_of(pile, mechexam.grade(here / "build", here / "typed.csv", out), scanned)
        yield f"\n{len(pile.scripts):,} {wanted[name][2]}"
        yield from pages_report(pile, scanned)
        if name != "nameless":
            yield from marks_report(boxes)
        for box in boxes:
            if keep and box.differs:
                keep.mkdir(parents=True, exist_ok=True)
                _picture(here, box).save(keep / f"{name}-{box.page}-{box.part}.png")


def sheets_of(handwriting: Path, writers: Sequence[str]) -> list[Path]:
    """The path of each writer's sheet of digits. A missing sheet is an error."""
    sheets = [handwriting / f"writer-{writer}.png" for writer in writers]
    if missing := [sheet for sheet in sheets if not sheet.is_file()]:
        raise click.UsageError(f"There is no {missing[0]}.")
    return sheets


def _grade(folder: Path) -> Run:
    shutil.rmtree(folder / "marked", ignore_errors=True)  # otherwise the stored readings would be used
    return watched([sys.executable, "-m", "mechexam", "grade", "build", "pile.pdf", "--out", "marked"], folder)


def _picture(folder: Path, box: Box) -> Image.Image:
    """The picture of a box's row, cut from the straightened page."""
    (kept,) = (folder / "marked" / KEPT_FOLDER / MARKER).glob(f"*-{box.page}.json")
    reading = msgspec.json.decode(kept.read_bytes(), type=PageReading)
    assert reading.code and reading.picture
    fields = read_key(folder / "build")[0].answer_pages[reading.code.layout].fields
    (outline,) = (field.outline for field in fields if field.label == box.part)
    x, y, width, height = (round(length * PIXELS_PER_MM) for length in outline)
    return Image.open(folder / "marked" / reading.picture).crop((x, y, x + width, y + height))


def _speed(whole: Run, part: Run, pages: int, tenth: int) -> Iterator[str]:
    ours = whole.seconds / pages
    yield f"{pages:,} pages take {whole.seconds:.1f} s, or {ours:.3f} s each, in {whole.megabytes:.0f} MB"
    yield f"{tenth:,} take {part.seconds:.1f} s, and the whole pile {whole.seconds / part.seconds:.1f} times as long"
    if not has_r_exams():
        yield "R/exams is not installed"
        return
    for cores, how in (("NULL", "by default"), ("2", "with cores = 2")):
        with TemporaryDirectory() as folder:
            script = _NOPS_SCAN.format(pages=max(2, pages // 25), cores=cores)
            peer = float(subprocess.run(["Rscript", "-e", script], cwd=folder, check=True, capture_output=True).stdout)
        yield f"nops_scan takes {peer:.3f} s a page {how}: grade is {peer / ours:.1f} times as fast"


@click.command("scans")
@click.argument("handwriting", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("writers", nargs=-1, required=True)
@click.option("--pages", default=1000, show_default=True, type=click.IntRange(1), help="In the main pile.")
@click.option("--seed", default=1, show_default=True, help="Decides the answers and how they are written.")
@click.option("--piles", type=click.Path(file_okay=False, path_type=Path), help="Keep the piles here, and reuse them.")
@click.option("--keep", type=click.Path(file_okay=False, path_type=Path), help="Save the boxes that differ here.")
def main(
    handwriting: Path, writers: tuple[str, ...], pages: int, seed: int, piles: Path | None, keep: Path | None
) -> None:
    """Mark piles in the digits of WRITERS, such as 05 for writer-05.png in the folder HANDWRITING."""
    with TemporaryDirectory() as scratch:
        for line in scans(sheets_of(handwriting, writers), pages, piles or Path(scratch), seed, keep):
            click.echo(line)


if __name__ == "__main__":
    main()
