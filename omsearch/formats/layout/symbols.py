"""The symbols of the `layout` content dictionary, for notation that has no known meaning."""

from omsearch.objects import Symbol

ACCENT = Symbol.of("layout", "accent")
COMMAND = Symbol.of("layout", "command")
ELLIPSIS = Symbol.of("layout", "ellipsis")
FENCED = Symbol.of("layout", "fenced")
INDEX = Symbol.of("layout", "index")
INFIX = Symbol.of("layout", "infix")
ROW = Symbol.of("layout", "row")
SEQUENCE = Symbol.of("layout", "sequence")
SUBSCRIPT = Symbol.of("layout", "subscript")
SUPERSCRIPT = Symbol.of("layout", "superscript")
TABLE = Symbol.of("layout", "table")
