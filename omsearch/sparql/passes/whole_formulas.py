"""Use a formula's lists of parts and shapes, to avoid walking its tree. Preserves the hits.

For `sin(?)`, for example, `?formula has <sin/1>` replaces a join of parts and their shapes.
"""

from collections.abc import Set

from omsearch.sparql.algebra import (
    Collection,
    Filter,
    Group,
    Step,
    Triple,
    Var,
    bound_by,
    call,
    map_groups,
    variables,
)
from omsearch.sparql.derived_terms import CLOSURES, HAS, KEY, PART, ROOT, SHAPE, STRICTLY_BELOW
from omsearch.sparql.encoding import FORMULA


def use_whole_formulas(steps: Group, outside: Set[Var]) -> Group:
    for link in _links(steps, PART, outside):
        steps = _start_at_root(steps, link)
    for link in _links(steps, ROOT, outside):
        steps = _without_descent(steps, link.object)
    for link in _links(steps, PART, outside):
        steps = _by_feature(steps, link)
    for link in _links(steps, ROOT, outside):
        others = tuple(step for step in steps if step != link)
        if not _users(steps, link) and FORMULA in bound_by(others):
            steps = others
    return steps


def _links(steps: Group, predicate: object, outside: Set[Var]) -> list[Triple]:
    """The triples from the formula to a variable that only this group uses."""
    return [
        step
        for step in steps
        if isinstance(step, Triple) and step.predicate == predicate
        if isinstance(step.object, Var) and step.object not in outside
    ]


def _users(steps: Group, link: Triple) -> list[Step]:
    return [step for step in steps if step != link and link.object in variables(step)]


def _descends_from(node: object, step: Step) -> bool:
    return (
        isinstance(step, Triple)
        and step.predicate in CLOSURES
        and step.subject == node != step.object
    )


def _start_at_root(steps: Group, link: Triple) -> Group:
    """If a part serves only as the start of a descent, start from the root instead."""
    if not all(_descends_from(link.object, step) for step in _users(steps, link)):
        return steps
    return tuple(Triple(FORMULA, ROOT, link.object) if step == link else step for step in steps)


def _without_descent(steps: Group, root: object) -> Group:
    """Replace a descent from the root by a lookup in the formula's list of parts."""
    changed: list[Step] = []
    for step in steps:
        if isinstance(step, Triple) and _descends_from(root, step):
            assert not isinstance(step.object, Collection)
            changed.append(Triple(FORMULA, PART, step.object))
            if step.predicate == STRICTLY_BELOW:
                changed.append(Filter(call("!=", step.subject, step.object)))
        else:
            changed.append(map_groups(step, lambda inner: _without_descent(inner, root)))
    return tuple(changed)


def _by_feature(steps: Group, link: Triple) -> Group:
    """If only a part's shape or key is tested, look that up in the formula's own list of them."""
    match _users(steps, link):
        case [Triple(node, predicate, feature) as user] if node == link.object:
            if predicate in (SHAPE, KEY):
                others = (step for step in steps if step not in (link, user))
                return (Triple(FORMULA, HAS, feature), *others)
    return steps
