"""Individual exams in strength of materials and machine elements, marked as a fair examiner would.

Each function here does what the command of the same name does. Bad input raises `Refusal`, whose message names the
file and the place, and says how to correct the input. docs/api.md has examples.
"""

# Everything is imported when it is first needed, so that each command starts quickly.
from __future__ import annotations

from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from generator.exports import FORMATS
from reference.progress import Progress, unwatched

if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

    from generator.build import Built
    from grader.handback.outcome import HandedBack
    from grader.results import Results
    from mechexam.commands.check.findings import Checked
    from mechexam.commands.demo import Demo
    from mechexam.commands.describe import Description
    from mechexam.commands.solve import Solution
    from reference.errors import Refusal

__version__ = "0.3.0"
__all__ = [
    "FORMATS", "Built", "Checked", "Demo", "Description", "HandedBack", "Progress", "Refusal", "Results", "Solution",
    "build", "check", "demo", "describe", "families", "grade", "handback", "init", "new", "preview", "review", "solve",
]  # fmt: skip

_MODULE_OF = {
    "Built": "generator.build",
    "Checked": "mechexam.commands.check.findings",
    "Demo": "mechexam.commands.demo",
    "Description": "mechexam.commands.describe",
    "HandedBack": "grader.handback.outcome",
    "Refusal": "reference.errors",
    "Results": "grader.results",
    "Solution": "mechexam.commands.solve",
}


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'mechexam' has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name]), name)


def families() -> list[str]:
    """Return the names of the built-in families."""
    from reference.family.source import built_in_names

    return built_in_names()


def describe(family: str | Path) -> Description:
    """Return a description of a family's givens, steps, methods and mistakes. `family` is a built-in name or a path."""
    from mechexam.commands.describe import describe

    return describe(str(family))


def solve(family: str | Path, given: Mapping[str, str | float] | None = None, *, seed: int | None = None) -> Solution:
    """Return the value of every step by every method, from givens such as {"T": "6.1 kN*m"}.

    A value that is given for a step replaces the step's formula. A step whose givens are missing is left out, unless
    there is a `seed` with which to draw the missing givens.
    """
    from mechexam.commands.solve import solve_family

    return solve_family(str(family), given or {}, seed)


def build(
    exam: str | Path,
    out: str | Path,
    *,
    roster: str | Path | None = None,
    id_column: str | int | None = None,
    name_columns: str | int | Iterable[str | int] = (),
    variants: int = 0,
    formats: Collection[str] = FORMATS,
    per_student: bool = False,
    force: bool = False,
    progress: Progress = unwatched,
) -> Built:
    """Write papers, solutions, the Moodle quiz and bank, the key and a blank answer spreadsheet into `out`.

    Return a summary of the build: its files, its number of papers and its notes.

    There is a paper for each student on the `roster`, and `variants` nameless papers. Variants that `out` already has
    are kept, and an edit that would change them is refused unless `force` is set.

    The roster's columns are found by their headings and contents, and a note says which were taken. `id_column` and
    `name_columns` choose other columns, by heading or by number from 1.
    """
    from generator.build import build
    from reference.errors import Refusal

    names = [name_columns] if isinstance(name_columns, str | int) else list(name_columns)
    if roster is None and (id_column is not None or names):
        raise Refusal("an id column or a name column is named, but there is no roster. Give the roster too.")
    return build(
        Path(exam),
        Path(out),
        roster=_path(roster),
        id_column=None if id_column is None else str(id_column),
        name_columns=[str(name) for name in names],
        nameless=variants,
        formats=formats,
        per_student=per_student,
        force=force,
        progress=progress,
    )


def grade(
    built: str | Path,
    answers: str | Path | Sequence[str | Path],
    out: str | Path,
    *,
    overrides: str | Path | Sequence[str | Path] | None = None,
    attempt: Literal["best", "first", "last"] | None = None,
    progress: Progress = unwatched,
) -> Results:
    """Mark scans, answer spreadsheets and Moodle downloads with the key in `built`, and return the results.

    The results are also written into `out`.

    `overrides` names one overrides file or several, which all count. The default is overrides.toml in either folder.
    """
    from grader.grade import grade

    named = _paths(() if overrides is None else overrides)
    return grade(Path(built), _paths(answers), Path(out), overrides=named, attempt=attempt, progress=progress)


def review(
    marked: str | Path,
    *,
    marker: str = "",
    port: int = 0,
    browser: bool = True,
    ready: Callable[[str], object] | None = None,
    progress: Progress = unwatched,
) -> Results:
    """Serve the review page for the marks folder `marked` until Finish or Ctrl-C is pressed, and return the results.

    `ready` is called with the page's address, which includes a secret. Port 0 means any free port. Decisions are saved
    in the log of the `marker`. The results, both returned and in the folder, include the decisions of all markers.
    """
    from mechexam.commands.review import review

    return review(Path(marked), marker, port, browser, ready, progress)


def handback(
    marked: str | Path, out: str | Path, *, worksheet: str | Path | None = None, progress: Progress = unwatched
) -> HandedBack:
    """Write into `out` a PDF for each student in the folder `marked`, with marks, feedback, scanned pages and solution.

    Return a record of the students and of the files written.

    Given a Moodle assignment's grading `worksheet`, also write the completed worksheet and the zip of feedback files.
    """
    from grader.handback.handback import handback

    return handback(Path(marked), Path(out), _path(worksheet), progress)


def check(
    target: str | Path, *, variants: int = 200, plots: str | Path | None = None, progress: Progress = unwatched
) -> Checked:
    """Draw and mark many variants of a family or an exam, and return the findings.

    `plots` names an HTML page of plots to write.
    """
    from mechexam.commands.check.trial import check

    return check(str(target), variants, _path(plots), progress)


def preview(
    target: str | Path,
    *,
    language: str | None = None,
    variants: int = 200,
    port: int = 0,
    browser: bool = True,
    ready: Callable[[str], object] | None = None,
) -> None:
    """Serve a page that shows a family or an exam after each save, until Finish or Ctrl-C is pressed.

    The page shows a statement, its solution and what `check` finds in this number of `variants`. An error in a file is
    shown on the page, and is not raised. `ready` is called with the page's address, which includes a secret. Port 0
    means any free port.
    """
    from mechexam.commands.preview.follow import preview

    preview(str(target), variants, language, port, browser, ready)


def init(folder: str | Path = ".") -> list[Path]:
    """Write a commented exam.toml with a new seed and a roster to fill in, and return their paths."""
    from mechexam.commands.scaffold import start_exam

    return start_exam(Path(folder))


def new(folder: str | Path, *, model: str | Path | None = None) -> list[Path]:
    """Write a working, commented family into `folder`, and return the paths of its files.

    The family is a copy of the family `model`, or by default a helical spring.
    """
    from mechexam.commands.scaffold import start_family

    return start_family(Path(folder), None if model is None else str(model))


def demo(folder: str | Path = "mechexam-demo", *, progress: Progress = unwatched) -> Demo:
    """Build the example exam in every format, and mark a made-up class's answers, typed and scanned.

    Return the folder, the summary of the build and the results.
    """
    from mechexam.commands.demo import demo

    return demo(Path(folder), progress)


def _path(path: str | Path | None) -> Path | None:
    return None if path is None else Path(path)


def _paths(paths: str | Path | Sequence[str | Path]) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]
