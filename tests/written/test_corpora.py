"""Real books, real queries, and what omsearch itself writes as LaTeX."""

import random

import pytest

from benchmarks import exercises
from benchmarks.round_trip import misread
from omsearch import loads
from omsearch.corpus.default import formulary_folder
from omsearch.documents import Formula
from omsearch.formats.files import read_paths
from omsearch.formats.latex import read_display
from omsearch.patterns.prepared import prepare


@pytest.fixture(scope="module")
def written(unpacked):
    return unpacked("written.tar.xz") / "written"


def formulas_in(*paths):
    return [formula for document in read_paths(paths) for formula in document.formulas]


@pytest.mark.parametrize("book", [exercises.apex, exercises.openstax])
def test_answers_solve_their_questions(written, book):
    found = list(book(written / book.__name__))
    assert len(found) > 100
    for exercise in random.Random(0).sample(found, 60):
        assert (exercises.verdict(exercise) == "agrees") != (exercise.name in exercises.CAUSES)


def test_the_judge_can_tell_a_misreading():
    question = loads(r"\int x \cos x^2 \,dx", "latex")
    assert exercises.solves(False, question, loads(r"1/2 \sin x^2", "latex"))
    assert not exercises.solves(False, question, loads(r"1/2 \sin(x)^2", "latex"))


def test_no_formula_of_a_chapter_in_mathml_is_dropped(written):
    path = written / "openstax/m53586.cnxml"
    formulas = formulas_in(path)
    assert len(formulas) == path.read_text(encoding="utf-8").count("<m:math")
    for formula in formulas:  # What a hit shows can be pasted as a pattern.
        assert [each.object for each in read_display(formula.written, {})] == [formula.object]


def queries(written, name):
    lines = (written / "queries" / name).read_text(encoding="utf-8").splitlines()
    return [line.split("\t")[1].strip() for line in lines]


def finds(pattern, latex, algebra=False):
    finder = prepare(loads(pattern, "latex"), algebra=algebra).finder()
    return any(finder.is_hit(Formula(each.object)) for each in read_display(latex, {}))


def test_each_concrete_query_finds_itself(written):
    concrete = queries(written, "arqmath-2020-task2.tsv")
    concrete += queries(written, "ntcir12-math-browsing.tsv")[:20]
    assert len(concrete) == 105
    for algebra in (False, True):
        assert [query for query in concrete if not finds(query, query, algebra)] == []


def test_queries_with_wildcards(written):
    """docs/written.md says why the others do not find the formula that they were made from."""
    ntcir = dict(enumerate(queries(written, "ntcir12-math-browsing.tsv"), 1))
    exact = {n for n in range(21, 41) if finds(ntcir[n], ntcir[n - 20])}
    loose = {n for n in range(21, 41) if finds(ntcir[n], ntcir[n - 20], algebra=True)}
    assert exact == {24, 25, 26, 27, 28, 29, 30, 31, 34, 35, 40}
    assert loose == exact | {32}


def test_the_formulary_reads_back():
    objects = [formula.object for formula in formulas_in(formulary_folder())]
    assert len(objects) > 200
    assert misread(objects) == []


@pytest.mark.parametrize(
    "text",
    [
        "$e * $i * $pi + e^(i * pi)",
        "lambda[$mod, $i -> $mod * $i * $exp]",
        "lambda[-> 0]",
        "$Δ * $x",
        "2 * ($x > 0) + $σ * ($x + 1) + $tg",
    ],
)
def test_names_that_latex_reserves_read_back(text):
    assert misread([loads(text)]) == []


def test_the_round_trip_can_fail():
    assert misread([loads("ambiguous:superscript($x, 2)")]) != []


def test_a_sample_of_biomodels_reads_back(biomodels):
    objects = [formula.object for formula in formulas_in(*sorted(biomodels.iterdir())[:1000:50])]
    assert len(objects) > 500
    assert misread(objects) == []
