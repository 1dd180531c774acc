"""Sharing the operands of one sum or product among the operands of a pattern.

A placeholder is *tied* if its name stands elsewhere in the pattern too, like ?S in
`?V * ?S / (?K + ?S)`. There are three steps:

1. Each pattern that binds a repeated name, here `?K + ?S`, takes one operand.
2. Each tied placeholder takes the operands of its value. If it has none yet, it tries each single
   operand, and then waits, in a `Remainder`, for another place to give it a value.
3. What is left goes to the other patterns and placeholders, here ?V.

So subsets of the operands are tried only if a condition or `--show` asks for every value.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

from omsearch.normal import flat
from omsearch.objects import Integer, OMObject
from omsearch.patterns.algebra.dealing import Operands, all_owners, dealt, usual_owners
from omsearch.patterns.algebra.tree import Arithmetic, Flat, Operand
from omsearch.patterns.distribution import Distribution
from omsearch.patterns.matches import Place, State, Value
from omsearch.patterns.tree import Pattern, Run

_OPERANDS_PER_STEP = 10  # Going through so many takes about as long as one attempt to match.
_PARTS_PER_STEP = 30  # Of a value that a condition tests.


class Share(NamedTuple):
    """The operands that a placeholder or a run takes."""

    arithmetic: Arithmetic
    taker: Operand
    operands: Operands
    place: Place  # Of the sum or product.

    @property
    def value(self) -> Value:
        if self.taker.is_run:
            return tuple(self._joined((operand,)) for operand in self.operands)
        return self._joined(self.operands)

    def _joined(self, operands: Operands) -> OMObject:
        is_ready = len(operands) == 1 and not (
            flat.is_below(operands[0]) or flat.is_sign(operands[0])
        )
        joined = operands[0] if is_ready else self.arithmetic.join(operands)
        return self.arithmetic.invert(joined) if self.taker.is_inverse else joined


class Remainder(NamedTuple):
    """A sum or product in the course of being matched."""

    pattern: Flat
    place: Place
    waiting: tuple[Operand, ...]  # The pattern's operands that have taken nothing yet.
    operands: Operands  # The formula's that are still free.

    def key(self) -> object:
        return id(self.pattern), len(self.waiting), self.place.part, self.operands

    def may_give(self, name: str, value: Value) -> bool:
        """False if it waits for this name, but lacks an operand of that value."""
        return all(
            operand in self.operands
            for taker in self.waiting
            if taker.is_taker and taker.name == name
            for operand in _operands_of(self.pattern.arithmetic, taker, value)
        )

    def without(self, taker: Operand, operands: Operands) -> "Remainder":
        at = next(at for at, each in enumerate(self.waiting) if each is taker)
        waiting = self.waiting[:at] + self.waiting[at + 1 :]
        return Remainder(self.pattern, self.place, waiting, operands)


class Attempting(Protocol):
    """What is needed of the matcher."""

    tied: frozenset[str]

    def match(self, pattern: Pattern, place: Place, state: State) -> Iterable[State]: ...

    def fits(self, pattern: Pattern, place: Place, state: State) -> bool: ...

    def name(self, name: str | None, share: Share, state: State) -> State | None: ...

    def live_names(self, pattern: Pattern | Run) -> frozenset[str]: ...

    def step(self, steps: int = 1) -> None: ...


class OperandMatcher:
    def __init__(self, context: Attempting) -> None:
        self._context = context

    def match(self, pattern: Flat, place: Place, state: State) -> Iterator[State]:
        """The states may have `unfinished` remainders, which `finish` takes up."""
        binding = [each for each in pattern.singles if self._context.live_names(each.pattern)]
        waiting = (*[each for each in pattern.singles if each not in binding], *pattern.takers)
        # Unless any operands will do for the rest, it matters which ones are taken first.
        try_all = any(
            not each.is_taker or each.is_inverse or self._is_live(each) for each in waiting
        )
        for operands in pattern.readings(place.part):
            if not pattern.has_room_in(operands):
                continue
            start = Remainder(pattern, place, waiting, tuple(operands))
            for found, left in self._place(start, binding, state, try_all):
                yield from self._tie(start._replace(operands=left), found)

    def finish(self, state: State) -> Iterator[State]:
        """Finish the remainders that waited. One fails if no other place has bound its name."""
        if not state.unfinished:
            yield state
            return
        first, *others = state.unfinished
        for found in self._tie(first, state._replace(unfinished=tuple(others)), may_wait=False):
            yield from self.finish(found)

    def _is_live(self, operand: Operand) -> bool:
        return bool(self._context.live_names(operand.pattern))

    def _place(
        self, remainder: Remainder, takers: Sequence[Operand], state: State, try_all: bool
    ) -> Iterator[tuple[State, Operands]]:
        """Give each of these patterns one operand. Yields the operands that are left."""
        pattern, place, _, operands = remainder
        if not takers:
            yield state, operands
            return

        patterns = [each.pattern for each in takers if not isinstance(each.pattern, Run)]

        def seen(taker: int, at: int) -> Place | None:
            self._context.step()
            part = pattern.seen_by(takers[taker], operands[at])
            return None if part is None else Place(part, place)

        def fit(taker: int, at: int, state: State) -> Iterable[State]:
            inner = seen(taker, at)
            return self._context.match(patterns[taker], inner, state) if inner else ()

        def fits(taker: int, at: int, state: State) -> bool:
            inner = seen(taker, at)
            return inner is not None and self._context.fits(patterns[taker], inner, state)

        live = [self._context.live_names(each.pattern) for each in takers]
        if len(takers) == 1 and try_all:  # The commonest case, which needs no plan.
            for at in range(len(operands)):
                tried = set()
                for found in fit(0, at, state):
                    if (key := found.key()) not in tried:
                        tried.add(key)
                        yield found, operands[:at] + operands[at + 1 :]
            return
        distribution = Distribution(live, dict(enumerate(operands)), fit, fits, try_all)
        for found, left in distribution.ways(state):
            yield found, tuple([operands[at] for at in left])

    def _tie(self, remainder: Remainder, state: State, may_wait: bool = True) -> Iterator[State]:
        """Let each tied placeholder take its value, or find it."""
        self._context.step(1 + len(remainder.operands) // _OPERANDS_PER_STEP)
        tied = [each for each in remainder.waiting if self._is_tied(each)]
        if known := [each for each in tied if each.name in state.values]:
            for found, rest in self._take_value(known[0], remainder, state):
                yield from self._tie(rest, found, may_wait)
        elif not any(each.is_placeholder for each in tied):
            yield from self._share_out(remainder, state)
        elif may_wait:
            yield from self._bind_or_wait(tied, remainder, state)

    def _is_tied(self, operand: Operand) -> bool:
        return operand.is_taker and operand.name in self._context.tied

    def _bind_or_wait(
        self, unknown: Sequence[Operand], remainder: Remainder, state: State
    ) -> Iterator[State]:
        if not unknown:
            yield state._replace(unfinished=(*state.unfinished, remainder))
            return
        pattern, operands, taker = remainder.pattern, remainder.operands, unknown[0]
        for at, operand in enumerate(operands if taker.is_placeholder else ()):
            if pattern.can_stand_for(taker.is_inverse, operand) and operand not in operands[:at]:
                share = Share(pattern.arithmetic, taker, (operand,), remainder.place)
                if named := self._context.name(taker.name, share, state):
                    rest = remainder.without(taker, operands[:at] + operands[at + 1 :])
                    yield from self._tie(rest, named)
        has_room = len(operands) > sum(not each.is_run for each in remainder.waiting)
        if has_room or taker.is_run:
            yield from self._bind_or_wait(unknown[1:], remainder, state)

    def _take_value(
        self, taker: Operand, remainder: Remainder, state: State
    ) -> Iterator[tuple[State, Remainder]]:
        pattern, name = remainder.pattern, taker.name or ""
        left, taken = list(remainder.operands), []
        for operand in _operands_of(pattern.arithmetic, taker, state.values[name]):
            if operand not in left:
                return
            taken.append(left.pop(left.index(operand)))
        if taker.is_run or any(pattern.can_stand_for(taker.is_inverse, each) for each in taken):
            share = Share(pattern.arithmetic, taker, tuple(taken), remainder.place)
            named = state._replace(named=(*state.named, (name, share)))
            yield named, remainder.without(taker, tuple(left))

    def _share_out(self, remainder: Remainder, state: State) -> Iterator[State]:
        """Give one operand to each pattern that needs one, and then all the others away."""
        pattern, place, waiting, operands = remainder
        singles = [each for each in waiting if not each.is_taker]
        takers = [each for each in waiting if each.is_taker]
        needy = [each for each in takers if each.is_placeholder]
        if len(operands) < len(singles) + len(needy):
            return
        if len(operands) > len(singles) and not (takers or pattern.is_open):
            return
        is_varied = any(map(self._is_live, takers))
        try_all = is_varied or any(each.is_inverse for each in needy)
        for found, left in self._place(remainder, singles, state, try_all):
            for shares, over in self._sharings(pattern, takers, left):
                named: State | None = found
                for taker, taken in zip(takers, shares, strict=True):
                    share = Share(pattern.arithmetic, taker, taken, place)
                    named = named and self._context.name(taker.name, share, named)
                if named:
                    rest = Remainder(pattern, place, (), over)
                    yield (named._replace(left_over=(*named.left_over, rest)) if over else named)
                    if not is_varied:
                        return

    def _sharings(
        self, pattern: Flat, takers: Sequence[Operand], operands: Operands
    ) -> Iterator[tuple[list[Operands], Operands]]:
        """What each taker gets, and what is left over. The most natural way comes first."""
        if not takers:
            yield [], operands
            return
        self._context.step(len(operands) // _OPERANDS_PER_STEP)
        is_plain = len(takers) == 1 and not takers[0].is_inverse
        usual = [0] * len(operands) if is_plain else usual_owners(pattern, takers, operands)
        if usual is None:
            return
        yield dealt(usual, len(takers), operands)
        live = [n for n, taker in enumerate(takers) if self._is_live(taker)]
        if not live:
            return
        # A taker whose value does not matter can have all that would be left over.
        may_leave = pattern.is_open and len(live) == len(takers)
        for owners in all_owners(len(takers), len(operands), may_leave):
            shares, over = dealt(owners, len(takers), operands)
            # Each value is put together and tested, which takes time in proportion to its size.
            size = sum(operand.size for n in live for operand in shares[n])
            self._context.step(2 + size // _PARTS_PER_STEP)
            if list(owners) != usual and all(
                taker.is_run or any(pattern.can_stand_for(taker.is_inverse, o) for o in share)
                for taker, share in zip(takers, shares, strict=True)
            ):
                yield shares, over


def _operands_of(arithmetic: Arithmetic, taker: Operand, value: Value) -> list[OMObject]:
    """The operands that a known value takes up."""
    items = (value,) if isinstance(value, OMObject) else value
    if taker.is_inverse:
        items = tuple(map(arithmetic.invert, items))
    operands = [operand for item in items for operand in arithmetic.split(item)]
    return [flat.SIGN] if operands == [flat.SIGN, Integer(1)] else operands
