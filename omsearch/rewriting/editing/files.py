"""Applying a rule to many files, on all cores."""

from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from omsearch.corpus.parallel import in_parallel, workers_for
from omsearch.documents import Document
from omsearch.errors import OmsearchError, ReadError, TimeLimitError, WriteError
from omsearch.formats.files import STDIN, PassedOver, SourceFile, find_files, read_documents
from omsearch.rewriting.editing import permission, saving
from omsearch.rewriting.editing.changes import Change, FileChanges, Refusal
from omsearch.rewriting.editing.contents import edited, format_of
from omsearch.rewriting.rule import Rule
from omsearch.scopes import NO_SCOPE, Detail


class Job(NamedTuple):
    rule: Rule
    repeat: bool = False
    write: bool = False
    format: str | None = None


class Outcome(NamedTuple):
    """What is to become of one file. Only `save` touches it, so a worker can be ended at will."""

    file: SourceFile
    source: str  # For a member of an archive, this is more than the file's name.
    is_read: bool  # A file in a folder is passed over if it is in no known format.
    changes: list[Change]
    problems: list[ReadError]  # What could not be read.
    cautions: list[ReadError]  # What the changes do not show.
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


def outcomes(
    job: Job, paths: Sequence[str], types: Sequence[str] = ()
) -> Generator[Outcome, None, None]:
    """In the order of the files. A named file that cannot be read, or an endless rule, raises."""
    work = partial(_outcomes, job, paths)
    with closing(in_parallel(work, find_files(paths, types), workers_for(paths))) as results:
        for result in results:
            yield from result


def _outcomes(job: Job, paths: Sequence[str], file: SourceFile) -> list[Outcome]:
    """One for a file, and one for each member of an archive."""
    job.rule.time_limit.check()
    version = None if file.path == STDIN else saving.version_of(file.path)
    documents = read_documents(file, job.format, Detail.DECLARATIONS)
    return [_outcome(job, paths, file, version, document) for document in documents]


def _outcome(
    job: Job,
    paths: Sequence[str],
    file: SourceFile,
    version: saving.Version | None,
    document: Document,
) -> Outcome:
    plan = FileChanges(document, job.rule, job.repeat)
    data, refusals = None, []
    if plan.changes:  # Also for a preview, which tells what would be refused.
        try:
            if version is None:
                raise WriteError("only a file can be written to, not standard input or a pipe")
            permission.check_inside(file, paths)
            data = _new_contents(file, plan, job.format)
        except Refusal as refusal:
            refusals = refusal.reasons
        except TimeLimitError:
            raise
        except OmsearchError as error:
            refusals = [ReadError(str(error), document.source)]
    changes = [
        Change(before._replace(scope=NO_SCOPE), new) for before, new in plan.changes.values()
    ]
    cautions = sorted(plan.cautions, key=lambda caution: caution.line or 0)
    is_read = not isinstance(document, PassedOver)
    return Outcome(
        file,
        document.source,
        is_read,
        changes,
        document.problems,
        cautions,
        refusals,
        data if job.write else None,
        version,
    )


def _new_contents(file: SourceFile, plan: FileChanges, format: str | None) -> bytes:
    if plan.document.source != file.source:
        raise WriteError("it is inside an archive: unpack that first")
    try:
        data = Path(file.path).read_bytes()
    except OSError as error:
        raise WriteError(f"it cannot be read again: {str(error.strerror).lower()}") from None
    if format_of(data, file.source, format) == "popcorn":
        permission.check_is_popcorn(file, plan.document, format)
    data = edited(data, plan, format)
    saving.check_replaceable(file.path)  # Last, so that a read-only file has a full preview.
    return data
