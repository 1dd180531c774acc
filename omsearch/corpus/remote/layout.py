"""What a published graph holds besides canonical OpenMath-RDF and the derived triples.

A formula's *record* is the whole formula as JSON. It is written first, and marks the formula as
published rather than plain. Its *place* is a key that sorts by file and line. It is written last,
and only a formula with a place is a hit. Both are ASCII strings, so that no server can round a
number in them or change their spelling.
"""

import json
from hashlib import blake2b

from omsearch.corpus.remote.endpoint import Endpoint, Select, values
from omsearch.documents import Formula
from omsearch.formats.rdf.vocabulary import FORMULA, OMSEARCH, OWN
from omsearch.graph import records
from omsearch.graph.keys import RECORD

VERSION = "1"  # Of this layout, the records, `graph.keys` and `graph.canonical`.
VERSION_OF_GRAPH = f"<{OWN}graph> <{OMSEARCH}version>"
NO_PLAIN_FORMULAS = f"<{OWN}graph> a <{OMSEARCH}OnlyPublished>"  # Added by hand, if at all.
PLACE = OMSEARCH + "place"
TOKEN_OF = OMSEARCH + "token"  # From a symbol to its node in the derived graph.

_PIECE = 30_000  # Characters of a record in one literal.
_MORE = "+"  # Ends each piece but the last, which ends in a bracket.
_SORTED_BYTES = 250  # Of a source's name. Virtuoso cannot sort long strings.


def check_version(endpoint: Endpoint) -> bool:
    """Whether anything was published to the graph. Refuses a layout other than ours."""
    rows = endpoint.some_rows(Select("DISTINCT ?version", f"{VERSION_OF_GRAPH} ?version"))
    if others := {values(row)[0] for row in rows} - {VERSION}:
        raise endpoint.failure(
            f"holds a graph published in format {max(others)[:20]}, and this omsearch knows format "
            f"{VERSION}: upgrade omsearch, or publish to another graph"
        )
    return bool(rows)


def derived_node(content: tuple[str, ...]) -> str:
    return f"<{named_node('node', ' '.join(content))}>"


def named_node(kind: str, content: str) -> str:
    return f"{OWN}{kind}:{blake2b(content.encode(), digest_size=16).hexdigest()}"


def place(top: str, formula: Formula) -> str:
    """The source in hexadecimal, the line and the top node's name, joined by dots."""
    return f"{place_prefix(formula.source)}.{formula.line or 0:010}.{top.removeprefix(FORMULA)}"


def place_prefix(source: str) -> str:
    """If a formula's source starts with this text, its place starts with the result."""
    return source.encode(errors="backslashreplace").replace(b"/", b"\0")[:_SORTED_BYTES].hex()


def place_triple(place: str) -> str:
    return f'<{top_at(place)}> <{PLACE}> "{place}" .\n'


def source_at(place: str) -> str | None:
    """None if the source's name is too long for a place. Then only the record has all of it."""
    try:
        path = bytes.fromhex(place.partition(".")[0])
        return path.replace(b"\0", b"/").decode() if len(path) < _SORTED_BYTES else None
    except ValueError:
        return None


def top_at(place: str) -> str:
    return FORMULA + place.rpartition(".")[2]


def piece_node(top: str, number: int) -> str:
    return f"{top}/{number}" if number else top


def record_lines(top: str, formula: Formula) -> list[str]:
    return text_lines(top, records.encode(formula))


def text_lines(node: str, text: str) -> list[str]:
    """A JSON array as the record of a node, in pieces that any server can hold."""
    pieces = [text[at : at + _PIECE] + _MORE for at in range(0, len(text), _PIECE)]
    pieces[-1] = pieces[-1].removesuffix(_MORE)
    return [
        f"<{piece_node(node, number)}> <{RECORD}> {json.dumps(piece)} .\n"
        for number, piece in enumerate(pieces)
    ]


def is_last(piece: str) -> bool:
    return not piece.endswith(_MORE)


def joined(pieces: list[str]) -> str:
    return "".join(piece.removesuffix(_MORE) for piece in pieces)
