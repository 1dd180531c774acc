"""What `search` prints: hits, a table, counts or values. Each answer returns how many it found."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING

from omsearch.cli import console, options, printers, remarks
from omsearch.corpus.base import Engine, count_values
from omsearch.corpus.hit import Hit
from omsearch.documents import Formula
from omsearch.patterns.prepared import Prepared
from omsearch.scopes import Detail
from omsearch.time_limit import TimeLimit

if TYPE_CHECKING:
    from omsearch.corpus.tables import Row

Answer = Callable[[Engine], int]


def add_arguments(parser: ArgumentParser) -> None:
    output = parser.add_argument_group("output")
    mode = output.add_mutually_exclusive_group()
    mode.add_argument("-c", "--count", action="store_true", help="print the number of hits")
    mode.add_argument(
        "--count-by-file", action="store_true", help="print the number of hits in each file"
    )
    mode.add_argument(
        "-l", "--files-with-matches", action="store_true", help="print the files that have hits"
    )
    mode.add_argument(
        "-o", "--only-matching", action="store_true", help="print only the matching parts"
    )
    mode.add_argument(
        "--show", metavar="NAME", help="print the values of ?NAME, or of an expression, with counts"
    )
    mode.add_argument(
        "--columns",
        metavar="LIST",
        help="print a table with a row for each match, as in 'name(?S), value(?n)'",
    )
    output.add_argument(
        "--names", action="store_true", help="show variables by their names, and not by their ids"
    )
    form = output.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print a JSON object to a line")
    form.add_argument("--csv", action="store_true", help="print a table as CSV")
    output.add_argument(
        "--limit", metavar="N", type=options.whole_number, help="stop after N hits, or N values"
    )


def choose(pattern: Prepared, args: Namespace) -> Answer:
    """This checks the columns, so call it before anything is read."""
    if args.count or args.count_by_file:
        return partial(_count if args.count else _count_by_file, pattern, args)
    if args.show is not None:
        return partial(_show, pattern, args)
    if args.columns is not None or (args.csv and not args.files_with_matches):
        return _table(pattern, args)
    return partial(_list, pattern, args)


def _count(pattern: Prepared, args: Namespace, engine: Engine) -> int:
    if args.limit is None:
        found = engine.count(pattern)
    else:
        found = sum(1 for _ in engine.find(pattern, 0, args.limit))
    _print(_table_lines(["count"], [{"count": found}], args) if args.csv else [str(found)])
    return found


def _count_by_file(pattern: Prepared, args: Namespace, engine: Engine) -> int:
    def lines(hits: Iterable[Formula]) -> Iterable[str]:
        counts = Counter(hit.source for hit in hits)
        if not (args.csv or args.json):
            return printers.file_counts(counts, options.color(args))
        rows: list[Row] = [{"source": source, "count": n} for source, n in counts.items()]
        return _table_lines(["source", "count"], rows, args)

    return _print_hits(pattern, args, lines, engine)


def _list(pattern: Prepared, args: Namespace, engine: Engine) -> int:
    finder = pattern.within(TimeLimit(args.timeout)).finder()
    names = args.names and not args.files_with_matches

    def lines(hits: Iterable[Formula]) -> Iterable[str]:
        return _printer(args)((Hit(hit, finder, names) for hit in hits), options.color(args))

    search = pattern.needing(Detail.DECLARATIONS) if names else pattern
    return _print_hits(search, args, lines, engine)


def _printer(args: Namespace) -> printers.Printer:
    if args.files_with_matches and args.csv:
        return printers.files_as_csv
    if args.files_with_matches:
        return printers.files_as_json if args.json else printers.files
    if args.json:
        return printers.hits_as_json
    return printers.parts if args.only_matching else printers.formulas


def _table(pattern: Prepared, args: Namespace) -> Answer:
    from omsearch.corpus.tables import Tabulator

    columns = None if args.columns is None else options.text(args.columns)
    tabulator = Tabulator(pattern, columns, args.names)

    def lines(hits: Iterable[Formula]) -> Iterable[str]:
        rows = (row for hit in hits for row in tabulator.rows(hit))
        return _table_lines(tabulator.headings, rows, args)

    return partial(_print_hits, tabulator.search, args, lines)


def _show(pattern: Prepared, args: Namespace, engine: Engine) -> int:
    counts = count_values(engine, pattern, options.text(args.show), args.names)
    printer = printers.values_as_json if args.json else printers.values
    _print((printers.values_as_csv if args.csv else printer)(counts[: args.limit]))
    console.note(f"{console.counted(len(counts), 'distinct value')}.")
    return len(counts)


def _table_lines(headings: Sequence[str], rows: Iterable[Row], args: Namespace) -> Iterable[str]:
    from omsearch.explore import tables

    if args.json:
        return tables.json_lines(rows)
    if args.csv:
        return printers.csv(headings, rows)
    cells = (list(map(console.printable, row)) for row in tables.text_rows(headings, rows))
    return printers.aligned(list(cells)) if sys.stdout.isatty() else map("\t".join, cells)


def _print_hits(
    pattern: Prepared,
    args: Namespace,
    lines: Callable[[Iterable[Formula]], Iterable[str]],
    engine: Engine,
) -> int:
    found = 0

    def hits() -> Generator[Formula, None, None]:
        nonlocal found
        for formula in engine.find(pattern, 0, args.limit):
            found += 1
            yield formula

    with closing(hits()) as stream:  # However the printing ends, the workers end with it.
        _print(lines(stream))
    remarks.summarize(engine, found, args.limit)
    return found


def _print(lines: Iterable[str]) -> None:
    for line in lines:
        console.output(line)
