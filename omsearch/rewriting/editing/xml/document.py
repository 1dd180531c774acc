"""Editing the formulas of an XML file, one by one."""

from collections.abc import Iterable, Iterator

from omsearch.errors import WriteError
from omsearch.formats.xml.writing import checked
from omsearch.objects import OMObject
from omsearch.rewriting.capture import Lineage
from omsearch.rewriting.editing.changes import FileChanges, Refusal
from omsearch.rewriting.editing.xml.dialects import Dialects
from omsearch.rewriting.editing.xml.editor import Editor
from omsearch.rewriting.editing.xml.losses import Referrers, lost_markup
from omsearch.rewriting.editing.xml.quantities import UnitReview
from omsearch.rewriting.editing.xml.traced import TracedFile
from omsearch.rewriting.editing.xml.validity import Finding, model_errors

_OTHER_NOTATION = (
    "only Content MathML and OpenMath XML are edited in place, and this formula is in "
    "Presentation MathML, LaTeX or a formula attribute of SBML Level 1"
)


class XmlEdit:
    def __init__(self, text: str, plan: FileChanges) -> None:
        self._plan = plan
        self._old = self._traced(text, plan.before)
        self._lineages: dict[int, Lineage] = {}

    def attempts(self) -> Iterator[str]:
        """The new text of the file with its references kept, and then with them written out."""
        plan, old = self._plan, self._old
        self._refuse(
            (index, _OTHER_NOTATION) for index in plan.changes if index not in old.formulas
        )
        self._refuse(model_errors(old, plan))
        yield self._edited(expand=False)
        yield self._edited(expand=True)

    def review(self, text: str) -> None:
        plan = self._plan
        new = self._traced(text, plan.after)
        units = UnitReview(self._old, new, plan, self._lineages)
        refusals, cautions, referrers = units.refusals, units.cautions, Referrers(new.root)
        for index in plan.changes:
            before, after = self._old.formulas[index].element, new.formulas[index].element
            refusals += [(index, reason) for reason in referrers.dangling(before)]
            cautions += [(index, f"this drops {lost}") for lost in lost_markup(before, after)]
        self._refuse(refusals)
        plan.cautions += [plan.reason(*caution) for caution in cautions]

    def _traced(self, text: str, objects: list[OMObject]) -> TracedFile:
        document = self._plan.document
        content = {
            n: objects[n] for n, formula in enumerate(document.formulas) if not formula.written
        }
        return TracedFile(text, document.source, content)

    def _edited(self, expand: bool) -> str:
        source, origins = self._old.original, self._old.origins
        dialects = Dialects(self._old.root, self._old.hosts)
        pieces: list[bytes] = []
        done, reasons = 0, []
        for index in self._plan.changes:
            element, old = self._old.formulas[index]
            lineage = self._lineages[index] = Lineage()
            new = self._plan.rewrite(index, old, lineage)
            try:
                editor = Editor(source, origins, lineage, dialects.at(element), old, new, expand)
                pieces += source.data[done : source.spans[element].start], editor.formula()
                checked(pieces[-1].decode())
                done = source.spans[element].end
            except WriteError as error:
                reasons.append((index, str(error)))
        self._refuse(reasons)
        return b"".join([*pieces, source.data[done:]]).decode()

    def _refuse(self, findings: Iterable[Finding]) -> None:
        if reasons := [self._plan.reason(*finding) for finding in dict.fromkeys(findings)]:
            raise Refusal(reasons)
