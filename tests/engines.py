"""Each way to answer a pattern, giving raw answers that the direct matcher has not touched."""

import pyoxigraph
import rdflib

from omsearch import to_sparql
from omsearch.corpus.store import FormulaStore
from omsearch.formats.rdf.literals import from_literal
from omsearch.graph.canonical import CanonicalContainers, CanonicalEncoder
from omsearch.graph.derived import DerivedGraph
from omsearch.objects import Leaf, Symbol
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.prepared import prepare
from omsearch.sparql.compiler import compile_derived, compile_embedded
from omsearch.sparql.writer import write
from omsearch.time_limit import NO_LIMIT
from tests.searches import as_document


class CanonicalGraph:
    encoder, vocabulary, nodeless = CanonicalEncoder, "numerateweb", Symbol

    def __init__(self, formulas):
        self.formulas = formulas
        self._encoder = self.encoder()
        encoded = [self._encoder.formula(formula) for formula in as_document(formulas).formulas]
        self._tops = [top for top, _ in encoded]
        self.text = "".join(f"{s} {p} {o} .\n" for _, triples in encoded for s, p, o in triples)

    def matching_parts(self, pattern):
        """The nodes of the parts that the direct matcher finds."""
        matcher = Matcher(prepare(pattern).tree)
        return {
            self._part(match.part) if match.path or isinstance(match.part, self.nodeless) else top
            for formula, top in zip(self.formulas, self._tops, strict=True)
            for match in matcher.matches(formula)
        }

    def _part(self, part):
        return self._encoder.part(part)

    def _answers(self, terms):
        return _without_repeats(terms)

    def on_oxigraph(self, pattern, raw):
        store = pyoxigraph.Store()
        store.load(self.text, pyoxigraph.RdfFormat.N_TRIPLES)
        rows = store.query(to_sparql(pattern, raw=raw, vocabulary=self.vocabulary))
        return self._answers([str(row["result"]) for row in rows])

    def on_rdflib(self, pattern, raw):
        graph = rdflib.Graph().parse(data=self.text, format="nt")
        rows = graph.query(to_sparql(pattern, raw=raw, vocabulary=self.vocabulary))
        return self._answers([row.result.n3() for row in rows])


class ContainerGraph(CanonicalGraph):
    """Here an answer may be a literal. Each engine spells those in its own way."""

    encoder, vocabulary, nodeless = CanonicalContainers, "containers", Leaf

    def _part(self, part):
        return _respelt(super()._part(part))

    def _answers(self, terms):
        return _without_repeats([_respelt(term) for term in terms])


def _respelt(term):
    if not term.startswith('"'):
        return term
    [triple] = pyoxigraph.parse(f"[] a {term} .", pyoxigraph.RdfFormat.TURTLE)
    return from_literal(triple.object.value, triple.object.datatype.value), triple.object.datatype


def on_derived_graph(formulas, pattern, raw):
    """The lines of the hits, by standard SPARQL on the graph that `publish` writes."""
    graph, store = DerivedGraph(), pyoxigraph.Store()
    lines = [line for n, obj in enumerate(formulas, 1) for line in graph.add(f"<line:{n}>", obj)]
    store.load("".join(lines), pyoxigraph.RdfFormat.N_TRIPLES)
    rows = store.query(write(compile_derived(prepare(pattern).tree, graph.counts(), raw=raw)))
    return sorted(_without_repeats([int(row[0].value.removeprefix("line:")) for row in rows]))


def on_embedded_store(formulas, pattern, counts=None):
    """The lines of the hits. `counts` replace the true statistics, to force other plans."""
    store = FormulaStore(formulas)
    query = compile_embedded(prepare(pattern).tree, counts or store.counts)
    return sorted(n + 1 for n in _without_repeats(store.select(write(query, lateral=True))))


def on_files(formulas, pattern):
    """The lines of the hits, where the matcher may settle what SPARQL has only narrowed."""
    return [n + 1 for n in FormulaStore(formulas).hits(prepare(pattern).tree, NO_LIMIT)]


def _without_repeats(answers):
    assert len(set(answers)) == len(answers)
    return set(answers)
