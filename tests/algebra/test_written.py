"""Up to algebra, LaTeXML's markup and a model's names meet what is read from LaTeX."""

import pytest

from omsearch import loads, parse
from omsearch.documents import Formula
from omsearch.formats.files import read_paths
from omsearch.normal.form import Normalizer
from omsearch.normal.written import CONSTANTS, OPERATORS
from omsearch.objects import Variable
from omsearch.patterns.prepared import prepare
from tests.algebra.searches import hit_lines


def latexml(text):
    return parse(
        text.replace("sub(", "ambiguous:subscript(").replace("sup(", "ambiguous:superscript(")
    )


def normal(obj):
    return Normalizer().normal_form(obj, {}).object


@pytest.mark.parametrize(
    ("latex", "markup"),
    [
        ("x_i^2", "sup(sub($x, $i), 2)"),
        ("x^2_i", "sub(sup($x, 2), $i)"),
        ("z_{max} + K_{eq}", "sub($z, $m * $a * $x) + sub($K, $e * $q)"),
        (r"e^{-2\pi x}", "sup($e, -(2 * $π * $x))"),
        ("V''", "sup($V, $'′′')"),
        (r"Q^\dagger Q^*", "sup($Q, $'†') * sup($Q, times)"),
        (r"\cos^2 x + \tan^{-1} x", "sup(cos, 2)($x) + sup(tan, -(1))($x)"),
        (r"\dot a \cdot \hat b", "$'⋅'($'˙'($a), $'⌃'($b))"),
        (r"a \sim b", "$'∼'($a, $b)"),
        (r"a \approx b", "$'≈'($a, $b)"),
        (r"a \to 0", "$'→'($a, 0)"),
        (r"\pm 1 + \ldots", "$'±'(1) + $'…'"),
        (r"72 \pm 8", "$'±'(72, 8)"),
        ("8 > b > 6", "$''(8, gt, $b, gt, 6)"),
        (r"T = 3 \simeq c", "$''($T, eq, 3, $'≃', $c)"),
        ("f(x)", "$'\u2061'($f, $x)"),
    ],
)
def test_stand_ins(latex, markup):
    formula = latexml(markup)
    assert normal(formula) == normal(loads(latex, "latex"))
    match, *_ = prepare(loads(latex, "latex"), algebra=True).finder().matches(Formula(formula))
    assert match.path == ()


def test_an_empty_name_that_joins_no_relations_stays():
    for text in ("$''($s)", "$''($a, $b, $c)"):
        assert normal(parse(text)) == parse(text)


def test_a_subscript_of_letters_is_part_of_a_name():
    texts = ["k_{cat}", r"k_\text{cat}", "k_{act}", "k_{c}at", "k_{2n}"]
    formulas = [loads(text, "latex") for text in texts]
    assert hit_lines(formulas, "$k_cat") == [1, 2]
    assert hit_lines([parse("$k_cat"), parse("$k_act")], formulas[0]) == [1]
    assert hit_lines(formulas, loads("k_{2?n}", "latex")) == [5]


def test_no_dictionary_has_a_stand_in(data):
    documents = read_paths([data / "openmath-cds", data / "cellml"])
    parts = {part for each in documents for f in each.formulas for part in f.object.parts()}
    assert parts.isdisjoint(map(Variable, CONSTANTS))
    assert OPERATORS.isdisjoint(part.children[0] for part in parts if part.children)
