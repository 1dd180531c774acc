"""Many times the corpus: building, opening and counting, against the same at one time."""

import os
import random
import shutil
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, cycle, islice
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
    agree,
    best_of,
    least_cpu,
    milliseconds,
    peak_memory,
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


def _write_copies(files: Path, scratch: Path, copies: int) -> Path:
    """The corpus itself, and then hard links to two variants of it in turn.

    Segments share nothing, and none is as large as two copies. So more variants would not add to
    the work of building or searching.
    """
    variants = [scratch / f"variant-{number}" for number in (1, 2)]
    with Pool() as pool:
        pool.starmap(partial(_write_variant, files), enumerate(variants, 1))
    for copy, original in enumerate(islice(chain([files], cycle(variants)), copies)):
        shutil.copytree(original, scratch / "copies" / f"{copy:03}", copy_function=os.link)
    return scratch / "copies"


def _write_variant(files: Path, number: int, target: Path) -> None:
    for path in sorted(files.rglob("*.xml")):
        with suppress(etree.XMLSyntaxError):
            document = etree.parse(path)
            _vary(document, f"_{number}", random.Random(f"{path.name} {number}"))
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


def _command_times(index: Path) -> tuple[float, float]:
    """The seconds until a first page has been printed, and until the command ends. Best of five."""
    words = [*OMSEARCH, "search", HILL, "--index", str(index), "--limit", "20"]
    pages, ends = [], []
    for _ in range(5):
        start = time.perf_counter()
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            pages.append(max(time.perf_counter() for _ in process.stdout) - start)
        ends.append(time.perf_counter() - start)
        agree("exit status", process.returncode, 0)
    return min(pages), min(ends)


def scale(workspace: Workspace) -> Outcome:
    copies, scratch = workspace.copies, workspace.scratch
    folder = _write_copies(workspace.files, scratch, copies)
    small, large = indexes = scratch / "small-index", scratch / "large-index"
    once, many = (
        best_of(1, partial(peak_memory, *OMSEARCH, "index", files, "--index", index))
        for files, index in [(workspace.files, small), (folder, large)]
    )
    corpora = [omsearch.open_index(index) for index in indexes]
    formulas = [corpus.count("?") for corpus in corpora]
    growth = formulas[1] / formulas[0]

    def ratio(what: str, times: Sequence[float], at_most: float | None, remark: str = "") -> Target:
        detail = f"{milliseconds(times[1])} ms, {milliseconds(times[0])} ms{remark}"
        return Target(what, times[1] / times[0], at_most, detail=detail)

    def timed(
        runs: int, work: Callable[..., object], on: Sequence[object], pattern: str
    ) -> list[float]:
        return [least_cpu(runs, partial(work, each, pattern)).seconds for each in on]

    built = f"{many.seconds:.0f} s, {once.seconds:.1f} s; {formulas[1]:,} formulas"
    patterns = [*workspace.published, *UNSELECTIVE]
    counting = [timed(3, omsearch.Corpus.count, corpora, pattern) for pattern in patterns]
    pages, ends = zip(*map(_command_times, indexes), strict=True)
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
        ratio("`search --index --limit 20`, until its last hit", pages, 2),
        ratio("The same, until it has checked every source file", ends, None),
    ]
    return Outcome([each._replace(what=f"{copies} times: {each.what}") for each in targets])
