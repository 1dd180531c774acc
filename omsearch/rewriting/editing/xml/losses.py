"""What a formula's text has besides the formula, and would lose: comments, ids, annotations."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from textwrap import shorten

from lxml import etree

from omsearch.formats.xml.elements import Element, local_name, name_of, text_of

IDS = ("id", "metaid")

_COMMENTS = re.compile(rb"<!\[CDATA\[.*?\]\]>|(<!--.*?-->|<\?.*?\?>)", re.DOTALL)
_ANNOTATIONS = ("annotation", "annotation-xml")
# The attributes that say what a part is. The preview shows their effect.
_MEANINGFUL = {
    *("base", "cd", "cdbase", "closure", "dec", "definitionURL", "encoding", "hex"),
    *("mathvariant", "name", "src", "type", "units", "version"),
}


def lost_comments(old: bytes, new: bytes) -> list[bytes]:
    """The comments and processing instructions that only the old text has."""
    before, after = (Counter(filter(None, _COMMENTS.findall(text))) for text in (old, new))
    return list((before - after).elements())


def lost_markup(old: Element, new: Element) -> list[str]:
    """Each annotation, attribute and piece of prose that only the old element has."""
    return list(dict.fromkeys(Counter(_extras(old)) - Counter(_extras(new))))


def _extras(formula: Element) -> Iterator[str]:
    pending = [formula]
    while pending:
        element = pending.pop()
        name = name_of(element)
        if name in _ANNOTATIONS and element.get("cd") is None:
            markup = "".join([etree.tostring(child, encoding="unicode") for child in element])
            yield f"the annotation {' '.join((markup or text_of(element)).split())!r}"
            continue
        for attribute, value in element.items():
            is_reference = name in ("OMR", "share") and local_name(attribute) == "href"
            is_shown = local_name(attribute) in (("mathvariant",) if name == "ci" else _MEANINGFUL)
            if not (is_reference or is_shown):
                yield f'{local_name(attribute)}="{value}"'
        if name in ("apply", "OMA", "OMOBJ"):
            texts = [element.text, *(child.tail for child in element)]
            yield from (f"the text {text.strip()!r}" for text in texts if text and text.strip())
        pending += element[::-1]


class Referrers:
    """The ids of a document, and the attributes that refer to them."""

    def __init__(self, root: Element) -> None:
        self._root = root

    def dangling(self, old: Element) -> Iterator[str]:
        """A reason for each id in an old formula that this document refers to and no longer has."""
        for element in old.iter():
            for attribute, value in element.items():
                if local_name(attribute) in IDS and (referrer := self._unresolved.get(value)):
                    yield f'it would lose the id "{value}", to which {referrer} refers'

    @cached_property
    def _unresolved(self) -> dict[str, str]:
        ids, referrers = set(), {}
        for element in self._root.iter():
            for attribute, value in element.items():
                name = local_name(attribute)
                if name in IDS:
                    ids.add(value)
                elif (
                    "#" in value or name.lower().endswith(("ref", "refs")) or name in ("for", "ID")
                ):
                    for target in re.findall(r"[\w.:-]+", value.rpartition("#")[2]):
                        referrers[target] = f"{name}={shorten(value, 80)!r}".replace("'", '"')
        return {target: text for target, text in referrers.items() if target not in ids}
