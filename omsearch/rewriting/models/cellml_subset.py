"""The subset of Content MathML that CellML tools support."""

import math
import sys
from collections.abc import Iterator
from textwrap import shorten

from omsearch.formats import popcorn
from omsearch.formats.xml.mathml.vocabulary import OPERATORS
from omsearch.limits import MAX_PARTS
from omsearch.objects import Application, Binding, Float, Integer, OMObject, Symbol, Variable

_ANY = range(MAX_PARTS)
_TRIGONOMETRY = " ".join(
    f"{name} {name}h arc{name} arc{name}h" for name in ("sin", "cos", "tan", "sec", "csc", "cot")
)
# The MathML that every CellML tool supports, with the numbers of arguments.
_SUBSET: dict[str, range | list[int]] = {
    "pi exponentiale infinity notanumber true false": [],
    f"abs exp ln floor ceiling not otherwise arith1:unary_minus {_TRIGONOMETRY}": [1],
    "minus divide power root log rem eq neq lt gt leq geq piece": [2],
    "times and or xor min max": _ANY[2:],
    "plus piecewise": _ANY[1:],
}
_COUNTS: dict[OMObject, range | list[int]] = {
    OPERATORS.get(name) or Symbol.of(*name.split(":")): counts
    for names, counts in _SUBSET.items()
    for name in names.split()
}
_PIECES = OPERATORS["piece"], OPERATORS["otherwise"]


def derivative_names(obj: OMObject) -> tuple[str, str] | None:
    """The names in dV/dt, which is read as `diff($t -> $V)($t)`."""
    match obj:
        case Application(Application(operator, [Binding(_, [Variable(t)], Variable(v))]), [at]):
            return (v, t) if operator == OPERATORS["diff"] and at == Variable(t) else None
    return None


def subset_errors(obj: OMObject) -> Iterator[str]:
    pending = [(obj, False)]
    while pending:
        part, is_in_piecewise = pending.pop()
        head = part.operator if isinstance(part, Application) else part
        if (head in _PIECES) != is_in_piecewise:
            yield "in CellML, a piecewise holds pieces, and nothing else does"
        if isinstance(part, Integer | Float):
            if not (abs(part.value) <= sys.float_info.max and math.isfinite(part.value)):
                yield "in CellML, write infinity or nums1:NaN in place of such a number"
        elif not (isinstance(part, Variable) or derivative_names(part)):
            arguments = _operands(part)
            name = shorten(popcorn.dumps(head), 100, placeholder=" …")
            if head not in _COUNTS:
                yield f"CellML cannot express {name}{'(…)' if isinstance(head, Variable) else ''}"
            elif (len(arguments) not in _COUNTS[head]) if part.children else _COUNTS[head]:
                yield f"in CellML, {name} cannot have {len(arguments)} arguments"
            if any(each.children[:1] == (OPERATORS["otherwise"],) for each in arguments[:-1]):
                yield "in CellML, otherwise must come last in a piecewise"
            pending += [(each, head == OPERATORS["piecewise"]) for each in arguments]


def _operands(obj: OMObject) -> tuple[OMObject, ...]:
    match obj:
        case Application(Symbol(name="min" | "max"), [Application(Symbol(name="set"), items)]):
            return items
    return obj.children[1:]
