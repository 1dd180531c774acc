"""The content dictionaries that ship with omsearch: current, valid, and true."""

import re
import tomllib

import pytest
from lxml import etree

from omsearch.documents import Formula
from omsearch.formats import popcorn, xml
from omsearch.objects import Symbol, symbols_in
from omsearch.patterns.build import build
from omsearch.patterns.matcher import is_hit
from omsearch.patterns.prepared import prepare
from scripts.build_cds import CDS, SOURCES, definitions, dictionaries
from tests.evaluation import Checker

FILES = sorted(CDS.rglob("*.ocd"))
SYMBOLS = {
    "patterns": "any bind argument all_of any_of none_of descendant self_or_descendant root",
    "patterns_ext": "any_run any_order is_number is_integer is_variable is_symbol is_string "
    "between in_cd named algebra where formula kind name value unit role is_a free_of like source "
    "line label",
}


def read(path):
    return xml.read(path.read_bytes(), str(path))


def examples():
    for cd in SYMBOLS:
        for example in etree.parse(CDS / f"{cd}.ocd").iter("{*}Example"):
            yield pytest.param(example, id=example.getparent().findtext("{*}Name"))


def laws():
    for path in sorted((SOURCES / "formulary").glob("*.toml")):
        for name, law in definitions(tomllib.loads(path.read_text(encoding="utf-8"))).items():
            for formula in law["FMP"]:
                given = law.get("given", {})
                yield pytest.param(path.stem, formula, given, id=f"{path.stem}:{name}")


def holds(dictionary, formula, given):
    values = {name: popcorn.parse(str(value)) for name, value in given.items()}
    return Checker(dictionary, values).holds(popcorn.parse(formula))


@pytest.fixture(scope="module")
def formulary():
    documents = [read(path) for path in FILES if path.parent.name == "formulary"]
    assert [problem for document in documents for problem in document.problems] == []
    return [formula for document in documents for formula in document.formulas]


def labels(pattern, formulary):
    return [formula.label for formula in formulary if is_hit(pattern, formula.object)]


def test_the_files_are_what_their_sources_give():
    expected = dict(dictionaries())
    assert sorted(expected) == FILES
    stale = [path.name for path in FILES if path.read_text(encoding="utf-8") != expected[path]]
    assert not stale, "run scripts/build_cds.py"


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_the_files_are_valid(path, data):
    etree.RelaxNG(file=str(data / "schemas/omcd2.rng")).assertValid(etree.parse(path))


@pytest.mark.parametrize("cd", SYMBOLS)
def test_each_pattern_symbol_is_defined_and_used_in_its_examples(cd):
    [dictionary] = read(CDS / f"{cd}.ocd").dictionaries
    expected = [Symbol.of(cd, name) for name in SYMBOLS[cd].split()]
    assert [definition.symbol for definition in dictionary.definitions] == expected
    for definition in dictionary.definitions:
        assert definition.symbol in symbols_in(definition.examples[0].object)


@pytest.mark.parametrize("example", list(examples()))
def test_examples_of_patterns(example):
    captions = re.findall(r"(Pattern|Finds|Does not find):", "".join(example.xpath("text()")))
    pattern, *objects = [f.object for f in xml.read(etree.tostring(example), "example").formulas]
    finder = prepare(pattern).finder()
    found = ["Finds" if finder.is_hit(Formula(obj)) else "Does not find" for obj in objects]
    assert ["Pattern", *found] == captions


@pytest.mark.parametrize(("dictionary", "formula", "given"), list(laws()))
def test_the_formulary_is_true(dictionary, formula, given):
    assert holds(dictionary, formula, given)


@pytest.mark.parametrize(
    ("dictionary", "formula", "given"),
    [
        ("algebra", "($a + $b)^2 = $a^2 + $b^2", {}),
        ("algebra", "root($x^2, 2) = $x", {}),
        ("algebra", "$x > 0 and $x < 0 ==> $x = $x", {}),
        ("algebra", "$x > 0 ==> log($x, 2) = ln($x) / ln(2)", {}),
        ("calculus", "int($x -> sin($x))($x) = cos($x) + $C", {}),
        ("calculus", "limit(0, both_sides, $x -> abs($x) / $x) = -1", {}),
        ("series", "sum(integer_interval(1, infinity), $k -> 1 / factorial($k)) = e", {}),
        ("logic", "$q and ($p ==> $q) ==> $p", {}),
        ("sets", "size(union($A, $B)) = size($A) + size($B)", {}),
        ("linear_algebra", "$A * $B = $B * $A", {}),
        ("physics", "$E = $h * $ν / 2", {"E": 3.973e-19, "h": 6.626e-34, "ν": 5.996e14}),
    ],
)
def test_a_false_formula_would_be_noticed(dictionary, formula, given):
    assert not holds(dictionary, formula, given)


def test_the_formulary_uses_only_published_symbols(formulary, data):
    cds = data / "openmath-cds"
    files = [*cds.glob("official/*.ocd"), cds / "experimental/combinat1.ocd"]
    published = {d.symbol for file in files for d in read(file).dictionaries[0].definitions}
    assert {symbol for f in formulary for symbol in symbols_in(f.object)} <= published


def test_the_formulary_has_two_hundred_different_formulas(formulary):
    assert len({formula.object for formula in formulary}) == len(formulary) >= 200


@pytest.mark.parametrize(
    ("pattern", "law"),
    [
        (".^(..+(.|(sum, product)))", "series:wallis_product"),
        ("int(?x -> ...(?x^2))", "calculus:elementary_integrals"),
        ("?a + ?a", "algebra:like_terms"),
        ("?a * ?a", "algebra:like_terms"),
        ("? * ?s / (? + ?s)", "rate_laws:michaelis_menten"),
        ("times(.~(?, ?s)) / plus(.~(?, ?s))", "rate_laws:monod"),
        ("?s^?n / (?^?n + ?s^?n)", "rate_laws:hill_equation"),
        ("sin(?x)^2 + cos(?x)^2", "trigonometry:pythagorean_identity"),
        ("?f(?a, ?b) = ?f(?b, ?a)", "sets:commutativity"),
        ("? / ..+(exp)", "physics:planck_law"),
        ("times(.,(?a, 1 - ?a / ?))", "rate_laws:logistic_growth"),
        ("sum(?, ?k -> ...(factorial(?k)))", "series:exponential_series"),
        ("times(.,(i, pi))", "trigonometry:euler_formula"),
        ("forall[$_, $_ -> ?]", "algebra:commutativity"),
        ("plus(??, ?a, ??, ?a, ??)", "algebra:like_terms"),
        ("sin(?x) + ??", "trigonometry:sum_to_product"),
        ('in_cd("transc1")(?x)', "trigonometry:tangent"),
        ('named("^k_?[0-9]+$")', "rate_laws:mass_action"),
    ],
)
def test_the_usual_patterns_find_something(formulary, pattern, law):
    assert f"FMP of {law}" in labels(build(popcorn.parse(pattern)), formulary)


def test_one_rate_law_is_found_only_in_any_order(formulary):
    exact = build(popcorn.parse("? * ?s / (? + ?s)"))
    assert "FMP of rate_laws:monod" not in labels(exact, formulary)
