"""The exact text that rewriting leaves in a file."""

import gzip

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from omsearch import dumps, formats, parse
from omsearch.errors import WriteError
from omsearch.limits import MAX_DEPTH
from omsearch.patterns.prepared import prepare
from omsearch.rewriting.editing.changes import FileChanges, Refusal
from omsearch.rewriting.editing.contents import edited
from omsearch.rewriting.rule import Rule
from omsearch.scopes import Detail
from tests.searches import terms

MATHML = "http://www.w3.org/1998/Math/MathML"
CELLML = "http://www.cellml.org/cellml/1.0#"
X, Y, PLUS = "<ci>x</ci>", "<ci>y</ci>", '<OMS cd="arith1" name="plus"/>'
SWAP = "?a + ?b => ?b + ?a"


def rewritten(data, rule, name="f.xml", repeat=False):
    if isinstance(data, str):
        return rewritten(data.encode(), rule, name, repeat).decode()
    pattern, template = rule.split(" => ")
    plan = FileChanges(
        formats.read(data, name, detail=Detail.DECLARATIONS),
        Rule(prepare(pattern), parse(template)),
        repeat,
    )
    return edited(data, plan)


def refusal(data, rule, name="f.xml"):
    with pytest.raises((WriteError, Refusal)) as caught:
        rewritten(data, rule, name)
    return " ".join(map(str, getattr(caught.value, "reasons", [caught.value])))


def math(content):
    return f'<math xmlns="{MATHML}">{content}</math>'


def apply(operator, *operands):
    return f"<apply><{operator}/>{''.join(operands)}</apply>"


def sbml(content, holder="assignmentRule", version=1):
    names = '<listOfParameters><parameter id="x"/><parameter id="y"/></listOfParameters>'
    body = f'{names}<{holder} id="f">{math(content)}</{holder}>'
    return f'<sbml level="3" version="{version}"><model>{body}</model></sbml>'


@pytest.mark.parametrize(
    ("before", "rule", "after"),
    [
        ("0x1F+1e3  /* sum */\n\nsin( 1 )\n", SWAP, "1e3+0x1F  /* sum */\n\nsin( 1 )\n"),
        ("plus($a , /* b */ 1-2)", SWAP, "plus(1-2 , /* b */ $a)"),
        ("$a + ($b - $c)", SWAP, "$b - $c + $a"),
        ("$b - $c + $a", SWAP, "$a + ($b - $c)"),
        ("2·sin($x)", "sin(?x) => ?x + 1", "2·($x + 1)"),
        ("($a+$b)*2", "?a + ?b => $f(?a, ?b)", "$f($a, $b)*2"),
        ("( $a+$b )*2", "?a + ?b => ?a - ?b", "( $a - $b )*2"),
        ("(/* c */ $a+$b)*2", "?a + ?b => ?a", "(/* c */ $a)*2"),
        ("times($x,2)", "$x => 1 + $y", "times(1 + $y,2)"),
        ("sin( $x )", "sin => cos", "cos( $x )"),
        ('$f("/* s */" /* c */, $a) /* d */', "$f(?, ?a) => ?a", "$a /* c */ /* d */"),
        ("$x^2", "$x => -1", "(-1)^2"),
        ("-$x", "$x => 1", "-(1)"),
        ("not$x", "$x => 1", "not(1)"),
        ("/* a */ 1+2\r\n)(\r\n3+4\r\n", SWAP, "/* a */ 2+1\r\n)(\r\n4+3\r\n"),
        ("/* a */\nsin(\n  1 + 2\n)\n", SWAP, "/* a */\nsin(\n  2 + 1\n)\n"),
        ("$k  ->  $k^2+$k", "?x^2 => $k * ?x", "$k_1  ->  $k * $k_1+$k_1"),
        ("?a+#b", SWAP, "#b+?a"),
    ],
)
def test_popcorn(before, rule, after):
    assert rewritten(before, rule, "f.pop") == after


T, HEX = "<bvar><ci>t</ci></bvar>", '<cn id="n" type="hexdouble">3FF0000000000000</cn>'


