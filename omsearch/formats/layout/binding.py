"""Binding a variable that is written with a subscript or an accent, such as the x_1 of dx_1.

OpenMath binds only plain variables, so within the binding it becomes the variable `x_1`.
"""

from collections.abc import Mapping, Sequence

from omsearch.formats.layout import symbols
from omsearch.formats.layout.vocabulary import symbol
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Integer,
    OMObject,
    String,
    Variable,
    without_attributions,
)
from omsearch.pattern_symbols import BIND


def is_variable(obj: OMObject) -> bool:
    """Also one with a subscript, or a placeholder."""
    base = obj.children[1] if obj.children[:1] == (symbols.SUBSCRIPT,) else obj
    return isinstance(without_attributions(base), Variable)


def function_of(variables: Sequence[OMObject], body: OMObject) -> Binding:
    return bind("lambda", variables, body)


def bind(binder: str, variables: Sequence[OMObject], body: OMObject) -> Binding:
    plain: dict[OMObject, OMObject]
    plain = {each: _plain(each) for each in variables if isinstance(each, Application)}
    if plain:
        variables, body = [plain.get(each, each) for each in variables], _replaced(body, plain)
    return Binding(symbol(binder), variables, body)


def _plain(variable: OMObject) -> OMObject:
    """If it has a placeholder, as x_{?i} does, all of it becomes one."""
    named = Variable(_name(variable))
    return Attribution(named, [(BIND, Integer(1))]) if BIND in variable.parts() else named


def _name(obj: OMObject) -> str:
    match without_attributions(obj):
        case Variable(text) | String(text):
            return text
        case Application(symbols.SUBSCRIPT, [base, index]):
            return f"{_name(base)}_{_name(index)}"
        case Application(head, arguments) if head in (symbols.ACCENT, symbol("times")):
            return "".join([_name(argument) for argument in arguments])
    return str(obj).replace("$", "").replace(" ", "")


def _replaced(obj: OMObject, plain: Mapping[OMObject, OMObject]) -> OMObject:
    if not obj.children or obj in plain:
        return plain.get(obj, obj)
    return obj.with_children([_replaced(child, plain) for child in obj.children])
