"""The validation rules of SBML that a changed formula can break."""

from collections import Counter
from collections.abc import Hashable, Iterator
from functools import cached_property

from omsearch.formats.xml.declarations.sbml import SbmlModel, kind_of, roles_in, target_of
from omsearch.formats.xml.elements import Element, name_of
from omsearch.formats.xml.mathml.sbml import NUMBER, TRUTH, Subset, is_lambda
from omsearch.normal.calls import Functions
from omsearch.objects import Application, OMObject, Symbol, Variable
from omsearch.rewriting.capture import free_variables
from omsearch.rewriting.models.base import Dependencies, ModelChecker, Statements
from omsearch.rewriting.models.dimensions import UnitFindings
from omsearch.rewriting.models.sbml_units import SbmlUnits, is_amount
from omsearch.rewriting.models.undeclared_units import unit_findings
from omsearch.rewriting.models.values import inlined, mixed_values, passed_truths, with_first_pieces

_FUNCTION = "functionDefinition"
_CONDITIONS = ("trigger", "constraint", "functionTerm")
_RATE_OF = Symbol.of("sbml", "rateOf")


class SbmlChecker(ModelChecker):
    def __init__(self, model: SbmlModel, statements: Statements) -> None:
        super().__init__(statements)
        self._model, self._units = model, SbmlUnits(model)
        self._version = model.version
        self.unit_faults_are_errors = self._version < (2, 4)
        self._functions = {
            holder.get("id", ""): obj
            for holder, obj in statements.values()
            if name_of(holder) == _FUNCTION and is_lambda(obj)
        }
        self._calls = Functions(self._functions)
        self._subset = Subset(
            self._version, {name: len(obj.children) - 2 for name, obj in self._functions.items()}
        )

    def affected(self, changed: set[int]) -> set[int]:
        """A changed function also changes the formulas that call it."""
        holders = [self.statements[index].holder for index in changed]
        functions = {holder.get("id") for holder in holders if name_of(holder) == _FUNCTION}
        return changed | {
            index
            for index in (self.statements if functions else ())
            if any(functions & self._dependencies.behind(need) for need in self._needs(index))
        }

    def errors(self, index: int) -> Iterator[str]:
        holder, obj = self.statements[index]
        if name_of(holder) != _FUNCTION:
            yield from self._value_errors(obj, TRUTH if name_of(holder) in _CONDITIONS else NUMBER)
        elif is_lambda(obj):
            yield from self._subset.function_faults(obj)
            yield from mixed_values(obj) if self._version < (3, 2) else ()
        else:
            yield "in SBML, a function definition must stay a lambda"
        yield from self._name_errors(holder, obj)
        yield from self._rate_errors(holder, obj)
        yield from self._order_errors(index)

    def _value_errors(self, obj: OMObject, expected: str) -> Iterator[str]:
        yield from self._subset.faults(obj, expected)
        if self._version < (3, 2):  # Until then, truth values and numbers are kept apart.
            expanded = inlined(obj, self._calls)
            yield from mixed_values(expanded)
            yield from passed_truths(obj, self._calls)
            yield from self._subset.faults(with_first_pieces(expanded), expected)

    def _name_errors(self, holder: Element, obj: OMObject) -> Iterator[str]:
        local, is_function = self._model.declaring(holder), name_of(holder) == _FUNCTION
        reaction = next(holder.iterancestors("{*}reaction"), None)
        listed = None if reaction is None else roles_in(reaction)
        heads = [part.operator for part in obj.parts() if isinstance(part, Application)]
        called = [head for head in heads if isinstance(head, Variable)]
        for name in [function.name for function in called]:
            if name not in self._functions or name in local:
                yield f"{name} is called, but the model defines no such function"
        for variable in Counter(free_variables(obj)) - Counter(called):
            name, element = variable.name, self._model.elements.get(variable.name)
            if name in local:
                continue
            if element is None or is_function:  # A function sees only its own variables.
                yield f"the model does not declare {name} for this formula: add it first"
            elif name_of(element) == "species" and listed is not None and name not in listed:
                yield f"the species {name} is not listed in the reaction: add it as a modifier"
            elif not self._has_value(element):
                yield f"the {name_of(element)} {name} has no value that a formula can use"

    def _has_value(self, element: Element) -> bool:
        kind = name_of(element)
        if kind == "compartment" and self._version[0] == 2:
            return element.get("spatialDimensions") != "0"
        return kind != _FUNCTION and not (kind == "reaction" and self._version == (2, 1))

    def _rate_errors(self, holder: Element, obj: OMObject) -> Iterator[str]:
        for name in _rates(obj):
            element = self._model.elements.get(name)
            if element is None or name in self._model.declaring(holder):
                continue
            is_concentration = name_of(element) == "species" and not is_amount(element)
            for source in (name, element.get("compartment") if is_concentration else None):
                if source in self._determined:
                    yield f"sbml:rateOf cannot be taken of {name}, as a rule determines {source}"

    @cached_property
    def _determined(self) -> set[str]:
        """The names that an assignment rule sets, or that an algebraic rule may."""
        names: set[str] = set()
        for holder, obj in self.statements.values():
            if kind_of(holder) == "assignmentRule":
                names.add(target_of(holder) or "")
            elif kind_of(holder) == "algebraicRule":
                names.update(filter(self._model.may_be_solved_for, _names(obj)))
        return names

    def _order_errors(self, index: int) -> Iterator[str]:
        """Nothing is computed from itself. Early versions also want definitions before uses."""
        holder = self.statements[index].holder
        if (quantity := _computed_by(holder)) is None:
            return
        kind = kind_of(holder)
        is_ordered = {_FUNCTION: self._version < (2, 4), "assignmentRule": self._version == (2, 1)}
        for need in self._needs(index):
            if quantity in self._dependencies.behind(need):
                through = "" if need == quantity else f", through {_spelled(need)}"
                yield f"{_spelled(quantity)} would be computed from itself{through}"
            elif is_ordered.get(kind) and self._positions.get((kind, need), 0) > index:
                yield f"in this version of SBML, {need} cannot be used before its {kind}"

    def _lost_unknowns(self, index: int, new: OMObject) -> list[str]:
        """The variables that an algebraic rule may determine, and that its new formula lacks."""
        holder, old = self.statements[index]
        if name_of(holder) != "algebraicRule":
            return []
        lost = set(_names(old)) - set(_names(new))
        ruled = {target_of(e) for e in self._model.setters if name_of(e).endswith("Rule")}
        return sorted(filter(self._model.may_be_solved_for, lost - ruled))

    def change_errors(self, index: int, new: ModelChecker) -> Iterator[str]:
        (holder, old), obj = self.statements[index], new.statements[index].object
        if (
            name_of(holder) == _FUNCTION
            and is_lambda(obj)
            and len(obj.children) != len(old.children)
        ):
            yield "the function's calls would no longer fit its variables"
        for name in self._lost_unknowns(index, obj):
            yield f"the algebraic rule would no longer determine {name}"

    @cached_property
    def _positions(self) -> dict[tuple[str, Hashable], int]:
        return {(kind_of(h), _computed_by(h)): index for index, (h, _) in self.statements.items()}

    def _needs(self, index: int) -> list[Hashable]:
        holder, obj = self.statements[index]
        local = self._model.declaring(holder)
        names = [name for name in _names(obj) if name not in local]
        return [*names, *[("rate", name) for name in _rates(obj)]]

    @cached_property
    def _dependencies(self) -> Dependencies:
        dependencies = Dependencies()
        for index, (holder, _) in self.statements.items():
            dependencies.add(_computed_by(holder), self._needs(index))
        for name, element in self._model.elements.items():
            if name_of(element) == "species" and not is_amount(element):
                dependencies.add(name, [element.get("compartment", "")])
            elif name_of(element) == "reaction":
                for species, roles in roles_in(element).items():
                    dependencies.add(("rate", species), [] if roles == ("modifier",) else [name])
        return dependencies

    def units(self, index: int) -> UnitFindings:
        holder, obj = self.statements[index]
        if name_of(holder) == _FUNCTION:  # Its units are those of its calls.
            return UnitFindings()
        measures, expected = self._units.measures(holder), self._units.expected(holder)
        return unit_findings(inlined(obj, self._calls), measures, expected)


def _computed_by(holder: Element) -> Hashable:
    """The name that has the formula's value at all times, or at the start."""
    match kind_of(holder):
        case "assignmentRule" | "initialAssignment":
            return target_of(holder)
        case "rateRule":
            return "rate", target_of(holder)
        case "functionDefinition":
            return holder.get("id")
        case "kineticLaw":
            return next((reaction.get("id") for reaction in holder.iterancestors()), None)
    return None


def _names(obj: OMObject) -> list[str]:
    return list(dict.fromkeys(variable.name for variable in free_variables(obj)))


def _rates(obj: OMObject) -> Iterator[str]:
    """The names of which the formula takes `sbml:rateOf`."""
    for part in obj.parts():
        match part:
            case Application(operator, [Variable(name)]) if operator == _RATE_OF:
                yield name


def _spelled(quantity: Hashable) -> str:
    return f"the rate of {quantity[1]}" if isinstance(quantity, tuple) else str(quantity)
