"""Find mathematical formulas by their structure.

These names are the whole public interface; `docs/api.md` describes it.
"""

from omsearch.api import (
    check,
    connect,
    dumps,
    implies,
    load,
    loads,
    open_index,
    parse,
    rewrite,
    to_sparql,
)
from omsearch.corpus.corpus import Corpus
from omsearch.corpus.hit import Hit
from omsearch.errors import OmsearchError

__version__ = "0.1.0"

__all__ = [
    "Corpus",
    "Hit",
    "OmsearchError",
    "check",
    "connect",
    "dumps",
    "implies",
    "load",
    "loads",
    "open_index",
    "parse",
    "rewrite",
    "to_sparql",
]
