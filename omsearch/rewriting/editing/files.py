"""Applying a rule to many files, on all cores."""

from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from omsearch.corpus.parallel import in_parallel, workers_for
from omsearch.errors import OmsearchError, ReadError, WriteError
from omsearch.formats.files import STDIN, SourceFile, find_files, read_file
from omsearch.rewriting.editing import saving
from omsearch.rewriting.editing.changes import Change, FileChanges, Refusal
from omsearch.rewriting.editing.contents import edited
from omsearch.rewriting.rule import Rule


class Job(NamedTuple):
    rule: Rule
    repeat: bool = False
    write: bool = False
    format: str | None = None


class Outcome(NamedTuple):
    """What is to become of one file. Only `save` touches it, so a worker can be ended at will."""

    file: SourceFile
    changes: list[Change]
    problems: list[ReadError]  # What could not be read.
    refusals: list[ReadError]
    data: bytes | None
    version: saving.Version | None

    def save(self) -> list[ReadError]:
        """The reasons for which the file was left as it is, if any."""
        if self.data is not None:
            try:
                saving.replace(self.file.path, self.data, self.version)
            except WriteError as error:
                return [ReadError(str(error), self.file.source)]
        return self.refusals


def outcomes(job: Job, paths: Sequence[str]) -> Generator[Outcome, None, None]:
    """In the order of the files. A named file that cannot be read, or an endless rule, raises."""
    work = partial(_outcome, job)
    with closing(in_parallel(work, find_files(paths), workers_for(paths))) as results:
        yield from results


def _outcome(job: Job, file: SourceFile) -> Outcome:
    version = None if file.path == STDIN else saving.version_of(file.path)
    plan = FileChanges(read_file(file, job.format), job.rule, job.repeat)
    data, refusals = None, []
    if plan.changes:  # Also for a preview, which tells what would be refused.
        try:
            if version is None:
                raise WriteError("only a file can be written to, not standard input or a pipe")
            saving.check_replaceable(file.path)
            data = edited(Path(file.path).read_bytes(), plan, job.format)
        except Refusal as refusal:
            refusals = refusal.reasons
        except OmsearchError as error:
            refusals = [ReadError(str(error), file.source)]
    changes = list(plan.changes.values())
    return Outcome(
        file, changes, plan.document.problems, refusals, data if job.write else None, version
    )
