"""The index tests conditions on lists of values. It must agree with the matcher."""

from itertools import product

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
    "?y^?x / (? + ?y^?x)",
    "?y - ?x^2",
    "times(?, ...(?x))",
    "? * ?x / (?y + ?x)",
    "?y - ?x",
]
CONDITIONS = [
    'kind(?x) = "species"',
    'not kind(?x) = "parameter"',
    'role(?x) = "reactant" or kind(formula) = "assignmentRule"',
    'not like(?x, ".")',
    'name(?x) = "K_m" or is_a(?x, "CHEBI:15422")',
    'name(?x) = "K_m" or name(?x) = "times" or unit(?x) != ""',
    'role(?x) = "modifier" and in(kind(formula), {"kineticLaw"})',
    'like(name(formula), "[12]") and kind(?x) = kind($s2)',
    "?x > 1",
    '?x < 1 and kind(?x) = "parameter" and like(source(formula), "xml")',
    "not free_of(?x, $s2)",
    'kind(?x) = "species" and kind(?y) = "parameter"',
    'role(?x) = "reactant" and kind(?y) = "parameter"',
    '?x < 1 and not kind(?y) = "species"',
    "?x = ?y or ?x > 2 * ?y",
]


def disagreements(paths, folder, monkeypatch, patterns=PATTERNS):
    monkeypatch.setattr(conditions, "_WORTH_LISTING", 0)
    assert run("index", *paths, "--index", folder).status == 0
    memory, total = omsearch.load(*paths), 0
    with omsearch.open_index(folder) as index:
        for pattern, algebra in product(patterns, (False, True)):
            for where in (each for each in CONDITIONS if "?y" in pattern or "?y" not in each):
                expected = list(map(str, memory.search(pattern, where=where, algebra=algebra)))
                if list(map(str, index.search(pattern, where=where, algebra=algebra))) != expected:
                    yield pattern, where, algebra
                total += len(expected)
    assert total > 100


def test_on_small_files(cell, tmp_path, monkeypatch):
    lines = ["layout:subscript($K, $m)^2", "($a + $b)^2 * 3", "exp(2) * $k{sts:type -> R}", "1 + 1"]
    lines += ["$b - $a^(3 / 2)", "$a^(-2) / (1 + $a^(-2))", "-(3^$n) / ($k + 3^$n)", "-(2)"]
    (tmp_path / "a.pop").write_text("\n".join(lines))
    assert not list(disagreements([cell, tmp_path / "a.pop"], tmp_path / "index", monkeypatch))


@pytest.mark.timeout(120)
def test_on_some_biomodels(biomodels, tmp_path, monkeypatch):
    models = [biomodels / f"BIOMD{number:010}" for number in (3, 16, 42)]
    assert not list(disagreements(models, tmp_path / "index", monkeypatch, PATTERNS[::2]))