@pytest.mark.parametrize(
    ("before", "rule", "after"),
    [
        (apply("plus", HEX, "<!-- c -->", Y), SWAP, apply("plus", Y, "<!-- c -->", HEX)),
        (
            apply("plus", X, "<!-- c -->", Y),
            "?a + ?b => -?a",
            apply("minus", X, "<!-- c -->"),
        ),
        (
            apply("sin", HEX),
            "sin(?a) => ?a * ?a",
            apply("times", HEX, HEX.replace(' id="n"', "")),
        ),
        (apply("sin", "<!-- c -->", X, "<?pi?>"), "sin(?a) => ?a", f"<!-- c --><?pi?>{X}"),
        (apply("root", X), "2 => 3", apply("root", "<degree><cn>3</cn></degree>", X)),
        (apply("root", X), "root(?a, ?n) => ?a^?n", apply("power", X, "<cn>2</cn>")),
        (apply("ln", X), "ln(?a) => log(10, ?a)", apply("log", X)),
        (apply("diff", T, X), "$x => $y", apply("diff", T, Y)),
        (apply("diff", T, X), "$t => $y", apply("diff", f"<bvar>{Y}</bvar>", X)),
        (
            apply("diff", T, X),
            "diff(?f)(?t) => ?f",
            f"<lambda>{T}{X}</lambda>",
        ),
        (X, "$x => diff($t -> $x)($t)", apply("diff", T, X)),
        (X, "$x => max({$x, $y})", apply("max", X, Y)),
        (X, "$x => 1e-20", '<cn type="e-notation">1<sep/>-20</cn>'),
        (X, "$x => forall[$t -> $x]", apply("forall", T, X)),
        (X, "$x => interval_oc($x, $y)", f'<interval closure="open-closed">{X}{Y}</interval>'),
        (
            X,
            "$x => nthdiff($y, $t -> $x)($t)",
            apply("diff", f"<bvar><ci>t</ci><degree>{Y}</degree></bvar>", X),
        ),
        (X, "$x => [$x]", f"<list>{X}</list>"),
        (
            X,
            "$x => sum(integer_interval($x, $y), $t -> $x)",
            apply("sum", T, f"<lowlimit>{X}</lowlimit><uplimit>{Y}</uplimit>", X),
        ),
        (
            f'<apply><csymbol cd="transc1">sin</csymbol>{X}</apply>',
            "sin(?a) => root(?a, 2)",
            f'<apply><csymbol cd="arith1">root</csymbol>{X}<cn type="integer">2</cn></apply>',
        ),
        (
            f"<reln id='r'><lt/>{X}{Y}</reln>",
            "?a < ?b => ?b > ?a",
            f"<reln id='r'><gt/>{Y}{X}</reln>",
        ),
    ],
)
def test_mathml(before, rule, after):
    assert rewritten(math(before), rule) == math(after)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "mark"),
    [("utf-8", ""), ("utf-8", "\ufeff"), ("utf-16-be", "\ufeff"), ("iso-8859-1", "")],
)
def test_prefix_indentation_line_ends_and_encoding(encoding, mark, line_end):
    def file(*lines):
        head = f'{mark}<?xml version="1.0" encoding="{encoding}"?>', "<!-- é -->"
        lines = *head, f'<m:math xmlns:m="{MATHML}">', *lines, "</m:math>"
        return line_end.join(lines).encode(encoding, "xmlcharrefreplace")

    inside = "<m:plus/>", "<m:ci> x </m:ci>", "<m:ci> α </m:ci>"
    after = file("\t<m:apply>", *[f"\t\t{line}" for line in inside], "\t</m:apply>")
    assert rewritten(file("\t<m:ci> x </m:ci>"), "$x => $x + $α") == after


def test_entities_stay():
    file = '<!DOCTYPE math [<!ENTITY k "k1">]>' + math(apply("plus", "{}", "{}"))
    parts = "<ci>&k;</ci>", "<ci>&alpha;</ci>"
    assert rewritten(file.format(*parts), SWAP) == file.format(*parts[::-1])


def test_cellml_numbers_have_units():
    def cellml(content):
        return f'<model xmlns="{CELLML}" xmlns:c="{CELLML}">{math(content)}</model>'

    five, two = '<cn c:units="mV">5</cn>', '<cn c:units="dimensionless">2</cn>'
    before = cellml(apply("plus", X, five))
    assert rewritten(before, "?a + 5 => 2 * ?a - 5") == cellml(
        apply("minus", apply("times", two, X), five)
    )
    assert rewritten(before, "5 => 6") == before.replace(">5<", ">6<")
    undeclared = rewritten(f'<model xmlns="{CELLML}">{math(X)}</model>', "$x => 2")
    assert f'<cn xmlns:cellml="{CELLML}" cellml:units="dimensionless">2</cn>' in undeclared


def test_sbml_numbers_and_time():
    url = "http://www.sbml.org/sbml/symbols/time"
    time = f'<csymbol encoding="text" definitionURL="{url}">time</csymbol>'
    after = apply("times", '<cn type="integer">2</cn>', "<cn>3000000000</cn>", time)
    assert rewritten(sbml(X), "$x => 2 * 3000000000 * sbml:time") == sbml(after)
    assert rewritten(sbml(X, version=2), "$x => max({$x, $y})") == sbml(
        apply("max", X, Y), version=2
    )


def test_sbml_time_is_not_spelled_like_a_name_of_the_model():
    before = sbml(X).replace('id="y"', 'id="time"')
    assert ">time_</csymbol>" in rewritten(before, "$x => sbml:time")


FUNCTION = sbml(f"<lambda><bvar>{X}</bvar>{apply('sin', X)}</lambda>", "functionDefinition")


