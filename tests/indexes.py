"""Small indexes for tests, and what it means for one to be right."""

from contextlib import closing
from pathlib import Path

from omsearch.corpus.index import IndexEngine, plan
from omsearch.formats.files import read_paths
from omsearch.patterns.prepared import prepare


def use_small_segments(set_attribute, size=100):
    set_attribute(plan, "SEGMENT_SIZE", size)


def write_models(folder, numbers, formulas=3):
    """POPCORN files, of which about three fill a small segment."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    for n in numbers:
        lines = [f"sin($x{n}) + {line} * $y^{n}\n" for line in range(formulas)]
        Path(folder, f"{n:03}.pop").write_text("".join(lines))


def read_formulas(*paths):
    return [formula for document in read_paths(paths) for formula in document.formulas]


def found(engine, pattern="?"):
    return list(engine.find(prepare(pattern), 0, None))


def indexed_formulas(folder):
    with closing(IndexEngine(str(folder))) as engine:
        return found(engine)


def segments_in(folder):
    return {path.name for path in Path(folder).glob("segment-*")}


def listed_segments(folder):
    with closing(IndexEngine(str(folder))) as engine:
        return [segment.entry.name for segment in engine.segments]


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}
