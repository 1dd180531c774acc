"""The LALR parser. Building its tables takes as long as a search, so they are kept in the cache."""

import hashlib
import io
from contextlib import suppress
from functools import cache
from pathlib import Path

import lark

from omsearch.cache import cache_folder
from omsearch.formats.popcorn.builder import Builder


@cache
def lalr_parser() -> lark.Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    version = _digest(f"{lark.__version__} {Builder} {grammar}".encode())
    path = cache_folder() / f"popcorn-{version[:16]}.tables"
    with suppress(OSError):
        checksum, _, tables = path.read_bytes().partition(b"\n")
        if checksum == _digest(tables).encode():
            return lark.Lark.load(io.BytesIO(tables))
    parser = lark.Lark(
        grammar,
        start="formula",
        parser="lalr",
        lexer="basic",
        keep_all_tokens=True,
        transformer=Builder(),
    )
    with suppress(OSError):
        _save(parser, path)
    return parser


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _save(parser: lark.Lark, path: Path) -> None:
    """Write the tables with a checksum, which detects damage and two processes writing at once."""
    tables = io.BytesIO()
    parser.save(tables)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(_digest(tables.getvalue()).encode() + b"\n" + tables.getvalue())
