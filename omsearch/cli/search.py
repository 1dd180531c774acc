"""Find the formulas that have a part that matches a pattern.

In a pattern, ? is anything, ?x is the same thing wherever it stands, ?? is any
run of arguments, $x is the variable x, and ..+(P) has a P somewhere below it.
Put it in single quotes. With no PATH, the content dictionaries from
`omsearch fetch` are searched or, failing that, the starter formulary.

examples:
  omsearch search 'sin(?x)^2 + cos(?x)^2'
  omsearch search -c '.^(..+(.|(sum, product)))'
  omsearch search --show body 'int(? -> ?body)'
  omsearch search -a '?V * ?S / (?K + ?S)' models/
  omsearch search -f pattern.xml --json --index models.index
"""

import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Generator
from contextlib import closing
from time import perf_counter

from omsearch.cli import console, options, printers, remarks
from omsearch.corpus.base import Engine, count_values
from omsearch.corpus.hit import Hit
from omsearch.corpus.source import Source
from omsearch.patterns.prepared import Prepared
from omsearch.time_limit import TimeLimit


def add_arguments(parser: ArgumentParser) -> None:
    options.add_pattern(parser, algebra=True)
    options.add_source(parser)
    output = parser.add_argument_group("output")
    mode = output.add_mutually_exclusive_group()
    mode.add_argument("-c", "--count", action="store_true", help="print the number of hits")
    mode.add_argument(
        "-l", "--files-with-matches", action="store_true", help="print the files that have hits"
    )
    mode.add_argument(
        "-o", "--only-matching", action="store_true", help="print only the matching parts"
    )
    mode.add_argument("--show", metavar="NAME", help="print the values of ?NAME, with counts")
    output.add_argument("--json", action="store_true", help="print a JSON object to a line")
    output.add_argument(
        "--limit", metavar="N", type=options.whole_number, help="stop after N hits, or N values"
    )
    options.add_color(parser)
    options.add_strict(parser)
    parser.add_argument(
        "--explain", action="store_true", help="show the query, where it starts, and timings"
    )


def run(args: Namespace) -> int:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        # Python would hold Ctrl-C back until the store had answered, and there is nothing to save.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    started = perf_counter()
    pattern, source = options.pattern(args), options.source(args)
    problems = console.Problems(args.strict)
    parsed = perf_counter()
    with closing(_open(source, pattern, problems)) as engine:
        opened = perf_counter()
        answer = _count if args.count else _list if args.show is None else _show
        found = answer(engine, pattern, args)
        if args.explain:
            searched = perf_counter()
            times = {"parse": parsed - started, "open": opened - parsed}
            remarks.explain(engine, pattern, {**times, "search": searched - opened})
        if source.endpoint or args.strict:  # An index reported its own when it was built.
            problems.report_all(engine.problems)
        else:
            problems.report_all(engine.shortfalls(pattern))
        problems.pass_over(engine.passed_over)
        sys.stdout.flush()  # The answer does not wait for the advice.
        if not found and args.limit != 0 and not problems.has_failed:
            remarks.advise(engine, pattern, has_warned=problems.count > 0)
        remarks.mention_algebra(pattern)
    problems.check()
    return 2 if problems.has_failed else 0 if found else 1


def _open(source: Source, pattern: Prepared, problems: console.Problems) -> Engine:
    if source.paths:
        from omsearch.corpus.scan import ScanEngine

        return ScanEngine(
            source.paths, source.format, problems.report, remarks.show_progress, problems.fail
        )
    engine = source.open(pattern.time_limit)
    remarks.warn_of_changes(engine)
    return engine


def _count(engine: Engine, pattern: Prepared, args: Namespace) -> int:
    if args.limit is None:
        found = engine.count(pattern)
    else:
        found = sum(1 for _ in engine.find(pattern, 0, args.limit))
    console.output(str(found))
    return found


def _list(engine: Engine, pattern: Prepared, args: Namespace) -> int:
    finder, found = pattern.within(TimeLimit(args.timeout)).finder(), 0

    def hits() -> Generator[Hit, None, None]:
        nonlocal found
        for formula in engine.find(pattern, 0, args.limit):
            found += 1
            yield Hit(formula, finder)

    with closing(hits()) as stream:  # However the printing ends, the workers end with it.
        for line in _printer(args)(stream, options.color(args)):
            console.output(line)
    remarks.summarize(engine, found, args.limit)
    return found


def _printer(args: Namespace) -> printers.Printer:
    if args.files_with_matches:
        return printers.files_as_json if args.json else printers.files
    if args.json:
        return printers.hits_as_json
    return printers.parts if args.only_matching else printers.formulas


def _show(engine: Engine, pattern: Prepared, args: Namespace) -> int:
    counts = count_values(engine, pattern, args.show)
    for line in (printers.values_as_json if args.json else printers.values)(counts[: args.limit]):
        console.output(line)
    console.note(f"{console.counted(len(counts), 'distinct value')}.")
    return len(counts)
