"""Reading a marks folder again, and checking that its results.json is up to date."""

from dataclasses import dataclass
from pathlib import Path

import msgspec

from grader.class_marking import ClassToMark, Sources, read_sources
from grader.intake.class_list import who
from grader.migrations.marks_folder import load_record
from grader.record import recorded_inputs
from grader.results import Results, StudentResult
from reference.errors import Refusal
from reference.progress import Progress
from reference.staging import claimed, finish_interrupted

_CHANGED = "the answers, the key, the overrides or mechexam itself have changed since it was marked"


@dataclass(frozen=True)
class Marks:
    """The stored results, and the class that they were made from."""

    sources: Sources
    to_mark: ClassToMark
    results: Results

    def confirm(self, stored: StudentResult, fresh: StudentResult) -> None:
        """Raise a `Refusal` if a student's `fresh` marks differ from the marks `stored` in results.json."""
        if _marks_of(stored) != _marks_of(fresh):
            problem = f"{_CHANGED}, and results.json is out of date for {who(stored.id, stored.name)}"
            raise _out_of_date(self.sources, problem)


def read_marks(folder: Path, progress: Progress) -> Marks:
    """Return the results in a marks folder, with the files and the class that they were marked from.

    They are refused if they lack a decision or a student.
    """
    finish_interrupted(folder)
    recorded_inputs(load_record(folder), folder)  # first, so that nothing is written into a folder that holds no marks
    with claimed(folder, "handback"):  # since reading scans may write there
        sources = read_sources(folder, progress)
        decisions = sources.read_decisions()
        if not sources.record.run or sources.record.run.decisions != decisions.digest:
            raise _out_of_date(sources, "its results lack the latest decisions from the review page")
        try:
            results = msgspec.json.decode((folder / "results.json").read_bytes(), type=Results)
        except (OSError, msgspec.DecodeError, UnicodeDecodeError, RecursionError):
            raise _out_of_date(sources, "its results.json is missing or damaged") from None
    to_mark = ClassToMark(sources, decisions)
    if others := sorted(to_mark.handed_in.keys() ^ {student.id for student in results.students}):
        raise _out_of_date(sources, f"{_CHANGED}, and {others[0][:100]} was added or removed")
    return Marks(sources, to_mark, results)


def _marks_of(student: StudentResult) -> list[object]:
    """Return the values that must be equal in two results of one student.

    Sentences are left out, since another release may reword them.
    """
    parts = [
        (problem.code, part.name, part.typed, part.verdict, part.points, part.max_points, part.overridden)
        for problem in student.problems
        for part in problem.parts
    ]
    totals = student.points, student.max_points, student.percent
    return [student.id, student.name, student.email, student.variant, student.grade, *totals, *parts]


def _out_of_date(sources: Sources, problem: str) -> Refusal:
    """Return the refusal that states `problem` and gives the `grade` command that updates the folder."""
    return Refusal(f"{problem}. {sources.inputs.cure(sources.out)}", str(sources.out))
