"""The style in which new parts are written: that of the file and of its format."""

from collections.abc import Callable
from functools import cached_property

from lxml import etree

from omsearch.formats.xml import openmath, openmath_writer
from omsearch.formats.xml.declarations import Hosts
from omsearch.formats.xml.declarations.sbml import SbmlModel
from omsearch.formats.xml.elements import Element, local_name, name_of, names_of
from omsearch.formats.xml.mathml import pragmatic
from omsearch.formats.xml.mathml import writer as strict
from omsearch.formats.xml.mathml.vocabulary import OPERATORS
from omsearch.formats.xml.writing import Node
from omsearch.objects import Integer, OMObject

_CELLML = "http://www.cellml.org/cellml/"
_PADDED = ("ci", "cn", "csymbol")
_SBML_INTEGERS = range(-(2**31), 2**31)


class Dialect:
    prefix = "units"  # For the namespace of the `units` attribute, where the file has none.

    def __init__(self, to_node: Callable[[OMObject], Node], padding: str = "") -> None:
        self._to_node = to_node
        self._padding = padding

    def node(self, obj: OMObject, replaced: Element | None = None) -> Node:
        """A number that takes the very place of another has its units."""
        node = self._to_node(obj)
        if node.tag == "cn":
            attributes = {} if replaced is None else dict(replaced.items())
            units = {name: v for name, v in attributes.items() if local_name(name) == "units"}
            node = node._replace(attributes=node.attributes | self._number(obj) | units)
        if node.tag in _PADDED:
            node = node._replace(content=f"{self._padding}{node.content}{self._padding}")
        return node

    def _number(self, obj: OMObject) -> dict[str, str]:
        return {}


class _CellML(Dialect):
    prefix = "cellml"

    def __init__(self, padding: str, namespace: str) -> None:
        super().__init__(pragmatic.to_node, padding)
        self._namespace = namespace

    def _number(self, obj: OMObject) -> dict[str, str]:
        return {f"{{{self._namespace}}}units": "dimensionless"}


class _SBML(Dialect):
    prefix = "sbml"

    def __init__(self, padding: str, model: SbmlModel) -> None:
        super().__init__(self._unambiguous, padding)
        self._model = model

    def _unambiguous(self, obj: OMObject) -> Node:
        """The text of a `csymbol` means nothing, but libSBML takes it for a species so named."""
        node = pragmatic.to_node(obj)
        while node.tag == "csymbol" and node.content in self._model.elements:
            node = node._replace(content=f"{node.content}_")
        return node

    def _number(self, obj: OMObject) -> dict[str, str]:
        is_integer = isinstance(obj, Integer) and obj.value in _SBML_INTEGERS
        return {"type": "integer"} if is_integer else {}


class Dialects:
    """Chooses the dialect for each formula of one file."""

    def __init__(self, root: Element, hosts: Hosts) -> None:
        self._root = root
        self._hosts = hosts

    def at(self, formula: Element) -> Dialect:
        if name_of(formula) in openmath.RULES:
            return Dialect(openmath_writer.to_node)
        for host in formula.iterancestors():
            if (namespace := etree.QName(host).namespace or "").startswith(_CELLML):
                return _CellML(self._padding, namespace)
        if isinstance(model := self._hosts.around(formula), SbmlModel):
            return _SBML(self._padding, model)
        is_strict = _is_strict(formula)
        if is_strict is None:
            is_strict = self._is_all_strict
        return Dialect(strict.to_node if is_strict else pragmatic.to_node, self._padding)

    @cached_property
    def _is_all_strict(self) -> bool | None:
        return _is_strict(self._root)

    @cached_property
    def _padding(self) -> str:
        """libSBML writes `<ci> x </ci>`."""
        texts = (element.text or "" for element in self._root.iter("{*}ci", "{*}cn"))
        return " " if next(texts, "").startswith(" ") else ""


def _is_strict(element: Element) -> bool | None:
    """Whether the MathML is strict. None if it has no operator by which to tell."""
    if not OPERATORS.keys().isdisjoint(names_of(element.iter())):
        return False
    return any("cd" in symbol.attrib for symbol in element.iter("{*}csymbol")) or None
