"""The index: a manifest, and immutable segments that each hold some consecutive formulas.

`engine` searches it and `update` writes it. `docs/index.md` describes the files.
"""

from omsearch.corpus.index.engine import IndexEngine

__all__ = ["IndexEngine"]
