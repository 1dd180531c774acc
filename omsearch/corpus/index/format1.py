"""Reading format 1, in which each segment is a pyoxigraph store with a record of each formula.

Only the records are used. They are turned into columns in memory, each time the index is opened.
"""

import json

from omsearch.corpus.index.entries import Choices, DocumentEntry, FileEntry, SegmentEntry, Sources
from omsearch.corpus.index.fingerprints import Fingerprint
from omsearch.documents import Formula
from omsearch.errors import StoreError
from omsearch.graph import records
from omsearch.scopes import Scope

SUMMARY = "summary.json"  # Every segment has this file, and readers hold it.

_RECORD = "urn:omsearch:vocab#record"
_DEFINES = "functionDefinition "


def parse_manifest(body: bytes) -> tuple[list[SegmentEntry], Sources]:
    """Its lines are the segments, counts for planning queries, the sources, and dictionaries."""
    segments, _, (base, roots, folders, rows), dictionaries = map(json.loads, body.splitlines())
    files = []
    for path, named, format, fingerprint, formulas, problems, failed in rows:
        encoded = records.to_json(dictionaries[path]) if path in dictionaries else ""
        document = DocumentEntry("", formulas, problems, encoded)
        known = Fingerprint(*fingerprint)
        files.append(FileEntry(path, named, Choices(format), "", known, [document], failed))
    roots = {root: Choices(format) for root, format in roots.items()}
    return [SegmentEntry(*row) for row in segments], Sources(base, roots, folders, files)


def with_functions(formulas: list[Formula], earlier: list[Formula]) -> list[Formula]:
    """The formulas of one file, with the functions that their labels, and earlier ones, define."""
    defining = [each for each in [*earlier, *formulas] if each.label.startswith(_DEFINES)]
    scope = Scope({each.label.removeprefix(_DEFINES): each.object for each in defining[::-1]})
    return [formula._replace(scope=scope) for formula in formulas]


def read_records(path: str, count: int) -> list[str]:
    """Of a segment whose checksums are right. Formula 7 is the blank node `_:t7`."""
    from pyoxigraph import Literal, NamedNode, Store, __version__

    try:
        quads = Store.read_only(path).quads_for_pattern(None, None, None, NamedNode(_RECORD))
        texts = {str(q.subject): q.object.value for q in quads if isinstance(q.object, Literal)}
        return [texts[f"_:t{number}"] for number in range(count)]
    except (OSError, RuntimeError, KeyError) as error:
        raise StoreError(
            f"pyoxigraph {__version__} cannot read {path}, which is intact and has format 1"
            f" ({error}): run `omsearch index` to read the sources again, or install pyoxigraph 0.5"
            " and run `omsearch index --rebuild` once"
        ) from None
