"""Finding a pattern in the normal form of a formula, and showing the match in what was written."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from itertools import chain, repeat
from typing import TYPE_CHECKING

from omsearch.documents import Formula
from omsearch.errors import LimitError, ReadError
from omsearch.limits import MAX_ALGEBRA_STEPS
from omsearch.normal import flat
from omsearch.normal.form import Normalizer
from omsearch.normal.natural import natural
from omsearch.normal.origins import Origins
from omsearch.objects import Binding, OMObject, PartPath
from omsearch.patterns import tree
from omsearch.patterns.algebra.matcher import AlgebraMatcher
from omsearch.patterns.algebra.operands import Remainder, Share
from omsearch.patterns.algebra.tree import Flat
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.finder import Finder
from omsearch.patterns.matcher import Attempt
from omsearch.patterns.matches import Match, Place, State, Taken, Value
from omsearch.patterns.tree import AnyOf, NoneOf, Pattern, walk
from omsearch.time_limit import TimeLimit

if TYPE_CHECKING:
    from omsearch.patterns.conditions.expressions import Condition

Way = tuple[Place, State]

_TOO_MANY_MATCHES = (
    "one sum or product of this formula has too many matches to list: count the hits with -c,"
    " or search without --algebra"
)


class AlgebraFinder(Finder):
    matcher_class = AlgebraMatcher
    _matcher: AlgebraMatcher

    def __init__(
        self,
        pattern: Pattern,
        names: Sequence[str],
        vary: Collection[str],
        time_limit: TimeLimit,
        condition: "Condition | None" = None,
    ) -> None:
        """`names` are the pattern's, in the order in which they were written."""
        super().__init__(pattern, vary, time_limit, condition)
        self._normalizer = Normalizer()
        self._names = names
        self._ordered = iter if _leaves_a_fixed_number_over(pattern) else _best_first
        self._outermost = _outermost(pattern)
        # For each name that stands in just one place, the parts of the condition about it alone.
        negated = [node for node in walk(pattern) if isinstance(node, NoneOf)]
        alone = set(names).difference(self._matcher.tied, *map(tree.names, negated))
        self._own_tests = {name: condition.about(name) for name in alone} if condition else {}

    def is_hit(self, formula: Formula) -> bool:
        return self.admits(formula) and self.is_hit_in(self._normal_form(formula), formula)

    def is_hit_in(self, normal_form: OMObject, formula: Formula) -> bool:
        """For an engine that has the formula's normal form at hand."""
        try:
            return any(self._solutions(normal_form, formula))
        except LimitError as error:
            raise _placed(error, formula) from None

    def matches(self, formula: Formula) -> Iterator[Match]:
        """Of the ways in which a part matches, this gives one that leaves fewest operands over,
        and then the matches among those operands."""

        def choose(place: Place, states: Iterator[State]) -> list[Way]:
            best = next(self._ordered(states))
            return [(place, best), *self._further(formula, place, best)]

        return self._matches(formula, choose)

    def all_matches(self, formula: Formula) -> Iterator[Match]:
        return self._matches(formula, lambda place, states: zip(repeat(place), _best_first(states)))

    def contexts(self, formula: Formula) -> Iterator[Context]:
        """Only the ways that leave fewest operands over, with each value in one spelling."""
        with _naming(formula):
            for place, states in self._solutions(self._normal_form(formula), formula):
                ways = list(states)
                best = min(ways, key=_left_over)
                ways = [way for way in ways if _left_over(way) == _left_over(best)]
                ways += [way for _, way in self._further(formula, place, best)]
                yield from (self._context(formula, way) for way in ways)

    def _further(self, formula: Formula, whole: Place, state: State) -> Iterator[Way]:
        """The matches among the operands that `state` leaves over, no two with one in common.

        A product of two Hill factors is one part, but it has two matches.
        """
        place, work, top = whole, 0, whole
        while top.parent:
            top = top.parent
        while self._outermost and (rest := _remainder(place, state)):
            if (work := work + len(rest.operands)) > MAX_ALGEBRA_STEPS:
                raise LimitError(_TOO_MANY_MATCHES)
            place = Place(rest.pattern.arithmetic.join(rest.operands), whole)
            attempt = self._attempt(top.part, formula)
            settle = partial(attempt.settle, place=place, state=State())
            states = chain.from_iterable(map(settle, self._outermost))
            if not (found := next(self._ordered(self._accepted(states, formula)), None)):
                return
            state = found
            yield place, state

    def _attempt(self, searched: OMObject, formula: Formula) -> Attempt:
        """Testing each name as it is bound keeps the ways of several products from multiplying."""
        if not any(self._own_tests.values()):
            return self._matcher.attempt(searched)
        # The matcher assumes that equal parts match alike, which a bound and a free x would not.
        has_binding = cache(lambda: any(type(part) is Binding for part in searched.parts()))

        def screen(name: str, share: Share) -> bool:
            if not (conjuncts := self._own_tests.get(name)) or has_binding():
                return True
            context = Context(formula, {name: _natural(share.value)}).within(self.time_limit)
            return all(each.test(context) for each in conjuncts)

        return self._matcher.attempt(searched, screen)

    def _context(self, formula: Formula, state: State) -> Context:
        bindings = {name: _natural(value) for name, value in state.values.items()}
        return Context.of_state(formula, bindings, state)

    def _normal_form(self, formula: Formula) -> OMObject:
        self._matcher.time_limit.check()
        return self._normalizer.normal_form(formula.object, formula.scope.functions).object

    def _matches(
        self, formula: Formula, choose: Callable[[Place, Iterator[State]], Iterable[Way]]
    ) -> Iterator[Match]:
        origins = Origins()
        normal = origins.normal_form(formula.object, formula.scope.functions).object
        with _naming(formula):
            places = [
                (_path(origins, [p.part], p), p, s) for p, s in self._solutions(normal, formula)
            ]
            # The written order, which the normal form has lost.
            places.sort(key=lambda found: found[0])
            seen = set()
            for _, place, states in places:
                for way in choose(place, states):
                    match = _as_match(origins, *way, self._names)
                    if (mark := (match.path, match.part, *match.bindings.items())) not in seen:
                        seen.add(mark)
                        yield match


