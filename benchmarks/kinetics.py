"""The kinetics pack: its agreement with curators, and its speed beside SBMLKinetics.

SBMLKinetics needs packages of its own. Install it in another environment, and give that one's
Python in SBMLKINETICS_PYTHON.
"""

import json
import os
import subprocess
import zipfile
from collections import Counter
from pathlib import Path

import omsearch
from benchmarks.measuring import OMSEARCH, Outcome, Target, Workspace, commands_time, table
from omsearch.patterns.conditions.ontology import as_ontology
from omsearch.scopes import canonical_identifier

_FAMILIES = {"mass action": ("SBO:0000012", 430), "enzymatic": ("SBO:0000268", 140)}
_LAW = 'kind(formula) = "kineticLaw"'
_EVERY = 40  # Of the models, for the race.
_PATIENCE = 10  # Seconds of processor time that SBMLKinetics gets for one model.
_RIVAL = """
import json, signal, sys, time
from SBMLKinetics.kinetics_classification import _dataSetStatistics

class TooSlow(BaseException):
    pass

def stop(*details):
    raise TooSlow

signal.signal(signal.SIGPROF, stop)
for name in sys.argv[3:]:
    start = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, float(sys.argv[2]), 1)
    try:
        kinds = list(_dataSetStatistics(sys.argv[1], name)[0]["Classifications"])
    except (Exception, TooSlow):
        kinds = None
    signal.setitimer(signal.ITIMER_PROF, 0)
    print("\\nRESULT", json.dumps([name, kinds, time.process_time() - start]), flush=True)
"""


def kinetics(workspace: Workspace) -> Outcome:
    sbo = workspace.corpora / "data/ontologies/sbo.owl"
    findings, seconds = _check(workspace.files)
    laws = _search(workspace.files, "-c", "--where", _LAW)
    named = {(each["source"], each["line"]): each["is_a"] for each in findings}
    share = Target("Laws named, %", 100 * len(named) / int(laws), detail=f"{seconds:.0f} s of CPU")
    targets, rows = _agreement(named, workspace.files, sbo)
    headings = ["Curators", "Laws", "Same family", "Same term", "Contradicts", "Other", "None"]
    return Outcome([*targets, share, *_race(workspace)], table(headings, rows))


def _check(*paths: Path) -> tuple[list[dict], float]:
    """The findings, and the processor time of all workers."""
    before = commands_time()
    lines = _output("check", "--rules", "kinetics", "--json", *paths).splitlines()
    return [*map(json.loads, lines)], commands_time() - before


def _output(*words: object) -> str:
    return subprocess.run([*OMSEARCH, *map(str, words)], capture_output=True, text=True).stdout


def _search(files: Path, *words: object) -> str:
    return _output("search", ".^(?)", files, *words)


def _agreement(named: dict, files: Path, sbo: Path) -> tuple[list[Target], list[list[str]]]:
    """A term contradicts the curator's if it is of that family, but neither above nor below it."""
    classes = as_ontology(sbo).classes
    annotated = [path for path in files.rglob("*.xml") if b"<kineticLaw" in path.read_bytes()]
    corpus = omsearch.load([path for path in annotated if b"sboTerm" in path.read_bytes()])
    targets, rows = [], []
    for family, (root, wanted) in _FAMILIES.items():
        counts, top = Counter[str](), canonical_identifier(root)
        for law in corpus.search("?", where=f'{_LAW} and is_a(formula, "{root}")', ontology=sbo):
            theirs = next(each for each in law.scope.holder.annotations if top in classes(each))
            ours = canonical_identifier(named.get((law.source, law.line), ""))
            is_akin = top in classes(ours)
            counts.update(
                laws=1,
                family=is_akin,
                term=ours == theirs,
                against=is_akin and ours not in classes(theirs) and theirs not in classes(ours),
                other=bool(ours) and not is_akin,
                none=not ours,
            )
        targets.append(Target(f"Agrees on {family} laws", counts["family"], at_least=wanted))
        rows.append([family, *[str(count) for count in counts.values()]])
    return targets, rows


def _race(workspace: Workspace) -> list[Target]:
    """Only the models that SBMLKinetics finishes are compared."""
    if not (python := os.environ.get("SBMLKINETICS_PYTHON")):
        return []
    models = sorted(workspace.files.rglob("*.xml"))[::_EVERY]
    archives = {f"model{number}.zip": model for number, model in enumerate(models)}
    for name, model in archives.items():
        with zipfile.ZipFile(workspace.scratch / name, "w") as archive:
            archive.write(model, model.name)
    words = [python, "-c", _RIVAL, str(workspace.scratch), str(_PATIENCE), *archives]
    lines = subprocess.run(words, capture_output=True, text=True, check=True).stdout.splitlines()
    results = [json.loads(line[7:]) for line in lines if line.startswith("RESULT ")]
    done = [result for result in results if result[1]]
    kinds = Counter(kind for _, each, _ in done for kind in each)
    findings, seconds = _check(*[archives[name] for name, _, _ in done])
    laws, rival_seconds = kinds.total(), sum(time for _, _, time in done)
    ours = len({(each["source"], each["line"]) for each in findings})
    stopped = sum(time >= _PATIENCE for _, _, time in results)
    sample = f"{laws:,} laws in {len(done)} of {len(models)} models; {stopped} took it too long"
    fractions = f"{100 * kinds['FR'] / laws:.0f}% are only called a fraction"
    times = f"{rival_seconds:.1f} s without its imports, against {seconds:.1f} s"
    return [
        Target("Sample: named by omsearch, %", 100 * ours / laws, detail=sample),
        Target("Sample: by SBMLKinetics, %", 100 - 100 * kinds[""] / laws, detail=fractions),
        Target("SBMLKinetics / omsearch, CPU", rival_seconds / seconds, detail=times),
    ]
