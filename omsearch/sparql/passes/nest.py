"""Write the inside of each EXISTS level by level. Preserves whether it has a solution.

Within EXISTS, Oxigraph looks up each triple with only the variables from outside, and so scans the
whole graph for every row. One more EXISTS for each level makes all of them lookups.
"""

from collections.abc import Callable, Iterator, Set

from omsearch.sparql.algebra import (
    FIRST,
    NIL,
    REST,
    Collection,
    Group,
    Iri,
    Step,
    Term,
    Triple,
    Var,
    bound_by,
    exists,
    is_test,
    map_groups,
    variables,
)


def nest_tests(steps: Group, fresh: Callable[[str], Var], known: Set[Var] = frozenset()) -> Group:
    inside = known | bound_by(steps)

    def nest(step: Step) -> Step:
        if is_test(step):
            return map_groups(step, lambda inner: _levels(_cells(inner, fresh), fresh, inside))
        return map_groups(step, lambda inner: nest_tests(inner, fresh, known))

    return tuple(map(nest, steps))


def _levels(steps: Group, fresh: Callable[[str], Var], known: Set[Var]) -> Group:
    binding = [step for step in steps if not is_test(step)]
    level = binding[:1] + [step for step in binding[1:] if _is_lookup(step, known)]
    inside = known | bound_by(level)
    later = bound_by(binding) - inside
    level += [step for step in steps if is_test(step) and not variables(step) & later]
    rest = tuple(step for step in steps if step not in level)
    return nest_tests((*level, exists(*rest)) if rest else tuple(level), fresh, known)


def _is_lookup(step: Step, known: Set[Var]) -> bool:
    """Whether the step has at most one solution, so that joining it cannot multiply the rows."""
    match step:
        case Triple(subject, Iri()):
            return variables(subject) <= known
    return False


def _cells(steps: Group, fresh: Callable[[str], Var]) -> Group:
    """The same steps, with the cells of their collections spelled out."""

    def spell(step: Step) -> Iterator[Step]:
        if not (isinstance(step, Triple) and isinstance(step.object, Collection)):
            yield step
            return
        items = step.object.items
        cells = [fresh("cell") for _ in items]
        yield Triple(step.subject, step.predicate, cells[0])
        rests: list[Term] = [*cells[1:], NIL]
        for cell, item, following in zip(cells, items, rests, strict=True):
            yield from (Triple(cell, FIRST, item), Triple(cell, REST, following))

    return tuple(new for step in steps for new in spell(step))
