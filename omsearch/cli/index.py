"""Build an index for `search --index`, or bring one up to date.
The index remembers its paths, and reads only the files that have changed.

examples:
  omsearch index models/ --index models.index
  omsearch index --index models.index
  omsearch index --index models.index --forget models/
"""

from argparse import ArgumentParser, Namespace
from functools import partial

from omsearch.cli import console, options
from omsearch.cli.console import counted
from omsearch.corpus.index.update import update
from omsearch.errors import ReadError


def add_arguments(parser: ArgumentParser) -> None:
    options.add_source(parser, index=None, endpoint=False, stdin=False)
    parser.add_argument("--index", metavar="DIR", required=True, help="the folder of the index")
    parser.add_argument(
        "--forget",
        metavar="PATH",
        action="append",
        default=[],
        help="drop a path that was indexed before; may be repeated",
    )
    parser.add_argument(
        "--rebuild", action="store_true", help="make the index anew from the formulas that it holds"
    )
    options.add_strict(parser)


def run(args: Namespace) -> int:
    report = update(
        args.index,
        args.paths,
        args.format,
        types=options.types(args),
        forget=args.forget,
        rebuild=args.rebuild,
        review=partial(_review, args.strict),
        on_progress=lambda done, total: console.progress(f"Indexing: {done:,} of {total:,} files"),
    )
    for path in report.vanished:
        console.warn(f"{path} no longer exists, so the index has dropped and forgotten it")
    others = f" and {counted(len(report.roots) - 3, 'other path')}" if report.roots[3:] else ""
    console.note(
        f"Read {counted(report.read, 'file')}, kept {report.kept:,}, dropped {report.dropped:,}."
        f" {args.index} holds {counted(report.formulas, 'formula')}"
        f" from {', '.join(report.roots[:3]) or 'no path'}{others}."
    )
    return 0


def _review(
    strict: bool, new: list[ReadError], known: list[ReadError], passed_over: list[str]
) -> None:
    problems = console.Problems(strict)
    problems.report_all(known + new if strict else new)
    problems.pass_over(passed_over)
    problems.check()
    if known:
        console.note(f"Unchanged files still have {counted(len(known), 'problem')}; see --strict.")
