from itertools import pairwise

import pytest
from hypothesis import given
from lxml import etree

from omsearch.errors import ReadError, WriteError
from omsearch.formats.popcorn import parse
from omsearch.formats.xml import dumps_mathml, dumps_openmath
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Error,
    Foreign,
    Integer,
    Reference,
    String,
    Symbol,
    Variable,
)
from tests import strategies
from tests.formats.xml_helpers import MATHML, OPENMATH, read, read_all, read_folder, read_one

F, X, KEY = Variable("f"), Variable("x"), Symbol.of("a", "key")
PLUS = '<OMS cd="arith1" name="plus"/>'
OMS = '<OMS cd="a" name="key"/>'

both_writers = pytest.mark.parametrize("dumps", [dumps_openmath, dumps_mathml])


@pytest.fixture(scope="module")
def schema(data):
    return etree.RelaxNG(file=str(data / "schemas" / "openmath2.rng"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<OMI>3</OMI>", "3"),
        (f'<OMOBJ xmlns="{OPENMATH}"><OMI>3</OMI></OMOBJ>', "3"),
        (f'<om:OMOBJ xmlns:om="{OPENMATH}"><om:OMI>3</om:OMI></om:OMOBJ>', "3"),
        ("<OMI> -x7 8 </OMI>", "-120"),
        ("<OMI>xff</OMI>", "255"),
        ("<OMI>1<!-- thousand -->000</OMI>", "1000"),
        pytest.param(f"<OMI>{'7' * 10_000}</OMI>", "7" * 10_000, id="10,000 digits"),
        ('<OMF dec="1"/>', "1.0"),
        ('<OMF dec=" 1e+20 "/>', "1e20"),
        ('<OMF dec="-.5"/>', "-0.5"),
        ('<OMF hex="3FF0000000000000"/>', "1.0"),
        ("<OMSTR> a &lt; b &amp; c </OMSTR>", '" a < b & c "'),
        ("<OMSTR> <![CDATA[<]]> <!-- --> </OMSTR>", '" <  "'),
        ("<OMB>aG\n k=</OMB>", "%aGk=%"),
        ('<OMV name="k_x1234_"/>', "$k_x1234_"),
        (PLUS, "plus"),
        ('<OMS cdbase="http://www.openmath.org/cd/" cd="arith1" name="plus"/>', "plus"),
        (f'<OMOBJ cdbase="http://www.openmath.org/cd">{PLUS}</OMOBJ>', "plus"),
        (
            f'<a cdbase="http://a.org"><OMA>{OMS}<OMA cdbase="http://b.org/">{OMS}</OMA>{OMS}</OMA></a>',
            "<http://a.org/a#key>(<http://b.org/a#key>(), <http://a.org/a#key>)",
        ),
        (f"<OME>{OMS}<OMI>1</OMI></OME>", "a:key!(1)"),
        (f'<OMBIND>{OMS}<OMBVAR><OMV name="x"/></OMBVAR><OMI>1</OMI></OMBIND>', "a:key[$x -> 1]"),
        (f"<OMATTR><OMATP>{OMS} prose <OMI>1</OMI></OMATP>{PLUS}</OMATTR>", "plus{a:key -> 1}"),
        (f"<OMATTR>{OMS}<OMI>1</OMI>{PLUS}</OMATTR>", "plus{a:key -> 1}"),
        (f'<OMA>{PLUS}<OMR href="#a"/><OMI id="a">1</OMI></OMA>', "1 + 1"),
    ],
)
def test_reads(text, expected):
    assert read_one(text) == parse(expected)


