"""Composing each variant once, in batches, and handing it to every format that was asked for."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import partial
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from generator.compose.papers import Answered, Papers, paper_of
from generator.exports import FORMATS
from generator.exports.exporter import Assembly, Composed, Order, exporter_for
from reference.errors import located
from reference.exam.key import Variant
from reference.parallel import Outcome, in_parallel
from reference.progress import Progress

_PROBLEMS_PER_BATCH = 30  # Typst holds a whole document in memory, so a large one is set in parts and joined


class _VariantBatch(NamedTuple):
    first: int  # the place of its first variant among them all
    variants: Sequence[Variant]


def export(
    order: Order,
    variants: Sequence[Variant],
    formats: Collection[str],
    folder: Path,
    texts: Mapping[str, str],
    progress: Progress,
    meanwhile: Callable[[], None] = lambda: None,
) -> list[str]:
    """Write the files of each export format, such as "pdf", for all `variants` into `folder`, and return warnings.

    The warnings name those of the user's `texts` that a format can't print. `meanwhile` is called once, while the
    parallel workers lay out the variants.
    """
    weight = len(order.exam.problems) + max((order.layouts[tag].count for tag in order.tags.values()), default=0)
    size = max(1, _PROBLEMS_PER_BATCH // weight)  # an answer page counts as a problem
    batches = [_VariantBatch(first, variants[first : first + size]) for first in range(0, len(variants), size)]
    chosen = [name for name in FORMATS if name in formats]
    with TemporaryDirectory(dir=folder.parent) as name:
        scratch = Path(name)
        pieces: dict[str, list[Path]] = defaultdict(list)
        answers: list[Answered] = []
        advance = progress("Laying out", len(batches))
        with in_parallel(partial(_BatchWriter, order, chosen, scratch), batches, meanwhile=meanwhile) as laid_out:
            for files, rows in laid_out:
                for piece, path in files.items():
                    pieces[piece].append(path)
                answers += rows
                advance(1)
        papers = Papers(order.exam)
        assembly = Assembly(folder, scratch, variants, pieces, papers.answer_tables(answers), texts, progress)
        return [warning for name in chosen for warning in exporter_for(name)(order, papers).assemble(assembly)]


class _BatchWriter:
    """Writes a batch's pieces to the scratch folder, so that no process ever holds a whole output."""

    def __init__(self, order: Order, formats: Sequence[str], scratch: Path) -> None:
        self._papers = Papers(order.exam)
        self._formats = formats
        self._sources = {exporter_for(name).made_from for name in formats}
        needed = {*formats, *self._sources}
        self._exporters = {name: exporter_for(name)(order, self._papers) for name in FORMATS if name in needed}
        self._scratch = scratch

    def __call__(self, batch: _VariantBatch) -> tuple[dict[str, Path], list[Answered]]:
        """Write each export format's texts for a batch of variants into temporary files, and return a pair.

        The pair holds the files' paths, by the name that `pieces` gave the texts, and the rows for the tables of
        answers. Each stage is done for the whole batch before the next, so that the stage's code stays in the
        processor's cache.
        """
        composed = self._composed(batch)
        pieces: dict[str, list[bytes]] = defaultdict(list)
        sources: dict[str, list[Composed]] = {"": composed}
        for format_, exporter in self._exporters.items():
            for paper, written in zip(composed, exporter.pieces_of_each(sources[exporter.made_from]), strict=True):
                if format_ in self._sources:
                    sources.setdefault(format_, []).append(paper._replace(source=written))
                for name, text in written if format_ in self._formats else ():
                    pieces[name].append(text.encode())
        files = {name: self._scratch / f"{batch.first}-{name}" for name in pieces}
        for name, path in files.items():
            with path.open("wb") as file:
                file.writelines(pieces[name])
        has_tables = any(exporter.has_answer_tables for exporter in self._exporters.values())
        tabled = [paper for paper in composed if has_tables and paper.variant.listed]
        return files, [row for paper in tabled for row in self._papers.answers(paper.variant, paper.problems)]

    def _composed(self, batch: _VariantBatch) -> list[Composed]:
        papers, variants = self._papers, batch.variants
        problems = _each(variants, papers.solve, variants)
        statements = _each(variants, papers.statements, variants, problems)
        solutions = _each(variants, papers.solutions, problems)
        whole = map(paper_of, variants, statements, solutions)
        return list(map(Composed, count(batch.first), variants, whole, problems))


def _each(variants: Sequence[Variant], stage: Callable[..., Outcome], *columns: Iterable[object]) -> list[Outcome]:
    """Return the result of calling `stage` for each variant, as with `map`. A refusal names its variant."""
    outcomes = []
    for variant, *arguments in zip(variants, *columns, strict=True):
        with located(f"variant {variant.code}"):
            outcomes.append(stage(*arguments))
    return outcomes
