"""Searching up to algebra: on the index against a scan of normal forms, and with no index."""

from functools import partial

import omsearch
from benchmarks.measuring import (
    OMSEARCH,
    Outcome,
    Target,
    Workspace,
    agree,
    least_cpu,
    milliseconds,
    table,
)
from omsearch.corpus.index import IndexEngine
from omsearch.normal.form import Normalizer
from omsearch.patterns.prepared import prepare

SATURATION = "?V * ?S / (?K + ?S)"


def algebra(workspace: Workspace) -> Outcome:
    normalizer = Normalizer()
    forms = [
        (normalizer.normal_form(formula.object, formula.scope.functions).object, formula)
        for document in IndexEngine(str(workspace.index)).documents()
        for formula in document.formulas
    ]
    corpus = omsearch.open_index(workspace.index)
    expected = workspace.known_counts("biomodels-algebra.tsv")

    def scan(pattern: str) -> int:
        is_hit = prepare(pattern, algebra=True).algebra_finder().is_hit_in
        return sum(is_hit(*pair) for pair in forms)

    def first_page(pattern: str) -> list[object]:
        return [hit.matches for hit in corpus.search(pattern, limit=20, algebra=True)]

    rows, gains, page_gains = [], [], []
    for pattern, hits in expected.items():
        count = least_cpu(3, partial(corpus.count, pattern, algebra=True))
        page, scanned = (
            least_cpu(3, partial(first_page, pattern)),
            least_cpu(1, partial(scan, pattern)),
        )
        agree(pattern, (count.result, scanned.result), (hits, hits))
        gains.append((scanned.seconds / count.seconds, f"`{pattern}`"))
        page_gains.append((scanned.seconds / page.seconds, f"`{pattern}`"))
        times = [milliseconds(each.seconds) for each in (count, page, scanned)]
        rows.append([f"`{pattern}`", f"{hits:,}", *times])

    command = (*OMSEARCH, "search", "-c", "--algebra", SATURATION, workspace.files)
    unindexed, printed = workspace.against_parsing("Search with no index", 4, *command)
    agree(SATURATION, int(printed), expected[SATURATION])
    (gain, slowest), (page_gain, slowest_page) = min(gains), min(page_gains)
    targets = [
        Target("Count: least gain over the matcher", gain, None, 20, slowest),
        Target("First 20 hits: least gain over the matcher", page_gain, detail=slowest_page),
        unindexed,
    ]
    return Outcome(targets, table(["Pattern", "Hits", "Count", "First 20", "Matcher"], rows))
