"""The interface between the rules and one way of storing formulas as triples."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence, Set
from typing import NamedTuple

from omsearch.objects import Compound, Leaf, Symbol
from omsearch.sparql.algebra import (
    Expression,
    Filter,
    Group,
    Literal,
    Namer,
    Term,
    Triple,
    Var,
    call,
)

RESULT = Var("result")
FORMULA = Var("formula")


class Estimate(NamedTuple):
    """For each row that goes into a step: how many rows come out, and how many lookups it takes."""

    rows: float
    cost: float


Estimator = Callable[[Triple, Set[Var]], Estimate]
"""Estimates a triple, given the variables that are bound before it."""

Pass = Callable[[Group, Set[Var]], Group]
"""Improves one group. The variables given are those that are also used outside it."""


class Encoding(ABC):
    """Turns conditions on parts, such as "this node applies sin", into the steps for one graph.

    An instance makes the fresh variables of one query, so it cannot be used for another.
    """

    selected: Var
    shares_equal_parts: bool
    describing: frozenset[Term] = frozenset()  # Predicates whose subjects are always parts.
    passes: Sequence[Pass] = ()
    nodeless: tuple[type[Leaf], ...] = (Symbol,)  # As whole formulas, these have no node.
    flat_paths = 0  # With fewer property paths than this, a group is not split up by EXISTS.
    counts_from_last = False  # Whether the last argument has `position` 1, not the first.

    def __init__(self) -> None:
        self.fresh = Namer(RESULT, FORMULA).fresh

    @abstractmethod
    def any_part(self, node: Var) -> Group: ...

    @abstractmethod
    def inner_part(self, node: Var) -> Group:
        """The node is a part of a formula, but not the whole."""

    @abstractmethod
    def whole_formula(self, node: Var, may_be_nodeless: bool) -> Group: ...

    @abstractmethod
    def below(self, node: Var, part: Var, strictly: bool) -> Group: ...

    @abstractmethod
    def leaf(self, node: Var, leaf: Leaf) -> Group: ...

    @abstractmethod
    def value(self, node: Var, kind: type[Leaf], value: Var) -> Group:
        """The node is of this kind. `value` is a variable's name, or a number's value."""

    def value_variable(self, node: Var) -> Var:
        """The variable to pass to `value`, if the caller goes on to test a number's value."""
        return self.fresh("value")

    def in_cd(self, node: Var, cd: str) -> Group:
        """The node is a symbol of this content dictionary. By default, its IRI tells."""
        text, sample = call("STR", node), Symbol.of(cd, "x").iri.removesuffix("x")
        tail = "/" + Symbol.of(cd, "x", "urn:").iri.removesuffix("x").rpartition("/")[2]
        in_dictionary = call("CONTAINS", text, Literal(tail))
        if not sample.endswith(tail):  # SBML's symbols have IRIs of another form.
            in_dictionary = call("||", in_dictionary, call("STRSTARTS", text, Literal(sample)))
        return (Filter(in_dictionary), *self.value(node, Symbol, self.fresh()))

    @abstractmethod
    def bare(self, node: Var, variable: Var) -> Group:
        """The node is this variable, perhaps with attributions."""

    @abstractmethod
    def compound(
        self, node: Var, kind: type[Compound], head: Var | Symbol, items: Sequence[Var] | None
    ) -> Group:
        """The node's first child is `head`. The others are exactly `items`, or anything if None."""

    @abstractmethod
    def argument(self, node: Var, slot: Var, item: Var) -> Group:
        """The item is an argument of the node. `slot` is its list cell or its predicate."""

    def precedes(self, slot: Var, other: Var) -> Group:
        """Two slots of one node differ. An encoding may also require that `slot` comes first."""
        return (Filter(call("!=", slot, other)),)

    @abstractmethod
    def sequence(self, node: Var, items: Sequence[Var | None]) -> Group:
        """The arguments are these, where None stands for any run."""

    @abstractmethod
    def position(self, node: Var, position: Var, item: Var) -> Group:
        """The item is the argument with this number, from 1."""

    def number(self, position: Var) -> Expression:
        """The integer for a variable that `position`, `boundary` or `arity` has bound."""
        return position

    @abstractmethod
    def boundary(self, node: Var, position: Var) -> Group:
        """Bind `position` to each place where a run can end: 0, and each argument's number."""

    @abstractmethod
    def arity(self, node: Var, arity: Var) -> Group: ...

    @abstractmethod
    def estimator(self, steps: Group) -> Estimator:
        """A function that estimates the rows and the cost of each triple in this group."""
