"""A class that is ready to be marked: what was handed in, with the markers' decisions and the overrides."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from msgspec import structs

from grader.decisions.answers import AnswerDecisions
from grader.decisions.log import Decisions, NoticeDecision
from grader.decisions.owners import Owners
from grader.intake.readers import read_answers
from grader.intake.submission import Answers, Submission
from grader.marking.earlier_editions import EarlierEditions
from grader.marking.overrides import MarkedClass, MarkUse, Overrides, apply_overrides, entry_digest, part_label
from grader.marking.overrides_file import OverridesFile, find_overrides, read_overrides, usual_places
from grader.marking.points import Script, score_attempts
from grader.marking.review_reasons import script_notices
from grader.migrations.decisions import dismissed_by_sentence, with_upgraded_decisions
from grader.migrations.marks_folder import load_record, with_mark_uses
from grader.notices import Notice, notice
from grader.record import (
    Inputs,
    Losses,
    MarkingRecord,
    RecordedRun,
    other_answers,
    other_files,
    recorded_inputs,
    recorded_run,
    short_digest,
)
from grader.reports.moodle_comparison import below_moodle
from grader.results import StudentResult
from reference.errors import Refusal
from reference.exam.key import Key, read_key
from reference.exam.model import Exam
from reference.progress import Progress
from reference.staging import finish_interrupted
from reference.staging.names import found_from, seen_from


@dataclass(frozen=True)
class Sources:
    """All that marking reads from files, except for the decisions, which change while a class is reviewed."""

    out: Path
    inputs: Inputs
    run: RecordedRun  # the files as they were just read
    key: Key
    issued: Exam
    overrides: Sequence[OverridesFile]
    handed_in: Answers
    record: MarkingRecord  # from the last marking

    def read_decisions(self) -> Decisions:
        """Return the decisions of all markers, as the logs hold them now."""
        return Decisions(self.out, self.record.upgraded)

    def run_with(self, decisions: Decisions) -> RecordedRun:
        """Return the paths and digests of the files that `grade` reads, with the digest of `decisions` added."""
        return structs.replace(self.run, decisions=decisions.digest)

    @property
    def named_options(self) -> dict[str, str]:
        """The options given to `grade`: the digest of each --overrides file that is not empty, and any --attempt."""
        options = self._digests(self.overrides if self.inputs.overrides else ())
        return options | ({"--attempt": self.inputs.attempt} if self.inputs.attempt else {})

    @cached_property
    def unused_options(self) -> list[Notice]:
        """A notice for each overrides file or option that is not used now, although the lecturer may expect it.

        Either it counted in an earlier run, or it is a file that would count if no --overrides were given.
        """
        expected = dict(self.record.options)
        for path in usual_places(self.inputs.build, self.out) if self.inputs.overrides else ():
            with suppress(Refusal):
                expected |= self._digests([read_overrides(path)])
        used = {seen_from(self.out, file.path) for file in self.overrides} | self.named_options.keys()
        contents = self._digests(self.overrides).values()  # a file may only have been renamed
        names = {file.path.name for file in self.overrides}  # the marks folder may have been moved away from a file
        used |= {it for it in expected if (path := found_from(self.out, it)).name in names and not path.exists()}
        return [
            notice("attempt-not-named", rule=digest)
            if option == "--attempt"
            else notice("overrides-not-named", option=option, file=found_from(self.out, option).name)
            for option, digest in expected.items()
            if option not in used and digest not in contents
        ]

    def _digests(self, files: Iterable[OverridesFile]) -> dict[str, str]:
        return {seen_from(self.out, file.path): short_digest(file.shape) for file in files if not file.is_empty}


def read_sources(out: Path, progress: Progress, inputs: Inputs | None = None) -> Sources:
    """Return the contents of the files that `grade` is given.

    Without `inputs`, read again those that the folder was marked from.
    """
    record, is_again = load_record(out), inputs is None
    inputs = inputs or recorded_inputs(record, out)
    if inputs.build_folder.resolve() != out.resolve():
        finish_interrupted(inputs.build_folder)
    key, issued = read_key(inputs.build)
    run = recorded_run(inputs, out)
    if is_again:
        inputs.refuse_if(other_files(record, run, key, out), out)
    overrides = find_overrides(inputs.build, out, inputs.overrides)
    run = structs.replace(run, settings=short_digest([file.shape for file in overrides if not file.is_empty]))
    handed_in = read_answers(inputs.answers, key, issued, out, progress, retry=not is_again)
    record = with_upgraded_decisions(with_mark_uses(record, overrides), out, run, key, handed_in)
    if is_again:
        inputs.refuse_if(other_answers(record, run, handed_in.submissions), out)
    return Sources(out, inputs, run, key, issued, overrides, handed_in, record)


class MarkedStudent(NamedTuple):
    """One student's marked scripts, and the notices on them."""

    counted: Script
    scripts: Sequence[Script]  # of every attempt, also the one that counts
    notices: list[Notice]


