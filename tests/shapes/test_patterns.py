"""A shape's pattern finds all its members with `--algebra`."""

import itertools

import pytest
from hypothesis import given, settings

import omsearch
from omsearch.documents import Formula
from omsearch.patterns.prepared import prepare
from tests.algebra.searches import formulas


def assert_found(corpus, shapes):
    located = {}
    for hit in corpus.search("?"):
        formula = Formula(hit.formula, scope=hit.scope)
        located.setdefault((hit.source, hit.line, hit.label), []).append(formula)
    assert shapes
    for shape in shapes:
        is_hit = prepare(str(shape.pattern), algebra=True).finder().is_hit
        assert all(any(map(is_hit, located[each])) for each in shape.locations), shape


def pattern_of(text):
    corpus = omsearch.load(omsearch.parse(text))
    assert_found(corpus, shapes := corpus.shapes())
    return str(shapes[0].pattern)


@pytest.mark.parametrize(
    ("formula", "pattern"),
    [
        ("$V * $S * ($K + $S)^-1", ".^(?S * ?V / (?K + ?S))"),
        ("$x + int($x -> $x)", ".^(?x + int(?x_2 -> ?x_2))"),
        ("layout:subscript($K, $m) - 0.5", ".^(?K_m - 0.5)"),
        ("$i -> layout:subscript($x, $i)", ".^(?i -> layout:subscript(?x, ?i))"),
        ("$f()", ".^(?f(.~()))"),
        ("$_ + $'a b'", ".^(?_ + ?'a b')"),
        ("sin(?)", '.^(sin(in_cd("patterns")))'),
        ("forall[$x{sin -> 1} -> $x]", ".^(forall[?x{sin -> 1} -> ?x])"),
    ],
)
def test_patterns_read_like_their_formulas(formula, pattern):
    assert omsearch.parse(pattern_of(formula)) == omsearch.parse(pattern)


def listed(form, count, between):
    return between.join(form.format(n=n, m=n + 1) for n in range(count))


LARGE = {
    "sum": listed("$x{n} * sin($x{n})", 200, " + "),
    "difference": listed("$x{n} / $y{n}", 200, " - "),
    "chain": listed("$x{n} * $x{m}", 40, " + "),
    "product": listed("$x{n} / ($k{n} + $x{n})", 12, " * "),
    "pairs": " + ".join(f"$x{a} * $x{b}" for a, b in itertools.combinations(range(6), 2)),
    "conjunction": listed("$x{n} < 1", 200, " and "),
    "call": f"$f({listed('$x{n}', 600, ', ')})",
    "lambda": f"{listed('$x{n}', 200, ', ')} -> $x0",
    "nest": "sin(" * 300 + "$x" + ")" * 300,
    "fraction": listed("1 + $x{n} / (", 60, "") + "$y" + ")" * 60,
}


@pytest.mark.parametrize("name", LARGE)
def test_a_large_formula_gets_a_looser_pattern(name):
    pattern = omsearch.parse(pattern_of(LARGE[name]))
    assert omsearch.parse("?") in pattern.parts() or omsearch.parse("??") in pattern.parts()
    assert name == "lambda" or pattern.size > 20


@settings(max_examples=60)
@given(formulas)
def test_generated_formulas(formula):
    corpus = omsearch.load(formula)
    assert_found(corpus, corpus.shapes())


def test_the_formulary_and_its_matches():
    corpus = omsearch.load()
    assert_found(corpus, corpus.shapes())
    assert_found(corpus, corpus.shapes("exp(?)", algebra=True))


def test_some_of_biomodels(biomodels):
    corpus = omsearch.load(*sorted(biomodels.iterdir())[::100])
    assert_found(corpus, corpus.shapes())
