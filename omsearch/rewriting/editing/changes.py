"""What a rule would make of the formulas of one file."""

from typing import NamedTuple

from omsearch.documents import Document, Formula
from omsearch.errors import OmsearchError, ReadError
from omsearch.objects import OMObject
from omsearch.rewriting.capture import Lineage
from omsearch.rewriting.rule import Rule


class Change(NamedTuple):
    before: Formula
    after: OMObject


class Refusal(OmsearchError):
    """Why a file cannot be rewritten faithfully. Each reason has the place that it concerns."""

    def __init__(self, reasons: list[ReadError]) -> None:
        super().__init__(reasons)
        self.reasons = reasons


class FileChanges:
    """`changes` goes by the position of the formula in the document."""

    def __init__(self, document: Document, rule: Rule, repeat: bool) -> None:
        self.document = document
        self._rule = rule
        self._repeat = repeat
        self.before = [formula.object for formula in document.formulas]
        self.after = [self._rewritten(formula) for formula in document.formulas]
        self.changes = {
            index: Change(formula, after)
            for index, (formula, after) in enumerate(
                zip(document.formulas, self.after, strict=True)
            )
            if after != formula.object
        }

    def rewrite(self, obj: OMObject, lineage: Lineage | None = None) -> OMObject:
        return self._rule.rewrite(obj, self._repeat, lineage)

    def _rewritten(self, formula: Formula) -> OMObject:
        try:
            return self.rewrite(formula.object)
        except OmsearchError as error:
            raise ReadError(str(error), formula.source, formula.line) from None

    def reason(self, index: int, text: str) -> ReadError:
        formula = self.document.formulas[index]
        return ReadError(text, formula.source, formula.line)
