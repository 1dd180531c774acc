"""Search in a browser, and over HTTP at /api/search.

examples:
  omsearch serve
  omsearch serve models/ --port 8080
  omsearch serve --index models.idx

The address is printed when the server is ready. Ctrl-C stops it. Files are
read once, and an index stays as it was at the start.
"""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import closing
from functools import partial
from urllib.parse import urlsplit

from omsearch.cli import console, options, remarks
from omsearch.corpus.base import Engine
from omsearch.corpus.index import IndexEngine
from omsearch.corpus.memory import MemoryEngine
from omsearch.corpus.source import Source
from omsearch.errors import ReadError
from omsearch.patterns.conditions.ontology import as_ontology

_TIME_LIMIT = 20


def add_arguments(parser: ArgumentParser) -> None:
    options.add_source(parser)
    group = parser.add_argument_group("server")
    group.add_argument(
        "--port", metavar="N", type=_port, default=8000, help="0 is any free one (default: 8000)"
    )
    group.add_argument(
        "--host", default="127.0.0.1", help="the address to listen on (default: 127.0.0.1)"
    )
    group.add_argument(
        "--time-limit",
        metavar="SECONDS",
        type=options.seconds,
        help=f"stop a search that takes longer (default: {_TIME_LIMIT})",
    )
    options.add_ontology(parser)
    options.add_notation(parser)
    options.add_strict(parser)


def run(args: Namespace) -> int:
    from omsearch.web.server import listen, serve
    from omsearch.web.service import Service

    source, notations = options.source(args), options.notations(args)
    ontology = as_ontology(args.ontology)
    with listen(args.host, args.port) as listener, closing(_open(source)) as engine:
        problems = console.Problems(args.strict)
        problems.report_all(engine.problems)
        problems.pass_over(engine.passed_over)
        problems.check()
        remarks.warn_of_changes(engine)
        if isinstance(engine, IndexEngine):
            engine.verify()  # Once, and not in each new worker.
        warn = partial(_warn_once, set(map(str, engine.problems)))
        if isinstance(engine, MemoryEngine):
            engine.prepare_for_algebra()
        for problem in engine.problems:
            warn(problem)
        # Workers share files and an index as they are now, but cannot share a connection.
        get_engine = source.open if source.endpoint else lambda: engine
        service = Service(get_engine, _name(source), notations, _time_limit(args), warn, ontology)
        serve(service, listener, args.host, on_ready=_announce)
    return 0


def _time_limit(args: Namespace) -> float:
    """With an endpoint, --timeout is for each request to it. Otherwise it is a time limit too."""
    given = [args.time_limit, None if args.source_endpoint else args.timeout]
    return min(filter(None, given), default=_TIME_LIMIT)


def _open(source: Source) -> Engine:
    console.note(f"Opening {_name(source)} ...")  # Many files take a while.
    return source.open()


def _warn_once(known: set[str], problem: ReadError) -> None:
    if str(problem) not in known:
        known.add(str(problem))
        console.warn(problem)


def _announce(url: str) -> None:
    console.output(url)
    console.note("Open this address in a browser. Ctrl-C stops the server.")


def _name(source: Source) -> str:
    """What visitors see of the source. A whole URL could hold a password."""
    if source.endpoint:
        return urlsplit(source.endpoint).hostname or ""
    paths = [source.index] if source.index else source.paths
    first = "standard input" if paths[0] == "-" else os.path.basename(os.path.abspath(paths[0]))
    return f"{first} and {len(paths) - 1:,} more" if len(paths) > 1 else first


def _port(word: str) -> int:
    if (port := options.whole_number(word)) > 65_535:
        raise ArgumentTypeError(f"a port is at most 65535, but got {word}")
    return port