@pytest.mark.parametrize("value", ["INF", "-INF", "NaN", "-0.0", "1e+20", "5e-324"])
def test_floats_are_written_as_the_schema_spells_them(value):
    assert f'dec="{value}"' in dumps_openmath(read_one(f'<OMF dec="{value}"/>'))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("<OMI>1.5</OMI>", "<OMI> must hold an integer, not '1.5'"),
        ("<OMI>1_0</OMI>", "must hold an integer"),
        ("<OMI>٣</OMI>", "must hold an integer"),
        ('<OMF dec="one"/>', "must hold a number"),
        ('<OMF hex="3FF"/>', "16 hexadecimal digits"),
        ("<OMF/>", "<OMF> has no dec"),
        ("<OMB>é</OMB>", "base64"),
        ("<OMSTR>a<b/></OMSTR>", "only text"),
        ("<OMV/>", "<OMV> has no name"),
        ('<OMS name="a"/>', "<OMS> has no cd"),
        ("<OMR/>", "<OMR> has no href"),
        ("<OMA/>", "no operator"),
        ("<OMA><OMX/></OMA>", "<OMX> stands where an OpenMath object should be"),
        ("<OMOBJ/>", "must hold one object, but holds 0"),
        ("<OME><OMI>1</OMI></OME>", "must start with a symbol"),
        (f"<OMBIND>{OMS}{OMS}{OMS}</OMBIND>", "<OMBVAR>"),
        (f"<OMBIND>{OMS}<OMBVAR>{OMS}</OMBVAR>{OMS}</OMBIND>", "only variables"),
        (f"<OMATTR><OMATP>{OMS}</OMATP>{OMS}</OMATTR>", "pairs"),
    ],
)
def test_a_bad_formula_is_reported_and_the_rest_is_read(text, reason):
    document = read(f"<OMI>1</OMI>\n<OMOBJ>\n{text}</OMOBJ>\n<OMI>2</OMI>")
    assert [formula.object for formula in document.formulas] == [Integer(1), Integer(2)]
    [problem] = document.problems
    assert reason in problem.reason
    assert (problem.source, problem.line) == ("test.xml", 3)


def test_a_stream_has_a_formula_for_each_object():
    declaration = '<?xml version="1.0"?>'
    document = read(
        f"{declaration}\n<OMOBJ><OMI>1</OMI></OMOBJ>\n<!-- <OMOBJ> -->\n"
        f"{declaration}<OMOBJ\n version='2.0'><OMI>2</OMI></OMOBJ><?scscp end ?>"
    )
    assert [formula[:3:2] for formula in document.formulas] == [(Integer(1), 2), (Integer(2), 4)]
    assert {formula.label for formula in document.formulas} == {""}


def test_real_streams(data):
    documents = read_folder(data / "gap")
    assert [len(document.formulas) for document in documents] == [3, 10, 1]
    assert not any(document.problems for document in documents)
    assert not any(isinstance(part, Reference) for part in documents[2].formulas[0].object.parts())


@pytest.mark.parametrize("href", ["#nowhere", "a", "other.xml#a"])
def test_a_reference_to_nothing_stays(href):
    assert read_one(f'<OMA id="a"><OMR href="{href}"/></OMA>') == Application(Reference(href))


def test_a_repeated_id_means_the_one_in_the_same_formula():
    formulas = [f'<OMA><OMR href="#a"/><OMI id="a">{n}</OMI></OMA>' for n in (1, 2)]
    objects = read_all("".join(formulas) + '<OMR href="#a"/>')
    assert objects == [parse("(1)(1)"), parse("(2)(2)"), Integer(1)]


@pytest.mark.parametrize(
    ("text", "cycle"),
    [
        ('<OMA id="a"><OMR href="#a"/></OMA>', "#a -> #a"),
        ('<OMR id="a" href="#a"/>', "#a -> #a"),
        ('<OMA id="a"><OMR href="#b"/></OMA><OMA id="b"><OMR href="#a"/></OMA>', "#a -> #b -> #a"),
    ],
)
def test_a_cycle_is_named(text, cycle):
    document = read(f"{text}<OMI>1</OMI>")
    assert [formula.object for formula in document.formulas] == [Integer(1)]
    assert {problem.reason for problem in document.problems} == {
        f"references form a cycle: {cycle}"
    }


