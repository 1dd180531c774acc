"""Upload formulas to a SPARQL server, laid out for `search --endpoint`.
What is there already is skipped, so after an interruption just run it again.
To log in, set OMSEARCH_USER and OMSEARCH_PASSWORD, or OMSEARCH_TOKEN.

examples:
  omsearch publish models/ --endpoint http://localhost:7878/query
  omsearch publish models/ --endpoint URL --replace
  omsearch publish --index models.index --endpoint URL --graph urn:my:models
  omsearch publish models/ --output triples/
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from itertools import chain, islice

from omsearch.cli import console, options, remarks
from omsearch.cli.console import counted
from omsearch.corpus.index import IndexEngine
from omsearch.corpus.remote.publish import Totals, publish
from omsearch.corpus.remote.replace import Replacement
from omsearch.corpus.remote.targets import FolderTarget, ServerTarget, Target
from omsearch.corpus.source import TIMEOUT, Source
from omsearch.documents import Document
from omsearch.errors import OmsearchError, ReadError, StoreError
from omsearch.formats.files import SourceFile, read_paths
from omsearch.limits import MAX_STORED_PARTS
from omsearch.scopes import Detail

_NO_DECLARATIONS = (
    "this index has no declarations, so the graph will refuse --algebra and --where:"
    " run `omsearch index` to update it, and publish again"
)


def add_arguments(parser: ArgumentParser) -> None:
    options.add_source(parser, index="publish the formulas of this index", endpoint=False)
    group = parser.add_argument_group("destination")
    group.add_argument("--endpoint", metavar="URL", help="the server's URL for queries")
    group.add_argument(
        "--update-url",
        metavar="URL",
        help="its URL for updates (default: the endpoint, with /update in place of /query)",
    )
    group.add_argument("--output", metavar="DIR", help="write files for a bulk loader instead")
    group.add_argument("--graph", metavar="IRI", help="the named graph to publish to")
    group.add_argument(
        "--replace",
        action="store_true",
        help="then withdraw formulas that came from these paths and are no longer in them",
    )
    group.add_argument(
        "--timeout",
        metavar="SECONDS",
        type=options.seconds,
        default=TIMEOUT,
        help=f"for each request to the server (default: {TIMEOUT:g})",
    )
    options.add_strict(parser)


def run(args: Namespace) -> int:
    problems, done = console.Problems(args.strict), Totals()
    with ExitStack() as resources:
        paths, read, detail = _open(options.source(args, default=False), resources)
        documents = _reviewed(read, problems)
        has_scopes = detail is Detail.DECLARATIONS
        if not has_scopes:
            console.warn(_NO_DECLARATIONS)
        replacement = Replacement(paths) if args.replace else None
        if replacement:
            documents = replacement.watch(documents)
        first = list(islice(documents, 1))  # Report a mistaken source before anything is written.
        target = resources.enter_context(closing(_target(args)))
        try:
            tops = replacement.current if replacement else None
            for done in publish(chain(first, documents), target, tops, has_scopes=has_scopes):
                console.progress(f"Publishing: {done.formulas + done.skipped:,} formulas")
            problems.check()
            _summarize(done, args.output)
            if replacement and isinstance(target, ServerTarget):
                _withdraw(replacement, target)
        except StoreError as error:
            advice = "What has arrived is kept: run the same command again to resume."
            raise StoreError(f"{error}\n{advice}") from None
    return 0


def _open(source: Source, resources: ExitStack) -> tuple[list[str], Iterable[Document], Detail]:
    """The paths that the formulas come from, their documents, and how much those hold."""
    if source.index is None:
        names = [SourceFile(path, named=True).source for path in source.paths]
        documents = read_paths(source.paths, source.format, Detail.DECLARATIONS, source.types)
        return names, documents, Detail.DECLARATIONS
    index = resources.enter_context(closing(IndexEngine(source.index)))
    remarks.warn_of_changes(index)
    return index.roots, index.documents(), index.detail


def _reviewed(documents: Iterable[Document], problems: console.Problems) -> Iterator[Document]:
    for document in documents:
        _leave_out_huge_formulas(document)
        problems.review(document)
        if problems.strict and problems.count:
            problems.check()
        yield document


def _leave_out_huge_formulas(document: Document) -> None:
    reason = f"a formula of more than {MAX_STORED_PARTS:,} parts is too large to publish"
    if huge := [each for each in document.formulas if each.object.size > MAX_STORED_PARTS]:
        document.formulas = [each for each in document.formulas if each not in huge]
        left_out = [ReadError(reason, each.source, each.line) for each in huge]
        document.problems = [*document.problems, *left_out]


def _target(args: Namespace) -> Target:
    if (args.endpoint is None) == (args.output is None):
        raise OmsearchError("give either --endpoint URL or --output DIR")
    if args.output is None:
        return ServerTarget(args.endpoint, args.update_url, args.graph, args.timeout)
    if args.update_url is not None:
        raise OmsearchError("--update-url goes with --endpoint, not with --output")
    if args.replace:
        raise OmsearchError("--replace goes with --endpoint: a bulk loader can only add")
    return FolderTarget(args.output, args.graph)


def _summarize(done: Totals, folder: str | None) -> None:
    totals = f"{counted(done.formulas, 'formula')} ({counted(done.triples, 'triple')})"
    if folder:
        console.note(f"Wrote {totals} into {folder}; load the files in the order of their names.")
    else:
        console.note(f"Published {totals}; {done.skipped:,} were there already.")
    if done.annexed:
        console.note(f"Updated the declarations or normal forms of {done.annexed:,} of those.")


def _withdraw(replacement: Replacement, target: ServerTarget) -> None:
    console.note(f"Withdrew {counted(replacement.withdraw(target), 'outdated formula')}.")
    if kept := sorted(replacement.kept):
        others = f" and {counted(len(kept) - 1, 'other file')}" if len(kept) > 1 else ""
        console.warn(f"{kept[0]}{others} went unread, so the formulas published earlier stay")
