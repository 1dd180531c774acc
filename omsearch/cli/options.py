"""Options that several commands share: `add_x` declares them, and `x(args)` reads them."""

from __future__ import annotations

import math
import os
import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace, _ActionsContainer
from typing import TYPE_CHECKING

from omsearch import formats
from omsearch.cli import console
from omsearch.corpus.source import TIMEOUT, Source
from omsearch.errors import OmsearchError, ReadError
from omsearch.objects import OMObject
from omsearch.patterns.conditions.syntax import all_of
from omsearch.patterns.prepared import Prepared, as_object, prepare

if TYPE_CHECKING:
    from omsearch.render import Notations


def add_pattern(parser: ArgumentParser, *, algebra: bool = False, where: bool = False) -> None:
    """Call this before adding other positionals. A command without `algebra` takes that flag
    all the same, so that it can say why it refuses it. So it does `--where`, unless `where`."""
    parser.add_argument("pattern", metavar="PATTERN", nargs="?", help="what to find, in POPCORN")
    group = parser.add_argument_group("pattern")
    group.add_argument(
        "-f", "--file", metavar="FILE", help="take the pattern from a file, in any format"
    )
    group.add_argument(
        "--latex", action="store_true", help=r"the pattern is LaTeX, with ?x or \qvar{x} in it"
    )
    add_flags(group, algebra)
    group.add_argument(
        "--where",
        metavar="CONDITION",
        action="append",
        default=[],
        help="keep matches where it holds, as '?n > 2'; may be repeated"
        if algebra or where
        else SUPPRESS,
    )
    if algebra or where:
        add_ontology(group)


def add_flags(group: _ActionsContainer, algebra: bool) -> None:
    group.add_argument(
        "--any-order", action="store_true", help="let +, *, = and the like match in any order"
    )
    group.add_argument("--by-value", action="store_true", help="let 2 match 2.0")
    group.add_argument(
        "-a",
        "--algebra",
        action="store_true",
        help="find it however its sums and products are written" if algebra else SUPPRESS,
    )


def add_ontology(parser: _ActionsContainer) -> None:
    parser.add_argument(
        "--ontology",
        metavar="FILE",
        action="append",
        default=[],
        help="let is_a follow this RDFS or OWL file's subclasses; may be repeated",
    )


def pattern(args: Namespace) -> Prepared:
    """Call this before reading `args.paths`: with `-f`, the first positional moves there."""
    if args.file is None and args.pattern is None:
        raise OmsearchError("give a PATTERN, such as 'sin(?x)', or a file that holds one with -f")
    if args.file is not None and args.pattern is not None:
        if "paths" not in args:
            raise OmsearchError("give either a PATTERN or -f FILE, not both")
        args.paths = [args.pattern, *args.paths]
    elif args.file is None and "." in args.pattern and os.path.isfile(args.pattern):
        console.warn(f"{args.pattern} is taken as the PATTERN; -f would read the pattern from it")
    if args.file is None:
        obj = expression(args.pattern, args.latex)
    else:
        obj = object_in(args.file, "latex" if args.latex else None)
    return prepare(
        obj,
        any_order=args.any_order,
        by_value=args.by_value,
        algebra=args.algebra,
        where=all_of(map(text, args.where)),
        ontology=getattr(args, "ontology", None),
        timeout=getattr(args, "timeout", None),
    )


def expression(word: str, is_latex: bool = False) -> OMObject:
    """The object that an argument spells in POPCORN, or in LaTeX."""
    return formats.parse(text(word), "latex") if is_latex else as_object(text(word))


def text(word: str) -> str:
    """An argument as text. An ASCII locale leaves the bytes of UTF-8 undecoded."""
    try:
        return word.encode(errors="surrogateescape").decode()
    except UnicodeError:
        raise OmsearchError(f"the argument {word!a} is not UTF-8; check the locale") from None


def object_in(path: str, format: str | None = None) -> OMObject:
    """The one object in a file of any format, or for `-` in standard input."""
    with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
        data = file.read()
    try:
        return formats.loads(data, format, path)
    except ReadError:
        raise
    except OmsearchError as error:
        raise ReadError(str(error), path) from None


class _Formats(tuple[str, ...]):
    """The names that the shell completes. A table of constructors is allowed as well."""

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or formats.reads_constructors(str(name))


