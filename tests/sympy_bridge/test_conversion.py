"""SymPy expressions as objects, and objects as SymPy expressions."""

import pickle
import subprocess
import sys

import pytest
import sympy as sp

import omsearch
from omsearch import OmsearchError, parse
from omsearch.limits import MAX_DEPTH
from omsearch.objects import Application, String, Variable
from omsearch.sympy_bridge import object_for, table

a, b, k, n, x, y = sp.symbols("a b k n x y")
f = sp.Function("f")

BOTH_WAYS = [
    ("$a * $x / ($b + $x)", a * x / (b + x)),
    ("$a - 2 * $b + $x", a - 2 * b + x),
    ("-$x / (2 * $y^2)", -x / (2 * y**2)),
    ("-1 / $x", -1 / x),
    ("-0.5 * $x", -0.5 * x),
    ("1 / root($x, 2)", 1 / sp.sqrt(x)),
    ("$x^(2//3)", x ** sp.Rational(2, 3)),
    ("-infinity", -sp.oo),
    ("$f($x, 1) = exp(-$x)", sp.Eq(f(x, 1), sp.exp(-x))),
    ("?u + sin(?u)", sp.Wild("u") + sp.sin(sp.Wild("u"))),
    ("max({$a, $b})", sp.Max(a, b)),
    ("piecewise(piece($a, $x < 0), otherwise($b))", sp.Piecewise((a, x < 0), (b, True))),
    ("$x, $y -> $x * $y", sp.Lambda((x, y), x * y)),
    ("diff($x -> $y)($x)", sp.Derivative(y, x)),
    ("nthdiff(2, $x -> $f($x))($x)", f(x).diff(x, 2)),
    ("partialdiffdegree([1, 2], 3, ($x, $y -> $f($x, $y)))($x, $y)", f(x, y).diff(x, y, y)),
    ("int($x -> $x^2)($x)", sp.Integral(x**2, x)),
    ("defint(oriented_interval(0, $a), $x -> $x)", sp.Integral(x, (x, 0, a))),
    (
        "sum(integer_interval(1, $n), $k -> layout:subscript($x, $k))",
        sp.Sum(sp.Indexed(x, k), (k, 1, n)),
    ),
    ("limit(0, above, $x -> 1 / $x)", sp.Limit(1 / x, x, 0)),
    ("in($x, interval_oc(0, 1))", sp.Contains(x, sp.Interval.Lopen(0, 1))),
    (
        "determinant(matrix(matrixrow($a, 1), matrixrow(0, $b)))",
        sp.Determinant(sp.Matrix([[a, 1], [0, b]])),
    ),
    ("sympy:besselj(1, $x)", sp.besselj(1, x)),
    ("sympy:Mod($a, 2)", sp.Mod(a, 2)),
    ("sympy:ComplexInfinity", sp.zoo),
]


@pytest.mark.parametrize(("text", "expression"), BOTH_WAYS, ids=[text for text, _ in BOTH_WAYS])
def test_both_ways(text, expression):
    assert omsearch.dumps(expression) == str(parse(text))
    assert sp.sympify(parse(text)) == expression


def test_every_row_of_the_table():
    square = sp.ImmutableMatrix([[a, b], [x, y]])
    samples = {table.SET: [sp.FiniteSet(a), sp.FiniteSet(b)], table.MATRIX: [square]}
    for symbol, row in table.OPERATORS.items():
        arguments = samples.get(row.takes, [x, y])[: row.arity or 2]
        arguments = [x, sp.S.Reals] if row.sympy_class is sp.Contains else arguments
        expression = sp.sympify(Application(symbol, map(object_for, arguments)))
        assert expression == row.sympy_class(*arguments)
        assert sp.sympify(object_for(expression)) == expression
    for symbol, constant in table.CONSTANTS.items():
        assert (sp.sympify(symbol), object_for(constant)) == (constant, symbol)


@pytest.mark.parametrize(
    ("text", "expression"),
    [
        ("log(2, $x)", sp.log(x, 2)),
        ('based_integer(16, "FF") + one', 256),
        ("layout:subscript($K, $c * $a * $t)", sp.Symbol("K_cat")),
        ("diff($f)($x)", f(x).diff(x)),
        ("$x = $x", sp.Eq(x, x, evaluate=False)),
        ("remainder(-7, 2)", -1),
        ("INF", sp.oo),
    ],
)
def test_to_sympy(text, expression):
    assert sp.sympify(parse(text)) == expression


