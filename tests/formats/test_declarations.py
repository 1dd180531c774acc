"""What a formula's scope knows, read from a file and decoded from its record."""

import pickle
import random

import pytest

from omsearch import formats, parse
from omsearch.documents import Formula
from omsearch.graph import scope_records
from omsearch.scopes import NO_SCOPE, Declaration, Detail, canonical_identifier
from tests.validators import cellml_disagreements, sbml_disagreements

RDF = (
    'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
    'xmlns:b="http://biomodels.net/biology-qualifiers/"'
)
MATH = '<math xmlns="http://www.w3.org/1998/Math/MathML"><ci>x</ci></math>'
SBML = f"""<sbml level="3" version="2" {RDF}><model>
<listOfFunctionDefinitions><functionDefinition id="f" name="Same">
  <math><lambda><bvar><ci>k</ci></bvar><ci>k</ci></lambda></math>
</functionDefinition></listOfFunctionDefinitions>
<listOfCompartments><compartment id="c" size="0" units="litre"/></listOfCompartments>
<listOfSpecies>
  <species id="S" name="ATP" metaid="m" initialAmount="2"
    substanceUnits="mole" sboTerm="SBO:0000247">
    <annotation><rdf:RDF><rdf:Description rdf:about="#m">
      <b:is><rdf:Bag><rdf:li rdf:resource="urn:miriam:obo.chebi:CHEBI%3A15422"/></rdf:Bag></b:is>
      <b:hasPart><rdf:Bag><rdf:li rdf:resource="urn:miriam:go:GO:1"/></rdf:Bag></b:hasPart>
    </rdf:Description></rdf:RDF></annotation>
  </species>
  <species id="E"/>
</listOfSpecies>
<listOfParameters>
  <parameter id="k" value="1"/><parameter id="ruled" name="Ruled" value="1"/>
  <parameter id="fired" value="1"/><parameter id="solved" value="1" constant="false"/>
</listOfParameters>
<listOfRules>
  <assignmentRule variable="ruled">{MATH}</assignmentRule>
  <algebraicRule><math><apply><minus/><ci>solved</ci><ci>k</ci></apply></math></algebraicRule>
</listOfRules>
<listOfReactions><reaction id="R" name="Uptake" sboTerm="SBO:0000176">
  <listOfReactants><speciesReference id="n" species="S" stoichiometry="3"/></listOfReactants>
  <listOfModifiers>
    <modifierSpeciesReference species="S"/><modifierSpeciesReference species="E"/>
  </listOfModifiers>
  <kineticLaw sboTerm="SBO:0000029">{MATH}<listOfLocalParameters>
    <localParameter id="k" value="1e3"/><localParameter id="E" value="5"/>
  </listOfLocalParameters></kineticLaw>
</reaction></listOfReactions>
<listOfEvents><event id="dose"><trigger>{MATH}</trigger><listOfEventAssignments>
  <eventAssignment variable="fired">{MATH}</eventAssignment>
</listOfEventAssignments></event></listOfEvents>
</model></sbml>"""
FUNCTION, RULE, ALGEBRAIC, LAW, TRIGGER, ASSIGNMENT = range(6)


def cellml(version):
    ends = 'component_1="cell" component_2="gate"'
    connection = (
        f"<connection {ends}>" if version == "2.0" else f"<connection><map_components {ends}/>"
    )
    return f"""<model xmlns="http://www.cellml.org/cellml/{version}#" {RDF}
      xmlns:cmeta="http://www.cellml.org/metadata/1.0#">
    <units name="mV"><unit units="volt" prefix="milli"/></units>
    <units name="loop"><unit units="loop"/></units>
    <component name="cell">
      <variable name="V" units="volt" initial_value="-0.07"
        {"" if version == "2.0" else "cmeta:"}id="v"/>
      <variable name="T" units="celsius" initial_value="37"/>
      <variable name="odd" units="loop" initial_value="1"/>
    </component>
    <component name="gate">
      <variable name="U" units="mV"/><variable name="T" units="kelvin"/>
      <variable name="start" units="mV" initial_value="U"/><variable name="odd" units="mV"/>
      <variable name="self" units="mV" initial_value="self"/>{MATH}
    </component>
    {connection}<map_variables variable_1="V" variable_2="U"/>
      <map_variables variable_1="T" variable_2="T"/>
      <map_variables variable_1="odd" variable_2="odd"/>
    </connection>
    <rdf:RDF><rdf:Description rdf:about="#v"><b:is rdf:resource="http://example.org/a#V"/>
    </rdf:Description></rdf:RDF></model>"""


