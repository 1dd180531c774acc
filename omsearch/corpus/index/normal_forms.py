"""A segment's second set of columns: the normal form of each formula, for `--algebra`.

Beside them lies the key of each formula's shape, for `omsearch shapes`.
"""

import json
from collections.abc import Iterable
from typing import NamedTuple

from omsearch.columns.draft import Draft
from omsearch.columns.layout import lay_out
from omsearch.columns.parts import Columns
from omsearch.columns.sections import Section, Sections, pack
from omsearch.documents import Formula
from omsearch.graph.records import to_json
from omsearch.normal import NORMAL_VERSION
from omsearch.time_limit import NO_LIMIT, TimeLimit

_PREFIX = "normal."
_ABOUT = _PREFIX + "about"  # JSON: the normalizer's signature, and the shortfalls.
# One blob, with the key of each formula's shape. Zeros stand for one that has to be worked out.
_SHAPE_KEYS = _PREFIX + "shape_keys"
_NO_KEY = bytes(16)

Shortfall = tuple[int, str]
"""The number of a formula, and why it does not have its full normal form."""


class NormalForms(NamedTuple):
    columns: Columns
    shortfalls: list[Shortfall]
    shape_keys: bytes

    def shape_key(self, formula: int) -> bytes | None:
        key = self.shape_keys[formula * len(_NO_KEY) : (formula + 1) * len(_NO_KEY)]
        return None if key == _NO_KEY else key


class NormalDraft:
    def __init__(self) -> None:
        self._draft = Draft()
        self._shortfalls: list[Shortfall] = []
        self._shape_keys: list[bytes] = []

    @property
    def size(self) -> int:
        return self._draft.size

    def add(self, formulas: Iterable[Formula], time_limit: TimeLimit = NO_LIMIT) -> None:
        from omsearch.normal.form import Normalizer
        from omsearch.normal.shapes.key import quick_shape_key

        normalizer, keys = Normalizer(), dict[int, bytes]()
        for formula in formulas:
            time_limit.check()
            obj, shortfall = normalizer.normal_form(formula.object, formula.scope.functions)
            if shortfall:
                self._shortfalls.append((len(self._draft.roots), shortfall))
            self._draft.add(obj)
            if (root := self._draft.roots[-1]) not in keys and not shortfall:
                keys[root] = quick_shape_key(obj) or _NO_KEY
            self._shape_keys.append(_NO_KEY if shortfall else keys[root])

    def extend(self, other: "NormalDraft") -> None:
        self._shortfalls += [(len(self._draft.roots) + n, why) for n, why in other._shortfalls]
        self._draft.extend(other._draft)
        self._shape_keys += other._shape_keys

    def copy(self, forms: NormalForms, numbers: range) -> None:
        shift = len(self._draft.roots) - numbers.start
        self._shortfalls += [(n + shift, why) for n, why in forms.shortfalls if n in numbers]
        self._draft.copy(forms.columns, numbers)
        self._shape_keys += [forms.shape_key(number) or _NO_KEY for number in numbers]

    def sections(self) -> dict[str, Section]:
        about = to_json([NORMAL_VERSION, self._shortfalls]).encode()
        keys = b"".join(self._shape_keys)
        return lay_out(self._draft, _PREFIX) | {_ABOUT: [about], _SHAPE_KEYS: [keys]}


def normal_forms(
    sections: Sections, formulas: Iterable[Formula], time_limit: TimeLimit
) -> NormalForms:
    """The stored ones. If there are none, or other rules made them, they are made anew."""
    if _ABOUT not in sections or json.loads(sections.blob(_ABOUT, 0))[0] != NORMAL_VERSION:
        draft = NormalDraft()
        draft.add(formulas, time_limit)
        sections = Sections(pack(draft.sections()))
    shortfalls = json.loads(sections.blob(_ABOUT, 0))[1]
    return NormalForms(Columns(sections, _PREFIX), shortfalls, sections.blob(_SHAPE_KEYS, 0))
