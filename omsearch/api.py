"""The functions that `omsearch` exports. Each imports what only it needs, for a quick start."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Unpack

from omsearch import formats
from omsearch.corpus.corpus import Corpus
from omsearch.corpus.given import Given, paths_and_objects
from omsearch.corpus.source import TIMEOUT, Source
from omsearch.errors import OmsearchError
from omsearch.formats.rdf import CONTAINERS
from omsearch.formats.rdf.vocabulary import MATH, MATH_OPENMATH
from omsearch.limits import without_a_corpus
from omsearch.objects import OMObject
from omsearch.pattern_symbols import local_names
from omsearch.patterns.prepared import Options, as_object, prepare
from omsearch.sympy_bridge import object_for

if TYPE_CHECKING:
    from omsearch.patterns.conditions.ontology import OntologySpec
    from omsearch.patterns.implication import Implication
    from omsearch.rules.named_rule import Findings

NOTATIONS = ("presentation", "latex", "text")
VOCABULARIES = {"numerateweb": MATH, "openmath": MATH_OPENMATH}

_NO_QUERY_FOR_ALGEBRA = (
    "--algebra cannot be compiled: it matches normal forms, which plain OpenMath-RDF does not hold."
    " Publish the formulas, and use `omsearch search --algebra --endpoint URL`"
)


@without_a_corpus()
def parse(text: str) -> OMObject:
    """The OpenMath object, or pattern, that some POPCORN stands for."""
    return as_object(text)


@without_a_corpus()
def loads(text: str | bytes, format: str | None = None) -> OMObject:
    """One object in any format that omsearch reads, told by content unless `format` says."""
    if not isinstance(text, str | bytes):
        raise OmsearchError(f"loads takes text or bytes, not {type(text).__name__}")
    return formats.loads(text, format)


@without_a_corpus()
def dumps(obj: OMObject | str, format: str = "popcorn", *, vocabulary: str | None = None) -> str:
    """The object in any format that `omsearch convert` writes. RDF may have a `vocabulary`."""
    obj = as_object(obj)
    name = formats.format_name(format, (*formats.WRITABLE, *NOTATIONS, "dot"))
    if vocabulary and name not in formats.RDF_SYNTAXES:
        raise OmsearchError(f"a vocabulary is for RDF, not for {name}")
    if name in NOTATIONS:
        from omsearch.render import render

        return render(obj, name)
    if name == "dot":
        from omsearch.render.dot import to_dot

        return to_dot([obj], shared=False)
    return formats.dumps(obj, name, vocabulary)


def to_sparql(
    pattern: OMObject | str,
    *,
    raw: bool = False,
    vocabulary: str = "numerateweb",
    **options: Unpack[Options],
) -> str:
    """SPARQL 1.1 that selects the matching parts of plain OpenMath-RDF as `?result`.

    With `raw`, the query before it is optimized. `vocabulary` tells which namespace the graph uses,
    "numerateweb" or "openmath", or that it is not OpenMath-RDF but has "containers".
    """
    from omsearch.sparql.compiler import compile_containers, compile_plain
    from omsearch.sparql.writer import write

    namespace = VOCABULARIES.get(vocabulary, vocabulary)
    if namespace not in (*VOCABULARIES.values(), CONTAINERS):
        choices = f"{', '.join(VOCABULARIES)} or {CONTAINERS}"
        raise OmsearchError(f"unknown vocabulary {vocabulary!r}: choose {choices}")
    prepared = prepare(pattern, **options)
    prepared.refuse_algebra(_NO_QUERY_FOR_ALGEBRA)
    if names := local_names(prepared.written):
        name = min(map(str, names))
        raise OmsearchError(f"only a search can look {name} up: in a query, write its <IRI>")
    prepared.refuse_condition(
        "--where cannot be compiled: a condition asks what a document declares, which plain"
        " OpenMath-RDF does not hold. Compile the pattern alone, or use `omsearch search --where`"
    )
    if vocabulary == CONTAINERS:
        return write(compile_containers(prepared.tree, raw=raw))
    return write(compile_plain(prepared.tree, raw=raw, namespace=namespace), math=namespace)


def load(*given: Given, format: str | None = None, types: Iterable[str] | str = ()) -> Corpus:
    """The formulas of these files and folders, in memory, followed by any objects that are given.

    An argument is a path, an OpenMath object, a SymPy expression, or an iterable of those. With
    none, this loads the content dictionaries that `omsearch fetch` has downloaded or, failing that,
    the starter formulary. What cannot be read inside a folder or file is in `corpus.problems`.
    With `types`, such as `["latex", "markdown"]`, other files in the folders are left out.
    """
    from omsearch.corpus.default import default_corpus
    from omsearch.formats.types import type_names

    format = format and formats.format_name(format, formats.READABLE)
    paths, objects = paths_and_objects(given or [default_corpus()[0]])
    return Corpus(Source(paths, format, types=type_names(types), objects=objects).open())


def open_index(folder: str | os.PathLike[str]) -> Corpus:
    """The index that `omsearch index` wrote, as it is now: later updates do not disturb it."""
    if not isinstance(folder, str | os.PathLike):
        raise OmsearchError(f"expected the path of an index, not {type(folder).__name__}")
    return Corpus(Source(index=os.fspath(folder)).open())


def connect(url: str, *, graph: str | None = None, timeout: float = TIMEOUT) -> Corpus:
    """The OpenMath-RDF at a SPARQL endpoint. `timeout` is in seconds, for each request."""
    return Corpus(Source(endpoint=url, graph=graph, timeout=timeout).open())


def rewrite(
    pattern: OMObject | str,
    template: OMObject | str,
    formula: OMObject | str,
    *,
    repeat: bool = False,
    **options: Unpack[Options],
) -> OMObject:
    """The formula with each outermost match replaced. With `repeat`, until nothing changes."""
    from omsearch.rewriting.rule import Rule

    template = object_for(template, is_pattern=False) or template
    rule = Rule(prepare(pattern, **options), as_object(template))
    return rule.rewrite(as_object(formula), repeat=repeat)


def check(
    rules: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    corpus: Corpus | Given,
    *,
    ontology: OntologySpec = None,
    dictionaries: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = (),
    timeout: float | None = None,
) -> Findings:
    """What some packs or TOML files of rules find in a `Corpus`, or in whatever `load` takes.

    `dictionaries` are paths of content dictionaries and signatures to consult. The result is a
    list, whose `warnings` tell what could not be checked.
    """
    from omsearch.formats.files import read_paths
    from omsearch.rules.rulebook import Rulebook
    from omsearch.rules.running import all_findings
    from omsearch.time_limit import TimeLimit

    book = Rulebook(_paths(rules), ontology)
    corpus = corpus if isinstance(corpus, Corpus) else load(corpus)
    consulted = list(read_paths(_paths(dictionaries)))
    return all_findings(book, corpus._engine, consulted, TimeLimit(timeout))


def _paths(given: Any) -> list[str | os.PathLike[str]]:
    is_one = isinstance(given, str) or not isinstance(given, Iterable)
    paths: list[Any] = [given] if is_one else list(given)
    if wrong := [each for each in paths if not isinstance(each, str | os.PathLike)]:
        raise OmsearchError(f"expected a name or a path, not {type(wrong[0]).__name__}")
    return paths


def implies(p: OMObject | str, q: OMObject | str, **options: Unpack[Options]) -> Implication:
    """Whether every formula that `p` finds is also found by `q`. The options apply to both.

    The result is true only if that is proved. Its `holds` is True, False, or None if omsearch
    cannot tell. If it is False, `counterexample` is a formula that only `p` finds.
    """
    from omsearch.patterns.implication import implication

    return implication(prepare(p, **options), prepare(q, **options))
