"""Telling whether today's code would store what an index has.

A signature is a checksum of the code itself, so unlike a version it cannot be forgotten. It also
changes when the outcome would not, which costs only time.
"""

import os
import zlib
from functools import cache
from pathlib import Path

_NORMALIZER = ("normal", "limits.py", "numerals.py", "objects.py")
_READERS = ("formats", "documents.py", "scopes.py", *_NORMALIZER)


def readers_signature() -> str:
    return _signature(_READERS)


def normalizer_signature() -> str:
    return _signature(_NORMALIZER)


@cache
def _signature(modules: tuple[str, ...]) -> str:
    package, value = Path(__file__).parents[2], 0
    for module in modules:
        found = [Path(top, name) for top, _, names in os.walk(package / module) for name in names]
        for path in sorted(found or [package / module]):
            if path.parent.name != "__pycache__" and path.is_file():
                value = zlib.crc32(path.read_bytes(), value)
    return f"{value:08x}"
