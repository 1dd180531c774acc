from pathlib import Path

import pytest

import omsearch
from omsearch import OmsearchError, parse
from omsearch.corpus.hit import as_json
from omsearch.documents import Formula
from omsearch.normal.form import Normalizer
from omsearch.patterns.algebra import bounds
from omsearch.patterns.matcher import is_hit
from omsearch.patterns.prepared import prepare
from tests.algebra.searches import hit_lines
from tests.meanings import read_cases
from tests.running import run

SATURATION = "?V * ?S / (?K + ?S)"
MODEL = """<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>
<listOfFunctionDefinitions><functionDefinition id="mm">
<math xmlns="http://www.w3.org/1998/Math/MathML"><lambda><bvar><ci>a</ci></bvar>
<apply><divide/><ci>a</ci><apply><plus/><cn>1</cn><ci>a</ci></apply></apply></lambda></math>
</functionDefinition></listOfFunctionDefinitions><listOfRules><assignmentRule variable="v">
<math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k</ci>
<apply><ci>mm</ci><ci>s</ci></apply></apply></math></assignmentRule></listOfRules></model></sbml>"""


def matches(pattern, formula):
    found = prepare(pattern, algebra=True).finder().matches(Formula(parse(formula)))
    return [(m.path, str(m.part), {n: str(v) for n, v in m.bindings.items()}) for m in found]


@pytest.mark.parametrize(
    ("pattern", "formulas", "hits"), read_cases(Path(__file__).with_name("meanings.txt"))
)
def test_meanings(pattern, formulas, hits):
    assert hit_lines(formulas, pattern) == hits
    checked = prepare(pattern, algebra=True).tree
    forms = dict(enumerate((Normalizer().normal_form(f, {}).object for f in formulas), 1))
    assert all(is_hit(bounds.possible(checked), forms[line]) for line in hits)
    if certain := bounds.certain(checked):
        assert {line for line, form in forms.items() if is_hit(certain, form)} <= set(hits)


@pytest.mark.parametrize(
    ("pattern", "formula", "path", "text", "bindings"),
    [
        (SATURATION, "$z * $a * $S / ($K + $S)", (), None, {"V": "$z * $a", "S": "$S", "K": "$K"}),
        ("?s / (1 + ?s)", "$v * ($s / ($s + 1))", (2,), "$s / ($s + 1)", {"s": "$s"}),
        ("?s / (1 + ?s)", "$v * $s / ($s + 1)", (), "$s / ($s + 1)", {"s": "$s"}),
        (
            "exp((?v - ?h) / ?k)",
            "exp(-($V + 7) / 2.3)",
            (),
            None,
            {"v": "$V", "h": "-7", "k": "-2.3"},
        ),
        (
            "ln(?a + $c)",
            "ln($c - $b + $a / $d)",
            (),
            "ln($c + $a / $d - $b)",
            {"a": "$a / $d - $b"},
        ),
        ("?x^2", "$a + $y * $b * $y", (2,), "$y^2", {"x": "$y"}),
        ("1 / (? + ?)", "$c * (1 / ($a + $b))", (2,), "1 / ($a + $b)", {}),
        ("exp(-?k * ?a)", "exp(-0.5 * $t)", (), None, {"k": "0.5", "a": "$t"}),
        ("?k * ?a", "2 * $c * $x", (), None, {"k": "2 * $c", "a": "$x"}),
        ("?z + ?a", "$x + $y + 3", (), None, {"z": "$x", "a": "$y + 3"}),
        ("?a - ?b", "-$x - $y", (), None, {"a": "-$x", "b": "$y"}),
        ("is_number * ?x", "-2 * $y", (), None, {"x": "$y"}),
        ("exp(?u)", "exp(($V + 1) / 5)", (), None, {"u": "($V + 1) / 5"}),
        ("exp(?u)", "exp($V / -2.5)", (), "exp(-$V / 2.5)", {"u": "-$V / 2.5"}),
        ("exp(?u)", "exp(0.2 * $V)", (), None, {"u": "0.2 * $V"}),
    ],
)
def test_a_match_reads_naturally_at_its_written_place(pattern, formula, path, text, bindings):
    assert matches(pattern, formula) == [(path, text or formula, bindings)]


