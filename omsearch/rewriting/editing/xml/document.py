"""Editing the formulas of an XML file, one by one."""

from collections.abc import Iterator

from omsearch.errors import LimitError, WriteError
from omsearch.formats.xml.elements import MarkupError
from omsearch.formats.xml.hosts import find_formulas
from omsearch.formats.xml.parsing import parse
from omsearch.formats.xml.writing import checked
from omsearch.objects import OMObject
from omsearch.rewriting.capture import Lineage
from omsearch.rewriting.editing.changes import FileChanges, Refusal
from omsearch.rewriting.editing.xml.dialects import Dialects
from omsearch.rewriting.editing.xml.editor import Editor
from omsearch.rewriting.editing.xml.original import Original, Tracer


def edit(text: str, plan: FileChanges) -> Iterator[str]:
    """The new text of the file with its references kept, and then with them written out."""
    data = text.encode()
    markup = parse(data, plan.document.source)
    if markup.html:
        raise WriteError(
            "it is HTML that is not well-formed XML, so its elements have no sure ends"
        )
    source, dialects = Original(data, markup), Dialects(markup.root)
    elements = find_formulas(markup.root).formulas
    tracer = Tracer(markup.root, elements)
    formulas: list[OMObject] = []
    for element in elements:
        try:
            formulas.append(tracer.convert(element))
        except (MarkupError, LimitError):
            continue  # The plan has it as a problem, and it stays as it is.
    if formulas != plan.before:
        raise WriteError("it has changed since it was read; run the command again")

    for expand in (False, True):
        pieces: list[bytes] = []
        done, reasons = 0, []
        for index in plan.changes:
            old, lineage = formulas[index], Lineage()
            new, element = plan.rewrite(old, lineage), tracer.origins[old].element
            try:
                dialect = dialects.at(element)
                dialect.check(old, new)
                editor = Editor(source, tracer.origins, lineage, dialect, old, new, expand)
                pieces += data[done : source.spans[element].start], editor.formula()
                checked(pieces[-1].decode())
                done = source.spans[element].end
            except WriteError as error:
                reasons.append(plan.reason(index, str(error)))
        if reasons:
            raise Refusal(reasons)
        yield b"".join([*pieces, data[done:]]).decode()
