"""A rate as a product of species and constants, for `order` and the functions like it."""

from collections import Counter
from collections.abc import Sequence

from omsearch.normal.operators import symbols
from omsearch.objects import Application, OMObject, Symbol, Variable
from omsearch.patterns.conditions import arithmetic
from omsearch.patterns.conditions.context import Context
from omsearch.scopes import Declaration

_TIME = symbols("sbml:time sbml:delay sbml:rateOf")
_VARYING = ("species", "reaction", "functionDefinition")  # The last, in a call that stayed a call.


def powers(context: Context, factors: Sequence[OMObject]) -> Counter[OMObject] | None:
    """The exponent of each species in the product of the factors.

    It is None unless that is a product of whole, positive powers of species, and of coefficients
    that have no minus sign. `k1 * S + k2 * S` counts as one product.
    """
    total: Counter[OMObject] = Counter()
    for factor in factors:
        if (found := _powers(context, factor)) is None:
            return None
        total.update(found)
    return total


def _powers(context: Context, part: OMObject) -> Counter[OMObject] | None:
    match part:
        case Variable() if (declared := context.declaration(part)) and declared.kind == "species":
            return Counter([part])
        case Application(Symbol(cd="arith1", name="times"), factors):
            return powers(context, factors)
        case Application(Symbol(cd="arith1", name="divide"), [above, below]):
            return _powers(context, above) if _is_coefficient(context, below) else None
        case Application(Symbol(cd="arith1", name="unary_minus")):
            return None
        case _ if _is_coefficient(context, part):
            return None if (arithmetic.literal(part) or 0) < 0 else Counter()
        case Application(Symbol(cd="arith1", name="plus"), [_, *_] as terms):
            first, *others = (_powers(context, term) for term in terms)
            return first if all(each == first for each in others) else None
        case Application(Symbol(cd="arith1", name="power"), [base, exponent]):
            return _raised(context, base, exponent)
    return None


def _raised(context: Context, base: OMObject, exponent: OMObject) -> Counter[OMObject] | None:
    def declared_value(leaf: OMObject) -> float | None:
        declared = context.declaration(leaf)
        return declared.value if declared and declared.kind != "species" else None

    inner, value = _powers(context, base), arithmetic.evaluate(exponent, declared_value)
    if inner is None or value is None or not 0 < value < 100 or value % 1:
        return None
    return Counter({species: int(value) * each for species, each in inner.items()})


def _is_coefficient(context: Context, part: OMObject) -> bool:
    for each in part.parts():
        if type(each) is Variable:
            if (declared := context.declaration(each)) and declared.kind in _VARYING:
                return False
        elif each in _TIME:
            return False
    return True


def degree(context: Context, part: OMObject) -> int | None:
    """The highest order among the terms, if the part were multiplied out."""
    match part:
        case Application(Symbol(cd="arith1", name="plus" | "minus" | "times" as name), operands):
            known = [found for each in operands if (found := degree(context, each)) is not None]
            if len(known) < len(operands):
                return None
            return sum(known) if name == "times" else max(known, default=0)
        case Application(Symbol(cd="arith1", name="divide"), [above, below]):
            return degree(context, above) if _is_coefficient(context, below) else None
    found_powers = _powers(context, part)
    return None if found_powers is None else found_powers.total()


def has_constant_term(context: Context, part: OMObject) -> bool:
    """Whether a term without species would appear if the part were multiplied out."""
    match part:
        case Application(Symbol(cd="arith1", name="plus" | "minus"), terms):
            return any(has_constant_term(context, term) for term in terms)
        case Application(Symbol(cd="arith1", name="times" | "divide"), factors):
            return all(has_constant_term(context, factor) for factor in factors)
        case Application(Symbol(cd="arith1", name="power"), [base, _]):
            return has_constant_term(context, base)
    return _is_coefficient(context, part)


def is_constant(context: Context, part: OMObject) -> bool:
    """Whether all its variables are compartments, or parameters whose values nothing overrides."""
    declarations = (context.declaration(each) for each in part.parts() if type(each) is Variable)
    return _TIME.isdisjoint(part.parts()) and all(map(_is_fixed, declarations))


def _is_fixed(declared: Declaration | None) -> bool:
    if declared and declared.kind == "parameter":
        return declared.value is not None
    return declared is not None and declared.kind == "compartment"
