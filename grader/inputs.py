"""What a folder of marks was marked from, so that `review` can mark again. The folder's manifest holds it."""

import os
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from grader.earlier_marks import GRADE
from grader.marking.overrides_file import Attempt
from reference.errors import Refusal
from reference.staging import read_runs
from reference.staging.names import found_from, seen_from

_AGAIN = "run `mechexam grade` into this folder again, which keeps your decisions and overrides."


class Inputs(NamedTuple):
    build: Path
    answers: tuple[Path, ...]
    overrides: Path | None
    attempt: Attempt | None


class _Run(msgspec.Struct):
    build: str
    answers: list[str]
    overrides: str | None
    attempt: Attempt | None
    decided: str  # the id of the last line of decisions.jsonl that the results take in


def as_recorded(inputs: Inputs, out: Path, decided: str) -> dict[str, Any]:
    answers = [seen_from(out, one) for one in inputs.answers]
    overrides = seen_from(out, inputs.overrides) if inputs.overrides else None
    return msgspec.structs.asdict(_Run(seen_from(out, inputs.build), answers, overrides, inputs.attempt, decided))


def read_inputs(out: Path) -> Inputs:
    run = _last_run(out)
    overrides = _found(out, run.overrides) if run.overrides else None
    return Inputs(_found(out, run.build), tuple(_found(out, one) for one in run.answers), overrides, run.attempt)


def last_decision_marked(out: Path) -> str:
    return _last_run(out).decided


def _last_run(out: Path) -> _Run:
    try:
        return msgspec.convert(read_runs(out).get(GRADE), _Run)
    except (OSError, msgspec.ValidationError):
        if (out / "results.json").is_file():
            lack = "it doesn't record what it was marked from, perhaps since an earlier mechexam wrote it."
            raise Refusal(f"{lack} First {_AGAIN}", str(out)) from None
        cure = "Name the folder that came after --out in `mechexam grade`."
        raise Refusal(f"it holds no marks. {cure}", str(out)) from None


def _found(out: Path, name: str) -> Path:
    path = found_from(out, name)
    if not os.path.lexists(path):
        raise Refusal(f"it was marked from {path}, which is no longer there. Put that back, or {_AGAIN}", str(out))
    # Messages call some files by their paths, and should read as they did from `grade`.
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
