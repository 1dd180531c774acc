"""Implicit constructors: OWL and SPIN, read as formulas."""

from collections import Counter

import pytest

import omsearch
from omsearch import formats, parse
from omsearch.formats.rdf.implicit.table import load_table

PREFIXES = """
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix sp: <http://spinrdf.org/sp#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix x: <http://www.openmath.org/cd/x#> .
"""
DECLARED = "x:o a owl:ObjectProperty . x:d a owl:DatatypeProperty . x:n a owl:AnnotationProperty ."
SELECT = """[ a sp:Select ; sp:resultVariables (_:v) ; sp:where (
    [ sp:subject _:v ; sp:predicate x:height ; sp:object _:h ]
    [ a sp:Filter ; sp:expression [ a sp:lt ; sp:arg1 _:h ; sp:arg2 2 ] ] ) ] .
    _:v a sp:Variable ; sp:varName "v" . _:h sp:varName "h" ."""
RECIPES = """
[prefixes]
food = "http://example.org/food/"
[expressions]
'food:Measure(?n, ?unit)' = '?x a food:Measure ; food:value ?n OPTIONAL { ?x food:unit ?unit }'
[statements]
'food:Needs(?dish, ?amount)' = '?dish food:needs ?amount'
"""
SOUP = """@prefix : <http://example.org/food/> .
    :soup :needs [ a :Measure ; :value 2 ; :unit :cup ], [ a :Measure ; :value 3 ] ."""

