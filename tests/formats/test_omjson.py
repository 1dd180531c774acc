import json
import math

import jsonschema
import pytest
from hypothesis import given

from omsearch.errors import ReadError, WriteError
from omsearch.formats import omjson
from omsearch.formats.popcorn import parse
from omsearch.objects import (
    Application,
    Binding,
    Float,
    Foreign,
    Integer,
    String,
    Symbol,
    Variable,
)
from tests.strategies import objects

X = {"kind": "OMV", "name": "x"}
F = {"kind": "OMS", "cd": "a", "name": "f"}
LINE = json.dumps(X)


def read(text):
    return omjson.read(text.encode(), "f.json")


def objects_of(document):
    return [formula.object for formula in document.formulas]


def apply(*children, **more):
    return {"kind": "OMA", "applicant": children[0], "arguments": children[1:], **more}


def ref(name):
    return {"kind": "OMR", "href": f"#{name}"}


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ({"kind": "OMOBJ", "object": X}, ["$x"]),
        ({"kind": "OMI", "integer": 10**200}, [str(10**200)]),
        ({"kind": "OMI", "integer": 3.0}, ["3"]),
        ({"kind": "OMI", "decimal": "-12"}, ["-12"]),
        ({"kind": "OMI", "hexadecimal": "-x78"}, ["-120"]),
        ({"kind": "OMF", "float": 1}, ["1.0"]),
        ({"kind": "OMF", "decimal": "-.5e1"}, ["-5.0"]),
        ({"kind": "OMF", "hexadecimal": "3FF0000000000000"}, ["1.0"]),
        ({"kind": "OMB", "bytes": [104, 105]}, ["%aGk=%"]),
        ({"kind": "OMB", "base64": "aGk="}, ["%aGk=%"]),
        ({"kind": "OMA", "applicant": F}, ["a:f()"]),
        (apply(F, cdbase="http://example.org/"), ["<http://example.org/a#f>()"]),
        (apply(F, ref("x"), {**X, "id": "x"}, ref("y")), ["a:f($x, $x, #y)"]),
        ([apply(ref("f"), cdbase="ex:base"), {**F, "id": "f"}], ["a:f()", "a:f"]),
        ([apply({**v, "id": "v"}, ref("v")) for v in (X, F)], ["$x($x)", "a:f(a:f)"]),
        ({"kind": "report", "laws": [{"law": X}, F]}, ["$x", "a:f"]),
        ({"kind": 1, "a": [None]}, []),
        ([], []),
    ],
)
def test_reading(value, expected):
    document = read(json.dumps(value))
    assert document.problems == []
    assert objects_of(document) == [parse(text) for text in expected]


def test_foreign_content_may_be_any_json():
    assert objects_of(read(json.dumps({"kind": "OMFOREIGN", "foreign": X}))) == [Foreign(LINE)]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (f"\n{LINE}", [2]),
        (f"{LINE}\n\n{LINE}\n", [1, 3]),
        (f"[\n {LINE},\n {json.dumps(X, indent=1)}, {LINE}]", [2, 3, 6]),
        (f'{{"law":\n{LINE}}}', [None]),
    ],
)
def test_lines(text, lines):
    assert [formula.line for formula in read(text).formulas] == lines


