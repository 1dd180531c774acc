"""Which calls of a document's own functions can be expanded, and how large they then grow."""

from collections.abc import Mapping
from typing import NamedTuple

from omsearch.limits import MAX_CALL_DEPTH
from omsearch.objects import Application, Binding, OMObject, Variable, without_attributions

_COUNTLESS = 10**12  # Counting stops here. With `f(f(x))` in each body, even the counts get huge.


class Function(NamedTuple):
    parameters: tuple[Variable, ...]
    body: OMObject


class _Cost(NamedTuple):
    """The size of an expanded object, and how often each variable stands in it."""

    size: int
    uses: Mapping[str, int]
    depth: int  # Of calls within calls.


class Functions:
    """The functions of one document. One that calls itself, at any remove, is not expanded."""

    def __init__(self, definitions: Mapping[str, OMObject]) -> None:
        self._definitions = definitions
        self._functions: dict[str, Function | None] = {}
        self._costs: dict[str, _Cost] = {}

    def called_by(self, part: OMObject) -> Function | None:
        """The function to expand, if the part is a call with the right number of arguments."""
        if type(part) is not Application or not isinstance(name := part.operator, Variable):
            return None
        if name.name not in self._functions:
            self._functions[name.name] = self._expandable(name.name)
        function = self._functions[name.name]
        return function if function and len(function.parameters) == len(part.arguments) else None

    def growth(self, obj: OMObject) -> float:
        """How many parts expansion would add, at most, worked out without doing it."""
        try:
            return self._cost(obj, 0).size - obj.size
        except _TooDeep:
            return float("inf")

    def _expandable(self, name: str) -> Function | None:
        definition = self._definitions.get(name)
        if not isinstance(definition, Binding) or self._calls_itself(name):
            return None
        # A binder in the body could capture a variable of the arguments.
        if any(type(part) is Binding for part in definition.body.parts()):
            return None
        variables = map(without_attributions, definition.variables)
        return Function(tuple(v for v in variables if isinstance(v, Variable)), definition.body)

    def _calls_itself(self, name: str) -> bool:
        reached, pending = set[str](), [name]
        while pending:
            parts = self._definitions[pending.pop()].parts()
            operators = [part.children[0] for part in parts if type(part) is Application]
            callees = {each.name for each in operators if isinstance(each, Variable)}
            pending += (callees & self._definitions.keys()) - reached
            reached |= callees
        return name in reached

    def _cost(self, obj: OMObject, level: int) -> _Cost:
        """`level` is the number of calls around the object."""
        size, uses, depth = 0, dict[str, int](), 0
        pending = [(obj, 1)]  # Each part, and how often it stands in the result.
        while pending:
            part, times = pending.pop()
            if not part.children:
                size += times
                if type(part) is Variable:
                    uses[part.name] = uses.get(part.name, 0) + times
            elif isinstance(name := part.children[0], Variable) and (
                function := self.called_by(part)
            ):
                body = self._body_cost(name.name, function, level + 1)
                size, depth = size + times * body.size, max(depth, body.depth + 1)
                for parameter, argument in zip(function.parameters, part.children[1:], strict=True):
                    copies = body.uses.get(parameter.name, 1)  # An unused one is expanded too.
                    pending.append((argument, min(times * copies, _COUNTLESS)))
            else:
                size += times
                pending += [(child, times) for child in part.children]
        if level + depth > MAX_CALL_DEPTH:
            raise _TooDeep
        return _Cost(size, uses, depth)

    def _body_cost(self, name: str, function: Function, level: int) -> _Cost:
        if level > MAX_CALL_DEPTH:
            raise _TooDeep
        if name not in self._costs:
            self._costs[name] = self._cost(function.body, level)
        return self._costs[name]


class _TooDeep(Exception):
    """Calls are nested more than MAX_CALL_DEPTH deep."""
