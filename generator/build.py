"""From an exam file and a roster to a folder of papers, solutions, a Moodle quiz and the key."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from generator.editions import changes_since, draft_edition, warnings_of, with_editions
from generator.exports import FORMATS
from generator.exports.answer_sheet import blank_sheets
from generator.exports.exporter import Order, outputs_of, printed_texts
from generator.exports.layout_file import LAYOUT_FILE, write_layout
from generator.exports.pdf import PER_STUDENT
from generator.exports.run import export
from generator.figures.illustrations import check_exam_figures
from generator.migrations.build_folders import read_earlier_key, recognised
from generator.variants.assignment import Holders, changed_hands, follow, issue, with_holders
from reference.errors import Refusal, check_known, located
from reference.exam.key import BUILD, KEY_FILE, Key, digest_of, encode_key, make_key, read_key
from reference.exam.model import Exam, load_exam
from reference.exam.student import Student
from reference.family.source import Source
from reference.progress import Progress, unwatched
from reference.staging import Folder, Written, claimed
from reference.staging.names import seen_from


@dataclass(frozen=True)
class Built:
    """What `build` did."""

    files: tuple[Path, ...]
    papers: int
    notes: tuple[str, ...]  # the warnings, whatever was guessed, and `roster_note`
    roster_note: str = ""  # the note that says which columns of the roster were read; it is not a warning


def build(
    exam_file: Path,
    out: Path,
    *,
    roster: Path | None = None,
    id_column: str | None = None,
    name_columns: Sequence[str] = (),
    nameless: int = 0,
    formats: Collection[str] = FORMATS,
    per_student: bool = False,
    force: bool = False,
    progress: Progress = unwatched,
) -> Built:
    """Draw the variants that `out` lacks, and write the key and the chosen formats there.

    Return a summary of the build: its files, its number of papers and its notes.
    """
    _check_formats(formats, per_student)
    exam, notes = load_exam(exam_file, _earlier_families(out))
    students: tuple[Student, ...] = ()
    roster_note = ""
    if roster:
        from reference.exam.roster import read_roster  # slow to import, and a bank needs none

        listed = read_roster(roster, id_column, name_columns)
        students, roster_note, notes = listed.students, listed.taken, [*notes, listed.taken, *listed.notes]
    if nameless < 0 or not (students or nameless):
        raise Refusal("there is nobody to make papers for. Give a roster, or a number of variants.")
    with located(str(exam_file)):
        check_exam_figures(exam)
        order = Order(exam, _own_templates(exam, exam_file), per_student)
    logo = exam_file.parent / exam.settings.logo if exam.settings.logo else None
    with claimed(out, BUILD, (exam_file, roster, logo)) as folder:
        earlier = _earlier(out, force)
        if not folder.is_listed:
            folder.recognise(recognised(out, earlier))
        folder.check([KEY_FILE, *outputs_of(formats), *([LAYOUT_FILE] if _has_layout(exam, formats) else [])])
        holders, draft = follow(earlier, students) if earlier else Holders(), draft_edition(exam)
        with located(str(exam_file)):
            advance = progress("Drawing", (len(students) + nameless) * len(exam.problems))
            changes = changes_since(earlier, draft, force) if earlier else []
            variants, warnings = issue(exam, students, nameless, () if force else holders.variants, advance)
            key = with_holders(make_key(exam, variants), holders, earlier)
            before = [*filter(None, [earlier]), *(_replaced(out) if force else [])]
            key = with_editions(key, exam, draft, before)
        latest = key.editions[0]
        tags = {paper.code: latest.layouts[paper.code] for paper in variants if paper.listed and exam.settings.scan}
        order = replace(order, edition=latest.code, layouts=key.answer_pages, tags=tags)
        notes += warnings_of(changes, earlier, variants) if earlier else ()
        notes += changed_hands(holders.variants, variants) if force else holders.notes
        redrawn = force and (out / KEY_FILE).exists() and not (earlier and earlier.variants == key.variants)
        texts = printed_texts(exam, exam_file, students, roster)
        warnings += _write(folder, order, key, formats, redrawn, texts, progress)
    files = tuple(out / name for name in sorted({name.partition("/")[0] for name in folder.placed}))
    return Built(files, len(students) + nameless, (*notes, *warnings), roster_note)


def _write(
    folder: Folder,
    order: Order,
    key: Key,
    formats: Collection[str],
    redrawn: bool,
    texts: Mapping[str, str],
    progress: Progress,
) -> list[str]:
    """Write the key and all outputs into the folder, and return the warnings.

    `redrawn` says that the givens were drawn afresh.
    """
    made_from, notes = digest_of(key), []
    layout_stays = not redrawn and _keeps_layout(folder.written, formats, order.exam.settings.scan, made_from)

    def stays(name: str) -> bool:
        """Return whether the file `name`, which an earlier build wrote, may stay in the build folder.

        No file stays after the givens are drawn afresh, since it would show numbers that the key no longer has. Nor do
        the students' own PDFs, if this build writes new ones. `_keeps_layout` decides for layout.json.
        """
        if name == LAYOUT_FILE:
            return layout_stays
        return not (redrawn or (order.per_student and name.startswith(f"{PER_STUDENT}/")))

    if not redrawn and (stale := _out_of_date(folder.written, formats, order.per_student, layout_stays, made_from)):
        notes.append(f"From an earlier build, and now out of date: {', '.join(stale)}. Build these formats too.")
    if order.own_templates:  # `handback` needs them, and doesn't know where the exam file is
        folder.record({"templates": seen_from(folder.path, order.own_templates)})
    with folder.staged(stays, made_from) as new:

        def write_sheets() -> None:
            for name, sheet in blank_sheets(order.exam, key).items():
                (new / name).write_bytes(sheet)
                folder.hand_over(name, "blank")

        notes += export(order, key.variants, formats, new, texts, progress, meanwhile=write_sheets)
        if _has_layout(order.exam, formats) and "pdf" not in formats and not layout_stays:
            write_layout(order, new)
        (new / KEY_FILE).write_bytes(encode_key(key))
        if redrawn:
            name = next(name for n in count(1) if not (folder.path / (name := f"key-replaced-{n}.json")).exists())
            folder.keep_as(KEY_FILE, name)
            notes.append(f"The numbers were drawn afresh. The earlier key is kept as {name}.")
    return [*notes, *folder.notes]


def _keeps_layout(written: Mapping[str, Written], formats: Collection[str], scan: bool, made_from: str) -> bool:
    """Return whether this build leaves the existing layout.json, which says where the answer boxes are, unchanged.

    That file describes exams.pdf, unless only exams.tex is up to date.
    """
    if LAYOUT_FILE not in written or "pdf" in formats:
        return False
    is_current = not scan or written[LAYOUT_FILE].made_from == made_from
    return "latex" not in formats or ("exams.pdf" in written and is_current)


def _out_of_date(
    written: Mapping[str, Written], formats: Collection[str], per_student: bool, layout_stays: bool, made_from: str
) -> list[str]:
    """Return the names of the outputs that were made from another key, and that this build doesn't write again."""
    stale = {name.partition("/")[0] for name, file in written.items() if file.made_from != made_from}
    if not stale:
        return []  # without importing the other formats
    skipped = [*outputs_of(set(FORMATS) - set(formats)), *[PER_STUDENT] * (not per_student)]
    return [name for name in (*skipped, *[LAYOUT_FILE] * layout_stays) if name in stale]


