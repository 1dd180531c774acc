"""What the lists of values say of a whole formula, for a condition on placeholders."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from omsearch import pattern_symbols as cd
from omsearch.columns.arrays import Mask, expand, mask_of
from omsearch.columns.parts import Columns
from omsearch.corpus.index.declarations import NO_ROW, DeclarationColumns
from omsearch.corpus.index.listed_values import ListedValues
from omsearch.objects import Application, Binding, OMObject, String
from omsearch.patterns import tree
from omsearch.patterns.build import split_name
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.expressions import Condition
from omsearch.patterns.conditions.language import EQ
from omsearch.patterns.prepared import Prepared


class Listings(NamedTuple):
    """For some names, the ordinary pattern from whose matches their values are listed."""

    possible: dict[str, tree.Pattern]  # Lists at least the values that a name has in a formula.
    # Lists only such values. It is empty unless it has all names, and no test relates two of them.
    certain: dict[str, tree.Pattern]


def listings(pattern: Prepared, condition: Condition) -> Listings:
    names = [name for name in sorted(condition.names) if condition.about(name)]
    possible = dict.fromkeys(names, pattern.tree)
    certain: tree.Pattern | None = pattern.tree
    if pattern.is_algebra:
        from omsearch.patterns.algebra import bounds

        for name in names:
            is_declared = any(_needs_declaration(each.object) for each in condition.about(name))
            possible[name] = (
                bounds.possible_as_variable(pattern.tree, name)
                if is_declared
                else bounds.possible(pattern.tree)
            )
        runs = {each.name for each in tree.walk(pattern.tree) if isinstance(each, tree.Run)}
        certain = None if condition.names & runs else bounds.certain(pattern.tree, condition.names)
    possible = {name: each for name, each in possible.items() if name in _always_bound(each)}
    if certain and condition.is_separable and condition.names <= _always_bound(certain):
        return Listings(possible, dict.fromkeys(names, certain))
    return Listings(possible, {})


def _always_bound(pattern: tree.Pattern) -> set[str]:
    return set(tree.names(pattern, skip=(tree.AnyOf, tree.NoneOf)))


def _needs_declaration(test: OMObject) -> bool:
    """Whether it is plain that its placeholder must be a variable or a symbol."""
    match test:
        case Application(relation, [Application(cd.KIND | cd.UNIT | cd.ROLE, [subject]), String()]):
            return relation == EQ and split_name(subject) is not None
        case Application(cd.IS_A, [subject, _]):
            return split_name(subject) is not None
    return False


class NameSifting:
    """Of the formulas `among`, those that may pass the conjuncts with names, and those that do."""

    def __init__(
        self,
        columns: Columns,
        declarations: DeclarationColumns,
        search: Prepared,
        among: Mask,
        listed: Listings,
    ) -> None:
        def lists(patterns: dict[str, tree.Pattern]) -> list[ListedValues]:
            return [
                ListedValues(columns, declarations, search, among, *e) for e in patterns.items()
            ]

        assert search.condition
        self._are_exact = listed.certain == listed.possible
        self._possible = lists(listed.possible)
        self._certain = self._possible if self._are_exact else lists(listed.certain)
        # The lists do not tell where a variable is bound, and so hides a declared one.
        has_lists = self._possible or self._certain
        self._is_unlisted = (
            _hiding_formulas(columns, declarations) if has_lists else np.zeros_like(among)
        )
        self.possible = np.ones_like(among)
        for values in self._possible:
            self.possible &= values.may_allow_any() | self._is_unlisted
        self.certain = np.full_like(among, not search.condition.names)
        if self._certain:
            verdicts = [(values.allows_any(), values.allows_all()) for values in self._certain]
            self.certain = _is_certain(verdicts) & ~self._is_unlisted

    def verdict(self, formula: int, context: Context) -> bool | None:
        """The same for one formula, after testing its values one by one. None is still in doubt."""
        if self.certain[formula]:
            return True
        if self._is_unlisted[formula]:
            return None
        if not all(any(values.verdicts(formula, context)) for values in self._possible):
            return False
        if self._are_exact and len(self._certain) == 1:
            return True
        verdicts = [list(values.verdicts(formula, context)) for values in self._certain]
        return True if verdicts and _is_certain([(any(v), all(v)) for v in verdicts]) else None


def _is_certain(verdicts: ArrayLike) -> Mask:
    """From whether any, and whether all, values of each name are allowed, in one formula or many.

    If all values of the other names are allowed, any of the last one will do.
    """
    allows_any, allows_all = np.asarray(verdicts).swapaxes(0, 1)
    found: Mask = allows_any.all(axis=0) & ((~allows_all).sum(axis=0) <= 1)
    return found


def _hiding_formulas(columns: Columns, declarations: DeclarationColumns) -> Mask:
    """Those that bind a variable which is also declared."""
    span = columns.of_kind(Binding)
    bindings = np.arange(span.start, span.stop)
    starts, stops = columns.arguments(bindings)
    owners, edges = expand(starts, stops - 1)
    variables = columns.without_attributions(columns.children.take(edges))
    places, formulas = columns.formulas_of(bindings.take(owners))
    formulas = formulas.astype(np.intp)
    rows = declarations.rows_of(columns, variables.take(places), formulas)
    return mask_of(formulas.compress(rows != NO_ROW), len(columns.roots))
