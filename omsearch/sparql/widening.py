"""Relaxing an any-order pattern that would make SPARQL try every order of the arguments.

In `f(.~(A, B, C, D))` each pattern must take an argument of its own. As joins, k patterns that fit
the same arguments take k! steps on a near miss. The direct matcher needs only a bipartite matching.
So a search asks SPARQL for what matches `f(.,(A, B, C, D))`, and the matcher checks them.
"""

from dataclasses import replace

from omsearch.patterns import tree
from omsearch.patterns.tree import Pattern, Run

_MOST_RIVALS = 3


def without_factorials(pattern: Pattern) -> Pattern:
    """The pattern itself if it is cheap, or else a cheap one that matches at least as much."""
    return _widened(pattern) if any(map(_has_many_rivals, tree.walk(pattern))) else pattern


def _has_many_rivals(pattern: Pattern | Run) -> bool:
    if not (isinstance(pattern, tree.Structure) and isinstance(pattern.rest, tree.AnyOrder)):
        return False
    choosy = [each for each in pattern.rest.patterns if each != tree.ANYTHING]
    rivals = (sum(not tree.are_disjoint(one, other) for other in choosy) for one in choosy)
    return max(rivals, default=0) > _MOST_RIVALS


def _widened(pattern: Pattern) -> Pattern:
    match pattern:
        case tree.NoneOf():  # Widening inside a negation would lose hits, so drop it.
            return tree.ANYTHING
        case tree.Structure(kind, head, rest):
            items = tuple(each if isinstance(each, Run) else _widened(each) for each in rest.items)
            if _has_many_rivals(pattern):
                rest = tree.Including(tuple(dict.fromkeys(type(rest)(items).patterns)))
                return tree.Structure(kind, _widened(head), rest)
            return tree.Structure(kind, _widened(head), type(rest)(items))
        case tree.Combinator(patterns):
            return replace(pattern, patterns=tuple(map(_widened, patterns)))
        case tree.Bind(_, inner) | tree.BoundVariable(inner):
            return replace(pattern, pattern=_widened(inner))
    return pattern
