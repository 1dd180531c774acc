"""A pattern tree, rewritten into the simpler form that the sieve and the solver work on.

In that form:

- There is no `Root`. Equal parts share a number, so a number cannot tell whether a part is a
  whole formula. There are two plans instead: one for whole formulas, one for the parts below.
- `NoneOf`, `Descendant` and `SelfOrDescendant` have one pattern each.
- A name is kept only if it is repeated, or if its values are wanted.
- A pattern that holds all occurrences of its names is wrapped in `Closed`. From outside, it is
  then a test with no names, which makes `..+(?a * ?a)` as cheap as `..+(? * ?)`.
"""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from omsearch.patterns import tree
from omsearch.patterns.tree import ANYTHING, Pattern, Run

NOTHING = tree.NoneOf((ANYTHING,))
NO_NAMES: frozenset[str] = frozenset()


class Closed(tree.Combinator):
    """Matches what its one pattern matches. No name in that occurs anywhere else."""


class Facts(NamedTuple):
    names: frozenset[str]  # Its open names: all but those inside a `Closed`.
    binds: frozenset[str]  # Of these, the ones that are not only inside a `NoneOf`.
    is_blank: bool  # Whether every part passes the sieve.
    size: int


class ColumnPlan:
    """For the parts that are whole formulas if `at_top`, and else for the others."""

    def __init__(self, pattern: Pattern, at_top: bool, wanted: Collection[str] = ()) -> None:
        self.wanted = frozenset(wanted)
        live = tree.repeated_names(pattern) | self.wanted
        self.pattern = _simplified(pattern, live, at_top)
        if live:
            self._totals = tree.names(self.pattern) + Counter(self.wanted)
            self.pattern, _ = self._closed(self.pattern)
        self._facts = {id(ANYTHING): Facts(NO_NAMES, NO_NAMES, True, 1)}

    def facts(self, pattern: Pattern | Run) -> Facts:
        """About a node of `self.pattern`."""
        if id(pattern) not in self._facts:
            inner = [self.facts(each) for each in tree.subpatterns(pattern)]
            self._facts[id(pattern)] = _facts(pattern, inner)
        return self._facts[id(pattern)]

    def names(self, pattern: Pattern | Run) -> frozenset[str]:
        return self.facts(pattern).names

    def _closed(self, pattern: Pattern) -> tuple[Pattern, Counter[str]]:
        """The pattern with `Closed` put in, and the occurrences of names that are left open."""
        found = Counter([pattern.name] if isinstance(pattern, tree.Bind) else [])
        if isinstance(pattern, tree.Structure):
            found.update(run.name for run in pattern.rest.runs if run.name)

        def close(inner: Pattern) -> Pattern:
            inner, names = self._closed(inner)
            found.update(names)
            return inner

        pattern = _mapped(pattern, close)
        if found and all(self._totals[name] == count for name, count in found.items()):
            return Closed((pattern,)), Counter()
        return pattern, found


def _facts(pattern: Pattern | Run, inner: Sequence[Facts]) -> Facts:
    if type(pattern) is tree.Exactly:
        return Facts(NO_NAMES, NO_NAMES, False, 1)
    size = 1 + sum(each.size for each in inner)
    if isinstance(pattern, Closed):
        return Facts(NO_NAMES, NO_NAMES, False, size)
    name = pattern.name if isinstance(pattern, tree.Bind | Run) else None
    own = NO_NAMES if name is None else frozenset([name])
    names = own.union(*[each.names for each in inner])
    if isinstance(pattern, tree.NoneOf):
        return Facts(names, NO_NAMES, bool(names), size)
    is_transparent = isinstance(pattern, tree.Bind | tree.AllOf | tree.SelfOrDescendant)
    is_blank = is_transparent and all(each.is_blank for each in inner)
    return Facts(names, own.union(*[each.binds for each in inner]), is_blank, size)


def _mapped(pattern: Pattern, change: Callable[[Pattern], Pattern]) -> Pattern:
    """The pattern with each of its subpatterns changed."""
    match pattern:
        case tree.Structure(kind, head, rest):
            items = [item if isinstance(item, Run) else change(item) for item in rest.items]
            return tree.Structure(kind, change(head), type(rest)(tuple(items)))
        case tree.Combinator(patterns) if patterns:
            return type(pattern)(tuple([change(each) for each in patterns]))
        case tree.Bind(name, inner):
            return tree.Bind(name, change(inner))
        case tree.BoundVariable(inner):
            return tree.BoundVariable(change(inner))
    return pattern


def _simplified(pattern: Pattern, live: frozenset[str], at_top: bool) -> Pattern:
    def here(inner: Pattern) -> Pattern:
        return _simplified(inner, live, at_top)

    def below(inner: Pattern) -> Pattern:
        return _simplified(inner, live, False)

    def here_or_below(inner: Pattern) -> Pattern:
        if at_top and tree.mentions_root(inner):
            return tree.AnyOf((here(inner), tree.Descendant((below(inner),))))
        return tree.SelfOrDescendant((below(inner),))

    match pattern:
        case _ if pattern is ANYTHING or type(pattern) is tree.Exactly:  # Most nodes are these.
            return pattern
        case tree.Structure(kind, head, rest):
            items = _items(rest, live, below)
            return tree.Structure(kind, below(head), type(rest)(items))
        case tree.Bind(name, inner) if name not in live:
            return here(inner)
        case tree.Root() if not at_top:
            return NOTHING
        case tree.Root(patterns) | tree.AllOf(patterns):
            return _all_of([here(each) for each in patterns])
        case tree.NoneOf(patterns):
            return _all_of([tree.NoneOf((here(each),)) for each in patterns])
        case tree.Descendant(patterns):
            return _all_of([tree.Descendant((below(each),)) for each in patterns])
        case tree.SelfOrDescendant(patterns):
            return _all_of([here_or_below(each) for each in patterns])
    return _mapped(pattern, here)


def _items(
    rest: tree.Items, live: frozenset[str], simplify: Callable[[Pattern], Pattern]
) -> tuple[Pattern | Run, ...]:
    items: list[Pattern | Run] = []
    for item in rest.items:
        if not isinstance(item, Run):
            items.append(simplify(item))
        elif item.name in live:
            items.append(item)
        elif items[-1:] != [Run()]:  # Two unnamed runs in a row are one.
            items.append(Run())
    return tuple(items)


def _all_of(patterns: Sequence[Pattern]) -> Pattern:
    if NOTHING in patterns:
        return NOTHING
    return patterns[0] if len(patterns) == 1 else tree.AllOf(tuple(patterns))


def placed_children(pattern: tree.Structure) -> list[tuple[int, Pattern]]:
    """The subpatterns that have a fixed position. `f(a, ??, b)` has f at 0, a at 1 and b at -1."""
    front, _, back = split_at_runs(pattern.rest)
    return [*enumerate([pattern.head, *front]), *enumerate(back, -len(back))]


def split_at_runs(rest: tree.Items) -> tuple[list[Pattern], Sequence[Pattern | Run], list[Pattern]]:
    """The patterns with a fixed place from the front, the other items, and those from the back."""
    if not isinstance(rest, tree.InOrder):
        return [], rest.items, []
    runs = [place for place, item in enumerate(rest.items) if isinstance(item, Run)]
    start, stop = (runs[0], runs[-1] + 1) if runs else (len(rest.items), len(rest.items))
    return rest.patterns[:start], rest.items[start:stop], rest.patterns[stop - len(runs) :]
