"""Algebra and declarations on a server give what they give on files, or a refusal."""

from contextlib import closing
from hashlib import sha256
from pathlib import Path

import pytest
from hypothesis import given, settings

import omsearch
from omsearch.corpus.remote import annex, connect, layout, transport
from omsearch.corpus.remote.targets import ServerTarget
from omsearch.documents import Formula
from omsearch.errors import StoreError
from omsearch.formats.files import read_paths
from omsearch.graph import records
from omsearch.normal import NORMAL_VERSION
from omsearch.normal.form import Normalizer
from omsearch.normal.shapes.key import quick_shape_key
from omsearch.patterns.prepared import prepare
from omsearch.scopes import Detail
from tests.algebra.searches import hit_lines, searches
from tests.remote.mocks import document, mock_server, turtle, upload
from tests.running import run
from tests.searches import as_document

SATURATION = "?V * ?S / (?K + ?S)"
MODEL = """<sbml xmlns="http://www.sbml.org/sbml/level2" level="2" version="1"><model>
<listOfFunctionDefinitions><functionDefinition id="f">{math}<lambda><bvar><ci>x</ci></bvar>
<apply><divide/><ci>x</ci><apply><{operator}/><ci>x</ci><cn>3</cn></apply></apply>
</lambda></math></functionDefinition></listOfFunctionDefinitions>
<listOfSpecies><species id="s1" name="Glücose" initialAmount="{amount}"/></listOfSpecies>
<listOfReactions><reaction id="r"><kineticLaw>{math}
<apply><times/><apply><ci>f</ci><ci>s1</ci></apply><ci>k</ci></apply>
</math></kineticLaw></reaction></listOfReactions></model></sbml>"""


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def model(operator="plus", amount=1):
    math = '<math xmlns="http://www.w3.org/1998/Math/MathML">'
    text = MODEL.format(math=math, operator=operator, amount=amount)
    Path("m.xml").write_text(text, encoding="utf-8")
    return list(read_paths(["m.xml"], detail=Detail.DECLARATIONS))


def substrates(url, graph=None):
    with omsearch.connect(url, graph=graph) as corpus:
        hits = list(corpus.search(SATURATION, algebra=True))
        return [hit.scope.declaration(hit.matches[0].bindings["S"])[:3] for hit in hits]


