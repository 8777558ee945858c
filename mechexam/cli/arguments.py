"""The commands. Each one calls the function of the same name in `mechexam` and shows what it returns."""

import atexit
import gc
import io
import signal
import sys
import threading
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

import mechexam
from mechexam.cli import terminal


class _Commands(click.Group):
    """The group of commands. It lists them in the order of this file, and shows a `Refusal` as an error message."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        if threading.current_thread() is threading.main_thread():
            # SIGTERM acts like Ctrl-C, so that scratch files are removed.
            earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
            ctx.call_on_close(lambda: signal.signal(signal.SIGTERM, earlier))
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        # A command makes few reference cycles, so collecting garbage often, or at exit, only wastes time.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        try:
            return super().invoke(ctx)
        except mechexam.Refusal as refusal:
            raise click.ClickException(str(refusal)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(mechexam.__version__, prog_name="mechexam")
def main() -> None:
    """Individual exams in strength of materials and machine elements, marked as a fair examiner would.

    Start with `mechexam demo`. `mechexam COMMAND --help` explains each command.
    """


@main.command()
@click.argument("folder", metavar="[DIR]", default="mechexam-demo")
def demo(folder: str) -> None:
    """Build the example exam and mark its example answers."""
    with terminal.progress_bars() as progress:
        made = mechexam.demo(folder, progress=progress)
    terminal.show_demo(made)


@main.command()
@click.argument("folder", metavar="[DIR]", default=".")
def init(folder: str) -> None:
    """Write an exam.toml to edit, and a roster to fill in."""
    exam, *_ = written = mechexam.init(folder)
    terminal.show_files(written)
    file, roster, out = map(terminal.quoted, (exam, exam.with_name("roster.csv"), exam.with_name("build")))
    click.echo(f"Next: mechexam build {file} --roster {roster} --out {out}")


@main.command()
@click.argument("name", required=False)
def families(name: str | None) -> None:
    """List the families by topic, or describe the one called NAME.

    NAME is a built-in name or the path of a family. Its givens, answers, methods and mistakes are shown.
    """
    from mechexam.cli import listings

    if name:
        listings.show_family(mechexam.describe(name))
    else:
        listings.show_families([mechexam.describe(name) for name in mechexam.families()])


@main.command()
@click.argument("family")
@click.argument("givens", metavar="[NAME=VALUE]...", nargs=-1)
@click.option("--seed", type=int, metavar="N", help="Draw the missing givens at random, with this seed.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def solve(family: str, givens: tuple[str, ...], seed: int | None, as_json: bool) -> None:
    """Solve one problem by every method.

    FAMILY is a built-in name or a path. A value that you give for a step replaces its formula. Steps whose givens are
    missing are left out.

    \b
    mechexam solve i-section-shear T="6.1 kN*m" h=145mm b=68mm t_f=13mm t_w=11mm
    """
    entries: dict[str, str] = {}
    for name, equals, value in (given.partition("=") for given in givens):
        if not equals:
            raise click.ClickException(f'"{name}" is not NAME=VALUE. Quote a value with spaces: T="6.1 kN*m".')
        if entries.setdefault(name.strip(), value) != value:
            raise click.ClickException(f"{name} is given twice. Leave one out.")
    solution = mechexam.solve(family, entries, seed=seed)
    if as_json:
        terminal.show_json(solution)
    else:
        from mechexam.cli import listings

        listings.show_solution(solution)


@main.command()
@click.argument("exam")
@click.option("--roster", metavar="FILE", help="The students: CSV, xlsx, xls or ods.")
@click.option("--id-column", metavar="COLUMN", help="The roster's column of ids, by heading or number.")
@click.option(
    "--name-column", "name_columns", multiple=True, metavar="COLUMN", help="A column of names. Repeat to join several."
)
@click.option("--spare", type=click.IntRange(0), metavar="N", help="The number of spare papers, which have no name.")
@click.option("--variants", type=click.IntRange(1), metavar="N", help="The number of variants, if there is no roster.")
@click.option(
    "--format", "formats", multiple=True, metavar="LIST", help=f"Any of {','.join(mechexam.FORMATS)}. [default: all]"
)
@click.option("--per-student", is_flag=True, help="Also write each student's paper and solution as its own PDF.")
@click.option("--force", is_flag=True, help="Draw all variants again, even if that changes issued numbers.")
@click.option("--out", required=True, metavar="DIR", help="The folder to write to.")
def build(
    roster: str | None, spare: int | None, variants: int | None, formats: tuple[str, ...], **options: Any
) -> None:
    """Write papers, solutions, a Moodle quiz and the key.

    Building again into the same folder keeps every issued variant and any answer spreadsheet that you filled in.

    \b
    mechexam build exam.toml --roster roster.csv --spare 5 --out build
    mechexam build exam.toml --variants 200 --format mbz,html --out quiz
    """
    if (roster is None) == (variants is None) or (spare and not roster):
        raise click.UsageError("give either --roster FILE (with --spare N if you like) or --variants N.")
    names = [name.strip().lower() for listed in formats for name in listed.split(",") if name.strip()]
    with terminal.progress_bars() as progress:
        built = mechexam.build(
            roster=roster,
            variants=variants or spare or 0,
            formats=names or mechexam.FORMATS,
            progress=progress,
            **options,
        )
    terminal.show_build_notes(built)
    click.echo(f"Built {built.papers} variant(s).")
    terminal.show_files(built.files)


@main.command()
@click.argument("built", metavar="DIR")
@click.argument("answers", nargs=-1, required=True)
@click.option("--out", required=True, metavar="DIR", help="The folder to write to.")
@click.option(
    "--overrides",
    metavar="FILE",
    multiple=True,
    help="Your own marks and settings. Repeat for several files. [default: overrides.toml in either DIR]",
)
@click.option(
    "--attempt", type=click.Choice(["best", "first", "last"]), help="Which Moodle attempt counts. [default: best]"
)
def grade(built: str, answers: tuple[str, ...], out: str, **options: Any) -> None:
    """Mark scans, answer spreadsheets and Moodle Responses downloads.

    DIR is the folder that `build` wrote. ANSWERS are scans (PDF, JPEG, PNG, TIFF or a folder of them), or CSV, xlsx,
    xls or ods files. The answers may be split over several files, by student or by problem.

    \b
    mechexam grade build pile-1.pdf pile-2.pdf --out marked
    mechexam grade build build/answers.xlsx --out marked
    mechexam grade build room-1.xlsx room-2.xlsx --out marked
    """
    with terminal.progress_bars() as progress:
        results = mechexam.grade(built, answers, out, progress=progress, **options)
    terminal.show_results(results, out)


@main.command()
@click.argument("marked", metavar="DIR")
@click.option("--marker", default="", metavar="NAME", help="Your name, if several people review this folder.")
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="[default: any free port]")
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
def review(marked: str, marker: str, port: int, no_browser: bool) -> None:
    """Check the unclear answers in a browser.

    DIR is the folder that `grade` wrote. Each decision is saved at once, and finishing writes the results again.

    \b
    mechexam review marked
    mechexam review marked --marker Ana
    """
    with ExitStack() as bars:

        def ready(address: str) -> None:
            bars.close()
            click.echo(f"The review page is at {address}\nPress Finish there when you are done, or Ctrl-C here.")

        progress = bars.enter_context(terminal.progress_bars())
        results = mechexam.review(
            marked, marker=marker, port=port, browser=not no_browser, ready=ready, progress=progress
        )
    terminal.show_results(results, marked)


@main.command()
@click.argument("marked", metavar="DIR")
@click.option("--out", required=True, metavar="DIR", help="The folder to write to.")
@click.option("--worksheet", metavar="FILE", help="A Moodle assignment's grading worksheet, to fill in.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def handback(marked: str, out: str, worksheet: str | None, as_json: bool) -> None:
    """Write a marked PDF for each student.

    DIR is the folder that `grade` wrote. With a worksheet, you also get the two files to upload to the assignment.

    \b
    mechexam handback marked --out back
    mechexam handback marked --out back --worksheet Grades.csv
    """
    with terminal.progress_bars() as progress:
        handed = mechexam.handback(marked, out, worksheet=worksheet, progress=progress)
    terminal.show_notes(map(terminal.harmless, handed.notes))
    if as_json:
        terminal.show_json(handed)
    else:
        terminal.show_handed_back(handed, out)


@main.command()
@click.argument("name")
@click.option("--from", "model", metavar="FAMILY", help="Start from a copy of this family.")
def new(name: str, model: str | None) -> None:
    """Write a family of your own to edit, in the folder NAME."""
    terminal.show_files(mechexam.new(name, model=model))
    preview, check = (f"`mechexam {command} {terminal.quoted(name)}`" for command in ("preview", "check"))
    use = f'use it in an exam as family = "{Path(name).as_posix()}"'
    click.echo(f"Next: edit it beside {preview}, run {check}, and {use}.")


@main.command()
@click.argument("target", metavar="EXAM|FAMILY")
@click.option("--language", metavar="CODE", help="The language to start in. [default: the file's own]")
@click.option("--variants", type=click.IntRange(1), default=200, metavar="N", help="Variants to check. [default: 200]")
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="[default: any free port]")
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
def preview(target: str, language: str | None, variants: int, port: int, no_browser: bool) -> None:
    """Watch a family or an exam in a browser as you edit it.

    The page shows a statement, its solution and what `check` finds, and is updated after each save.

    \b
    mechexam preview spring
    mechexam preview exam.toml
    """

    def ready(address: str) -> None:
        click.echo(f"The preview is at {address}\nIt follows each save. Press Finish there to end it, or Ctrl-C here.")

    mechexam.preview(target, language=language, variants=variants, port=port, browser=not no_browser, ready=ready)


@main.command()
@click.argument("target", metavar="EXAM|FAMILY")
@click.option("--variants", type=click.IntRange(1), default=200, metavar="N", help="Variants to draw. [default: 200]")
@click.option("--plots", metavar="FILE", help="Write an HTML page of plots.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def check(target: str, variants: int, plots: str | None, as_json: bool) -> None:
    """Test a family or an exam before students see it.

    Draws many variants, marks their right and wrong answers, and reproduces the worked examples. The exit status is 1
    if there is a fault.
    """
    with terminal.progress_bars() as progress:
        checked = mechexam.check(target, variants=variants, plots=plots, progress=progress)
    terminal.show_notes(checked.notes)
    if as_json:
        terminal.show_json(checked)
    else:
        from mechexam.cli import listings

        listings.show_findings(checked)
    if not checked.ok:
        faults = [f"{found.family}: {fault}" for found in checked.families for fault in found.faults]
        raise click.ClickException("\n  ".join([f"{target} has {len(faults)} fault(s):", *faults]))
