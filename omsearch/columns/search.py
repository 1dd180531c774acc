"""One pattern, ready to be run on any number of sets of columns."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from omsearch.columns.arrays import (
    NONE,
    Mask,
    Numbers,
    batches,
    distinct,
    firsts,
    mask_of,
    offsets,
    ranked,
    where,
)
from omsearch.columns.parts import Columns, NumberedValue
from omsearch.columns.plan import ColumnPlan
from omsearch.columns.rows import Rows
from omsearch.columns.runs import arguments_in, lengths
from omsearch.columns.sieve import Sieve
from omsearch.columns.solver import Solver, settle
from omsearch.patterns import tree
from omsearch.time_limit import NO_LIMIT, TimeLimit


class Matching(NamedTuple):
    """The numbers of the matching parts, in ascending order.

    A part can be both a whole formula and inside another, and `.^` tells these places apart.
    """

    anywhere: Numbers  # They match inside a formula and, if `as_formula` is None, also as one.
    as_formula: Numbers | None


class Sightings(NamedTuple):
    """Each value of a name in each hit, once, sorted by both. `indices` point into `values`."""

    values: list[NumberedValue]
    indices: Numbers
    formulas: Numbers

    def among(self, formulas: Numbers) -> "Sightings":
        """Only those in these formulas."""
        is_kept = np.isin(self.formulas, formulas)
        used, indices = ranked(self.indices.compress(is_kept))
        values = [self.values[index] for index in used.tolist()]
        return Sightings(values, indices, self.formulas.compress(is_kept))


class ColumnSearch:
    """Without a `name`, it finds `parts` and `hits`. With one, it finds the `sightings` of that."""

    def __init__(
        self, pattern: tree.Pattern, time_limit: TimeLimit = NO_LIMIT, name: str | None = None
    ) -> None:
        wanted = [] if name is None else [name]
        self.inner_plan = ColumnPlan(pattern, False, wanted)
        self.top_plan = ColumnPlan(pattern, True, wanted) if tree.mentions_root(pattern) else None
        self._time_limit = time_limit
        self._name = name

    def sieve(self, columns: Columns, plan: ColumnPlan) -> Sieve:
        self._time_limit.check()
        return Sieve(columns, plan, self._time_limit, settle)

    def parts(self, columns: Columns, among: Numbers | None = None) -> Matching:
        """Of all parts, or of those that are given in ascending order, the ones that match."""
        top = self._matching(columns, self.top_plan, among) if self.top_plan else None
        return Matching(self._matching(columns, self.inner_plan, among), top)

    def hits(self, columns: Columns, among: Numbers | None = None) -> Numbers:
        """The formulas that have a matching part, in ascending order."""
        return formulas_with(columns, self.parts(columns, among))

    def _matching(self, columns: Columns, plan: ColumnPlan, among: Numbers | None) -> Numbers:
        sieve = self.sieve(columns, plan)
        if among is None and plan is self.inner_plan:
            return sieve.passing(plan.pattern)
        parts = self.candidates(sieve) if among is None else among
        return parts.compress(sieve.test(plan.pattern, parts))

    def candidates(self, sieve: Sieve) -> Numbers:
        parts, columns = sieve.candidates(sieve.plan.pattern), sieve.columns
        if len(parts) and sieve.plan is self.top_plan:
            return parts.compress(mask_of(columns.roots, columns.compounds.stop).take(parts))
        return parts

    def sightings(self, columns: Columns) -> Sightings:
        """The values of the name, in every way that the pattern matches."""
        runs: dict[tuple[int, ...], int] = {}
        width = np.int64(max(1, len(columns.roots)))
        merged, pending = NONE, []
        for plan in filter(None, [self.inner_plan, self.top_plan]):
            for parts, values in self._bindings(columns, plan):
                if values.ndim > 1:
                    values = _numbered_runs(columns, values, runs)
                for owners, formulas in self._formulas(columns, plan, parts):
                    pending.append(values.take(owners) * width + formulas)
                    if sum(map(len, pending)) > len(merged):
                        merged, pending = distinct(np.concatenate([merged, *pending])), []
        numbers, formulas = np.divmod(distinct(np.concatenate([merged, *pending])), width)
        is_new = firsts(numbers)
        found = numbers.compress(is_new)
        known = list(runs)
        values_found = [known[number] for number in found.tolist()] if runs else found.tolist()
        return Sightings(list(values_found), is_new.cumsum() - 1, formulas)

    def _bindings(self, columns: Columns, plan: ColumnPlan) -> Iterator[tuple[Numbers, Numbers]]:
        """Chunks of matching parts, each with a value: a part, or a stretch of arguments."""
        sieve = self.sieve(columns, plan)
        parts = self.candidates(sieve)
        parts = parts.compress(sieve.test(plan.pattern, parts))
        rows = Rows.asking(len(parts), {})
        for found in Solver(sieve).solutions(rows, plan.pattern, parts, plan.wanted):
            if self._name in found.columns:  # An `any_of` may leave it unbound.
                found = found.reduced(plan.wanted)
                yield parts.take(found.questions), found[self._name]

    def _formulas(
        self, columns: Columns, plan: ColumnPlan, parts: Numbers
    ) -> Iterator[tuple[Numbers, Numbers]]:
        """Chunks of indices into `parts`, each with a formula where this plan applies to it."""
        starts = columns.formula_starts
        for owners, places in Rows.asking(len(parts), {}).branches(
            starts[parts], starts[parts + 1]
        ):
            self._time_limit.check()
            formulas = columns.formulas.take(places)
            if self.top_plan:
                is_whole = columns.roots.take(formulas) == parts.take(owners)
                applies = is_whole == (plan is self.top_plan)
                owners, formulas = owners.compress(applies), formulas.compress(applies)
            yield owners, formulas


def formulas_with(columns: Columns, matching: Matching) -> Numbers:
    """The formulas that have one of these parts in a place where it matches, in order."""
    anywhere, as_formula = matching
    if as_formula is None:
        return columns.formulas_with(anywhere)
    if not (len(anywhere) or len(as_formula)):
        return NONE
    found: Mask = mask_of(as_formula, columns.compounds.stop).take(columns.roots)
    owners, formulas = columns.formulas_of(anywhere)
    found[formulas.compress(columns.roots.take(formulas) != anywhere.take(owners))] = True
    return where(found)


def _numbered_runs(
    columns: Columns, stretches: Numbers, runs: dict[tuple[int, ...], int]
) -> Numbers:
    """A number for each stretch, the same for equal ones. `runs` keeps those given so far."""
    numbers = []
    for some in batches(lengths(stretches), Rows.asking(0, {}).capacity):
        parts = arguments_in(columns, stretches[some])[1].tolist()
        bounds = offsets(lengths(stretches[some])).tolist()
        numbers += [runs.setdefault(tuple(parts[a:b]), len(runs)) for a, b in pairwise(bounds)]
    return np.array(numbers, np.int64)
