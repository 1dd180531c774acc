from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from omsearch import parse
from omsearch.corpus.hit import value_text
from omsearch.documents import Formula
from omsearch.patterns import tree
from omsearch.patterns.backtracking import assign
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.prepared import prepare
from tests import reference
from tests.searches import searches


def bindings(matches):
    return [{name: value_text(value) for name, value in m.bindings.items()} for m in matches]


def matcher(pattern, *vary):
    return Matcher(prepare(pattern).tree, vary)


def test_matches_come_outermost_first_with_the_places_of_names():
    matches = list(matcher("?a + ?a").matches(parse("(1 + 1) + (1 + 1)")))
    assert [match.path for match in matches] == [(), (1,), (2,)]
    assert bindings(matches) == [{"a": "1 + 1"}, {"a": "1"}, {"a": "1"}]
    assert matches[2].places == {"a": ((2, 1), (2, 2))}


def test_a_bound_variable_is_named_without_its_attributions():
    (match,) = matcher("?x -> ?").matches(parse("$y{sts:type -> Z} -> 1"))
    assert (match.bindings, match.places) == ({"x": parse("$y")}, {"x": ((1, 0),)})


def test_the_rest_of_any_order_keeps_its_order():
    matches = matcher("plus(.~(sin(?x), ??rest))").matches(parse("3 + sin(1) + 2"))
    assert bindings(matches) == [{"x": "1", "rest": "3, 2"}]


def test_every_split_is_tried_for_a_name_that_is_varied():
    matches = matcher("plus(??a, ??b)", "a").all_matches(parse("1 + 2"))
    assert [each["a"] for each in bindings(matches)] == ["", "1", "1, 2"]


def test_names_in_none_of_are_not_bound():
    assert bindings(matcher("sin(.!(cos(?a)))").matches(parse("sin(1)"))) == [{}]


@pytest.mark.parametrize(
    ("pattern", "formula"),
    [
        ("plus(.~(" + "is_number, " * 14 + "0, ??))", "+".join("1" * 40)),
        ("plus(.~(" + "?a, " * 21 + "??))", "+".join("1" * 20 + "2" * 20)),
        ("plus(.~(" + "? * ?a, " * 21 + "??))", "+".join(f"{n} * {n % 2}" for n in range(40))),
        ("plus(" + "??, 1, " * 10 + "0, ??)", "+".join("1" * 60)),
        ("..+(" * 6 + "0" + ")" * 6, "sin(" * 150 + "1" + ")" * 150),
    ],
    ids=["any order", "one name", "one factor", "runs", "descendants"],
)
@pytest.mark.timeout(30)
def test_failures_do_not_multiply(pattern, formula):
    """Plain backtracking would not finish these."""
    assert not matcher(pattern).is_hit(parse(formula))


@settings(max_examples=max(600, settings.default.max_examples))
@given(searches())
def test_matches_and_bindings_are_those_of_the_definition(search):
    formulas, pattern = search
    checked = prepare(pattern).tree
    for formula in formulas:
        expected = reference.matches(checked, formula)
        first = list(Matcher(checked).matches(formula))
        assert [match.path for match in first] == list(expected)
        assert all(dict(match.bindings) in expected[match.path] for match in first)
        for name in tree.names(checked):
            found = Matcher(checked, [name]).all_matches(formula)
            assert {(m.path, m.bindings[name]) for m in found if name in m.bindings} == {
                (path, way[name]) for path, ways in expected.items() for way in ways if name in way
            }


@given(searches())
def test_names_stand_at_their_places(search):
    formulas, pattern = search
    for formula in formulas:
        for match in matcher(pattern).matches(formula):
            assert formula.at(match.path) == match.part
            for name, value in match.bindings.items():
                parts = value if isinstance(value, tuple) else (value,)
                assert {formula.at(path) for path in match.places[name]} == set(parts)


@given(st.lists(st.lists(st.integers(0, 4), unique=True), max_size=5))
def test_an_assignment_is_found_if_there_is_one(options):
    valid = [
        list(choice)
        for choice in permutations(range(5), len(options))
        if all(chosen in offered for chosen, offered in zip(choice, options, strict=True))
    ]
    assert assign(options) in (valid or [None])


@pytest.mark.timeout(30)
@pytest.mark.parametrize("flag", ["any_order", "algebra"])
def test_nested_unordered_operators_do_not_double_the_work(flag):
    formula = parse("$x + $y * (" * 16 + "1 + $z" + ")" * 16)
    assert prepare(formula, **{flag: True}).finder().is_hit(Formula(formula))
