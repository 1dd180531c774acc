"""The sizes past which input is refused. `docs/formats.md` lists them for users."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from omsearch.errors import LimitError

MAX_DEPTH = 2_000  # libxml2 stops at 2,048 levels, whatever it is told.
MAX_PARTS = 5_000_000  # In one formula, with its references expanded.
MAX_WRITTEN_PARTS = 1_500_000  # In one formula, as it is written. Each takes about 1 kB to index.
MAX_DIGITS = 100_000
MAX_PATTERN_PARTS = 500
MAX_PATTERN_DEPTH = 100
MAX_QUERY_BRANCHES = 256  # Alternatives that share placeholders multiply.

# With --algebra:
MAX_CALL_GROWTH = 20_000  # Parts that expanding its calls may add to a formula.
MAX_CALL_DEPTH = 200
MAX_ALGEBRA_STEPS = 200_000  # To match one formula.
MAX_ALGEBRA_SHARINGS = 1_000  # Ways to share operands among placeholders that a condition tries.

MAX_STORED_PARTS = 100_000  # A larger formula goes into no triple store, at some 4 kB a part.

# A file may grow this many times over as it is unpacked, or as its shared parts are expanded.
MAX_GZIP_GROWTH = 100
MAX_SHARING_GROWTH = 20
FREE_GZIP_BYTES = 100_000_000  # Up to this size, gzip and zip may grow at any rate.
MAX_ARCHIVE_DEPTH = 4  # Of zip archives within one another.

# LaTeX's macros may add this many tokens to a formula, and so many more for each of its own.
FREE_MACRO_TOKENS = 5_000
MAX_MACRO_GROWTH = 50
MAX_WRITTEN_DEPTH = 300  # Of brackets, scripts and operators in LaTeX or Presentation MathML.

# Not far past these, pyoxigraph's parsers run out of stack or memory and take the process along.
MAX_RDF_NESTING = 256  # Of JSON-LD's brackets, and of triples within triples.
MAX_JSONLD_KEYS = 5_000  # In one JSON object.

_FRAMES_PER_LEVEL = 8

_has_no_corpus = ContextVar("has_no_corpus", default=False)


def check_written_parts(count: int) -> None:
    """Readers call this while they count, so that they stop before memory runs out."""
    limit = MAX_PARTS if _has_no_corpus.get() else MAX_WRITTEN_PARTS
    if count > limit:
        raise LimitError(f"a formula is written with more than {limit:,} parts")


@contextmanager
def without_a_corpus() -> Iterator[None]:
    """`MAX_WRITTEN_PARTS` keeps a search near 2 GB. What is only converted may have `MAX_PARTS`."""
    token = _has_no_corpus.set(True)
    try:
        yield
    finally:
        _has_no_corpus.reset(token)


def allow_deep_recursion() -> None:
    """Let Python functions recurse over an object of `MAX_DEPTH`.

    Calls from Python to Python use no C stack, so this is safe as long as the recursion does not
    pass through C: use list comprehensions there, not `map`, generators or `functools.cache`.
    """
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 1_000 + MAX_DEPTH * _FRAMES_PER_LEVEL))
