"""Reducing a query on the derived graph to the SPARQL that every server gets right.

That is joins, unions, and comparisons of nodes and positions. Other steps are left out, which can
only add solutions, so the result finds a superset of the hits. Every negation is left out whole,
because Virtuoso gets even `!sameTerm` wrong.
"""

from typing import NamedTuple

from omsearch.sparql.algebra import (
    Either,
    Filter,
    Group,
    PropertyPath,
    Step,
    Triple,
    Union,
    Values,
    bound_by,
    variables,
)
from omsearch.sparql.derived_terms import PART, VALUE_OF
from omsearch.sparql.encoding import FORMULA

_MOST_BRANCHES = 16
_MOST_JOINS = 16  # Past this, Virtuoso takes longer to plan than to answer.


class Portable(NamedTuple):
    branches: list[Group]
    is_exact: bool  # Otherwise the branches select a superset.


def portable(steps: Group) -> Portable:
    branches = _flatten(steps)
    simple = [_simple(branch) for branch in branches]
    return Portable(list(dict.fromkeys(simple)), simple == branches)


def _flatten(steps: Group) -> list[Group]:
    """Move unions to the top, up to `_MOST_BRANCHES`: `a (b | c)` becomes `a b | a c`."""
    branches: list[Group] = [()]
    for step in steps:
        options: list[Group] = [(step,)]
        if isinstance(step, Union | Either):
            spread = [flat for branch in step.branches for flat in _flatten(branch)]
            if len(steps) == 1 or len(branches) * len(spread) <= _MOST_BRANCHES:
                options = spread
        branches = [branch + option for branch in branches for option in options]
    return branches


def _simple(steps: Group) -> Group:
    joins = [_without_path(step) for step in steps if isinstance(step, Triple | Values)]
    joins, dropped = joins[:_MOST_JOINS], joins[_MOST_JOINS:]
    # Without a join to the formula, every formula would be a candidate.
    known = bound_by(joins) | variables(FORMULA)
    ties = [s for s in dropped if isinstance(s, Triple) and s.subject == FORMULA]
    joins += [tie for tie in ties if variables(tie) <= known][:1]
    # Servers differ on numbers, on strings and on regular expressions.
    literals = [s.object for s in joins if isinstance(s, Triple) and s.predicate in _VALUES]
    testable = bound_by(joins) - variables(tuple(literals))

    def is_kept(step: Step) -> bool:
        return variables(step) <= testable if isinstance(step, Filter) else step in joins

    return tuple(filter(is_kept, map(_without_path, steps)))


def _without_path(step: Step) -> Step:
    """Weaken "is below this part" to "is a part of the formula", which needs no property path."""
    if isinstance(step, Triple) and isinstance(step.predicate, PropertyPath):
        return Triple(FORMULA, PART, step.object)
    return step


_VALUES = tuple(VALUE_OF.values())
