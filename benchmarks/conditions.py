"""What a condition adds to the time of a search on the index, and that its answers are right."""

import time
from functools import partial

import omsearch
from benchmarks.measuring import (
    OMSEARCH,
    Outcome,
    Target,
    Workspace,
    agree,
    best_of,
    commands_time,
    milliseconds,
    run,
    table,
)

# Each is a pattern, a condition and whether to match up to algebra.
QUESTIONS = [
    ("?S^?n / (?K + ?S^?n)", 'kind(?S) = "species" and ?n > 2', True),
    ("?V * ?S / (?K + ?S)", 'role(?S) = "reactant" and kind(?K) = "parameter"', True),
    ("? * ?S / (?K + ?S)", 'kind(?S) = "species" and ?K > 1', False),
    ("?x^?n", "?n > 2", False),
    ("exp(?)", 'kind(formula) = "kineticLaw"', False),
]
MEASURES = ["Command", "Command, -c", "Count in Python"]


def _published(workspace: Workspace) -> dict[tuple[str, str, bool], int]:
    lines = (workspace.corpora / "cases/where.tsv").read_text(encoding="utf-8").splitlines()
    rows = (line.split("\t") for line in lines[1:])
    return {(pattern, where, False): int(hits) for pattern, where, hits in rows}


def _words(pattern: str, where: str | None, algebra: bool) -> list[str]:
    return [*OMSEARCH, "search", pattern, *["-a"] * algebra, *(["--where", where] if where else [])]


def _seconds(workspace: Workspace, pattern: str, where: str | None, algebra: bool) -> list[float]:
    """One time for each of the `MEASURES`."""
    corpus, options = omsearch.open_index(workspace.index), {"where": where, "algebra": algebra}
    command = partial(run, *_words(pattern, where, algebra), "--index", workspace.index)
    works = [command, partial(command, "-c"), partial(corpus.count, pattern, **options)]
    runs = [1 if algebra or pattern == "?x" else 3, 5, 5]  # Printing all those hits takes long.
    return [best_of(*each, _processor_time).seconds for each in zip(runs, works, strict=True)]


def _processor_time() -> float:
    """Of this process and of the commands that it has run."""
    return time.process_time() + commands_time()


def conditions(workspace: Workspace) -> Outcome:
    published, plain = _published(workspace), {}
    ratios, rows = {}, []
    for question in [*QUESTIONS, *published]:
        pattern, where, algebra = question
        on_files = int(run(*_words(*question), "-c", workspace.files))
        agree(where, int(run(*_words(*question), "-c", "--index", workspace.index)), on_files)
        agree(where, on_files, published.get(question, on_files))
        if pattern not in plain:
            plain[pattern] = _seconds(workspace, pattern, None, algebra)
        times = _seconds(workspace, *question)
        ratios[where] = [ours / base for ours, base in zip(times, plain[pattern], strict=True)]
        cells = [f"`{pattern}`{' with -a' * algebra}", f"`{where}`", f"{on_files:,}"]
        counting = f"{milliseconds(times[-1])}, {milliseconds(plain[pattern][-1])}"
        rows.append([*cells, *(f"{ratio:,.1f}" for ratio in ratios[where]), counting])

    targets = []
    for position, measure in enumerate(MEASURES):
        worst, where = max((each[position], where) for where, each in ratios.items())
        targets.append(Target(f"{measure}: most that a condition costs", worst, 2, None, where))
    return Outcome(targets, table(["Pattern", "Condition", "Hits", *MEASURES, "Its ms"], rows))
