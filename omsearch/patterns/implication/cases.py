"""Splitting a pattern into cases that have no alternatives. Each match belongs to some case."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, permutations, product

from omsearch.objects import Attribution
from omsearch.patterns import tree
from omsearch.patterns.tree import Pattern, Run

MOST_CASES = 600


def cases(pattern: Pattern, with_types: bool) -> list[Pattern]:
    """The cases use no AnyOf, NoneOf, SelfOrDescendant, AnyOrder or Including.

    They may match more than the pattern does. A list of more than `MOST_CASES` is incomplete.
    `with_types` makes a bound variable with attributions a case of its own.
    """
    return [case for case in _cases(pattern, with_types) if not isinstance(case, Run)]


def _cases(pattern: Pattern | Run, with_types: bool) -> list[Pattern | Run]:
    return list(islice(_split(pattern, with_types), MOST_CASES + 1))


def _split(pattern: Pattern | Run, with_types: bool) -> Iterator[Pattern | Run]:
    match pattern:
        case tree.NoneOf():
            yield tree.ANYTHING
        case tree.AnyOf(options):
            for option in options:
                yield from _split(option, with_types)
        case tree.SelfOrDescendant(patterns):
            each = tuple(tree.AnyOf((one, tree.Descendant((one,)))) for one in patterns)
            yield from _split(tree.AllOf(each), with_types)
        case tree.Combinator(patterns):
            for chosen in product(*[cases(each, with_types) for each in patterns]):
                yield replace(pattern, patterns=chosen)
        case tree.Bind(name, inner):
            yield from (tree.Bind(name, case) for case in cases(inner, with_types))
        case tree.BoundVariable(inner):
            for case in map(tree.BoundVariable, cases(inner, with_types)):
                yield case
                if with_types:
                    yield tree.Structure(Attribution, case, tree.InOrder((Run(), Run())))
        case tree.Structure():
            yield from _structures(pattern, with_types)
        case _:
            yield pattern


def _structures(pattern: tree.Structure, with_types: bool) -> Iterator[Pattern | Run]:
    kind, head, rest = pattern.kind, pattern.head, pattern.rest
    if isinstance(rest, tree.Including) and len(rest.items) > 1:
        apart = tuple(tree.Structure(kind, head, tree.Including((one,))) for one in rest.items)
        yield from _split(tree.AllOf(apart), with_types)
        return
    for items in _orders(rest):
        choices = [_cases(each, with_types) for each in items]
        for first, others in product(cases(head, with_types), _some(choices)):
            yield tree.Structure(kind, first, tree.InOrder(others))


def _some(choices: Sequence[Sequence[Pattern | Run]]) -> Iterator[tuple[Pattern | Run, ...]]:
    return islice(product(*choices), MOST_CASES + 1)


def _orders(rest: tree.Items) -> Iterator[Sequence[Pattern | Run]]:
    if isinstance(rest, tree.InOrder):
        yield rest.items
        return
    for order in permutations(rest.patterns):
        if rest.runs or isinstance(rest, tree.Including):
            yield [Run(), *[item for each in order for item in (each, Run())]]
        else:
            yield order
