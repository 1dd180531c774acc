"""Converting elements to objects. OpenMath and MathML share one reader, as they can be mixed."""

from functools import cached_property, lru_cache

from omsearch.formats.xml import level1, openmath
from omsearch.formats.xml.elements import Element, MarkupError, local_name, name_of
from omsearch.formats.xml.mathml import content
from omsearch.formats.xml.mathml.semantics import read_semantics
from omsearch.formats.xml.names import unescape
from omsearch.formats.xml.references import References, href_of
from omsearch.formats.xml.rules import ElementRule
from omsearch.limits import allow_deep_recursion
from omsearch.objects import CD_BASE, OMObject, Reference, Symbol


class Reader:
    """Converts the formulas of one document."""

    def __init__(self, root: Element, formulas: list[Element]) -> None:
        allow_deep_recursion()
        self.warnings: dict[Element, str] = {}  # Of elements that were read all the same.
        self._root = root
        self._bases: dict[Element, str] = {}
        self._references = References(root, formulas)
        self._shared = self._references.shared
        self._references.convert_targets(self.convert)

    def convert(self, element: Element) -> OMObject:
        """The object that an element stands for. Rules call this for each of its children."""
        if self._shared and (shared := self._shared.get(element)) is not None:
            if isinstance(shared, OMObject):
                return shared
            raise shared.with_traceback(None)
        return _rule_for(element.tag)(self, element)  # type: ignore[arg-type]

    def reference(self, element: Element) -> OMObject:
        href = href_of(element)
        if href is None:
            raise MarkupError(f"<{name_of(element)}> has no href", element)
        target = self._references.follow(element)
        return Reference(href) if target is None else self.convert(target)

    def symbol(self, element: Element, cd: str, name: str) -> Symbol:
        """The symbol of this name, under the `cdbase` that holds at the element."""
        return _symbol(cd, name, self._base(element))

    def warn(self, reason: str, element: Element) -> None:
        self.warnings[element] = reason

    def level1_formula(self, element: Element) -> OMObject:
        if not level1.has_formula(element):
            return content.keep(self, element)
        return level1.read_formula(element, self._declared_names)

    @cached_property
    def _declared_names(self) -> set[str]:
        return level1.declared_names(self._root)

    def _base(self, element: Element) -> str:
        if base := element.get("cdbase", "").strip():
            return base
        parent = element.getparent()
        if parent is None:
            return CD_BASE
        if parent not in self._bases:
            self._bases[parent] = self._base(parent)
        return self._bases[parent]


_RULES: dict[str, ElementRule] = {
    **openmath.RULES,
    **content.RULES,
    **content.PRESENTATION_RULES,
    "semantics": read_semantics,
    "qvar": content.placeholder,
    **dict.fromkeys(level1.HOLDERS, Reader.level1_formula),  # type: ignore[arg-type]
}


@lru_cache(maxsize=1024)
def _rule_for(tag: str) -> ElementRule:
    return _RULES.get(local_name(tag), content.keep)


@lru_cache(maxsize=4096)
def _symbol(cd: str, name: str, base: str) -> Symbol:
    cd, name = unescape(cd.strip()), unescape(name.strip())
    return Symbol.of(cd, name, base) if cd else Symbol(name)