def _has_layout(exam: Exam, formats: Collection[str]) -> bool:
    return exam.settings.scan and ("pdf" in formats or "latex" in formats)


def _check_formats(formats: Collection[str], per_student: bool) -> None:
    for name in formats:
        check_known(name, FORMATS, "there is no format")
    if per_student and "pdf" not in formats:
        raise Refusal("one PDF per student needs the pdf format. Add it to the formats.")


def _earlier(out: Path, force: bool) -> Key | None:
    """Return the folder's key, or None if it has none. With `force`, a damaged key counts as none."""
    try:
        return read_earlier_key(out) if (out / KEY_FILE).exists() else None
    except Refusal:
        if force:
            return None
        raise


def _earlier_families(out: Path) -> dict[str, Source]:
    """Return the families in the folder's key, by name, so that their equations need not be solved again.

    The result is empty if the key is unreadable or has no equations. This needs no lock.
    """
    with suppress(Refusal, OSError):
        if b'"equations"' in (out / KEY_FILE).read_bytes():
            return read_key(out)[0].families
    return {}


def _replaced(out: Path) -> Iterator[Key]:
    """Yield the keys that --force replaced, the latest first. Going back to an earlier seed brings back its codes."""
    for path in sorted(out.glob("key-replaced-*.json"), key=lambda path: (len(path.name), path.name), reverse=True):
        with suppress(Refusal):
            yield read_earlier_key(path)


def _own_templates(exam: Exam, exam_file: Path) -> Path | None:
    if not exam.settings.templates:
        return None
    folder = (exam_file.parent / exam.settings.templates).resolve()
    if not folder.is_dir():
        raise Refusal(f'there is no folder "{folder}". Give its path from the exam file.', "templates")
    return folder