def doubling(levels):
    steps = (apply(ref(i), ref(i), id=str(i + 1)) for i in range(levels))
    return apply({**X, "id": "0"}, *steps)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('{"kind": "OMV", "name":', "not valid JSON"),
        ('{"kind": "OMX"}', "'OMX' is not a kind"),
        ('{"kind": "OMV", "name": 1}', 'OMV must have a string as its "name"'),
        ('{"kind": "OMV", "name": "\\ud800"}', "half of a character"),
        ('{"kind": "OMA", "applicant": {}}', 'must have a string as its "kind"'),
        (json.dumps(apply(F, 1)), "an array of elements"),
        (json.dumps({"kind": "OMATTR", "object": X, "attributes": [[F]]}), "pairs"),
        ('{"kind": "OMI", "integer": 1.5}', "a valid value"),
        ('{"kind": "OMI", "integer": true}', "a valid value"),
        ('{"kind": "OMI", "integer": 1, "decimal": "2"}', "exactly one of"),
        ('{"kind": "OMB", "bytes": [256]}', "a valid value"),
        ('{"kind": "OMI", "integer": %s}' % ("9" * 200_000), "more than 100,000 digits"),
        (json.dumps(apply(F, ref("a"), id="a")), "the id 'a' is a part of itself"),
        (json.dumps(doubling(60)), "more than 5,000,000 parts"),
        ('{"kind":"OMA","applicant":' * 2_500 + LINE + "}" * 2_500, "levels deep"),
        ('{"kind":"OMA","applicant":' * 50_000 + LINE + "}" * 50_000, "levels deep"),
    ],
    ids=lambda value: value[:40],
)
def test_a_bad_line_is_a_problem_and_the_rest_is_read(line, message):
    document = read(f"{LINE}\n{line}\n{LINE}")
    assert objects_of(document) == [Variable("x")] * 2
    [problem] = document.problems
    assert problem.line == 2
    assert message in problem.reason


@pytest.mark.parametrize("text", [f"[\n {LINE},\n ", '{\n "kind": "OMV",\n name: "x"\n}'])
def test_broken_json_cannot_be_read(text):
    with pytest.raises(ReadError, match=r"f\.json:3: this is not valid JSON"):
        read(text)


@pytest.mark.parametrize(
    ("obj", "fields"),
    [
        (Integer(2**53 - 1), {"kind": "OMI", "integer": 2**53 - 1}),
        (Integer(-(10**5000)), {"kind": "OMI", "decimal": "-1" + "0" * 5000}),
        (Float(-math.inf), {"kind": "OMF", "hexadecimal": "FFF0000000000000"}),
        (Float(-math.nan), {"kind": "OMF", "hexadecimal": "7FF8000000000000"}),
        (Symbol("ex:f"), {"kind": "OMS", "cd": "", "name": "ex:f"}),
    ],
    ids=lambda value: str(value)[:40],
)
def test_writing(obj, fields):
    assert json.loads(omjson.dumps(obj))["object"] == fields
    assert objects_of(read(omjson.dumps(obj))) == [obj]


@pytest.mark.parametrize(
    "obj",
    [
        Application(Variable("f"), [Foreign("a")]),
        Binding(Variable("b"), [Variable("_.none")], Integer(1)),
        String("\ud800"),
    ],
)
def test_what_the_encoding_cannot_hold_is_refused(obj):
    with pytest.raises(WriteError):
        omjson.dumps(obj)


@pytest.fixture(scope="module")
def validator(data):
    return jsonschema.Draft7Validator(json.loads((data / "schemas/openmath2.json").read_bytes()))


@given(objects.filter(lambda obj: obj.depth < 4))  # The validator's time is exponential in depth.
def test_what_is_written_is_valid(validator, obj):
    validator.validate(json.loads(omjson.dumps(obj)))


def test_a_binding_of_no_variables_is_valid_and_survives(validator):
    obj = Binding(Symbol.of("fns1", "lambda"), [], Integer(1))
    validator.validate(json.loads(omjson.dumps(obj)))
    assert objects_of(read(omjson.dumps(obj))) == [obj]


@pytest.mark.parametrize("kind", ['"kind": "oma",', '"kind": " OMA ",', '"kind": "App",', ""])
def test_an_application_with_a_wrong_kind_does_not_fall_into_pieces(kind):
    text = f"""{{{kind} "applicant": {{"kind": "OMV", "name": "f"}},
        "arguments": [{{"kind": "OMI", "integer": 1}}]}}"""
    document = omjson.read(text.encode(), "f")
    assert document.formulas == []
    assert ["kind" in problem.reason for problem in document.problems] == [True]
