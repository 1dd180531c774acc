"""Turning repeated placeholders into equalities, placed where both variables are in scope.

A `none_of` must see every name bound outside it, but a FILTER in one branch of a UNION sees nothing
outside that branch. So alternatives that bind a name which is used elsewhere are multiplied out.
For example, `f(.|(?a, 1), .!(?a))` becomes `f(?a, .!(?a))` or `f(1, .!(?a))`. In each of the
resulting groups it is known which names are bound.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from omsearch.errors import LimitError
from omsearch.limits import MAX_QUERY_BRANCHES
from omsearch.sparql import runs
from omsearch.sparql.algebra import (
    Either,
    Filter,
    Group,
    Name,
    Not,
    Operation,
    Same,
    Step,
    call,
    distribute,
    walk,
)
from omsearch.sparql.encoding import Encoding


def resolve_names(steps: Group, encoding: Encoding) -> list[Group]:
    """Alternative groups without `Name` steps, which together mean what the steps mean."""
    return _Resolver(encoding).resolve(steps, {})


class _Resolver:
    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        self._branches = 0

    def resolve(self, steps: Group, outside: Mapping[str, Any]) -> list[Group]:
        first = {step.name: step.value for step in reversed(steps) if isinstance(step, Name)}
        bound = {**first, **outside}
        either = _exporting(steps, bound)
        if either is None:
            return [tuple([new for step in steps for new in self._replace(step, bound)])]
        self._branches += len(either.branches)
        if self._branches > MAX_QUERY_BRANCHES:
            raise LimitError(
                f"the pattern's alternatives share placeholders in more than {MAX_QUERY_BRANCHES}"
                " combinations: use fewer, or search for them one at a time"
            )
        return [g for branch in distribute(steps, either) for g in self.resolve(branch, outside)]

    def _replace(self, step: Step, bound: Mapping[str, Any]) -> Group:
        match step:
            case Name(name, value) if value == bound[name]:
                return ()
            case Name(name, runs.Extent() as run):
                return runs.equal(self._encoding, bound[name], run)
            case Name(name, Operation() as text):
                # A filter, because a join on the name would pair all variables that have it.
                return (Filter(call("=", bound[name], text)),)
            case Name(name, node):
                return (Same(bound[name], node),)
            case Either(branches):
                return (Either(tuple([g for b in branches for g in self.resolve(b, bound)])),)
            case Not(inner):
                return tuple([Not(group) for group in self.resolve(inner, bound)])
        return (step,)


def _exporting(steps: Group, bound: Mapping[str, Any]) -> Either | None:
    """An `Either` that may bind a name which another step uses."""
    for at, step in enumerate(steps):
        if isinstance(step, Either) and (binds := set(_may_bind(step)) - bound.keys()):
            others = walk((*steps[:at], *steps[at + 1 :]))
            if any(isinstance(other, Name) and other.name in binds for other in others):
                return step
    return None


def _may_bind(step: Step) -> Iterator[str]:
    if isinstance(step, Name):
        yield step.name
    elif isinstance(step, Either):
        yield from (name for branch in step.branches for s in branch for name in _may_bind(s))
