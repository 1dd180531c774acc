"""Showing variables by their names for people: `$VRI` where a file has `$species_0000007`."""

from collections import Counter
from collections.abc import Mapping
from typing import TypeVar

from omsearch.documents import Formula
from omsearch.limits import allow_deep_recursion
from omsearch.objects import Binding, OMObject, Variable, without_attributions
from omsearch.patterns.matches import Match, Value

V = TypeVar("V", OMObject, Value)


def names_in(formula: Formula) -> dict[str, str]:
    """The name for each id in the formula that has a name of its own.

    Different variables keep different names: two species called ATP are `ATP (s1)` and `ATP (s7)`.
    A variable that is bound anywhere in the formula keeps its id.
    """
    parts = list(formula.object.parts())
    bindings = (part for part in parts if type(part) is Binding)
    bound = {without_attributions(each) for binding in bindings for each in binding.variables}
    names = {}
    for variable in dict.fromkeys(part for part in parts if type(part) is Variable):
        declared = None if variable in bound else formula.scope.declaration(variable)
        names[variable.name] = (declared and declared.name) or variable.name
    uses = Counter(names.values())
    own = {key: name for key, name in names.items() if name != key}
    return {key: name if uses[name] == 1 else f"{name} ({key})" for key, name in own.items()}


def with_names(value: V, names: Mapping[str, str]) -> V:
    def renamed(part: OMObject) -> OMObject:
        if type(part) is Variable:
            return Variable(names.get(part.name, part.name))
        return part.with_children([renamed(child) for child in part.children])

    if not names:
        return value
    allow_deep_recursion()
    return renamed(value) if isinstance(value, OMObject) else tuple(map(renamed, value))


def match_with_names(match: Match, names: Mapping[str, str]) -> Match:
    bindings = {name: with_names(value, names) for name, value in match.bindings.items()}
    return match._replace(part=with_names(match.part, names), bindings=bindings)
