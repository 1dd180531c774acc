"""The new text of one formula, made as far as can be of its old text.

An unchanged part is copied. If only some operands of a part change, its old text is copied with
those operands replaced. Any other part is written anew, between its old tags if they still fit.
"""

import re
from collections.abc import Iterable, Mapping, Sequence

from lxml import etree

from omsearch.errors import WriteError
from omsearch.formats.xml.elements import Element, name_of
from omsearch.formats.xml.mathml.vocabulary import ORDINARY_KEYS
from omsearch.formats.xml.writing import Node, attribute
from omsearch.objects import CD_BASE, OMObject, Symbol
from omsearch.rewriting.capture import Lineage
from omsearch.rewriting.editing.origins import Position, WrittenPlaces
from omsearch.rewriting.editing.xml.dialects import Dialect
from omsearch.rewriting.editing.xml.inherited import Inherited
from omsearch.rewriting.editing.xml.losses import IDS, lost_comments
from omsearch.rewriting.editing.xml.original import Origin, Original, indent_after

_ATTRIBUTE = re.compile(rb"""\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")

Indent = bytes | None  # None within a line.


class Editor:
    """With `expand`, references are written out, as their targets may be gone or different."""

    def __init__(
        self,
        source: Original,
        origins: WrittenPlaces[Origin],
        lineage: Lineage,
        dialect: Dialect,
        old: OMObject,
        new: OMObject,
        expand: bool,
    ) -> None:
        self._source, self._origins, self._lineage = source, origins, lineage
        self._dialect, self._old, self._new, self._expand = dialect, old, new, expand
        self._top = origins[old].element
        self._step = source.step(self._top)
        self._kept = {id(lineage.original(part)) for part in new.parts()}
        self._unwritten = set(self._top.iter())  # Only an element's first copy keeps its id.

    def formula(self) -> bytes:
        parent = self._top.getparent()
        _check_not_stale(self._origins[self._old])
        if parent is not None and parent.get("alttext"):
            raise WriteError("the alttext of its <math> would go stale: remove that first")
        indent, span = self._source.layout(self._top), self._source.spans[self._top]
        text = self._part(self._new, self._old, self._source.scope(parent), indent)
        # The comments of the parts that are gone move in front of the formula.
        comments = lost_comments(self._source.data[span.start : span.end], text)
        return self._break(indent).join([*comments, text])

    def _part(
        self, new: OMObject, replaced: OMObject | None, scope: Inherited, indent: Indent
    ) -> bytes:
        old = self._lineage.original(new)
        if old not in self._origins:
            if replaced is None or id(replaced) in self._kept:
                return self._node(self._dialect.node(new), None, scope, indent)
            old = replaced
        origin = self._origins[old]
        if origin.is_reference and self._expand:
            return self._node(self._dialect.node(new), None, scope, indent)
        if origin.is_reference or (old is new and not self._must_expand(origin.element)):
            return self._copy(origin.element, scope)
        _check_not_stale(origin)
        if (slots := self._slots(old, new)) is not None:
            return self._filled(origin.element, slots, scope)
        return self._node(self._dialect.node(new, origin.core), origin.core, scope, indent)

    def _must_expand(self, element: Element) -> bool:
        return (
            self._expand and next(element.iterdescendants("{*}OMR", "{*}share"), None) is not None
        )

    def _slots(self, old: OMObject, new: OMObject) -> dict[Element, Position] | None:
        slots = self._origins.slots(old, new)
        if slots is None:
            return None
        by_element: dict[Element, Position] = {}
        for slot in slots:
            # How the rest is written depends on the operator.
            is_operator = slot.position == 0 and Symbol in (type(slot.old), type(slot.new))
            # One element can be several parts, like the `bvar` of a `diff`.
            first = by_element.setdefault(self._origins[slot.old].element, slot)
            if first.new != slot.new or (is_operator and slot.old != slot.new):
                return None
        return by_element

    def _filled(
        self, element: Element, slots: Mapping[Element, Position], scope: Inherited
    ) -> bytes:
        source, fillings = self._source, {}
        for inner in sorted(slots, key=source.spans.__getitem__):
            old, new, _ = slots[inner]
            around = source.scope(inner.getparent())
            fillings[inner] = self._part(new, old, around, source.layout(inner))
        return self._spliced(element, scope, fillings)

    def _copy(self, element: Element, scope: Inherited) -> bytes:
        return self._spliced(element, scope, {})

    def _spliced(
        self, element: Element, scope: Inherited, fillings: Mapping[Element, bytes]
    ) -> bytes:
        """The element's text in a new scope, with other text for some of the elements in it."""
        data, spans = self._source.data, self._source.spans
        pieces, done = [self._start_tag(element, scope)], spans[element].inside
        pending = element[::-1]
        while pending:
            inner = pending.pop()
            pieces.append(data[done : spans[inner].start])
            if inner in fillings:
                pieces.append(fillings[inner])
                done = spans[inner].end
            else:
                pieces.append(self._start_tag(inner, None))
                done = spans[inner].inside
                pending += inner[::-1]
        return b"".join([*pieces, data[done : spans[element].end]])

    def _start_tag(self, element: Element, scope: Inherited | None) -> bytes:
        """With no scope, for an element that stays in its parent."""
        tag = self._source.start_tag(element)
        if element in self._unwritten:
            self._unwritten.remove(element)
        else:
            tag = _ATTRIBUTE.sub(lambda found: b"" if _is_id(found[1]) else found[0], tag)
        if scope is None or scope == (own := self._source.scope(element)):
            return tag
        present = {name.decode() for name in _ATTRIBUTE.findall(tag)}
        lacking = [pair for pair in scope.lacking(own).items() if pair[0] not in present]
        end = len(tag.removesuffix(b">").removesuffix(b"/"))
        return tag[:end] + _attributes(lacking) + tag[end:]

    def _node(self, node: Node, model: Element | None, scope: Inherited, indent: Indent) -> bytes:
        """A new element, which takes the place of `model`."""
        if model is not None and _fits(model, node) and not isinstance(node.content, str):
            return self._between_old_tags(node.content, model, scope)

        prefix = f"{self._top.prefix}:" if self._top.prefix and ":" not in node.tag else ""
        scope, attributes = scope.declare(self._top.prefix, etree.QName(self._top).namespace or "")
        if "cd" in node.attributes and scope.base != CD_BASE:
            attributes["cdbase"] = CD_BASE
        attributes |= scope.spell(node.attributes, self._dialect.prefix)
        name = (prefix + node.tag).encode()
        if not node.content:
            return b"<%s%s/>" % (name, _attributes(attributes.items()))
        if isinstance(node.content, str):
            content = node.content.replace("<sep/>", f"<{prefix}sep/>").encode()
        else:
            inner = None if indent is None else indent + self._step
            children = [self._item(item, scope, inner) for item in node.content]
            content = b"".join([self._break(inner) + child for child in children])
            content += self._break(indent)
        return b"<%s%s>%s</%s>" % (name, _attributes(attributes.items()), content, name)

    def _between_old_tags(
        self, items: Sequence[Node | OMObject], model: Element, scope: Inherited
    ) -> bytes:
        *gaps, last = self._source.gaps(model)
        usual = gaps[-1] if not gaps[-1].strip() else self._break(indent_after(gaps[-1]))
        remarks = [gap.rstrip() for gap in gaps[len(items) :]]
        gaps += [usual] * (len(items) - len(gaps))
        pieces, inside = [self._start_tag(model, scope)], self._source.scope(model)
        for gap, item in zip(gaps, items, strict=False):
            pieces += gap, self._item(item, inside, indent_after(gap))
        span = self._source.spans[model]
        return b"".join([*pieces, *remarks, last, self._source.data[span.closing : span.end]])

    def _item(self, item: Node | OMObject, scope: Inherited, indent: Indent) -> bytes:
        if isinstance(item, Node):
            return self._node(item, None, scope, indent)
        return self._part(item, None, scope, indent)

    def _break(self, indent: Indent) -> bytes:
        return b"" if indent is None else self._source.line_end + indent


def _fits(element: Element, node: Node) -> bool:
    name = {"reln": "apply"}.get(name_of(element), name_of(element))
    return name == node.tag and len(element) > 0 and not node.attributes


def _is_id(name: bytes) -> bool:
    return name.decode().rpartition(":")[2] in IDS and not name.startswith(b"xmlns:")


def _attributes(pairs: Iterable[tuple[str, str]]) -> bytes:
    return "".join([attribute(name, value) for name, value in pairs]).encode()


def _check_not_stale(origin: Origin) -> None:
    """Refuse to change a part that the file also has in another notation."""
    element = origin.core
    while True:
        annotations = element[1:] if name_of(element) == "semantics" else []
        if any(other.get("cd", ORDINARY_KEYS) == ORDINARY_KEYS for other in annotations):
            raise WriteError(
                "its <semantics> has the same in another notation, which would go stale: "
                "remove that first, or edit the formula's source"
            )
        parent = element.getparent()
        if element is origin.element or parent is None:
            return
        element = parent
