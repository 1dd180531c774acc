import json
import os
import re

import pytest

from tests.running import run

FILES = {
    "a.pop": "sin($x) + sin(sin($y))\n2 * $α\n-cos($x)\n",
    "b.pop": "sin($x)\n",
    "any.om": '<OMA><OMS cd="transc1" name="sin"/><OMS cd="patterns" name="any"/></OMA>',
    "lines.pattern": "sin(\n  $y\n)\n",
    "broken/bad.xml": "<OMOBJ><OMA>",
    "broken/good.pop": "sin(1)\n1 +* 2\nsin(2)\n",
    "nothing/notes.txt": "Dear reader, there is no formula here.",
    "odd/\x1b[2J\n.xml": """<a id="&#x9b;2J"><math xmlns="http://www.w3.org/1998/Math/MathML">
        <cs>&#x9b;2J</cs></math></a>""",
    "-c": "sin(3)\n",
    "my.ocd": """<CD><CDName>my</CDName><CDDefinition><Name>one</Name>
        <FMP><OMOBJ><OMI>1</OMI></OMOBJ></FMP></CDDefinition></CD>""",
}
FIRST, SECOND = "a.pop:1: sin($x) + sin(sin($y))\n", "b.pop:1: sin($x)\n"


@pytest.fixture
def search(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    return lambda *words, **options: run("search", *words, cwd=tmp_path, **options)


@pytest.mark.parametrize(
    ("line", "status", "out"),
    [
        ("sin(?) a.pop b.pop", 0, FIRST + SECOND),
        ("sin(?) b.pop a.pop", 0, SECOND + FIRST),
        ("1 my.ocd", 0, "my.ocd:2: 1  [FMP of my:one]\n"),
        ("tan(?) a.pop", 1, ""),
        ("sin(?) a.pop -c b.pop", 0, "2\n"),
        ("-c tan(?) a.pop", 1, "0\n"),
        ("-c --limit 2 ? a.pop", 0, "2\n"),
        ("-c --limit 99999999999999999999 ? a.pop", 0, "3\n"),
        ("--limit 1 sin(?) a.pop b.pop", 0, FIRST),
        ("--limit=0 sin(?) a.pop", 1, ""),
        ("-l ? a.pop b.pop", 0, "a.pop\nb.pop\n"),
        ("-l --json ? a.pop", 0, '{"source": "a.pop"}\n'),
        ("-o sin(?) a.pop", 0, "a.pop:1: sin($x)\na.pop:1: sin(sin($y))\na.pop:1: sin($y)\n"),
        ("-f any.om a.pop b.pop", 0, FIRST + SECOND),
        ("a.pop b.pop -f lines.pattern", 0, FIRST),
        ("-cos(?) a.pop", 0, "a.pop:3: -cos($x)\n"),
        ("-(?) -c a.pop", 0, "1\n"),
        ("-$x a.pop", 1, ""),
        ("-c -- -pi a.pop", 1, "0\n"),
        ("-c sin(?) b.pop -- -c", 0, "2\n"),
        ("-c --any-order $α*2 a.pop", 0, "1\n"),
        ("-c --by-value 2.0 a.pop", 0, "1\n"),
        ("--show u sin(?u) a.pop b.pop", 0, "2  $x\n1  sin($y)\n1  $y\n"),
        ("--show ?u --json --limit 1 sin(?u) a.pop b.pop", 0, '{"value": "$x", "count": 2}\n'),
        ("--show u tan(?u) a.pop", 1, ""),
    ],
)
def test_output(search, line, status, out):
    assert search(*line.split())[:2] == (status, out)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "give a PATTERN"),
        ("sin( a.pop", "(line 1, column 5)\n  sin(\n      ^"),
        ("? a.pop lost.xml", "lost.xml: no such file"),
        ("? broken/bad.xml", "broken/bad.xml:1: "),
        ("-f lost.om", "lost.om: no such file"),
        ("-f broken", "broken: is a directory"),
        ("-f broken/good.pop", "broken/good.pop: "),
        ("-pi a.pop", "put it in brackets: '(-pi)'"),
        ("-cos a.pop", "put it in brackets: '(-cos)'"),
        ("? --limt 1", "Did you mean --limit?"),
        ("? --limit -1", "expected a whole number"),
        ("? -c -l", "not allowed with"),
        ("? a.pop --from word", "unknown format 'word'"),
        ("? a.pop --index i", "either PATH or --index"),
        ("? --index i --from xml", "--from is for files"),
        ("? --graph urn:g", "needs --endpoint"),
        ("? --timeout nan", "seconds above 0"),
        ("--show v sin(?u) a.pop", "it binds u"),
    ],
)
def test_errors(search, line, message):
    status, out, err = search(*line.split())
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("line", "remark"),
    [
        ("sin(?) a.pop b.pop", "2 hits among 4 formulas in 2 files.\n"),
        ("sin(?) a.pop b.pop --limit 1", "Stopped after 1 hit.\n"),
        ("transc1:sine a.pop", "transc1:sine occurs in no formula. Did you mean transc1:sin?"),
        ("-c $α*2 a.pop", "With --any-order there would be 1 hit."),
        ("$α*2.0 a.pop", "With --any-order --by-value there would be 1 hit."),
        ("--any-order $α*2.0 a.pop", "With --by-value there would be 1 hit."),
        ("sin(?) nothing", "There was no formula to search: omsearch reads"),
        ("sin(?)", "the starter formulary"),
        ("any.om a.pop", "-f would read the pattern from it"),
    ],
)
def test_remarks(search, line, remark):
    assert remark in search(*line.split()).err