def test_a_number_is_highlighted_where_it_was_written():
    finder = prepare("exp((?v - ?h) / ?k)", algebra=True).finder()
    [match] = finder.matches(Formula(parse("exp(-($V - 40) / 6.8)")))
    assert match.places == {"v": ((1, 1, 1, 1),), "h": ((1, 1, 1, 2),), "k": ((1, 2),)}


def test_equal_matches_in_two_places_come_in_the_written_order():
    found = matches("?x^2", "sin($b * $b) + $a^2 + $b^2")
    assert [(path, text) for path, text, _ in found] == [
        ((1, 1), "$b^2"),
        ((2,), "$a^2"),
        ((3,), "$b^2"),
    ]


def test_a_match_inside_a_function_leads_to_the_call(tmp_path):
    (path := tmp_path / "model.xml").write_text(MODEL)
    definition, rule = omsearch.load(path).search("?s / (1 + ?s)", algebra=True)
    assert [match.path for match in definition.matches] == [(2,)]
    assert as_json(rule)["formula"] == "$k * $mm($s)"
    assert as_json(rule)["matches"] == [
        {"path": [2], "text": "$s / (1 + $s)", "bindings": {"s": "$s"}}
    ]
    assert rule.matches[0].places == {"s": ((2, 1), (2, 1))}


def test_values_have_one_spelling_and_leave_nothing_over(tmp_path):
    (path := tmp_path / "laws.pop").write_text("$v * $c * $s / (1 + $s)\n$s / ($s + 2) * $c * $v")
    values = omsearch.load(path).values(SATURATION, "V", algebra=True)
    assert [(str(value), count) for value, count in values] == [("$c * $v", 2)]


def test_the_search_travels_as_one_object(tmp_path):
    (path := tmp_path / "pattern.xml").write_text(
        omsearch.dumps("patterns_ext:algebra(?x^2)", "xml")
    )
    assert run("search", "-c", "-f", path, "-", input="$y * $y").out == "1\n"


@pytest.mark.parametrize(
    "words", [("compile", "-a", "?x^2"), ("rewrite", "-a", "?x^2", "?x", "-")], ids=lambda w: w[0]
)
def test_commands_that_refuse_it_say_why(words):
    result = run(*words, input="$x^2")
    assert (result.status, result.out) == (2, "")
    assert "normal form" in result.err


@pytest.mark.parametrize("pattern", ["?a / ?a", "sin(patterns_ext:algebra(1))"])
def test_a_pattern_that_cannot_mean_what_it_says_is_refused(pattern):
    with pytest.raises(OmsearchError, match="algebra"):
        prepare(pattern, algebra=True)


def test_advice_names_the_hits_that_only_an_exact_search_has(tmp_path):
    (path := tmp_path / "model.xml").write_text(MODEL)
    assert "Without --algebra there would be 1 hit" in run("search", "-a", "$mm(?)", path).err


def test_a_symbol_that_no_normal_form_has_is_warned_of():
    assert "write root(?, 2)" in run("search", "-a", "root", "-", input="root($x, 2)").err


@pytest.mark.timeout(60)
@pytest.mark.parametrize(
    ("pattern", "is_found"),
    [
        ("?a + ?b + ?c + ?d + ?e + ?f", True),
        ("?a + ?a", False),
        ("?a + ?b - ?c", False),
        ("? * ? + " * 12 + "sin(?)", False),
        ("? * ? + " * 12 + "? - ?", False),
        ("?a * ?x + ?b * ?x", False),
        ("plus(.,(?a, ?b, ?a * ?b))", False),
    ],
)
def test_a_long_sum_is_answered(pattern, is_found):
    formula = parse(" + ".join(f"$k{n} * $x{n}" for n in range(200)))
    assert bool(hit_lines([formula], pattern)) == is_found


def test_a_match_in_a_long_sum_is_shown_without_trying_every_way(monkeypatch):
    monkeypatch.setattr("omsearch.patterns.algebra.matcher.MAX_ALGEBRA_STEPS", 5_000)
    formula = " + ".join(f"$k{n} * $x" for n in range(200))
    assert [each["x"] for _, _, each in matches("?a * ?x + ?b * ?x", formula)] == ["$x"] * 100