def add_source(
    parser: ArgumentParser,
    *,
    index: str | None = "search this index",
    endpoint: bool = True,
    stdin: bool = True,
) -> None:
    """PATH… and `--from`. `index` is the help for `--index`, if that is a source here."""
    parser.add_argument(
        "paths",
        metavar="PATH",
        nargs="*",
        default=[],
        help="a file or a folder" + (", or - for stdin" if stdin else ""),
    )
    group = parser.add_argument_group("source")
    group.add_argument(
        "--from",
        dest="format",
        metavar="FORMAT",
        type=lambda name: formats.format_name(name, formats.READABLE),
        choices=_Formats(formats.READABLE),
        help=f"do not tell the format by content: {', '.join(formats.READABLE)}, or a TOML file"
        " that adds constructors to owl",
    )
    group.add_argument(
        "-t",
        "--type",
        dest="types",
        metavar="TYPE",
        action="append",
        default=[],
        help=f"in folders, read only files of these types: {', '.join(formats.TYPES)}",
    )
    if index:
        group.add_argument("--index", metavar="DIR", dest="source_index", help=index)
    if endpoint:
        group.add_argument(
            "--endpoint", metavar="URL", dest="source_endpoint", help="search this SPARQL server"
        )
        group.add_argument("--graph", metavar="IRI", help="the server's named graph")
        add_timeout(parser)


def add_timeout(parser: ArgumentParser) -> None:
    """`pattern` reads it."""
    parser.add_argument(
        "--timeout",
        metavar="SECONDS",
        type=seconds,
        help=f"fail after so long (default: never, but {TIMEOUT:g} for each answer of a server)",
    )


def source(args: Namespace, *, default: bool = True) -> Source:
    """If none is given: with `default` the default corpus, after a note, and else an error."""
    index, endpoint = getattr(args, "source_index", None), getattr(args, "source_endpoint", None)
    choices = {"PATH": args.paths or None, "--index": index, "--endpoint": endpoint}
    given = [name for name, value in choices.items() if value is not None]
    if len(given) > 1:
        raise OmsearchError(f"give either {given[0]} or {given[1]}, not both")
    if (args.format or args.types) and (index or endpoint):
        flag = "--from" if args.format else "--type"
        raise OmsearchError(f"{flag} is for files, so it does not go with {given[0]}")
    if endpoint is not None:
        return Source(endpoint=endpoint, graph=args.graph, timeout=args.timeout or TIMEOUT)
    if "source_endpoint" in args and args.graph is not None:
        raise OmsearchError("--graph names a graph on a server, so it needs --endpoint")
    if given:
        return Source(args.paths, args.format, index, types=types(args))
    if not default:
        raise OmsearchError("give a PATH: a file, a folder, or - for standard input")

    from omsearch.corpus.default import default_corpus

    folder, name = default_corpus()
    console.note(f"No PATH was given, so this searches {name}.")
    return Source([str(folder)], types=types(args))


def types(args: Namespace) -> tuple[str, ...]:
    if not args.types:
        return ()
    from omsearch.formats.types import type_names

    return type_names(args.types)


def add_strict(parser: ArgumentParser) -> None:
    """Read it with `console.Problems(args.strict)`."""
    parser.add_argument(
        "--strict", action="store_true", help="fail if a file or formula has to be left out"
    )


def add_color(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--color",
        choices=["auto", "always", "never"],
        default="auto",
        metavar="WHEN",
        help="always, never or auto: on a terminal, unless NO_COLOR is set",
    )


def color(args: Namespace) -> bool:
    if args.color != "auto":
        return bool(args.color == "always")
    unwanted = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return sys.stdout.isatty() and not unwanted


def add_notation(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--notation",
        metavar="FILE",
        action="append",
        default=[],
        help="add the notations of a TOML file; may be repeated",
    )


def notations(args: Namespace) -> Notations:
    from omsearch.render import load_notations

    return load_notations(args.notation)


def whole_number(word: str) -> int:
    """A `type` for arguments."""
    if not word.isdecimal():
        raise ArgumentTypeError(f"expected a whole number, 0 or more, but got {word!r}")
    return int(word)


def seconds(word: str) -> float:
    """A `type` for arguments."""
    if not 0 < float(word) < math.inf:
        raise ArgumentTypeError(f"expected a number of seconds above 0, but got {word!r}")
    return float(word)
