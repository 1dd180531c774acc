"""Names that stand at a fixed place in a pattern, so that their values can be read off a part."""

from collections.abc import Collection, Hashable
from typing import NamedTuple

from omsearch.columns.arrays import Numbers
from omsearch.columns.parts import Columns
from omsearch.columns.plan import ColumnPlan, placed_children
from omsearch.patterns import tree
from omsearch.patterns.tree import Pattern


class Anchor(NamedTuple):
    """In `sin(?) * exp(?a)`, the name a has the path (2, 1). Position -1 is the last argument."""

    name: str
    path: tuple[int, ...]

    def values(self, columns: Columns, parts: Numbers) -> Numbers:
        """What the name would stand for in each part. The parts must have passed the sieve."""
        for position in self.path:
            parts = columns.child(parts, position)
        return parts


def find_anchor(plan: ColumnPlan, pattern: Pattern, names: Collection[Hashable]) -> Anchor | None:
    """The one of these names that is nearest to the top of the pattern, at a fixed place."""
    pending: list[tuple[Pattern, tuple[int, ...]]] = [(pattern, ())]
    for node, path in pending:
        match node:
            case _ if plan.names(node).isdisjoint(names):
                pass
            case tree.Bind(name, _) if name in names:
                return Anchor(name, path)
            case tree.Bind(_, inner):
                pending.append((inner, path))
            case tree.AllOf(patterns):
                pending += [(each, path) for each in patterns]
            case tree.Structure():
                pending += [(each, (*path, position)) for position, each in placed_children(node)]
    return None
