"""Freezing a case of a pattern: making the formula that stands for all of its matches.

Each placeholder becomes an object of its own, of which nothing is known but what the pattern says.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

from omsearch.objects import Compound, Leaf, OMObject, Variable
from omsearch.patterns import tree
from omsearch.patterns.tree import LeafTest, Pattern, Run

IS_VARIABLE = tree.OfKind((Variable,))


class Blank(Leaf):
    """Any number of arguments, or the mark that tells one `Unknown` from another."""

    __slots__ = ()

    def __init__(self, number: int) -> None:
        self._identify(number)


class Unknown(Compound):
    """Some part. Its children are a `Blank`, and then what is known to be somewhere below it."""

    __slots__ = ()


class Frozen:
    """Where several shapes describe one part, only one can be built: `view` chooses it."""

    def __init__(self, case: Pattern, view: int = 0) -> None:
        self.tests: dict[OMObject, list[LeafTest]] = {}  # What each unknown part is known to pass.
        self.values: dict[str, OMObject] = {}
        self._view = view
        self._numbers = count()
        self._demands: dict[str, list[Pattern]] = defaultdict(list)  # From all places of a name.
        self._unfinished: set[str] = set()
        for node in tree.walk(case):
            if isinstance(node, tree.Bind):
                self._demands[node.name].append(node.pattern)
            elif isinstance(node, tree.BoundVariable):
                for inner in _conjuncts([node.pattern]):
                    if isinstance(inner, tree.Bind):
                        self._demands[inner.name].append(IS_VARIABLE)
        self.is_whole_formula = any(isinstance(each, tree.Root) for each in _conjuncts([case]))
        self.object = self._part([case])

    def around(self, *parts: OMObject) -> Unknown:
        return Unknown.from_children([Blank(next(self._numbers)), *parts])

    def _part(self, patterns: Iterable[Pattern]) -> OMObject:
        known, names = list(_conjuncts(patterns)), []
        for each in known:  # It grows as names bring what their other places demand.
            if isinstance(each, tree.Bind) and each.name not in names:
                names.append(each.name)
                known += _conjuncts(self._demands[each.name])
        if earlier := [self.values[name] for name in names if name in self.values]:
            return earlier[0]
        if self._unfinished.intersection(names):  # A part that holds itself: nothing matches.
            return self.around()
        self._unfinished.update(names)
        part = self._built(known)
        self.values.update(dict.fromkeys(names, part))
        return part

    def _built(self, known: list[Pattern]) -> OMObject:
        if leaves := [each.leaf for each in known if isinstance(each, tree.Exactly)]:
            return leaves[0]
        if shapes := [each for each in known if isinstance(each, tree.Structure | tree.Descendant)]:
            shape = shapes[self._view % len(shapes)]
            if isinstance(shape, tree.Structure):
                children = [self._item(each) for each in tree.subpatterns(shape)]
                return shape.kind.from_children(children)
            below = [p for each in shapes if type(each) is tree.Descendant for p in each.patterns]
            return self.around(*[self._part([each]) for each in below])
        if bound := [each.pattern for each in known if isinstance(each, tree.BoundVariable)]:
            return self._part([*bound, IS_VARIABLE])
        tests = [each for each in known if isinstance(each, LeafTest)]
        is_variable = IS_VARIABLE in tests or any(isinstance(each, tree.Named) for each in tests)
        # No format can hold this name, so no pattern has it.
        part = Variable(f"\ud800{next(self._numbers)}") if is_variable else self.around()
        self.tests[part] = tests
        return part

    def _item(self, item: Pattern | Run) -> OMObject:
        if not isinstance(item, Run):
            return self._part([item])
        blank = Blank(next(self._numbers))
        return self.values.setdefault(item.name, blank) if item.name else blank


def _conjuncts(patterns: Iterable[Pattern]) -> Iterator[Pattern]:
    """These patterns, and those within them that describe the same part."""
    for pattern in patterns:
        yield pattern
        if isinstance(pattern, tree.AllOf | tree.Root):
            yield from _conjuncts(pattern.patterns)
        elif isinstance(pattern, tree.Bind):
            yield from _conjuncts([pattern.pattern])