# Turtle | formula | how it is displayed.
EXPRESSIONS = """
owl:intersectionOf (x:A [ owl:unionOf (x:B x:C) ]) | ObjectIntersectionOf(x:A, owl:ObjectUnionOf(x:B, x:C)) | A and (B or C)
owl:complementOf [ owl:oneOf (x:a x:b) ] | ObjectComplementOf(owl:ObjectOneOf(x:a, x:b)) | not {a, b}
owl:onProperty x:o ; owl:someValuesFrom [ owl:complementOf x:A ] | ObjectSomeValuesFrom(x:o, owl:ObjectComplementOf(x:A)) | o some not A
owl:onProperty [ owl:inverseOf x:o ] ; owl:allValuesFrom owl:Thing | ObjectAllValuesFrom(owl:ObjectInverseOf(x:o), owl:Thing) | inverse o only Thing
owl:onProperty x:o ; owl:hasValue x:a | ObjectHasValue(x:o, x:a) | o value a
owl:onProperty x:o ; owl:hasSelf true | ObjectHasSelf(x:o) | o Self
owl:onProperty x:o ; owl:minCardinality "1"^^xsd:nonNegativeInteger | ObjectMinCardinality(1, x:o) | o min 1
owl:onProperty x:o ; owl:maxQualifiedCardinality 2 ; owl:onClass x:A | ObjectMaxCardinality(2, x:o, x:A) | o max 2 A
owl:onProperty x:o ; owl:cardinality 0 | ObjectExactCardinality(0, x:o) | o exactly 0
owl:onProperty x:d ; owl:minCardinality 1 | DataMinCardinality(1, x:d) | d min 1
owl:onProperty x:d ; owl:maxCardinality 1 | DataMaxCardinality(1, x:d) | d max 1
owl:onProperty x:u ; owl:qualifiedCardinality 1 ; owl:onDataRange xsd:int | DataExactCardinality(1, x:u, xsd:int) | u exactly 1 int
owl:onProperty x:u ; owl:hasValue 1.5 | DataHasValue(x:u, 1.5) | u value 1.5
owl:onProperty x:u ; owl:someValuesFrom xsd:int | DataSomeValuesFrom(x:u, xsd:int) | u some int
owl:onProperty x:d ; owl:allValuesFrom [ owl:oneOf (1 2) ] | DataAllValuesFrom(x:d, owl:DataOneOf(1, 2)) | d only {1, 2}
a rdfs:Datatype ; owl:unionOf (xsd:int [ owl:datatypeComplementOf xsd:long ]) | DataUnionOf(xsd:int, owl:DataComplementOf(xsd:long)) | int or not long
a rdfs:Datatype ; owl:intersectionOf (xsd:int xsd:long) | DataIntersectionOf(xsd:int, xsd:long) | int and long
owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:minInclusive 5 ]) | DatatypeRestriction(xsd:int, xsd:minInclusive(5)) | int[≥5]
"""  # noqa: E501
AXIOMS = """
x:A a owl:Class | Declaration(owl:Class(x:A)) | Class: A
x:A rdfs:subClassOf x:B | SubClassOf(x:A, x:B) | A SubClassOf B
[ owl:complementOf x:A ] rdfs:subClassOf x:B | SubClassOf(owl:ObjectComplementOf(x:A), x:B) | not A SubClassOf B
x:A owl:equivalentClass x:B | EquivalentClasses(x:A, x:B) | A EquivalentTo B
x:A owl:unionOf (x:B x:C) | EquivalentClasses(x:A, owl:ObjectUnionOf(x:B, x:C)) | A EquivalentTo B or C
x:A owl:disjointWith x:B | DisjointClasses(x:A, x:B) | A DisjointWith B
[] a owl:AllDisjointClasses ; owl:members (x:A x:B x:C) | DisjointClasses(x:A, x:B, x:C) | DisjointClasses: A, B, C
x:A owl:disjointUnionOf (x:B x:C) | DisjointUnion(x:A, x:B, x:C) | A DisjointUnionOf B, C
x:A owl:hasKey (x:o x:d) | HasKey(x:A, [x:o, x:d]) | A HasKey o, d
x:o rdfs:subPropertyOf x:p | SubObjectPropertyOf(x:o, x:p) | o SubPropertyOf p
x:d rdfs:domain x:A | DataPropertyDomain(x:d, x:A) | d Domain A
x:n rdfs:range x:A | AnnotationPropertyRange(x:n, x:A) | n Range A
x:d a owl:FunctionalProperty | FunctionalDataProperty(x:d) | Functional: d
x:o a owl:TransitiveProperty | TransitiveObjectProperty(x:o) | Transitive: o
x:o owl:inverseOf x:p | InverseObjectProperties(x:o, x:p) | o InverseOf p
x:o owl:propertyChainAxiom (x:p x:q) | SubObjectPropertyOf(owl:ObjectPropertyChain(x:p, x:q), x:o) | p o q SubPropertyOf o
[] a owl:AllDisjointProperties ; owl:members (x:d x:e) | DisjointDataProperties(x:d, x:e) | d DisjointWith e
x:a a x:A | ClassAssertion(x:A, x:a) | a Type A
x:a x:o _:b | ObjectPropertyAssertion(x:o, x:a, $b) | a Facts: o b
x:a x:d 7 | DataPropertyAssertion(x:d, x:a, 7) | a Facts: d 7
[] owl:sourceIndividual x:a ; owl:assertionProperty x:d ; owl:targetValue 7 | NegativeDataPropertyAssertion(x:d, x:a, 7) | a Facts: not d 7
[] a owl:AllDifferent ; owl:distinctMembers (x:a x:b) | DifferentIndividuals(x:a, x:b) | a DifferentFrom b
x:a owl:sameAs x:b | SameIndividual(x:a, x:b) | a SameAs b
x:A rdfs:label "it"@en | AnnotationAssertion(rdfs:label, x:A, "it") | A Annotations: label “it”
"""  # noqa: E501


def rows(table):
    return [line.split(" | ") for line in table.strip().splitlines()]


def read(turtle, format="owl"):
    return formats.read((PREFIXES + turtle).encode(), "test", format)


def objects(turtle, format="owl"):
    document = read(turtle, format)
    assert not document.problems
    return [formula.object for formula in document.formulas]