@pytest.mark.parametrize(
    ("data", "rule", "reason"),
    [
        (sbml(X), "$x => gcd($x, 2)", "Level 3 Version 1 cannot express gcd"),
        (sbml(X), "$x => max({$x, 2})", "cannot express max"),
        (sbml(X), '$x => "text"', "cannot express"),
        (sbml(X), "$x => $y -> $y", "cannot express a binding"),
        (sbml(X), "$x => log($x)", "write log(10, ?x)"),
        (sbml(X), "$x => $x > 1", "a truth value cannot stand where a number"),
        (sbml(X), "$x => $z", "does not declare z"),
        (sbml(X), "$x => $α", "not an identifier"),
        (FUNCTION, "sin(?a) => sbml:time", "cannot use sbml:time"),
        (FUNCTION, "sin(?a) => $y", "does not declare y"),
        (FUNCTION, "sin(?a) => $f(?a, 1)", "does not take 2 arguments"),
        (FUNCTION, "?x -> ?b => ?x, $y -> ?b", "calls would no longer fit"),
        (FUNCTION, "? -> ?b => ?b", "must stay a lambda"),
        (math(f"<semantics>{X}<annotation>x</annotation></semantics>"), "$x => 1", "stale"),
        (math(f"<semantics>{X}<annotation>x</annotation></semantics>"), "$x => -$x", "stale"),
        (f'<math alttext="x">{X}</math>', "$x => 1", "alttext"),
        (f"<html><br>{math(X)}", "$x => 1", "not well-formed"),
        (f'<!DOCTYPE math [<!ENTITY x "{X}">]><math>&x;</math>', "$x => 1", "entities"),
        (math(X), '$x => "\\u0000"', "cannot hold the character U+0000"),
        (gzip.compress(math(X).encode(), mtime=0), "$x => 1", "gzip"),
        (dumps("$x", "json"), "$x => 1", "JSON"),
        (dumps("$x", "turtle"), "$x => 1", "RDF"),
    ],
)
def test_refusals(data, rule, reason):
    assert reason in refusal(data, rule)


def test_a_moved_part_brings_its_cdbase_and_namespaces():
    symbol = '<OMS cd="a" name="b" n:note="1"{}/>'
    inherited = ' xmlns:n="urn:n" cdbase="http://e.org"'
    before = f"<OMOBJ><OMA{inherited}>{symbol.format('')}<OMI>1</OMI></OMA></OMOBJ>"
    assert rewritten(before, "?f(1) => ?f") == f"<OMOBJ>{symbol.format(inherited)}</OMOBJ>"
    official = '<OMS cdbase="http://www.openmath.org/cd" cd="nums1" name="pi"/>'
    assert rewritten(before, "1 => pi") == before.replace("<OMI>1</OMI>", official)


def test_a_stream_and_a_bare_root():
    stream = "<OMOBJ><OMI>1</OMI></OMOBJ>\n<!-- c -->\n<OMOBJ><OMI/></OMOBJ><OMI>1</OMI>"
    assert rewritten(stream, "1 => 2") == stream.replace(">1<", ">2<")
    assert rewritten('<OMI xmlns="urn:o">1</OMI>', "1 => 2") == '<OMI xmlns="urn:o">2</OMI>'


def test_references():
    target, reference = '<OMA id="t"><OMV name="f"/><OMI>1</OMI></OMA>', '<OMR href="#t"/>'
    shared = f"<OMA>{PLUS}{target}{reference}</OMA>"
    assert rewritten(shared, "1 => 2") == shared.replace(">1<", ">2<")
    assert rewritten(shared, "?a + ?b => ?b") == target.replace(' id="t"', "")
    elsewhere = f"<OMOBJ><OMA>{PLUS}{target}<OMI>3</OMI></OMA></OMOBJ><OMOBJ>{reference}</OMOBJ>"
    assert "refers to a part of another formula" in refusal(elsewhere, "?a + ?b => ?b")


def test_repeating_keeps_the_text_of_parts_through_every_pass():
    before = math(apply("plus", apply("plus", apply("plus", HEX, X), Y), X))
    flatten = "plus(plus(??a), ??b) => plus(??a, ??b)"
    assert rewritten(before, flatten, repeat=True) == math(apply("plus", HEX, X, Y, X))


@pytest.mark.parametrize("format", ["popcorn", "xml", "mathml"])
def test_deep_and_wide_formulas(format):
    deep = "sin(" * (MAX_DEPTH - 10) + "1" + ")" * (MAX_DEPTH - 10)
    for formula in (deep, " + ".join("1" * 3000)):
        text = rewritten(dumps(formula, format), "1 => 2", f"f.{format}")
        assert text == dumps(formula.replace("1", "2"), format)


RULES = [
    "?f(??a, ?b) => ?f(?b, ??a, ?b)",
    "?f(?a, ??r) => ?a(-?f, root(?a, 2), log(?a), ??r)",
    "?x -> ?b => ?x -> $y -> ?b^-1",
    "$x => $y",
    "1 => not $x -> -2",
    "sin => minus",
]


@given(terms, st.sampled_from(RULES), st.sampled_from(["popcorn", "xml", "mathml"]))
def test_any_formula_can_be_rewritten_in_any_format(term, rule, format):
    pattern, template = rule.split(" => ")
    expected = Rule(prepare(pattern), parse(template)).rewrite(term)
    assume(expected != term)
    text = rewritten(dumps(term, format), rule, f"f.{format}")
    assert formats.loads(text, format) == expected