def read(text, detail=Detail.DECLARATIONS):
    return formats.read(text.encode(), "model.xml", detail=detail).formulas


@pytest.fixture(params=["read", "pickled", "decoded"])
def scopes(request):
    def scopes(text):
        formulas = read(text)
        found = [formula.scope for formula in formulas]
        if request.param == "decoded":
            decoded = scope_records.decode(*scope_records.encode(formulas))
            found = [decoded[number] for number in range(len(formulas))]
        return found if request.param == "read" else pickle.loads(pickle.dumps(found))

    return scopes


ATP = Declaration("species", "ATP", 2, "mole", ("chebi:15422", "sbo:0000247"))


@pytest.mark.parametrize(
    ("formula", "name", "expected"),
    [
        (LAW, "$S", ATP._replace(roles=("reactant", "modifier"))),
        (RULE, "$S", ATP),
        (LAW, "$k", Declaration("parameter", "k", 1000)),
        (RULE, "$k", Declaration("parameter", "k", 1)),
        (FUNCTION, "$k", None),
        (LAW, "$E", Declaration("parameter", "E", 5)),
        (LAW, "$c", Declaration("compartment", "c", 0, "litre")),
        (LAW, "$ruled", Declaration("parameter", "Ruled")),
        (LAW, "$fired", Declaration("parameter", "fired")),
        (LAW, "$solved", Declaration("parameter", "solved")),
        (RULE, "$n", Declaration("speciesReference", "n", 3)),
        (RULE, "$R", Declaration("reaction", "Uptake", annotations=("sbo:0000176",))),
        (RULE, "$f", Declaration("functionDefinition", "Same")),
        (RULE, "$nothing", None),
        (RULE, "1", None),
    ],
)
def test_sbml_variables(scopes, formula, name, expected):
    assert scopes(SBML)[formula].declaration(parse(name)) == expected


def test_sbml_holders_and_functions(scopes):
    found = scopes(SBML)
    assert [scope.holder[:2] for scope in found] == [
        ("functionDefinition", "Same"),
        ("assignmentRule", "Ruled"),
        ("algebraicRule", ""),
        ("kineticLaw", "Uptake"),
        ("trigger", "dose"),
        ("eventAssignment", "fired"),
    ]
    assert found[LAW].holder.annotations == ("sbo:0000029",)
    assert found[LAW].holder.is_a("http://biomodels.net/SBO/SBO_0000029")
    assert [scope.functions for scope in found] == [{"f": parse("$k -> $k")}] * 6


def test_each_model_of_a_file_has_its_own_scope(scopes):
    rule = f'<listOfRules><rateRule variable="x">{MATH}</rateRule></listOfRules>'
    other = f"<modelDefinition>{rule}</modelDefinition>"
    *_, last, inner = scopes(SBML.replace("</sbml>", f"{other}</sbml>"))
    assert (list(last.functions), list(inner.functions)) == (["f"], [])
    assert inner.declaration(parse("$S")) is None


@pytest.mark.parametrize("version", ["1.0", "1.1", "2.0"])
def test_cellml_values_come_through_connections(scopes, version):
    (scope,) = scopes(cellml(version))
    assert scope.holder == Declaration("component", "gate")
    voltage = Declaration("variable", "U", -70, "mV", ("http://example.org/a#V",))
    assert scope.declaration(parse("$U")) == voltage
    values = [scope.declaration(parse(name)).value for name in ("$start", "$T", "$odd", "$self")]
    assert values == [-70, 310.15, None, None]
    assert scope.declaration(parse("$V")) is None


