"""Finding the OpenMath elements in any JSON value."""

import re
from collections.abc import Iterator
from typing import Any
from unicodedata import normalize

from omsearch.formats.omjson.values import JsonObject
from omsearch.objects import CD_BASE

KEYS_OF_PARTS = {
    "OMOBJ": ("object",),
    "OMA": ("applicant", "arguments"),
    "OME": ("error", "arguments"),
    "OMBIND": ("binder", "variables", "object"),
    "OMATTR": ("attributes", "object"),
    "OMFOREIGN": ("foreign",),
}
KINDS = {*KEYS_OF_PARTS, "OMS", "OMV", "OMSTR", "OMR", "OMI", "OMF", "OMB"}


def outermost(value: Any) -> Iterator[JsonObject]:
    """The outermost OpenMath elements in any JSON value."""
    pending = [value]
    while pending:
        value = pending.pop()
        if isinstance(value, list):
            pending += reversed(value)
        elif isinstance(value, JsonObject):
            if _has_kind(value) or _is_misspelt(value):
                yield value
            else:
                pending += reversed(value.values())


def _has_kind(value: Any) -> bool:
    kind = value.get("kind") if isinstance(value, JsonObject) else None
    return isinstance(kind, str) and re.fullmatch("OM[A-Z]+", kind) is not None


def _is_misspelt(value: JsonObject) -> bool:
    """An element with a wrong `kind`, or none. Taken for other JSON, it would fall into pieces."""
    kind = value.get("kind")
    if isinstance(kind, str) and normalize("NFKC", kind).strip(" .").upper() in KINDS:
        return True
    return _has_kind(value.get("applicant")) or _has_kind(value.get("binder"))


def with_bases(top: JsonObject) -> Iterator[tuple[JsonObject, str]]:
    """Every element of a formula, with the `cdbase` that holds for it."""
    pending: list[tuple[Any, str]] = [(top, CD_BASE)]
    while pending:
        value, base = pending.pop()
        if isinstance(value, list):
            pending += [(item, base) for item in reversed(value)]
        elif isinstance(value, JsonObject):
            if isinstance(stated := value.get("cdbase"), str):
                base = stated or base
            yield value, base
            pending += [(item, base) for key, item in reversed(value.items()) if key != "foreign"]
