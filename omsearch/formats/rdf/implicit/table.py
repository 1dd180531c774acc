"""The table of implicit constructors: `constructors.toml`, and users' files in the same format."""

import os
import re
import tomllib
import zlib
from collections.abc import Iterator, Mapping
from functools import lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from pyoxigraph import Store

from omsearch.errors import OmsearchError, ReadError
from omsearch.formats import popcorn
from omsearch.formats.rdf.vocabulary import RDF, is_plain_iri
from omsearch.objects import (
    Application,
    Attribution,
    Float,
    Integer,
    OMObject,
    String,
    Symbol,
    Variable,
)
from omsearch.pattern_symbols import ANY_RUN, BIND

FIRST_TRIPLE = ("_subject", "_predicate", "_object")  # Every entry's query also binds these.
_SECTIONS = ("prefixes", "expressions", "statements")


class Entry(NamedTuple):
    template: Application
    names: list[str]  # Those that the template uses.
    query: str


class ConstructorTable(NamedTuple):
    """Entries are in the order in which they are tried."""

    prefixes: dict[str, str]
    expressions: list[Entry]
    statements: list[Entry]


def placeholder(obj: OMObject) -> tuple[str, bool] | None:
    """The name in `?x` or `??x`, and whether it is a run."""
    match obj:
        case Attribution(Variable(name), [(key, _)]) if key == BIND:
            return name, False
        case Attribution(target, [(key, String(name))]) if (target, key) == (ANY_RUN, BIND):
            return name, True
    return None


def format_of(path: str) -> str:
    """A table as the name of a format. That changes with the table, so an index notices an edit."""
    path = os.path.abspath(re.sub(r"#\w+$", "", path))
    format = f"{path}#{zlib.crc32(_text(path).encode()):08x}"
    load_table(format)  # So that a mistake is reported once, and not for each file.
    return format


@lru_cache(maxsize=8)
def load_table(format: str) -> ConstructorTable:
    if format == "owl":
        resource = files(__package__) / "constructors.toml"
        return _read(resource.read_text("utf-8"), resource.name, ConstructorTable({}, [], []))
    path = format.rpartition("#")[0]
    return _read(_text(path), path, load_table("owl"))


def _text(path: str) -> str:
    try:
        with open(path, encoding="utf-8-sig") as file:
            return file.read()
    except OSError as error:
        raise ReadError(error.strerror or str(error), path) from None
    except UnicodeDecodeError:
        raise ReadError("a table of constructors must be saved as UTF-8", path) from None


def _read(text: str, source: str, base: ConstructorTable) -> ConstructorTable:
    try:
        sections = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ReadError(f"this is not TOML: {error}", source) from None
    for name, section in sections.items():
        if name not in _SECTIONS or not isinstance(section, dict):
            known = ", ".join(f"[{each}]" for each in _SECTIONS)
            raise ReadError(f"{name!r} is not a section; entries go under {known}", source)
    prefixes = {**base.prefixes, **sections.get("prefixes", {})}
    for name, iri in prefixes.items():
        if not (re.fullmatch(r"[A-Za-z]\w*", name) and type(iri) is str and is_plain_iri(iri)):
            example = 'ex = "http://example.org/"'
            raise ReadError(
                f"in [prefixes], {name!r}: write a word and an IRI, as {example}", source
            )

    def entries(section: str) -> Iterator[Entry]:
        for template, value in sections.get(section, {}).items():
            try:
                for triples in value if isinstance(value, list) else [value]:
                    yield _entry(template, triples, prefixes)
            except OmsearchError as error:
                raise ReadError(f"in [{section}], {template!r}: {error}", source) from None

    expressions = [*entries("expressions"), *base.expressions]
    return ConstructorTable(prefixes, expressions, [*entries("statements"), *base.statements])


def _entry(text: str, triples: Any, prefixes: Mapping[str, str]) -> Entry:
    template = popcorn.parse(text)
    first = isinstance(triples, str) and re.match(_FIRST, triples)
    if not (isinstance(template, Application) and first):
        example = "'ex:f(?a)' = '?x a ex:F ; ex:argument ?a'"
        raise OmsearchError(
            f"write an application, and triples that begin with a plain one: {example}"
        )
    if re.search(r"(?i)(?<![a-z_?$:/#])service\b", triples):
        raise OmsearchError("SERVICE is refused, because reading a file never uses the network")
    terms = [f"<{RDF}type>" if term == "a" else term for term in first.groups()]
    binds = " ".join(f"BIND ({t} AS ?{name})" for t, name in zip(terms, FIRST_TRIPLE, strict=True))
    query = f"SELECT * {{ {{ {triples}\n}} {binds} }}"
    query = "".join(f"PREFIX {name}: <{iri}> " for name, iri in prefixes.items()) + query
    try:
        variables = Store().query(query).variables  # type: ignore[union-attr]
    except SyntaxError as error:
        cause = re.sub(r"^error at \S+ ", "", error.msg).partition("\n")[0][:100]
        raise OmsearchError(f"the triples are not SPARQL, or lack a prefix: {cause}") from None
    if missing := set(_names(template)) - {variable.value for variable in variables}:
        raise OmsearchError(f"the triples have no ?{min(missing)}")
    return Entry(template, [*_names(template)], query)


_TERM = r"(\?\w+|<[^<>\s]*>|\w*:[\w.-]*[\w-]|a|true|false)"
_FIRST = rf"\s*(\?\w+)\s+{_TERM}\s+{_TERM}(?![^\s;,.])"


def _names(template: OMObject) -> Iterator[str]:
    if found := placeholder(template):
        yield found[0]
    elif isinstance(template, Variable):
        yield template.name
    elif isinstance(template, Application):
        for child in template.children:
            yield from _names(child)
    elif not isinstance(template, Symbol | Integer | Float | String):
        raise OmsearchError(f"{template} is no application, placeholder, symbol, number or string")