@pytest.mark.parametrize(
    "text",
    [
        "sbml:delay($x, sbml:time)",
        "gcd($a, $b)",
        "ln($a, $b)",
        "$k * ($x > 1)",
        "$f($x) and $p",
        "forall[$x -> $x > 0]",
        "$f -> $f(1)",
        'sin($x{sbml:units -> "mole"})',
        'error:unhandled_symbol!("x", %aGk=%, #other)',
        "diff($f)",
        "max($A)",
        "transpose($B * $A)",
        "piecewise(1, 2)",
        "sympy:sympify(1)",
        "$gcd($'sbml:time')",
    ],
)
def test_what_has_no_counterpart_survives(text):
    expression = sp.sympify(parse(text))
    assert (
        object_for(expression) == object_for(pickle.loads(pickle.dumps(expression))) == parse(text)
    )


def test_a_float_keeps_its_precision():
    for number in sp.Float("0.1", 50), sp.Float("1e-400"):
        assert sp.Rational(sp.sympify(object_for(number))) == sp.Rational(number)


def test_text_is_never_parsed():
    assert sp.sympify(Variable("1 + 1")) == sp.Symbol("1 + 1")
    for obj in String("1 + 1"), Application(parse("sympy:erf"), [String("1 + 1")]):
        assert object_for(sp.sympify(obj)) == obj


@pytest.mark.timeout(60)
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("9^9^9", "huge"),
        ("(2 * $x)^(10^9)", "huge"),
        ("factorial(10^9)", "huge"),
        ("? + 1", "give each placeholder a name"),
        ("$x, $x -> 1", "distinct variables"),
    ],
)
def test_objects_that_are_refused(text, message):
    with pytest.raises(OmsearchError, match=message):
        sp.sympify(parse(text))


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (sp.O(x), "Order has no counterpart"),
        (sp.Wild("w", properties=[callable]), "use where="),
        (sp.Derivative(f(x) ** 2, f(x)), "no derivative with respect to"),
    ],
)
def test_expressions_that_are_refused(expression, message):
    with pytest.raises(OmsearchError, match=message):
        omsearch.dumps(expression)


def test_the_deepest_formula():
    obj = parse("$x")
    while obj.depth < MAX_DEPTH:
        obj = Application(Variable("f"), [obj])
    assert object_for(sp.sympify(obj)) == obj


def test_expressions_are_taken_wherever_objects_are():
    u, v = sp.Wild("u"), sp.Wild("v", exclude=[x])
    corpus = omsearch.load(a * x / (b + x), [x**2, (x**3, x**x)], parse("$y * $y"))
    assert [hit.line for hit in corpus.search(u / (u + sp.Wild("w")), algebra=True)] == [1]
    assert [hit.line for hit in corpus.search(x**v)] == [2, 3]
    assert corpus.count(x**u, where=u > 2) == 1
    assert corpus.table(x**v, [v + 1]) == [{"?v + 1": 3}, {"?v + 1": 4}]
    assert corpus.shapes(like=n**2)[0].count == 2
    assert sp.sympify(omsearch.rewrite(sp.sin(v), sp.cos(v), sp.sin(y) + 1)) == sp.cos(y) + 1
    assert omsearch.to_sparql(sp.sin(u)) == omsearch.to_sparql("sin(?u)")


def test_load_mixes_paths_and_objects(tmp_path):
    (path := tmp_path / "a.pop").write_text("1\n")
    corpus = omsearch.load(each for each in [parse("2"), path, sp.Matrix([[x]])])
    places = [(hit.source, hit.line) for hit in corpus.search("?")]
    assert places == [(str(path), 1), ("<objects>", 1), ("<objects>", 2)]
    assert omsearch.load([]).count("?") == 0
    for wrong in 1, b"a.pop", [None], {"a.pop": 1}:
        with pytest.raises(OmsearchError, match="load takes paths"):
            omsearch.load(wrong)


def test_sympy_is_not_imported_unasked():
    code = "import omsearch as o, sys; o.load(o.parse('1')); print('sympy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
