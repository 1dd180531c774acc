"""Content MathML as particular tools write it."""

from itertools import product

import pytest

import omsearch
from omsearch import formats, parse
from omsearch.errors import ReadWarning
from omsearch.objects import Float, Variable
from tests.formats.test_mathml import mathml, table
from tests.formats.xml_helpers import MATHML, read, read_all, read_one

MWS = 'xmlns:mws="http://search.mathweb.org/ns"'
A, B, C = "<mi>a</mi>", "<mi>b</mi>", "<mi>c</mi>"


def name_of(markup):
    return read_one(f'<ci xmlns="{MATHML}">{markup}</ci>').name


@table(f"""
<msub>{A}<mrow>{B}<mo>-</mo><mn>2</mn></mrow></msub>  =>  a_{{b-2}}
<msub>{A}{B}</msub><mo>-</mo><mn>2</mn>  =>  {{a_b}}-2
<mrow> <msub>{A}<mrow>{B}{C}</mrow></msub> </mrow>  =>  a_bc
<msup>{A}<mo>′</mo></msup>  =>  a^′
<mroot>{A}<mn>3</mn></mroot>  =>  mroot{{a}}{{3}}
<mfenced open="[" separators=";">{A}{B}{C}</mfenced>  =>  [a;b;c)
<mstyle mathvariant="bold"><msqrt>{A}</msqrt></mstyle>  =>  msqrt{{𝐚}}
<mi mathvariant="script">α</mi>  =>  script{{α}}
<mi mathvariant="double-struck">ℝ</mi>  =>  ℝ
<semantics>{A}<annotation>alpha</annotation></semantics>  =>  a
""")
def test_markup_in_a_name_is_spelt_out(text, expected):
    assert name_of(text) == expected


def test_different_markup_gives_different_names():
    unary = ["<msqrt>{}</msqrt>", "<mfenced>{}</mfenced>", "<mphantom>{}</mphantom>"]
    unary += [f'<menclose notation="{kind}">{{}}</menclose>' for kind in ("box", "top")]
    tags = ["msub", "msup", "munder", "mover", "mfrac", "mroot"]
    binary = [f"<{tag}>{{}}{{}}</{tag}>" for tag in tags] + [
        '<mfrac linethickness="0">{}{}</mfrac>',
        "<mmultiscripts>{}{}<none/></mmultiscripts>",
        "<mmultiscripts>{}<none/>{}</mmultiscripts>",
        "<mmultiscripts>{}<mprescripts/><none/>{}</mmultiscripts>",
    ]
    row = "<mrow>{}{}</mrow>"
    markup = [A, row.format(A, row.format(B, C)), *(each.format(A) for each in unary)]
    markup += [f"<{tag}>{A}{B}{C}</{tag}>" for tag in ("msubsup", "munderover")]
    for outer, inner in product([*binary, row], repeat=2):
        if (outer, inner) != (row, row):
            markup += [outer.format(inner.format(A, B), C), outer.format(A, inner.format(B, C))]
    assert len(set(map(name_of, markup))) == len(markup)


@table("""
<csymbol cd="transc1" definitionURL="http://e.org/transc1.html#sin">sin</csymbol>  =>  sin
<csymbol cd="transc1" definitionURL="http://e.org/transc1#cos">sin</csymbol>  =>  sin
<csymbol cd="my" definitionURL="http://e.org/my#f"> f </csymbol>  =>  <http://e.org/my#f>
<csymbol cd="my" definitionURL="urn:f"/>  =>  <urn:f>
<apply><times definitionURL="urn:f"/>$a$b</apply>  =>  <urn:f>($a, $b)
<apply><minus definitionURL="urn:f"/>$a</apply>  =>  <urn:f>($a)
<apply><root definitionURL="urn:f"/>$a</apply>  =>  <urn:f>($a)
<apply><diff definitionURL="urn:f"/>[bvar $t]$a</apply>  =>  <urn:f>($t -> $a)
<apply><log definitionURL=""/>$a</apply>  =>  log(10, $a)
<apply><minus definitionURL="http://www.openmath.org/cd/arith1#minus"/>$a</apply>  =>  -$a
<pi definitionURL="urn:f"/>  =>  <urn:f>
<vector definitionURL="urn:f">$a</vector>  =>  <urn:f>($a)
<lambda definitionURL="urn:f">[bvar $a]$a</lambda>  =>  <urn:f>[$a -> $a]
<ci definitionURL="urn:f">a</ci>  =>  $a
(plus #1 <apply>[piecewise [otherwise $a]]</apply>)  =>  1 + piecewise(otherwise($a))
<apply>[vector $a $b]</apply>  =>  vector($a, $b)
<apply>$f</apply>  =>  $f()
<apply>[piecewise [otherwise $f]]$a</apply>  =>  piecewise(otherwise($f))($a)
""")
def test_which_operator_is_meant(text, expected):
    assert read_one(mathml(text)) == parse(expected)


