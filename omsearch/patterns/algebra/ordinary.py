"""Small pieces for writing ordinary patterns that match stored normal forms."""

from collections.abc import Iterable

from omsearch.normal import flat
from omsearch.normal.operators import COMMUTATIVE
from omsearch.objects import Application, Float, Foreign, Integer, Symbol
from omsearch.patterns import tree
from omsearch.patterns.algebra.tree import Flat
from omsearch.patterns.tree import ANYTHING, Pattern, Run

NUMBER = tree.OfKind((Integer, Float, Foreign))
SIGN = tree.Exactly(flat.SIGN)
PRODUCT_HEADS = [tree.Exactly(symbol) for symbol in (flat.TIMES, flat.BELOW, flat.SIGN)]


def applied(operator: Symbol, *items: Pattern | Run) -> Pattern:
    return tree.Structure(Application, tree.Exactly(operator), tree.InOrder(items))


def in_any_order(operator: Symbol, items: Iterable[Pattern | Run]) -> Pattern:
    return tree.Structure(Application, tree.Exactly(operator), tree.AnyOrder(tuple(items)))


def either(*options: Pattern) -> Pattern:
    return ANYTHING if ANYTHING in options else tree.AnyOf(options)


def has_plain_head(pattern: tree.Structure) -> bool:
    """Whether it cannot match a product, which it would see as `matcher.as_application` does."""
    is_named = isinstance(pattern.head, tree.Exactly) and pattern.head not in PRODUCT_HEADS
    return is_named or pattern.kind is not Application


def is_compound(pattern: Pattern | Run) -> bool:
    """Whether it is plain to see that the pattern matches no leaf."""
    match pattern:
        case tree.Bind(_, inner):
            return is_compound(inner)
        case Flat():
            return pattern.least > 1 or any(map(is_compound, pattern.patterns))
    return isinstance(pattern, tree.Structure)


def unordered(pattern: tree.Structure) -> type[tree.Items]:
    """The kind of its arguments, given that a commutative operator has them in any order."""
    head, kind = pattern.head, type(pattern.rest)
    may_commute = not isinstance(head, tree.Exactly) or head.leaf in COMMUTATIVE
    is_ordered = kind is tree.InOrder and pattern.kind is Application
    return tree.AnyOrder if is_ordered and may_commute else kind
