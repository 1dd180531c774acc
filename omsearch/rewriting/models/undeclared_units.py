"""What libSBML may find wrong with a formula in which some parts have no declared unit."""

from collections.abc import Callable

from omsearch.formats.xml.declarations.units import DIMENSIONLESS, Unit
from omsearch.objects import Application, OMObject, Symbol
from omsearch.rewriting.models.dimensions import Inference, Measures, UnitFindings


def unit_findings(obj: OMObject, measures: Measures, expected: Unit | None) -> UnitFindings:
    def inferred(measures: Measures, guesses: bool = True) -> Inference:
        inference = Inference(measures, guesses)
        inference.expect(obj, expected, "the formula")
        return inference

    def is_declared(part: OMObject) -> bool:
        inference = Inference(measures)
        inference.unit(part)
        return not inference.unknown

    found = inferred(measures)
    if not found.unknown:
        return UnitFindings(found.faults, evident=found.faults, certain=found.faults)
    doubts: list[str] = []
    if expected and _may_be_checked(obj, is_declared):
        # libSBML then takes the parts with no unit to be like their neighbours, or dimensionless.
        plain = measures._replace(unit_of=lambda part: measures.unit_of(part) or DIMENSIONLESS)
        doubts = found.faults + inferred(plain).faults
    evident = inferred(measures, guesses=False).faults
    return UnitFindings(found.faults, found.unknown, evident, found.certain, doubts)


def _may_be_checked(
    obj: OMObject, is_declared: Callable[[OMObject], bool], is_given_up: bool = False
) -> bool:
    """Whether libSBML may work out a unit for the formula, though `k` has none.

    It does for `S + k` and `S / (S + k)`, where the sum takes the unit of its declared term. It
    gives up on a product such as `S * (S + k)`, and on a quotient such as `k * S / (S + k)`.
    """
    match obj:
        case Application(Symbol(name="times")):
            return False
        case Application(Symbol(name="divide"), [above, below]):
            return _may_be_checked(above, is_declared, is_given_up) or _may_be_checked(
                below, is_declared, _has_undeclared_factor(above, is_declared)
            )
        case Application(Symbol(name="power" | "root"), [base, _]):
            return _may_be_checked(base, is_declared, is_given_up)
        case Application(_, operands):
            is_mixed = not is_given_up and len(set(map(is_declared, operands))) > 1
            return is_mixed or any(_may_be_checked(each, is_declared) for each in operands)
    return False


def _has_undeclared_factor(obj: OMObject, is_declared: Callable[[OMObject], bool]) -> bool:
    match obj:
        case Application(Symbol(name="times"), factors):
            return any(_has_undeclared_factor(factor, is_declared) for factor in factors)
    return not (obj.children or is_declared(obj))
