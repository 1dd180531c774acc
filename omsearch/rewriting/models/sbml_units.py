"""The units that an SBML model gives to its quantities, and expects of its formulas."""

from functools import cached_property

from omsearch.formats.xml.declarations.sbml import SbmlModel, is_true, kind_of, number, target_of
from omsearch.formats.xml.declarations.units import BUILT_IN, DIMENSIONLESS, Unit
from omsearch.formats.xml.elements import Element, name_of
from omsearch.objects import OMObject, Symbol, Variable
from omsearch.rewriting.models.dimensions import Measures, quotient

_LEVEL_2_DEFAULTS = {
    "substance": BUILT_IN["mole"],
    "time": BUILT_IN["second"],
    "volume": BUILT_IN["litre"],
    "area": BUILT_IN["metre"].to_the(2),
    "length": BUILT_IN["metre"],
}
_SIZES = {1: "length", 2: "area", 3: "volume"}


class SbmlUnits:
    def __init__(self, model: SbmlModel) -> None:
        self._model = model
        self._is_level_2 = model.version[0] < 3

    def measures(self, holder: Element) -> Measures:
        local = self._model.declaring(holder)

        def element_of(variable: Variable) -> Element | None:
            return local.get(variable.name, self._model.elements.get(variable.name))

        def unit_of(part: OMObject) -> Unit | None:
            if isinstance(part, Symbol):
                return self._default("time") if part.name == "time" else DIMENSIONLESS
            return self._unit_of(element_of(part)) if isinstance(part, Variable) else None

        def value_of(variable: Variable) -> float | None:
            element = element_of(variable)
            return None if element is None else number(element.get("value"))

        return Measures(unit_of, value_of, self.named, self._defined, self._default("time"))

    def expected(self, holder: Element) -> Unit | None:
        kind, time = kind_of(holder), self._default("time")
        if target := target_of(holder):
            unit = self._unit_of(self._model.elements.get(target))
            return quotient(unit, time) if kind == "rateRule" else unit
        if kind == "kineticLaw":
            return self._rate(holder)
        if kind == "delay":
            return time
        return DIMENSIONLESS if kind in ("priority", "stoichiometryMath") else None

    def named(self, name: str | None) -> Unit | None:
        if name in self._defined:
            return self._defined[name]
        default = _LEVEL_2_DEFAULTS.get(name or "") if self._is_level_2 else None
        return default or BUILT_IN.get(name or "")

    @cached_property
    def _defined(self) -> dict[str, Unit | None]:
        definitions = self._model.element.iterfind("{*}listOfUnitDefinitions/{*}unitDefinition")
        return {definition.get("id", ""): _product(definition) for definition in definitions}

    def _default(self, quantity: str) -> Unit | None:
        if self._is_level_2:
            return self.named("substance" if quantity == "extent" else quantity)
        return self.named(self._model.element.get(f"{quantity}Units"))

    def _own(self, element: Element, attribute: str, quantity: str) -> Unit | None:
        name = element.get(attribute)
        return self.named(name) if name else self._default(quantity)

    def _rate(self, law: Element) -> Unit | None:
        extent = self._own(law, "substanceUnits", "extent")
        return quotient(extent, self._own(law, "timeUnits", "time"))

    def _unit_of(self, element: Element | None) -> Unit | None:
        if element is None:
            return None
        match name_of(element):
            case "species":
                return self._of_species(element)
            case "compartment":
                size = _SIZES.get(int(self._dimensions(element) or 0))
                return (
                    self._own(element, "units", size) if size else self.named(element.get("units"))
                )
            case "reaction":
                return self._rate(element)
            case "speciesReference":
                return DIMENSIONLESS
        return self.named(element.get("units"))

    def _dimensions(self, compartment: Element) -> float | None:
        found = number(compartment.get("spatialDimensions", "3" if self._is_level_2 else None))
        return found if found in (0, 1, 2, 3) else None

    def _of_species(self, species: Element) -> Unit | None:
        substance = self._own(species, "substanceUnits", "substance")
        compartment = self._model.elements.get(species.get("compartment", ""))
        if compartment is None or name_of(compartment) != "compartment":
            return None
        if is_amount(species) or self._dimensions(compartment) == 0:
            return substance
        size = self.named(species.get("spatialSizeUnits")) or self._unit_of(compartment)
        return quotient(substance, size)


def is_amount(species: Element) -> bool:
    """Otherwise a species stands for its concentration in a formula."""
    return is_true(species.get("hasOnlySubstanceUnits"))


def _product(definition: Element) -> Unit | None:
    product = DIMENSIONLESS
    for factor in definition.iter("{*}unit"):
        kind, scale = BUILT_IN.get(factor.get("kind", "")), number(factor.get("scale", "0"))
        exponent, multiplier = (number(factor.get(n, "1")) for n in ("exponent", "multiplier"))
        if kind is None or scale is None or exponent is None or multiplier is None:
            return None
        if (scaled := kind.scaled(multiplier, scale)) is None:
            return None
        product = product.times(scaled.to_the(exponent))
    return product
