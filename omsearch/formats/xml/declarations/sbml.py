"""What an SBML model of any Level declares."""

from collections.abc import Iterator
from functools import cached_property

from omsearch.formats.xml.declarations.annotations import Annotations
from omsearch.formats.xml.elements import Element, local_name, name_of, text_of
from omsearch.scopes import BOUNDARY, Row, Surroundings, Table

# For each list: the kind of its items, and the attributes that may give their value and unit.
_LISTS = {
    "listOfFunctionDefinitions": ("functionDefinition", (), ()),
    "listOfCompartments": ("compartment", ("size", "volume"), ("units",)),
    "listOfSpecies": (
        "species",
        ("initialConcentration", "initialAmount"),
        ("substanceUnits", "units"),
    ),
    "listOfParameters": ("parameter", ("value",), ("units",)),
    "listOfLocalParameters": ("parameter", ("value",), ("units",)),
    "listOfReactions": ("reaction", (), ()),
    "listOfReactants": ("speciesReference", ("stoichiometry",), ()),
    "listOfProducts": ("speciesReference", ("stoichiometry",), ()),
}
ROLES = {"listOfReactants": "reactant", "listOfProducts": "product", "listOfModifiers": "modifier"}

# The attribute in which each kind of rule or assignment names what it sets.
_TARGETS = {
    "assignmentRule": "variable",
    "rateRule": "variable",
    "eventAssignment": "variable",
    "initialAssignment": "symbol",
}
_LEVEL_1_TARGETS = {
    "parameterRule": "name",
    "compartmentVolumeRule": "compartment",
    "speciesConcentrationRule": "species",
    "specieConcentrationRule": "specie",
}
_ALL_TARGETS = _TARGETS | _LEVEL_1_TARGETS


class SbmlModel:
    """A `model`, or a `modelDefinition` of the comp package."""

    def __init__(self, element: Element, sbml: Element | None, annotations: Annotations) -> None:
        self.element = element
        numbers = ("" if sbml is None else sbml.get(name, "") for name in ("level", "version"))
        self.version = tuple(int(n) if n in tuple("123456789") else 3 for n in numbers)
        self._id = "name" if self.version[0] == 1 else "id"
        self._annotations = annotations

    def surroundings(self, holder: Element) -> Surroundings:
        kind = kind_of(holder)
        annotations = self._annotations_of(holder)
        if kind == "functionDefinition":  # Its body sees no species and no parameters.
            return Surroundings((kind, _name(holder), None, "", annotations), (self._functions,))
        if target := target_of(holder):
            name = self._globals[target][1] if target in self._globals else target
            return Surroundings((kind, name, None, "", annotations), (self._globals,))
        owner = _owner(holder)
        if owner is not holder:
            # SBO has terms for reactions and others for their laws, so those are not handed down.
            inherited = self._annotations_of(owner)
            annotations += tuple(each for each in inherited if not each.startswith("sbo:"))
        row = (kind, _name(owner), None, "", annotations)
        roles = roles_in(owner)
        if local := {name: self._row(*entry, False) for name, entry in self._items(holder)}:
            roles = {name: its for name, its in roles.items() if name not in local}
            return Surroundings(row, (local, self._globals), roles)
        return Surroundings(row, (self._globals,), roles)

    def declaring(self, holder: Element) -> dict[str, Element]:
        """The elements that declare names for this holder alone: a kinetic law's parameters."""
        return {name: element for name, (element, _) in self._items(holder)}

    @cached_property
    def elements(self) -> dict[str, Element]:
        """The element that declares each global name."""
        return {name: element for name, (element, _) in self._global_items.items()}

    @cached_property
    def setters(self) -> list[Element]:
        """The rules, initial assignments and event assignments."""
        found: list[Element] = []
        for items in self.element:
            if name_of(items) in ("listOfRules", "listOfInitialAssignments"):
                found += items
            elif name_of(items) == "listOfEvents":
                found += items.iter("{*}eventAssignment")
        return found

    def _items(self, parent: Element) -> Iterator[tuple[str, tuple[Element, str]]]:
        """The id of each item in the parent's lists, with the item and the name of its list."""
        for items in parent[:]:  # In lxml, a slice is faster than an iterator.
            if (list_name := name_of(items)) in _LISTS:
                for item in items[:]:
                    if name := item.get(self._id):
                        yield name, (item, list_name)

    @cached_property
    def _global_items(self) -> dict[str, tuple[Element, str]]:
        items = dict(self._items(self.element))
        if self.version[0] >= 3:  # From Level 3 on, the id of a reactant is its stoichiometry.
            for reaction in self.element.iterfind("{*}listOfReactions/{*}reaction"):
                items.update(self._items(reaction))
        return items

    @cached_property
    def _globals(self) -> Table:
        overridden = self._overridden()
        table = {n: self._row(*entry, n in overridden) for n, entry in self._global_items.items()}
        for item in self.element.iterfind("{*}listOfQualitativeSpecies/{*}qualitativeSpecies"):
            own = {local_name(key): value for key, value in item.items()}
            level, annotations = number(own.get("initialLevel")), self._annotations_of(item)
            table[own.get("id", "")] = (name_of(item), _name(item), level, "", annotations)
        return table

    @cached_property
    def _functions(self) -> Table:
        return {name: row for name, row in self._globals.items() if row[0] == "functionDefinition"}

    def _overridden(self) -> set[str | None]:
        overridden = set(map(target_of, self.setters))
        for rule in self.setters:
            if name_of(rule) == "algebraicRule":
                overridden |= {n for n in _names_in(rule) if self.may_be_solved_for(n)}
        return overridden

    def may_be_solved_for(self, name: str) -> bool:
        """An algebraic rule determines what is neither constant nor changed by reactions."""
        element = self.elements.get(name)
        if element is None:
            return False
        if name_of(element) in ("species", "specie"):
            is_reacting = name in self._reacting and not is_true(element.get("boundaryCondition"))
            return not (is_reacting or is_true(element.get("constant")))
        return not is_true(element.get("constant", "false" if self.version[0] == 1 else "true"))

    @cached_property
    def _reacting(self) -> set[str | None]:
        references = self.element.iter("{*}speciesReference", "{*}specieReference")
        return {each.get("species") or each.get("specie") for each in references}

    def _row(self, element: Element, list_name: str, is_overridden: bool) -> Row:
        kind, value_attributes, unit_attributes = _LISTS[list_name]
        get = element.get
        value, unit = None, ""
        for attribute in value_attributes:
            value = value or get(attribute)
        for attribute in unit_attributes:
            unit = unit or get(attribute, "")
        if kind == "compartment" and self.version[0] == 1:
            value = value or "1"
        annotations = self._annotations.of(get("metaid"), get("sboTerm"))
        if kind == "species" and (is_true(get("boundaryCondition")) or is_true(get("constant"))):
            annotations += (BOUNDARY,)
        return (
            kind,
            get("name") or get("id"),
            None if is_overridden else number(value),
            unit,
            annotations,
        )

    def _annotations_of(self, element: Element) -> tuple[str, ...]:
        return self._annotations.of(element.get("metaid"), element.get("sboTerm"))


