"""`omsearch shapes` and `Corpus.shapes`, on every kind of corpus."""

import csv
import json
from pathlib import Path

import pytest

import omsearch
from omsearch.cli import main
from omsearch.corpus.scan import ScanEngine
from omsearch.errors import PatternError, TimeLimitError
from omsearch.normal.shapes import key
from tests.running import run

MATH = '<math xmlns="http://www.w3.org/1998/Math/MathML">'
FILES = {
    "a.pop": "exp($t)\n$V * $S / ($K + $S)\n$V * $S / ($K + $P)\n",
    "b.pop": "$x / ($x + $y) * $a\nexp(-$u) + exp(-$v)\n",
    "c.tex": r"$\frac{V_1 S}{K_m + S}$",
    "m.xml": f"""<sbml xmlns="http://www.sbml.org/sbml/level2" level="2" version="1"><model>
<listOfFunctionDefinitions><functionDefinition id="f">{MATH}<lambda><bvar><ci>x</ci></bvar>
<bvar><ci>h</ci></bvar><apply><divide/><ci>x</ci><apply><plus/><ci>x</ci><ci>h</ci></apply></apply>
</lambda></math></functionDefinition></listOfFunctionDefinitions>
<listOfSpecies><species id="s1" name="ATP"/></listOfSpecies>
<listOfReactions><reaction id="r"><kineticLaw>{MATH}
<apply><times/><apply><ci>f</ci><ci>s1</ci><ci>Km</ci></apply><ci>k</ci></apply>
</math></kineticLaw></reaction></listOfReactions></model></sbml>""",
}
SATURATION = ".^(?S * ?V / (?K + ?S))"
LAWS = 'kind(formula) = "kineticLaw"'


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shapes")
    (folder / "models").mkdir()
    for name, text in FILES.items():
        (folder / "models" / name).write_text(text)
    assert run("index", "models", "--index", "index", cwd=folder).status == 0
    return folder


@pytest.fixture(autouse=True)
def _at_home(home, monkeypatch):
    monkeypatch.chdir(home)


@pytest.fixture(params=["files", "memory", "index"])
def corpus(request):
    opening = {
        "files": lambda: omsearch.Corpus(ScanEngine(["models"])),
        "memory": lambda: omsearch.load("models"),
        "index": lambda: omsearch.open_index("index"),
    }
    with opening[request.param]() as opened:
        yield opened


def summary(shapes):
    return [(shape.count, shape.files, str(shape.pattern)) for shape in shapes]


def test_formulas(corpus):
    first, *others = corpus.shapes()
    assert summary([first, *others[:2]]) == [
        (4, 4, SATURATION),
        (1, 1, ".^(exp(?t))"),
        (1, 1, ".^(?S * ?V / (?K + ?P))"),
    ]
    assert (str(first.example), len(others)) == ("$V * $S / ($K + $S)", 4)
    assert [Path(each.source).name for each in first.locations] == list(FILES)
    assert corpus.shapes(limit=1) == [first]


def test_matches(corpus):
    assert summary(corpus.shapes("exp(?)")) == [(2, 1, "exp(-?u)"), (1, 1, "exp(?t)")]
    assert summary(corpus.shapes("?S / (?K + ?S)", algebra=True)) == [(5, 4, "?S / (?K + ?S)")]


def test_conditions_and_names(corpus):
    (law,) = corpus.shapes(where=LAWS, names=True)
    assert (str(law.example), law.count) == ("$f($ATP, $Km) * $k", 1)
    assert str(law.pattern) == ".^(?k * ?ATP / (?Km + ?ATP))"
    of_species = corpus.shapes("?S / (? + ?S)", algebra=True, where='kind(?S) = "species"')
    assert summary(of_species) == [(1, 1, "?s1 / (?Km + ?s1)")]


