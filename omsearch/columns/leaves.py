"""The leaves of some formulas, as a sorted list of words such as `$x` and `:arith1#plus`.

A word's first character gives the kind of its leaf, so each kind has a range of numbers.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from omsearch.columns.sections import Section, Sections
from omsearch.graph import records
from omsearch.objects import (
    Bytes,
    Float,
    Foreign,
    Integer,
    Leaf,
    OMObject,
    Reference,
    String,
    Symbol,
    Variable,
)

_BLOCK = 256  # Words that are read together.
_SEPARATOR = b"\xff"  # UTF-8 never has this byte.
_ERRORS = "surrogatepass"  # Any Python string can be stored.
_NAN = Float(math.nan)

# The lowest and the highest character that words of each kind begin with.
_INITIALS: dict[type[Leaf], bytes] = {
    Reference: b"##",
    Variable: b"$$",
    Bytes: b"%%",
    Symbol: b":<",
    Float: b"ff",
    Integer: b"ii",
    String: b"ss",
    Foreign: b"xx",
}


def word_of(leaf: OMObject) -> bytes:
    """Equal leaves have the same word, though NaNs differ in their bits."""
    return records.word(_NAN if leaf == _NAN else leaf).encode(errors=_ERRORS)


def leaf_sections(words: Sequence[bytes], prefix: str) -> dict[str, Section]:
    blocks = [words[start : start + _BLOCK] for start in range(0, len(words), _BLOCK)]
    return {
        prefix + "words": [_SEPARATOR.join(block) for block in blocks],
        prefix + "first_words": [_SEPARATOR.join(words[::_BLOCK])],
    }


class Leaves:
    def __init__(self, sections: Sections, prefix: str) -> None:
        self._sections = sections
        self._name = prefix + "words"
        joined = sections.blob(prefix + "first_words", 0)
        self._first_words = joined.split(_SEPARATOR) if joined else []
        self._blocks: dict[int, list[bytes]] = {}

    def word(self, number: int) -> bytes:
        return self._block(number // _BLOCK)[number % _BLOCK]

    def leaf(self, number: int) -> OMObject:
        leaf = records.from_word(self.word(number).decode(errors=_ERRORS))
        assert isinstance(leaf, OMObject)
        return leaf

    def variable_names(self, numbers: Sequence[int]) -> list[str]:
        """Faster than to make the variables."""
        blocks = {block: self._block(block) for block in {number // _BLOCK for number in numbers}}
        return [blocks[n // _BLOCK][n % _BLOCK][1:].decode("utf-8", _ERRORS) for n in numbers]

    def number_of(self, leaf: Leaf) -> int | None:
        word = word_of(leaf)
        number = self._rank(word)
        return number if self._rank(word + b"\0") > number else None

    def of_kind(self, kind: type[Leaf]) -> range:
        lowest, highest = _INITIALS[kind]
        return range(self._rank(bytes([lowest])), self._rank(bytes([highest + 1])))

    def kinds(self) -> list[range]:
        return list(map(self.of_kind, _INITIALS))

    def forget(self) -> None:
        self._blocks = {}

    def _rank(self, word: bytes) -> int:
        """How many words come before this one."""
        block = bisect_right(self._first_words, word) - 1
        return 0 if block < 0 else block * _BLOCK + bisect_left(self._block(block), word)

    def _block(self, number: int) -> list[bytes]:
        if (block := self._blocks.get(number)) is None:
            block = self._blocks[number] = self._sections.blob(self._name, number).split(_SEPARATOR)
        return block
