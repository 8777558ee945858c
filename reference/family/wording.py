"""A family's wording in one language."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from reference.errors import Refusal, suggest
from reference.family.model import Family
from reference.language import Language

# {T} prints the symbol, {T=} the symbol with its value, and {=T} the value alone. Other braces are plain text,
# and so are those that follow a letter or a brace, as in \input{x}.
PLACEHOLDER = re.compile(r"(?<![A-Za-z{])\{(=?)([A-Za-z][A-Za-z0-9_]*)(=?)\}")
_SYMBOL = re.compile(r"(?:[^\W\d_]{1,20}|[A-Za-zα-ω][\u0302-\u0304\u0307\u0308])[′″'’]{0,2}(_[\w,]{1,30}[′″'’]{0,2})?")
_PHRASE_KEYS = ("label", "text", "hint", "later", "symbol")
_GIVEN_KEYS = (*_PHRASE_KEYS, "shown", "zero")  # in a method or a mistake, these two could name steps
_SECTIONS = ("given", "steps", "methods", "mistakes", "shortcuts", "remarks", "tables", "equations")


@dataclass(frozen=True, eq=False)
class Wording:
    """A family's phrases in one language."""

    language: Language
    phrases: Mapping[str, str]  # by path, such as "steps.J_t.text"
    untranslated: tuple[str, ...]  # the paths of the phrases that are still in the family's own language

    def get(self, *path: str) -> str:
        """Return the family's text under a path of TOML keys, such as ("steps", "J_t", "text"), or "" if missing."""
        return self.phrases.get(".".join(path), "")

    def symbol(self, name: str) -> tuple[str, str]:
        """Return a pair: the base and the subscript of the symbol for a given or a step."""
        return self.language.symbol(self.get("given", name, "symbol") or self.get("steps", name, "symbol") or name)

    def method(self, name: str) -> str:
        """Return a method's label."""
        return self.get("methods", name, "label") or name

    def shortcuts(self, names: Iterable[str]) -> str:
        """Return the labels of these shortcuts, joined by semicolons."""
        return "; ".join(self.get("shortcuts", name, "label") or name for name in names)

    def mistake(self, name: str) -> str:
        """Return the sentence that describes a mistake."""
        return self.get("mistakes", name, "text") or f"{name.replace('-', ' ').capitalize()}."

    def choice(self, name: str) -> str:
        """Return the label of a choice's option."""
        return self.get("choices", name) or self.language.tables["choices"].get(name, name)


def family_wording(family: Family, language: Language) -> Wording:
    """Return a family's wording in a language. Phrases with no translation stay in the family's own language."""
    source = family.source
    own = {"title": family.name, **dict(phrases(source.definition))}
    if language.code == source.definition.get("language", "en"):
        return Wording(language, own, ())
    translated = dict(phrases(source.translations.get(language.code, {})))
    missing = tuple(path for path in own if path not in translated and not path.endswith(".symbol"))
    return Wording(language, own | translated, missing)


def phrases(table: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield a pair (path, text) for every phrase in a family's definition or in a translation."""
    found = [(key, table.get(key)) for key in ("title", "statement")]
    found += [(f"choices.{name}", label) for name, label in _entries(table, "choices")]
    for name, entry in _entries(table, "figures"):
        if isinstance(entry, dict):
            found += [(f"figures.{name}.words.{key}.text", words) for key, words in _entries(entry, "words")]
    for section in _SECTIONS:
        for name, entry in _entries(table, section):
            if isinstance(entry, dict):
                keys = _GIVEN_KEYS if section == "given" else _PHRASE_KEYS
                found += [(f"{section}.{name}.{key}", entry.get(key)) for key in keys]
    return ((path, text.strip()) for path, text in found if isinstance(text, str) and text.strip())


def check_wording(family: Family) -> None:
    """Refuse wording with an invalid symbol, or with the value of a step in a place where students would see it."""
    source = family.source
    for file, table in {"": source.definition, **source.translations}.items():
        for path, text in phrases(table):
            place = [f"{file}.toml", path] if file else [path]
            if path.endswith(".symbol") and not _SYMBOL.fullmatch(text):
                raise Refusal(f'"{text}" is not a symbol. Write it like a name, as in tau_max, ΔT, ȳ or M′.', *place)
            if path.endswith(".shown") and (value := f"{{={path.split('.')[1]}}}") not in text:
                raise Refusal(f'"{text}" leaves the value out. Write {value} where it should appear.', *place)
            # Only a solution may show a step's value: anywhere else it would give the answer away.
            section, _, rest = path.partition(".")
            remark = next((remark for remark in family.remarks if rest == f"{remark.name}.text"), None)
            in_solution = (section in ("steps", "figures") and path.endswith(".text")) or (
                section == "remarks" and remark is not None and remark.after != "statement"
            )
            valued = [*family.givens, *(family.steps if in_solution else ())]
            for before, name, after in PLACEHOLDER.findall(text):
                if (before or after) and name not in valued:
                    raise Refusal(
                        f'there is no given "{name}" whose value could be printed here. {suggest(name, valued)}', *place
                    )


def _entries(table: Mapping[str, Any], section: str) -> list[tuple[str, Any]]:
    entries = table.get(section)
    return list(entries.items()) if isinstance(entries, dict) else []
