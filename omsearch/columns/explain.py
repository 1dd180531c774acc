"""A search's plan in words, with how many parts are left after each stage."""

from collections import Counter
from collections.abc import Iterable

from omsearch.columns.parts import Columns
from omsearch.columns.plan import NOTHING, Closed, ColumnPlan
from omsearch.columns.search import ColumnSearch
from omsearch.formats import popcorn
from omsearch.patterns import tree
from omsearch.patterns.tree import Pattern, Run


def explain(search: ColumnSearch, segments: Iterable[Columns]) -> str:
    """The numbers are found by running the search again. Parts are distinct within a segment."""
    plans = {"any part": search.inner_plan}
    if search.top_plan:
        plans = {"whole formulas": search.top_plan, "the parts inside formulas": search.inner_plan}
    totals: Counter[str | tuple[str, int]] = Counter()
    for columns in segments:
        totals.update(segments=1, formulas=len(columns.roots), parts=columns.compounds.stop)
        totals["hits"] += len(search.hits(columns))
        for place, plan in plans.items():
            for stage, count in enumerate(_stages(search, columns, plan)):
                totals[place, stage] += count

    lines = [
        f"segments: {totals['segments']:,}; formulas: {totals['formulas']:,};"
        f" distinct parts: {totals['parts']:,}"
    ]
    for place, plan in plans.items():
        if plan.pattern != NOTHING:
            lines.append(f"for {place}:")
            steps = enumerate(_steps(plan))
            lines += [f"  {step}: {totals[place, stage]:,} left" for stage, step in steps]
    lines.append(f"look up the formulas that have these parts: {totals['hits']:,} left")
    return "".join(f"# {line}\n" for line in lines)


def _outermost(plan: ColumnPlan) -> Pattern:
    return plan.pattern.patterns[0] if isinstance(plan.pattern, Closed) else plan.pattern


def _stages(search: ColumnSearch, columns: Columns, plan: ColumnPlan) -> list[int]:
    sieve = search.sieve(columns, plan)
    parts = search.candidates(sieve)
    tests = (sieve.test(pattern, parts) for pattern in (_outermost(plan), plan.pattern))
    return [len(parts), *[int(fits.sum()) for fits in tests]]


def _steps(plan: ColumnPlan) -> list[str]:
    pattern = _outermost(plan)
    steps = [f"start from {_start(pattern)}", "test all that depends on no repeated name"]
    if names := sorted(plan.names(pattern)):
        runs = {node.name for node in tree.walk(pattern) if isinstance(node, Run)}
        spelt = [f"??{name}" if name in runs else f"?{name}" for name in names]
        steps.append(f"compare the places of {', '.join(spelt)}")
    return steps


def _start(pattern: Pattern | Run) -> str:
    match pattern:
        case tree.Exactly(leaf):
            return f"the leaf {popcorn.dumps(leaf)}"
        case tree.Structure(kind, head, rest):
            operator = f" of {popcorn.dumps(head.leaf)}" if isinstance(head, tree.Exactly) else ""
            if isinstance(rest, tree.Including):
                return f"the {kind.__name__.lower()}s{operator}"
            arity = f"{'at least ' if rest.runs else ''}{len(rest.patterns)}"
            return f"the {kind.__name__.lower()}s{operator} with arity {arity}"
        case tree.AnyOf(options):
            return " and ".join(dict.fromkeys(map(_start, options)))
        case tree.Bind() | tree.AllOf() | Closed():
            starts = dict.fromkeys(map(_start, tree.subpatterns(pattern)))
            starts.pop(_ALL, None)
            return ", or if they are fewer ".join(starts) or _ALL
    return "the leaves of that kind" if isinstance(pattern, tree.LeafTest) else _ALL


_ALL = "all of them"
