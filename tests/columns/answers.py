"""The raw answers of the columns, and the direct matcher's in the same form."""

import pytest

from omsearch.columns import any_order, assignment, choosing, rows, sieve
from omsearch.columns.layout import columns_of
from omsearch.columns.search import ColumnSearch
from omsearch.patterns import tree
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.prepared import prepare


def by_matcher(formulas, checked):
    """The hits, each matching part with whether it is a whole formula, and the values of names."""
    matches = [list(Matcher(checked).matches(formula)) for formula in formulas]
    hits = [number for number, found in enumerate(matches) if found]
    parts = {(match.part, not match.path) for found in matches for match in found}
    values = {
        (name, match.bindings[name], number)
        for name in tree.names(checked, skip=(tree.NoneOf,))
        for number in hits
        for match in Matcher(checked, [name]).all_matches(formulas[number])
        if name in match.bindings
    }
    return hits, parts, values


def by_columns(formulas, checked):
    columns, search = columns_of(formulas), ColumnSearch(checked)
    anywhere, as_formula = search.parts(columns)
    whole = {*map(columns.part, anywhere if as_formula is None else as_formula)} & {*formulas}
    inner = {*map(columns.part, anywhere)} & {p for f in formulas for p in [*f.parts()][1:]}
    parts = {(part, True) for part in whole} | {(part, False) for part in inner}
    values = set()
    for name in tree.names(checked, skip=(tree.NoneOf,)):
        numbered, indices, hits = ColumnSearch(checked, name=name).sightings(columns)
        found = [(name, columns.value(numbered[i]), n) for i, n in zip(indices, hits, strict=True)]
        assert len(set(found)) == len(found)
        values.update(found)
    return search.hits(columns).tolist(), parts, values


def on_columns(formulas, pattern):
    """The lines of the hits. All else must be as the matcher has it, whatever route is taken."""
    checked = prepare(pattern).tree
    found = by_columns(formulas, checked)
    assert found == by_matcher(formulas, checked)
    with pytest.MonkeyPatch.context() as patch:  # What only large inputs need otherwise.
        patch.setattr(rows, "CHUNK", 20)
        patch.setattr(rows, "_SPARSE", 1)
        patch.setattr(rows, "_BUSHY", 0)
        patch.setattr(choosing, "_NARROW", 0)
        patch.setattr(any_order, "_FEW", 0)
        patch.setattr(sieve, "_MANY", 0)
        patch.setattr(sieve, "_RARE", 1)
        patch.setattr(assignment, "_FEW", 0)
        assert by_columns(formulas, checked) == found
    return [number + 1 for number in found[0]]
