"""The index tests conditions on lists of values. It must agree with the matcher."""

import pytest

import omsearch
from omsearch.corpus.index import conditions
from tests.running import run

PATTERNS = [
    "?x",
    "?x^?",
    "?x * ?y",
    "?y / (? + ?x)",
    ".|(?x^?, exp(?y))",
    "times(?, ??x)",
    ".^(?x)",
]
CONDITIONS = [
    'kind(?x) = "species"',
    'not kind(?x) = "parameter"',
    'role(?x) = "reactant" or kind(formula) = "assignmentRule"',
    'not like(?x, ".")',
    'name(?x) = "K_m" or is_a(?x, "CHEBI:15422")',
    "?x > 1",
    '?x < 1 and kind(?x) = "parameter" and like(source(formula), "xml")',
    "not free_of(?x, $s2)",
    'kind(?x) = "species" and kind(?y) = "parameter"',
    "?x = ?y or ?x > 2 * ?y",
]


def disagreements(paths, folder, monkeypatch):
    monkeypatch.setattr(conditions, "_WORTH_LISTING", 0)
    assert run("index", *paths, "--index", folder).status == 0
    memory, total = omsearch.load(*paths), 0
    with omsearch.open_index(folder) as index:
        for pattern in PATTERNS:
            for where in (each for each in CONDITIONS if "?y" in pattern or "?y" not in each):
                expected = list(map(str, memory.search(pattern, where=where)))
                if list(map(str, index.search(pattern, where=where))) != expected:
                    yield pattern, where
                total += len(expected)
    assert total > 100


def test_on_small_files(cell, tmp_path, monkeypatch):
    lines = ["layout:subscript($K, $m)^2", "($a + $b)^2 * 3", "exp(2) * $k{sts:type -> R}", "1 + 1"]
    (tmp_path / "a.pop").write_text("\n".join(lines))
    assert not list(disagreements([cell, tmp_path / "a.pop"], tmp_path / "index", monkeypatch))


@pytest.mark.timeout(120)
def test_on_some_biomodels(biomodels, tmp_path, monkeypatch):
    models = [biomodels / f"BIOMD{number:010}" for number in (3, 16, 42, 64, 400)]
    assert not list(disagreements(models, tmp_path / "index", monkeypatch))
