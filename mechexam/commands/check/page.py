"""The page of plots that `check` can write."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from grader.reports.plots import spread_plot
from mechexam.commands.check.findings import FamilyFindings
from mechexam.commands.migrations import is_unsealed_check_page
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from templates.writers.environment import environment

_SEAL = b"<!-- mechexam check "


def write_check_page(
    path: Path, target: str, findings: Sequence[FamilyFindings], variants: Sequence[Sequence[Solved]]
) -> None:
    """Write the page of plots to `path`, unless a file that a person made or edited is there."""
    sections = [(found, list(_plots(drawn))) for found, drawn in zip(findings, variants, strict=True)]
    template = environment("html").get_template("check.html.j2")
    page = template.render(lang="en", title=f"Check of {target}", sections=sections)
    try:
        if os.path.lexists(path) and not _is_untouched(path):
            cure = "Move or delete it, or choose another file."
            raise Refusal(f"it is not a page that check wrote, or it has been edited, so it is kept. {cure}", str(path))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(_sealed(page.encode()))
    except OSError as error:
        raise Refusal(f"it can't be written ({error.strerror}). Choose another file.", str(path)) from None


def _sealed(page: bytes) -> bytes:
    """Return the page with its own digest added at the end.

    The page may be written anywhere, so no folder's manifest can hold that digest.
    """
    return b"%s%s%s -->\n" % (page, _SEAL, hashlib.sha256(page).hexdigest().encode())


def _is_untouched(path: Path) -> bool:
    if not path.is_file():
        return False
    data = path.read_bytes().replace(b"\r\n", b"\n")
    page, seal, _ = data.partition(_SEAL)
    if seal:
        return data == _sealed(page)
    return not data or is_unsealed_check_page(data)  # an empty file holds nothing to lose


def _plots(variants: Sequence[Solved]) -> Iterator[str]:
    """Yield, for each calculated number, a plot of its right values and of the widths of its accepted ranges."""
    for part in variants[0].question.calculated if variants else ():
        if part.input.kind == "number":
            rights = [right[part.name] for solved in variants for right in solved.right.values()]
            values = [right.value / part.input.unit.factor for right in rights if isinstance(right.value, float)]
            label = ", ".join(filter(None, (part.name, part.input.unit.printed)))
            name = f"{variants[0].question.family.name} {part.name}"
            yield spread_plot(name, label, values, [100 * right.width for right in rights])
