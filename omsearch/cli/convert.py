"""Write formulas in another format, or in a notation for people to read.
With neither PATH nor -e, standard input is read.

examples:
  omsearch convert -e 'sin(?x)^2 + cos(?x)^2' --to xml
  omsearch convert -e '(1 + $x^2) / $x' --to latex
  omsearch convert -e '($a + 1) * ($a + 1)' --to dot --canonical
  omsearch convert model.xml --to popcorn
  omsearch convert model.xml --to turtle --vocabulary containers
  omsearch convert --index models.index --to turtle
"""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from typing import TypeVar

from omsearch import api, formats
from omsearch.cli import console, options
from omsearch.documents import Document, Formula
from omsearch.errors import LimitError, OmsearchError, ReadError, WriteError
from omsearch.formats import popcorn, rdf
from omsearch.formats.files import STDIN, read_paths
from omsearch.limits import without_a_corpus

T = TypeVar("T")

TARGETS = (*formats.WRITABLE, *api.NOTATIONS, "dot")
GRAPHS = (*formats.RDF_SYNTAXES, "dot")


def add_arguments(parser: ArgumentParser) -> None:
    options.add_source(parser, index="export this index", endpoint=False)
    parser.add_argument(
        "-e",
        "--expression",
        metavar="EXPR",
        help="convert this formula: POPCORN, unless --from says",
    )
    output = parser.add_argument_group("output")
    output.add_argument(
        "--to",
        metavar="FORMAT",
        required=True,
        type=lambda name: formats.format_name(name, TARGETS),
        choices=TARGETS,
        help=", ".join(TARGETS),
    )
    output.add_argument(
        "--canonical", action="store_true", help="in RDF and dot, make equal parts one node"
    )
    output.add_argument(
        "--vocabulary",
        choices=rdf.WRITTEN_VOCABULARIES,
        help="in RDF, write OpenMath-RDF (numerateweb, the default) or Ferré's containers",
    )
    options.add_notation(parser)
    options.add_strict(parser)


@without_a_corpus()
def run(args: Namespace) -> int:
    if args.canonical and args.to not in GRAPHS:
        raise OmsearchError(f"--canonical is for graphs, so it needs --to {', '.join(GRAPHS)}")
    if args.vocabulary and args.to not in formats.RDF_SYNTAXES:
        raise OmsearchError(f"--vocabulary needs --to {', '.join(formats.RDF_SYNTAXES)}")
    if args.notation and args.to not in api.NOTATIONS:
        raise OmsearchError(f"--notation needs --to {', '.join(api.NOTATIONS)}")
    conversion = _Conversion(args)
    for piece in conversion.text(_documents(args)):
        console.output(piece, end="")
    conversion.problems.check()
    if not conversion.written:
        if conversion.problems.count:
            raise OmsearchError("no formula could be converted")
        console.note("There was no formula to convert.")
    return 0


def _documents(args: Namespace) -> Iterable[Document]:
    if args.expression is not None:
        if args.paths or args.source_index is not None:
            raise OmsearchError("give either -e EXPR, or a PATH or --index, not both")
        obj = formats.loads(options.text(args.expression), args.format or "popcorn", "-e")
        return [Document("", [Formula(obj)])]
    if not args.paths and args.source_index is None and sys.stdin and not sys.stdin.isatty():
        args.paths = [STDIN]
    source = options.source(args, default=False)
    if source.index is not None:
        return _indexed(source.index)
    return read_paths(source.paths, source.format, types=source.types)


def _indexed(folder: str) -> Iterator[Document]:
    from omsearch.corpus.index import IndexEngine

    with closing(IndexEngine(folder)) as engine:
        yield from engine.documents()


class _Conversion:
    """Writes what can be written, and reports the rest."""

    def __init__(self, args: Namespace) -> None:
        self._args = args
        self.problems = console.Problems(args.strict)
        self.written = 0

    def text(self, documents: Iterable[Document]) -> Iterable[str]:
        target, is_canonical = self._args.to, self._args.canonical
        if target == "dot":
            from omsearch.render.dot import to_dot

            objects = (obj for d in documents for obj in self._each(d, lambda f: f.object))
            return [to_dot(objects, shared=is_canonical)]
        if target in formats.RDF_SYNTAXES:
            from omsearch.graph import canonical

            fit = (replace(d, formulas=self._each(d, self._fit_for_rdf)) for d in documents)
            write_graph = canonical.write if is_canonical else formats.write
            return write_graph(fit, target, self._args.vocabulary)
        write = self._writer()
        return ("".join(self._each(document, write)) for document in documents)

    def _each(self, document: Document, convert: Callable[[Formula], T]) -> list[T]:
        self.problems.review(document)
        results = []
        for formula in document.formulas:
            try:
                results.append(convert(formula))
            except (WriteError, LimitError) as error:
                if self._args.expression is not None:
                    raise
                self.problems.report(ReadError(str(error), formula.source, formula.line))
        self.written += len(results)
        if not sys.stdout.isatty():  # There it would wipe unfinished lines.
            console.progress(f"Converted {console.counted(self.written, 'formula')}")
        return results

    def _writer(self) -> Callable[[Formula], str]:
        target = self._args.to
        if target in api.NOTATIONS:
            from omsearch.render import render

            notations = options.notations(self._args)
            return lambda formula: render(formula.object, target, notations) + "\n"
        return lambda formula: formats.dumps(formula.object, target).rstrip("\n") + "\n"

    def _fit_for_rdf(self, formula: Formula) -> Formula:
        """Try out a formula with odd characters, as an RDF writer cannot go on after an error."""
        has_escapes = "\\" in popcorn.dumps(formula.object)
        if has_escapes or not (formula.source + formula.label).isprintable():
            "".join(formats.write([Document("", [formula])], self._args.to, self._args.vocabulary))
        return formula
