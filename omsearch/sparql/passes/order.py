"""Order the steps, rarest first. Preserves the values of the selected variable.

Oxigraph has no statistics, and other engines follow the written order along property paths.
"""

from collections.abc import Set
from typing import NamedTuple

from omsearch.sparql.algebra import (
    Either,
    Group,
    Length,
    Not,
    PropertyPath,
    Step,
    Triple,
    Union,
    Values,
    Var,
    bound_by,
    exists,
    variables,
)
from omsearch.sparql.encoding import Encoding, Estimate

_SEEDS_TRIED = 3
_TEST = Estimate(rows=0.5, cost=0.05)
_SUBQUERY = Estimate(rows=3, cost=100)


class Plan(NamedTuple):
    steps: Group
    estimate: Estimate


def order(steps: Group, encoding: Encoding) -> Plan:
    planner = _Planner(steps, frozenset(), encoding, encoding.selected)
    return min(map(planner.starting_with, planner.seeds()), key=lambda plan: plan.estimate.cost)


class _Planner:
    """Orders one group, greedily. Without a `goal`, the group only needs to have a solution."""

    def __init__(self, steps: Group, bound: Set[Var], encoding: Encoding, goal: Var | None) -> None:
        self._steps = steps
        self._bound = bound
        self._encoding = encoding
        self._goal = goal
        self._estimate = encoding.estimator(steps)
        self._binds = [bound_by([step]) for step in steps]
        visible = set(bound).union(*self._binds)
        self._uses = [variables(step) & visible for step in steps]
        paths = [
            s for s in steps if isinstance(s, Triple) and isinstance(s.predicate, PropertyPath)
        ]
        self._is_flat = len(paths) < encoding.flat_paths
        self._tests: dict[int, Plan] = {}

    def seeds(self) -> list[int | None]:
        starts = [at for at in range(len(self._steps)) if self._binds[at]]
        starts = [at for at in starts if not isinstance(self._steps[at], Length)]
        starts.sort(key=lambda at: self._plan(at, self._bound).estimate.rows)
        return [*starts[:_SEEDS_TRIED]] or [None]

    def starting_with(self, seed: int | None) -> Plan:
        waiting, bound = list(range(len(self._steps))), set(self._bound)
        ordered: list[Step] = []
        rows, cost = 1.0, 0.0
        while waiting:
            if seed is not None and not ordered:
                taken, plan = [seed], self._plan(seed, bound)
                bound |= self._binds[seed]
            else:
                taken, plan = self._next(waiting, bound)
            ordered += plan.steps
            cost += rows * plan.estimate.cost
            rows = min(rows * plan.estimate.rows, 1e12)
            waiting = [at for at in waiting if at not in taken]
        return Plan(tuple(ordered), Estimate(rows, cost))

    def _next(self, waiting: list[int], bound: set[Var]) -> tuple[list[int], Plan]:
        ready = [at for at in waiting if self._uses[at] - self._binds[at] <= bound]
        joined = [at for at in ready if self._uses[at] & bound or not self._uses[at]]
        plans = {at: self._plan(at, bound) for at in joined or ready}
        best = min(plans, key=lambda at: _rank(plans[at].estimate))
        multiplies = plans[best].estimate.rows > 1 and not self._is_flat
        if multiplies and (aside := self._side_question(waiting, bound)):
            # Steps that do not lead to the goal go into an EXISTS, where they add no rows.
            inner = self._inner(tuple(self._steps[at] for at in aside), bound)
            return aside, Plan((exists(*inner.steps),), Estimate(_TEST.rows, inner.estimate.cost))
        bound |= self._binds[best]
        return [best], plans[best]

    def _side_question(self, waiting: list[int], bound: Set[Var]) -> list[int]:
        """Steps that share no open variable with the others, and are not needed for the goal."""
        left = waiting
        while left:
            found, reached = {left[0]}, self._uses[left[0]] - bound
            while more := [at for at in left if at not in found and self._uses[at] & reached]:
                found.update(more)
                reached = reached.union(*[self._uses[at] for at in more]) - bound
            is_all = self._goal is None and len(found) == len(waiting)
            if reached and self._goal not in reached and not is_all:
                return sorted(found)
            left = [at for at in left if at not in found]
        return []

    def _plan(self, at: int, bound: Set[Var]) -> Plan:
        match step := self._steps[at]:
            case Triple():
                return Plan((step,), self._estimate(step, bound))
            case Values(variable, terms):
                return Plan((step,), Estimate(0.5 if variable in bound else len(terms), 0.05))
            case Length():
                return Plan((step,), _SUBQUERY)
            case Union(branches):
                estimates = [self._inner(branch, bound).estimate for branch in branches]
                return Plan((step,), Estimate(*map(sum, zip(*estimates, strict=True))))
        if at not in self._tests:
            self._tests[at] = self._test(step, self._uses[at])
        return self._tests[at]

    def _test(self, step: Step, bound: Set[Var]) -> Plan:
        if not isinstance(step, Either | Not):
            return Plan((step,), _TEST)
        groups = step.branches if isinstance(step, Either) else (step.steps,)
        plans = [self._inner(group, bound) for group in groups]
        ordered = tuple(plan.steps for plan in plans)
        cost = _TEST.cost + sum(plan.estimate.cost for plan in plans)
        step = Either(ordered) if isinstance(step, Either) else Not(ordered[0])
        return Plan((step,), Estimate(_TEST.rows, cost))

    def _inner(self, steps: Group, bound: Set[Var]) -> Plan:
        return _Planner(steps, bound, self._encoding, None).starting_with(None)


def _rank(estimate: Estimate) -> float:
    """A sort key: first the steps that drop most rows per lookup, then those that add fewest."""
    return (estimate.rows - 1) / estimate.cost if estimate.rows < 1 else estimate.rows
