"""The direct matcher, on normal forms."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import reduce
from itertools import islice
from operator import or_

from omsearch.errors import LimitError
from omsearch.limits import MAX_ALGEBRA_STEPS
from omsearch.normal import flat
from omsearch.normal.numbers import value_of
from omsearch.normal.operators import COMMUTATIVE
from omsearch.normal.rules import variable_name
from omsearch.objects import Application, Float, Integer, OMObject, Variable
from omsearch.patterns import tree
from omsearch.patterns.algebra.operands import OperandMatcher, Share
from omsearch.patterns.algebra.tree import Flat
from omsearch.patterns.glance import Glance
from omsearch.patterns.matcher import Attempt, Matcher
from omsearch.patterns.matches import Place, State, Taken
from omsearch.patterns.tree import Pattern, Run
from omsearch.time_limit import NO_LIMIT, TimeLimit

_STEPS_PER_PART = 10  # So a formula is never refused for its size alone.

Screen = Callable[[str, Share], bool]
"""False if a name may not take these operands, whatever the other names take."""


class AlgebraMatcher(Matcher):
    """Matches a pattern from `build_for_algebra` against normal forms."""

    def __init__(
        self, pattern: Pattern, vary: Collection[str] = (), time_limit: TimeLimit = NO_LIMIT
    ) -> None:
        super().__init__(pattern, vary, time_limit)
        self.tied = tied_names(pattern)
        self.needed_names = {  # For each subpattern, the tied names that all its matches bind.
            id(node): self.tied.intersection(tree.names(node, skip=(tree.AnyOf, tree.NoneOf)))
            for node in tree.walk(pattern)
        }

    def attempt(self, formula: OMObject, screen: Screen | None = None) -> Attempt:
        return _AlgebraAttempt(self, MAX_ALGEBRA_STEPS + _STEPS_PER_PART * formula.size, screen)

    def glance_for(self, pattern: Pattern | Run, inner: list[Glance]) -> Glance:
        exact = super().glance_for(pattern, inner)
        match pattern:
            case Flat():
                return _glance_at_operands(pattern, inner)
            case tree.Structure(kind, _, rest) if kind is Application:
                unordered = tree.AnyOrder(rest.items) if type(rest) is tree.InOrder else rest
                loose = super().glance_for(tree.Structure(kind, pattern.head, unordered), inner)
                return lambda part: type(part) is Application and loose(as_application(part))
            case tree.Exactly(Variable(name)) if "_" in name:
                return lambda part: variable_name(part) == name
            case tree.OfKind(kinds) if Variable in kinds:
                return lambda part: variable_name(part) is not None
            case tree.Named():
                return lambda part: (
                    (name := variable_name(part)) is not None and exact(Variable(name))
                )
            case tree.OfKind(kinds) if Float in kinds:
                return lambda part: exact(part) or value_of(part) is not None
            case tree.Between(low, high):
                return _glance_at_range(low, high, exact)
        return exact


def _glance_at_range(low: float, high: float, exact: Glance) -> Glance:
    """A bound such as 0.1 is the decimal that it prints as, like the numbers of a normal form."""
    exact_low, exact_high = (
        bound if isinstance(bound, int) or (value := value_of(Float(bound))) is None else value
        for bound in (low, high)
    )
    return lambda part: (
        exact(part) if (value := value_of(part)) is None else exact_low <= value <= exact_high
    )


def _glance_at_operands(pattern: Flat, inner: list[Glance]) -> Glance:
    """A quick test: there are enough operands, and each of the `singles` might fit one of them."""
    glances = {id(each): glance for each, glance in zip(pattern.operands, inner, strict=True)}
    demands = [(single, glances[id(single)]) for single in pattern.singles]
    least, operator, is_product = pattern.least, pattern.operator, pattern.operator == flat.TIMES

    def is_met(operands: Iterable[OMObject]) -> bool:
        for single, glance in demands:
            for operand in operands:
                if (seen := pattern.seen_by(single, operand)) is not None and glance(seen):
                    break
            else:
                return False
        return True

    def passes(part: OMObject) -> bool:
        if least > 1 and len(part.children) <= (least if is_product else 2):
            return False
        if least > 1 and not (flat.applies(flat.TIMES, part) or flat.applies(operator, part)):
            return False
        return any(map(is_met, pattern.readings(part)))

    return passes


def tied_names(pattern: Pattern) -> frozenset[str]:
    """The names that stand in several places of one match, and not just in several alternatives."""

    def places(pattern: Pattern | Run) -> Counter[str]:
        inner = [places(each) for each in tree.subpatterns(pattern)]
        if isinstance(pattern, tree.AnyOf):
            return reduce(or_, inner)
        own = [pattern.name] if isinstance(pattern, tree.Bind | Run) and pattern.name else []
        return sum(inner, Counter(own))

    return frozenset(name for name, count in places(pattern).items() if count > 1)


def as_application(part: OMObject) -> OMObject:
    """A product as a pattern such as `?f(?a, ?b)` sees it: `-x`, `1 / x` or `times(x, 1 / y)`."""
    if not flat.applies(flat.TIMES, part):
        return part
    first, *others = operands = part.children[1:]
    if flat.is_sign(first):
        return Application(flat.SIGN, [flat.multiply(others)])
    if not others:
        return Application(flat.BELOW, [Integer(1), first.children[1]])
    if not any(map(flat.is_below, operands)):
        return part
    return Application(flat.TIMES, [flat.multiply([operand]) for operand in operands])


def parts_below(part: OMObject) -> Iterable[OMObject]:
    """The parts directly in a part of a normal form. In `-2 * x`, both 2 and -2 count."""
    if not flat.applies(flat.TIMES, part):
        return part.children
    first, *others = operands = part.children[1:]
    parts: list[OMObject] = [flat.TIMES] if len(operands) - flat.is_sign(first) > 1 else []
    for operand in operands:
        parts += operand.children if operand.children and flat.is_below(operand) else [operand]
    if flat.is_sign(first) and value_of(others[0]):
        parts.append(flat.negate(others[0]))
    return parts


class _AlgebraAttempt(Attempt):
    def __init__(self, matcher: AlgebraMatcher, steps: int, screen: Screen | None) -> None:
        super().__init__(matcher)
        self._screen = screen
        self.tied = matcher.tied
        self._operands = OperandMatcher(self)
        self._steps_left = steps
        self._needed_names = matcher.needed_names
        self._variables: dict[OMObject, set[str]] = {}

    def fits(self, pattern: Pattern, place: Place, state: State) -> bool:
        """Once ?x is `$y`, only a term with y in it fits `?b * ?x`. In a long sum, few have one."""
        for name in self._needed_names[id(pattern)]:
            value = state.values.get(name)
            if type(value) is Variable and value.name not in self._variables_in(place.part):
                return False
        return super().fits(pattern, place, state)

    def name(self, name: str | None, place: Taken, state: State) -> State | None:
        """A value is refused at once if a sum or product that waits for the name lacks it."""
        waiting = () if name in state.values else state.unfinished
        if name and waiting and not all(each.may_give(name, place.value) for each in waiting):
            return None
        if name and self._screen and type(place) is Share and not self._screen(name, place):
            return None
        return super().name(name, place, state)

    def _variables_in(self, part: OMObject) -> set[str]:
        if part not in self._variables:
            self._variables[part] = {each.name for each in part.parts() if type(each) is Variable}
        return self._variables[part]

    def step(self, steps: int = 1) -> None:
        self._steps_left -= steps
        self.time_limit.check()
        if self._steps_left < 0:
            raise LimitError(
                "there are too many ways to fit the pattern to the sums and products of this"
                " formula: use fewer repeated placeholders, or search without --algebra"
            )

    def parts(self, glance: Glance, top: Place) -> Iterator[Place]:
        if glance(top.part):
            yield top
        pending = [top]
        while pending:
            parent = pending.pop()
            for part in parts_below(parent.part):
                if part.children:
                    pending.append(Place(part, parent))
                if glance(part):
                    yield Place(part, parent)

    def complete(self, pattern: Pattern, place: Place, state: State) -> Iterator[State]:
        for found in self.match(pattern, place, state):
            yield from self._operands.finish(found)

    def match(self, pattern: Pattern, place: Place, state: State) -> Iterable[State]:
        if type(pattern) is not Flat:
            return super().match(pattern, place, state)
        if not self.glance(pattern)(place.part):
            return ()
        found = self._operands.match(pattern, place, state)
        return found if self.live_names(pattern) else islice(found, 1)

    def structure(self, pattern: tree.Structure, place: Place, state: State) -> Iterator[State]:
        if pattern.kind is not Application:
            return super().structure(pattern, place, state)
        place = place._replace(part=as_application(place.part))
        if type(pattern.rest) is tree.InOrder and place.part.children[0] in COMMUTATIVE:
            pattern = tree.Structure(Application, pattern.head, tree.AnyOrder(pattern.rest.items))
        return super().structure(pattern, place, state)
