"""The sentences that release 3311907 wrote for notices. Its `decisions.jsonl` knows a dismissed notice by these."""

import tomllib
from functools import cache
from pathlib import Path

from grader.notices import Notice


@cache
def released_wordings() -> dict[str, str]:
    """The sentence that the release had for each notice that has been reworded since, by the notice's code."""
    return tomllib.loads(Path(__file__).with_name("released_notices.toml").read_text(encoding="utf-8"))


def released_sentence(notice: Notice) -> str:
    """The sentence that release 3311907 wrote for this notice."""
    wording = released_wordings().get(notice.code)
    if wording is None:
        return notice.message
    return wording.format(problem=notice.problem, part=notice.part, **notice.values)
