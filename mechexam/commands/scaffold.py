"""Files for a lecturer to start from. None of them ever replaces a file that is there."""

import copy
import secrets
from collections.abc import Mapping
from pathlib import Path

from reference.errors import Refusal
from reference.family.equations import SOLVED
from reference.family.loader import load_family
from reference.family.source import built_in_names
from reference.files.table import csv_file

STARTERS = Path(__file__).parent / "starters"


def starter(name: str) -> bytes:
    """Return the contents of one starter file, with LF line ends whichever ones Git gave it."""
    return (STARTERS / name).read_text(encoding="utf-8").encode()


def start_exam(folder: Path) -> list[Path]:
    """Write an exam file with a fresh seed, and a roster if there is none. Return their paths."""
    exam = starter("exam.toml").replace(b"seed = 0", b"seed = %d" % secrets.randbelow(10**12))
    roster = {} if (folder / "roster.csv").exists() else {"roster.csv": starter("roster.csv")}
    return write_new(folder, {"exam.toml": exam, **roster})


def start_family(folder: Path, model: str | None) -> list[Path]:
    """Write a copy of the family `model`, or else of the example spring, into `folder`. Return the paths."""
    if str(folder) in built_in_names():
        raise Refusal("a built-in family has this name, and an exam would get that one. Choose another.", str(folder))
    guide, _, spring = starter("family.toml").partition(b"\n\n")
    if model is None:
        return write_new(folder, {"family.toml": guide + b"\n\n" + spring})
    import tomli_w

    source = load_family(model)[0].source
    definition, files = copy.deepcopy(source.definition), {}
    for equations in definition.get("equations", {}).values():
        del equations[SOLVED]
    for name, table in definition.get("tables", {}).items():
        if "file" in table:
            table["file"] = f"{name}.csv"
            files[table["file"]] = csv_file([table.pop("columns"), *table.pop("rows")])
    files = {"family.toml": guide + b"\n\n" + tomli_w.dumps(definition).encode(), **files}
    files |= {f"{code}.toml": tomli_w.dumps(wording).encode() for code, wording in source.translations.items()}
    for name, picture in source.pictures.items():
        if not (folder / name).resolve().is_relative_to(folder.resolve()):
            raise Refusal(f'its figure "{name}" would be copied outside the new folder. Shorten that path.', model)
        files[name] = picture.data
    return write_new(folder, files)


def write_new(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Write `files` into `folder` and return their paths. If any is already there, refuse and write none."""
    paths = {folder / name: data for name, data in files.items()}
    try:
        if taken := [path for path in paths if path.exists()]:
            raise Refusal("it is already there, and is left as it is. Choose another folder.", str(taken[0]))
        for path, data in paths.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
    except OSError as error:
        raise Refusal(f"it can't be written ({error.strerror}). Choose another folder.", str(folder)) from None
    return list(paths)
