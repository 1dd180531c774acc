from collections import Counter

import pytest

import omsearch
from omsearch.documents import Formula
from omsearch.formats.files import read_paths
from omsearch.rules import checker
from omsearch.rules.examples import _declared, failures
from omsearch.rules.files import PACKS
from omsearch.rules.rulebook import Rulebook
from omsearch.scopes import Detail
from tests.running import run

CD = """<CD xmlns="http://www.openmath.org/OpenMathCD"><CDName>mine1</CDName>
<CDDefinition><Name>double</Name><FMP><OMOBJ xmlns="http://www.openmath.org/OpenMath">
<OMA><OMS cd="mine1" name="double"/><OMS cd="mine1" name="doubel"/><OMS cd="relation1" name="le"/>
</OMA></OMOBJ></FMP></CDDefinition></CD>"""
STS = """<CDSignatures xmlns="http://www.openmath.org/OpenMathCDS" cd="mine1">
<Signature name="double"><OMOBJ xmlns="http://www.openmath.org/OpenMath">
<OMA><OMS cd="sts" name="mapsto"/><OMV name="A"/><OMV name="A"/></OMA></OMOBJ></Signature>
</CDSignatures>"""
MODEL = """<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>
<listOfSpecies><species id="A"/><species id="B" boundaryCondition="true"/></listOfSpecies>
<listOfReactions><reaction id="R"><listOfReactants><speciesReference species="A"/>
<speciesReference species="B"/></listOfReactants><kineticLaw>
<math xmlns="http://www.w3.org/1998/Math/MathML"><cn>1</cn></math></kineticLaw></reaction>
</listOfReactions></model></sbml>"""


@pytest.fixture(scope="module")
def kinetics():
    return Rulebook(["kinetics"], None)


def names(book, formulas):
    verdicts = checker.Checker(book).verdicts(formulas)
    return [(each.line, each.rule) for verdict in verdicts for each in verdict.findings]


@pytest.mark.parametrize("pack", PACKS)
def test_every_rule_has_examples_and_passes_them(pack):
    book = Rulebook([pack], None)
    assert all(rule.matches and rule.misses for rule in book.rules)
    assert [*failures(book), *book.warnings()] == []


def test_each_example_of_a_rate_law_gets_just_its_own_name(kinetics):
    scope, _ = _declared(kinetics.rules[0])
    examples = [(r.id, each) for r in kinetics.rules if r.severity != "none" for each in r.matches]
    formulas = [Formula(obj, "", n, "", scope) for n, (_, obj) in enumerate(examples)]
    expected = [(n, rule) for n, (rule, _) in enumerate(examples)]
    expected[3] = (3, "mass-action-1")  # k * A + j * A has a more specific name too.
    assert names(kinetics, formulas) == expected


def test_kinetics_never_asks_for_an_sbo_term(kinetics):
    conditions = [str(each.search.condition) for rule in kinetics.rules for each in rule.variants]
    assert all(text.count("is_a(") == text.count('is_a(formula, "rule:') for text in conditions)


def test_remembering_like_laws_changes_nothing(kinetics, biomodels, monkeypatch):
    models = [biomodels / f"BIOMD00000000{number}" for number in ("01", "10", "16", "34")]
    laws = [f for each in read_paths(models, None, Detail.DECLARATIONS) for f in each.formulas]
    remembered = names(kinetics, laws)
    monkeypatch.setattr(checker, "_MOST_REMEMBERED", 0)
    assert remembered == names(kinetics, laws)
    assert len(Counter(rule for _, rule in remembered)) == 5


def test_a_boundary_reactant_is_not_missed(tmp_path):
    (tmp_path / "m.xml").write_text(MODEL)
    [finding] = omsearch.check("numerics", tmp_path)
    assert finding.message == "the rate of R does not depend on its reactant A"


def test_dictionaries_and_signatures_come_from_the_corpus_or_beside_it(tmp_path):
    (tmp_path / "mine1.ocd").write_text(CD)
    alone = run("check", "--rules", "dictionaries", tmp_path)
    assert "mine1:doubel is not defined in its dictionary: did you mean mine1:double?" in alone.out
    assert "relation1:le: did you mean relation1:leq?" in alone.out
    assert (alone.status, "there are no signatures" in alone.err) == (1, True)
    (tmp_path / "mine1.sts").write_text(STS)
    beside = {"corpus": tmp_path / "mine1.ocd", "dictionaries": tmp_path / "mine1.sts"}
    for arguments in ({"corpus": tmp_path}, beside):
        findings = omsearch.check("dictionaries", **arguments)
        assert findings[-1].message == "mine1:double has too many arguments: 2, but it takes 1"
        assert findings.warnings == []
