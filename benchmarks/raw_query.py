"""The unoptimized query on a canonical store on disk."""

from multiprocessing import TimeoutError, get_context
from pathlib import Path

from pyoxigraph import RdfFormat, Store

from benchmarks.measuring import OMSEARCH, best_of, run
from omsearch import to_sparql

GIVE_UP = 2.0  # Seconds. A query that is cut off counts as this, which understates the gain.


def build_store(files: Path, folder: Path) -> None:
    triples = run(*OMSEARCH, "convert", files, "--canonical", "--to", "ntriples")
    store = Store(folder)
    store.bulk_load(triples, RdfFormat.N_TRIPLES)
    store.optimize()


def time_raw_query(folder: Path, pattern: str) -> float:
    with get_context("spawn").Pool(1) as pool:  # Only a process can be stopped in mid-query.
        try:
            return pool.apply_async(_time, (folder, pattern)).get(GIVE_UP + 1)
        except TimeoutError:
            return GIVE_UP


def _time(folder: Path, pattern: str) -> float:
    store, query = Store.read_only(str(folder)), to_sparql(pattern, raw=True)
    first = best_of(1, lambda: list(store.query(query))).seconds
    return first if first > GIVE_UP / 5 else best_of(2, lambda: list(store.query(query))).seconds
