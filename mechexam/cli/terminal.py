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
    if not sys.stderr.isatty():
        yield unwatched
        return
    import rich.console
    import rich.progress

    columns = (
        rich.progress.TextColumn("{task.description}", markup=False),
        *rich.progress.Progress.get_default_columns()[1:],
    )
    # Redrawn from here and not from a thread, because the work forks.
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
    """As it must be typed in a command."""
    return f'"{path}"' if re.search(r"[\s&'(),;<>|#*?\[\]{}^]", str(path)) else str(path)


def harmless(message: str) -> str:
    """Students wrote some of it, and a control character would be a command to the terminal."""
    return "".join(character if character.isprintable() else " " for character in message)


def show_notes(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"Warning: {note}", err=True)


def show_build_notes(built: mechexam.Built) -> None:
    if not built.notes:
        return
    from reference.exam.roster import TAKEN  # slow to import

    for note in built.notes:
        if note.startswith(TAKEN):
            click.echo(note)
        else:
            show_notes([note])


def show_files(paths: Iterable[Path]) -> None:
    for path in paths:
        click.echo(f"  {path}")


def show_json(data: object) -> None:
    import msgspec

    click.echo(msgspec.json.format(msgspec.json.encode(data), indent=2))


def show_results(results: mechexam.Results, out: str) -> None:
    click.echo(f"Marked {len(results.students)} student(s). Start with {Path(out, 'report.html')}.")
    messages = [entry.message for entry in results.review if not entry.routine]
    if messages:
        click.echo(f"To review ({len(messages)}):")
    for message in messages[:_REVIEWS_SHOWN]:
        click.echo(f"  {harmless(message)}")
    if len(messages) > _REVIEWS_SHOWN:
        click.echo(f"  … and {len(messages) - _REVIEWS_SHOWN} more, in the report.")
    if messages:
        click.echo(f"Next: {quoted(_program())} review {quoted(out)}")


def show_handed_back(handed: mechexam.HandedBack, out: str) -> None:
    click.echo(f"Wrote a PDF for each of {len(handed.students)} student(s).")
    show_files(Path(out, name) for name in handed.files)
    if matched := sum(one.participant is not None for one in handed.students):
        click.echo(f"{matched} of them are in the worksheet. In the assignment, upload the worksheet before any zip.")


def show_demo(demo: mechexam.Demo) -> None:
    from collections import Counter

    from mechexam.commands.demo import MARKED_SCANS, PILE

    verdicts = Counter(
        part.verdict for one in demo.results.students for problem in one.problems for part in problem.parts
    )
    show_build_notes(demo.built)
    click.echo(f"Built an exam for {demo.built.papers} made-up students, and marked their answers:")
    click.echo("  " + ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common()))
    click.echo("Open these:")
    sights = {
        "exam.toml": "all that the lecturer wrote",
        "build/exams.pdf": "a paper for each student",
        "build/solutions.pdf": "everyone's answers and worked solutions",
        "build/moodle.xml": "the same exam as a Moodle question bank",
        "example-answers.csv": "what the students answered",
        "marked/report.html": "the class report",
        "marked/feedback": "a page for each student",
    } | ({PILE: "their handwritten answers, as from a scanner"} if demo.scanned else {})
    width = len(str(demo.folder)) + max(map(len, sights)) + 1
    for name, what in sights.items():
        click.echo(f"  {demo.folder / name!s:{width}}  {what}")
    marked = quoted(demo.folder / (MARKED_SCANS if demo.scanned else "marked"))
    click.echo("For a marked PDF for each student:")
    click.echo(f"  {quoted(_program())} handback {marked} --out {quoted(demo.folder / 'back')}")
    if demo.scanned is None:
        click.echo('To have scans marked too, install mechexam[scan]: in the clone, pip install ".[scan]"')
        return
    parts = [part for one in demo.scanned.students for problem in one.problems for part in problem.parts]
    waiting = sum(part.verdict == "unreadable" for part in parts)
    click.echo(f"The scans are marked too, and {waiting} of their {len(parts)} boxes need review. Check them with:")
    click.echo(f"  {quoted(_program())} review {quoted(demo.folder / MARKED_SCANS)}")


def _program() -> str:
    """After the README's first command, `mechexam` alone is not on the path."""
    is_whole_path = Path(sys.argv[0]).stem == "mechexam" and not shutil.which("mechexam")
    return sys.argv[0] if is_whole_path else "mechexam"
