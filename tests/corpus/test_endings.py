"""Every search ends: by itself where a match just fails, and else at its time limit."""

import os
import time

import pytest

import omsearch
from omsearch import OmsearchError, parse
from omsearch.corpus import store
from omsearch.corpus.index.update import update
from omsearch.corpus.parallel import run_within
from omsearch.errors import TimeLimitError
from omsearch.patterns.prepared import prepare
from omsearch.time_limit import NO_LIMIT, TimeLimit
from tests.engines import CanonicalGraph
from tests.running import run, start

pytestmark = pytest.mark.timeout(60, method="thread")  # A signal cannot interrupt Oxigraph.

# Twelve different terms among eleven: every engine has to try each order to see that it fails.
_NAMES = [f"?{name}" for name in "abcdefghijkl"]
_NEW_TERMS = [f".&({name}, .!({', '.join(['0', *_NAMES[:n]])}))" for n, name in enumerate(_NAMES)]
ENDLESS = f"plus(.,({', '.join(_NEW_TERMS)}))"
LONG_SUM = " + ".join(f"$x{n}" for n in range(11))


@pytest.fixture(params=["files", "index"])
def open_corpus(request, tmp_path):
    def opened(*lines):
        (path := tmp_path / "f.pop").write_text("\n".join(lines))
        if request.param == "files":
            return omsearch.load(path)
        update(str(tmp_path / "index"), [str(path)])
        return omsearch.open_index(tmp_path / "index")

    return opened


@pytest.mark.parametrize("item", ["$_", ".&(?x{n}, $_)", '.|(named("^x"), {n} + 1)', "?a * ?x{n}"])
def test_an_any_order_that_just_fails_tries_no_orders(open_corpus, item):
    term = "$k * $x{n}" if "*" in item else "$x{n}"
    terms = [term.format(n=n) for n in range(16)]
    corpus = open_corpus(" + ".join([*terms[1:], "0", "0"]), " + ".join(["0", *terms]))
    items = ", ".join(item.format(n=n) for n in range(16))
    assert [hit.line for hit in corpus.search(f"plus(.~({items}, ??))")] == [2]


def test_a_compiled_any_order_tries_no_orders_of_equal_patterns():
    graph = CanonicalGraph([parse(" + ".join([*(f"$x{n}" for n in range(11)), "0", "0"]))])
    assert not graph.on_oxigraph("plus(.~(" + "$_, " * 12 + "??))", raw=False)


@pytest.mark.parametrize("algebra", [False, True])
def test_a_search_ends_at_its_time_limit(open_corpus, algebra):
    corpus = open_corpus(LONG_SUM)
    with pytest.raises(OmsearchError, match=r"time limit of 0\.2 s"):
        corpus.count(ENDLESS, timeout=0.2, algebra=algebra)
    assert corpus.count("plus()", timeout=30, algebra=algebra) == 1


def test_the_callers_own_time_does_not_count(open_corpus, monkeypatch):
    hits = open_corpus("1 + 1", "2 + 2").search("?a + ?a", timeout=30)
    first = next(hits)
    monkeypatch.setattr("omsearch.time_limit.monotonic", lambda: time.monotonic() + 60)
    assert [len(hit.matches) for hit in (first, *hits)] == [1, 1]


@pytest.mark.parametrize("timeout", [0, -1, float("nan"), "2"])
def test_a_timeout_is_some_seconds(timeout):
    with pytest.raises(OmsearchError, match="seconds above 0"):
        prepare("?", timeout=timeout)


@pytest.mark.parametrize("output", [[], ["-c"], ["--show", "a"]])
def test_the_command_ends_with_an_error_and_no_count(output):
    result = run("search", "--timeout", "0.3", *output, ENDLESS, "-", input=LONG_SUM)
    assert (result.status, result.out) == (2, "")
    assert "time limit of 0.3 s" in result.err


def test_a_pipe_that_stays_silent_is_not_waited_for():
    with start("search", "--timeout", "0.3", "?", "-") as process:
        assert process.wait() == 2


def test_without_fork_the_caller_is_let_go_all_the_same(monkeypatch):
    monkeypatch.delattr(os, "fork")
    assert run_within(TimeLimit(30), lambda: 5) == 5
    with pytest.raises(TimeLimitError):
        run_within(TimeLimit(0.05), lambda: time.sleep(0.5))


def test_advice_does_not_hold_up_the_answer():
    formula = " + ".join([*(f"$k{n} * $x" for n in range(10)), "1"])
    assert run("search", "-c", " + ".join(["? * ?"] * 11), "-", input=formula)[:2] == (1, "0\n")


@pytest.mark.parametrize(
    ("pattern", "formula", "advice"),
    [
        ("?^-1", "$h^-(1)", "With the spelling '?^-(1)' there would be 1 hit."),
        ("?^-(1)", "$h^-1.0", "With --by-value the spelling '?^-1' there would be 1 hit."),
    ],
)
def test_advice_names_the_spelling_of_a_negative_number(pattern, formula, advice):
    assert advice in run("search", pattern, "-", input=formula).err


@pytest.mark.parametrize("flag", ["--any-order", "--algebra"])
def test_advice_names_the_spelling_of_max_in_mathml(flag):
    err = run("search", flag, "max(?a, 0)", "-", input="max({0, $x})").err
    assert "With the spelling 'max({?a, 0})' there would be 1 hit." in err


def test_a_formula_too_large_for_a_store_is_found_all_the_same(monkeypatch):
    monkeypatch.setattr(store, "MAX_STORED_PARTS", 4)
    formulas = store.FormulaStore([*map(parse, ["1 + 2 + 3", "1 + 2", "4 + 5 + 6"])])
    assert formulas.hits(prepare("plus(.,(2))").tree, NO_LIMIT) == [0, 1]
    assert formulas.select("SELECT ?f { ?f <urn:omsearch:vocab#root> [] }") == [1]
