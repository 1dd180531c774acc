"""What a rule would make of the formulas of one file."""

from functools import cached_property
from typing import NamedTuple

from omsearch.documents import Document, Formula
from omsearch.errors import OmsearchError, ReadError, TimeLimitError
from omsearch.objects import Binding, OMObject, Variable
from omsearch.rewriting.capture import Lineage, free_variables
from omsearch.rewriting.rule import Rule, Site


class Change(NamedTuple):
    """A formula as the preview shows it. Its numbers have their units if those are affected."""

    before: Formula
    after: OMObject


class Refusal(OmsearchError):
    """Why a file cannot be rewritten faithfully. Each reason has the place that it concerns."""

    def __init__(self, reasons: list[ReadError]) -> None:
        super().__init__(reasons)
        self.reasons = reasons


class FileChanges:
    """Formulas go by their positions in the document, which must have been read with its scopes."""

    def __init__(self, document: Document, rule: Rule, repeat: bool) -> None:
        self.document = document
        self._rule = rule
        self._repeat = repeat
        self.before = [formula.object for formula in document.formulas]
        self.after: list[OMObject] = []
        self.changes: dict[int, Change] = {}
        self.cautions: list[ReadError] = []  # What the user should know, though it can be written.
        self.captures: list[ReadError] = []
        for index, formula in enumerate(document.formulas):
            self._plan(index, formula)

    def rewrite(self, index: int, obj: OMObject, lineage: Lineage) -> OMObject:
        """Rewrite a formula again: `obj` is an equal object whose parts an editor can trace."""
        named = self._rule.variables  # Each means the global quantity, if there is one.
        formula = self.document.formulas[index]
        local = named and named & _locals(formula)
        hidden = {variable for variable in local if variable.name in self._globals}
        return self._rule.rewrite(obj, self._repeat, lineage, Site(formula, hidden))

    def reason(self, index: int, text: str) -> ReadError:
        formula = self.document.formulas[index]
        return ReadError(text, formula.source, formula.line)

    def _plan(self, index: int, formula: Formula) -> None:
        lineage = Lineage()
        try:
            after = self.rewrite(index, formula.object, lineage)
        except TimeLimitError:
            raise
        except OmsearchError as error:
            raise self.reason(index, str(error)) from None
        self.after.append(after)
        for name in sorted(variable.name for variable in lineage.spared):
            text = f"{name} is left alone here, as it is a local name that hides the global {name}"
            self.cautions.append(self.reason(index, text))
        if after != formula.object:
            self.changes[index] = Change(formula, after)
            for name in self._captured(formula, after, lineage):
                text = f"the local parameter {name} would capture the template's ${name}"
                self.captures.append(self.reason(index, f"{text}: rename that parameter first"))

    def _captured(self, formula: Formula, after: OMObject, lineage: Lineage) -> list[str]:
        """A template may name a local parameter, unless it evidently means a global quantity."""
        local, free = _locals(formula), set(free_variables(after))
        removed = self._rule.variables.intersection(free_variables(formula.object)) - free - local
        introduced = lineage.introduced & local & free
        return sorted(v.name for v in introduced if removed or v.name in self._globals)

    @cached_property
    def _globals(self) -> set[str]:
        chains = [formula.scope.surroundings.tables for formula in self.document.formulas]
        return set().union(*{id(chain[-1]): chain[-1] for chain in chains if chain}.values())


def _locals(formula: Formula) -> set[Variable]:
    """The parameters of an SBML kinetic law, or the variables of a function definition."""
    obj, scope = formula.object, formula.scope
    if isinstance(obj, Binding) and scope.holder.kind == "functionDefinition":
        return {variable for variable in obj.variables if isinstance(variable, Variable)}
    return {Variable(name) for table in scope.surroundings.tables[:-1] for name in table}