def doubling(levels, first):
    twice = '<OMA id="e{1}"><OMR href="#e{0}"/><OMR href="#e{0}"/></OMA>'
    return first + "".join(twice.format(*pair) for pair in pairwise(range(levels)))


@pytest.mark.parametrize(
    "bomb",
    [doubling(100, '<OMI id="e0">1</OMI>'), doubling(18, f'<OMSTR id="e0">{"a" * 50_000}</OMSTR>')],
    ids=["many parts", "long strings"],
)
def test_a_reference_bomb_is_refused(bomb):
    document = read(f"<OMA>{bomb}</OMA>")
    assert document.formulas == []
    assert "references expand to more than 5,000,000 parts" in document.problems[0].reason


def test_a_bomb_spread_over_many_formulas_is_refused():
    document = read(doubling(20, '<OMI id="e0">1</OMI>') + '<OMR href="#e19"/>' * 1_000)
    assert sum(formula.object.size for formula in document.formulas) < 6_000_000
    assert len(document.problems) > 990


def test_long_chains_of_references():
    links = range(5_000)
    plain = "".join(f'<OMR id="e{n}" href="#e{n + 1}"/>' for n in links)
    end = '<OMI id="e5000">1</OMI>'
    assert set(read_all(plain + end)) == {Integer(1)}
    nested = "".join(f'<OMA id="e{n}"><OMR href="#e{n + 1}"/></OMA>' for n in links)
    assert "2,000 levels deep" in read(nested + end).problems[0].reason
    assert read(plain + '<OMR id="e5000" href="#e0"/>').problems[0].reason.endswith("-> ...")


@pytest.mark.parametrize(
    ("inside", "content"),
    [
        (" x &lt; y ", " x < y "),
        ("a &amp; <m:mi>x</m:mi> b", f'a &amp; <m:mi xmlns:m="{MATHML}">x</m:mi> b'),
        ("<p><b/> <i/></p>", "<p><b/> <i/></p>"),
        ("<OMOBJ><OMI>1</OMI></OMOBJ>", "<OMOBJ><OMI>1</OMI></OMOBJ>"),
    ],
)
@both_writers
def test_foreign_content(inside, content, dumps):
    namespaces = f'xmlns:m="{MATHML}" xmlns:unused="urn:unused"'
    obj = read_one(f'<OME {namespaces}>{OMS}<OMFOREIGN encoding="e">{inside}</OMFOREIGN></OME>')
    assert obj == Error(KEY, [Foreign(content, "e")])
    assert read_one(dumps(obj)) == obj
    assert "&lt;/" not in dumps(obj)  # Markup stays markup.


def test_what_is_written():
    assert dumps_openmath(parse("3Dgeo1:circle($'a b', $α, 1)")) == (
        f'<OMOBJ xmlns="{OPENMATH}" version="2.0">\n'
        "  <OMA>\n"
        '    <OMS cd="_.3Dgeo1" name="circle"/>\n'
        '    <OMV name="_.a.20.b"/>\n'
        '    <OMV name="α"/>\n'
        "    <OMI>1</OMI>\n"
        "  </OMA>\n"
        "</OMOBJ>"
    )


NAMES = ["", " ", "a  b", "a:b", "𝑛", "ሴ", "k_x1234_", "_.", "_.a.20.b", "_.none", ".", "\0", "a\n"]
IRIS = ["", " a", "urn:a", "http://a.org/%zz/b#c", "http://a.org:x/b#c", "a#b/c#d", "é é/b#c"]
AWKWARD = [
    *[Binding(KEY, [Variable(name)], Symbol.of(name, name)) for name in NAMES],
    *[Attribution(Symbol(iri), [(Symbol(iri), X)]) for iri in IRIS],
    *[String(text) for text in ["", " ", "\r", " \r\n", "]]>", "\x85\u2028"]],
    *[
        Attribution(X, [(KEY, Foreign(content, encoding))])
        for content in ["<a></a>", "<a/>\r", "</a><a>", "<ci>x</ci>", f'<a xmlns="{OPENMATH}"/>']
        for encoding in ["", "MathML-Content", "\t\n"]
    ],
    Attribution(X, [(Symbol.of("mathmlkeys", "contentequiv"), F)]),
    Binding(KEY, [], X),
]


