"""Timing, and comparing with targets."""

import gc
import resource
import shutil
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import psutil

OMSEARCH = [sys.executable, "-m", "omsearch"]
_BARE_PARSE = """
import pathlib, sys, lxml.etree
for path in pathlib.Path(sys.argv[1]).rglob("*.xml"):
    try:
        lxml.etree.parse(path)
    except lxml.etree.XMLSyntaxError:
        pass
"""


class Timed(NamedTuple):
    seconds: float
    result: Any


class Target(NamedTuple):
    what: str
    measured: float
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""

    def row(self) -> list[str]:
        if self.at_most is not None:
            goal, met = f"≤ {self.at_most:g}", self.measured <= self.at_most
        elif self.at_least is not None:
            goal, met = f"≥ {self.at_least:g}", self.measured >= self.at_least
        else:
            goal, met = "", True
        figure = f"{self.measured:,.0f}" if self.measured >= 20 else f"{self.measured:.2f}"
        return [self.what, goal, figure if met else f"**{figure}, missed**", self.detail]


class Outcome(NamedTuple):
    targets: list[Target]
    table: str = ""


@dataclass
class Workspace:
    """What the benchmarks share. Each thing is made when it is first needed."""

    corpora: Path
    scratch: Path
    copies: int
    plot: Path | None

    @cached_property
    def files(self) -> Path:
        return self.unpacked("biomodels")

    def unpacked(self, name: str) -> Path:
        with tarfile.open(self.corpora / f"data/{name}.tar.xz") as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)  # Since 3.11.4.
            archive.extractall(self.scratch)
        return self.scratch / name

    @cached_property
    def index(self) -> Path:
        run(*OMSEARCH, "index", self.files, "--index", self.scratch / "index")
        return self.scratch / "index"

    def against_parsing(
        self, what: str, at_most: float | None, *command: object, removing: Path | None = None
    ) -> tuple[Target, str]:
        """A command's time over that of parsing every file with lxml, and what it printed.

        The two take turns, so that both see the machine in the same state.
        """
        parse = partial(run, sys.executable, "-c", _BARE_PARSE, self.files)
        ours, parsing = [], []
        for _ in range(3):
            if removing:
                shutil.rmtree(removing, ignore_errors=True)
            parsing.append(best_of(1, parse).seconds)
            ours.append(best_of(1, partial(run, *command)))
        (seconds, output), base = min(ours), min(parsing)
        detail = f"{seconds:.3g} s, {base:.3g} s"
        return Target(f"{what} / bare parse", seconds / base, at_most, detail=detail), output

    @cached_property
    def published(self) -> dict[str, int]:
        return self.known_counts("biomodels.tsv")

    def known_counts(self, name: str) -> dict[str, int]:
        """Patterns with their numbers of hits."""
        lines = (self.corpora / "cases" / name).read_text(encoding="utf-8").splitlines()
        return {pattern: int(hits) for pattern, hits in (row.split("\t") for row in lines[1:])}


def best_of(
    runs: int, work: Callable[[], Any], clock: Callable[[], float] = time.perf_counter
) -> Timed:
    timings = []
    gc.collect()
    for _ in range(runs):
        start = clock()
        result = work()
        timings.append(clock() - start)
    return Timed(min(timings), result)


def least_cpu(runs: int, work: Callable[[], Any]) -> Timed:
    """For work in this process. Processor time depends far less on what else is running."""
    return best_of(runs, work, time.process_time)


def commands_time() -> float:
    """The processor time of all commands that have been run, with their workers."""
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def run(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def peak_memory(*command: object) -> int:
    """The most bytes that a command and its workers held together, sampled ten times a second."""
    peak = 0
    with psutil.Popen([str(word) for word in command], stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
    agree("exit status", process.returncode, 0)
    return peak


def milliseconds(seconds: float | None) -> str:
    return f"{seconds * 1000:,.{1 if seconds < 0.1 else 0}f}" if seconds else ""


def size_of(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def agree(what: str, found: object, expected: object) -> None:
    if found != expected:
        raise SystemExit(f"wrong answer for {what}: {found!r:.200}, not {expected!r:.200}")


def table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |" for row in lines)
