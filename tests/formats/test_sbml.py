"""Reading Level 1's formulas and writing SBML's MathML, with libSBML as the judge."""

from html import escape

import libsbml
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import omsearch
from omsearch import parse
from omsearch.errors import WriteError
from tests.formats.test_mathml import table
from tests.formats.xml_helpers import read, read_all, read_one


def level1(body):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
        <sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"><model name="m">
        {body}</model></sbml>"""


def rule(formula):
    return level1(f'<listOfRules><algebraicRule formula="{escape(formula)}"/></listOfRules>')


def as_libsbml_reads(text):
    document = libsbml.readSBMLFromString(text)
    model = document.getModel()
    laws = [reaction.getKineticLaw() for reaction in model.getListOfReactions()]
    trees = [each.getMath() for each in (*model.getListOfRules(), *laws) if each is not None]
    return [read_one(libsbml.writeMathMLToString(tree)) for tree in trees]


@table("""
V * S / (K + S)  =>  $V * $S / ($K + $S)
-a^2^b  =>  ((-$a)^2)^$b
a * (b * c) + (d + -1.5e-3)  =>  $a * $b * $c + $d + -0.0015
log(x) - log10(x) - sqr(x) - SQRT(2.0)  =>  ln($x) - log(10, $x) - $x^2 - root(2.0, 2)
uui(S, Vm, Km) * pi  =>  $uui($S, $Vm, $Km) * pi
""")
def test_reading_level_1(text, expected):
    assert read_one(rule(text)) == parse(expected)


UNARY = "abs acos asin atan ceil cos exp floor log log10 sqr sqrt SIN tan arccosh not root f"
FORMULAS = st.recursive(
    st.sampled_from(
        [
            "a",
            "k_1",
            "_x",
            "S2",
            "time",
            "Pi",
            "true",
            "INF",
            "2",
            "007",
            "0.5",
            ".25",
            "1e3",
            "2.5E-3",
        ]
    ),
    lambda inner: st.one_of(
        st.builds("{}{}{}".format, inner, st.sampled_from([*"+-*/^", " * ", " + "]), inner),
        st.builds("({})".format, inner),
        st.builds("-{}".format, inner).filter(lambda text: "INF" not in text),
        st.builds("{}({})".format, st.sampled_from(UNARY.split()), inner),
        st.builds(
            "{}({}, {})".format,
            st.sampled_from(["pow", "log", "root", "gt", "and", "delay", "piecewise", "massi"]),
            inner,
            inner,
        ),
    ),
    max_leaves=12,
)


@settings(max_examples=300)
@given(FORMULAS)
def test_generated_formulas_read_as_in_libsbml(formula):
    assert read_all(rule(formula)) == as_libsbml_reads(rule(formula))


def test_real_models_read_as_in_libsbml(data):
    texts = [path.read_text() for path in (data / "sbml-level1").iterdir()]
    assert sum(len(read_all(text)) for text in texts) == 42
    for text in texts:
        assert read_all(text) == as_libsbml_reads(text)


def test_lines_and_labels():
    text = level1("""<listOfRules><algebraicRule formula="1"/>
        <compartmentVolumeRule compartment="cell" formula="2"/>
        <specieConcentrationRule specie="A"
            formula="3"
            type="rate"/>
        <speciesConcentrationRule species="B" formula="4"/><parameterRule name="k" formula="5"/>
        </listOfRules><reaction name="R"><kineticLaw formula="6 *
            7"><listOfParameters/></kineticLaw></reaction>""")
    assert [(formula.line, formula.label) for formula in read(text).formulas] == [
        (3, "algebraicRule of model m"),
        (4, "compartmentVolumeRule cell"),
        (6, "specieConcentrationRule A"),
        (8, "speciesConcentrationRule B"),
        (8, "parameterRule k"),
        (9, "kineticLaw of reaction R"),
    ]


def test_a_declared_name_is_no_constant():
    text = level1('<species name="Pi"/><kineticLaw formula="Pi * pi"/>')
    assert read_one(text) == parse("$Pi * pi")


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("", "expected a number, a name or `(` in the formula, but it ends"),
        ("2 x", "expected an operator in the formula, but found `x` at character 3"),
        ("f(a", "expected an operator, `,` or `)`"),
        ("a < b", "found `<`"),
        pytest.param("f(" * 9_000, "2,000 levels", id="deep"),
        pytest.param("a-" * 9_000 + "a", "2,000 levels", id="long"),
    ],
)
def test_a_bad_formula_costs_only_itself(formula, reason):
    document = read(level1(f'<kineticLaw formula="{escape(formula)}"/><kineticLaw formula="1"/>'))
    [problem] = document.problems
    assert (problem.line, len(document.formulas)) == (3, 1)
    assert reason in problem.reason


def through_libsbml(obj):
    """The formula in libSBML's infix notation, once libSBML has read it with no error."""
    math = omsearch.dumps(obj, "sbml-math")
    assert read_one(math) == obj
    document = libsbml.readSBMLFromString(f"""<?xml version="1.0" encoding="UTF-8"?>
        <sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>
        <listOfRules><algebraicRule>{math}</algebraicRule></listOfRules></model></sbml>""")
    assert document.getNumErrors() == 0, document.getErrorLog().toString()
    return libsbml.formulaToL3String(document.getModel().getRule(0).getMath())


@table("""
-$V * $S^2 / ($K + 1.5e-20)  =>  -V * S^2 / (K + 1.5e-20)
root($x, 3) + root($x, 2) + log(2, $x) + ln($x)  =>  root(3, x) + sqrt(x) + log(2, x) + ln(x)
piecewise(piece(1//3, sbml:time > 2), otherwise(e))  =>  piecewise((1/3), time > 2, exponentiale)
max({$a, $b}) + $f(3000000000) + sbml:rateOf($a)  =>  max(a, b) + f(3000000000) + rateOf(a)
$x, $y -> $x * sbml:avogadro  =>  lambda(x, y, x * avogadro)
""")
def test_libsbml_accepts_what_is_written(text, expected):
    assert through_libsbml(parse(text)) == expected


@table("""
diff($t -> $x)($t)  =>  cannot express diff($t -> $x)
1 + ($x -> $x)  =>  cannot express a binding
sin(?x)  =>  cannot express ?x
"text"  =>  cannot express "text"
$α + 1  =>  $α is not an identifier
$'a b'(1)  =>  is not an identifier
$α -> 1  =>  is not an identifier
$x -> sbml:time  =>  cannot use sbml:time
sin(1, 2)  =>  sin cannot have 2 arguments
max($a, $b)  =>  write max({?a, ?b})
$a//2  =>  write / in place of //
1//3000000000  =>  32-bit
sbml:rateOf(1)  =>  must be a variable
piecewise(otherwise(1), piece(1, true))  =>  otherwise must come last
piece(1, true)  =>  a piece cannot stand
""")
def test_what_sbml_cannot_hold_is_refused(text, expected):
    with pytest.raises(WriteError) as refusal:
        omsearch.dumps(text, "sbml-math")
    assert expected in str(refusal.value)
