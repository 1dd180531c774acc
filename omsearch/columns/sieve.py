"""Testing many parts against a pattern at once, with each name standing for anything.

For a pattern with no open names, the answer is exact. For any other, it rules out only parts that
cannot match. No array here grows beyond the total size of the formulas.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from omsearch.columns.arrays import (
    NONE,
    Mask,
    Numbers,
    distinct,
    expand,
    firsts,
    mask_of,
    ranked,
    where,
    within,
)
from omsearch.columns.assignment import assignable
from omsearch.columns.leaf_tests import passing_leaves, tested_leaves
from omsearch.columns.parts import COMPOUND_HEAD, COUNTS, HEADS, KINDS, Columns, descend
from omsearch.columns.plan import NOTHING, Closed, ColumnPlan, split_at_runs
from omsearch.objects import Leaf, Variable
from omsearch.patterns import tree
from omsearch.patterns.tree import Pattern, Run
from omsearch.time_limit import TimeLimit

_MANY = 1_000  # Candidates. For fewer, it does not pay to look for a better start.
_RARE = 2  # An argument is rare if the whole pattern has this many times more candidates.


class Sieve:
    """`settle` tells which parts truly match a pattern with names, of those that passed."""

    def __init__(
        self,
        columns: Columns,
        plan: ColumnPlan,
        time_limit: TimeLimit,
        settle: Callable[["Sieve", Pattern, Numbers], Mask],
    ) -> None:
        self.columns = columns
        self.plan = plan
        self.time_limit = time_limit
        self._settle = settle
        self._numbers: dict[Leaf, int | None] = {}
        self._above: dict[int, Mask] = {}

    def passing(self, pattern: Pattern) -> Numbers:
        """Of all parts, those that pass, in ascending order."""
        parts = self.candidates(pattern)
        if len(parts) > _MANY and (rare := self._rare_argument(pattern, len(parts) // _RARE)):
            parents = self.columns.parents_of(self.passing(rare))
            parts = parts.compress(mask_of(parents, self.columns.compounds.stop).take(parts))
        return parts.compress(self.test(pattern, parts))

    def _rare_argument(self, pattern: Pattern, most: int) -> Pattern | None:
        """An argument with no fixed place and at most `most` candidates, or None.

        For `times(.~(exp(?), ??))`, the parents of exponentials are fewer than all products.
        """
        while isinstance(pattern, tree.Bind | Closed):
            pattern = pattern.pattern if isinstance(pattern, tree.Bind) else pattern.patterns[0]
        items = split_at_runs(pattern.rest)[1] if isinstance(pattern, tree.Structure) else ()
        shaped = [item for item in items if isinstance(item, tree.Structure)]
        rarest = min(shaped, key=lambda item: len(self._span(item)), default=None)
        return rarest if rarest and len(self._span(rarest)) <= most else None

    def candidates(self, pattern: Pattern) -> Numbers:
        """The parts worth testing, in ascending order. They are found by their kind or shape."""
        if self._lacks_a_leaf(pattern):
            return NONE
        match pattern:
            case tree.Exactly(leaf):
                return np.array([self._number(leaf)])
            case tree.Structure():
                return self._with_shape(pattern)
            case tree.Bind() | tree.AllOf() | Closed() if inner := tree.subpatterns(pattern):
                return min((self.candidates(p) for p in inner if not isinstance(p, Run)), key=len)
            case tree.AnyOf(patterns):
                return distinct(np.concatenate([self.candidates(each) for each in patterns]))
            case tree.OfKind() | tree.Between() | tree.InCD() | tree.Named():
                spans = tested_leaves(self.columns.leaves, pattern)
                return np.concatenate([np.arange(span.start, span.stop) for span in spans])
        return np.arange(self.columns.compounds.stop)

    def _lacks_a_leaf(self, pattern: Pattern | Run) -> bool:
        """Whether no formula has some leaf that is required. This reads next to nothing."""
        match pattern:
            case tree.Exactly(leaf):
                return self._number(leaf) is None
            case tree.NoneOf():
                return pattern == NOTHING
            case tree.AnyOf(patterns):
                return all(map(self._lacks_a_leaf, patterns))
        return any(map(self._lacks_a_leaf, tree.subpatterns(pattern)))

    def _number(self, leaf: Leaf) -> int | None:
        if leaf not in self._numbers:
            self._numbers[leaf] = self.columns.leaves.number_of(leaf)
        return self._numbers[leaf]

    def _with_shape(self, pattern: tree.Structure) -> Numbers:
        columns = self.columns
        if isinstance(pattern.head, tree.Exactly):
            span = self._span(pattern)
            return np.arange(span.start, span.stop)
        kinds_and_heads, counts = np.divmod(columns.shapes, COUNTS)
        kinds, heads = np.divmod(kinds_and_heads, HEADS)
        fits = (kinds == KINDS.index(pattern.kind)) & within(counts, _child_counts(pattern))
        by_leaf = where(fits & (heads != COMPOUND_HEAD))
        fits[by_leaf] = self.test(pattern.head, heads.take(by_leaf))
        starts = columns.shape_starts
        return expand(starts[:-1].compress(fits), starts[1:].compress(fits))[1]

    def _span(self, pattern: tree.Structure) -> range:
        """With a leaf for a head, exactly the parts of the right shape. Else, of the right kind."""
        if not isinstance(pattern.head, tree.Exactly):
            return self.columns.of_kind(pattern.kind)
        if (head := self._number(pattern.head.leaf)) is None:
            return range(0)
        return self.columns.of_shape(pattern.kind, head, _child_counts(pattern))

    def test(self, pattern: Pattern, parts: Numbers) -> Mask:
        if not len(parts) or self.plan.facts(pattern).is_blank:
            return np.ones(len(parts), bool)
        self.time_limit.check()
        match pattern:
            case tree.Exactly(leaf):
                number = self._number(leaf)
                return np.equal(parts, -1 if number is None else number)
            case tree.Structure():
                return mask_of(self._structure(pattern, parts), len(parts))
            case tree.Bind(_, inner):
                return self.test(inner, parts)
            case tree.BoundVariable(inner):
                parts = self.columns.without_attributions(parts)
                variables = self.columns.leaves.of_kind(Variable)
                return within(parts, variables) & self.test(inner, parts)
            case tree.Combinator():
                return self._combinator(pattern, parts)
        return passing_leaves(self.columns.leaves, pattern, parts, self.time_limit)

    def _combinator(self, pattern: tree.Combinator, parts: Numbers) -> Mask:
        first, *others = pattern.patterns
        match pattern:
            case tree.NoneOf():
                return ~self.test(first, parts)
            case tree.Descendant():
                return self._has_below(first, parts)
            case tree.SelfOrDescendant():
                return self.test(first, parts) | self._has_below(first, parts)
        fits = self.test(first, parts)
        if isinstance(pattern, Closed) and len(passed := where(fits)):
            fits[passed] = self._settle(self, first, parts.take(passed))
        for other in others:
            undecided = where(~fits if isinstance(pattern, tree.AnyOf) else fits)
            fits[undecided] = self.test(other, parts.take(undecided))
        return fits

    def _has_below(self, pattern: Pattern, parts: Numbers) -> Mask:
        """Look down from a few small parts. For more, mark all that is above a match, once."""
        columns = self.columns
        if self.plan.facts(pattern).is_blank:
            return parts >= columns.compounds.start
        if id(pattern) not in self._above:
            if 4 * columns.sizes.take(parts).sum() < columns.compounds.stop:
                owners, below = descend(columns.children, columns.child_starts, parts)
                return mask_of(owners.compress(self.test(pattern, below)), len(parts))
            self._above[id(pattern)] = columns.above(self.passing(pattern))
        return self._above[id(pattern)].take(parts)

    def _structure(self, pattern: tree.Structure, parts: Numbers) -> Numbers:
        """The indices of the parts that pass."""
        columns, rest = self.columns, pattern.rest
        passed = where(within(parts, self._span(pattern)))
        front, middle, back = split_at_runs(rest)
        placed = [*enumerate(front, 1), *enumerate(back, -len(back))]
        if not isinstance(pattern.head, tree.Exactly):
            starts, stops = columns.arguments(parts.take(passed))
            passed = passed.compress(within(stops - starts + 1, _child_counts(pattern)))
            placed.append((0, pattern.head))
        for position, inner in placed:
            if len(passed) and not self.plan.facts(inner).is_blank:
                children = columns.child(parts.take(passed), position)
                passed = passed.compress(self.test(inner, children))

        if not len(passed) or all(isinstance(item, Run) for item in middle):
            return passed
        compounds, places = ranked(parts.take(passed))
        starts, stops = columns.arguments(compounds)
        if isinstance(rest, tree.InOrder):
            fits = self._in_order(middle, starts + len(front), stops - len(back))
        else:
            fits = self._in_any_order(rest, starts, stops)
        return passed.compress(fits.take(places))

    def _in_order(self, items: Sequence[Pattern | Run], starts: Numbers, stops: Numbers) -> Mask:
        """Each block of patterns between two runs takes the leftmost place where it fits."""
        count, passed = len(starts), np.arange(len(starts))
        for is_run, group in groupby(items, lambda item: isinstance(item, Run)):
            if not is_run:
                block = [item for item in group if not isinstance(item, Run)]
                owners, edges = expand(starts, np.maximum(starts, stops - len(block) + 1))
                for offset, inner in enumerate(block):
                    fits = self.test(inner, self.columns.children.take(edges + offset))
                    owners, edges = owners.compress(fits), edges.compress(fits)
                leftmost = firsts(owners)
                owners, starts = owners.compress(leftmost), edges.compress(leftmost) + len(block)
                passed, stops = passed.take(owners), stops.take(owners)
        return mask_of(passed, count)

    def _in_any_order(self, rest: tree.Items, starts: Numbers, stops: Numbers) -> Mask:
        fits: Mask = stops - starts >= (1 if rest.patterns else 0)
        needs = Counter(each for each in rest.patterns if not self.plan.facts(each).is_blank)
        if not needs:
            return fits
        owners, edges = expand(starts, stops)
        arguments = self.columns.children.take(edges)
        demands = [(self.test(inner, arguments), number) for inner, number in needs.items()]
        if isinstance(rest, tree.AnyOrder):
            return assignable(len(starts), owners, demands, self.time_limit)
        for fitting, _ in demands:
            fits &= mask_of(owners.compress(fitting), len(starts))
        return fits


def _child_counts(pattern: tree.Structure) -> range:
    rest = pattern.rest
    if isinstance(rest, tree.Including):
        return range(1, COUNTS)
    least = 1 + len(rest.patterns)
    return range(least, COUNTS if rest.runs else least + 1)
