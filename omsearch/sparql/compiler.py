"""From a checked pattern to a query."""

from collections.abc import Mapping

from omsearch.formats.rdf.vocabulary import MATH
from omsearch.objects import Leaf
from omsearch.patterns import tree
from omsearch.patterns.tree import Pattern
from omsearch.sparql.algebra import Group, Query, union
from omsearch.sparql.derived import DerivedEncoding
from omsearch.sparql.encoding import FORMULA, RESULT, Encoding
from omsearch.sparql.optimizer import optimize
from omsearch.sparql.passes.merge import merge_rows
from omsearch.sparql.rules import At, translate
from omsearch.sparql.scopes import resolve_names


def compile_plain(pattern: Pattern, *, raw: bool = False, namespace: str = MATH) -> Query:
    """A query for the matching parts, `?result`, in plain OpenMath-RDF."""
    from omsearch.sparql.plain import PlainEncoding

    compares_nodes = needs_canonical_data(pattern)
    steps = _for_any_engine(pattern, PlainEncoding(namespace, compares_nodes), raw)
    return Query(RESULT, steps, _canonical_data() if compares_nodes else ())


def compile_containers(pattern: Pattern, *, raw: bool = False) -> Query:
    """A query for the matching parts, `?result`, in the container encoding."""
    from omsearch.sparql.containers import ContainerEncoding, caveats

    compares_nodes = needs_canonical_data(pattern)
    steps = _for_any_engine(pattern, ContainerEncoding(compares_nodes), raw)
    comments = _canonical_data("--vocabulary containers ") if compares_nodes else ()
    return Query(RESULT, steps, (*comments, *caveats(steps)))


def _for_any_engine(pattern: Pattern, encoding: Encoding, raw: bool) -> Group:
    from omsearch.sparql.passes.nest import nest_tests
    from omsearch.sparql.passes.tidy import factor, gather, renumber

    branches = _translate(pattern, encoding)
    steps = union(branches) if raw else factor([*map(gather, optimize(branches, encoding))])
    return renumber(nest_tests(steps, encoding.fresh))


def compile_derived(pattern: Pattern, counts: Mapping[str, int], *, raw: bool = False) -> Query:
    """A query for the hits, `?formula`, in a derived graph with these counts."""
    encoding = DerivedEncoding(counts)
    branches = _translate(pattern, encoding)
    return Query(encoding.selected, union(branches if raw else optimize(branches, encoding)))


def compile_embedded(pattern: Pattern, counts: Mapping[str, int]) -> Query:
    """Like `compile_derived`, for pyoxigraph. Write it with LATERAL, which fixes the join order."""
    encoding = DerivedEncoding(counts)
    branches = optimize(_translate(pattern, encoding), encoding)
    return Query(FORMULA, union(merge_rows(branch, FORMULA) for branch in branches))


def _canonical_data(flags: str = "") -> tuple[str, ...]:
    return (
        "A repeated placeholder is compared by node, so this query needs canonical data, in which",
        f"equal parts are one node: omsearch convert --canonical {flags}--to turtle PATH",
    )


def needs_canonical_data(pattern: Pattern) -> bool:
    return bool(tree.repeated_names(pattern) - _variable_names(pattern))


def _variable_names(pattern: Pattern) -> frozenset[str]:
    """The repeated placeholders that must match a bound variable, as ?x in `?x -> sin(?x)`.

    A query compares these by the variable's name and not by node, so it needs no canonical data.
    """
    return tree.repeated_names(pattern) & {
        node.pattern.name
        for node in tree.walk(pattern, skip=(tree.AnyOf, tree.NoneOf))
        if isinstance(node, tree.BoundVariable) and isinstance(node.pattern, tree.Bind)
    }


def _translate(pattern: Pattern, encoding: Encoding) -> list[Group]:
    by_name = frozenset() if encoding.shares_equal_parts else _variable_names(pattern)
    if not tree.mentions_root(pattern):
        starts = [(encoding.any_part(RESULT), False)]
    else:
        starts = [(encoding.whole_formula(RESULT, _may_be(encoding.nodeless, pattern)), True)]
        if not isinstance(pattern, tree.Root):
            starts.append((encoding.inner_part(RESULT), False))
    branches = []
    for start, is_root in starts:
        at = At(RESULT, is_root, encoding, tree.repeated_names(pattern), by_name)
        branches += resolve_names(start + translate(pattern, at), encoding)
    return branches


def _may_be(kinds: tuple[type[Leaf], ...], pattern: Pattern) -> bool:
    """False only if the pattern cannot match a leaf of these kinds."""
    match pattern:
        case tree.Exactly(leaf):
            return isinstance(leaf, kinds)
        case tree.Structure() | tree.Descendant():
            return False
        case tree.AnyOf(options):
            return any(_may_be(kinds, each) for each in options)
        case tree.AllOf(patterns) | tree.Root(patterns) | tree.SelfOrDescendant(patterns):
            return all(_may_be(kinds, each) for each in patterns)
    return True