@contextmanager
def _naming(formula: Formula) -> Iterator[None]:
    try:
        yield
    except LimitError as error:
        raise _placed(error, formula) from None


def _placed(error: LimitError, formula: Formula) -> LimitError:
    return LimitError(str(ReadError(str(error), formula.source or None, formula.line)))


def _left_over(state: State) -> int:
    return sum(len(remainder.operands) for remainder in state.left_over)


def _remainder(place: Place, state: State) -> Remainder | None:
    """The operands of this sum or product that are left over, if there are any."""
    return next((each for each in state.left_over if each.place is place), None)


def _outermost(pattern: Pattern) -> list[Flat]:
    """The sums and products of which each, if it matches, is a match of the whole pattern."""
    if isinstance(pattern, AnyOf):
        return [each for option in pattern.patterns for each in _outermost(option)]
    return [pattern] if isinstance(pattern, Flat) else []


def _leaves_a_fixed_number_over(pattern: Pattern) -> bool:
    """`sin(?a) + cos(?a)` takes two terms of a sum, whichever way it matches."""
    open_ones = [node for node in walk(pattern) if isinstance(node, Flat) and node.is_open]
    return open_ones == [pattern] and not open_ones[0].takers


def _best_first(states: Iterator[State]) -> Iterator[State]:
    """Lazily, as far as there are ways that leave nothing over."""
    others = []
    for state in states:
        if state.left_over:
            others.append(state)
        else:
            yield state
    yield from sorted(others, key=_left_over)


def _as_match(origins: Origins, place: Place, state: State, names: Sequence[str]) -> Match:
    bindings: dict[str, Value] = {}
    places: dict[str, tuple[PartPath, ...]] = {}
    for name, taken in sorted(state.named, key=lambda named: names.index(named[0])):
        bindings.setdefault(name, _natural(taken.value, origins))
        paths = [path for piece in _pieces(taken) for path in origins.highlights(piece)]
        places[name] = (*places.get(name, ()), *paths)
    part, pieces = _matched(place, state)
    return Match(_path(origins, pieces, place), natural(part, origins), bindings, places)


def _matched(place: Place, state: State) -> tuple[OMObject, Sequence[OMObject]]:
    """The part less the operands that were left over, and the pieces that it is made of."""
    if remainder := _remainder(place, state):
        arithmetic = remainder.pattern.arithmetic
        taken = list(arithmetic.split(place.part))
        if set(remainder.operands) <= set(taken):
            for operand in remainder.operands:
                taken.remove(operand)
            return arithmetic.join(taken), taken
    return place.part, [place.part]


def _path(origins: Origins, pieces: Iterable[OMObject], place: Place) -> PartPath:
    """A piece that matching made up, such as the -2 of `-(2 * x)`, lies in the part around it."""
    path = origins.holder(pieces)
    if path is None and place.parent:
        return _path(origins, [place.parent.part], place.parent)
    return path or ()


def _pieces(taken: Taken) -> Sequence[OMObject]:
    """What to highlight: for `- b` or `/ b`, just b."""
    if not isinstance(taken, Share):
        return [taken.value] if isinstance(taken.value, OMObject) else taken.value
    operands = [piece for each in taken.operands for piece in _without_sign(each)]
    return [each.children[1] if flat.is_below(each) else each for each in operands]


def _without_sign(operand: OMObject) -> Sequence[OMObject]:
    if flat.is_sign(operand):
        return ()
    return operand.children[2:] if operand.children and flat.is_negative(operand) else [operand]


def _natural(value: Value, origins: Origins | None = None) -> Value:
    if isinstance(value, OMObject):
        return natural(value, origins)
    return tuple([natural(each, origins) for each in value])
