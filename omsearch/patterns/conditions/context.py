"""What an expression is evaluated on: a formula, and what the pattern's names stand for in it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, cast

from omsearch.documents import Formula
from omsearch.normal.operators import symbols
from omsearch.objects import Binding, OMObject, PartPath, Symbol, Variable, without_attributions
from omsearch.patterns.matches import Match, Place, State, Stretch, Value
from omsearch.scopes import Declaration

if TYPE_CHECKING:
    from omsearch.patterns.algebra.operands import Share

# In `diff($time -> $V)`, time is still the model's variable, with its unit.
_DERIVATIVES = symbols(
    "calculus1:diff calculus1:nthdiff calculus1:partialdiff calculus1:partialdiffdegree"
)


class Context:
    """One way in which a pattern matches. With no bindings, it is about the formula alone."""

    bindings: Mapping[str, Value] = {}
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

    @classmethod
    def of_match(cls, formula: Formula, match: Match) -> "Context":
        def places(name: str) -> Iterator[Place]:
            return (_place_at(formula.object, path) for path in match.places.get(name, ()))

        return cls(formula, match.bindings, places)

    @classmethod
    def of_state(cls, formula: Formula, bindings: Mapping[str, Value], state: State) -> "Context":
        def places(name: str) -> Iterator[Place]:
            for taken in (taken for each, taken in state.named if each == name):
                if isinstance(taken, Stretch):
                    yield from taken.places()
                else:
                    yield taken if isinstance(taken, Place) else cast("Share", taken).place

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
        verdicts = [_is_bound(part, place) for place in self._places(name)]
        return None if verdicts and all(verdicts) else found


def _place_at(formula: OMObject, path: PartPath) -> Place:
    place = Place(formula)
    for position in path:
        place = place.child(position)
    return place


def _is_bound(variable: OMObject, place: Place) -> bool:
    while parent := place.parent:
        if type(binding := parent.part) is Binding and variable in _variables(binding):
            return not (parent.parent and parent.parent.part.children[0] in _DERIVATIVES)
        place = parent
    return False


def _variables(binding: Binding) -> list[Variable]:
    bare = map(without_attributions, binding.variables)
    return [each for each in bare if isinstance(each, Variable)]
