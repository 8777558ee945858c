"""A folder of marks, read again. What is handed back is what results.json says, or nothing."""

from dataclasses import dataclass
from pathlib import Path

import msgspec

from grader.class_marking import ClassToMark, Sources, read_sources
from grader.decisions.log import Decisions
from grader.inputs import Inputs, last_decision_marked, read_inputs
from grader.intake.class_list import who
from grader.results import Results, StudentResult
from reference.errors import Refusal
from reference.progress import Progress
from reference.staging import claimed, finish_interrupted

_OF_ANSWERS = "the answers, the key, the overrides or mechexam itself have changed since it was marked"


@dataclass(frozen=True)
class Marks:
    folder: Path
    inputs: Inputs
    sources: Sources
    decisions: Decisions
    to_mark: ClassToMark
    results: Results

    def confirm(self, stored: StudentResult, fresh: StudentResult) -> None:
        """`fresh` is from marking again, with no comparison with Moodle's grade."""
        if _without_wording(stored) != _without_wording(fresh):
            problem = f"{_OF_ANSWERS}, and results.json no longer holds for {who(stored.id, stored.name)}"
            raise _out_of_date(self.folder, self.inputs, problem)


def _without_wording(student: StudentResult) -> StudentResult:
    """The result without Moodle's grade and the sentences about its marks, which a later release may reword."""
    replace = msgspec.structs.replace
    problems = (
        replace(problem, parts=tuple(replace(part, feedback="", not_accepted=False) for part in problem.parts))
        for problem in student.problems
    )
    return replace(student, moodle=None, problems=tuple(problems))


def read_marks(folder: Path, progress: Progress) -> Marks:
    finish_interrupted(folder)
    read_inputs(folder)  # first, so that nothing is written into a folder that holds no marks
    with claimed(folder, "handback"):  # since reading scans may write there
        inputs, decisions = read_inputs(folder), Decisions(folder)
        if last_decision_marked(folder) != decisions.latest:
            raise _out_of_date(folder, inputs, "its results lack the latest decisions from the review page")
        try:
            results = msgspec.json.decode((folder / "results.json").read_bytes(), type=Results)
        except (OSError, msgspec.DecodeError, UnicodeDecodeError, RecursionError):
            raise _out_of_date(folder, inputs, "its results.json is missing or damaged") from None
        finish_interrupted(inputs.build if inputs.build.is_dir() else inputs.build.parent)
        sources = read_sources(inputs, folder, progress, retry=False)
    to_mark = ClassToMark(sources, decisions)
    if others := sorted(to_mark.handed_in.keys() ^ {one.id for one in results.students}):
        raise _out_of_date(folder, inputs, f"{_OF_ANSWERS}, and {others[0][:100]} has come or gone")
    return Marks(folder, inputs, sources, decisions, to_mark, results)


def _out_of_date(folder: Path, inputs: Inputs, problem: str) -> Refusal:
    words = [inputs.build, *inputs.answers, "--out", folder]
    for option, value in (("--overrides", inputs.overrides), ("--attempt", inputs.attempt)):
        words += [option, value] if value else []
    command = " ".join(f'"{word}"' if " " in str(word) else str(word) for word in words)
    return Refusal(f"{problem}. First run `mechexam grade {command}`, which keeps your decisions.", str(folder))