@pytest.mark.parametrize(
    ("pattern", "formula", "parts"),
    [
        ("?S / (1 + ?S)", "$a / (1 + $a) * $k * ($b / (1 + $b))", "$a / (1 + $a); $b / (1 + $b)"),
        ("1 / (1 + ?u)", "$g / ((1 + $a) * (1 + $b))", "1 / (1 + $a); 1 / (1 + $b)"),
        (".|(1 / ln(?), sin(?) * 2)", "2 * sin($a) / ln($b)", "1 / ln($b); 2 * sin($a)"),
        ("sin(?) + cos(?)", "sin($a) + cos($a) + sin($b)", "sin($a) + cos($a)"),
        ("?V * ?S / (1 + ?S)", "$a / (1 + $a) * $b / (1 + $b)", "$a * $b / ((1 + $a) * (1 + $b))"),
    ],
)
def test_matches_that_share_no_operand_are_all_listed(pattern, formula, parts):
    assert sorted(part for _, part, _ in matches(pattern, formula)) == parts.split("; ")


def test_each_factor_has_its_row_and_its_value():
    corpus = omsearch.load(parse("$a * $b / ((2 + $a * $b) * (3 + $c) * (4 + $d)) * $c * $d"))
    pattern = "?S / (?K + ?S)"
    assert [row["?K"] for row in corpus.table(pattern, algebra=True)] == [2, 3, 4]
    assert [row["?K"] for row in corpus.table(pattern, algebra=True, where="?K > 2")] == [3, 4]
    assert {str(value) for value, _ in corpus.values(pattern, "K", algebra=True)} == set("234")


@pytest.mark.parametrize(
    ("pattern", "where", "formula"),
    [
        ("?a + ?b", "?a > 1", " + ".join(f"$x{n}" for n in range(200))),
        (
            "?k * ?x - ?r * ?y",
            "?x > 1 and ?y > 1",
            "$a * $b * $c * $d * $e * $f * $g * $h - " * 2 + "0",
        ),
    ],
)
def test_a_condition_does_not_multiply_the_ways(pattern, where, formula, monkeypatch):
    monkeypatch.setattr("omsearch.patterns.algebra.matcher.MAX_ALGEBRA_STEPS", 5_000)
    assert omsearch.load(parse(formula)).count(pattern, algebra=True, where=where) == 0


def test_a_name_that_is_local_to_a_negation_is_not_tested_there():
    corpus = omsearch.load(parse("sin($a + $b)"))
    pattern = ".|(cos(?x), sin(.!(?x + ?y)))"
    assert corpus.count(pattern, algebra=True, where='not like(name(?x), ".")') == 0


def test_a_sum_with_too_many_matches_is_counted_but_not_listed(monkeypatch):
    monkeypatch.setattr("omsearch.patterns.algebra.finder.MAX_ALGEBRA_STEPS", 50)
    corpus = omsearch.load(parse(" + ".join(f"sin($x{n})" for n in range(30))))
    assert corpus.count("sin(?) + sin(?)", algebra=True) == 1
    with pytest.raises(OmsearchError, match="too many matches to list"):
        corpus.table("sin(?) + sin(?)", algebra=True)


@pytest.mark.timeout(60)
def test_too_many_ways_are_refused_with_the_formulas_place(monkeypatch):
    monkeypatch.setattr("omsearch.patterns.algebra.matcher.MAX_ALGEBRA_STEPS", 5_000)
    formula = parse(" + ".join(f"$k{n} * $x{n} * $y{n}" for n in range(200)))
    finder = prepare("?a * ?x + ?b * ?x + ?c * ?x", algebra=True).finder()
    with pytest.raises(OmsearchError, match=r"long\.pop:7: there are too many ways"):
        finder.is_hit(Formula(formula, "long.pop", 7))


def test_the_public_cases(shared):
    for row in (shared / "cases" / "algebra.tsv").read_text(encoding="utf-8").splitlines()[1:]:
        pattern, formula, answer = row.split("\t")
        assert bool(hit_lines([parse(formula)], pattern)) == (answer == "yes"), row