@settings(max_examples=max(25, settings().max_examples // 10))
@given(searches)
def test_generated_searches(server, new_graph, search):
    (formulas, pattern), graph = search, new_graph()
    upload([as_document(formulas)], server.url, graph)
    with closing(connect(server.url, graph, 60)) as engine:
        found = engine.find(prepare(pattern, algebra=True), 0, None)
        assert [formula.line for formula in found] == hit_lines(formulas, pattern)


def test_a_formula_follows_the_functions_and_values_of_its_model(server, new_graph, monkeypatch):
    monkeypatch.setattr(layout, "_PIECE", 50)
    graph = new_graph()
    for changes, expected in [({}, 1), ({"amount": 2}, 2), ({"operator": "minus"}, 1), ({}, 1)]:
        upload(model(**changes), server.url, graph)
        assert substrates(server.url, graph) == [("species", "Glücose", expected)]
    upload(model("times"), server.url, graph)
    assert substrates(server.url, graph) == []


@pytest.mark.parametrize("top", ["?S", "sin(cos(tan(exp(ln(abs(sinh(cosh(tanh(?S)))))))))"])
def test_the_server_narrows_the_candidates_also_if_the_query_is_cut_down(top):
    pattern, formula = f"?V * {top} / (?K + ?S)", f"{top.replace('?', '$')} / (1 + $S) * 2"
    with mock_server() as mock:
        upload([document(*(f"sin({n})" for n in range(9)), formula)], mock.url)
        mock.requests.clear()
        assert run("search", "-a", "-c", pattern, "--endpoint", mock.url).out == "1\n"
    asked = " ".join(request.form["query"] for request in mock.requests)
    assert asked.count("<urn:omsearch:annex:") == 1


def test_plain_formulas_are_searched_exactly_beside_published_ones():
    with mock_server() as mock, omsearch.connect(mock.url) as empty:
        assert empty.count(SATURATION, algebra=True) == 0
        upload(model(), mock.url)
        mock.load(turtle([document("$v * $s * (1 + $s)^-1", "sin(1)")]))
        with omsearch.connect(mock.url) as corpus:
            assert corpus.count(SATURATION, algebra=True) == 2


@pytest.mark.parametrize("is_other_version", [False, True])
def test_one_formula_without_a_normal_form_is_a_refusal(
    server, new_graph, monkeypatch, is_other_version
):
    graph = new_graph()
    upload(model(), server.url, graph)
    with omsearch.connect(server.url, graph=graph) as corpus:
        assert corpus.count(SATURATION, algebra=True) == 1
        with monkeypatch.context() as other:
            other.setattr(annex, "NORMAL_VERSION", 0)
            other.setattr(annex, "NORMAL_FORM", annex.NORMAL_FORM + "other")
            upload([document("1")], server.url, graph, has_scopes=is_other_version)
        with pytest.raises(StoreError, match=r"as of test\. .* run omsearch publish"):
            corpus.count(SATURATION, algebra=True)
        assert corpus.count("1") == 1
        upload([document("1")], server.url, graph)
        assert corpus.count(SATURATION, algebra=True) == 1


def test_two_sets_of_declarations_are_refused_until_one_is_published():
    with mock_server() as mock, mock_server() as other:
        upload(model(amount=1), mock.url)
        upload(model(amount=2), other.url)
        mock.store.extend(other.store)
        with pytest.raises(StoreError, match="two sets"):
            substrates(mock.url)
        upload(model(amount=2), mock.url)
        assert substrates(mock.url) == [("species", "Glücose", 2)]


def test_an_interrupted_update_gives_the_old_answer_the_new_one_or_a_refusal(monkeypatch):
    monkeypatch.setattr(ServerTarget, "batch_triples", 2)
    monkeypatch.setattr(transport, "BACK_OFF", ())
    seen = []

    def look(request):
        if "update" in request.form:
            try:
                seen.append(substrates(mock.url)[0][2])
            except StoreError as error:
                seen.append("run omsearch publish" in str(error) and "refused")

    with mock_server() as mock:
        upload(model(amount=1), mock.url)
        mock.fault = look
        upload(model(amount=2), mock.url)
        assert [*dict.fromkeys(seen), substrates(mock.url)[0][2]] == [1, "refused", 2]


def test_a_normal_form_that_is_too_large_to_store_is_matched_here(monkeypatch):
    monkeypatch.setattr(annex, "MAX_STORED_PARTS", 3)
    with mock_server() as mock:
        upload(model(), mock.url)
        assert len(substrates(mock.url)) == 1


def test_calls_that_could_not_be_expanded_are_told(monkeypatch):
    monkeypatch.setattr("omsearch.normal.form.MAX_CALL_GROWTH", 0)
    with mock_server() as mock:
        upload(model(), mock.url)
        with closing(connect(mock.url, None, 60)) as engine:
            [shortfall] = engine.shortfalls(prepare("?", algebra=True))
    assert (shortfall.source, "unexpanded" in shortfall.reason) == ("m.xml", True)


def test_a_formula_keeps_its_text_as_written():
    Path("a.tex").write_text(r"$\frac{\upsilon}{2}$")
    with mock_server() as mock:
        run("publish", "a.tex", "--endpoint", mock.url)
        with closing(connect(mock.url, None, 60)) as engine:
            [formula] = engine.find(prepare("? / 2"), 0, None)
    assert formula.written == r"\frac{\upsilon}{2}"


def test_a_huge_formula_is_left_out_with_a_warning():
    huge = f"[{', '.join(['1'] * 100_000)}]"
    status, _, notes = run("publish", "-", "--output", "out", input=f"1\n{huge}\n")
    assert (status, "Wrote 1 formula" in notes) == (0, True)
    assert "<stdin>:2: a formula of more than 100,000 parts" in notes


NORMAL_SAMPLES = """
    $c * $v * $s / ($k + $s) / $c  ;  $a - ($b + 2.5) + 1  ;  -$x * $x^-3 * 0.25  ;  root($x, 3)^1
    ;  e^($t / -2)  ;  $a > $b and ($c = 1 and $d >= 2^10)  ;  max($b, max(1 // 3, $a))  ;  $x_1^0
    ;  based_integer(16, "FF") * $B * $a  ;  max({$b, max({$c, $a})})  ;  -($a - $b) / (1 / $c)
    ;  0 * $x / 0  ;  e * e + 3^5000  ;  $f($b, $a + 1) * $f($a)  ;  int($x -> $y * $x * $x)
    ;  ambiguous:superscript($e, $x) + ambiguous:subscript($k, $c * $a * $t) + $'π'
    ;  ambiguous:superscript(sin, 2)($x) + ambiguous:superscript($g, $'′') + $'⋅'($b, $a)
"""


def test_normal_forms_change_only_with_their_version():
    """An index or a graph with other forms would lose hits. Raise the version with the digest."""
    functions = {"f": omsearch.parse("lambda[$p, $q -> $p / $q]")}
    objects = map(omsearch.parse, NORMAL_SAMPLES.split(";"))
    forms = [Normalizer().normal_form(obj, functions).object for obj in objects]
    stored = [(records.encode(Formula(form)), quick_shape_key(form)) for form in forms]
    assert (NORMAL_VERSION, sha256(repr(stored).encode()).hexdigest()[:12]) == (1, "71a18cda89fc")


def test_a_condition_sees_the_declarations_or_is_refused():
    with mock_server() as mock, omsearch.connect(mock.url) as corpus:
        upload(model(amount=5), mock.url, has_scopes=False)
        with pytest.raises(StoreError, match=r"no declarations for m\.xml"):
            corpus.count("?f(?s)", where="?s > 4")
        upload(model(amount=5), mock.url)
        assert [corpus.count("?f(?s)", where=f"?s > {n}") for n in (4, 5)] == [1, 0]
        assert corpus.count(SATURATION, algebra=True, where='name(?S) = "Glücose"') == 1


def test_an_index_publishes_what_its_files_would():
    documents = model()
    run("index", "m.xml", "--index", "index")
    with mock_server() as mock:
        assert run("publish", "--index", "index", "--endpoint", mock.url).status == 0
        assert substrates(mock.url) == [("species", "Glücose", 1)]
        assert upload(documents, mock.url).formulas == 0
