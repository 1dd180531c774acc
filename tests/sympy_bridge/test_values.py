"""A round trip through SymPy keeps a formula's value, by an evaluator that does not use SymPy."""

import sympy

import omsearch
from omsearch.sympy_bridge import object_for
from tests.evaluation import MEANINGS, Checker
from tests.sympy_bridge.values import compare
from tests.test_cds import laws


def failures_among(laws):
    for law in laws:
        dictionary, text, given = law.values
        values = {name: omsearch.parse(str(value)) for name, value in given.items()}
        returned = object_for(sympy.sympify(omsearch.parse(text)))
        if not Checker(dictionary, values).holds(returned):
            yield text


def test_laws_of_the_formulary_stay_true(monkeypatch):
    monkeypatch.setitem(MEANINGS["nums1"], "rational", lambda a, b: a / b)
    monkeypatch.setitem(MEANINGS["logic1"], "true", True)
    assert list(failures_among(list(laws())[::9])) == []


def test_some_of_biomodels(biomodels):
    corpus = omsearch.load(sorted(biomodels.iterdir())[::120])
    verdicts = [compare(hit.formula) for hit in corpus.search("?")]
    assert set(verdicts) <= {"same", "undefined"}
    assert verdicts.count("same") > 0.95 * len(verdicts) > 100
