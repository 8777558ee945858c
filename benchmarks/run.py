"""Runs mechexam's commands beside R/exams, where that is installed: python benchmarks/run.py [NAME]..."""

import sys
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import click
from measuring import Command, Run, has_r_exams, seconds, watched
from saves import seconds_to_show
from scans import scans, sheets_of

from mechexam.commands.made_up_answers import made_up_answers
from mechexam.commands.scaffold import starter

HERE = Path(__file__).resolve().parent
MECHEXAM = Path(sys.executable).with_name("mechexam")


def beside_r(variants: int, format_: str, call: str) -> str:
    """A line that compares the times of mechexam and R/exams for one format.

    mechexam is timed before and after R/exams, so that a change in the machine's load affects both.
    """
    ours: Command = [
        MECHEXAM,
        "build",
        HERE / "i-section.toml",
        "--variants",
        variants,
        "--format",
        format_,
        "--out",
        "out",
    ]
    before = seconds(ours, 3)
    if not has_r_exams():
        return f"{before:.2f} s; R/exams is not installed"
    peer = seconds(
        ["Rscript", "-e", "exams::" + call.format(f'"{HERE.as_posix()}/i-section.Rmd", n = {variants}, dir = "."')]
    )
    mean = (before + seconds(ours, 3)) / 2
    return f"{mean:.2f} s against {peer:.1f} s: {peer / mean:.1f} times as fast"


def moodle() -> str:
    """A line with the times for 1,000 variants as Moodle XML."""
    return beside_r(1000, "moodle", "exams2moodle({})")


def pdf() -> str:
    """A line with the times for 200 papers and solutions as PDF."""
    return beside_r(200, "pdf", "exams2pdf({})")


def pdf_apart() -> str:
    """The same line as `pdf`, with R/exams writing each paper and its solution separately."""
    return beside_r(200, "pdf", 'exams2pdf({}, template = c("exam", "solution"))')


def start_up() -> str:
    """A line that compares the time of `mechexam --help` with that of importing click."""
    pairs = [(seconds([MECHEXAM, "--help"]), seconds([sys.executable, "-c", "import click"])) for _ in range(31)]
    ours, bare = (sorted(times)[15] for times in zip(*pairs, strict=True))
    return f"{ours * 1000:.0f} ms against {bare * 1000:.0f} ms: {ours / bare:.2f} times the time"


def preview() -> str:
    """A line with the times from saving a file until the preview page shows the change."""
    results = []
    before = seconds([MECHEXAM, "--help"], 15)
    shown = seconds_to_show(MECHEXAM)
    start = (before + seconds([MECHEXAM, "--help"], 15)) / 2
    for name, times in shown.items():
        middle = median(times)
        results.append(
            f"{name} {middle * 1000:.0f} ms ({middle / start:.1f} times; slowest {max(times) * 1000:.0f} ms)"
        )
    return f"{', '.join(results)}, against {start * 1000:.0f} ms"


def build_class(folder: Path, students: int, *options: str) -> Run:
    """Build the demo exam for this number of students, and return the measurements."""
    (folder / "exam.toml").write_bytes(starter("demo-exam.toml"))
    rows = "".join(f"{number:07},Student {number}\n" for number in range(students))
    (folder / "roster.csv").write_text(f"id,name\n{rows}", encoding="utf-8")
    return watched([MECHEXAM, "build", "exam.toml", "--roster", "roster.csv", "--out", "build", *options], folder)


def mark_class(folder: Path, students: int) -> Run:
    """Build and mark the demo exam, and return the measurements of `grade`."""
    build_class(folder, students, "--format", "html")
    (folder / "answers.csv").write_bytes(made_up_answers(folder / "build"))
    return watched([MECHEXAM, "grade", "build", "answers.csv", "--out", "marked"], folder)


def hand_back(folder: Path, students: int) -> Run:
    """Build, mark and hand back the demo exam, and return the measurements of `handback`."""
    mark_class(folder, students)
    header = "Identifier,Full name,ID number,Status,Grade,Maximum grade,Grade can be changed,Last modified (grade)"
    rows = (
        f"Participant {index + 1},Student {index},{index:07},No submission,,100.00,Yes,-" for index in range(students)
    )
    (folder / "worksheet.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return watched([MECHEXAM, "handback", "marked", "--out", "back", "--worksheet", "worksheet.csv"], folder)


def tenfold(work: Callable[[Path, int], Run], students: int) -> str:
    """A line that compares the times of `work` for a class and for a class ten times as large."""
    runs = []
    for count in (students, 10 * students):
        with TemporaryDirectory() as folder:
            runs.append(work(Path(folder), count))
    small, large = runs
    ratio = large.seconds / small.seconds
    return (
        f"{large.seconds:.1f} s against {small.seconds:.1f} s: {ratio:.1f} times the time, in {large.megabytes:.0f} MB"
    )


BENCHMARKS: dict[str, tuple[str, Callable[[], str]]] = {
    "moodle": ("1,000 I-section variants as Moodle XML", moodle),
    "pdf": ("200 I-section papers and solutions as PDF", pdf),
    "pdf-apart": ("The same, with R/exams writing each paper and its solution separately", pdf_apart),
    "help": ("mechexam --help against importing click", start_up),
    "preview": ("From a save to the preview page, against mechexam --help", preview),
    "build": ("Three problems in every format, 3,000 students against 300", lambda: tenfold(build_class, 300)),
    "grade": ("Marking three problems, 5,000 students against 500", lambda: tenfold(mark_class, 500)),
    "handback": ("Handing back three problems, 1,000 students against 100", lambda: tenfold(hand_back, 100)),
}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice([*BENCHMARKS, "scans"]))
@click.option("--handwriting", type=click.Path(exists=True, file_okay=False, path_type=Path), help="For scans.")
@click.option("--writer", "writers", multiple=True, help="For scans: 05 is writer-05.png. Repeat it for each writer.")
def main(names: tuple[str, ...], handwriting: Path | None, writers: tuple[str, ...]) -> None:
    """Run the named benchmarks, or all of them. benchmarks/scans.py has more options for scans."""
    if ("scans" in names or handwriting or writers) and not (handwriting and writers):
        raise click.UsageError("scans needs both --handwriting and --writer.")
    sheets = sheets_of(handwriting, writers) if handwriting else []
    for title, benchmark in (BENCHMARKS[name] for name in names or BENCHMARKS if name != "scans"):
        click.echo(f"{title}: {benchmark()}")
    if sheets and (not names or "scans" in names):
        with TemporaryDirectory() as folder:
            for line in scans(sheets, 1000, Path(folder)):
                click.echo(line)


if __name__ == "__main__":
    main()
