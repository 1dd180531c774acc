"""The object that each rule of the grammar stands for."""

from collections.abc import Callable, Sequence
from typing import Any

from omsearch.formats.popcorn.characters import Mistake
from omsearch.formats.popcorn.notation import IF, LAMBDA, LIST, SET, WHILE
from omsearch.formats.popcorn.precedence import Phrase, group
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Error,
    OMObject,
    Symbol,
    Variable,
    without_attributions,
)
from omsearch.pattern_symbols import ANY, ANY_RUN

Children = Sequence[Any]  # Tokens and phrases, as the rule has them.


def _objects(children: Children) -> list[OMObject]:
    return [child.object for child in children if isinstance(child, Phrase)]


def _phrase(obj: OMObject, children: Children) -> Phrase:
    first, last = children[0], children[-1]
    return Phrase(
        obj,
        first.first if isinstance(first, Phrase) else first,
        last.last if isinstance(last, Phrase) else last,
        children,
    )


def _applying(symbol: Symbol) -> Callable[["Builder", Children], Phrase]:
    return lambda self, children: _phrase(Application(symbol, _objects(children)), children)


class Builder:
    """lark calls the method that has a rule's name."""

    row = staticmethod(group)
    list = _applying(LIST)
    set = _applying(SET)
    conditional = _applying(IF)
    loop = _applying(WHILE)

    def atom(self, children: Children) -> Phrase:
        (token,) = children
        return Phrase(token.object, token, token)

    def brackets(self, children: Children) -> Phrase:
        return _phrase(children[1].object, children)

    def combination(self, children: Children) -> Phrase:
        return _phrase(Application(children[0].object, _objects(children)), children)

    def application(self, children: Children) -> Phrase:
        operator, bracket = children[:2]
        if operator.is_unsigned_number():
            reason = "expected an operator before `(`: a product is written with `*`"
            raise Mistake(reason, bracket.start, bracket.end)
        return _phrase(Application.from_children(_objects(children)), children)

    def error(self, children: Children) -> Phrase:
        return _phrase(Error.from_children(_objects(children)), children)

    def attribution(self, children: Children) -> Phrase:
        return _phrase(Attribution.from_children(_objects(children)), children)

    def binding(self, children: Children) -> Phrase:
        binder, *variables, body = [child for child in children if isinstance(child, Phrase)]
        return _phrase(Binding(binder.object, map(_bound, variables), body.object), children)

    def function(self, children: Children) -> Phrase:
        *variables, body = children[::2]
        for variable in variables:
            if not _may_be_variable(variable.object):
                reason = "expected a variable before `->`, such as `$x` or `?x`"
                raise Mistake(reason, variable.first.start, variable.last.end)
        return _phrase(Binding(LAMBDA, map(_bound, variables), body.object), children)


def _may_be_variable(obj: OMObject) -> bool:
    obj = without_attributions(obj)
    head = obj.operator if isinstance(obj, Application) else obj
    return isinstance(obj, Variable) or (
        isinstance(head, Symbol) and head.cd in (ANY.cd, ANY_RUN.cd)
    )


def _bound(variable: Phrase) -> OMObject:
    """OpenMath binds only variables, so a `?` among them is `$_`."""
    obj = variable.object
    if variable.first.text != "?" or without_attributions(obj) != ANY:
        return obj
    attributions = []
    while isinstance(obj, Attribution):
        attributions.append(obj.pairs)
        obj = obj.target
    obj = Variable("_")
    for pairs in reversed(attributions):
        obj = Attribution(obj, pairs)
    return obj
