"""Units of measurement, reduced to a scale and powers of the base units."""

import math
from collections import Counter
from typing import NamedTuple


class Unit(NamedTuple):
    """A millivolt is 10^-3 kilogram metre^2 second^-3 ampere^-1."""

    magnitude: float = 0  # The scale's decimal logarithm, so that prefixes add up exactly.
    powers: frozenset[tuple[str, float]] = frozenset()
    zero: float = 0  # Where the scale starts, in base units: 273.15 for degrees Celsius.

    def times(self, other: "Unit") -> "Unit":
        powers = dict(self.powers)
        for base, power in other.powers:
            powers[base] = round(powers.get(base, 0) + power, 9)
        kept = frozenset(pair for pair in powers.items() if pair[1])
        return Unit(self.magnitude + other.magnitude, kept)

    def to_the(self, exponent: float) -> "Unit":
        powers = frozenset((base, round(power * exponent, 9)) for base, power in self.powers)
        return Unit(self.magnitude * exponent, powers if exponent else frozenset())

    def scaled(self, multiplier: float, prefix: float = 0) -> "Unit | None":
        if not 0 < multiplier < math.inf:
            return None
        return self._replace(magnitude=self.magnitude + prefix + math.log10(multiplier))

    def agrees_with(self, other: "Unit") -> bool:
        return self.powers == other.powers and abs(self.magnitude - other.magnitude) < 1e-9

    def convert(self, value: float, into: "Unit") -> float | None:
        """The same quantity in another unit. None if that measures something else."""
        if self.powers != into.powers:
            return None
        if self == into:
            return value
        try:
            shift = (self.zero - into.zero) / 10**into.magnitude
            converted = value * 10 ** (self.magnitude - into.magnitude) + shift
        except ArithmeticError:
            return None
        return float(f"{converted:.14g}")  # So that 0.07 V is 70 mV, not 70.00000000000001.


DIMENSIONLESS = Unit()


def base_unit(name: str) -> Unit:
    return Unit(0, frozenset({(name, 1)}))


def _unit(above: str = "", below: str = "", magnitude: float = 0) -> Unit:
    powers = Counter(above.split())
    powers.subtract(below.split())
    return Unit(magnitude, frozenset(powers.items()))


_DEFINITIONS = {
    "dimensionless radian steradian": DIMENSIONLESS,
    "avogadro": _unit(magnitude=math.log10(6.02214179e23)),
    "item": _unit("item"),
    "second": _unit("s"),
    "metre meter": _unit("m"),
    "kilogram": _unit("kg"),
    "gram": _unit("kg", magnitude=-3),
    "ampere": _unit("A"),
    "kelvin": _unit("K"),
    "celsius Celsius": _unit("K")._replace(zero=273.15),
    "mole": _unit("mol"),
    "candela lumen": _unit("cd"),
    "litre liter": _unit("m m m", magnitude=-3),
    "hertz becquerel": _unit("", "s"),
    "katal": _unit("mol", "s"),
    "lux": _unit("cd", "m m"),
    "gray sievert": _unit("m m", "s s"),
    "newton": _unit("kg m", "s s"),
    "pascal": _unit("kg", "m s s"),
    "joule": _unit("kg m m", "s s"),
    "watt": _unit("kg m m", "s s s"),
    "coulomb": _unit("A s"),
    "volt": _unit("kg m m", "A s s s"),
    "farad": _unit("A A s s s s", "kg m m"),
    "ohm": _unit("kg m m", "A A s s s"),
    "siemens": _unit("A A s s s", "kg m m"),
    "weber": _unit("kg m m", "A s s"),
    "tesla": _unit("kg", "A s s"),
    "henry": _unit("kg m m", "A A s s"),
}
BUILT_IN = {name: unit for names, unit in _DEFINITIONS.items() for name in names.split()}
"""The units that SBML and CellML know without a definition."""

PREFIXES = {
    **dict(zip(("deci", "centi", "deka", "deca", "hecto"), (-1, -2, 1, 1, 2), strict=True)),
    **{
        name: sign * 3 * position
        for sign, names in (
            (1, "kilo mega giga tera peta exa zetta yotta"),
            (-1, "milli micro nano pico femto atto zepto yocto"),
        )
        for position, name in enumerate(names.split(), start=1)
    },
}