def test_a_dictionary_declares_its_symbols(scopes):
    definition = "<Name>f</Name><Role>application</Role><FMP><OMOBJ><OMI>1</OMI></OMOBJ></FMP>"
    (scope,) = scopes(f"<CD><CDName>mine</CDName><CDDefinition>{definition}</CDDefinition></CD>")
    assert scope.holder == Declaration("FMP", "f")
    assert scope.declaration(parse("mine:f")) == Declaration("symbol", "f", roles=("application",))
    assert scope.declaration(parse("$f")) is None


def test_a_graph_declares_what_its_dictionary_did_and_the_types_of_symbols(scopes):
    formula = '<FMP><OMOBJ><OMS cd="mine" name="f"/></OMOBJ></FMP>'
    definition = f"<CDDefinition><Name>f</Name><Role>constant</Role>{formula}</CDDefinition>"
    document = formats.read(f"<CD><CDName>mine</CDName>{definition}</CD>".encode(), "mine.ocd")
    typed = f"<{parse('mine:f').iri}> a <http://purl.obolibrary.org/obo/GO_1> ."
    (scope,) = scopes("".join(formats.write([document], "turtle")) + typed)
    symbol = scope.declaration(parse("mine:f"))
    assert (scope.holder[:2], symbol.roles, symbol.is_a("GO:1")) == (
        ("FMP", "f"),
        ("constant",),
        True,
    )


def test_only_what_was_asked_for_is_read_and_none_of_it_is_compared():
    plain, functions, full = (read(SBML, detail)[LAW] for detail in Detail)
    assert plain.scope is NO_SCOPE
    assert (list(functions.scope.functions), functions.scope.holder) == (["f"], Declaration())
    assert {plain, functions, full} == {Formula(*plain[:4])}
    assert scope_records.encode([plain]) == ("", "")
    assert scope_records.decode("", "")[0].holder == Declaration()


def test_functions_are_decoded_without_the_rest():
    decoded = scope_records.decode(scope_records.encode(read(SBML)).functions, pytest.fail)
    assert list(decoded[LAW].functions) == ["f"]


@pytest.mark.parametrize(
    "spellings",
    [
        "chebi:15422 CHEBI:15422 CHEBI_15422 urn:miriam:obo.chebi:CHEBI%3A15422"
        " http://identifiers.org/chebi/CHEBI:15422 https://identifiers.org/CHEBI:15422"
        " http://purl.obolibrary.org/obo/CHEBI_15422",
        "sbo:0000029 http://identifiers.org/biomodels.sbo/SBO:0000029",
        "uniprot:P04637 urn:miriam:uniprot:P04637 http://purl.uniprot.org/uniprot/P04637",
        "kegg.genes:sce:YAL038W http://identifiers.org/kegg.genes/sce:YAL038W",
        "taxonomy:9606 NCBITaxon:9606 http://purl.obolibrary.org/obo/NCBITaxon_9606",
        "http://example.org/A%20b#c",
    ],
)
def test_the_spellings_of_an_identifier_are_one(spellings):
    assert set(map(canonical_identifier, spellings.split())) == {spellings.split()[0]}


def test_libsbml_agrees(biomodels):
    small = sorted(path for path in biomodels.rglob("*.xml") if path.stat().st_size < 80_000)
    counts, differences = zip(
        *map(sbml_disagreements, random.Random(3).sample(small, 15)), strict=True
    )
    assert sum(counts) > 500
    assert not any(differences)


def test_libcellml_agrees(data):
    counts, differences = zip(*map(cellml_disagreements, data.glob("cellml/*")), strict=True)
    assert sum(counts) > 500
    assert not any(differences)