@pytest.mark.parametrize(
    ("turtle", "formula", "shown"),
    [*rows(AXIOMS), *[(f"[ {turtle} ]", *others) for turtle, *others in rows(EXPRESSIONS)]],
)
def test_constructors(turtle, formula, shown):
    _, _, _, found = objects(f"{DECLARED} {turtle} .")
    assert found == parse("owl:" + formula)
    assert omsearch.dumps(found, "text") == shown


def test_every_constructor_of_owl_has_a_notation():
    table = load_table("owl")
    for entry in table.expressions + table.statements:
        if str(entry.template).startswith("owl:") and "??ps, ?d" not in str(entry.template):
            sample = str(entry.template).replace("?ps)", "[$p])").replace("?[", "[")
            shown = omsearch.dumps(sample.replace("??", "$y, $").replace("?", "$"), "text")
            assert entry.template.operator.name + "(" not in shown


def test_a_spin_query():
    [query] = objects(SELECT)
    v, h = "sp:Variable($v)", "sp:Variable($h)"
    where = f"sp:TriplePattern({v}, x:height, {h}), sp:Filter(sp:lt({h}, 2))"
    assert query == parse(f"sp:Select([{v}], [{where}])")
    assert omsearch.dumps(query, "text") == "SELECT ?v WHERE {?v height ?h . FILTER (?h < 2)}"


def test_a_named_query_is_one_formula_with_that_label():
    [formula] = read("x:q a sp:Ask ; sp:where () .").formulas
    assert (str(formula.object), formula.label) == ("sp:Ask([])", parse("x:q").iri)


def test_an_annotated_axiom_is_read_once():
    some = "[ owl:onProperty x:p ; owl:someValuesFrom [ owl:complementOf x:B ] ]"
    note = f"[] a owl:Axiom ; owl:annotatedSource x:A ; owl:annotatedTarget {some} ; x:by x:me ."
    assert len(read(f"x:A rdfs:subClassOf {some} . {note}").formulas) == 1


@pytest.mark.parametrize(
    ("turtle", "listed"),
    [
        ("[] a owl:Axiom ; owl:annotatedSource x:A ; x:by x:me", "annotations on axioms (3)"),
        ("[] a swrl:Imp ; swrl:body ([ swrl:classPredicate x:A ])", "SWRL rules (3)"),
        ("x:o a owl:Ontology ; rdfs:label 'mine' ; owl:imports x:p", "the property imports (1)"),
        ("x:A owl:subClassOf x:C", "the property subClassOf (1)"),
        ("x:A a rdfs:Class", "the type Class (1)"),
        ("[] a sp:Select ; sp:where () ; sp:limit 3", "the property limit (1)"),
        ("[] a owl:AllDifferent ; owl:members (x:a x:b) ; x:by x:me", "the property by (1)"),
    ],
)
def test_what_is_left_out_is_reported(turtle, listed):
    swrl = "@prefix swrl: <http://www.w3.org/2003/11/swrl#> ."
    [problem] = read(f"{swrl} x:A rdfs:subClassOf x:B . {turtle} .").problems
    assert problem.reason == f"triples that fit no constructor are left out: {listed}"


@pytest.mark.parametrize(
    ("turtle", "reason", "kept"),
    [
        ("[ a owl:Restriction ; owl:onProperty x:p ]", "fits no constructor", 2),
        ("[ owl:complementOf x:B, x:C ]", "several values", 2),
        ("[ owl:unionOf [ rdf:first x:B ] ]", "broken list", 2),
        ("_:c . _:c owl:complementOf _:c", "cannot be a cycle", 1),
    ],
)
def test_a_broken_expression_is_reported(turtle, reason, kept):
    document = read(f"x:A rdfs:subClassOf x:Z, {turtle} .")
    [problem] = document.problems
    assert (reason in problem.reason, len(document.formulas)) == (True, kept)


