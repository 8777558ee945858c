"""A family's files, read into plain data that a key can carry."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import msgspec

from reference.errors import Refusal, check_known, located, suggest
from reference.family.own_tables import read_table_file
from reference.files.decoding import read_toml
from reference.files.following import note
from reference.files.pictures import PICTURE_ENDINGS, Picture, read_picture
from reference.files.schema import check_format

FAMILY_FORMAT = 1
BUILT_IN = Path(__file__).parents[1] / "families"
_SHARED = BUILT_IN / "shared"
_FILE = "family.toml"
_JOINED_LISTS = ("require", "realistic", "vary")
_VALUE_KEYS = {"value", "values", "min", "max", "step", "formula"}


class Source(msgspec.Struct, frozen=True):
    """Everything that defines a family, including the shared definitions that it names."""

    name: str
    definition: dict[str, Any]
    translations: dict[str, dict[str, Any]]  # by language, laid out like the definition
    pictures: dict[str, Picture]  # by file name


def built_in_names() -> list[str]:
    """Return the names of the built-in families, in alphabetical order."""
    return sorted(_built_in())


def topic_of(name: str) -> str:
    """Return the name of a built-in family's topic folder, or "" for any other family."""
    path = _built_in().get(name)
    return path.parents[1].name if path else ""


def _built_in() -> dict[str, Path]:
    """Return the file of each built-in family, by the family's name."""
    return {path.parent.name: path for path in BUILT_IN.glob(f"*/*/{_FILE}") if path.parents[1] != _SHARED}


def find_family(name: str, folder: Path) -> Path:
    """Return the path of the file of a built-in family, or of a family at a path relative to `folder`."""
    if built_in := _built_in().get(name):
        return built_in
    path = folder / name.replace("\\", "/")
    try:
        for candidate in (path / _FILE, path, Path(f"{path}.toml")):
            note(candidate)
            if candidate.is_file():
                return candidate
    except OSError:  # a name that no file can have
        pass
    if re.search(r"[/\\.]", name):
        raise Refusal(f'there is no family at "{path}". Give the path of its folder or of its .toml file.')
    raise Refusal(f'there is no family "{name}". {suggest(name, built_in_names())}')


def read_source(path: Path, language: str | None) -> tuple[Source, list[str]]:
    """Return a pair: the uncompiled family at `path`, and notes on how its files were read.

    The family has its wording in `language`, or in all languages if that is None.
    """
    definition, notes = read_toml(path)
    translations = {}
    # A folder holds family.toml and sl.toml; a single file spring.toml has spring.sl.toml beside it.
    prefix = "" if path.name == _FILE else f"{path.stem}."
    note(path.parent)
    for file in sorted(path.parent.iterdir()):
        code = re.fullmatch(rf"{re.escape(prefix)}([a-z]{{2,3}})\.toml", file.name, re.IGNORECASE)
        if code and language in (None, code[1].lower()):
            translations[code[1].lower()], more = read_toml(_inside(path.parent, file.name))
            notes += more
    with located(str(path)):
        check_format(definition, FAMILY_FORMAT)
        notes += _read_rows(definition.get("tables"), path.parent)
        for part in reversed(_included(definition.pop("include", []))):
            shared, _ = read_source(_SHARED / part / _FILE, language)
            definition = _merged(shared.definition, definition)
            for wording_code, wording in shared.translations.items():
                translations[wording_code] = _merged(wording, translations.get(wording_code, {}))
        pictures = {name: read_picture(_inside(path.parent, name)) for name in _picture_names(definition)}
    name = path.resolve().parent.name if path.name == _FILE else path.stem
    return Source(name, definition, translations, pictures), notes


def _read_rows(tables: Any, folder: Path) -> list[str]:
    """Put the rows of each table's file into `tables`, and return notes on how the files were read.

    The rows are then part of the family's definition, so a key carries them.
    """
    notes = []
    for name, table in tables.items() if isinstance(tables, dict) else ():
        if isinstance(table, dict) and isinstance(table.get("file"), str):
            with located(f"table {name}"):
                if "rows" in table or "columns" in table:
                    raise Refusal("it has a file, and rows or columns too. Remove one or the other.")
                rows, more = read_table_file(_inside(folder, table["file"].replace("\\", "/")))
            table.update(rows)
            notes += more
    return notes


def _included(entry: Any) -> list[str]:
    names = [str(name) for name in (entry if isinstance(entry, list) else [entry])]
    known = sorted(folder.name for folder in _SHARED.iterdir())
    for name in names:
        check_known(name, known, "there is no shared definition", "include")
    return list(dict.fromkeys(names))


def _inside(folder: Path, name: str) -> Path:
    path = folder / name
    if "\0" in name or not path.resolve().is_relative_to(folder.resolve()):
        raise Refusal(f'"{name}" lies outside the family\'s folder. Copy it into the folder.')
    return path


def _merged(shared: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(shared)
    if _VALUE_KEYS & own.keys():  # a given's new range replaces the old one whole
        merged = {key: entry for key, entry in shared.items() if key not in _VALUE_KEYS}
    for key, entry in own.items():
        earlier = merged.get(key)
        if isinstance(earlier, dict) and isinstance(entry, dict):
            merged[key] = _merged(earlier, entry)
        elif key in _JOINED_LISTS and isinstance(earlier, list) and isinstance(entry, list):
            merged[key] = earlier + entry
        else:
            merged[key] = entry
    return merged


def _picture_names(table: Mapping[str, Any], depth: int = 0) -> list[str]:
    figures = table.get("figure", [])
    names = [str(name) for name in (figures if isinstance(figures, list) else [figures])]
    nested = [entry for entry in table.values() if isinstance(entry, dict)] if depth < 2 else []
    return [name for name in names if name.lower().endswith(PICTURE_ENDINGS)] + [
        name for entry in nested for name in _picture_names(entry, depth + 1)
    ]
