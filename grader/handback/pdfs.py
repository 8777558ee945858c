"""Writing each student's PDF.

Worker processes mark each student again and write the Typst source. Threads typeset it, since Typst fails after a fork.
"""

import shutil
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import NamedTuple

from generator.compose.amounts import points_text
from generator.compose.papers import Papers
from generator.exports.exporter import Order, unprintable
from generator.exports.pdf import Pdf
from generator.exports.typesetter import Typesetter
from grader.class_marking import MarkingRules
from grader.handback.marks import Marks
from grader.handback.scans import letters, with_marks
from grader.intake.class_list import who
from grader.intake.submission import Submission
from grader.reports.feedback import Feedback
from grader.results import StudentResult
from reference.errors import located
from reference.exam.key import BUILD
from reference.parallel import in_batches, in_threads
from reference.progress import Progress
from reference.staging import file_stem, read_runs
from reference.staging.names import found_from

STUDENTS_FOLDER = "students"
_BATCH = 20  # students that a worker lays out between two reports of progress


class Bundle(NamedTuple):
    """What goes into one student's PDF."""

    result: StudentResult
    attempts: Sequence[Submission]
    pictures: Sequence[str]
    lacks_pages: bool
    needs_review: bool

    @property
    def pdf(self) -> str:
        """The path of the PDF, relative to the output folder."""
        return f"{STUDENTS_FOLDER}/{file_stem(self.result.id)}.pdf"

    def source(self, scratch: Path) -> Path:
        """Return the path of the PDF's Typst source in the scratch folder."""
        return scratch / f"{file_stem(self.result.id)}.typ"


class _LaidOut(NamedTuple):
    result: StudentResult
    characters: str


def write_pdfs(marks: Marks, bundles: Sequence[Bundle], folder: Path, progress: Progress) -> list[str]:
    """Return the warnings from writing the PDF of each bundle into `folder`."""
    own, notes = _own_templates(marks)
    order = Order(marks.to_mark.rules.overrides.exam, own, per_student=True)
    layout = Pdf(order, Papers(order.exam))
    preamble = layout.fill("preamble.typ.j2") + layout.setup("setup.typ.j2", scan=False)
    (folder / STUDENTS_FOLDER).mkdir()
    with TemporaryDirectory(dir=folder.parent) as name:
        scratch, root = Path(name), Path(name, "pictures")
        typesetter = Typesetter(
            layout.papers.images, {*preamble, *_lay_out(marks, order, bundles, scratch, progress)}, root
        )

        def typeset(bundle: Bundle) -> None:
            copies = [
                shutil.copyfile(marks.sources.out / path, root / PurePosixPath(path).name) for path in bundle.pictures
            ]
            with located(f"the PDF of {who(bundle.result.id, bundle.result.name)}"):
                pdf = typesetter.compile(preamble + bundle.source(scratch).read_bytes().decode())
            (folder / bundle.pdf).write_bytes(pdf)
            for copy in copies:
                copy.unlink()

        in_threads(typeset, bundles, progress("Typesetting", len(bundles)))
    names = {who(bundle.result.id, bundle.result.name): bundle.result.id + bundle.result.name for bundle in bundles}
    return [*notes, *unprintable(names, typesetter.missing.__contains__, "the PDF has no font for")]


def _lay_out(marks: Marks, order: Order, bundles: Sequence[Bundle], scratch: Path, progress: Progress) -> set[str]:
    """Return the characters that the bundles' Typst sources use, after writing the sources into `scratch`."""
    writer = partial(_source_writer, marks.to_mark.rules, order, scratch)
    laid_out = in_batches(writer, bundles, _BATCH, progress("Laying out", len(bundles)))
    for bundle, fresh in zip(bundles, laid_out, strict=True):
        marks.confirm(bundle.result, fresh.result)
    return {character for fresh in laid_out for character in fresh.characters}


def _source_writer(rules: MarkingRules, order: Order, scratch: Path) -> Callable[[Bundle], _LaidOut]:
    """Return a function for a worker process, which marks one student again and writes their Typst source."""
    feedback, layout, language = Feedback(order.exam), Pdf(order, Papers(order.exam)), order.exam.language

    def lay_out(bundle: Bundle) -> _LaidOut:
        script = rules.mark(bundle.attempts).counted
        result, problems = feedback.told(script, None)
        scans = [with_marks(picture, script, problems) for picture in bundle.pictures]
        source = layout.fill(
            "handback.typ.j2",
            student=bundle.result,
            problems=problems,
            scans=[scan._replace(picture=f"/{PurePosixPath(scan.picture).name}") for scan in scans],
            lacks_pages=bundle.lacks_pages,
            waits=bundle.needs_review,
            letters=letters,
            phrase=language.phrase,
            points=partial(points_text, decimal=language.decimal),
        )
        bundle.source(scratch).write_bytes(source.encode(errors="replace"))
        return _LaidOut(result, "".join(set(source)))

    return lay_out


def _own_templates(marks: Marks) -> tuple[Path | None, list[str]]:
    """Return a pair: the folder in which the last build found the lecturer's templates, and a list of warnings.

    The folder is None if there were no templates, or if it has gone. Only a folder that has gone gives a warning.
    """
    if not (name := marks.sources.issued.settings.templates):
        return None, []
    build = marks.sources.inputs.build_folder
    match read_runs(build).get(BUILD):
        case {"templates": str(recorded)} if (own := found_from(build, recorded)).is_dir():
            return own, []
    return None, [f'Your templates in "{name}" were not found, so ours were used. To use yours, build the exam again.']
