from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from omsearch.errors import ReadError
from omsearch.formats import xml
from omsearch.formats.popcorn import parse
from omsearch.formats.xml.mathml.content import RULES
from omsearch.formats.xml.mathml.vocabulary import words
from omsearch.objects import Variable
from tests.formats.xml_helpers import MATHML, read, read_all, read_folder, read_one

X = f'<math xmlns="{MATHML}"><ci>x</ci></math>'
SINE = "<apply><sin/><ci>x</ci></apply>"


@pytest.mark.parametrize(
    ("host", "label"),
    [
        (
            '<reaction name="Binding" id="R1"><kineticLaw metaid="m">{}</kineticLaw></reaction>',
            "kineticLaw of reaction R1",
        ),
        ('<model name="m"><component name="membrane">{}</component></model>', "component membrane"),
        ('<assignmentRule id="r" variable="x">{}</assignmentRule>', "assignmentRule x"),
        (
            '<transition xmlns:q="urn:q" q:id="t"><terms><term>{}</term></terms></transition>',
            "term of transition t",
        ),
        ('<harvest><expr url="http://a.org/b#c">{}</expr></harvest>', "http://a.org/b#c"),
        ('<assertion xml:id="thm"><FMP>{}</FMP></assertion>', "FMP of assertion thm"),
        ('<a name=" two&#10;lines">{}</a>', "a two lines"),
        ("<model><constraint>{}</constraint></model>", "constraint"),
        ("{}", ""),
    ],
)
@pytest.mark.parametrize("formula", [X, '<OMOBJ><OMV name="x"/></OMOBJ>'])
def test_labels(host, label, formula):
    [found] = read(host.format(formula)).formulas
    assert (found.object, found.label) == (Variable("x"), label)


@pytest.mark.parametrize(
    "text",
    [
        SINE,
        f"<math>{SINE}</math>",
        f"<expr>{SINE}</expr>",
        f"<list><item><math>{SINE}</math></item></list>",
        f'<a xmlns:m="{MATHML}"><m:apply><m:sin/><m:ci>x</m:ci></m:apply></a>',
        f'<html xmlns="http://www.w3.org/1999/xhtml"><math><mstyle>{SINE}</mstyle></math></html>',
        f'\n\n<?xml version="1.0" encoding="UTF-16"?>{SINE}',
        f'<a xmlns="not a URI" xml:id="1"><b xml:id="1">{SINE}</b></a>',
        f'<!DOCTYPE a [<!ENTITY pi "{SINE}">]><a>&nbsp;&pi;</a>',
    ],
)
def test_a_formula_is_found(text):
    assert read_one(text) == parse("sin($x)")


def test_bare_mathml_needs_no_namespace():
    assert read_one('<cn type="rational">1<sep/>3</cn>') == parse("1//3")
    assert read_one("<pi/>") == parse("pi")
    assert read_all("<apply><plus/></apply>" * 2) == [parse("plus()")] * 2


@pytest.mark.parametrize(
    "text",
    [
        "<list><item>1</item></list>",
        "<grades><math>90</math><math><score/></math></grades>",
        '<target><apply executable="ls"/><apply><arg/></apply></target>',
        f'<kineticLaw><math xmlns="{MATHML}"/></kineticLaw>',
        '<html xmlns="http://www.w3.org/1999/xhtml"><p>Text</p></html>',
    ],
)
def test_xml_without_formulas_is_quiet(text):
    assert read_all(text) == []


@pytest.mark.parametrize("skipped", [0, 65_532, 70_000])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("start", ["<a>", "<!doctype html><br>"])
def test_each_equation_has_its_own_line(skipped, newline, start):
    text = f"{start}<!-- <apply> --><math>{SINE}" + "\n" * skipped
    text += "\n<apply>\n\n<plus/></apply>\n<pi/></math>\n<OMOBJ>\n<OMI>1</OMI></OMOBJ></a>"
    lines = [formula.line for formula in read(text.replace("\n", newline)).formulas]
    assert lines == [1, skipped + 2, skipped + 5, skipped + 6]


