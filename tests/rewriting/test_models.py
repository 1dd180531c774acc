"""Rewriting never makes a model invalid, and never changes or loses what the preview hides."""

from random import Random

import pytest

from omsearch import formats, parse
from omsearch.errors import WriteError
from omsearch.patterns.prepared import prepare
from omsearch.rewriting.editing.changes import FileChanges, Refusal
from omsearch.rewriting.editing.contents import edited
from omsearch.rewriting.rule import Rule
from omsearch.scopes import Detail
from tests.rewriting.trials import trials
from tests.validators import cellml_issues, sbml_issues

MATHML = "http://www.w3.org/1998/Math/MathML"


def math(formula):
    return formats.dumps(parse(formula), "sbml-math")


def sbml(law="$kold * $S", rules="", level=3, version=1, function="$k -> $k"):
    """A valid model, whose law has a local `k` that hides a global one, and a local `only`."""
    local, path = ("LocalParameter", "/core") if level == 3 else ("Parameter", "")
    local = (
        f'<listOf{local}s><{local[0].lower()}{local[1:]} id="k" value="1000"/>'
        f'<{local[0].lower()}{local[1:]} id="only" value="1"/></listOf{local}s>'
    )
    constant, fast = ('constant="true"', 'fast="false"') if level == 3 else ("", "")
    fast = fast if version == 1 else ""
    species = (
        'compartment="c" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"'
    )
    rules = rules or f'<assignmentRule variable="a">{math("$k * $f($kold)")}</assignmentRule>'
    namespace = f"http://www.sbml.org/sbml/level{level}/version{version}{path}"
    declared = f'xmlns:sbml="{namespace}"'
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="{namespace.removesuffix("/version1")}" {declared * (level == 3)} level="{level}"
  version="{version}"><model>
<listOfFunctionDefinitions><functionDefinition id="f">{math(function)}</functionDefinition>
</listOfFunctionDefinitions>
<listOfCompartments><compartment id="c" size="1" units="litre" constant="true"/>
</listOfCompartments>
<listOfSpecies><species id="S" {species}/><species id="X" {species}/></listOfSpecies>
<listOfParameters>
  <parameter id="k" value="1" constant="true"/><parameter id="kold" value="1" constant="true"/>
  <parameter id="a" constant="false"/><parameter id="b" constant="false"/>
  <parameter id="v" units="litre" constant="false"/>
</listOfParameters>
<listOfRules>{rules}</listOfRules>
<listOfReactions><reaction id="R" reversible="false" {fast}>
  <listOfReactants><speciesReference species="S" {constant}/></listOfReactants>
  <kineticLaw>{math(law)}{local}</kineticLaw>
</reaction></listOfReactions></model></sbml>"""


def rule(variable, formula):
    content = f'<math xmlns="{MATHML}">{formula}</math>' if "<" in formula else math(formula)
    return f'<assignmentRule variable="{variable}">{content}</assignmentRule>'


def apply(operator, *operands):
    return f"<apply><{operator}/>{''.join(operands)}</apply>"


def cn(number, unit, prefix="cellml"):
    return f'<cn {prefix}:units="{unit}">{number}</cn>'


V, RATE, ONE = "<ci>V</ci>", "<ci>rate</ci>", cn(1, "dimensionless")
GATE = apply(
    "divide", cn(1, "per_ms"), apply("plus", ONE, apply("exp", apply("divide", V, cn(9, "mV"))))
)


def cellml(rate=GATE, more=""):
    slope = apply("diff", "<bvar><ci>t</ci></bvar>", V)
    return f"""<model name="m" xmlns="http://www.cellml.org/cellml/1.0#"
  xmlns:cellml="http://www.cellml.org/cellml/1.0#" xmlns:cmeta="http://www.cellml.org/metadata/1.0#">
