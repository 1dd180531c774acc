"""The symbols that a content dictionary defines, and whose property or example a formula is."""

from functools import cached_property

from omsearch.formats.xml.elements import Element, name_of
from omsearch.formats.xml.names import unescape
from omsearch.objects import CD_BASE, Symbol
from omsearch.scopes import Row, Surroundings, Table, symbol_key


class DictionaryHost:
    def __init__(self, element: Element) -> None:
        self._element = element

    def surroundings(self, holder: Element) -> Surroundings:
        for element in (holder, *holder.iterancestors()):
            parent = element.getparent()
            if parent is not None and name_of(parent) == "CDDefinition":
                return Surroundings((name_of(element), _text(parent, "Name")), (self._symbols,))
        return Surroundings((name_of(holder),), (self._symbols,))

    @cached_property
    def _symbols(self) -> Table:
        cd, base = _text(self._element, "CDName"), _text(self._element, "CDBase") or CD_BASE
        table: dict[str, Row] = {}
        for definition in self._element.iterchildren("{*}CDDefinition"):
            name, role = _text(definition, "Name"), _text(definition, "Role")
            row = ("symbol", name, None, "", (), (role,) if role else ())
            table[symbol_key(Symbol.of(cd, name, base))] = row
        return table


def _text(element: Element, tag: str) -> str:
    return unescape(element.findtext("{*}" + tag, "").strip())
