"""What SBML allows in a formula: a subset of MathML, over the names that the model declares."""

import re
from collections.abc import Iterator

from omsearch.errors import WriteError
from omsearch.formats.xml.elements import Element, name_of
from omsearch.formats.xml.mathml.sbml import NUMBER, TRUTH, Subset, is_lambda
from omsearch.objects import Binding, OMObject
from omsearch.rewriting.capture import free_variables

_VALUES = ("compartment", "species", "parameter", "localParameter", "reaction", "speciesReference")


class Model:
    def __init__(self, sbml: Element) -> None:
        numbers = (sbml.get(name, "") for name in ("level", "version"))
        self._version = tuple(int(n) if re.fullmatch("[0-9]{1,3}", n) else 3 for n in numbers)
        self._names: dict[Element | None, set[str]] = {None: set()}  # By their kinetic law.
        for element in sbml.iter(*[f"{{*}}{name}" for name in _VALUES]):
            self._names.setdefault(_law(element), set()).add(element.get("id", ""))
        self._functions = {
            function.get("id"): len(function.findall(".//{*}bvar"))
            for function in sbml.iter("{*}functionDefinition")
        }

    def declares(self, name: str) -> bool:
        return name in self._names[None]

    def check(self, formula: Element, old: OMObject, new: OMObject) -> None:
        """Only the faults that the rewriting would bring in count."""
        known = set(self._faults(formula, old))
        faults = list(self._faults(formula, new))
        if not any(self._undeclared(formula, old)):
            faults += self._undeclared(formula, new)
        if fault := next((fault for fault in faults if fault not in known), None):
            raise WriteError(fault)

    def _faults(self, formula: Element, obj: OMObject) -> Iterator[str]:
        holder = next((name_of(e) for e in formula.iterancestors() if name_of(e) != "math"), "")
        expected = TRUTH if holder in ("trigger", "constraint") else NUMBER
        subset = Subset(self._version, self._functions)
        if holder != "functionDefinition":
            yield from subset.faults(obj, expected)
        elif not is_lambda(obj):
            yield "in SBML, a function definition must stay a lambda"
        else:
            parent = next(formula.iterancestors("{*}functionDefinition"))
            if len(obj.children) - 2 != self._functions[parent.get("id")]:
                yield "the function's calls would no longer fit its variables"
            yield from subset.function_faults(obj)

    def _undeclared(self, formula: Element, obj: OMObject) -> Iterator[str]:
        # A function sees only its own variables and other functions.
        scopes = () if isinstance(obj, Binding) else (None, _law(formula))
        declared = [self._functions, *(self._names.get(scope, ()) for scope in scopes)]
        for variable in free_variables(obj):
            if not any(variable.name in names for names in declared):
                yield f"the model does not declare {variable.name} for this formula: add it first"


def _law(element: Element) -> Element | None:
    return next(element.iterancestors("{*}kineticLaw"), None)