<units name="ms"><unit units="second" prefix="milli"/></units>
<units name="per_ms"><unit units="ms" exponent="-1"/></units>
<units name="mV"><unit units="volt" prefix="milli"/></units>
<units name="millivolt"><unit units="volt" multiplier="0.001"/></units>
<component name="cell">
  <variable name="t" units="ms"/>
  <variable name="V" units="mV" initial_value="0" public_interface="out"/>
  <variable name="r" units="per_ms" public_interface="in"/>
  <math xmlns="{MATHML}">{apply("eq", slope, apply("times", "<ci>r</ci>", V))}</math>
</component>
<component name="gate">
  <variable name="V" units="mV" public_interface="in"/>
  <variable name="rate" units="per_ms" public_interface="out"/>
  <math xmlns="{MATHML}">{apply("eq", RATE, rate)}</math>
</component>
<connection><map_components component_1="cell" component_2="gate"/>
  <map_variables variable_1="V" variable_2="V"/><map_variables variable_1="r" variable_2="rate"/>
</connection>{more}</model>"""


class Result:
    def __init__(self, model, text):
        pattern, template = text.split(" => ")
        document = formats.read(model.encode(), "m.xml", detail=Detail.DECLARATIONS)
        plan = FileChanges(document, Rule(prepare(pattern), parse(template)), repeat=False)
        self.text = self.refusal = ""
        try:
            self.text = edited(model.encode(), plan).decode()
        except (Refusal, WriteError) as error:
            self.refusal = " ".join(map(str, getattr(error, "reasons", [error])))
        self.preview = [f"{old.object} => {new}" for old, new in plan.changes.values()]
        self.cautions = [caution.reason for caution in plan.cautions]


TWO_RULES = rule("a", "$k") + rule("b", "$a")
ALGEBRAIC = f"<algebraicRule>{math('$a - $k')}</algebraicRule>"
VOLUME = rule("v", "$c")


def old_sbml(volume):
    """Unit faults are errors in this version. `c` is in litres, and `k` has no unit."""
    return sbml("$S * $k", rule("v", volume), level=2, version=3)


@pytest.mark.parametrize(
    ("model", "text", "reason"),
    [
        (sbml(), "$kold => $k", "the local parameter k would capture"),
        (sbml(), "$kold * $S => $only * $S", "the local parameter only would capture"),
        (sbml(), "$S => $S * $X", "the species X is not listed in the reaction"),
        (sbml(), "$kold => $kold * $only", "does not declare only"),
        (sbml(), "$S => $f", "the functionDefinition f has no value"),
        (sbml(), "$S => $a($S)", "a is called, but the model defines no such function"),
        (sbml(), "$S => $R", "R would be computed from itself"),
        (sbml("$a * $S"), "$kold => $R", "a would be computed from itself, through R"),
        (sbml(rules=TWO_RULES), "$k => $b", "a would be computed from itself, through b"),
        (sbml(), "?x -> ?b => ?x -> $f(?b)", "f would be computed from itself"),
        (sbml(), "?x -> ?b => ?x -> ?b > 0", "a truth value cannot stand where a number"),
        (sbml(), "$S => piecewise(piece(true, true))", "a truth value cannot stand"),
        (sbml(), "$S => piecewise(piece(1, true), otherwise(true))", "cannot mix numbers"),
        (sbml(rules=ALGEBRAIC), "$a => 1", "would no longer determine a"),
        (sbml(rules=rule("a", "1") + rule("b", "2"), level=2), "1 => $b", "used before its"),
        (sbml(rules=VOLUME, level=2, version=3), "$c => $c * $c", "SBML forbids that"),
        (sbml(rules=VOLUME, level=2, version=3), "$c => $c + 2 / $c", "units may not agree"),
        (old_sbml("$k * $c + -$k + $k / $c + $c"), "$k => $c", "units would not agree"),
        (old_sbml("($k * $c + -$k + $k / $c) + $c"), "?a + ?b => ?b + ?a", "may not agree"),
        (old_sbml("$c * ($c + $k)"), "$c * ?x => ?x^2", "units may not agree"),
        (old_sbml("($c * $c) * exp($k)"), "?a * exp(?) => ?a", "units would not agree"),
        (sbml("piecewise(piece(1, $k > 0))"), "?a > 0 => $f(?a > 0)", "give back a truth value"),
        (sbml(version=2), "$S => sbml:rateOf($a)", "as a rule determines a"),
        (sbml(version=2), "$S => sbml:rateOf($S)", "R would be computed from itself"),
        (cellml(), "exp(?u) => $Q10 * exp(?u)", "the component gate does not declare Q10"),
        (cellml(), "exp(?u) => factorial(?u)", "CellML cannot express factorial"),
        (cellml(), "exp(?u) => times(?u)", "times cannot have 1 arguments"),
        (cellml(), "exp(?u) => piece(?u, true)", "a piecewise holds pieces"),
        (cellml(), "exp(?u) => piecewise(otherwise(1), piece(?u, true))", "must come last"),
        (cellml(), "?a = ?b => ?b", "must stay an equation"),
        (cellml(), "?a = ?b => ?a - ?b = 0", "no longer have rate alone on one side"),
        (cellml(), "exp(?u) => $rate", "rate would be computed from itself"),
        (cellml(), "$r * $V => diff($t -> $r)($t)", "no equation of the model determines dr/dt"),
        (cellml(), "1 / (1 + exp(?u)) => 0.5 * (1 - tanh(?u / 2))", "takes 1 per_ms for a plain"),
        (cellml(), "1 / ?x => ?x^-1", "an equation mixes dimensionless with per_ms"),
    ],
    ids=lambda value: value if len(value) < 100 else "",
)
def test_what_would_damage_a_valid_model_is_refused(model, text, reason):
    assert not (cellml_issues if "cellml" in model else sbml_issues)(model.encode())[0]
    assert reason in Result(model, text).refusal


@pytest.mark.parametrize(
    ("model", "text"),
    [
        (sbml(), "$S => $S * $only"),
        (sbml(), "$kold => $b"),
        (sbml(rules=ALGEBRAIC), "?a - ?b => ?b - ?a"),
        (old_sbml("$c * ($c / ($k + $c))^2 * $k"), "?a + ?b => ?b + ?a"),
        (old_sbml("$k * $c / ($k + $c)"), "?a + ?b => ?b + ?a"),
        (old_sbml("$c * ($c + $k)"), "?a * ?b => ?b * ?a"),
        (old_sbml("$k * ($c + $c * $c * exp($k))"), "?a + ?b => ?b + ?a"),
        (old_sbml("$k * ($c + $k)^0.5"), "?a * ?b => ?b * ?a"),
        (cellml(), "?a = ?b => ?b = ?a"),
        (cellml(), "1 / (1 + ?x) => 1 / (?x + 1)"),
    ],
    ids=lambda value: value if len(value) < 100 else "",
)
def test_harmless_rules_are_written(model, text):
    result = Result(model, text)
    assert (result.refusal, result.cautions) == ("", [])
    assert result.text != model
    assert not (cellml_issues if "cellml" in model else sbml_issues)(result.text.encode())[0]


def test_renaming_a_global_leaves_its_local_namesakes_alone():
    result = Result(sbml("$k * $S"), "$k => $b")
    assert result.preview == ["$k * $f($kold) => $b * $f($kold)"]
    assert [caution[:20] for caution in result.cautions] == ["k is left alone here"] * 2
    assert Result(sbml("$only * $S"), "$only => $b").preview == ["$only * $S => $b * $S"]
    assert len(Result(sbml("$k * $S"), "?a * ?b => ?b * ?a").preview) == 2


@pytest.mark.parametrize(
    ("text", "operator", "units", "is_equal"),
    [
        ("?a / ?a => 1", "divide", ("volt", "mV"), False),
        ("?a / ?a => 1", "divide", ("mV", "dimensionless"), False),
        ("?a / ?a => 1", "divide", ("millivolt", "mV"), True),
        ("times(??a, ??a) => 1", "times", ("ms", "mV"), False),
    ],
)
def test_parts_with_different_units_are_not_equal(text, operator, units, is_equal):
    parts = [apply("abs", cn(1, unit)) for unit in units]
    result = Result(cellml(apply(operator, *parts)), text)
    assert ("whose units differ" in result.refusal) != is_equal
    assert bool(result.text) == is_equal


def test_a_litre_is_not_a_gram_in_sbml():
    ratio = apply("divide", cn(1, "litre", "sbml"), cn(1, "gram", "sbml"))
    assert "1 litre and 1 gram" in Result(sbml(rules=rule("a", ratio)), "?a / ?a => 1").refusal


def test_the_preview_shows_units_only_where_they_change():
    before, after = '9{cellml:units -> "mV"}', '8{cellml:units -> "mV"}'
    formula = "$rate = 1 / (1 + exp($V / {}))"
    assert Result(cellml(), "9 => 8").preview == [
        f"{formula.format(before)} => {formula.format(after)}"
    ]
    assert "units" not in Result(cellml(), "?a + ?b => ?b + ?a").preview[0]


@pytest.mark.parametrize(
    ("model", "text", "caution"),
    [
        (cellml(), "exp(?u) => exp($V)", "the argument of exp is in mV, not dimensionless"),
        (sbml(rules=VOLUME), "$c => $c * $c", "the formula is in 10^-6 m^6, not litre"),
        (sbml(rules=VOLUME), "$c => 2 * $c", "cannot be fully checked, as 2 has none"),
        (sbml(rules=rule("v", "$f($c)")), "?x -> ?b => ?x -> ?b^2", "10^-6 m^6, not litre"),
    ],
    ids=lambda value: value if len(value) < 100 else "",
)
def test_new_unit_warnings_are_told(model, text, caution):
    result, issues = Result(model, text), cellml_issues if "cellml" in model else sbml_issues
    assert issues(result.text.encode())[1] - issues(model.encode())[1]
    assert [caution in each for each in result.cautions] == [True]


def test_an_id_is_lost_only_if_nothing_refers_to_it():
    marked = GATE.replace("<apply><exp/>", '<apply cmeta:id="e" class="slow"><exp/>')
    dropped = Result(cellml(marked), "exp(?u) => ?u").cautions
    assert dropped == ['this drops id="e"', 'this drops class="slow"']
    about = '<r:RDF xmlns:r="urn:rdf"><r:Description r:about="#e"/></r:RDF>'
    assert (
        'the id "e", to which about="#e" refers'
        in Result(cellml(marked, about), "exp(?u) => ?u").refusal
    )
    assert 'cmeta:id="e"' in Result(cellml(marked, about), "exp(?u) => exp(-?u)").text


def test_a_lost_annotation_is_quoted():
    noted = f"<semantics>{V}<annotation>as measured</annotation></semantics>"
    result = Result(f"<math>{apply('plus', noted, RATE)}</math>", "?a + ?b => ?b")
    assert result.cautions == ["this drops the annotation 'as measured'"]


def test_level_1_is_refused():
    model = '<sbml level="1"><model><kineticLaw formula="a + b"/></model></sbml>'
    assert "a formula attribute of SBML Level 1" in Result(model, "?a + ?b => ?b").refusal


def test_generated_rules_give_no_new_error(data, biomodels):
    """A sample of what `scripts/check_models.py rewriting` does."""
    random = Random(5)
    small = sorted(path for path in biomodels.rglob("*.xml") if path.stat().st_size < 15_000)
    results = [trial for path in random.sample(small, 12) for trial in trials(path, random, 8)]
    results += trials(next(data.glob("cellml/hodgkin*")), random, 15)
    assert [trial for trial in results if trial.new_errors] == []
    assert [t for t in results if t.new_unit_warnings and not t.was_warned_of_units] == []
    assert sum(not trial.refusal for trial in results) > len(results) / 2
    assert sum(bool(trial.new_unit_warnings) for trial in results) > 5