def test_like(corpus):
    for shape in corpus.shapes():
        assert corpus.shapes(like=shape.pattern) == [shape]
    assert summary(corpus.shapes(like="$p * ($q / ($r + $p))")) == [(4, 4, SATURATION)]
    assert corpus.shapes(like="$p * $q") == []
    with pytest.raises(PatternError, match="no one shape"):
        corpus.shapes(like="exp(?)")


def test_a_time_limit(corpus):
    with pytest.raises(TimeLimitError):
        corpus.shapes(timeout=1e-9)


def test_an_index_works_out_the_keys_that_it_lacks_and_keeps_the_others(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.pop").write_text("$a * $b + $a + $b\nsin($x)\n")
    with monkeypatch.context() as patch:
        patch.setattr(key, "_QUICK_STEPS_PER_PART", 0)
        assert main(["index", "a.pop", "--index", "index"]) == 0
    Path("b.pop").write_text("sin($y)\n$u + $v + $v * $u\n")
    assert main(["index", "a.pop", "b.pop", "--index", "index"]) == 0
    with omsearch.open_index("index") as index:
        keys = [
            bool(segment.open().normal_forms().shape_key(number))
            for segment in index._engine.segments
            for number in range(segment.entry.formulas)
        ]
        assert keys == [False, True, True, True]
        assert index.shapes() == omsearch.load("a.pop", "b.pop").shapes()
        assert [shape.count for shape in index.shapes()] == [2, 2]


def test_a_formula_with_no_normal_form_is_reported_and_not_grouped():
    corpus = omsearch.load(omsearch.parse(" * ".join(["9" * 60_000] * 2)), omsearch.parse("$x"))
    assert summary(corpus.shapes()) == [(1, 1, ".^(?x)")]
    assert [problem.line for problem in corpus.problems] == [1]


@pytest.mark.parametrize("source", [["models"], ["--index", "index"]])
def test_the_command(source):
    assert run("shapes", "--limit", 1, *source) == (
        0,
        f"4 in 4 files: {SATURATION}\n    models/a.pop:2: $V * $S / ($K + $S)\n",
        "The 1 commonest of 5 shapes among 8 formulas.\n",
    )
    assert json.loads(run("shapes", "--where", LAWS, "--json", *source).out) == {
        "count": 1,
        "files": 1,
        "pattern": ".^(?k * ?s1 / (?Km + ?s1))",
        "example": "$f($s1, $Km) * $k",
        "source": "models/m.xml",
        "line": 7,
        "label": "kineticLaw of reaction r",
    }


def test_who_else_has_this_equation():
    out = run("shapes", "--latex", "--like", r"\frac{a x}{b + x}", "--csv", "models").out
    sources = [row["source"] for row in csv.DictReader(out.splitlines())]
    assert sources == [f"models/{name}" for name in FILES]


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        (["exp(?)", "models"], 0, "2 shapes among 3 matches"),
        (["models/a.pop", "models/b.pop"], 0, "4 shapes among 5 formulas"),
        (["--type", "latex", "models"], 0, r"models/c.tex:1: \frac{V_1 S}{K_m + S}"),
        (["cos(?)", "models"], 1, "The symbol transc1:cos occurs in no formula"),
        (["_:exp(?)", "models"], 0, "2 shapes among 3 matches"),
        (["--like", "$a * $b", "models"], 1, "0 formulas with this shape"),
        (["model.xml"], 2, "model.xml: no such file"),
        (["--where", "?x > 1", "models"], 2, "?x"),
    ],
)
def test_a_pattern_is_told_from_a_path(words, status, text):
    result = run("shapes", *words)
    assert result.status == status
    assert text in result.out + result.err


@pytest.mark.parametrize("limit", [700, 501])
def test_many_shapes_come_whole_and_in_order_from_several_workers(limit):
    formulas = [f"sin($x) + {number}" for number in range(1, 601)]
    text = "\n".join([*formulas, formulas[-1]])
    printed = run("shapes", "--csv", "--limit", limit, "-", input=text).out
    examples = [row["example"] for row in csv.DictReader(printed.splitlines())]
    assert examples == [formulas[-1], *formulas[:-1]][:limit]
