"""The formulas of an XML file, read so that each part knows its element."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from omsearch.errors import LimitError, WriteError
from omsearch.formats.xml.declarations import Hosts, holder_of
from omsearch.formats.xml.declarations.cellml import CellmlModel
from omsearch.formats.xml.elements import Element, MarkupError, local_name, name_of
from omsearch.formats.xml.hosts import find_formulas
from omsearch.formats.xml.mathml.vocabulary import PRESENTATION
from omsearch.formats.xml.parsing import parse
from omsearch.objects import Attribution, OMObject, String, Symbol
from omsearch.rewriting.editing.xml.original import Original, Tracer


class TracedFormula(NamedTuple):
    element: Element
    object: OMObject


class TracedFile:
    """`formulas` has those of the expected ones that are in Content MathML or OpenMath XML."""

    def __init__(self, text: str, source: str, expected: Mapping[int, OMObject]) -> None:
        data = text.encode()
        markup = parse(data, source)
        if markup.html:
            raise WriteError(
                "it is HTML that is not well-formed XML, so its elements have no sure ends"
            )
        self.root, self.original = markup.root, Original(data, markup)
        self.hosts = Hosts(markup.root)
        elements = list(filter(_is_content, find_formulas(markup.root).formulas))
        tracer = Tracer(markup.root, elements)
        self.origins = tracer.origins
        self.formulas: dict[int, TracedFormula] = {}
        remaining = iter(expected.items())
        for element in elements:
            # The reader has reported a formula that cannot be read, and it stays as it is.
            with suppress(MarkupError, LimitError):
                obj = tracer.convert(element)
                index = next((index for index, other in remaining if other == obj), None)
                if index is None:
                    raise WriteError("it has changed since it was read; run the command again")
                self.formulas[index] = TracedFormula(self.origins[obj].element, obj)

    def unit_of(self, part: OMObject) -> str | None:
        """The unit of a number. None if it has none, or is dimensionless."""
        unit = self._declared_unit(part)
        return None if unit == "dimensionless" else unit

    def _declared_unit(self, part: OMObject) -> str | None:
        if part not in self.origins or name_of(element := self.origins[part].core) != "cn":
            return None
        return next((unit for name, unit in element.items() if local_name(name) == "units"), None)

    def with_units(self, index: int, *, dimensionless: bool) -> OMObject:
        """The formula with each number's unit as an attribution: `5{cellml:units -> "mV"}`."""
        element, obj = self.formulas[index]
        is_cellml = isinstance(self.hosts.around(holder_of(element)), CellmlModel)
        key = Symbol.of("cellml" if is_cellml else "sbml", "units")
        unit_of = self._declared_unit if dimensionless else self.unit_of

        def attach(part: OMObject) -> OMObject:
            if unit := unit_of(part):
                return Attribution(part, [(key, String(unit))])
            return part.with_children([attach(child) for child in part.children])

        return attach(obj)


def _is_content(element: Element) -> bool:
    return name_of(element) not in PRESENTATION and "formula" not in element.attrib
