"""Working out the unit of a formula from those of its variables and numbers."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from omsearch.formats.xml.declarations.units import BUILT_IN, DIMENSIONLESS, Unit
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Float,
    Integer,
    OMObject,
    String,
    Symbol,
    Variable,
)

# Operators by their names, which differ across the dictionaries that SBML and CellML use.
_LIKE_THEIR_OPERANDS = {"plus", "minus", "unary_minus", "abs", "floor", "ceiling", "remainder"}
_LIKE_THEIR_OPERANDS |= {"min", "max", "set", "piecewise", "otherwise"}
_COMPARISONS = {"eq", "neq", "lt", "gt", "leq", "geq"}
_LARGEST_EXPONENT = 1e9
_LOGIC = {"and", "or", "xor", "not", "implies"}


class Measures(NamedTuple):
    """What a model says of the names in one formula. None is for what it does not say."""

    unit_of: Callable[[OMObject], Unit | None]  # A variable or a constant.
    value_of: Callable[[Variable], float | None]
    unit_named: Callable[[str], Unit | None]
    names: Iterable[str]  # Of the model's own units, by which messages call them.
    time: Unit | None = None


class UnitFindings(NamedTuple):
    """What is wrong with the units of one formula."""

    faults: Sequence[str] = ()
    unknown: Sequence[OMObject] = ()  # The parts that keep a unit from being known.
    evident: Sequence[str] = ()  # The faults that show without a guess at any of those parts.
    certain: Collection[str] = ()  # The faults in operations that have none of those parts.
    doubts: Sequence[str] = ()  # The faults that a validator may find by its own guesses.


class Inference:
    """The units of one formula. A number has its unit as an attribution, whatever the key.

    With `guesses`, a part with no known unit is taken to have the one that fits, such as that of
    the other terms of its sum. Without, an operation with such a part has no known unit either.
    """

    def __init__(self, measures: Measures, guesses: bool = True) -> None:
        self._measures, self._guesses = measures, guesses
        self.faults: list[str] = []
        self.unknown: list[OMObject] = []
        self.certain: set[str] = set()

    def expect(self, obj: OMObject, expected: Unit | None, subject: str) -> None:
        found = self.unit(obj)
        if found and expected and not found.agrees_with(expected):
            self.faults.append(f"{subject} is in {self._name(found)}, not {self._name(expected)}")

    def unit(self, obj: OMObject) -> Unit | None:
        match obj:
            case Attribution(_, [(_, String(name))]):
                unit = self._measures.unit_named(name)
            case Application(Symbol(name=name), arguments) if name != "rational":
                faults, unknown = len(self.faults), len(self.unknown)
                unit = self._of_call(name, arguments)
                if len(self.unknown) > unknown:
                    return unit if self._guesses else None
                self.certain.update(self.faults[faults:])
                return unit
            case Application(Application(Symbol(name="diff"), [Binding(_, [variable], body)])):
                return quotient(self.unit(body), self.unit(variable))
            case _:
                unit = self._measures.unit_of(obj)
        if unit is None:
            self.unknown.append(obj)
        return unit

    def _of_call(self, name: str, arguments: Sequence[OMObject]) -> Unit | None:
        match name, arguments:
            case "power" | "root", [base, exponent]:
                return self._of_power(name, base, exponent)
            case "delay", [value, delay]:
                self.expect(delay, self._measures.time, "a delay")
                return self.unit(value)
            case "piece", [value, condition]:
                count = len(self.unknown)
                self.unit(condition)
                del self.unknown[count:]  # The unit of the result does not depend on those.
                return self.unit(value)
            case "log", [Integer() | Float(), value]:
                arguments = [value]
        units = [self.unit(argument) for argument in arguments]
        if name in _LIKE_THEIR_OPERANDS or name in _COMPARISONS:
            common = self._common(name, units)
            return DIMENSIONLESS if name in _COMPARISONS else common
        match name, units:
            case "times", _:
                product = reduce(Unit.times, filter(None, units), DIMENSIONLESS)
                return None if None in units else product
            case "divide" | "quotient", [above, below]:
                return quotient(above, below)
            case "rateOf", [changing]:
                return quotient(changing, self._measures.time)
        for unit in () if name in _LOGIC else units:
            self._expect_plain(unit, f"the argument of {name}")
        return DIMENSIONLESS

    def _common(self, name: str, units: list[Unit | None]) -> Unit | None:
        known = [unit for unit in units if unit]
        for other in known[1:]:
            if not other.agrees_with(known[0]):
                first, second = sorted([self._name(known[0]), self._name(other)])
                place = _PLACES.get(name, "a comparison" if name in _COMPARISONS else name)
                self.faults.append(f"{place} mixes {first} with {second}")
        return next(iter(known), None)

    def _of_power(self, name: str, base: OMObject, exponent: OMObject) -> Unit | None:
        unit = self.unit(base)
        value = (
            self._measures.value_of(exponent) if type(exponent) is Variable else _value(exponent)
        )
        if not isinstance(exponent, Integer | Float):
            self._expect_plain(of_exponent := self.unit(exponent), "an exponent")
            if of_exponent is None and not self._guesses:
                return None
        if unit is None or unit.agrees_with(DIMENSIONLESS):
            return unit
        if value is None or not math.isfinite(value) or (name == "root" and not value):
            self.faults.append(f"{self._name(unit)} is raised to a power that is no plain number")
            return None
        power = unit.to_the(1 / value if name == "root" else value)
        if value % 1 or any(each % 1 for _, each in power.powers):
            self.faults.append(f"{self._name(unit)} is raised to a fractional power")
        return power

    def _expect_plain(self, unit: Unit | None, subject: str) -> None:
        if unit and not unit.agrees_with(DIMENSIONLESS):
            self.faults.append(f"{subject} is in {self._name(unit)}, not dimensionless")

    def _name(self, unit: Unit) -> str:
        for name in ("dimensionless", *self._measures.names, *BUILT_IN):
            if (named := self._measures.unit_named(name)) and named.agrees_with(unit):
                return name
        scale = [f"10^{unit.magnitude:.6g}"] if abs(unit.magnitude) > 1e-9 else []
        powers = sorted(unit.powers, key=lambda pair: (pair[1] < 0, pair[0]))
        return " ".join(scale + [base if n == 1 else f"{base}^{n:g}" for base, n in powers])


_PLACES: Mapping[str, str] = {
    "plus": "a sum",
    "minus": "a sum",
    "eq": "an equation",
    "piecewise": "a piecewise",
    "set": "min or max",
}


def quotient(above: Unit | None, below: Unit | None) -> Unit | None:
    return above.times(below.to_the(-1)) if above and below else None


def _value(obj: OMObject) -> float | None:
    """The value of a plain number. libSBML, too, does not work out an exponent such as 2 * 2."""
    match obj:
        case Integer(number) | Float(number):
            return float(number) if abs(number) < _LARGEST_EXPONENT else None
        case Attribution(target):
            return _value(target)
        case Application(Symbol(name="unary_minus"), [operand]):
            return (value := _value(operand)) and -value
    return None
