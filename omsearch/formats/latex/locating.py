"""Where a part of a formula stands in its LaTeX, so that a match can be shown in colour."""

from omsearch.errors import LimitError
from omsearch.formats.latex import read_display
from omsearch.formats.latex.tokens import PlacedText, tokenize_with_places
from omsearch.objects import OMObject

_MOST_TOKENS = 150


def locate(written: str, part: OMObject) -> tuple[int, int]:
    """The offsets of a shortest stretch that still has this part when it is read by itself.

    Atoms keep no offsets, as that would slow every search. Where trying does not tell, because of
    an author's macro or the formula's length, the stretch is the whole text.
    """

    def has_part(start: int, end: int) -> bool:
        try:
            passages = read_display(written[start:end], {})
            return any(part in passage.object.parts() for passage in passages)
        except LimitError:
            return False

    tokens = [t for t in tokenize_with_places(written) if isinstance(t, PlacedText) and t.strip()]
    if len(tokens) > _MOST_TOKENS or not has_part(0, len(written)):
        return 0, len(written)
    starts = [token.start for token in tokens]
    end = next(end for t in tokens if has_part(0, end := t.start + len(t)))
    start = next((start for start in starts[::-1] if start < end and has_part(start, end)), 0)
    # The reader overlooks a brace that is never closed.
    for token in tokens:
        is_open = written.count("{", start, end) > written.count("}", start, end)
        if token.start >= end and token == "}" and is_open:
            end = token.start + 1
    return start, end
