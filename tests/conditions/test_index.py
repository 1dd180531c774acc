"""The index tests conditions on lists of values. It must agree with the matcher."""

from itertools import product
from pathlib import Path

import pytest

import omsearch
from omsearch.corpus.index import plan
from omsearch.corpus.index.update import update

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
    '?x > 0 and ?y > 0 and not kind(?x) = "compartment" and 1 < 2',
    'unit(?x) = "mole" or ?x = "s2" or ?x = 2',
    "?x = ?y or ?x > 2 * ?y",
]


def disagreements(paths, folder, patterns=PATTERNS):
    update(str(folder), list(map(str, paths)))
    memory, total = omsearch.load(*paths), 0
    with omsearch.open_index(folder) as index:
        for pattern, algebra in product(patterns, (False, True)):
            for where in (each for each in CONDITIONS if "?y" in pattern or "?y" not in each):
                expected = list(map(str, memory.search(pattern, where=where, algebra=algebra)))
                if list(map(str, index.search(pattern, where=where, algebra=algebra))) != expected:
                    yield pattern, where, algebra
                total += len(expected)
    assert total > 100


def test_on_small_files(cell, tmp_path):
    lines = ["layout:subscript($K, $m)^2", "($a + $b)^2 * 3", "exp(2) * $k{sts:type -> R}", "1 + 1"]
    lines += ["$b - $a^(3 / 2)", "$a^(-2) / (1 + $a^(-2))", "-(3^$n) / ($k + 3^$n)", "-(2)"]
    (tmp_path / "a.pop").write_text("\n".join(lines))
    assert not list(disagreements([cell, tmp_path / "a.pop"], tmp_path / "index"))


@pytest.mark.parametrize("segment_size", [150, plan.SEGMENT_SIZE])
def test_declarations_stay_with_their_formulas_in_an_update(
    cell, tmp_path, monkeypatch, segment_size
):
    monkeypatch.setattr(plan, "SEGMENT_SIZE", segment_size)
    (models := tmp_path / "models").mkdir()
    text = Path(cell).read_text(encoding="utf-8")
    for number, (old, new) in enumerate([('"ATP"', '"K_m"'), ('"4"', '"0"'), ("Modif", "Other")]):
        (models / f"{number}.xml").write_text(text.replace(old, new), encoding="utf-8")
    (models / "1.pop").write_text("$s1^$n")
    update(str(tmp_path / "index"), [str(models)])
    (models / "0.xml").unlink()
    (models / "1a.xml").write_text(text.replace('"0.2"', '"5"'), encoding="utf-8")
    assert not list(disagreements([models], tmp_path / "index", ["?x", "?y^?x"]))


@pytest.mark.timeout(120)
def test_on_some_biomodels(biomodels, tmp_path):
    models = [biomodels / f"BIOMD{number:010}" for number in (3, 16, 42)]
    assert not list(disagreements(models, tmp_path / "index", PATTERNS[::2]))
