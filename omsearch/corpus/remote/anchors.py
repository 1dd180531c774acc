"""Simple patterns that find a superset of a pattern's hits, on any server and any OpenMath-RDF.

They keep only the symbols that every match must contain: `sin(?x)^2` gives `power(sin(??), ??)`.
A `none_of` is dropped whole, because making its inside more general would lose hits.
"""

from collections.abc import Callable
from itertools import takewhile

from omsearch.objects import Application, Symbol
from omsearch.patterns import tree
from omsearch.patterns.tree import ANYTHING, Pattern, Run

_WIDTH = 4  # Arguments of one application that an outline looks at.


def anchors(pattern: Pattern, usable: Callable[[Symbol], bool], depth: int) -> list[Pattern]:
    """Outlines such that every hit has a part that matches one of them; `[ANYTHING]` at worst.

    An outline is a usable symbol, or applications around such symbols, up to `depth` deep.
    """

    def outline(pattern: Pattern | Run, depth: int) -> Pattern:
        match pattern:
            case tree.Exactly(Symbol() as symbol) if usable(symbol):
                return pattern
            case tree.Bind(_, inner):
                return outline(inner, depth)
            case tree.Structure(kind, head, rest) if kind is Application and depth:
                placed = rest.items[:_WIDTH] if isinstance(rest, tree.InOrder) else ()
                leading = takewhile(lambda item: not isinstance(item, Run), placed)
                items = [outline(item, depth - 1) for item in leading]
                while items and items[-1] == ANYTHING:
                    items.pop()
                return tree.Structure(kind, outline(head, 0), tree.InOrder((*items, Run())))
        return ANYTHING

    def best(pattern: Pattern | Run) -> list[Pattern]:
        if isinstance(pattern, tree.NoneOf):
            return [ANYTHING]
        inner = [best(each) for each in tree.subpatterns(pattern)]
        if isinstance(pattern, tree.AnyOf):
            inner = [[anchor for option in inner for anchor in option]]
        return max([ANYTHING], [outline(pattern, depth)], *inner, key=_selectivity)

    return list(dict.fromkeys(best(pattern)))


def _selectivity(options: list[Pattern]) -> int:
    """The number of symbols that the least demanding option asks for."""
    return min((len(tree.required_symbols(option)) for option in options), default=0)
