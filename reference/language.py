"""A language: its decimal separator, its customary subscripts and its phrases. Each is a folder of TOML files."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from reference.errors import check_known

LANGUAGES = Path(__file__).parent / "languages"
_TYPED_WORDS = "typed.toml"  # read only when answers are, so it is not among a language's tables
_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
)
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστφχψω", strict=True))
_GREEK |= {
    name.title(): _GREEK[name].upper() for name in ("gamma", "delta", "theta", "lambda", "sigma", "phi", "psi", "omega")
}
_GREEK["ell"] = "ℓ"


@dataclass(frozen=True, eq=False)
class Language:
    """The phrases and conventions with which an exam is printed."""

    code: str
    tables: Mapping[str, Mapping[str, str]]  # the tables of its TOML files, by name

    @property
    def decimal(self) -> str:
        """The decimal separator that this language uses: "." or ","."""
        return self.tables["language"]["decimal"]

    def phrase(self, table: str, key: str, /, **fields: object) -> str:
        """Return the phrase under `key` in `table`, with each `{field}` filled in."""
        return self.tables[table][key].format(**fields)

    def symbol(self, name: str) -> tuple[str, str]:
        """Return the pair (base, subscript) that a name is printed as: tau_allow is (τ, zul) in German."""
        base, *subscripts = re.split("[_,]", re.sub("[′″'’]", "", name))
        primes = "′" * (sum(map(name.count, "′'’")) + 2 * name.count("″"))
        words = self.tables["subscripts"]
        return _GREEK.get(base, base) + primes, ",".join(
            words.get(part) or _GREEK.get(part, part) for part in subscripts if part
        )


def language_codes() -> list[str]:
    """Return the codes of all languages, such as "de", in alphabetical order."""
    return sorted(path.parent.name for path in LANGUAGES.glob("*/paper.toml"))


def load_language(code: str) -> Language:
    """Return the language with this code, read from its folder."""
    check_known(code, language_codes(), "there is no language")
    tables: dict[str, dict[str, str]] = {}
    for path in sorted(set((LANGUAGES / code).glob("*.toml")) - {LANGUAGES / code / _TYPED_WORDS}):
        for name, table in tomllib.loads(path.read_text(encoding="utf-8")).items():
            tables.setdefault(name, {}).update(table)
    return Language(code, tables)


@cache
def load_typed_words(code: str) -> dict[str, dict[str, str]]:
    """Return the tables of the words that students type in this language, by name, or {} if it has no such file."""
    path = LANGUAGES / code / _TYPED_WORDS
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