@pytest.mark.parametrize(
    "text",
    [
        "Prefix(:=<http://example.org/>)\nOntology()",
        "Prefix: : <http://example.org/>\nOntology:",
        '<?xml version="1.0"?><Ontology xmlns="http://www.w3.org/2002/07/owl#"/>',
    ],
)
def test_other_syntaxes_of_owl_are_refused(text):
    with pytest.raises(omsearch.OmsearchError, match="save it as RDF/XML or Turtle"):
        formats.read(text.encode(), "a.owl", "owl")


def test_in_a_folder_only_rdf_is_expected_to_be_readable(tmp_path):
    (tmp_path / "a.owl").write_text(f"PREFIX : <urn:a>\n{PREFIXES} x:A rdfs:subClassOf x:B .")
    (tmp_path / "broken.owl").write_text("<rdf:RDF")
    (tmp_path / "README.md").write_text("# Our ontologies")
    corpus = omsearch.load(tmp_path, format="owl")
    assert corpus.count("owl:SubClassOf(?, ?)") == 1
    assert [problem.source for problem in corpus.problems] == [str(tmp_path / "broken.owl")]


def test_a_users_table_comes_before_the_standard_one(tmp_path):
    (table := tmp_path / "recipes.toml").write_text(RECIPES)
    assert [*map(str, objects(SOUP + "x:A rdfs:subClassOf x:B .", str(table)))] == [
        "food:Needs(food:soup, food:Measure(2, food:cup))",
        "food:Needs(food:soup, food:Measure(3))",
        "owl:SubClassOf(x:A, x:B)",
    ]


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        ("[expressions", "not TOML"),
        ("[axioms]", "not a section"),
        ("[prefixes]\nex = 1", "a word and an IRI"),
        ("[statements]\n'a:f(?x)' = 1", "write an application"),
        ("[statements]\n'a:f(?x)' = '?x rdf:rest* ?y'", "begin with a plain one"),
        ("[statements]\n'a:f(?x' = '?x a ?y'", "expected"),
        ("[statements]\n'a:f(?z)' = '?x a ?y'", "have no ?z"),
        ("[statements]\n'a:f(?x)' = '?x a no:such'", "lack a prefix"),
        ("[statements]\n'a:f(?x -> 1)' = '?x a ?y'", "is no application"),
        ("[statements]\n'a:f(?x)' = '?x a ?y SERVICE <urn:a> {}'", "never uses the network"),
    ],
)
def test_mistakes_in_a_table(tmp_path, table, reason):
    (path := tmp_path / "mine.toml").write_text(table)
    with pytest.raises(omsearch.OmsearchError) as caught:
        omsearch.load(tmp_path, format=str(path))
    assert reason in str(caught.value)
    assert "mine.toml" in str(caught.value)


def test_the_pizza_ontology(data):
    """The counts are those of Horned-OWL, which reads the file by its own parser."""
    corpus = omsearch.load(data / "ontologies/pizza.owl", format="owl")
    formulas = [hit.formula for hit in corpus.search("?")]
    used = Counter(part.operator.name for f in formulas for part in f.parts() if part.children)
    assert not corpus.problems
    assert used == {
        "Declaration": 107,
        "Class": 99,
        "ObjectProperty": 8,
        "AnnotationAssertion": 120,
        "SubClassOf": 259,
        "EquivalentClasses": 15,
        "DisjointClasses": 796,
        "ClassAssertion": 10,
        "DifferentIndividuals": 1,
        "SubObjectPropertyOf": 4,
        "ObjectPropertyDomain": 6,
        "ObjectPropertyRange": 7,
        "InverseObjectProperties": 6,
        "FunctionalObjectProperty": 4,
        "InverseFunctionalObjectProperty": 3,
        "TransitiveObjectProperty": 2,
        "ObjectSomeValuesFrom": 155,
        "ObjectAllValuesFrom": 26,
        "ObjectUnionOf": 25,
        "ObjectIntersectionOf": 15,
        "ObjectComplementOf": 3,
        "ObjectHasValue": 6,
        "ObjectOneOf": 1,
        "ObjectMinCardinality": 1,
    }
