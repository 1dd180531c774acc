"""Running the checks of SBML and CellML on the models of a file, before and after."""

from collections.abc import Iterator, Mapping

from omsearch.formats.xml.declarations import Host, holder_of
from omsearch.formats.xml.declarations.cellml import CellmlModel
from omsearch.formats.xml.declarations.sbml import SbmlModel
from omsearch.objects import OMObject
from omsearch.rewriting.editing.changes import FileChanges
from omsearch.rewriting.editing.xml.traced import TracedFile
from omsearch.rewriting.models.base import ModelChecker, Statement
from omsearch.rewriting.models.cellml import CellmlChecker
from omsearch.rewriting.models.sbml import SbmlChecker

Finding = tuple[int, str]
"""A formula's position, and a sentence about it."""


def model_errors(file: TracedFile, plan: FileChanges) -> Iterator[Finding]:
    """For each formula, the first error that its model would have and does not have now."""
    for before, after, indexes in checkers(file, plan, plan.before, plan.after):
        for index in indexes:
            errors = list(after.errors(index))
            known = set(before.errors(index)) if errors else ()
            new = [error for error in errors if error not in known]
            for error in (new or list(before.change_errors(index, after)))[:1]:
                yield index, error


def checkers(
    file: TracedFile,
    plan: FileChanges,
    old: Mapping[int, OMObject] | list[OMObject],
    new: Mapping[int, OMObject] | list[OMObject],
) -> Iterator[tuple[ModelChecker, ModelChecker, list[int]]]:
    """For each model that changes: its checkers before and after, and the formulas to check."""
    holders = {index: holder_of(element) for index, (element, _) in file.formulas.items()}
    members: dict[Host | None, list[int]] = {}
    for index, holder in holders.items():
        members.setdefault(file.hosts.around(holder), []).append(index)
    for model, indexes in members.items():
        changed = plan.changes.keys() & indexes
        if changed and isinstance(model, SbmlModel | CellmlModel):
            versions = ({i: Statement(holders[i], each[i]) for i in indexes} for each in (old, new))
            before, after = (
                SbmlChecker(model, each)
                if isinstance(model, SbmlModel)
                else CellmlChecker(model, each)
                for each in versions
            )
            yield before, after, sorted(after.affected(changed))
