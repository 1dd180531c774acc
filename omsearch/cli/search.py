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
  omsearch search '?x^?n' --where '?n > 1' --columns 'name(?x), ?n' --csv models/
  omsearch search -f pattern.xml --json --index models.index
"""

import gc
import signal
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import closing, contextmanager
from time import perf_counter

from omsearch.cli import answers, console, options, remarks
from omsearch.corpus.base import Engine
from omsearch.corpus.local_names import resolve_local_names
from omsearch.corpus.source import Source
from omsearch.errors import OmsearchError
from omsearch.pattern_symbols import local_names
from omsearch.patterns.prepared import Prepared


def add_arguments(parser: ArgumentParser) -> None:
    options.add_pattern(parser, algebra=True)
    options.add_source(parser)
    answers.add_arguments(parser)
    options.add_color(parser)
    options.add_strict(parser)
    parser.add_argument(
        "--explain", action="store_true", help="show the query, where it starts, and timings"
    )


def run(args: Namespace) -> int:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        # Python would hold Ctrl-C back until the store had answered, and there is nothing to save.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.set_threshold(100_000)  # Objects have no cycles, and looking for some would take long.
    started = perf_counter()
    pattern, source = options.pattern(args), options.source(args)
    answer = answers.choose(pattern, args)
    problems = console.Problems(args.strict)
    parsed = perf_counter()
    with open_engine(source, pattern, problems) as engine:
        opened = perf_counter()
        if local_names(pattern.written):
            pattern = resolve_local_names(engine, pattern)
            answer = answers.choose(pattern, args)
        found = answer(engine)
        if args.explain:
            searched = perf_counter()
            times = {"parse": parsed - started, "open": opened - parsed}
            remarks.explain(engine, pattern, {**times, "search": searched - opened})
        if source.endpoint or args.strict:  # An index reported its own when it was built.
            problems.report_all(engine.problems)
        else:
            problems.report_all(engine.shortfalls(pattern))
        problems.pass_over(engine.passed_over)
        if not found and args.limit != 0 and not problems.has_failed:
            remarks.advise(engine, pattern, has_warned=problems.count > 0)
        remarks.mention_algebra(pattern)
    problems.check()
    return 2 if problems.has_failed else 0 if found else 1


@contextmanager
def open_engine(source: Source, pattern: Prepared, problems: console.Problems) -> Iterator[Engine]:
    """An index is compared with its sources at the end, so that the hits do not wait for that."""
    with closing(_engine(source, pattern, problems)) as engine:
        try:
            yield engine
        except (BrokenPipeError, OmsearchError):  # Some hits may have been printed, as for `head`.
            remarks.warn_of_changes(engine)
            raise
        remarks.warn_of_changes(engine)


def _engine(source: Source, pattern: Prepared, problems: console.Problems) -> Engine:
    """Files are scanned as they are read, and not loaded first, unless the pattern has `_:name`."""
    if source.paths and not local_names(pattern.written):
        from omsearch.corpus.scan import ScanEngine

        return ScanEngine(
            source.paths,
            source.format,
            problems.report,
            remarks.show_progress,
            problems.fail,
            source.types,
        )
    engine = source.open(pattern.time_limit)
    if source.paths and not problems.strict:  # With --strict, the caller reports them.
        problems.report_all(engine.problems)
    return engine
