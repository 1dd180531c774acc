from hypothesis import given, settings
from hypothesis import strategies as st

from omsearch.documents import Formula
from omsearch.normal.form import Normalizer
from omsearch.normal.natural import natural
from omsearch.normal.origins import Origins
from omsearch.patterns.algebra import bounds
from omsearch.patterns.build import split_name
from omsearch.patterns.matcher import is_hit
from omsearch.patterns.prepared import prepare
from tests.algebra.searches import (
    Arithmetic,
    formulas,
    have_one_value,
    hit_lines,
    searches,
    shape_searches,
)

MANY = settings(max_examples=max(300, settings.default.max_examples))
seeds = st.integers(0, 2**32)


def normal(obj):
    return Normalizer().normal_form(obj, {}).object


def filled(pattern, bindings):
    if named := split_name(pattern):
        return bindings[named[0]]
    return pattern.with_children([filled(child, bindings) for child in pattern.children])


@MANY
@given(formulas, seeds)
def test_the_normal_form_has_the_formulas_value(formula, seed):
    assert have_one_value(formula, natural(normal(formula)), seed) is not False


@MANY
@given(formulas)
def test_the_normal_form_is_the_same_by_every_route(formula):
    form = normal(formula)
    assert normal(natural(form)) == form
    assert Origins().normal_form(formula, {}).object == form


@MANY
@given(searches, seeds)
def test_other_spellings_get_the_same_hits(search, seed):
    objects, pattern = search
    respelt = list(map(Arithmetic(seed).respelt, objects))
    assert hit_lines(respelt, pattern) == hit_lines(objects, pattern)


@MANY
@given(shape_searches, seeds)
def test_bindings_put_into_the_pattern_have_the_value_of_the_match(search, seed):
    objects, pattern = search
    prepared = prepare(pattern, algebra=True)
    for obj in objects:
        first = list(prepared.finder().matches(Formula(obj)))
        for match in [*first, *prepared.finder(vary="ab").all_matches(Formula(obj))]:
            assert have_one_value(filled(pattern, match.bindings), match.part, seed) is not False
        for match in first:
            assert all(obj.at(path) for paths in match.places.values() for path in paths)
            # The written part that is shown holds a match by itself.
            assert hit_lines([obj.at(match.path)], pattern), (obj, match)


@MANY
@given(searches)
def test_every_way_to_ask_gives_the_same_hits(search):
    objects, pattern = search
    prepared = prepare(pattern, algebra=True)
    possible, certain = bounds.possible(prepared.tree), bounds.certain(prepared.tree)
    for obj in objects:
        found = prepared.finder().is_hit(Formula(obj))
        assert any(prepared.finder().matches(Formula(obj))) == found
        assert prepared.finder(vary="abr").is_hit(Formula(obj)) == found
        assert is_hit(possible, normal(obj)) or not found
        assert found or not (certain and is_hit(certain, normal(obj)))
