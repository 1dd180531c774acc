"""A checked pattern, as `build` makes it. `docs/patterns.md` has the meanings."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from omsearch.objects import Compound, Leaf, Symbol
from omsearch.patterns.regex import Regex


@dataclass(frozen=True)
class Exactly:
    leaf: Leaf


@dataclass(frozen=True)
class OfKind:
    kinds: tuple[type[Leaf], ...]


@dataclass(frozen=True)
class Between:
    low: int | float
    high: int | float


@dataclass(frozen=True)
class InCD:
    cd: str


@dataclass(frozen=True)
class Named:
    regex: Regex


@dataclass(frozen=True)
class Bind:
    name: str
    pattern: Pattern


@dataclass(frozen=True)
class BoundVariable:
    """A variable that matches `pattern` once its attributions are taken off."""

    pattern: Pattern


@dataclass(frozen=True)
class Combinator:
    patterns: tuple[Pattern, ...]


class AllOf(Combinator):
    pass


class AnyOf(Combinator):
    pass


class NoneOf(Combinator):
    pass


class Root(Combinator):
    pass


class Descendant(Combinator):
    pass


class SelfOrDescendant(Combinator):
    pass


@dataclass(frozen=True)
class Run:
    """Any number of arguments in a row."""

    name: str | None = None


@dataclass(frozen=True)
class Items:
    """What must follow the first child of a compound: for an application, its arguments."""

    items: tuple[Pattern | Run, ...]

    @cached_property
    def patterns(self) -> list[Pattern]:
        return [item for item in self.items if not isinstance(item, Run)]

    @cached_property
    def runs(self) -> list[Run]:
        return [item for item in self.items if isinstance(item, Run)]


class InOrder(Items):
    pass


class AnyOrder(Items):
    """Each pattern takes an argument of its own; the runs share the others, in their order."""


class Including(Items):
    """Each pattern matches some argument."""


@dataclass(frozen=True)
class Structure:
    """An application, error, binding or attribution."""

    kind: type[Compound]
    head: Pattern
    rest: Items


LeafTest = Exactly | OfKind | Between | InCD | Named
Pattern = LeafTest | Bind | BoundVariable | Combinator | Structure

ANYTHING = AllOf(())


def subpatterns(pattern: Pattern | Run) -> tuple[Pattern | Run, ...]:
    match pattern:
        case Structure(_, head, rest):
            return (head, *rest.items)
        case Combinator(patterns):
            return patterns
        case Bind(_, inner) | BoundVariable(inner):
            return (inner,)
    return ()


def walk(
    pattern: Pattern | Run, skip: tuple[type[Combinator], ...] = ()
) -> Iterator[Pattern | Run]:
    """The pattern and all within it, except for the combinators of the kinds in `skip`."""
    pending = [pattern]
    while pending:
        pattern = pending.pop()
        if not isinstance(pattern, skip):
            yield pattern
            pending += reversed(subpatterns(pattern))


def names(pattern: Pattern | Run, skip: tuple[type[Combinator], ...] = ()) -> Counter[str]:
    """How often each name occurs, in the order of first occurrence."""
    return Counter(
        node.name
        for node in walk(pattern, skip)
        if isinstance(node, Bind | Run) and node.name is not None
    )


def repeated_names(pattern: Pattern) -> frozenset[str]:
    """The names that constrain a match. The others only label what they find."""
    return frozenset(name for name, count in names(pattern).items() if count > 1)


def mentions_root(pattern: Pattern) -> bool:
    return any(isinstance(node, Root) for node in walk(pattern))


def are_disjoint(one: Pattern, other: Pattern) -> bool:
    """Whether it is plain to see that no part matches both."""
    match one, other:
        case (Bind(_, inner), rival) | (rival, Bind(_, inner)):
            return are_disjoint(inner, rival)
        case Exactly(), Exactly():
            return one != other
        case Structure(kind, head), Structure(other_kind, other_head):
            return kind is not other_kind or are_disjoint(head, other_head)
        case (Structure(), rival) | (rival, Structure()):
            return isinstance(rival, LeafTest)
    return False


def required_symbols(pattern: Pattern | Run) -> list[frozenset[Symbol]]:
    """Sets of symbols such that every hit has at least one symbol of each set."""
    match pattern:
        case Exactly(Symbol() as symbol):
            return [frozenset([symbol])]
        case NoneOf():
            return []
        case AnyOf(patterns):
            options = [required_symbols(option) for option in patterns]
            if not all(options):
                return []
            return [frozenset().union(*[min(option, key=len) for option in options])]
    return [needed for inner in subpatterns(pattern) for needed in required_symbols(inner)]
