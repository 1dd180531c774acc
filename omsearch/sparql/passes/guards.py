"""Drop the checks that a node is a part, where other steps show that. Preserves all solutions."""

from collections.abc import Set

from omsearch.sparql.algebra import Group, Guard, Step, Term, Triple, Var, bound_by, exists, is_test


def drop_guards(steps: Group, describing: Set[Term]) -> Group:
    described = {s.subject for s in steps if isinstance(s, Triple) and s.predicate in describing}
    kept: list[Step] = []
    for step in steps:
        if not isinstance(step, Guard):
            kept.append(step)
        elif step.node in described:
            continue
        elif isinstance(step.node, Var):
            is_bound = step.node in bound_by(other for other in steps if other != step)
            kept += [exists(*step.steps)] if is_bound and bound_by(step.steps) else step.steps
        else:  # A constant is never a list cell. Only check that it occurs in the graph.
            kept += [inner for inner in step.steps if not is_test(inner)]
    return tuple(kept)
