"""Telling whether today's code would store what an index has.

The readers are known by a checksum of their code, which unlike a version cannot be forgotten.
Normal forms are known by `NORMAL_VERSION`, as in a published graph.
"""

import os
import re
import zlib
from functools import cache
from pathlib import Path

from omsearch.normal import NORMAL_VERSION

_READERS = ("formats", "documents.py", "scopes.py", "limits.py", "numerals.py", "objects.py")
_QUOTES = b'"""'
_COMMENT = re.compile(rb"# (?:(?<=\n# )|(?<=  # )).*")


def readers_signature() -> str:
    """It includes the version of the normal form, so that an update renews those too."""
    return f"{_checksum(_READERS):08x}.{NORMAL_VERSION}"


@cache
def _checksum(modules: tuple[str, ...]) -> int:
    package, value = Path(__file__).parents[2], 0
    for module in modules:
        found = [Path(top, name) for top, _, names in os.walk(package / module) for name in names]
        for path in sorted(found or [package / module]):
            if path.parent.name != "__pycache__" and path.is_file():
                content = path.read_bytes()
                value = zlib.crc32(bare_code(content) if path.suffix == ".py" else content, value)
    return value


def bare_code(source: bytes) -> bytes:
    """Python without its comments, docstrings and empty lines.

    Every search of an index runs this, and `ast` would be too slow. So it relies on the layout that
    `ruff format` gives: a docstring has its lines to itself, and no bracket is open around it.
    """
    pieces = (b"\n" + source).split(_QUOTES)
    for at in range(1, len(pieces) - 1, 2):
        before, after = pieces[at - 1].rstrip(b" "), pieces[at + 1]
        has_own_lines = before.endswith(b"\n") and after.startswith(b"\n")
        if has_own_lines and not after.lstrip().startswith((b")", b"]", b"}", b".")):
            pieces[at] = b""
    lines = _COMMENT.sub(b"", b"".join(pieces)).splitlines()
    return b"\n".join(filter(None, map(bytes.rstrip, lines)))
