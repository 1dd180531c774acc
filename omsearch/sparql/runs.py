"""Runs of arguments, such as `??xs`, expressed by arithmetic on the arguments' positions.

Positions make it possible to compare two runs, as `f(??xs) = g(??xs)` needs.
"""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from omsearch.patterns.tree import Run
from omsearch.sparql.algebra import (
    Expression,
    Filter,
    Group,
    Iri,
    Name,
    Not,
    Step,
    Triple,
    Var,
    call,
    integer,
)
from omsearch.sparql.encoding import Encoding

_ZERO = integer(0)


class Extent(NamedTuple):
    """The arguments after number `start`, up to number `end`, not counting those `taken`."""

    node: Var
    start: Expression
    end: Expression
    taken: tuple[Var, ...]


def in_order(
    encoding: Encoding, node: Var, items: Sequence[Var | None], edge: Callable[[int], Iri]
) -> Group:
    """`Encoding.sequence`, for a graph in which `edge(n)` leads to argument number n."""
    steps: list[Step] = []
    cursor: Expression = _ZERO
    for at, item in enumerate(items):
        if item is None:
            continue
        if None not in items[:at]:
            steps.append(Triple(node, edge(at + 1), item))
            cursor = integer(at + 1)
            continue
        position = encoding.fresh("position")
        steps += encoding.position(node, position, item)
        number, following = encoding.number(position), call("+", cursor, integer(1))
        steps.append(Filter(call("=" if items[at - 1] else ">=", number, following)))
        cursor = number
    if items[-1]:
        arity = encoding.fresh("arity")
        steps += [*encoding.arity(node, arity), Filter(call("=", encoding.number(arity), cursor))]
    return tuple(steps)


def by_position(
    encoding: Encoding,
    node: Var,
    slots: Sequence[Var | Run],
    repeated: Collection[str] = (),
    taken: tuple[Var, ...] = (),
) -> Group:
    """Apart from those at the positions `taken`, the arguments are these items and runs."""
    slots = slots[::-1] if encoding.counts_from_last else slots
    arity = encoding.fresh("arity")
    last = _minus(encoding.number(arity), integer(len(taken)))
    steps: list[Step] = [*encoding.arity(node, arity)]
    cursor: Expression = _ZERO
    for slot, following in zip(slots, [*slots[1:], None], strict=True):
        if isinstance(slot, Var):
            position = encoding.fresh("position")
            steps += encoding.position(node, position, slot)
            steps.append(
                Filter(call("=", encoding.number(position), call("+", cursor, integer(1))))
            )
            cursor = encoding.number(position)
            continue
        end = last
        if following is not None:
            boundary = encoding.fresh("end")
            steps += encoding.boundary(node, boundary)
            end = encoding.number(boundary)
        if cursor != _ZERO:
            steps.append(Filter(call("<=", cursor, end)))
        if slot.name is not None and slot.name in repeated:
            steps.append(Name(slot.name, Extent(node, cursor, end, taken)))
        cursor = end
    if cursor != last:
        steps.append(Filter(call("=", cursor, last)))
    return tuple(steps)


def equal(encoding: Encoding, left: Extent, right: Extent) -> Group:
    """Two runs are equal: they have one length, and no offset at which their items differ."""
    lengths = (_minus(run.end, run.start) for run in (left, right))
    left_steps, left_offset, left_item = _member(encoding, left)
    right_steps, right_offset, right_item = _member(encoding, right)
    aligned = Filter(call("=", left_offset, right_offset))
    differ = Filter(call("!", call("sameTerm", left_item, right_item)))
    return (Filter(call("=", *lengths)), Not((*left_steps, *right_steps, aligned, differ)))


def _member(encoding: Encoding, run: Extent) -> tuple[Group, Expression, Var]:
    position, item = encoding.fresh("position"), encoding.fresh("item")
    own, taken = encoding.number(position), map(encoding.number, run.taken)
    skipped = [call("IF", call("<", at, own), integer(1), integer(0)) for at in taken]
    number = call("-", own, *skipped) if skipped else own
    tests = [call("!=", position, at) for at in run.taken]
    tests += [call("<", run.start, number), call("<=", number, run.end)]
    steps = (*encoding.position(run.node, position, item), *map(Filter, tests))
    return steps, _minus(number, run.start), item


def _minus(left: Expression, right: Expression) -> Expression:
    return left if right == _ZERO else call("-", left, right)
