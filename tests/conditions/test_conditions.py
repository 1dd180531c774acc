import pickle

import pytest

import omsearch
from omsearch.documents import Formula
from omsearch.errors import TimeLimitError
from omsearch.patterns.conditions.ontology import Ontology
from omsearch.patterns.prepared import prepare
from omsearch.scopes import Detail, Scope, Surroundings

HILL = "?S^?n / (?K + ?S^?n)"
HOLDERS = {6: "Hill", 30: "ruled", 39: "uptake", 45: "r2"}


def holders(hits):
    return " ".join(HOLDERS[hit.line] for hit in hits)


@pytest.mark.parametrize(
    ("pattern", "where", "expected"),
    [
        ("?", 'kind(formula) = "kineticLaw"', "uptake r2"),
        ("?", 'kind(formula) != "kineticLaw"', "Hill ruled"),
        ("?", 'in(kind(formula), {"assignmentRule", "functionDefinition"})', "Hill ruled"),
        ("?", 'name(formula) = "uptake" or name(formula) = "r2"', "uptake r2"),
        ("?", 'like(source(formula), "cell.xml$") and name(formula) = "uptake"', "uptake"),
        ("?", 'name(formula) = "uptake" and not is_a(formula, "SBO:0000176")', "uptake"),
        ("?", "free_of(formula, $s1)", "ruled r2"),
        ("?x", 'kind(?x) = "compartment"', "uptake"),
        ("?x", 'name(?x) = "ATP"', "uptake"),  # In the function, s1 is a bound variable.
        ("?x", '?x = "s1"', "Hill"),
        ("?x", 'name(?x) = "enzyme"', "uptake"),
        ("?x", 'like(name(?x), "(?i)^km$")', "uptake"),
        ("?x", 'unit(?x) = "mole"', "uptake"),
        ("?x", 'role(?x) = "reactant"', "uptake r2"),
        ("?x", 'role(?x) = "reactant" and role(?x) = "modifier"', "uptake"),
        ("?x", 'role(?x) = "product"', ""),
        ("?x", 'is_a(?x, "CHEBI:15422")', "uptake"),
        ("?x", "is_a(?x, <http://purl.obolibrary.org/obo/CHEBI_15422>)", "uptake"),
        ("?x", 'is_a(?x, "CHEBI:1542")', ""),
        ("?x^?n", "?n > 2", "ruled"),  # The local n hides the global one.
        ("?x^?n", "?n = -1.5", "r2"),
        ("?x^?n", "?n != 4", "r2"),  # Unknown makes even this false,
        ("?x^?n", "not ?n = 4", "Hill r2"),  # and so its negation true.
        ("?x^?n", "value(?x) = 0", "ruled r2"),
        ("?x^?n", "2 * ?n + 1 = value($n) * 2.25", "ruled"),
        ("?k * ?", "?k > 0", ""),  # A rule overrides the declared value.
        ("times(??, ?x, ??)", 'kind(?x) = "species"', "uptake"),
        ("times(?, ??rest)", "free_of(??rest, $K)", "r2"),
        (".|(?x^?, ?y * ?)", 'name(?y) = "ruled"', "r2"),
    ],
)
def test_conditions(corpus, pattern, where, expected):
    assert holders(corpus.search(pattern, where=where)) == expected
    assert corpus.count(pattern, where=where) == len(expected.split())


@pytest.mark.parametrize(
    ("pattern", "where", "expected"),
    [
        (HILL, 'kind(?S) = "species" and ?n > 2', "uptake"),
        (HILL, 'kind(formula) = "functionDefinition"', "Hill"),
        (HILL, "?n > 4", ""),
        ("?a * ?b", 'kind(?a) = "compartment" and name(?b) = "enzyme"', "uptake"),
        ("?K + ?", 'kind(?K) = "parameter"', "uptake"),
    ],
)
def test_conditions_up_to_algebra(cell, pattern, where, expected):
    assert holders(omsearch.load(cell).search(pattern, algebra=True, where=where)) == expected


def holds(where, pattern="?", formula="0", algebra=False, **declared):
    table = {name: ("parameter", name, value) for name, value in declared.items()}
    scope = Scope(surroundings=Surroundings(tables=[table]))
    finder = prepare(pattern, where=where, algebra=algebra).finder()
    return finder.is_hit(Formula(omsearch.parse(formula), scope=scope))


@pytest.mark.parametrize(
    "truth",
    [
        "0.1 + 0.2 = 0.3",
        "1 / 3 * 3 = 1",
        "1//4 = 0.25",
        "10^20 + 1 > 10^20",
        "602000000000000000000000 = 6.02e23",
        "root(-8, 3) = -2 and root(2, 2)^2 = 2",
        "log(10, 1000) = 3 and ln(e) = 1 and 0^0 = 1",
        "max({1, 2}) = 2 and min(1, 2) = 1 and abs(-2) = floor(2.5)",
        "INF > 1e308 and lt(1, 2, 3)",
        "false ==> false",
        '"a" < "b" and (1 < 2) = true',
    ],
)
def test_arithmetic_and_logic(truth):
    assert holds(truth)
    assert not holds(f"not ({truth})")


@pytest.mark.parametrize(
    "unknown", ["1 / 0", "ln(0)", "(-1)^0.5", "NAN", "INF - INF", "10^10^10", "exp(1e9)", "$y + 0"]
)
def test_what_has_no_value_makes_a_comparison_false(unknown):
    assert not holds(f"{unknown} = 1 or {unknown} != 1 or {unknown} < 1 or {unknown} >= 1")


