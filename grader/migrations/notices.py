"""The sentences that release 3311907 wrote for notices. Its `decisions.jsonl` knows a dismissed notice by these."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from grader.notices import Notice, sentence


@cache
def released_wordings() -> dict[str, str]:
    """Return the earlier release's sentence for each notice that has been reworded since, by the notice's code."""
    return tomllib.loads(Path(__file__).with_name("released_notices.toml").read_text(encoding="utf-8"))


def released_sentence(notice: Notice) -> str:
    """Return the sentence that release 3311907 wrote for this notice."""
    values = {"problem": notice.problem, "part": notice.part, **notice.values}
    values["box_or_boxes"] = "boxes" if "," in notice.values.get("detail", "") else "box"
    remarks = notice.values.get("remark", "").split()
    without_remarks = notice.message.removesuffix("".join(f" {sentence(code, values)}" for code in remarks))
    first = _released(notice.code, values) or without_remarks
    return " ".join([first, *(_released(code, values) or sentence(code, values) for code in remarks)])


def _released(code: str, values: Mapping[str, object]) -> str:
    """Return the sentence that release 3311907 wrote for the notice with this code, with `values` put in.

    The result is an empty text if the notice has not been reworded since.
    """
    return released_wordings().get(code, "").format_map(values)
