"""Upload formulas to a SPARQL server, laid out for `search --endpoint`.
What is there already is skipped, so after an interruption just run it again.
To log in, set OMSEARCH_USER and OMSEARCH_PASSWORD, or OMSEARCH_TOKEN.

examples:
  omsearch publish models/ --endpoint http://localhost:7878/query
  omsearch publish --index models.index --endpoint URL --graph urn:my:models
  omsearch publish models/ --output triples/
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import closing
from itertools import chain, islice

from omsearch.cli import console, options, remarks
from omsearch.cli.console import counted
from omsearch.corpus.index import IndexEngine
from omsearch.corpus.remote.publish import Totals, publish
from omsearch.corpus.remote.targets import FolderTarget, ServerTarget, Target
from omsearch.corpus.source import TIMEOUT, Source
from omsearch.documents import Document
from omsearch.errors import OmsearchError, StoreError
from omsearch.formats.files import find_files, read_file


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
        "--timeout",
        metavar="SECONDS",
        type=options.seconds,
        default=TIMEOUT,
        help=f"for each request to the server (default: {TIMEOUT:g})",
    )
    options.add_strict(parser)


def run(args: Namespace) -> int:
    problems, done = console.Problems(args.strict), Totals()
    documents = _documents(options.source(args, default=False), problems)
    first = list(islice(documents, 1))  # A mistaken source is reported before anything is written.
    with closing(_target(args)) as target:
        try:
            for done in publish(chain(first, documents), target):
                console.progress(f"Publishing: {done.formulas + done.skipped:,} formulas")
        except StoreError as error:
            advice = "What has arrived is kept: run the same command again to resume."
            raise StoreError(f"{error}\n{advice}") from None
    totals = f"{counted(done.formulas, 'formula')} ({counted(done.triples, 'triple')})"
    if args.output:
        console.note(
            f"Wrote {totals} into {args.output}; load the files in the order of their names."
        )
    else:
        console.note(f"Published {totals}; {done.skipped:,} were there already.")
    return 0


def _target(args: Namespace) -> Target:
    if (args.endpoint is None) == (args.output is None):
        raise OmsearchError("give either --endpoint URL or --output DIR")
    if args.output is None:
        return ServerTarget(args.endpoint, args.update_url, args.graph, args.timeout)
    if args.update_url is not None:
        raise OmsearchError("--update-url goes with --endpoint, not with --output")
    return FolderTarget(args.output, args.graph)


def _documents(source: Source, problems: console.Problems) -> Iterator[Document]:
    for document in _read(source):
        problems.report_all(document.problems)
        problems.check()
        yield document


def _read(source: Source) -> Iterator[Document]:
    if source.index is None:
        yield from (read_file(file, source.format) for file in find_files(source.paths))
    else:
        with closing(IndexEngine(source.index)) as index:
            remarks.warn_of_changes(index)
            yield from index.documents()
