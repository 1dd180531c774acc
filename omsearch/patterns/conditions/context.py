"""What an expression is evaluated on: a formula, and what the pattern's names stand for in it."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from omsearch.documents import Formula
from omsearch.objects import OMObject, PartPath, Symbol
from omsearch.patterns.matches import Match, Place, State, Value, hidden_variables, places_of
from omsearch.scopes import Declaration
from omsearch.time_limit import NO_LIMIT, TimeLimit


class Context:
    """One way in which a pattern matches. With no bindings, it is about the formula alone."""

    bindings: Mapping[str, Value] = {}
    time_limit = NO_LIMIT
    _places: Callable[[str], Iterable[Place]] | None = None

    def __init__(
        self,
        formula: Formula,
        bindings: Mapping[str, Value] = {},
        places: Callable[[str], Iterable[Place]] | None = None,
    ) -> None:
        """`places` tells where a name stands."""
        self.formula, self.scope = formula, formula.scope
        self.bindings, self._places = bindings, places

    def within(self, time_limit: TimeLimit) -> "Context":
        self.time_limit = time_limit
        return self

    @classmethod
    def of_match(cls, formula: Formula, match: Match) -> "Context":
        def places(name: str) -> Iterator[Place]:
            return (_place_at(formula.object, path) for path in match.places.get(name, ()))

        return cls(formula, match.bindings, places)

    @classmethod
    def of_state(cls, formula: Formula, bindings: Mapping[str, Value], state: State) -> "Context":
        def places(name: str) -> Iterator[Place]:
            return (p for each, taken in state.named if each == name for p in places_of(taken))

        return cls(formula, bindings, places)

    def places(self, name: str) -> Iterable[Place]:
        return self._places(name) if self._places else ()

    def declaration(self, part: OMObject, name: str | None = None) -> Declaration | None:
        """What the document says of a variable or symbol within the placeholder `name`.

        A variable that is bound in every place of that placeholder hides the declared one.
        """
        found = self.scope.declaration(part)
        if found is None or name is None or not self._places or isinstance(part, Symbol):
            return found
        verdicts = [part in hidden_variables(place) for place in self._places(name)]
        return None if verdicts and all(verdicts) else found


def _place_at(formula: OMObject, path: PartPath) -> Place:
    place = Place(formula)
    for position in path:
        place = place.child(position)
    return place
