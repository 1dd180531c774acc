"""Group formulas that are the same up to algebra and the names of their variables.

The commonest shape comes first, with the pattern that finds it with `search -a`,
and an example. With a PATTERN, its matches are grouped, and not whole formulas.
The first argument is a PATH if it exists, or if it looks like one.

examples:
  omsearch shapes --limit 10 --where 'kind(formula) != "Example"' models/
  omsearch shapes 'exp(?)' --csv --index models.index
  omsearch shapes --like '$F = $m * $a' models/
"""

import gc
import json
import os
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from itertools import chain
from typing import Any

from omsearch.cli import console, options, printers, remarks
from omsearch.cli.console import counted, paint, printable
from omsearch.cli.search import open_engine
from omsearch.corpus.local_names import resolve_local_names
from omsearch.corpus.parallel import cores, in_parallel
from omsearch.corpus.shapes.grouping import Census, Grouping, Location, Shape, every_formula
from omsearch.errors import OmsearchError
from omsearch.explore.shapes import HEADINGS, as_json, as_rows
from omsearch.patterns.conditions.syntax import all_of

_LIKE_A_PATH = re.compile(r"-|[\w.~/-]*[^\W\d][\w.~/-]*")
_PAGE = 250  # Shapes that a worker is given at a time.


def add_arguments(parser: ArgumentParser) -> None:
    options.add_pattern(parser, algebra=True)
    options.add_source(parser)
    output = parser.add_argument_group("output")
    output.add_argument(
        "--like", metavar="FORMULA", help="print only this formula's shape, with its locations"
    )
    output.add_argument(
        "--locations", action="store_true", help="list where each shape occurs, not just an example"
    )
    output.add_argument("--names", action="store_true", help="show names for people, and not ids")
    form = output.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print a JSON object for each shape")
    form.add_argument("--csv", action="store_true", help="print a table for a spreadsheet")
    output.add_argument(
        "--limit", metavar="N", type=options.whole_number, help="print only the N commonest"
    )
    options.add_color(parser)
    options.add_strict(parser)


def run(args: Namespace) -> int:
    gc.set_threshold(100_000)  # Objects have no cycles, and looking for some would take long.
    grouping, source = _grouping(args), options.source(args)
    search, problems = grouping.search, console.Problems(args.strict)
    with open_engine(source, search, problems) as engine:
        search = resolve_local_names(engine, search).needing(search.detail)
        grouping = replace(grouping, search=search)
        census = Census(grouping, engine.members(grouping))
        _print(census, args)
        if source.endpoint or args.strict:  # An index reported its own when it was built.
            problems.report_all(engine.problems)
        problems.report_all(census.problems)
        problems.pass_over(engine.passed_over)
        console.note(_summary(census, grouping, args.limit))
        if not census and not args.like and not problems.has_failed:
            remarks.advise(engine, search, has_warned=problems.count > 0)
        if grouping.of_matches:
            remarks.mention_algebra(search)
    problems.check()
    return 2 if problems.has_failed else 0 if census else 1


def _grouping(args: Namespace) -> Grouping:
    """Call this before reading `args.paths`: the first positional may move there."""
    if args.file is None and args.pattern is not None and _is_path(args):
        args.pattern, args.paths = None, [args.pattern, *args.paths]
    like = None if args.like is None else options.expression(args.like, args.latex)
    if args.file is not None or args.pattern is not None:
        return Grouping.of(options.pattern(args), True, like, args.names)
    if args.latex and like is None:
        raise OmsearchError(
            "--latex is about a PATTERN or --like, but neither was given. Put a pattern that looks"
            " like a path in braces: '{a/b}'. To read only LaTeX files, use --type latex"
        )
    where = all_of(map(options.text, args.where))
    search = every_formula(where=where, ontology=args.ontology, timeout=args.timeout)
    return Grouping.of(search, False, like, args.names)


def _is_path(args: Namespace) -> bool:
    """A mistyped `model.xml` must not pass for the symbol `model:xml`, and quietly find nothing."""
    return os.path.lexists(args.pattern) or _LIKE_A_PATH.fullmatch(args.pattern) is not None


def _print(census: Census, args: Namespace) -> None:
    with_locations, color = args.locations or args.like is not None, options.color(args)
    wanted = range(len(census))[: args.limit]

    def shown(shape: Shape) -> Iterable[Any]:
        if args.csv:
            return as_rows(shape, with_locations)
        if args.json:
            return [json.dumps(as_json(shape, with_locations))]
        return [_text(shape, with_locations, color)]

    def page(numbers: range) -> list[Any]:
        return [each for s in census.shapes(numbers.start, len(numbers)) for each in shown(s)]

    # Making the patterns takes far longer than counting the shapes, so all cores do it.
    ranges = (wanted[start : start + _PAGE] for start in wanted[::_PAGE])
    with closing(in_parallel(page, ranges, cores(), forking=True)) as pages:
        items = chain.from_iterable(pages)
        for line in printers.csv(HEADINGS, items) if args.csv else items:
            console.output(line)


def _text(shape: Shape, with_locations: bool, color: bool) -> str:
    def line(location: Location, formula: str = "") -> str:
        label = f"  [{printable(location.label)}]" if location.label else ""
        where = paint(printable(str(location)), "place", color)
        return f"    {where}{formula}{paint(label, 'label', color)}"

    amount = f"{shape.count:,} in {counted(shape.files, 'file')}"
    lines = [
        f"{amount}: {paint(str(shape.pattern), 'match', color)}",
        line(shape.locations[0], f": {printable(shape.written) or shape.example}"),
        *map(line, shape.locations[1:] if with_locations else ()),
    ]
    return "\n".join(lines)


def _summary(census: Census, grouping: Grouping, limit: int | None) -> str:
    members = ("match", "matches") if grouping.of_matches else ("formula", "formulas")
    if grouping.wanted:
        advice = "" if census else " To find it inside larger formulas, use `omsearch search -a`."
        return f"{counted(census.total, *members)} with this shape.{advice}"
    shown = f"The {limit:,} commonest of " if limit is not None and limit < len(census) else ""
    return f"{shown}{counted(len(census), 'shape')} among {counted(census.total, *members)}."
