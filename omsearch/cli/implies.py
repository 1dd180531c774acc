"""Tell whether every formula that P finds is also found by Q.

The exit status is 0 if so, and 1 if not: then a formula is printed that P finds
and Q does not. It is 2 if there is neither a proof nor such a formula. For
shapes and placeholders there is always an answer.

examples:
  omsearch implies 'sin(?x)^2' '?f(?y)'
  omsearch implies '?a + ?a' '?a + ?b'
  omsearch implies -a '?V * ?S / (?K + ?S)' '?S / (?K + ?S)'
  omsearch implies '?x^?n' '?^?n' --p-where '?n > 3' --q-where '?n > 2'
"""

from argparse import ArgumentParser, Namespace

from omsearch.cli import console, options
from omsearch.formats import popcorn
from omsearch.patterns.conditions.syntax import all_of
from omsearch.patterns.implication import implication
from omsearch.patterns.prepared import Prepared, prepare


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("p", metavar="P", help="the pattern that may be the more specific")
    parser.add_argument("q", metavar="Q", help="the pattern that may be the more general")
    group = parser.add_argument_group("both patterns")
    group.add_argument("--latex", action="store_true", help="they are LaTeX")
    options.add_flags(group, algebra=True)
    for flag, whose in (("--where", "both"), ("--p-where", "P"), ("--q-where", "Q")):
        text = f"a condition on {whose}; may be repeated"
        parser.add_argument(flag, metavar="CONDITION", action="append", default=[], help=text)


def run(args: Namespace) -> int:
    answer = implication(_search(args.p, args.p_where, args), _search(args.q, args.q_where, args))
    if answer.counterexample is not None:
        console.note("No. P finds this formula, and Q does not:")
        console.output(popcorn.dumps(answer.counterexample))
        return 1
    if answer.holds:
        console.note("Yes. Q finds every formula that P finds.")
        return 0
    console.note("Cannot tell: there is no proof, and no formula was found that only P finds.")
    return 2


def _search(word: str, conditions: list[str], args: Namespace) -> Prepared:
    return prepare(
        options.expression(word, args.latex),
        any_order=args.any_order,
        by_value=args.by_value,
        algebra=args.algebra,
        where=all_of(map(options.text, [*args.where, *conditions])),
    )
