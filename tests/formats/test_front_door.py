import gzip
import subprocess
import sys

import pytest

from omsearch import formats
from omsearch.documents import Document, Formula
from omsearch.errors import OmsearchError, ParseError, ReadError
from omsearch.formats.decoding import decode
from omsearch.formats.popcorn import parse
from omsearch.formats.rdf.vocabulary import MATH, RDF
from omsearch.objects import Variable

NAME = f"<{MATH}name>"
MATHML = '<math xmlns="http://www.w3.org/1998/Math/MathML"><ci>é</ci></math>'
SAMPLES = [
    "$é",
    '<OMV name="é"/>',
    '<om:OMOBJ><om:OMV xmlns:om="a:b" name="é"/></om:OMOBJ>'.replace(
        "<om:OMOBJ>", '<om:OMOBJ xmlns:om="a:b">'
    ),
    '<OMOBJ> <OMV name="é"/> </OMOBJ>',
    f'<?xml version="1.0"?>\n<!-- a -->\n{MATHML}',
    "<!doctype html><p><br><math><ci>&eacute;</ci></math>",
    f'<rdf:RDF xmlns:rdf="{RDF}"><rdf:Description>{MATHML}</rdf:Description></rdf:RDF>',
    f'<rdf:RDF xmlns:rdf="{RDF}" xmlns="{MATH}"><Variable><name>é</name></Variable></rdf:RDF>',
    f'<Variable xmlns="{MATH}"><name>é</name></Variable>',
    '{"name": "é", "kind": "OMV"}',
    '[\n{"kind": "OMV", "name": "é"}]',
    f'[{{"@id": "_:a", "{MATH}name": "é"}}]',
    f'{{"{MATH}name": "é"}}',
    f'# a comment\n@prefix : <{MATH}> .\n[] :name "é" .',
    f'PREFIX : <{MATH}>\n[] :name "é" .',
    f'[ {NAME} "é" ] .',
    f'[] a <{MATH}Variable> ; {NAME} "é" .',
    f'<urn:a>\n  {NAME} "é" .',
    f'<urn:a>{NAME}"é".',
    f'_:a {NAME} "é" .\n_:a {NAME} "é" <urn:g> .',
    f'GRAPH <urn:g> {{ _:a {NAME} "é" }}',
    f'_:a {NAME} "é" ; = _:b .',
]


def objects_of(document):
    assert document.problems == []
    return [formula.object for formula in document.formulas]


@pytest.mark.parametrize("source", ["f", "f.txt", "F.JSON", "f.ttl", "f.popcorn", "f.xml"])
@pytest.mark.parametrize("text", SAMPLES)
def test_content_tells_the_format(text, source):
    assert objects_of(formats.read(text.encode(), source)) == [Variable("é")]


@pytest.mark.parametrize("text", SAMPLES)
def test_loads_reads_any_format(text):
    assert formats.loads(text) == formats.loads(text.encode("utf-16")) == Variable("é")


@pytest.mark.parametrize(
    "text",
    [
        "<http://example.org/cd/a#b>",
        "<urn:a>(<urn:b>)",
        "<time>",
        "<urn:a> <=> <urn:b>",
        '<urn:a> <> "b"',
        "[<urn:a> < 2]",
        "<urn:a>{<urn:b> -> 1}",
        "{1, 2}",
        '{"a" := 1}',
        "[1]",
        "[]",
        "{}",
        '"text"',
        '"</a>"',
        "#ref",
        "12",
        "%aGk=%",
        "1 +\n" * 20 + "2",
    ],
)
def test_popcorn_that_resembles_other_formats(text):
    assert formats.loads(text) == parse(text)
    assert objects_of(formats.read(text.encode(), "f")) == [parse(text)]


@pytest.mark.parametrize(("source", "count"), [("f.json", 0), ("F.JSON.GZ", 0), ("f", 1)])
def test_the_extension_breaks_a_tie(source, count):
    assert len(formats.read(b"[1]", source).formulas) == count


def test_a_given_format_overrides_the_content():
    with pytest.raises(ReadError, match="not valid JSON"):
        formats.read(b"$x", "f.popcorn", "json")


@pytest.mark.parametrize(
    ("alias", "name"),
    [("ttl", "turtle"), ("nt", "ntriples"), ("JSON-LD", "jsonld"), ("RDF/XML", "rdfxml")],
)
def test_aliases(alias, name):
    assert formats.dumps(Variable("x"), alias) == formats.dumps(Variable("x"), name)


@pytest.mark.parametrize("name", ["html", "tex"])
def test_an_unknown_format_lists_the_known_ones(name):
    with pytest.raises(OmsearchError, match="choose from popcorn, xml"):
        formats.write([], name)


