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
    from mechexam.commands.describe import by_topic

    rows: list[Sequence[str]] = []
    for heading, members in by_topic(families).items():
        rows += [(), (heading,), *((f"  {one.name}", one.title, ", ".join(one.ask)) for one in members)]
    _table(["Family", "Problem", "Asks for"], rows[1:])


def show_family(family: mechexam.Description) -> None:
    click.echo(f"{family.name}: {family.title}\n\n{click.wrap_text(f'{family.statement} {family.assumptions}')}")
    _table(["Given", "", "Drawn from"], [(one.name, one.text, one.detail) for one in family.givens])
    steps = [(one.name, one.text, one.detail, "yes" * (one.name in family.ask)) for one in family.steps]
    _table(["Answer", "", "Unit", "Asked"], steps)
    _table(["Method", "", ""], [(one.name, one.text, one.detail) for one in family.methods])
    _table(["Shortcut", "", ""], [(one.name, one.text, one.detail) for one in family.shortcuts])
    _table(["Mistake", ""], [(one.name, one.text) for one in family.mistakes])


def show_solution(solution: mechexam.Solution) -> None:
    click.echo(", ".join(f"{name} = {quantity}" for name, quantity in solution.given.items()))
    for method, results in solution.methods.items():
        marks = ["off by default"] * (method in solution.off)
        marks += [f"outside its range: {why}" for name, why in solution.outside_range.items() if name == method]
        click.echo(f"\nMethod {method}" + (f" ({'; '.join(marks)})" if marks else ""))
        rows = [
            (
                step,
                ", ".join(one.value) if isinstance(one.value, list) else _number(one.value),
                one.unit,
                "" if one.low is None or one.high is None else f"{_number(one.low)} … {_number(one.high)}",
            )
            for step, one in results.items()
        ]
        _table(["Step", "Value", "Unit", "Accepted"], rows)
    for note in solution.notes:
        click.echo(note)
    for step, needs in solution.missing.items():
        click.echo(f"{step} is left out: it needs {', '.join(needs)}.")
    if solution.missing:
        click.echo("Give what is missing, or add --seed 1 to draw it.")


def show_findings(checked: mechexam.Checked) -> None:
    for found in checked.families:
        click.echo(
            f"{f'Problem {found.problem}, ' if found.problem else ''}{found.family}: {found.variants} variants tried, "
            f"of {'' if found.distinct_is_exact else 'up to about '}{found.distinct:,} distinct ones. "
            f"{found.answers_marked} answers marked; {found.examples} worked example(s)."
        )
        _table(
            ["Draws rejected because", "Share"], [(text, f"{share:.1%}") for text, share in found.rejections.items()]
        )
        numbers = [
            (
                one.name,
                *map(_number, (one.least, one.median, one.most)),
                one.unit,
                f"±{one.median_width:.1%}",
                f"±{one.widest:.1%}",
            )
            for one in found.numbers
        ]
        _table(["Answer", "Least", "Median", "Most", "Unit", "Range", "Widest"], numbers)
        choices = [(one.name, name, f"{share:.0%}") for one in found.choices for name, share in one.shares.items()]
        _table(["Choice", "Answer", "Right in"], choices)
        mistakes = [(one.name, f"{one.shows:.0%}", f"{one.hidden:.0%}") for one in found.mistakes]
        _table(["Mistake", "Shows in", "Looks right in"], mistakes)
        scores = [(one.name, f"{one.scores:.1%}", f"{one.by_follow_through:.1%}") for one in found.non_workers]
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
    table = Table(*headings, box=box.SIMPLE_HEAD)
    table.columns[0].no_wrap = True
    for row in rows:
        table.add_row(*row)
    if rows:
        Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 160).print(table)
