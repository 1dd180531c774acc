"""Many times the corpus: building, opening and counting, against the same at one time."""

import random
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from statistics import geometric_mean

from lxml import etree

import omsearch
from benchmarks.measuring import (
    OMSEARCH,
    Outcome,
    Target,
    Workspace,
    best_of,
    least_cpu,
    milliseconds,
    peak_memory,
    run,
)
from benchmarks.processes import HILL
from benchmarks.queries import UNSELECTIVE, first_page

FIRST_PAGES = {
    HILL: "common hits",
    "?a * ?a": "rare hits",
    "? * $Mdm2_mRNA": "12 hits at any size, so every segment is asked",
}
_MATHML = "{http://www.w3.org/1998/Math/MathML}"
_OPERATORS = [_MATHML + name for name in ("plus", "minus", "times", "divide", "power")]


def _write_copy(files: Path, folder: Path, copy: int) -> None:
    """Copy 0 is the corpus itself, and the others are variants of it."""
    target = folder / f"{copy:03}"
    if copy == 0:
        shutil.copytree(files, target)
        return
    for path in sorted(files.rglob("*.xml")):
        with suppress(etree.XMLSyntaxError):
            document = etree.parse(path)
            _vary(document, f"_{copy}", random.Random(f"{path.name} {copy}"))
            (target / path.parent.name).mkdir(parents=True, exist_ok=True)
            document.write(target / path.parent.name / path.name)


def _vary(document: etree._ElementTree, suffix: str, chance: random.Random) -> None:
    """Rename every variable. Swap a fifth of the binary arguments, and a tenth of the operators."""
    for variable in document.iter(_MATHML + "ci"):
        variable.text = (variable.text or "").strip() + suffix
    for element in document.xpath("//*[@id]"):  # So that declarations and functions still apply.
        element.set("id", element.get("id") + suffix)
    for application in list(document.iter(_MATHML + "apply")):
        if len(application) == 3 and application[0].tag in _OPERATORS:
            if chance.random() < 0.2:
                application.append(application[1])
            if chance.random() < 0.1:
                application[0].tag = chance.choice(_OPERATORS)


def _open_and_page(index: Path, pattern: str) -> None:
    with omsearch.open_index(index) as corpus:
        first_page(corpus, pattern)


def scale(workspace: Workspace) -> Outcome:
    copies, scratch = workspace.copies, workspace.scratch
    with Pool() as pool:
        pool.map(partial(_write_copy, workspace.files, scratch / "copies"), range(copies), 1)
    small, large = indexes = scratch / "small-index", scratch / "large-index"
    once, many = (
        best_of(1, partial(peak_memory, *OMSEARCH, "index", files, "--index", index))
        for files, index in [(workspace.files, small), (scratch / "copies", large)]
    )
    corpora = [omsearch.open_index(index) for index in indexes]
    formulas = [corpus.count("?") for corpus in corpora]
    growth = formulas[1] / formulas[0]

    def ratio(what: str, times: list[float], at_most: float | None, remark: str = "") -> Target:
        detail = f"{milliseconds(times[1])} ms, {milliseconds(times[0])} ms{remark}"
        return Target(what, times[1] / times[0], at_most, detail=detail)

    def timed(
        runs: int, work: Callable[..., object], on: Sequence[object], pattern: str
    ) -> list[float]:
        return [least_cpu(runs, partial(work, each, pattern)).seconds for each in on]

    def command(index: Path) -> None:
        run(*OMSEARCH, "search", HILL, "--index", index, "--limit", 20)

    built = f"{many.seconds:.0f} s, {once.seconds:.1f} s; {formulas[1]:,} formulas"
    patterns = [*workspace.published, *UNSELECTIVE]
    counting = [timed(3, omsearch.Corpus.count, corpora, pattern) for pattern in patterns]
    commands = [best_of(5, partial(command, index)).seconds for index in indexes]
    slowdown = geometric_mean(slow / fast for fast, slow in counting)
    targets = [
        Target(
            "Building, for each formula", many.seconds / once.seconds / growth, 1.2, None, built
        ),
        Target("Memory while building, GB", many.result / 1e9, 2),
        Target(
            "Count, for each formula", slowdown / growth, 1.2, None, f"{len(patterns)} patterns"
        ),
        *[
            ratio(
                f"Opening and first page of `{p}`",
                timed(9, _open_and_page, indexes, p),
                2,
                f"; {remark}",
            )
            for p, remark in FIRST_PAGES.items()
        ],
        ratio("`search --index --limit 20`", commands, 2, "; it checks every source file"),
    ]
    return Outcome([each._replace(what=f"{copies} times: {each.what}") for each in targets])
