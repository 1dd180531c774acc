"""Splitting a case by the length of a run. `f(?a, ??r)` implies `f(??s, ?z)`, but ?z is ?a only if
??r is empty."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from omsearch.objects import Application
from omsearch.patterns import tree
from omsearch.patterns.implication.cases import MOST_CASES
from omsearch.patterns.tree import Pattern, Run


def holds_for_all_lengths(case: Pattern, is_covered: Callable[[Pattern], bool]) -> bool:
    """A run is empty, or one argument, or a shorter run between two arguments."""
    names = (f"\ud800{number}" for number in count())  # No pattern can have such a name.
    runs: list[str] = []

    def named(run: Run) -> list[Run]:
        runs.append(run.name or next(names))
        return [Run(runs[-1])]

    pending = [(_with_runs(case, named), [*dict.fromkeys(runs)])]
    for _ in range(MOST_CASES):
        case, unsplit = pending.pop()
        if not unsplit:
            return False
        pending += [each for each in _split(case, unsplit, names) if not is_covered(each[0])]
        if not pending:
            return True
    return False


def _split(
    case: Pattern, runs: list[str], names: Iterator[str]
) -> Iterator[tuple[Pattern, list[str]]]:
    """The shortest comes last and is taken first, so that a proof that must fail does so early."""
    name, *others = runs
    first, last = (tree.Bind(next(names), tree.ANYTHING) for _ in range(2))
    between = next(names)

    def with_items(*items: Pattern | Run) -> Pattern:
        return _with_runs(case, lambda run: items if run.name == name else [run])

    yield with_items(first, Run(between), last), [*others, between]
    yield with_items(first), others
    yield with_items(), others


def _with_runs(case: Pattern, change: Callable[[Run], Sequence[Pattern | Run]]) -> Pattern:
    """Only runs of arguments change, as a binding or an attribution cannot have any length."""
    match case:
        case tree.Combinator(patterns):
            return replace(case, patterns=tuple(_with_runs(each, change) for each in patterns))
        case tree.Bind(name, inner):
            return tree.Bind(name, _with_runs(inner, change))
        case tree.Structure(kind, head, tree.InOrder(items)):
            changed: list[Pattern | Run] = []
            for item in items:
                if isinstance(item, Run):
                    changed += change(item) if kind is Application else [item]
                else:
                    changed.append(_with_runs(item, change))
            return tree.Structure(kind, _with_runs(head, change), tree.InOrder(tuple(changed)))
    return case
