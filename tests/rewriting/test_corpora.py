"""Rewriting copies of the public corpora."""

import random
import shutil

import pytest

from omsearch import parse
from omsearch.formats.files import find_files, read_file
from omsearch.patterns.prepared import prepare
from omsearch.rewriting.editing.files import Job, outcomes
from omsearch.rewriting.rule import Rule
from tests.validators import sbml_issues

SBML_RULES = [
    ("?a / ?b", "?a * ?b^-1"),
    ("?a - ?b", "?a + -(1.5e-20 * ?b * 3000000000 * (1//3))"),
    ("?a^?b", "root(?a, 2)^?b + root(?a, 3) * log(10, ?b) / log(2, 0.5)"),
    ("?a + ?b", "piecewise(piece(?a + ?b, ?a > 0 and true), otherwise(ln(pi)))"),
    (".^(times(??r))", "times(??r, exp(-sbml:time))"),
    ("?x -> ?b", "?x -> 2 * ?b"),
]


def write(pattern, template, folder, **flags):
    """The number of formulas that changed."""
    rule = Rule(prepare(pattern, **flags), parse(template))
    results = list(outcomes(Job(rule, write=True), [str(folder)]))
    assert [str(reason) for result in results for reason in result.save()] == []
    return sum(len(result.changes) for result in results)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def formulas(folder):
    return [f.object for file in find_files([folder]) for f in read_file(file).formulas]


def copy(paths, folder):
    for path in paths:
        shutil.copyfile(path, folder / path.name)
    return folder


@pytest.fixture
def models(biomodels, tmp_path):
    small = sorted(path for path in biomodels.rglob("*.xml") if path.stat().st_size < 50_000)
    # In earlier versions, units that disagree are errors, for which these rules are refused.
    lenient = [path for path in small[::5] if b"level2/version4" in path.read_bytes()]
    return copy(random.Random(7).sample(lenient, 12), tmp_path)


@pytest.fixture
def samples(data, models):
    others = [*data.glob("openmath-cds/official/[a-c]*"), *data.glob("gap/*")]
    return copy([*others, data / "cellml" / "luo_rudy_1991.cellml"], models)


@pytest.mark.parametrize("pattern", ["?a", "?f(??r)", "2 * ?x", "?x -> ?b"])
def test_a_pattern_rewritten_to_itself_changes_no_byte(samples, data, pattern):
    before = contents(copy(data.glob("latexml/*"), samples))
    assert write(pattern, pattern, samples, any_order=True, by_value=True) == 0
    assert contents(samples) == before


def test_there_and_back(samples):
    before, original = contents(samples), formulas(samples)
    swap = ".^(?f(?a, ?b), .!(piecewise()))", "?f(?b, ?a)"
    assert write(*swap, samples) > 100
    assert formulas(samples) != original
    write(*swap, samples)
    assert formulas(samples) == original
    assert contents(samples) == before


def test_rewritten_models_give_no_new_error_in_libsbml(models):
    before = {path: sbml_issues(path.read_bytes())[0] for path in models.iterdir()}
    for pattern, template in SBML_RULES:
        assert write(pattern, template, models) > 0
    assert [path.name for path in before if sbml_issues(path.read_bytes())[0] - before[path]] == []