@pytest.mark.parametrize(
    "prolog",
    [
        "",
        '<!DOCTYPE math SYSTEM "{dtd}">',
        '<!DOCTYPE math [<!ENTITY % characters SYSTEM "{dtd}">\n%characters;\n]>',
    ],
)
def test_named_characters_need_no_dtd_and_none_is_read(prolog, tmp_path):
    dtd = tmp_path / "local.dtd"
    dtd.write_text('<!ENTITY pi "wrong"> <!BROKEN')
    text = "<list><ci>&pi;&InvisibleTimes;</ci><cs>&lt;<![CDATA[&pi;]]>&amp;pi;</cs></list>"
    obj = read_one(prolog.format(dtd=dtd.as_uri()) + text)
    assert obj == parse("[$'π\u2062', \"<&pi;&pi;\"]")


def test_an_external_entity_is_not_read(tmp_path):
    other = tmp_path / "other.txt"
    other.write_text("text")
    with pytest.raises(ReadError, match="entities from other files are not read"):
        read(f'<!DOCTYPE cs [<!ENTITY e SYSTEM "{other.as_uri()}">]><cs>&e;</cs>')


@pytest.mark.parametrize(
    "use", ["<cs>&e12;</cs>", '<ci id="&e12;"/>', f"<a>{'&big;' * 9_999}</a>"], ids=range(3)
)
def test_an_entity_bomb_is_refused(use):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    with pytest.raises(ReadError, match="entities expand"):
        read(f'<!DOCTYPE a [<!ENTITY e0 "ha"><!ENTITY big "{"ha" * 99_999}">{entities}]>{use}')


@pytest.mark.parametrize(
    ("text", "source", "line", "cause"),
    [
        (f"<sbml>\n{X}\n<math><apply><plus/>", "a.xml", 3, "Premature end"),
        (f"\n\n<?xml version='1.0'?><a>{X}\n</b>", "a.xml", 4, "mismatch"),
        (f"<a>\n&unheardof;{X}</a>", "a.xml", 2, "'unheardof' not defined"),
        (f"<a>\n<m:math></n:math>{X}</a>", "a.xml", 2, "mismatch"),
        (f"<a>{X}</a>\n<b/>", "a.xml", 2, "Extra content"),
        ("<OMI>1</OMI>\nOMI>2", "a.om", 2, "Extra content"),
        ("<OMI>1</OMI>\n<OMI>2", "a.om", 2, "end-of-file"),
        (f"<html>\n<br>{X}</html>", "a.xhtml", 2, "mismatch"),
        (f"<?xml version='1.0'?><html>\n<br>{X}</html>", "a.xml", 2, "mismatch"),
        ("<p>" + "<b>" * 3_000 + X, "a.html", 1, "2,048 levels"),
    ],
    ids=range(10),
)
def test_a_broken_file_is_an_error(text, source, line, cause):
    with pytest.raises(ReadError, match=cause) as caught:
        read(text, source)
    assert (caught.value.source, caught.value.line) == (source, line)


HTML = """<!DOCTYPE html>
<meta charset=latin1><script>if (a<b) write("<math><ci>no</ci></math>")</script>
<section id=s title="<apply>"><p>Text<br>
<math display=block><apply><times/><ci>&pi;</ci><ci>é</ci>
<csymbol definitionURL="http://www.sbml.org/sbml/symbols/time"/></apply></math>
<p><m:math><m:apply><m:plus><m:ci>x</m:ci></m:apply></m:math>
<OMOBJ><OMA><OMS cd="transc1" name="sin"/><OMI>1</OMI></OMA></OMOBJ>
<OMOBJ><OMV name=x/></OMOBJ><math><apply><plus/><ci>cut off</ci>"""