def test_json(search):
    lines = search("--json", "2 * ?v", "a.pop").out.splitlines()
    match = {"path": [], "text": "2 * $α", "bindings": {"v": "$α"}}
    hit = {"source": "a.pop", "line": 2, "label": "", "formula": "2 * $α", "matches": [match]}
    assert [json.loads(line) for line in lines] == [hit]


def test_standard_input_holds_formulas_or_the_pattern(search):
    assert search("sin(?)", "-", input="1\nsin(2)").out == "<stdin>:2: sin(2)\n"
    assert search("-f", "-", "b.pop", input=FILES["any.om"]).out == SECOND


def test_explain_leaves_the_results_alone(search):
    status, out, err = search("--explain", "sin(?)", "b.pop")
    assert (status, out) == (0, SECOND)
    assert re.search(r"(?s)# seed: .*SELECT.*# time: .*search [\d,.]+ ms", err)


@pytest.mark.parametrize(
    ("flags", "status", "word"), [([], 0, "warning"), (["--strict"], 2, "error")]
)
def test_the_rest_is_searched_after_a_problem(search, flags, status, word):
    result = search("-c", "sin(?)", "broken", *flags)
    assert result[:2] == (status, "2\n")
    places = re.findall(rf"{word}: (broken\S+):", result.err)
    assert places == ["broken/bad.xml:1", "broken/good.pop:2"]


def test_advice_does_not_repeat_warnings(search):
    err = search("sin(2.0)", "broken").err
    assert "With --by-value" in err
    assert err.count("bad.xml") == 1


def test_colour_marks_the_outermost_matches(search):
    out = search("--color", "always", "sin(?)", "a.pop").out
    assert re.findall("\x1b\\[1;31m(.*?)\x1b\\[0m", out) == ["sin($x)", "sin(sin($y))"]
    assert re.sub("\x1b\\[.*?m", "", out) == FIRST


@pytest.mark.parametrize("flags", [[], ["-l"], ["-o"], ["--json"], ["--from", "turtle"]])
def test_files_cannot_command_the_terminal(search, flags):
    _, out, err = search("?", "odd", *flags)
    assert "2J" in out + err
    assert all(line.isprintable() for line in (out + err).split("\n"))
    assert out.count("\n") <= 1


def test_an_index_answers_as_its_files_do(search, tmp_path):
    run("index", "a.pop", "broken", "--index", "i", cwd=tmp_path)
    from_files = search("sin(?)", "a.pop", "broken").out
    status, out, err = search("sin(?)", "--index", "i")
    assert (status, out, err) == (0, from_files, "3 hits.\n")
    assert "Did you mean transc1:sin?" in search("transc1:sine", "--index", "i").err

    strict = search("sin(?)", "--index", "i", "--strict")
    assert strict.status == 2
    assert "bad.xml" in strict.err

    (tmp_path / "a.pop").write_text("1")
    notes = search("sin(?)", "--index", "i").err
    assert notes.startswith("3 hits.\nomsearch: warning: a.pop changed since the index was built")
    assert "a.pop changed" in search("sin(?)", "--index", "i", "--timeout", "1e-9").err
    reading, writing = os.pipe()
    os.close(reading)  # As `head` does.
    assert "a.pop changed" in search("sin(?)", "--index", "i", stdout=writing).err
    os.close(writing)