@both_writers
@given(strategies.objects)
def test_generated_objects_survive(dumps, obj):
    assert read_one(dumps(obj)) == obj


@both_writers
def test_awkward_objects_survive(dumps):
    assert read_all("\n".join(dumps(obj) for obj in AWKWARD)) == AWKWARD


@given(strategies.objects)
def test_generated_objects_are_valid(schema, obj):
    schema.assertValid(etree.fromstring(dumps_openmath(obj)))


def test_awkward_objects_are_valid(schema):
    schema.assertValid(etree.fromstring(dumps_openmath(Application(F, AWKWARD))))


def test_the_dictionaries_survive_and_are_valid(data, schema):
    documents = read_folder(data / "openmath-cds", "*.ocd")
    objects = [formula.object for document in documents for formula in document.formulas]
    texts = [dumps_openmath(obj) for obj in objects]
    assert [text for text in texts if not schema.validate(etree.fromstring(text))] == []
    assert read_all("".join(texts)) == objects
    assert read_all("".join(dumps_mathml(obj) for obj in objects)) == objects


@pytest.mark.parametrize(
    ("obj", "reason"),
    [
        (String("\0"), r"U\+0000"),
        (String("\uffff"), r"U\+FFFF"),
        (Variable("\ud800"), r"U\+D800"),
        (Error(KEY, [Foreign("<a>\ud800</a>")]), r"U\+D800"),
    ],
    ids=range(4),
)
@both_writers
def test_what_xml_cannot_hold(obj, reason, dumps):
    with pytest.raises(WriteError, match=reason):
        dumps(obj)


def test_what_only_mathml_can_hold():
    obj = Application(F, [Foreign("a")])
    assert read_one(dumps_mathml(obj)) == obj
    with pytest.raises(WriteError, match="in OpenMath XML"):
        dumps_openmath(obj)


NESTINGS = {
    "argument": lambda obj: Application(F, [obj]),
    "operator": lambda obj: Application(obj, [X]),
    "binder": lambda obj: Binding(obj, [X], X),
    "body": lambda obj: Binding(KEY, [X], obj),
    "target": lambda obj: Attribution(obj, [(KEY, X)]),
    "value": lambda obj: Attribution(X, [(KEY, obj)]),
    "error": lambda obj: Error(KEY, [obj]),
    "variable": lambda obj: Binding(KEY, [Attribution(X, [(KEY, obj)])], X),
}


def nested(kind, depth):
    obj = X
    while obj.depth < depth:
        obj = NESTINGS[kind](obj)
    return obj


@pytest.mark.parametrize(
    ("kind", "depth"), [*[(kind, 1_001) for kind in NESTINGS], ("argument", 2_000), ("body", 2_000)]
)
@both_writers
def test_deep_objects_survive_at_a_linear_size(kind, depth, dumps):
    obj = nested(kind, depth)
    text = dumps(obj)
    assert read_one(text) == obj
    assert len(text) < 300 * obj.size


@both_writers
def test_what_could_not_be_read_again_is_not_written(dumps):
    with pytest.raises(WriteError, match="too deep"):
        dumps(nested("value", 1_100))


def test_nesting_past_the_limits_is_refused():
    [problem] = read("<OMA>" * 2_010 + PLUS + "</OMA>" * 2_010).problems
    assert "more than 2,000 levels" in problem.reason
    with pytest.raises(ReadError, match="more than 2,048 levels"):
        read("<OMA>" * 100_000 + PLUS + "</OMA>" * 100_000)


@both_writers
def test_a_long_list_survives(dumps):
    obj = Application(F, [Integer(n) for n in range(100_000)])
    assert read_one(dumps(obj)) == obj
