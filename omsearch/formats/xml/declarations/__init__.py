"""What SBML models, CellML models and content dictionaries declare for their formulas."""

from collections.abc import Mapping

from omsearch.documents import Formula
from omsearch.formats.xml.declarations.annotations import Annotations
from omsearch.formats.xml.declarations.cellml import CellmlModel
from omsearch.formats.xml.declarations.dictionaries import DictionaryHost
from omsearch.formats.xml.declarations.sbml import SbmlModel
from omsearch.formats.xml.elements import Element, name_of
from omsearch.objects import Binding, OMObject
from omsearch.scopes import Detail, Scope

Host = SbmlModel | CellmlModel | DictionaryHost

_CELLML = "{http://www.cellml.org/cellml/"
_SBML = "{http://www.sbml.org/sbml/"
_WRAPPERS = frozenset(("math", "semantics"))


class Hosts:
    """The models and dictionaries of one document. Each is read when it is first needed."""

    def __init__(self, root: Element) -> None:
        self._annotations = Annotations(root)
        self._around: dict[Element, Host | None] = {}

    def around(self, element: Element) -> Host | None:
        """The nearest model or dictionary above an element."""
        parent = element.getparent()
        if parent is None:
            return None
        if parent not in self._around:
            self._around[parent] = self._host(parent) or self.around(parent)
        return self._around[parent]

    def _host(self, element: Element) -> Host | None:
        name = name_of(element)
        if name == "CD":
            return DictionaryHost(element)
        if name not in ("model", "modelDefinition"):
            return None
        if str(element.tag).startswith(_CELLML):
            return CellmlModel(element, self._annotations)
        sbml = next(element.iterancestors("{*}sbml"), None)
        if sbml is not None or str(element.tag).startswith(_SBML):
            return SbmlModel(element, sbml, self._annotations)
        return None


def holder_of(formula: Element) -> Element:
    """The element around a formula's `math`. In SBML Level 1, a formula is its attribute."""
    if formula.get("formula") is not None:
        return formula
    holder = formula
    while (parent := holder.getparent()) is not None:
        holder = parent
        if name_of(holder) not in _WRAPPERS:
            break
    return holder


def with_scopes(
    root: Element, formulas: Mapping[Element, Formula], detail: Detail
) -> dict[Element, Formula]:
    """The same formulas, each with its scope."""
    hosts, scoped = Hosts(root), dict(formulas)
    shared: dict[Host, Scope] = {}
    functions: dict[Host, dict[str, OMObject]] = {}
    for element, formula in formulas.items():
        obj, holder = formula.object, holder_of(element)
        if (host := hosts.around(holder)) is None:
            continue
        if host not in shared:
            shared[host] = Scope(functions.setdefault(host, {}))
        if isinstance(obj, Binding) and name_of(holder) == "functionDefinition":
            functions[host].setdefault(holder.get("id", ""), obj)
        if detail == Detail.FUNCTIONS:
            scope = shared[host]
        else:
            scope = Scope(functions[host], host.surroundings(holder))
        scoped[element] = formula._replace(scope=scope)
    return scoped
