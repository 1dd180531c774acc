"""What must hold for all readers and writers alike."""

import pickle
import random
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from omsearch import formats
from omsearch.documents import Document, Formula
from omsearch.errors import OmsearchError
from omsearch.formats.files import find_files, read_file
from omsearch.formats.popcorn import parse
from omsearch.graph import canonical
from omsearch.objects import Application, Attribution, Binding, Error, Integer, Symbol, Variable
from tests.strategies import objects

F, X = Symbol.of("a", "f"), Variable("x")
# TriG and N3 are written as Turtle is, and N-Quads as N-Triples is.
DISTINCT = [name for name in formats.LOSSLESS if name not in ("trig", "n3", "nquads")]


def text_of(items, name, write=formats.write):
    return "".join(write([Document("", [Formula(obj) for obj in items])], name))


def read_back(text):
    document = formats.read(text.encode(), "f")
    assert document.problems == []
    return [formula.object for formula in document.formulas]


@pytest.mark.parametrize("name", formats.LOSSLESS)
@given(obj=objects)
def test_an_object_survives(name, obj):
    text = formats.dumps(obj, name)
    assert formats.loads(text) == formats.loads(text, name) == obj


@pytest.mark.parametrize("name", DISTINCT)
@settings(max_examples=30)
@given(items=st.lists(objects, max_size=3))
def test_several_formulas_survive(name, items):
    assert read_back(text_of(items * 2, name)) == items * 2


@pytest.fixture(scope="module")
def cds(data):
    return [read_file(file) for file in find_files([data / "openmath-cds"])]


@pytest.mark.parametrize("name", DISTINCT)
def test_the_published_formulas_survive(cds, name):
    expected = [formula.object for document in cds for formula in document.formulas]
    assert len(expected) == 1_581
    assert read_back("".join(formats.write(cds, name))) == expected


def test_the_published_dictionaries_read_alike_in_plain_and_canonical_form(cds):
    texts = ["".join(write(cds, "turtle")) for write in (formats.write, canonical.write)]
    plain, merged = (formats.read(text.encode(), "f") for text in texts)
    assert plain == merged
    assert [f.label for f in plain.formulas] == [f.label for cd in cds for f in cd.formulas]


WRAPPERS = {
    "argument": lambda obj: Application(F, [obj]),
    "operator": lambda obj: Application(obj, [X]),
    "body": lambda obj: Binding(F, [X], obj),
    "target": lambda obj: Attribution(obj, [(F, X)]),
    "value": lambda obj: Attribution(X, [(F, obj)]),
    "error": lambda obj: Error(F, [obj]),
}


def nested(place, depth):
    obj = X
    for _ in range(depth):
        obj = WRAPPERS[place](obj)
    return obj


@pytest.mark.parametrize("place", WRAPPERS)
@pytest.mark.parametrize("name", DISTINCT)
def test_a_thousand_levels(name, place):
    obj = nested(place, 1_000)
    assert read_back(text_of([obj], name)) == [obj]


@pytest.mark.parametrize("place", WRAPPERS)
def test_the_greatest_depth_in_canonical_form(place):
    obj = nested(place, 1_999)
    assert read_back(text_of([obj, obj], "turtle", canonical.write)) == [obj, obj]


def test_a_deep_document_can_be_sent_to_another_process():
    document = Document("f", [Formula(nested("argument", 1_999))])
    assert pickle.loads(pickle.dumps(document)) == document


@pytest.mark.parametrize("name", DISTINCT)
def test_a_hundred_thousand_arguments(name):
    obj = Application(F, [Integer(n) if n % 100 == 0 else F for n in range(100_000)])
    assert read_back(text_of([obj], name)) == [obj]


SEED_FORMULAS = [
    'sum(1 .. $n, $k{sts:type -> "é"} -> -$k^2.5 / 123456789012345678901234567890)',
    "error:e!(%aGk=%, #a, <ex:s>)",
    "pi",
]
SPLICES = [*b'<>/"\\{}[](),:;.#&%$@^_-0 \n\0\xff', b"\\ud800", b"null", b"1e999", b"_:n1", b"<!--"]


def mutated(data, rng):
    for _ in range(rng.randint(1, 3)):
        start, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        splice = rng.choice([b"", rng.choice(SPLICES), data[other : other + rng.randint(1, 80)]])
        splice = bytes([splice]) if isinstance(splice, int) else splice
        data = data[:start] + splice + data[start + rng.choice([0, 0, 1, 1, 8, 60, len(data)]) :]
    return data


@pytest.mark.parametrize("name", formats.LOSSLESS)
def test_mutated_input_gives_a_result_or_our_error(name):
    rng = random.Random(name)
    seed = text_of(map(parse, SEED_FORMULAS), name).encode()
    outcomes = set()
    for _ in range(5 * settings().max_examples):
        try:
            document = formats.read(mutated(seed, rng), "f", rng.choice([name, None]))
        except OmsearchError:
            outcomes.add("refused")
            continue
        outcomes.add("read")
        with suppress(OmsearchError):
            "".join(formats.write([document], rng.choice(formats.LOSSLESS))).encode()
    assert outcomes == {"read", "refused"}
