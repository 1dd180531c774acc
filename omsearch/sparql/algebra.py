"""A small algebra of SPARQL. A group is a sequence of steps, all of which must hold."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any, TypeVar, cast

from omsearch.formats.rdf.vocabulary import RDF


@dataclass(frozen=True)
class Var:
    name: str


@dataclass(frozen=True)
class Iri:
    value: str


@dataclass(frozen=True)
class Literal:
    text: str
    datatype: str = "string"  # An IRI, or a local name in XML Schema.


@dataclass(frozen=True)
class Collection:
    """An RDF list of exactly these items."""

    items: tuple[Term, ...]


@dataclass(frozen=True)
class PropertyPath:
    """A property path: `|` or `/` between operands, `*` or `+` after one, `!` before several."""

    operator: str
    operands: tuple[Iri | PropertyPath, ...]


@dataclass(frozen=True)
class Operation:
    """An operator or a built-in function, applied."""

    function: str
    arguments: tuple[Expression, ...]


Term = Var | Iri | Literal
Expression = Term | Operation


@dataclass(frozen=True)
class Triple:
    subject: Term
    predicate: Term | PropertyPath
    object: Term | Collection


@dataclass(frozen=True)
class Filter:
    condition: Expression


@dataclass(frozen=True)
class Same:
    """Table 2's self path: both terms are one node."""

    left: Term
    right: Term


@dataclass(frozen=True)
class Either:
    """A filter: `EXISTS {…} || EXISTS {…}`. Branches can read outer variables, but export none."""

    branches: tuple[Group, ...]


@dataclass(frozen=True)
class Not:
    steps: Group


@dataclass(frozen=True)
class Union:
    """SPARQL's UNION. A filter in a branch cannot read variables that are bound outside it."""

    branches: tuple[Group, ...]


@dataclass(frozen=True)
class Values:
    variable: Var
    terms: tuple[Term, ...]


@dataclass(frozen=True)
class Length:
    """A subquery that counts the items of the RDF list at `cell`. Other steps must bind `cell`."""

    cell: Var
    total: Var


@dataclass(frozen=True)
class Distinct:
    """A subquery for the distinct values of some variables."""

    kept: tuple[Var, ...]
    steps: Group


@dataclass(frozen=True)
class Guard:
    """Steps that check that `node` is a part of a formula, and not a list cell, say.

    The optimizer drops them if another triple, such as `node math:operator ?f`, already proves it.
    """

    node: Term
    steps: Group


@dataclass(frozen=True)
class Name:
    """An occurrence of a repeated placeholder. `scopes.resolve_names` replaces these."""

    name: str
    value: Any


Step = Triple | Filter | Same | Either | Not | Union | Values | Length | Distinct | Guard | Name
Group = tuple[Step, ...]

NEVER = Either(())
TYPE, FIRST, REST, NIL = (Iri(RDF + name) for name in ("type", "first", "rest", "nil"))


@dataclass(frozen=True)
class Query:
    """`SELECT DISTINCT selected WHERE { steps }`."""

    selected: Var
    steps: Group
    comments: tuple[str, ...] = ()


def call(function: str, *arguments: Expression) -> Operation:
    return Operation(function, arguments)


def integer(value: int) -> Literal:
    return Literal(str(value), "integer")


def exists(*steps: Step) -> Either:
    return Either((steps,))


def union(branches: Iterable[Group]) -> Group:
    match tuple(branches):
        case []:
            return (NEVER,)
        case [only]:
            return only
        case several:
            return (Union(several),)


def distribute(steps: Group, either: Either) -> list[Group]:
    """`A (B or C) D` as the alternatives `A B D` and `A C D`."""
    at = steps.index(either)
    return [(*steps[:at], *branch, *steps[at + 1 :]) for branch in either.branches]


def map_groups(step: Step, change: Callable[[Group], Group]) -> Step:
    """A copy of the step, with `change` applied to each group directly inside it."""
    match step:
        case Either(branches) | Union(branches):
            return type(step)(tuple([change(branch) for branch in branches]))
        case Not(steps):
            return Not(change(steps))
        case Guard(node, steps):
            return Guard(node, change(steps))
    return step


def walk(node: object) -> Iterator[object]:
    """A step, group or expression, and everything in it, in the order of reading."""
    pending = [node]
    while pending:
        node = pending.pop()
        if isinstance(node, tuple):
            pending += node[::-1]
        elif not isinstance(node, str):
            yield node
            if type(node) not in (Var, Iri, Literal):
                pending += reversed(vars(node).values())


def variables(node: object) -> set[Var]:
    return {found for found in walk(node) if type(found) is Var}


def uses(steps: Group) -> Counter[object]:
    """How often each variable occurs. In a union, only the branch that has it most often counts."""
    counts: Counter[object] = Counter()
    for step in steps:
        if isinstance(step, Union):
            counts += reduce(or_, map(uses, step.branches))
        else:
            counts.update(found for found in walk(step) if type(found) is Var)
    return counts


def is_test(step: Step) -> bool:
    return isinstance(step, Filter | Same | Either | Not)


def bound_by(steps: Iterable[Step]) -> set[Var]:
    """The variables that these steps may give a value, as opposed to those they only test."""
    bound: set[Var] = set()
    for step in steps:
        match step:
            case Triple() | Values():
                bound |= variables(step)
            case Length(_, total):
                bound.add(total)
            case Distinct(kept):
                bound.update(kept)
            case Guard(_, inner):
                bound |= bound_by(inner)
            case Union(branches):
                bound.update(*[bound_by(branch) for branch in branches])
    return bound


T = TypeVar("T")


def substitute(node: T, replacements: Mapping[Var, Term]) -> T:
    if isinstance(node, Var):
        return cast(T, replacements.get(node, node))
    if isinstance(node, str | Iri | Literal | PropertyPath):
        return node
    if isinstance(node, tuple):
        return cast(T, tuple([substitute(item, replacements) for item in node]))
    return type(node)(*[substitute(field, replacements) for field in vars(node).values()])


class Namer:
    """Makes unused variables. A hint that is no valid name in SPARQL, such as `α`, is ignored."""

    def __init__(self, *taken: Var) -> None:
        self._taken = {variable.name for variable in taken}
        self._next: dict[str, int] = {}

    def fresh(self, hint: str = "") -> Var:
        stem = hint if hint.isascii() and hint.isidentifier() else "n"
        name = stem
        while name in self._taken or name == "n":
            self._next[stem] = self._next.get(stem, 0) + 1
            name = f"{stem}{self._next[stem]}"
        self._taken.add(name)
        return Var(name)