@table("""
(partialdiff [bvar $s $t] $u)  =>  [bvar $s][bvar $t]
(partialdiff [bvar $s [degree #2] $t] $u)  =>  [bvar $s [degree #2]][bvar $t]
(partialdiff [bvar $s $t [degree #3]] $u)  =>  [bvar $s][bvar $t [degree #3]]
(partialdiff [bvar [degree #2] $s $t] $u)  =>  [bvar $s [degree #2]][bvar $t]
(diff [bvar $s $t] $u)  =>  [bvar $s][bvar $t]
""")
def test_several_variables_in_one_bvar(text, expected):
    derivative = read_one(mathml(text))
    assert derivative == read_one(mathml(f"(partialdiff {expected} $u)"))
    assert derivative.operator.operator == parse("calculus1:partialdiffdegree")


@table("""
(plus $a <ci/>)  =>  $a + $''
<ci> <mi/> </ci>  =>  $''
<cn> </cn>  =>  $''
<cn type="rational">1<sep/></cn>  =>  1//$''
""")
def test_an_empty_token_is_kept_with_a_warning(text, expected):
    document = read(mathml("\n" + text))
    assert [formula.object for formula in document.formulas] == [parse(expected)]
    assert [(type(problem), problem.line) for problem in document.problems] == [(ReadWarning, 2)]
    assert omsearch.loads(mathml(text)) == parse(expected)


def test_an_empty_name_is_written_so_that_it_needs_no_warning():
    assert read_one(omsearch.dumps(Variable(""), "mathml")) == Variable("")


@pytest.mark.parametrize(
    "text", ['{"kind":"OMF","hexadecimal":"C0200000"}', '<OMF hex="C0200000"/>']
)
def test_a_float_of_single_precision(text):
    assert omsearch.loads(text) == Float(-2.5)


X, Y = (f'<math xmlns="{MATHML}"><ci>{name}</ci></math>' for name in "xy")


@table(f"""
<mws:expr><data>{Y}</data><content>{X}</content></mws:expr>  =>  $x
<mws:data mws:data_id="1">{Y}</mws:data><mws:expr mws:data_id="1">{X}</mws:expr>  =>  $x
<mws:expr><data>{Y}</data></mws:expr>  =>  $y
<mws:expr><csymbol cd="a">b</csymbol></mws:expr>  =>  a:b
<mws:expr><content><cn>7</cn></content></mws:expr>  =>  7
<mws:expr><pi/></mws:expr>  =>  pi
""")
@pytest.mark.parametrize("declaration", [MWS, ""])
def test_each_expr_of_a_harvest_is_one_formula(text, expected, declaration):
    assert read_all(f"<mws:harvest {declaration}>{text}</mws:harvest>") == [parse(expected)]


def test_expr_and_data_mean_nothing_outside_a_harvest():
    assert read_all(f"<a><expr><pi/></expr><data>{X}</data></a>") == [parse("$x")]


@table(f"""
<math><apply><plus/><mws:qvar name="a"/><mws:qvar> a </mws:qvar></apply></math>  =>  ?a + ?a
<apply><sin/><mws:qvar/></apply>  =>  sin(?)
<mws:query {MWS}><mws:expr><mws:qvar name="*1*"/></mws:expr></mws:query>  =>  ?'*1*'
<math><lambda><bvar><mws:qvar name="a"/></bvar><cn>1</cn></lambda></math>  =>  ?a -> 1
""")
def test_qvar_is_a_placeholder(text, expected):
    assert formats.loads(text) == parse(expected)