@pytest.mark.parametrize(
    "part", ["-(2)", "-4 / $k", "$k - 4", "-2{sts:type -> Z}", '-based_integer(2, "10")', "-6//3"]
)
@pytest.mark.parametrize("algebra", [False, True])
def test_the_value_of_a_part(part, algebra):
    assert holds("?x = -2", "sin(?x)", f"sin({part})", algebra, k=2.0)


def test_two_placeholders_are_compared_by_value_or_else_as_written():
    assert holds("?a = ?b", "$f(?a, ?b)", "$f($k, 2)", k=2.0)
    assert holds("?a = ?b", "$f(?a, ?b)", "$f($y, $y)")
    assert holds("?a != ?b", "$f(?a, ?b)", "$f($y, $z)")
    assert not holds("?a = $k", "$f(?a)", "$f($j)", j=2.0, k=2.0)


@pytest.mark.parametrize("algebra", [False, True])
@pytest.mark.parametrize(
    ("pattern", "formula", "expected"),
    [
        ("sin(?x)", "sum($S, $k -> sin($k))", False),
        ("sin(?x)", "sum($S, $k{sts:type -> Z} -> sin($k + 0))", False),
        ("sin(?x)", "sum($S, $j -> sin($k))", True),
        ("sum(?, ? -> ?x * $y)", "sum($k, $k -> $k * $y)", False),
        ("sum(?x, ?)", "sum($k, $k -> $k)", True),
        ("diff(?x -> ?)", "diff($k -> $V)($k)", True),
    ],
)
def test_a_bound_variable_hides_a_declared_one(pattern, formula, expected, algebra):
    assert holds("?x = 2", pattern, formula, algebra, k=2.0) == expected


@pytest.mark.parametrize("flags", [{"any_order": True}, {"algebra": True}])
def test_the_match_shown_is_one_that_satisfies(cell, flags):
    pattern, where = "times($c, ?x, ??)", 'kind(?x) = "species"'
    hit, *_ = omsearch.load(cell).search(pattern, where=where, **flags)
    assert [str(match.bindings["x"]) for match in hit.matches][:1] == ["$enzyme"]


def test_values_and_pages(corpus):
    where = 'kind(?x) = "species"'
    values = [(str(value), count) for value, count in corpus.values("?x", "x", where=where)]
    assert values == [("$s2", 2), ("$enzyme", 1), ("$s1", 1)]
    assert holders(corpus.search("?x", limit=1, offset=1, where=where)) == "uptake"


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("kinf(?x) = 1", "unknown function `kinf`: did you mean `kind`"),
        ("mass(?x) > 1", "unknown function `mass`: choose kind, name"),
        ("kind(?x) = species", 'write "species" for a text'),
        ("?y > 1", r"no placeholder named y: it binds \?x"),
        ("?z > 1", "no placeholder named z"),
        ("? > 1", "expected a named placeholder"),
        ("?x", "expected true or false, but this is a part"),
        ("kind(?x) > 2", "expected a text, but this is a number\n  in 2"),
        ("name(?x) + 1 = 2", r"expected a number, but this is a text\n  in name\(\?x\)"),
        ("kind(?x, 1) = 1", r"write kind\(\?x\)"),
        ("kind = 1", "kind is a function"),
        ("sin(1, 2) = 1", "wrong number of arguments"),
        ("source(?x) = 1", r"source\(formula\)"),
        ("is_a(?x, 1)", "wrong arguments"),
        ('like(?x, "(")', "cannot use the regular expression"),
        ("$f(?x)", r"cannot use \$f"),
        ("", "there is none"),
        (3, "not int"),
    ],
)
def test_mistakes(where, message):
    with pytest.raises(omsearch.OmsearchError, match=message):
        prepare("?x + .!(?z)", where=where)


def test_a_search_travels_as_one_object(cell):
    search = prepare(HILL, algebra=True, where='kind(?S) = "species"')
    corpus = omsearch.load(cell)
    for format in ("popcorn", "xml", "json"):
        travelled = omsearch.loads(omsearch.dumps(search.object, format))
        assert holders(corpus.search(travelled)) == "uptake"
    assert corpus.count(search.object, where="?n < 2") == 0
    assert corpus.count('patterns_ext:where(?x, kind(?x) = "compartment")') == 1
    assert pickle.loads(pickle.dumps(search)) == search


def test_only_a_condition_that_asks_for_declarations_needs_them():
    assert prepare("?a + ?b", where="free_of(?a, ?b)").detail == Detail.FORMULAS
    assert prepare("?a + ?b", where="?a > 1").unconditional().detail == Detail.DECLARATIONS


class Nucleotides(Ontology):
    def is_a(self, context, part, declared, term):
        return super().is_a(context, part, declared, term.replace("36976", "15422"))


def test_is_a_asks_the_ontology(corpus):
    search = prepare("?x", where='is_a(?x, "CHEBI:36976")')
    assert corpus._engine.count(search) == 0
    assert corpus._engine.count(search.changed(ontology=Nucleotides()).changed(by_value=True)) == 1


@pytest.mark.timeout(20)
def test_trying_every_way_ends_in_time(tmp_path):
    (tmp_path / "long.pop").write_text(" + ".join(f"$x{n}" for n in range(300)))
    with pytest.raises(TimeLimitError):
        omsearch.load(tmp_path).count(
            "plus(??, ?a, ??, ?b, ??, ?c, ??)", where="?a + ?b + ?c > 0", timeout=0.2
        )
