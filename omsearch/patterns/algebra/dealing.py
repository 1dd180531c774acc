"""Dealing operands to the placeholders and runs of a sum or product, its `takers`.

A deal is a list of *owners*: for each operand, the number of the taker that gets it.
"""

from collections.abc import Iterator, Sequence
from itertools import product

from omsearch.limits import MAX_ALGEBRA_SHARINGS
from omsearch.normal import flat
from omsearch.normal.numbers import value_of
from omsearch.objects import OMObject
from omsearch.patterns.algebra.tree import Flat, Operand

Operands = tuple[OMObject, ...]


def dealt(
    owners: Sequence[int], takers: int, operands: Operands
) -> tuple[list[Operands], Operands]:
    """Each taker's operands, and those left over, whose owner has the number `takers`."""
    piles: list[list[OMObject]] = [[] for _ in range(takers + 1)]
    for owner, operand in zip(owners, operands, strict=True):
        piles[owner].append(operand)
    *shares, over = map(tuple, piles)
    return shares, over


def usual_owners(pattern: Flat, takers: Sequence[Operand], operands: Operands) -> list[int] | None:
    """For each operand, the taker that a reader would expect to get it.

    Each placeholder gets one operand, a number only if need be. What remains goes to a run, or else
    to the last placeholder of a sum and the first of a product: in `2 * c * x + y + 3`, the pattern
    `?k * ?x + ?r` has k = 2 * c and r = y + 3. A sign goes with the number.
    """
    is_inverse, owners = pattern.arithmetic.is_inverse, dict[int, int]()
    direction = 1 if pattern.operator == flat.PLUS else -1
    placeholders = [n for n, taker in enumerate(takers) if taker.is_placeholder][::direction]
    for n in sorted(placeholders, key=lambda n: not takers[n].is_inverse):
        side = takers[n].is_inverse
        costs = {
            at: (flat.is_sign(each), is_inverse(each) != side, value_of(each) is not None)
            for at, each in enumerate(operands)
            if at not in owners and pattern.can_stand_for(side, each)
        }
        if not costs:
            return None
        owners[min(list(costs)[:: -1 if side else direction], key=costs.__getitem__)] = n
    runs = [n for n, taker in enumerate(takers) if taker.is_run]
    for at in reversed(range(len(operands))):
        if flat.is_sign(operands[at]) and operands[at + 1 :] and value_of(operands[at + 1]):
            owners.setdefault(at, owners[at + 1])
        alike = [n for n in placeholders if takers[n].is_inverse == is_inverse(operands[at])]
        owners.setdefault(at, (runs or alike or placeholders or [len(takers)])[-1])
    return [owners[at] for at in range(len(operands))]


def all_owners(takers: int, operands: int, may_leave: bool) -> Iterator[Sequence[int]]:
    """Every way to deal the operands. If those are too many, each way in which one owner gets a
    single operand, or none, and another the rest."""
    owners = takers + may_leave
    if owners**operands <= MAX_ALGEBRA_SHARINGS:
        yield from product(range(owners), repeat=operands)
        return
    # Leaving a single operand over multiplies the ways, so it is tried only while they are few.
    are_few = owners * operands ** max(owners - 1, 2) <= MAX_ALGEBRA_SHARINGS
    singles = owners if are_few else takers
    for most in range(owners):
        others = [owner for owner in range(singles) if owner != most]
        for places in product(range(-1, operands), repeat=len(others)):
            deal = [most] * operands
            for at, owner in zip(places, others, strict=True):
                if at >= 0:
                    deal[at] = owner
            yield deal
