"""Print the SPARQL 1.1 query for a pattern. It runs on any OpenMath-RDF, and
selects the matching parts as ?result.

examples:
  omsearch compile '.^(..+(.|(sum, product)))'
  omsearch compile --raw --vocabulary openmath 'sin(?x)'
  omsearch compile --vocabulary containers 'sin(?x)'
  omsearch compile -f pattern.xml
"""

from argparse import ArgumentParser, Namespace

from omsearch import api
from omsearch.cli import console, options
from omsearch.formats.rdf import CONTAINERS


def add_arguments(parser: ArgumentParser) -> None:
    options.add_pattern(parser)
    parser.add_argument("--raw", action="store_true", help="print it before it is optimized")
    parser.add_argument(
        "--vocabulary",
        choices=[*api.VOCABULARIES, CONTAINERS],
        default="numerateweb",
        help="the namespace of the OpenMath-RDF, or Ferré's containers (default: %(default)s)",
    )


def run(args: Namespace) -> int:
    query = api.to_sparql(options.pattern(args).object, raw=args.raw, vocabulary=args.vocabulary)
    console.output(query.rstrip("\n"))
    return 0
