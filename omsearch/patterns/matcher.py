"""The direct matcher: the meaning of patterns in executable form.

Matching is a lazy generator of states. It finds positions and bindings inside a hit, drives
rewriting, and is what the SPARQL queries are tested against.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain, islice

from omsearch.objects import Attribution, OMObject, Variable
from omsearch.patterns import tree
from omsearch.patterns.backtracking import solve
from omsearch.patterns.distribution import Distribution
from omsearch.patterns.glance import Glance, candidates, glance_for
from omsearch.patterns.matches import (
    Match,
    Place,
    State,
    Stretch,
    Taken,
    hidden_variables,
    places_of,
)
from omsearch.patterns.tree import Pattern, Run
from omsearch.time_limit import NO_LIMIT, TimeLimit


def is_hit(pattern: Pattern, formula: OMObject) -> bool:
    return Matcher(pattern).is_hit(formula)


class Matcher:
    """Matches one pattern. It tries every value of the names in `vary`, and one of the others.

    A name is *live* if its value matters beyond its own place: it is repeated, or in `vary`.
    """

    def __init__(
        self, pattern: Pattern, vary: Collection[str] = (), time_limit: TimeLimit = NO_LIMIT
    ) -> None:
        self.time_limit = time_limit
        self.varied = frozenset(vary)
        self.live = tree.repeated_names(pattern).union(vary)
        self.live_within: dict[int, frozenset[str]] = {}  # These two go by a subpattern's `id`.
        self.glances: dict[int, Glance] = {}
        self._pattern = pattern
        for node in reversed(list(tree.walk(pattern))):
            inner = [self.glances[id(each)] for each in tree.subpatterns(node)]
            self.glances[id(node)] = self.glance_for(node, inner)
            self.live_within[id(node)] = self.live.intersection(tree.names(node))

    def glance_for(self, pattern: Pattern | Run, inner: list[Glance]) -> Glance:
        glance = glance_for(pattern, inner)
        may_run_away = isinstance(pattern, tree.Named) and self.time_limit.is_set
        return self.time_limit.interrupting()(glance) if may_run_away else glance

    def attempt(self, formula: OMObject) -> "Attempt":
        return Attempt(self)

    def is_hit(self, formula: OMObject) -> bool:
        return next(self.solutions(formula), None) is not None

    def matches(self, formula: OMObject) -> Iterator[Match]:
        """The matching parts, outermost first, left to right, each with its first bindings."""
        for place, states in self.solutions(formula):
            yield next(states).as_match(place)

    def all_matches(self, formula: OMObject) -> Iterator[Match]:
        """The same, but each part once for every value of the names to vary."""
        for place, states in self.solutions(formula):
            yield from (state.as_match(place) for state in states)

    def solutions(
        self, formula: OMObject, attempt: "Attempt | None" = None
    ) -> Iterator[tuple[Place, Iterator[State]]]:
        """Each matching part, with the ways in which it matches."""
        pattern, top, attempt = self._pattern, Place(formula), attempt or self.attempt(formula)
        glance = self.glances[id(pattern)]
        for place in [top] if isinstance(pattern, tree.Root) else attempt.parts(glance, top):
            states = attempt.settle(pattern, place, State())
            if first := next(states, None):
                yield place, chain([first], states)


class Attempt:
    """Matching within one formula."""

    def __init__(self, matcher: Matcher) -> None:
        self.time_limit = matcher.time_limit
        self._glances = matcher.glances
        self._live, self._varied = matcher.live, matcher.varied
        self._live_within = matcher.live_within
        # Where a descendant was sought in vain. The part is kept, so that its id stays its own.
        self._barren: dict[tuple[int, int, bool, bool], OMObject] = {}
        self._verdicts: dict[tuple[object, ...], bool] = {}

    def fits(self, pattern: Pattern, place: Place, state: State) -> bool:
        """Whether the pattern matches an inner part. An argument in any order is matched twice, to
        see if it fits and then in earnest, so without the memo each level would double the work."""
        if not self._glances[id(pattern)](place.part):
            return False
        live = self._live_within[id(pattern)]
        question = (id(pattern), place.part, *map(state.values.get, live))
        if (verdict := self._verdicts.get(question)) is None:
            verdict = self._verdicts[question] = any(self.match(pattern, place, state))
        return verdict

    def glance(self, pattern: Pattern) -> Glance:
        return self._glances[id(pattern)]

    def live_names(self, pattern: Pattern | Run) -> frozenset[str]:
        return self._live_within[id(pattern)]

    def parts(self, glance: Glance, top: Place) -> Iterator[Place]:
        return candidates(glance, top)

    def settle(self, pattern: Pattern, place: Place, state: State) -> Iterator[State]:
        """Match, then check each `none_of`, now that everything outside it is bound."""
        for found in self.complete(pattern, place, state):
            outside = State(found.values)
            if not any(self._forbids(check, at, outside) for check, at in found.postponed):
                yield found

    def complete(self, pattern: Pattern, place: Place, state: State) -> Iterable[State]:
        """Match, leaving nothing undone but the checks of `none_of`."""
        return self.match(pattern, place, state)

    def _forbids(self, check: tree.NoneOf, place: Place, state: State) -> bool:
        return any(any(self.settle(pattern, place, state)) for pattern in check.patterns)

    def match(self, pattern: Pattern, place: Place, state: State) -> Iterable[State]:
        if not self._glances[id(pattern)](place.part):
            return ()
        self.time_limit.check()
        found: Iterable[State]
        match pattern:
            case tree.Structure():
                found = self.structure(pattern, place, state)
            case tree.Bind(name, inner):
                named = self.name(name, place, state)
                found = self.match(inner, place, named) if named else ()
            case tree.Combinator():
                found = self._combinator(pattern, place, state)
            case tree.BoundVariable(inner):
                while isinstance(place.part, Attribution):
                    place = place.child(0)
                found = self.match(inner, place, state) if type(place.part) is Variable else ()
            case _:  # For a leaf, the glance is the whole test.
                return (state,)
        return found if self._live_within[id(pattern)] else islice(found, 1)

    def name(self, name: str | None, place: Taken, state: State) -> State | None:
        if name is None:
            return state
        values = state.values
        if name in self._live:
            value = place.value
            if values.get(name, value) != value:
                return None
            values = {**values, name: value}
        if name in self._varied and (around := next(places_of(place), None)):
            state = state._replace(hidden=state.hidden | {(name, hidden_variables(around))})
        return State(values, (*state.named, (name, place)), *state[2:])

    def _combinator(
        self, combinator: tree.Combinator, place: Place, state: State
    ) -> Iterable[State]:
        patterns = combinator.patterns
        match combinator:
            case _ if not patterns:
                return (state,)
            case tree.AnyOf():
                return (found for option in patterns for found in self.match(option, place, state))
            case tree.NoneOf() if self._live_within[id(combinator)] <= state.values.keys():
                return () if self._forbids(combinator, place, State(state.values)) else (state,)
            case tree.NoneOf():
                return (state._replace(postponed=(*state.postponed, (combinator, place))),)
            case tree.Root() if place.parent:
                return ()
            case tree.Descendant() | tree.SelfOrDescendant():
                strictly = isinstance(combinator, tree.Descendant)
                return _each(patterns, state, lambda p, s: self._below(p, place, s, strictly))
        return _each(patterns, state, lambda p, s: self.match(p, place, s))

    def _below(self, pattern: Pattern, top: Place, state: State, strictly: bool) -> Iterator[State]:
        # Remembering failures keeps nested descendants from multiplying their costs.
        question = (id(pattern), id(top.part), top.parent is None, strictly)
        if question in self._barren:
            return
        barren = not self._live_within[id(pattern)]
        for place in self.parts(self._glances[id(pattern)], top):
            if not (strictly and place is top):
                for found in self.match(pattern, place, state):
                    barren = False
                    yield found
        if barren:
            self._barren[question] = top.part

    def structure(self, pattern: tree.Structure, place: Place, state: State) -> Iterator[State]:
        """The glance has checked the kind and the number of arguments."""
        rest, positions = pattern.rest, range(1, len(place.part.children))
        for headed in self.match(pattern.head, place.child(0), state):
            if isinstance(rest, tree.InOrder):
                yield from self._in_order(rest.items, Stretch(place, positions), headed)
            elif isinstance(rest, tree.AnyOrder):
                yield from self._any_order(rest, Stretch(place, positions), headed)
            else:
                yield from _each(rest.patterns, headed, lambda p, s: self._among(p, place, s))

    def _among(self, pattern: Pattern, parent: Place, state: State) -> Iterator[State]:
        for position in range(1, len(parent.part.children)):
            yield from self.match(pattern, parent.child(position), state)

    def _in_order(
        self, items: Sequence[Pattern | Run], arguments: Stretch, state: State
    ) -> Iterator[State]:
        parent, positions = arguments

        def advance(step: int, current: tuple[State, int]) -> Iterator[tuple[State, int]]:
            (state, start), item = current, items[step]
            if not isinstance(item, Run):
                for found in self.match(item, parent.child(positions[start]), state):
                    yield found, start + 1
                return
            later = [isinstance(other, Run) for other in items[step + 1 :]]
            longest = len(positions) - later.count(False)
            for end in range(start if any(later) else longest, longest + 1):
                self.time_limit.check()
                if named := self.name(item.name, Stretch(parent, positions[start:end]), state):
                    yield named, end

        return (found for found, _ in solve((state, 0), len(items), advance, _with_key))

    def _any_order(self, rest: tree.AnyOrder, arguments: Stretch, state: State) -> Iterator[State]:
        parent, positions = arguments

        def fit(pattern: int, at: int, state: State) -> Iterable[State]:
            return self.match(rest.patterns[pattern], parent.child(at), state)

        def fits(pattern: int, at: int, state: State) -> bool:
            return self.fits(rest.patterns[pattern], parent.child(at), state)

        distribution = Distribution(
            [self._live_within[id(pattern)] for pattern in rest.patterns],
            {at: parent.part.children[at] for at in positions},
            fit,
            fits,
            try_all=any(run.name in self._live for run in rest.runs),
        )
        for found, leftover in distribution.ways(state):
            yield from self._in_order(rest.runs, Stretch(parent, leftover), found)


def _each(
    patterns: Sequence[Pattern], state: State, match: Callable[[Pattern, State], Iterable[State]]
) -> Iterable[State]:
    if len(patterns) == 1:
        return match(patterns[0], state)
    return solve(state, len(patterns), lambda step, s: match(patterns[step], s), State.key)


def _with_key(current: tuple[State, object]) -> object:
    return current[0].key(), current[1]
