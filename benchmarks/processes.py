"""Whole commands, against what they cannot do without."""

import sys

from benchmarks.measuring import OMSEARCH, Outcome, Target, Workspace, agree, best_of, run, size_of

HILL = "?s^?n / (?^?n + ?s^?n)"

# The index without declarations and normal forms, which no command builds.
_BUILD_AS_WRITTEN = """
import sys
from omsearch.corpus.index.update import update
from omsearch.scopes import Detail
update(sys.argv[2], [sys.argv[1]], detail=Detail.FORMULAS)
"""


def commands(workspace: Workspace) -> Outcome:
    files, index, lean = workspace.files, workspace.index, workspace.scratch / "as-written"

    measured = workspace.against_parsing
    building = (sys.executable, "-c", _BUILD_AS_WRITTEN, files, lean)
    as_written, _ = measured("Building, as written", 3, *building, removing=lean)
    building = (*OMSEARCH, "index", files, "--index", index)
    whole, _ = measured("Building, with everything", 5, *building, removing=index)
    scan, hits = measured("Search with no index", 2, *OMSEARCH, "search", HILL, files)
    agree(HILL, hits.count("\n"), workspace.published[HILL])
    imports = best_of(10, lambda: run(sys.executable, "-c", "import numpy, lark")).seconds
    page = best_of(10, lambda: run(*OMSEARCH, "search", HILL, "--index", index, "--limit", 20))
    agree("the first page", page.result.splitlines(), hits.splitlines()[:20])
    megabytes = {folder: size_of(folder) / 1e6 for folder in (files, index, lean)}

    def ratio(what: str, ours: float, base: float, most: float | None, unit: str = "s") -> Target:
        return Target(what, ours / base, most, detail=f"{ours:.3g} {unit}, {base:.3g} {unit}")

    targets = [
        scan,
        as_written,
        whole,
        ratio("Size, as written / files", megabytes[lean], megabytes[files], 0.25, "MB"),
        ratio("Size, with everything / files", megabytes[index], megabytes[files], None, "MB"),
        ratio("`search --index --limit 20` / imports", page.seconds, imports, 3),
    ]
    return Outcome(targets)
