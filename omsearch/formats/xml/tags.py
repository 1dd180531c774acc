"""Where tags stand in the source text, which libxml2 does not keep."""

import re
from collections.abc import Iterator
from typing import NamedTuple

# Each also matches up to the end of the text, so an unclosed one is scanned only once.
VERBATIM = rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)"
_DECLARATION = rb"""<\?.*?(?:\?>|\Z)|<![A-Z](?:[^>"'\[]++|"[^"]*+"|'[^']*+')*+"""
_HTML_TEXT = rb"<(?P<raw>script|style|textarea|title)\b.*?(?:</(?P=raw)|\Z)"

_PREFIX = rb"(?:[^\s<>/:]++:)?"
_ATTRIBUTES = rb"""(?:[^<>"']++|"[^"]*+"|'[^']*+')*+"""
_UNQUOTED = rb"""=[^\s"'=]*+\Z"""  # In HTML, an unquoted value includes the slash of `/>`.
_TAG = rb"<(?P<end>/)?%s(?P<name>[^\s<>/]++)%s>" % (_PREFIX, _ATTRIBUTES)


class Tag(NamedTuple):
    name: bytes  # Without its prefix; in HTML, in lower case.
    start: int
    end: int
    opens: bool
    closes: bool


def scan_tags(data: bytes, start: int = 0, *, html: bool = False) -> Iterator[Tag]:
    """The start tags, end tags and empty tags from this offset on."""
    for found in _outside_verbatim(_TAG, html).finditer(data, start):
        if name := found["name"]:
            opens = not found["end"]
            closes = not opens or (found[0].endswith(b"/>") and not re.search(_UNQUOTED, found[0]))
            yield Tag(name.lower() if html else name, *found.span(), opens, closes)


def start_offsets(data: bytes, name: str, *, html: bool = False) -> list[int]:
    """Where the elements of this name start."""
    wanted = name.encode()
    if html:  # There, an attribute's value can hold a tag, so every tag has to be scanned.
        tags = scan_tags(data, html=True)
        return [tag.start for tag in tags if tag.opens and tag.name == wanted.lower()]
    pattern = _outside_verbatim(rb"<%s(?P<name>%s)[\s/>]" % (_PREFIX, re.escape(wanted)), html)
    return [found.start() for found in pattern.finditer(data) if found["name"]]


def _outside_verbatim(tag: bytes, html: bool) -> re.Pattern[bytes]:
    branches = [VERBATIM, _DECLARATION, *([_HTML_TEXT] if html else []), tag]
    return re.compile(b"|".join(branches), re.DOTALL | (re.IGNORECASE if html else 0))
