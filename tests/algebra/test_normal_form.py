from pathlib import Path

import pytest

from omsearch import parse
from omsearch.limits import MAX_DEPTH
from omsearch.normal.form import Normalizer
from omsearch.normal.natural import natural

_TABLE = Path(__file__).with_name("normal_forms.tsv").read_text(encoding="utf-8")
ROWS = [line.split("\t") for line in _TABLE.splitlines()[1:]]


def normal(text, **functions):
    definitions = {name: parse(definition) for name, definition in functions.items()}
    return Normalizer().normal_form(parse(text), definitions)


@pytest.mark.parametrize("row", ROWS, ids=[row[0] for row in ROWS])
def test_spellings_share_a_form_that_reads_naturally(row):
    assert {normal(text) for text in row} == {normal(row[0])}
    assert natural(normal(row[0]).object) == parse(row[0])


def test_different_formulas_keep_different_forms():
    assert len({normal(row[0]) for row in ROWS}) == len(ROWS)


@pytest.mark.parametrize(
    ("call", "expanded"),
    [
        ("$c * $mm($s, $k + 1)", "$c * $s / ($k + 1 + $s)"),
        ("$mm($b, $a)", "$b / ($a + $b)"),  # All arguments go in at once.
        ("$mm($mm($x, 1), 2)", "$x / ($x + 1) / (2 + $x / ($x + 1))"),
        ("$half($x)", "$x / (2 + $x)"),
        ("$mm($x)", "$mm($x)"),
        ("$loop($x + 0)", "$loop($x)"),
        ("$ping(1)", "$ping(1)"),
        ("$outer(1)", "2 * $loop(1)"),
    ],
)
def test_calls_are_expanded(call, expanded):
    functions = {
        "mm": "$a, $b -> $a / ($b + $a)",
        "half": "$x -> $mm($x, 2)",
        "loop": "$x -> $loop($x) + 1",
        "ping": "$x -> $pong($x)",
        "pong": "$x -> $ping($x)",
        "outer": "$x -> 2 * $loop($x)",
    }
    assert normal(call, **functions) == normal(expanded)


def chain(length, body):
    return {"f0": "$x -> $x + 1"} | {f"f{n + 1}": body.format(f"$f{n}") for n in range(length)}


def test_a_long_chain_of_calls_is_expanded():
    assert normal("$f50($y)", **chain(50, "$x -> {0}($x) + 1")) == normal("$y + 51")


@pytest.mark.timeout(30)
@pytest.mark.parametrize(
    ("length", "body"),
    [
        (50, "$x -> {0}($x) * sin({0}($x))"),
        (50, "$x -> {0}({0}($x))"),
        (50, "$x -> {0}($x + $x)"),
        (400, "$x -> {0}($x)"),
    ],
)
def test_calls_that_would_explode_stay_calls_and_say_so(length, body):
    form = normal(f"$f{length}(1 + 1)", **chain(length, body))
    assert form.object == parse(f"$f{length}(2)")
    assert "unexpanded" in form.shortfall


@pytest.mark.timeout(60)
@pytest.mark.parametrize("step", ["sin({})", "$x / ({} + 1)"])
def test_the_deepest_formula_gives_a_form_or_says_why_not(step):
    text = "$y"
    for _ in range((MAX_DEPTH - 1) // (parse(step.format("$y")).depth - 1)):
        text = step.format(text)
    form = normal(text)
    assert form.object.size > 1_000 or "levels deep" in form.shortfall


@pytest.mark.timeout(60)
@pytest.mark.parametrize("call", ["$f50($s)", "$one($f50($s))"])
def test_calls_of_calls_are_refused_without_counting_their_parts(call):
    functions = {f"f{n + 1}": f"$x -> $f{n}($f{n}($x))" for n in range(50)}
    assert (
        "unexpanded" in normal(call, f0="$x -> $x / (1 + $x)", one="$x -> 1", **functions).shortfall
    )
