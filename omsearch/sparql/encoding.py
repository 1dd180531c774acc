"""What the rules and passes need to know of how a graph holds formulas."""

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
    """What a step does to each row that reaches it. The unit of cost is one lookup."""

    rows: float
    cost: float


Estimator = Callable[[Triple, Set[Var]], Estimate]
"""Estimates a triple, given the variables that are bound before it."""

Pass = Callable[[Group, Set[Var]], Group]
"""Improves one group. The variables given are those that are also used outside it."""


class Encoding(ABC):
    """Spells statements about parts as steps. One instance serves one query."""

    selected: Var
    shares_equal_parts: bool
    describing: frozenset[Term] = frozenset()  # Predicates whose subjects are always parts.
    passes: Sequence[Pass] = ()
    nodeless: tuple[type[Leaf], ...] = (Symbol,)  # Leaves that have no top node as formulas.
    flat_paths = 0  # A group with fewer property paths is left as one join, which reads best.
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
        """Its children are `head` and `items`, or any if None."""

    @abstractmethod
    def argument(self, node: Var, slot: Var, item: Var) -> Group:
        """The item is an argument. Different arguments have different slots."""

    def precedes(self, slot: Var, other: Var) -> Group:
        """Two slots of one node differ. If the graph shows it cheaply, `slot` comes first."""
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
        """A run can end here: at the position of an argument, or at 0."""

    @abstractmethod
    def arity(self, node: Var, arity: Var) -> Group: ...

    @abstractmethod
    def estimator(self, steps: Group) -> Estimator:
        """For the triples of this group."""