def _owner(holder: Element) -> Element:
    """The reaction, event or transition around a holder. With none, the holder itself."""
    element = holder.getparent()
    while element is not None and name_of(element) not in ("reaction", "event", "transition"):
        element = element.getparent()
    return holder if element is None else element


def kind_of(holder: Element) -> str:
    """Rules of Level 1 go by the names that they have in later Levels."""
    kind = name_of(holder)
    if kind in _LEVEL_1_TARGETS:
        return "rateRule" if holder.get("type") == "rate" else "assignmentRule"
    return kind


def target_of(holder: Element) -> str | None:
    """The name that a rule or an assignment sets."""
    attribute = _ALL_TARGETS.get(name_of(holder))
    return holder.get(attribute) if attribute else None


def roles_in(reaction: Element) -> dict[str, tuple[str, ...]]:
    roles: dict[str, tuple[str, ...]] = {}
    for references in reaction[:]:
        if role := ROLES.get(name_of(references)):
            for reference in references[:]:
                name = reference.get("species") or reference.get("specie")
                if name and role not in (earlier := roles.get(name, ())):
                    roles[name] = (*earlier, role)
    return roles


def number(text: str | None) -> float | None:
    """None for what is no number, and for NaN, which models write for "not set"."""
    try:
        value = float(text) if text else None
    except ValueError:
        return None
    return value if value == value else None


def is_true(text: str | None) -> bool:
    return text in ("true", "1")


def _names_in(rule: Element) -> list[str]:
    words = "".join(c if c.isalnum() or c == "_" else " " for c in rule.get("formula", "")).split()
    return words + [text_of(token).strip() for token in rule.iter("{*}ci")]


def _name(element: Element) -> str:
    if name := element.get("name") or element.get("id"):
        return name
    own = {local_name(key): value for key, value in element.items()}  # Packages prefix them.
    return own.get("name") or own.get("id", "")
