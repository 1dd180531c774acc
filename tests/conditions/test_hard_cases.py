"""Names that are both bound and free, and regular expressions that never end."""

import signal

import pytest

import omsearch
from omsearch.errors import TimeLimitError
from tests.running import run

BOUND = "<lambda><bvar><ci>S</ci></bvar><ci>S</ci></lambda>"
FREE = "<ci>S</ci>"
MODEL = """<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">
<model><listOfSpecies><species id="S"/></listOfSpecies><listOfRules><algebraicRule>
<math xmlns="http://www.w3.org/1998/Math/MathML"><apply><sin/><list>{}</list></apply></math>
</algebraicRule></listOfRules></model></sbml>"""
RUNAWAY = f'like("{"a" * 60}!", "(a+)+$")'


@pytest.mark.parametrize("algebra", [False, True])
@pytest.mark.parametrize("items", [BOUND + FREE, FREE + BOUND, BOUND, FREE])
def test_a_condition_sees_the_bound_and_the_free_occurrence(items, algebra, tmp_path):
    (tmp_path / "a.xml").write_text(MODEL.format(items))
    assert run("index", tmp_path / "a.xml", "--index", tmp_path / "index").status == 0
    is_free = bool(items.replace(BOUND, ""))
    with omsearch.open_index(tmp_path / "index") as index:
        for corpus in (omsearch.load(tmp_path / "a.xml"), index):
            counts = [
                corpus.count("sin(...(?x))", where=f'?x = "S" and {where}', algebra=algebra)
                for where in ('kind(?x) = "species"', 'not kind(?x) = "species"')
            ]
            assert counts == [is_free, BOUND in items]


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="Windows has no such timer")
@pytest.mark.parametrize(
    "ask",
    [
        lambda corpus: corpus.count("?x", where=RUNAWAY, timeout=0.2),
        lambda corpus: corpus.count("?x", where=f"?x > 1 or {RUNAWAY}", timeout=0.2),
        lambda corpus: corpus.table("?x", RUNAWAY, timeout=0.2),
        lambda corpus: corpus.values("?x", RUNAWAY, timeout=0.2),
    ],
    ids=["formula", "match", "column", "values"],
)
def test_the_timeout_ends_a_runaway_regular_expression(corpus, ask):
    with pytest.raises(TimeLimitError):
        ask(corpus)
    assert signal.getitimer(signal.ITIMER_VIRTUAL) == (0, 0)
    assert signal.getsignal(signal.SIGVTALRM) == signal.SIG_DFL


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="Windows has no such timer")
@pytest.mark.parametrize("algebra", [False, True])
def test_the_timeout_ends_one_in_a_pattern_too(algebra, tmp_path):
    (tmp_path / "a.pop").write_text(f"${'a' * 60}b")
    assert run("index", tmp_path / "a.pop", "--index", tmp_path / "index").status == 0
    with omsearch.open_index(tmp_path / "index") as index, pytest.raises(TimeLimitError):
        index.count('named("(a+)+$")', algebra=algebra, timeout=0.2)
    with pytest.raises(TimeLimitError):
        omsearch.load(tmp_path / "a.pop").count('named("(a+)+$")', algebra=True, timeout=0.2)
