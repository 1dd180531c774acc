"""What counts as a variable in a shape."""

from collections.abc import Container

from omsearch.normal import flat
from omsearch.normal.rules import SUBSCRIPT
from omsearch.objects import OMObject, Symbol, Variable, without_attributions


def is_variable(part: OMObject, bound: Container[OMObject]) -> bool:
    """K with the subscript m is one variable. `a_(n + 1)` is not, nor is `x_i` where i is bound."""
    while len(part.children) == 3 and flat.applies(SUBSCRIPT, part):
        _, part, index = part.children
        if _is_arithmetic(index) or any(each in bound for each in index.parts()):
            return False
    return type(part) is Variable


def bound_by(binding: OMObject) -> list[OMObject]:
    return [without_attributions(variable) for variable in binding.children[1:-1]]


def _is_arithmetic(part: OMObject) -> bool:
    return any(type(head) is Symbol and head.cd == flat.PLUS.cd for head in part.children[:1])
