"""What CellML asks of an equation, so that the model stays valid and can still be solved."""

from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import NamedTuple

from omsearch.formats.xml.declarations.cellml import CellmlModel, Port, component_of
from omsearch.formats.xml.declarations.units import DIMENSIONLESS, Unit
from omsearch.formats.xml.elements import Element, name_of
from omsearch.formats.xml.mathml.vocabulary import OPERATORS
from omsearch.objects import Application, OMObject, Variable
from omsearch.rewriting.models.base import Dependencies, ModelChecker, Statements
from omsearch.rewriting.models.cellml_subset import derivative_names, subset_errors
from omsearch.rewriting.models.dimensions import Inference, Measures, UnitFindings


class _Quantity(NamedTuple):
    """A variable with all that are connected to it, or with `over` its derivative."""

    port: Port
    over: Port | None = None


class CellmlChecker(ModelChecker):
    def __init__(self, model: CellmlModel, statements: Statements) -> None:
        super().__init__(statements)
        self._model = model
        self._graph: Dependencies | None = None

    def errors(self, index: int) -> Iterator[str]:
        holder, obj = self.statements[index]
        yield from subset_errors(obj)
        component = _component_name(holder)
        for part in obj.parts():
            if isinstance(part, Variable) and (component, part.name) not in self._model.variables:
                yield f"the component {component} does not declare {part.name}: add it first"

    def change_errors(self, index: int, new: ModelChecker) -> Iterator[str]:
        """An equation goes on computing the same quantity, from others that can be known."""
        assert isinstance(new, CellmlChecker)
        holder, obj = new.statements[index]
        if name_of(holder) != "component" or not _sides(self.statements[index].object):
            return
        if not _sides(obj):
            yield "in CellML, an equation must stay an equation"
            return
        before, after = self._quantities(index), new._quantities(index)
        for quantity, spelled in after.items():
            if quantity.over and quantity not in self._mentioned:
                yield f"no equation of the model determines {spelled}"
        computed = self._computed.get(index)
        if computed is None:
            if before.keys() != after.keys():
                yield "the equation is implicit, so it must keep the same variables"
        elif computed not in [new._quantity(holder, side) for side in _sides(obj)]:
            yield f"the equation would no longer have {before[computed]} alone on one side"
        else:
            yield from self._dependency_errors(index, new, computed)

    def _dependency_errors(self, index: int, new: "CellmlChecker", own: _Quantity) -> Iterator[str]:
        dependencies = new._dependencies(self._computed)
        names, known = new._quantities(index), self._needs(index, own)
        for need in new._needs(index, own):
            if need in known:
                continue
            if own in dependencies.behind(need):
                through = "" if need == own else f", through {names[need]}"
                yield f"{names[own]} would be computed from itself{through}"
            elif any(own in dependencies.behind(start) for start in self._initial_values):
                yield f"an initial value needs {names[own]}, which may no longer be constant"

    def _quantity(self, holder: Element, part: OMObject) -> _Quantity | None:
        def port(name: str) -> Port:
            return self._model.connected((_component_name(holder), name))[0]

        if names := derivative_names(part):
            return _Quantity(*map(port, names))
        return _Quantity(port(part.name)) if isinstance(part, Variable) else None

    def _quantities(self, index: int, within: OMObject | None = None) -> dict[_Quantity, str]:
        """Those of a formula, or of a part of it, each with its name for a message."""
        holder, obj = self.statements[index]
        found, pending = {}, [obj if within is None else within]
        while pending:
            part = pending.pop()
            if quantity := self._quantity(holder, part):
                names = derivative_names(part)
                found[quantity] = "d{}/d{}".format(*names) if names else str(part).removeprefix("$")
            else:
                pending += part.children[::-1]
        return found

    def _needs(self, index: int, own: _Quantity) -> list[_Quantity]:
        holder, obj = self.statements[index]
        sides = _sides(obj)
        if len(sides) == 2 and self._quantity(holder, sides[0]) != own:
            sides = sides[::-1]
        return [need for side in sides[1:] for need in self._quantities(index, side)]

    @cached_property
    def _mentioned(self) -> set[_Quantity]:
        return {quantity for index in self.statements for quantity in self._quantities(index)}

    @cached_property
    def _computed(self) -> dict[int, _Quantity]:
        """What each equation computes: a quantity that is alone on one side and not known yet."""
        known = {_Quantity(quantity.over) for quantity in self._mentioned if quantity.over}
        known |= {_Quantity(port) for port in self._model.initialised}
        choices = {
            index: [q for side in _sides(obj) if (q := self._quantity(holder, side))]
            for index, (holder, obj) in self.statements.items()
            if name_of(holder) == "component"
        }
        computed: dict[int, _Quantity] = {}
        while choices := {i: left for i, qs in choices.items() if (left := _without(qs, known))}:
            # `x = y` computes the one that no other equation does, so such equations come last.
            sure = [index for index, left in choices.items() if len(left) == 1]
            for index in sure or [next(iter(choices))]:
                computed[index] = choices.pop(index)[0]
                known.add(computed[index])
        return computed

    def _dependencies(self, computed: dict[int, _Quantity]) -> Dependencies:
        """`computed` is the old model's, as each equation must go on computing the same thing."""
        if self._graph is None:
            self._graph = Dependencies()
            for index, quantity in computed.items():
                self._graph.add(quantity, self._needs(index, quantity))
        return self._graph

    @cached_property
    def _initial_values(self) -> list[Hashable]:
        """The variables that are the initial values of others."""
        variables = self._model.variables
        named = [(port[0], element.get("initial_value", "")) for port, element in variables.items()]
        return [_Quantity(self._model.connected(port)[0]) for port in named if port in variables]

    def units(self, index: int) -> UnitFindings:
        holder, obj = self.statements[index]
        model, component = self._model, _component_name(holder)

        def unit_of(part: OMObject) -> Unit | None:
            if not isinstance(part, Variable):
                return DIMENSIONLESS
            element = model.variables.get((component, part.name))
            return None if element is None else model.unit(element.get("units", ""), holder)

        inference = Inference(
            Measures(
                unit_of,
                lambda variable: model.value((component, variable.name)),
                lambda name: model.unit(name, holder),
                model.unit_names,
            )
        )
        inference.unit(obj)
        faults, unknown = inference.faults, inference.unknown
        return UnitFindings(faults, unknown, evident=faults, certain=inference.certain)


def _without(quantities: list[_Quantity], known: set[_Quantity]) -> list[_Quantity]:
    return [quantity for quantity in quantities if quantity not in known]


def _component_name(holder: Element) -> str:
    return component_of(holder).get("name", "")


def _sides(obj: OMObject) -> tuple[OMObject, ...]:
    is_equation = isinstance(obj, Application) and obj.operator == OPERATORS["eq"]
    return obj.children[1:] if is_equation else ()