@dataclass(frozen=True)
class MarkingRules:
    """All that is needed to mark any one student. It holds no answers, so it is quick to send to a worker."""

    overrides: Overrides
    issued: Exam
    editions: EarlierEditions
    held: Collection[int]  # the indexes of the problems that the class was set

    def mark(self, attempts: Sequence[Submission]) -> MarkedStudent:
        """Return one student's marked scripts, the script that counts, and the notices for all their attempts."""
        counted, scripts = score_attempts(attempts, self.overrides, self.held)
        notices = [
            *script_notices(counted, scripts, self.overrides),
            *below_moodle(counted, attempts, self.overrides, self.issued, self.held),
            *self.editions.review(counted),
        ]
        return MarkedStudent(counted, scripts, notices)


class ClassToMark:
    """The scripts of a class under their owners' ids, and the rules to mark them by."""

    def __init__(self, sources: Sources, decisions: Decisions) -> None:
        self._sources, self._decisions = sources, decisions
        key, issued, record = sources.key, sources.issued, sources.record
        self.owners = owners = Owners(sources.handed_in, decisions, key, issued, (it.person for it in record.students))
        self.handed_in, self.answers = owners.scripts, AnswerDecisions(owners, decisions)
        # An override may still name a paper by the id that it had before a marker named its owner.
        roster = dict.fromkeys(variant.student for variant in key.variants if variant.student is not None)
        roster |= dict.fromkeys(script.id for script in sources.handed_in.submissions)
        uses = {use.entry: use for use in record.mark_uses}
        marked = MarkedClass(self.handed_in, roster, owners.owner_of, uses, record.last_codes)
        overrides = apply_overrides(sources.overrides, issued, marked)
        overrides = replace(overrides, attempt=sources.inputs.attempt or overrides.attempt)
        scripts = owners.answers.submissions
        held = {work.problem for script in scripts for work in script.works}
        self.rules = MarkingRules(overrides, issued, EarlierEditions(key, overrides.exam.marking, scripts), held)

    def attempts(self, student: str) -> list[Submission]:
        """Return the student's scripts, with the decisions that count now."""
        return self.answers.applied(self.handed_in[student])

    def notices(self) -> Iterator[Notice]:
        """Yield the notices on the files, the overrides and unused decisions. `MarkingRules.mark` gives the others."""
        yield from self._losses.with_notices(self.owners.answers.review)
        yield from (*self.rules.overrides.notices, *self.answers.notices())
        yield from (notice("file-note", note=note) for file in self._sources.overrides for note in file.notes)
        yield from self._sources.unused_options

    def dismissals(self, entry: Notice) -> list[NoticeDecision]:
        """Return the current decisions that dismiss this notice or bring it back."""
        if not self._decisions.lines:
            return []
        subjects = (entry.subject, dismissed_by_sentence(entry))
        made = (it for subject in subjects for it in self._decisions.on(NoticeDecision(notice=subject, message="")))
        return [it for it in made if (it.person and self.owners.people.find(it.person)) == entry.id]

    def not_dismissed(self, notices: Iterable[Notice]) -> list[Notice]:
        """Return the notices that no marker has dismissed."""
        return [entry for entry in notices if not any(made.left for made in self.dismissals(entry))]

    def record(self, results: Sequence[StudentResult]) -> MarkingRecord:
        """Return the contents of marking-record.json: the files read, the students' answers and the `[[mark]]`s used.

        What earlier markings recorded is kept, since a file may be left out once and named again later.
        """
        earlier, people = self._sources.record, self.owners.people
        uses = {use.entry: use for use in earlier.mark_uses}
        counted = {
            (student.id, part_label(problem.number, part.name)): problem.code
            for student in (results if self.rules.overrides.used else ())
            for problem in student.problems
            for part in problem.parts
        }
        for mark, code in self.rules.overrides.used:
            use = uses.get(entry := entry_digest(mark))
            person = (use and use.person) or people.ref(mark.student)
            code = (use and use.code) or code or counted.get((self.owners.owner_of(person) or "", mark.part), "")
            uses[entry] = MarkUse(mark.student, mark.part, entry, code, person)
        return MarkingRecord(
            run=self._sources.run_with(self._decisions),
            students=self._losses.to_record(results),
            mark_uses=list(uses.values()),
            options=earlier.options | self._sources.named_options,
            upgraded=earlier.upgraded,
        )

    @cached_property
    def _losses(self) -> Losses:
        return Losses(self._sources.record, self.owners)
