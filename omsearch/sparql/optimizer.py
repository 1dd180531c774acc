"""The passes, in their order."""

from collections.abc import Set

from omsearch.sparql.algebra import (
    NEVER,
    Either,
    Group,
    Not,
    Same,
    Values,
    Var,
    bound_by,
    map_groups,
    substitute,
)
from omsearch.sparql.encoding import Encoding, Pass
from omsearch.sparql.passes.alternatives import split_alternatives
from omsearch.sparql.passes.guards import drop_guards
from omsearch.sparql.passes.order import Plan, order
from omsearch.sparql.passes.self_paths import substitute_self_paths
from omsearch.sparql.passes.simplify import simplify


def optimize(branches: list[Group], encoding: Encoding) -> list[Group]:
    """Optimize the branches of a UNION. There may be more or fewer afterwards."""
    passes: list[Pass] = [
        substitute_self_paths,
        simplify,
        lambda steps, outside: drop_guards(steps, encoding.describing),
        *encoding.passes,
    ]

    def plan(steps: Group) -> Plan:
        steps = _fix_constant(simplify(steps), encoding.selected)
        for improve in passes:
            steps = _apply(improve, steps, {encoding.selected})
        return order(steps, encoding)

    plans = split_alternatives([simplify(branch) for branch in branches], plan)
    return list(dict.fromkeys(plan.steps for plan in plans if NEVER not in plan.steps))


def _apply(improve: Pass, steps: Group, outside: Set[Var]) -> Group:
    """Run a pass on a group, and then on the groups inside its EXISTS and NOT EXISTS filters."""
    steps = improve(steps, outside)
    visible = outside | bound_by(steps)
    return tuple(
        map_groups(step, lambda inner: _apply(improve, inner, visible))
        if isinstance(step, Either | Not)
        else step
        for step in steps
    )


def _fix_constant(steps: Group, selected: Var) -> Group:
    """If the selected variable must equal a constant, bind it with VALUES and substitute it."""
    for step in steps:
        if isinstance(step, Same) and step.left == selected and not isinstance(step.right, Var):
            return (Values(selected, (step.right,)), *substitute(steps, {selected: step.right}))
    return steps
