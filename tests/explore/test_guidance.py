import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from omsearch import dumps, parse
from omsearch import pattern_symbols as cd
from omsearch.corpus.hit import value_text
from omsearch.corpus.memory import MemoryEngine
from omsearch.explore import guidance
from omsearch.explore.by_example import exactly, like, outline
from omsearch.explore.guidance import guide
from omsearch.limits import MAX_DEPTH
from omsearch.objects import Application, Variable
from omsearch.patterns.prepared import prepare
from tests.searches import as_document, free_patterns, hit_lines, searches, terms


def engine_of(formulas):
    return MemoryEngine([as_document([parse(f) if isinstance(f, str) else f for f in formulas])])


def suggestions(formulas, pattern, **flags):
    """For each hole, the narrower patterns and their counts."""
    return [
        {dumps(s.pattern): s.hits for s in by_operator + by_value}
        for _, by_operator, by_value in guide(engine_of(formulas), parse(pattern), **flags).guides
    ]


CASES = {
    "counts are of hits, not of matches": (
        ["sin($x) + sin($x)", "sin($x)", "sin(2 * $y)"],
        "sin(?)",
        [{"sin(is_variable)": 2, "sin(? * ?)": 1, "sin($x)": 2, "sin(2 * $y)": 1}],
    ),
    "a repeated name stays equal": (
        ["$x^2 + $x^2", "$x^2 + $y^2"],
        "?a + ?a",
        [{".&(?a, ?^?) + ?a": 1, "$x^2 + $x^2": 1}],
    ),
    "alternatives without the hole go": (
        ["sin(1)", "cos(1)"],
        ".|(sin(?), cos(1))",
        [{"sin(is_number)": 1, "sin(1)": 1}],
    ),
    "none_of has no holes, but sees values": (
        ["1 = 2", "1 = 1"],
        "?a = .!(?a, sin(?))",
        [{".&(?a, is_number) = .!(?a, sin(?))": 1, "1 = .!(1, sin(?))": 1}],
    ),
    "a name that is given to a pattern": (
        ["sin(1) * sin(1)", "sin(2) * sin(1)"],
        'sin(){patterns:bind -> "s"} * ?s',
        [
            {
                'sin(){bind -> "s"} * .&(?s, sin(?))': 1,
                'sin(){bind -> "s"} * .&(?s, sin(1))': 1,
            }
        ],
    ),
    "bound variables": (
        ["$t -> 1", "$u{sts:type -> 1} -> 1"],
        "? -> 1",
        [{"$t -> 1": 1, "$u -> 1": 1}],
    ),
    "runs": (
        ["plus(1)", "1 + 2 + 3"],
        "1 + ??",
        [{"plus(1)": 1, "1 + ? + ?": 1, "1 + 2 + 3": 1}],
    ),
    "an empty run is not any arguments": (
        ["plus()", "plus(1)"],
        "plus(??)",
        [{"plus(.~())": 1, "plus(?)": 1, "plus(1)": 1}],
    ),
    "a repeated run": (
        ["[1] = [1]", "[1] = [2]"],
        "[??r] = [??r]",
        [{"[?r1] = [?r1]": 1, "[1] = [1]": 1}],
    ),
    "pattern symbols in the data": (
        ["sin(?)", "sin($_)", "sin($x)"],
        "sin(?)",
        [
            {
                "sin(is_symbol)": 1,
                "sin(is_variable)": 2,
                'sin(in_cd("patterns"))': 1,
                'sin(named("^_$"))': 1,
                "sin($x)": 1,
            }
        ],
    ),
    "no holes": (["sin(1)"], "sin()", []),
}


@pytest.mark.parametrize(("formulas", "pattern", "expected"), CASES.values(), ids=CASES)
def test_suggestions(formulas, pattern, expected):
    normal = [{dumps(text): count for text, count in each.items()} for each in expected]
    assert suggestions(formulas, pattern) == normal


def test_counts_follow_the_flags():
    formulas = ["$x + 2", "2.0 + $x"]
    assert suggestions(formulas, "$x + ?")[0]["$x + 2"] == 1
    assert suggestions(formulas, "$x + ?", any_order=True, by_value=True)[0]["$x + 2"] == 2


def test_a_sample_is_declared_and_counts_stay_whole(monkeypatch):
    monkeypatch.setattr(guidance, "SAMPLE", 2)
    found = guide(engine_of(["sin(1)", "sin(1)", "sin(2)", "sin(1)"]), parse("sin(?)"))
    assert (found.examined, found.is_sample) == (2, True)
    assert [(value_text(s.filling), s.hits) for s in found.guides[0].by_value] == [("1", 3)]
    assert not guide(engine_of(["sin(1)", "sin(2)"]), parse("sin(?)")).is_sample


def test_without_patience_counts_are_lower_bounds():
    found = guide(engine_of(["sin(1)", "sin(2)"]), parse("sin(?)"), patience=0)
    assert (found.examined, found.is_sample) == (1, True)
    assert [(s.hits, s.is_exact) for s in found.guides[0].by_operator] == [(1, False)]


@given(searches(), st.booleans(), st.booleans(), st.sampled_from([0, math.inf]))
def test_a_suggestion_has_the_hits_that_it_promises(search, any_order, by_value, patience):
    formulas, pattern = search
    flags = {"any_order": any_order, "by_value": by_value}
    for _, *shelves in guide(engine_of(formulas), pattern, **flags, patience=patience).guides:
        for suggestion in (each for shelf in shelves for each in shelf):
            typed = prepare(dumps(suggestion.pattern), **flags).object
            total = len(hit_lines(formulas, typed))
            assert total >= suggestion.hits > 0
            assert total == suggestion.hits or not patience


@given(searches())
def test_a_suggestion_finds_nothing_new(search):
    formulas, pattern = search
    before = set(hit_lines(formulas, pattern))
    for _, *shelves in guide(engine_of(formulas), pattern).guides:
        for suggestion in (each for shelf in shelves for each in shelf):
            assert set(hit_lines(formulas, suggestion.pattern)) <= before


@pytest.mark.parametrize(
    ("part", "expected"),
    [
        ("$V * $S / ($K + $S)", "?V * ?S / (?K + ?S)"),
        ("int($x -> $x^2)", "int(?x -> ?x^2)"),
        ("$x", "$x"),
        ("sin", "sin"),
        ("plus()", "plus(.~())"),
    ],
)
def test_the_like_of_a_part(part, expected):
    assert dumps(like(parse(part))) == expected


@settings(max_examples=300)
@given(terms | free_patterns, st.sampled_from([exactly, like, outline]))
def test_a_part_matches_the_patterns_made_of_it(part, make):
    assert hit_lines([part], Application(cd.ROOT, [parse(dumps(make(part)))])) == [1]


def test_huge_parts_give_patterns_within_the_limits():
    deep = Variable("x")
    for _ in range(MAX_DEPTH - 1):
        deep = Application(parse("sin"), [deep])
    wide = Application(parse("plus"), [Variable(f"x{n}") for n in range(100_000)])
    assert dumps(like(wide)) == "plus(??)"
    assert hit_lines([deep, wide], like(deep)) == [1]
    assert suggestions([deep, wide], ".^(?)") == [{".^(sin(?))": 1, ".^(plus(??))": 1}]