@pytest.mark.parametrize("source", ["page.html", "<stdin>"])
def test_html_that_is_not_xml(source):
    document = read(HTML, source)
    assert [(formula.object, formula.line, formula.label) for formula in document.formulas] == [
        (parse("$π * $é * sbml:time"), 4, "p of section s"),
        (parse("sin(1)"), 7, "p of section s"),
    ]
    assert [(problem.line, problem.reason) for problem in document.problems] == [
        (6, "<plus> is not closed where it should be"),
        (8, "<omv> is not closed where it should be"),
        (8, "<apply> is not closed where it should be"),
    ]


@pytest.mark.parametrize("page", ["\n<!doctype html><p>Not found", "<html><p>Not found</p></html>"])
def test_a_web_page_is_reported_only_under_the_name_of_data(page):
    assert read_all(page, "index.html") == []
    with pytest.raises(ReadError, match="HTML page"):
        read(page, "MODEL.XML")


def test_presentation_is_read_beside_content():
    shown = "<math><mi>y</mi><span/></math>\n"
    with_tex = "<math><semantics><mi>z</mi><annotation>z</annotation></semantics></math>\n"
    document = read(f"<p>{shown}{X}\n{with_tex}</p>")
    assert [str(formula.object) for formula in document.formulas] == ["$y", "$x", "$z"]
    assert document.problems == []


@pytest.mark.parametrize(("folder", "count"), [("arxiv", 3_000), ("cellml", 228), ("latexml", 3)])
def test_real_files_are_read_whole_and_can_be_written(data, folder, count):
    documents = read_folder(data / folder)
    problems = [problem for document in documents for problem in document.problems]
    assert all("an empty <ci>" in problem.reason for problem in problems)
    objects = [formula.object for document in documents for formula in document.formulas]
    assert len(objects) == count
    for dumps in (xml.dumps_openmath, xml.dumps_mathml):
        assert read_all("".join(dumps(obj) for obj in objects)) == objects


def test_biomodels(biomodels_documents):
    pages = [document.source for document in biomodels_documents if document.problems]
    for page in pages:
        with pytest.raises(ReadError, match="HTML page"):
            xml.read(Path(page).read_bytes(), page)
    count = sum(len(document.formulas) for document in biomodels_documents)
    assert (count, len(pages)) == (49_709, 19)


_COMMON = words(
    "apply bvar ci cn sep semantics annotation-xml annotation mi math OMOBJ OMA OMBIND OMBVAR"
    " OMATTR OMATP OME OMR OMS OMI OMF OMFOREIGN CD CDName CDDefinition"
)
_NAMES = st.just("apply") | st.sampled_from(sorted(_COMMON)) | st.sampled_from(sorted(RULES))
_ATTRIBUTES = st.sampled_from(
    ["", "", ' id="a"', ' href="#a"', ' cd="a" name="b"', ' type="e-notation"', ' base="x"']
)
_TREES = st.recursive(
    st.sampled_from(["", "1", "x", "1e999", "<sep/>", "&pi;", "<ci>x</ci>"]),
    lambda trees: st.builds(
        lambda name, attributes, inside: f"<{name}{attributes}>{''.join(inside)}</{name}>",
        _NAMES,
        _ATTRIBUTES,
        st.lists(trees, max_size=4),
    ),
)


@given(
    _TREES, st.sampled_from(["<math>{}</math>", "<!doctype html><math><apply>{}</apply></math>"])
)
def test_any_well_formed_markup_is_read_or_reported(tree, host):
    for formula in read(host.format(f"<list>{tree}</list>"), "a.html").formulas:
        assert read_one(xml.dumps_mathml(formula.object)) == formula.object


@given(st.integers(0, len(HTML)), st.integers(0, 9), st.text("<>/&;:\"'=![] \0\x0cé", max_size=3))
def test_damage_never_raises_anything_else(start, length, inserted):
    text = HTML[:start] + inserted + HTML[start + length :]
    with suppress(ReadError):
        document = read(text, "a.html")
        assert all(1 <= found.line <= 8 for found in [*document.formulas, *document.problems])
