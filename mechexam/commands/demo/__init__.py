"""The example exam, with a made-up class whose answers are marked from a spreadsheet and from a scanned pile."""

from dataclasses import dataclass
from pathlib import Path

from generator.build import Built, build
from grader.grade import grade
from grader.intake.scan.files import MADE_UP_SCANS
from grader.intake.scan.pile import check_libraries
from grader.results import Results
from mechexam.commands.made_up_answers import made_up_answers
from mechexam.commands.migrations import update_demo_exam
from mechexam.commands.scaffold import starter, write_new
from reference.errors import Refusal
from reference.exam.key import KEY_FILE
from reference.progress import Progress
from reference.staging import claimed

PILE, MARKED_SCANS = "scans/pile.pdf", "marked-scans"


@dataclass(frozen=True)
class Demo:
    """What `demo` made: the exam in `folder`/build, and its marks in `folder`/marked."""

    folder: Path
    built: Built
    results: Results
    scanned: Results | None = None
    """The marks of the made-up scans, in `folder`/marked-scans. None without the extra `scan`."""


def demo(folder: Path, progress: Progress) -> Demo:
    """Build the example exam in `folder`, and mark a made-up class's answers.

    Return the folder, the summary of the build and the results.
    """
    exam = starter("demo-exam.toml")
    update_demo_exam(folder / "exam.toml", exam)
    for earlier in (f"build/{KEY_FILE}", "marked/results.json", f"{MARKED_SCANS}/results.json"):
        if (folder / earlier).exists() and not _holds(folder / "exam.toml", exam):
            raise Refusal("it is already there, and is not the demo's. Choose another folder.", str(folder / earlier))
    _write_once(folder, {"exam.toml": exam, "roster.csv": starter("demo-roster.csv")})
    built = build(folder / "exam.toml", folder / "build", roster=folder / "roster.csv", progress=progress)
    _write_once(folder, {"example-answers.csv": made_up_answers(folder / "build")})
    results = grade(folder / "build", folder / "example-answers.csv", folder / "marked", progress=progress)
    try:
        check_libraries(PILE)
    except Refusal:
        return Demo(folder, built, results)
    return Demo(folder, built, results, _mark_scans(folder, progress))


def _mark_scans(folder: Path, progress: Progress) -> Results:
    from mechexam.commands.demo.pile import scanned_pages
    from mechexam.commands.demo.scanner import save_pile

    pile = folder / PILE
    with claimed(pile.parent, MADE_UP_SCANS) as scans, scans.staged() as scratch:
        save_pile(scanned_pages(folder / "build", progress), scratch / pile.name)
    return grade(folder / "build", pile, folder / MARKED_SCANS, progress=progress)


def _write_once(folder: Path, files: dict[str, bytes]) -> None:
    """Write the files that are not there yet. A file with other contents is refused, so the demo can be run again."""
    write_new(folder, {name: data for name, data in files.items() if not _holds(folder / name, data)})


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.read_bytes().splitlines() == data.splitlines()