SAVINGS = {
    **{
        f"{encoding}{mark and ' with a mark'}": lambda text, e=encoding, m=mark: (m + text).encode(
            e
        )
        for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
        for mark in ("", "\ufeff")
    },
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", formats.LOSSLESS)
def test_files_as_people_save_them(name, saving):
    document = Document("f", [Formula(parse(text)) for text in ("$é + 1", '"𝑛"')])
    text = "\n\n" + "".join(formats.write([document], name))
    saved = formats.read(SAVINGS[saving](text), "f")
    assert saved == formats.read(text.encode(), "f")
    assert objects_of(saved) == objects_of(document)


@pytest.mark.parametrize(
    ("declared", "actual", "name"),
    [
        ("ISO-8859-1", "latin-1", "é"),
        ("windows-1251", "cp1251", "ж"),
        ("Shift_JIS", "shift_jis", "数"),
        ("UTF-16", "utf-8", "é"),
        ("US-ASCII", "utf-8", "é"),
        ("ISO-8859-1", "utf-16", "é"),
        ("hex", "ascii", "x"),
        ("idna", "utf-8", "é"),
    ],
)
@pytest.mark.parametrize(
    "template", ['\n<?xml version="1.0" encoding="%s"?>', "<html><meta charset=%s><p>"]
)
def test_declared_encodings(template, declared, actual, name):
    text = template % declared + MATHML.replace("é", name)
    assert objects_of(formats.read(text.encode(actual), "f")) == [Variable(name)]


def test_the_charset_of_html_inside_xml_is_not_the_files():
    text = f'<sbml><notes><meta charset="ISO-8859-1"/></notes>{MATHML}</sbml>'
    assert objects_of(formats.read(text.encode(), "f")) == [Variable("é")]


def test_clean_text_is_not_copied():
    data = MATHML.encode() * 10_000
    assert decode(data, "f") is data


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"$a\n$\xe9", "f:2: the byte 0xE9 is not valid in the encoding UTF-8: save"),
        (b'<?xml version="1.0" encoding="mine"?><OMV name="\xe9"/>', "unknown encoding mine"),
        ("$x".encode("utf-16")[:-1], "UTF-16"),
        (gzip.compress(b"$x", mtime=0)[:-3], "gzip file is damaged"),
        (b"\x18\x01\x05\x19", "binary OpenMath.*OpenMath XML"),
        (b"\x58\x02\x00\x01\x05\x19", "binary OpenMath"),
        (b"PK\x03\x04", "archive: unpack it"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "binary file"),
        (b"\nDear reader,\nhello.", "f:2: this is not XML, JSON or RDF, and it fails as POPCORN"),
        (b"<OMOBJ><OMI>3", "not well-formed XML"),
        (b'_:a <a:b> "c" <a:g> .\n_:a <a:b> .', "f:2: this is not valid N-Quads"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_cause_is_named(data, message):
    with pytest.raises(ReadError, match=message):
        formats.read(data, "f")


def test_gzip_cannot_grow_without_bound(monkeypatch):
    monkeypatch.setattr("omsearch.formats.decoding.FREE_GZIP_BYTES", 10_000)
    assert formats.read(gzip.compress(b" " * 10_000), "f").formulas == []
    with pytest.raises(ReadError, match="unpacks to more than"):
        formats.read(gzip.compress(b" " * 1_000_000), "f")


def test_one_bad_line_does_not_make_popcorn_latex():
    document = formats.read(b"$x\n\\alpha\n$y", "f")
    assert (len(document.formulas), [error.line for error in document.problems]) == (2, [2])


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("", ParseError, "line 1"),
        ("$x + $", ParseError, "^(?!.*LaTeX).*column 6"),
        (r"\frac{1}{2}", ParseError, "LaTeX"),
        ("<OMI>1</OMI><OMI>2</OMI>", ReadError, "expected one formula, but found 2"),
        ('{"a": 1}', ReadError, "expected one formula, but found none"),
        ("<OMI>x</OMI>", ReadError, "must hold an integer"),
        ('<OMV name="\udce9"/>', ReadError, "not valid Unicode"),
    ],
    ids=ascii,
)
def test_loads_wants_exactly_one_object(text, error, message):
    with pytest.raises(error, match=message):
        formats.loads(text)


@pytest.mark.parametrize(
    ("statement", "unwanted"),
    [
        ("from omsearch import formats; formats.loads('1 + 2')", ["lxml", "pyoxigraph"]),
        ("import omsearch.formats.rdf.vocabulary", ["lxml", "pyoxigraph"]),
        (
            "from omsearch import formats; formats.loads('[] <urn:omsearch:vocab#formula> <a:b>.')",
            ["lxml"],
        ),
    ],
)
def test_formats_are_imported_on_use(statement, unwanted):
    code = f"{statement}; import sys; print([name for name in {unwanted} if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<om:OMI>3</om:OMI>", ["3"]),
        ("<om:OMI>3</om:OMI>\n<o:OMOBJ><o:OMI>4</o:OMI></o:OMOBJ>", ["3", "4"]),
        ('<m:math><m:cn cellml:units="volt">2</m:cn></m:math>', ["2"]),
        ("<p>a<br><math><ci>x</ci></math>", ["$x"]),
        ("<br>a (b) <math><ci>x</ci></math>", ["$x"]),
        ('{"kind": "OMV", "name": "x", "notes": [{"kind": "remark"}]}', ["$x"]),
    ],
)
def test_pieces_cut_out_of_a_larger_file(text, expected):
    document = formats.read(text.encode(), "f")
    assert document.problems == []
    assert [formats.dumps(found.object, "popcorn") for found in document.formulas] == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"kind": "OMA", "applicant": X, "args": [X]}', 'in "args": its parts go in "applicant"'),
        ('{"kind": "OMV", "name": "f", "arguments": [X]}', "OMV cannot have elements"),
    ],
)
def test_parts_under_a_wrong_json_key_are_not_dropped(text, message):
    with pytest.raises(ReadError, match=message):
        formats.loads(text.replace("X", '{"kind": "OMV", "name": "x"}'))
