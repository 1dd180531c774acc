"""Counts and first pages on the index, against the direct matcher and against other tools."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from statistics import geometric_mean

import omsearch
from benchmarks.drawn_patterns import LOOSENINGS, draw_patterns
from benchmarks.measuring import Outcome, Target, Workspace, agree, least_cpu, milliseconds, table
from omsearch.objects import OMObject
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.prepared import prepare

PLAIN_DRAWN = 12
LOOSE_DRAWN = 4  # For each way to loosen a pattern.
MICHAELIS_MENTEN = "? * ?s / (? + ?s)"
UNSELECTIVE = [
    "?f(?a, ?a)",
    ".!(? + ?)",
    "...(?a) - ...(?a)",
    "plus(.~($_, $_, $_, $_, $_, $_, $_, $_, ??))",
    'named("^k")',
]

Times = dict[str, dict[str, float]]
"""Seconds by pattern and by method. A method that cannot express a pattern is left out."""


def first_page(corpus: omsearch.Corpus, pattern: str) -> list[object]:
    return [hit.matches for hit in corpus.search(pattern, limit=20)]


def _plain_patterns(workspace: Workspace, formulas: Sequence[OMObject]) -> list[str]:
    published = workspace.published
    drawn = [p for p in draw_patterns(formulas, PLAIN_DRAWN + len(published)) if p not in published]
    return [*published, *drawn[:PLAIN_DRAWN]]


def _gain(times: Times, slow: str, fast: str = "Count") -> float:
    return geometric_mean(row[slow] / row[fast] for row in times.values() if slow in row)


def counts(workspace: Workspace) -> Outcome:
    corpus = omsearch.open_index(workspace.index)
    formulas = [hit.formula for hit in corpus.search("?")]
    loose = [p for way in LOOSENINGS for p in draw_patterns(formulas, LOOSE_DRAWN, way)]
    times: Times = {}
    rows = []
    for pattern in dict.fromkeys([*_plain_patterns(workspace, formulas), *UNSELECTIVE, *loose]):
        count = least_cpu(7, partial(corpus.count, pattern))
        scan = least_cpu(1, lambda p=pattern: sum(map(Matcher(prepare(p).tree).is_hit, formulas)))
        agree(pattern, count.result, scan.result)
        agree(pattern, count.result, workspace.published.get(pattern, count.result))
        page = least_cpu(3, partial(first_page, corpus, pattern))
        row = {"Count": count.seconds, "First 20": page.seconds, "Matcher": scan.seconds}
        times[pattern] = row
        rows.append([f"`{pattern}`", f"{count.result:,}", *map(milliseconds, row.values())])

    gain, worst = min((row["Matcher"] / row["Count"], p) for p, row in times.items())
    among = f"{len(times)} patterns"
    targets = [
        Target("Count: gain over the direct matcher", _gain(times, "Matcher"), None, 400, among),
        Target("Count: least such gain", gain, None, 10, f"`{worst}`"),
        Target(
            "First 20 hits: gain over the matcher", _gain(times, "Matcher", "First 20"), None, 30
        ),
    ]
    return Outcome(targets, table(["Pattern", "Hits", "Count", "First 20", "Matcher"], rows))


def rivals(workspace: Workspace) -> Outcome:
    from benchmarks.plot import plot
    from benchmarks.raw_query import GIVE_UP, build_store, time_raw_query
    from benchmarks.rivals import InexpressibleError, MatchPy, XPath

    corpus = omsearch.open_index(workspace.index)
    formulas = [hit.formula for hit in corpus.search("?")]
    build_store(workspace.files, canonical := workspace.scratch / "canonical")
    matchpy, xpath = MatchPy(formulas), XPath(workspace.files)
    methods: dict[str, Callable[..., int]] = {
        "MatchPy": lambda checked: len(matchpy.hits(checked)),
        "XPath": xpath.count,
    }
    times: Times = {}
    for pattern in _plain_patterns(workspace, formulas):
        count = least_cpu(7, partial(corpus.count, pattern))
        times[pattern] = {"Count": count.seconds, "Raw query": time_raw_query(canonical, pattern)}
        for name, method in methods.items():
            with suppress(InexpressibleError):
                timed = least_cpu(1, partial(method, prepare(pattern).tree))
                agree(f"{pattern} with {name}", timed.result, count.result)
                times[pattern][name] = timed.seconds
    if workspace.plot:
        plot(times, workspace.plot)

    cut_off = f"{sum(row['Raw query'] == GIVE_UP for row in times.values())} cut off"
    targets = [
        Target("Count: gain over the raw query", _gain(times, "Raw query"), None, 30, cut_off)
    ]
    for name in methods:
        among = f"{sum(name in row for row in times.values())} patterns"
        targets.append(Target(f"Count: gain over {name}", _gain(times, name), detail=among))
    return Outcome([*targets, _any_order(corpus, formulas)])


def _any_order(corpus: omsearch.Corpus, formulas: list[OMObject]) -> Target:
    from benchmarks.rivals import MatchPy

    matchpy = MatchPy(formulas, commutative=True)
    theirs = least_cpu(2, lambda: matchpy.hits(prepare(MICHAELIS_MENTEN).tree))
    ours = least_cpu(5, lambda: corpus.count(MICHAELIS_MENTEN, any_order=True))
    found = [hit.formula for hit in corpus.search(MICHAELIS_MENTEN, any_order=True)]
    agree("any order", found, [formulas[number] for number in theirs.result])
    detail = f"{milliseconds(ours.seconds)} ms, {milliseconds(theirs.seconds)} ms"
    return Target(
        "`--any-order`: gain over MatchPy", theirs.seconds / ours.seconds, None, 10, detail
    )
