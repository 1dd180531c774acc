"""What `omsearch.load` is given: paths and objects, alone or in iterables."""

import os
from collections.abc import Iterable, Iterator
from io import IOBase

from omsearch.documents import Formula
from omsearch.errors import OmsearchError
from omsearch.objects import OMObject
from omsearch.sympy_bridge import object_for

Given = str | os.PathLike[str] | OMObject | Iterable["Given"]

OBJECTS = "<objects>"
"""The source of formulas that come from no file. Their lines count them, from 1."""


def paths_and_objects(given: Iterable[Given]) -> tuple[list[str], list[Formula]]:
    """Text is always a path. A SymPy expression becomes an object."""
    paths, objects = [], list[Formula]()
    for item in _flattened(given):
        if isinstance(item, str):
            paths.append(item)
        else:
            objects.append(Formula(item, OBJECTS, len(objects) + 1))
    return paths, objects


def _flattened(given: Iterable[Given]) -> Iterator[str | OMObject]:
    for item in given:
        if isinstance(item, str | os.PathLike):
            yield os.fsdecode(item)
        elif obj := object_for(item):
            yield obj
        elif isinstance(item, Iterable) and not isinstance(item, bytes | dict | IOBase):
            yield from _flattened(item)
        else:
            raise OmsearchError(
                "load takes paths of files and folders, OpenMath objects and SymPy expressions,"
                f" not {type(item).__name__}"
            )
