"""The derived graph of `omsearch.graph`. Queries on it select the formulas that are hits."""

from collections.abc import Mapping, Sequence

from omsearch.graph import keys
from omsearch.objects import Compound, Leaf, Symbol
from omsearch.sparql import runs
from omsearch.sparql.algebra import (
    Filter,
    Group,
    Literal,
    Same,
    Triple,
    Union,
    Values,
    Var,
    call,
    integer,
)
from omsearch.sparql.derived_terms import (
    ARITY,
    BARE,
    BELOW,
    FITS,
    KEY,
    PART,
    POSITION,
    ROOT,
    SHAPE,
    STRICTLY_BELOW,
    VALUE_OF,
    child,
    named,
)
from omsearch.sparql.encoding import FORMULA, Encoding, Estimator
from omsearch.sparql.passes.keys import use_keys
from omsearch.sparql.passes.whole_formulas import use_whole_formulas
from omsearch.sparql.statistics import Statistics


class DerivedEncoding(Encoding):
    selected = FORMULA
    shares_equal_parts = True
    passes = (use_keys, use_whole_formulas)

    def __init__(self, counts: Mapping[str, int]) -> None:
        super().__init__()
        self._counts = counts

    def any_part(self, node: Var) -> Group:
        return (Triple(FORMULA, PART, node),)

    def inner_part(self, node: Var) -> Group:
        top = self.fresh("top")
        return (*self.any_part(node), Triple(FORMULA, ROOT, top), Filter(call("!=", node, top)))

    def whole_formula(self, node: Var, may_be_nodeless: bool) -> Group:
        return (Triple(FORMULA, ROOT, node),)

    def below(self, node: Var, part: Var, strictly: bool) -> Group:
        return (Triple(node, STRICTLY_BELOW if strictly else BELOW, part),)

    def leaf(self, node: Var, leaf: Leaf) -> Group:
        return (Same(node, named(keys.leaf_token(leaf))),)

    def value(self, node: Var, kind: type[Leaf], value: Var) -> Group:
        return (Triple(node, VALUE_OF[kind], value),)

    def in_cd(self, node: Var, cd: str) -> Group:
        return (Triple(node, VALUE_OF[Symbol], Literal(cd)),)

    def bare(self, node: Var, variable: Var) -> Group:
        return (Triple(node, BARE, variable),)

    def compound(
        self, node: Var, kind: type[Compound], head: Var | Symbol, items: Sequence[Var] | None
    ) -> Group:
        edges = [Triple(node, child(at), item) for at, item in enumerate(items or (), 1)]
        arity = None if items is None else len(items)
        if isinstance(head, Var):
            form = keys.form_token(kind, None, arity)
            edges.insert(0, Triple(node, child(0), head))
        elif arity is None:
            form = keys.form_token(kind, keys.leaf_token(head), None)
        else:
            exact = keys.shape_token(kind, keys.leaf_token(head), arity)
            return (Triple(node, SHAPE, named(exact)), *edges)
        shape = self.fresh("shape")
        return (Triple(node, SHAPE, shape), Triple(shape, FITS, named(form)), *edges)

    def argument(self, node: Var, slot: Var, item: Var) -> Group:
        predicates = (child(0), SHAPE, KEY)
        return (Triple(node, slot, item), Filter(call("NOT IN", slot, *predicates)))

    def sequence(self, node: Var, items: Sequence[Var | None]) -> Group:
        return runs.in_order(self, node, items, child)

    def position(self, node: Var, position: Var, item: Var) -> Group:
        slot = self.fresh("slot")
        return (*self.argument(node, slot, item), Triple(slot, POSITION, position))

    def boundary(self, node: Var, position: Var) -> Group:
        at_start = (Values(position, (integer(0),)),)
        return (Union((at_start, self.position(node, position, self.fresh()))),)

    def arity(self, node: Var, arity: Var) -> Group:
        shape = self.fresh("shape")
        return (Triple(node, SHAPE, shape), Triple(shape, ARITY, arity))

    def estimator(self, steps: Group) -> Estimator:
        return Statistics(self._counts, steps).estimate
