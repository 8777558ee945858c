"""What the commands print as they work and when they are done."""

from __future__ import annotations

import re
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic

import click

import mechexam
from reference.progress import Progress, unwatched

_REVIEWS_SHOWN = 10
_REDRAW_SECONDS = 0.1


@contextmanager
def progress_bars() -> Iterator[Progress]:
    """Yield a `Progress` that draws bars on the terminal, or shows nothing if standard error is not a terminal."""
    if not sys.stderr.isatty():
        yield unwatched
        return
    import rich.console
    import rich.progress

    columns = (
        rich.progress.TextColumn("{task.description}", markup=False),
        *rich.progress.Progress.get_default_columns()[1:],
    )
    # The bars are redrawn here and not by a thread, because the work forks this process.
    with rich.progress.Progress(
        *columns, console=rich.console.Console(stderr=True), auto_refresh=False, transient=True
    ) as bars:
        drawn = monotonic()

        def start(task: str, size: int) -> Callable[[int], None]:
            bar = bars.add_task(task, total=size)

            def advance(amount: int) -> None:
                nonlocal drawn
                bars.advance(bar, amount)
                if monotonic() - drawn > _REDRAW_SECONDS:
                    bars.refresh()
                    drawn = monotonic()

            return advance

        yield start


def quoted(path: Path | str) -> str:
    """Return the path as it must be typed in a command: in quotes if it has a space or a special character."""
    return f'"{path}"' if re.search(r"[\s&'(),;<>|#*?\[\]{}^]", str(path)) else str(path)


def harmless(message: str) -> str:
    """Return the message with spaces in place of control characters.

    Students wrote some of the message, and a terminal would obey such characters.
    """
    return "".join(character if character.isprintable() else " " for character in message)


def show_notes(notes: Iterable[str]) -> None:
    """Print each note as a warning, on standard error."""
    for note in notes:
        click.echo(f"Warning: {note}", err=True)


def show_build_notes(built: mechexam.Built) -> None:
    """Print a build's notes. All are warnings, except for the note on the roster's columns."""
    for note in built.notes:
        if note == built.roster_note:
            click.echo(note)
        else:
            show_notes([note])


def show_files(paths: Iterable[Path]) -> None:
    """Print each path on a line of its own."""
    for path in paths:
        click.echo(f"  {path}")


def show_json(data: object) -> None:
    """Print the data as indented JSON."""
    import msgspec

    click.echo(msgspec.json.format(msgspec.json.encode(data), indent=2))


def show_results(results: mechexam.Results, out: str) -> None:
    """Print the number of marked students, the first notices to review, and the next command."""
    click.echo(f"Marked {len(results.students)} student(s). Start with {Path(out, 'report.html')}.")
    messages = [entry.message for entry in results.review if not entry.routine]
    if not messages:
        return
    click.echo(f"To review ({len(messages)}):")
    for message in messages[:_REVIEWS_SHOWN]:
        click.echo(f"  {harmless(message)}")
    if len(messages) > _REVIEWS_SHOWN:
        click.echo(f"  … and {len(messages) - _REVIEWS_SHOWN} more, in the report.")
    click.echo(f"Next: {quoted(_program())} review {quoted(out)}")


def show_handed_back(handed: mechexam.HandedBack, out: str) -> None:
    """Print the files that `handback` wrote, and how many students are in the worksheet."""
    click.echo(f"Wrote a PDF for each of {len(handed.students)} student(s).")
    show_files(Path(out, name) for name in handed.files)
    if matched := sum(student.participant is not None for student in handed.students):
        click.echo(f"{matched} of them are in the worksheet. In the assignment, upload the worksheet before any zip.")


def show_demo(demo: mechexam.Demo) -> None:
    """Print the demo's verdicts, the files to open, and the commands to try next."""
    from collections import Counter

    from mechexam.commands.demo import MARKED_SCANS, PILE

    verdicts = Counter(
        part.verdict for student in demo.results.students for problem in student.problems for part in problem.parts
    )
    show_build_notes(demo.built)
    click.echo(f"Built an exam for {demo.built.papers} made-up students, and marked their answers:")
    click.echo("  " + ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common()))
    click.echo("Open these:")
    files = {
        "exam.toml": "all that the lecturer wrote",
        "build/exams.pdf": "a paper for each student",
        "build/solutions.pdf": "everyone's answers and worked solutions",
        "build/moodle.xml": "the same exam as a Moodle question bank",
        "example-answers.csv": "what the students answered",
        "marked/report.html": "the class report",
        "marked/feedback": "a page for each student",
    } | ({PILE: "their handwritten answers, as from a scanner"} if demo.scanned else {})
    width = len(str(demo.folder)) + max(map(len, files)) + 1
    for name, what in files.items():
        click.echo(f"  {demo.folder / name!s:{width}}  {what}")
    marked = quoted(demo.folder / (MARKED_SCANS if demo.scanned else "marked"))
    click.echo("For a marked PDF for each student:")
    click.echo(f"  {quoted(_program())} handback {marked} --out {quoted(demo.folder / 'back')}")
    if demo.scanned is None:
        click.echo('To have scans marked too, install mechexam[scan]: in the clone, pip install ".[scan]"')
        return
    parts = [part for student in demo.scanned.students for problem in student.problems for part in problem.parts]
    unclear = sum(part.verdict == "unreadable" for part in parts)
    click.echo(f"The scans are marked too, and {unclear} of their {len(parts)} boxes need review. Check them with:")
    click.echo(f"  {quoted(_program())} review {quoted(demo.folder / MARKED_SCANS)}")


def _program() -> str:
    """Return the command that starts mechexam: its name, or its whole path if the name is not on the PATH."""
    is_whole_path = Path(sys.argv[0]).stem == "mechexam" and not shutil.which("mechexam")
    return sys.argv[0] if is_whole_path else "mechexam"
