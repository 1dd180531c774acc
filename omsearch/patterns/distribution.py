"""Giving each of several patterns an item of its own, without trying every order."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence

from omsearch.patterns.backtracking import assign
from omsearch.patterns.matches import State

Fit = Callable[[int, int, State], Iterable[State]]
"""Matches the pattern with this number against the item with that number."""

Fits = Callable[[int, int, State], bool]
"""Tells whether a `Fit` would give any state."""

Way = tuple[State, list[int]]
"""The state after all patterns have matched, and the items that none of them took."""

_Options = Mapping[int, list[int]]  # For each pattern that is still to be placed, what fits it.


class Distribution:
    """Only a pattern that may still bind a live name tries every item, and of several equal items
    it tries one. The others need just one assignment, which bipartite matching finds. That also
    shows at each step whether the remaining patterns can be placed at all.

    `live` has the live names of each pattern. With `try_all`, every pattern tries every item.
    """

    def __init__(
        self,
        live: Sequence[frozenset[str]],
        items: Mapping[int, Hashable],
        fit: Fit,
        fits: Fits,
        try_all: bool,
    ) -> None:
        self._live = live
        self._items = items
        self._fit = fit
        self._fits = fits
        self._try_all = try_all
        self._seen: set[Hashable] = set()

    def ways(self, state: State) -> Iterator[Way]:
        options = {}
        for pattern in range(len(self._live)):
            options[pattern] = self._fitting(pattern, self._items, state)
            if not options[pattern]:
                return iter(())
        return self._ways(options, frozenset(), state)

    def _fitting(self, pattern: int, items: Iterable[int], state: State) -> list[int]:
        return [item for item in items if self._fits(pattern, item, state)]

    def _ways(self, options: _Options, taken: frozenset[int], state: State) -> Iterator[Way]:
        chosen = assign(list(options.values()))
        if chosen is None:
            return
        binding = [n for n in options if self._try_all or self._live[n] - state.values.keys()]
        if not binding:
            for pattern, item in zip(options, chosen, strict=True):
                state = next(iter(self._fit(pattern, item, state)))
            yield state, [item for item in self._items if item not in taken and item not in chosen]
            return
        pattern = binding[0]
        others = {other: items for other, items in options.items() if other != pattern}
        for item in self._distinct(options[pattern]):
            now_taken = taken | {item}
            for found in self._fit(pattern, item, state):
                if (mark := (frozenset(others), now_taken, found.key())) not in self._seen:
                    self._seen.add(mark)
                    yield from self._ways(self._left(others, item, state, found), now_taken, found)

    def _distinct(self, items: list[int]) -> Iterable[int]:
        if self._try_all:
            return items
        first_of: dict[Hashable, int] = {}
        for item in items:
            first_of.setdefault(self._items[item], item)
        return first_of.values()

    def _left(self, options: _Options, used: int, before: State, after: State) -> _Options:
        """What still fits, now that an item is used and more names are bound."""
        new_names = after.values.keys() - before.values.keys()
        left = {}
        for pattern, items in options.items():
            free = [item for item in items if item != used]
            is_affected = not new_names.isdisjoint(self._live[pattern])
            left[pattern] = self._fitting(pattern, free, after) if is_affected else free
        return left
