"""What a CellML model of version 1.0, 1.1 or 2 declares. Imported files are not read."""

from collections import defaultdict
from functools import cached_property

from omsearch.formats.xml.declarations.annotations import Annotations
from omsearch.formats.xml.declarations.sbml import number
from omsearch.formats.xml.declarations.units import (
    BUILT_IN,
    DIMENSIONLESS,
    PREFIXES,
    Unit,
    base_unit,
)
from omsearch.formats.xml.elements import Element, name_of
from omsearch.scopes import Row, Surroundings, Table

Port = tuple[str, str]
"""A variable, by its component's name and its own."""

_CMETA_ID = "{http://www.cellml.org/metadata/1.0#}id"
_ROLES = {
    "reactant": "reactant",
    "product": "product",
    **dict.fromkeys(["modifier", "catalyst", "activator", "inhibitor"], "modifier"),
}
_LONGEST_CHAIN = 100  # Of units, or initial values, that are each defined by the next.


class CellmlModel:
    def __init__(self, element: Element, annotations: Annotations) -> None:
        self.element = element
        self._annotations = annotations
        self._tables: dict[str, Table] = {}
        self._units: dict[Element, Unit | None] = {}

    def surroundings(self, holder: Element) -> Surroundings:
        component = component_of(holder)
        name = component.get("name", "")
        if name not in self._tables:
            names = [each.get("name", "") for each in component.iterchildren("{*}variable")]
            self._tables[name] = {own: self._row((name, own)) for own in names}
        row = (name_of(holder), name, None, "", self._annotations_of(component))
        return Surroundings(row, (self._tables[name],), _roles(holder))

    @cached_property
    def variables(self) -> dict[Port, Element]:
        return {
            (component.get("name", ""), variable.get("name", "")): variable
            for component in self.element.iter("{*}component")
            for variable in component.iterchildren("{*}variable")
        }

    def connected(self, port: Port) -> list[Port]:
        """The variables that are one quantity with this one. They all get the same list."""
        return self._groups.get(port) or [port]

    @cached_property
    def _groups(self) -> dict[Port, list[Port]]:
        groups: dict[Port, list[Port]] = {}
        for connection in self.element.iterchildren("{*}connection"):
            ends = next(connection.iterchildren("{*}map_components"), connection)
            for pair in connection.iterchildren("{*}map_variables"):
                ports = [
                    (ends.get(f"component_{n}", ""), pair.get(f"variable_{n}", "")) for n in "12"
                ]
                small, large = sorted((groups.setdefault(p, [p]) for p in ports), key=len)
                if small is not large:
                    large += small
                    groups.update(dict.fromkeys(small, large))
        return groups

    def _row(self, port: Port) -> Row:
        if port not in self.variables:
            return ("variable", port[1])
        unit = self.variables[port].get("units", "")
        annotations = self._shared_annotations.get(self.connected(port)[0], {})
        return ("variable", port[1], self.value(port), unit, tuple(annotations))

    @cached_property
    def _shared_annotations(self) -> dict[Port, dict[str, None]]:
        """Connected variables share their annotations, which are kept under the first of them."""
        shared: dict[Port, dict[str, None]] = defaultdict(dict)
        for port, variable in self.variables.items():
            shared[self.connected(port)[0]].update(dict.fromkeys(self._annotations_of(variable)))
        return shared

    def _annotations_of(self, element: Element) -> tuple[str, ...]:
        return self._annotations.of(element.get(_CMETA_ID) or element.get("id"))

    @cached_property
    def initialised(self) -> dict[Port, Port]:
        """By the first variable of a group: the one with its initial value, if none is reset."""
        sources = {
            self.connected(port)[0]: port
            for port, variable in self.variables.items()
            if variable.get("initial_value")
        }
        for reset in self.element.iter("{*}reset"):
            port = component_of(reset).get("name", ""), reset.get("variable", "")
            sources.pop(self.connected(port)[0], None)
        return sources

    def value(self, port: Port, depth: int = 0) -> float | None:
        """The initial value of the variable or of one connected to it, in the variable's unit."""
        source = self.initialised.get(self.connected(port)[0])
        if source is None or port not in self.variables or depth > _LONGEST_CHAIN:
            return None
        text = self.variables[source].get("initial_value", "").strip()
        named = source[0], text
        value = self.value(named, depth + 1) if named in self.variables else number(text)
        if value is None or source == port:
            return value
        ends = self.variables[source], self.variables[port]
        given, wanted = (self.unit(end.get("units", ""), end) for end in ends)
        if given is None or wanted is None:
            return value if ends[0].get("units") == ends[1].get("units") else None
        return given.convert(value, wanted)

    def unit(self, name: str, place: Element, depth: int = 0) -> Unit | None:
        """What a unit's name means at an element. None if it is imported, or badly defined."""
        own = self._definitions.get((component_of(place), name))
        definition = self._definitions.get((self.element, name)) if own is None else own
        if definition is None or depth > _LONGEST_CHAIN:
            return BUILT_IN.get(name)
        if definition not in self._units:
            self._units[definition] = None  # For a definition that uses itself.
            self._units[definition] = self._defined(definition, depth)
        return self._units[definition]

    @cached_property
    def unit_names(self) -> list[str]:
        return [name for _, name in self._definitions]

    @cached_property
    def _definitions(self) -> dict[tuple[Element | None, str], Element]:
        definitions = self.element.iter("{*}units")
        return {(units.getparent(), units.get("name", "")): units for units in definitions}

    def _defined(self, definition: Element, depth: int) -> Unit | None:
        factors = definition.findall("{*}unit")
        product = DIMENSIONLESS if factors else base_unit(definition.get("name", ""))
        for factor in factors:
            unit = self.unit(factor.get("units", ""), definition, depth + 1)
            written = factor.get("prefix", "0")
            prefix = PREFIXES.get(written) or number(written)
            exponent, multiplier = (number(factor.get(n, "1")) for n in ("exponent", "multiplier"))
            if unit is None or prefix is None or exponent is None or multiplier is None:
                return None
            power = unit._replace(magnitude=unit.magnitude + prefix).to_the(exponent)
            # An offset would need a conversion of its own, on which tools disagree.
            if (scaled := power.scaled(multiplier)) is None or number(factor.get("offset")):
                return None
            is_simple = len(factors) == 1 and exponent == 1
            product = product.times(scaled)._replace(zero=unit.zero if is_simple else 0)
        return product


def component_of(element: Element) -> Element:
    """The component around an element. With none, the element itself."""
    return next(element.iterancestors("{*}component"), element)


def _roles(holder: Element) -> dict[str, tuple[str, ...]]:
    """The roles in the CellML 1 reaction around a formula, or else in its component's reactions."""
    roles: dict[str, tuple[str, ...]] = {}
    for reference in next(holder.iterancestors("{*}reaction"), holder).iter("{*}variable_ref"):
        name = reference.get("variable", "")
        found = [_ROLES.get(role.get("role", "")) for role in reference.iterchildren("{*}role")]
        roles[name] = tuple(dict.fromkeys([*roles.get(name, ()), *filter(None, found)]))
    return roles
