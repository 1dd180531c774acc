"""The open places of a pattern, and the narrower patterns that come of filling one."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from omsearch import pattern_symbols as cd
from omsearch.explore.by_example import named_run, placeholder, with_arguments
from omsearch.objects import Application, Attribution, Binding, OMObject, PartPath
from omsearch.patterns import tree
from omsearch.patterns.build import build, split_name

Filling = tuple[OMObject, ...]
"""The patterns that go into a hole: one, or for a run, any number."""


class Hole(NamedTuple):
    """A `?`, a `??`, a bound `$_`, or all occurrences of a name. `paths` are in the pattern."""

    name: str | None
    paths: tuple[PartPath, ...]
    is_run: bool
    is_bound_variable: bool


def holes_in(pattern: OMObject) -> list[Hole]:
    """From left to right. Nothing ever stands in a hole under `none_of`, so those are left out."""
    holes: dict[str | PartPath, Hole] = {}
    for hole in _occurrences(pattern, ()):
        key = hole.name or hole.paths[0]
        if earlier := holes.get(key):
            is_bound = earlier.is_bound_variable or hole.is_bound_variable
            hole = hole._replace(paths=earlier.paths + hole.paths, is_bound_variable=is_bound)
        holes[key] = hole
    return list(holes.values())


def _occurrences(obj: OMObject, path: PartPath, is_bound: bool = False) -> Iterator[Hole]:
    name, inner = split_name(obj) or (None, obj)
    if inner in (cd.ANY, cd.ANY_RUN) or (is_bound and obj == cd.ANY_VARIABLE):
        yield Hole(name, (path,), inner == cd.ANY_RUN, is_bound)
    elif not _applies(cd.NONE_OF, obj):
        for index, child in enumerate(obj.children):
            if not (name and index == 0 and not child.children):  # The `$x` of a `?x{k -> v}`.
                yield from _occurrences(child, (*path, index), _binds_at(obj, index, is_bound))


def _binds_at(obj: OMObject, index: int, is_bound: bool) -> bool:
    if isinstance(obj, Binding):
        return 0 < index <= len(obj.variables)
    return is_bound and isinstance(obj, Attribution) and index == 0


class Focus:
    """One hole. In `probe` it is called `name`, and alternatives that avoid it are gone."""

    def __init__(self, pattern: OMObject, hole: Hole) -> None:
        self._hole = hole
        self._taken = tree.names(build(pattern))
        self.name = hole.name or self._fresh_names("it", 1)[0]
        self._mark = (named_run if hole.is_run else placeholder)(self.name)
        for path in hole.paths:
            pattern = _replaced_at(pattern, path, self._mark)
        self.probe = self._pruned(pattern)
        self._uses = tree.names(build(self.probe))[self.name]

    def with_value(self, value: Filling) -> OMObject:
        """The pattern in which the hole is this very value, which has no holes itself."""
        if self._uses > sum(map(self._is_mark, self.probe.parts())):
            return self._constrained(value[0])  # The name is also given to some other pattern.
        return self._filled(value)

    def with_outline(self, outline: Filling) -> OMObject:
        """The pattern in which the hole has this outline. A run's is a row of `?`."""
        if self._uses == 1:
            return self._filled(outline)
        if self._hole.is_run:
            return self._filled([*map(placeholder, self._fresh_names(self.name, len(outline)))])
        return self._constrained(outline[0])

    def _filled(self, filling: Sequence[OMObject]) -> OMObject:
        return _substituted(self.probe, self._is_mark, filling)[0]

    def _constrained(self, constraint: OMObject) -> OMObject:
        """Once is enough, unless the occurrence may lie in an alternative that is not taken."""
        paths = next(hole.paths for hole in holes_in(self.probe) if hole.name == self.name)
        pattern, both = self.probe, Application(cd.ALL_OF, [self._mark, constraint])
        for path in paths if cd.ANY_OF in pattern.parts() else paths[:1]:
            pattern = _replaced_at(pattern, path, both)
        return pattern

    def _pruned(self, obj: OMObject) -> OMObject:
        ways = [index for index, child in enumerate(obj.children) if self._may_bind(child)]
        if _applies(cd.ANY_OF, obj):
            options = [self._pruned(obj.children[index]) for index in ways]
            return Application(cd.ANY_OF, options) if len(options) > 1 else options[0]
        if len(ways) == 1 and not self._is_named(obj):
            return _replaced_at(obj, (ways[0],), self._pruned(obj.children[ways[0]]))
        return obj

    def _may_bind(self, obj: OMObject) -> bool:
        below = () if _applies(cd.NONE_OF, obj) else obj.children
        return self._is_named(obj) or any(map(self._may_bind, below))

    def _is_named(self, obj: OMObject) -> bool:
        return (split_name(obj) or [None])[0] == self.name

    def _is_mark(self, obj: OMObject) -> bool:
        return split_name(obj) == split_name(self._mark)

    def _fresh_names(self, stem: str, count: int) -> list[str]:
        names = (f"{stem}{number + 1}" for number in range(count + len(self._taken)))
        return [name for name in names if name not in self._taken][:count]


def _applies(operator: OMObject, obj: OMObject) -> bool:
    return isinstance(obj, Application) and obj.operator == operator


def _replaced_at(obj: OMObject, path: PartPath, new: OMObject) -> OMObject:
    if not path:
        return new
    children = list(obj.children)
    children[path[0]] = _replaced_at(children[path[0]], path[1:], new)
    return obj.with_children(children)


def _substituted(
    obj: OMObject, is_mark: Callable[[OMObject], bool], filling: Sequence[OMObject]
) -> Sequence[OMObject]:
    if is_mark(obj):
        return filling
    children = [new for child in obj.children for new in _substituted(child, is_mark, filling)]
    if isinstance(obj, Application) and obj.arguments:
        return [with_arguments(children[0], children[1:])]
    return [obj.with_children(children)]
