"""The tables that `families`, `solve` and `check` print."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence

import click
from rich import box
from rich.console import Console
from rich.table import Table

import mechexam
from reference.digits import tipped


def show_families(families: Iterable[mechexam.Description]) -> None:
    """Print a table of the families, by topic."""
    from mechexam.commands.describe import by_topic

    rows: list[Sequence[str]] = []
    for heading, members in by_topic(families).items():
        rows += [(), (heading,), *((f"  {family.name}", family.title, ", ".join(family.ask)) for family in members)]
    _table(["Family", "Problem", "Asks for"], rows[1:])


def show_family(family: mechexam.Description) -> None:
    """Print a family's statement, givens, steps, methods, shortcuts and mistakes."""
    click.echo(f"{family.name}: {family.title}\n\n{click.wrap_text(f'{family.statement} {family.assumptions}')}")
    _table(["Given", "", "Drawn from"], [(entry.name, entry.text, entry.detail) for entry in family.givens])
    steps = [(entry.name, entry.text, entry.detail, "yes" * (entry.name in family.ask)) for entry in family.steps]
    _table(["Answer", "", "Unit", "Asked"], steps)
    for heading, entries in (("Method", family.methods), ("Shortcut", family.shortcuts)):
        _table([heading, "", ""], [(entry.name, entry.text, entry.detail) for entry in entries])
    _table(["Mistake", ""], [(entry.name, entry.text) for entry in family.mistakes])


def show_solution(solution: mechexam.Solution) -> None:
    """Print the givens, and for each method the steps' values and accepted ranges."""
    click.echo(", ".join(f"{name} = {quantity}" for name, quantity in solution.given.items()))
    for method, results in solution.methods.items():
        remarks = ["off by default"] * (method in solution.off)
        remarks += [f"outside its range: {why}" for name, why in solution.outside_range.items() if name == method]
        click.echo(f"\nMethod {method}" + (f" ({'; '.join(remarks)})" if remarks else ""))
        rows = []
        for step, result in results.items():
            value = ", ".join(result.value) if isinstance(result.value, list) else _number(result.value)
            ends = () if result.low is None or result.high is None else (result.low, result.high)
            rows.append((step, value, result.unit, " … ".join(map(_number, ends))))
        _table(["Step", "Value", "Unit", "Accepted"], rows)
    for note in solution.notes:
        click.echo(note)
    for step, needs in solution.missing.items():
        click.echo(f"{step} is left out: it needs {', '.join(needs)}.")
    if solution.missing:
        click.echo("Give what is missing, or add --seed 1 to draw it.")


def show_findings(checked: mechexam.Checked) -> None:
    """Print what `check` found for each family."""
    for found in checked.families:
        click.echo(
            f"{f'Problem {found.problem}, ' if found.problem else ''}{found.family}: {found.variants} variants tried, "
            f"of {'' if found.distinct_is_exact else 'up to about '}{found.distinct:,} distinct ones. "
            f"{found.answers_marked} answers marked; {found.examples} worked example(s)."
        )
        rejections = [(text, f"{share:.1%}") for text, share in found.rejections.items()]
        _table(["Draws rejected because", "Share"], rejections)
        numbers = []
        for row in found.numbers:
            values = map(_number, (row.least, row.median, row.most))
            numbers.append((row.name, *values, row.unit, f"±{row.median_width:.1%}", f"±{row.widest:.1%}"))
        _table(["Answer", "Least", "Median", "Most", "Unit", "Range", "Widest"], numbers)
        choices = [(row.name, name, f"{share:.0%}") for row in found.choices for name, share in row.shares.items()]
        _table(["Choice", "Answer", "Right in"], choices)
        mistakes = [(row.name, f"{row.shows:.0%}", f"{row.hidden:.0%}") for row in found.mistakes]
        _table(["Mistake", "Shows in", "Looks right in"], mistakes)
        scores = [(row.name, f"{row.scores:.1%}", f"{row.by_follow_through:.1%}") for row in found.non_workers]
        _table(["A student who works nothing", "Scores", "By follow-through"], scores)
        for warning in found.warnings:
            click.echo(f"Warning: {warning}")
    if checked.ok:
        click.echo("No faults.")


def _number(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return f"{tipped(value):.0f}" if 1e5 <= abs(value) < 1e12 else f"{tipped(value):.5g}"


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a table, unless it has no rows."""
    table = Table(*headings, box=box.SIMPLE_HEAD)
    table.columns[0].no_wrap = True
    for row in rows:
        table.add_row(*row)
    if rows:
        Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 160).print(table)
