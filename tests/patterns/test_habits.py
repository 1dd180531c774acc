import pytest

import omsearch
from omsearch import parse
from omsearch.errors import Correction, ParseError
from omsearch.patterns import habits
from tests.running import run


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("V*S/(K+S)", "?V * ?S / (?K + ?S)"),
        ("r*N*(1 - N/K)", "?r * ?N * (1 - ?N / ?K)"),
        ("x**2", "?x^2"),
        ("x^{n + 1}", "?x^(?n + 1)"),
        ("?x**2 == ?y", "?x^2 = ?y"),
        ("x² + y⁻¹", "?x^2 + ?y^-1"),
        ("sqrt(x)", "root(?x, 2)"),
        ("1/np.sqrt(2*pi*sqrt(?x))", "1 / root(2 * pi * root(?x, 2), 2)"),
        ("log(x)", ".|(ln(?x), log(?, ?x))"),
        ("log10(x) + pow(x, n)", "log(10, ?x) + ?x^?n"),
        ("diff(X, t) = -k*X", "diff(?t -> ?X)(?t) = -?k * ?X"),
        ("2x + 3(y + 1) + a b", "2 * ?x + 3 * (?y + 1) + ?a * ?b"),
        ("dX/dt = -k*X", "diff(?t -> ?X)(?t) = -?k * ?X"),
        ("d(X)/dt", "diff(?t -> ?X)(?t)"),
        ("d1/d2", "?d1 / ?d2"),
        ("V*[S]/([S] + K)", "?V * ?S / (?S + ?K)"),
        ("a.*x.^2", "?a * ?x^2"),
        ("Sin[x] + Math.pow(x, 2)", "sin(?x) + ?x^2"),
        ("sin^2(x) + cos**2(x)", "sin(?x)^2 + cos(?x)^2"),
        ("|x - 1| + |y|", "abs(?x - 1) + abs(?y)"),
        (".|(x, y) + .|(z, 1)", ".|(?x, ?y) + .|(?z, 1)"),
        ("log(x, 2)", "log(2, ?x)"),
        ("f(x) = e**x", "?f(?x) = e^?x"),
        ('named("a**b") ** k_1', 'named("a**b")^?k_1'),
    ],
)
def test_the_whole_pattern_is_offered(typed, meant):
    assert habits.for_text(typed)[0] == Correction(meant)


@pytest.mark.parametrize(
    "typed", ["x^(n > 2)", "?x^?n, ?n > 2", "?x^?n where ?n > 2", "x**n && n > 2"]
)
def test_a_comparison_in_a_pattern_is_offered_as_a_condition(typed):
    assert habits.for_text(typed)[0] == Correction("?x^?n", "?n > 2")


def test_an_exponent_in_latex_braces_is_offered_without_them():
    assert habits.for_object(parse("?x^{2}")) == Correction("?x^2")
    assert habits.for_object(parse("?x^{0, 1}")) is None


def test_a_function_of_a_python_library_is_offered_as_ours():
    assert habits.for_object(parse("np.exp(math.sqrt(?x))")) == Correction("exp(root(?x, 2))")
    for pattern in "np.foo(?x)", "math.sqrt(??)", "<http://spinrdf.org/sp#eq>(?a, ?b)":
        assert habits.for_object(parse(pattern)) is None


@pytest.mark.parametrize("typed", ["sin 2x", "sinn(x)", "sqrt(x, y)", "(x", "", "?x +"])
def test_nothing_is_offered_that_would_be_a_guess(typed):
    assert habits.for_text(typed) == []


@pytest.mark.parametrize(
    "pattern",
    ["?n > 2", "?a > 0 and ?a < 1", "log(10, ?x)", "log(??)", "diff(?f)", "piece(1, ?x > 0)"],
)
def test_a_sensible_pattern_is_left_alone(pattern):
    assert habits.for_object(parse(pattern)) is None


def test_the_error_has_placeholders_and_variables():
    with pytest.raises(ParseError, match=r"Did you mean: '\?x\^2'\n.*variables: '\$x\^2'"):
        omsearch.load().count("x**2")


@pytest.mark.parametrize(
    ("typed", "status", "meant"),
    [
        ("V*S/(K+S)", 2, "'?V * ?S / (?K + ?S)'"),
        ("diff(?X, ?t)", 1, "'diff(?t -> ?X)(?t)'"),
        ("?x^?n and ?n > 2", 1, "'?x^?n' --where '?n > 2'"),
    ],
)
def test_on_the_command_line(typed, status, meant):
    result = run("search", typed, "-", input="1")
    assert result.status == status
    assert f"Did you mean: {meant}\n" in result.err
