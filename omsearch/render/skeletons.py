"""Skeletons: the simple patterns, such as `?a / ?b`, that say which objects a notation is for.

A skeleton is matched in one pass, more literally than a search pattern: `f()` has no arguments,
and the attributions of a bound variable count. So pattern operators can have notations too.
"""

from collections.abc import Iterator
from typing import NamedTuple

from omsearch import pattern_symbols as cd
from omsearch.errors import PatternError
from omsearch.objects import (
    Application,
    Attribution,
    Float,
    Integer,
    Leaf,
    OMObject,
    PartPath,
    String,
    Symbol,
    Variable,
)

Places = dict[str, list[PartPath]]
"""For each placeholder, its paths in the object: one for each occurrence, or each item of a run."""

_KINDS: dict[OMObject, tuple[type, ...]] = {
    cd.IS_INTEGER: (Integer,),
    cd.IS_NUMBER: (Integer, Float),
    cd.IS_STRING: (String,),
    cd.IS_SYMBOL: (Symbol,),
    cd.IS_VARIABLE: (Variable,),
}


class Skeleton(NamedTuple):
    """An object of one of `kinds`, which is one of `leaves` if there are any, or has `children`."""

    name: str = ""
    is_run: bool = False
    kinds: tuple[type, ...] = (OMObject,)
    leaves: frozenset[OMObject] = frozenset()
    children: tuple["Skeleton", ...] = ()

    def walk(self) -> Iterator["Skeleton"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def specificity(self) -> tuple[int, int, int]:
        """A sort key: fixed parts count most, then repeated names. Runs count against it."""
        skeletons = list(self.walk())
        fixed = sum(
            2 if skeleton.leaves else skeleton.kinds != (OMObject,) for skeleton in skeletons
        )
        names = [skeleton.name for skeleton in skeletons if skeleton.name]
        return fixed, len(names) - len(set(names)), -sum(skeleton.is_run for skeleton in skeletons)

    def head(self) -> tuple["Skeleton", PartPath]:
        """The innermost operator, such as the `diff` of `diff(?f)(?x)`, and its path."""
        if not self.children:
            return self, ()
        head, path = self.children[0].head()
        return head, (0, *path)


def placeholder(obj: OMObject) -> Skeleton | None:
    """The skeleton of `?name` or `??name`, if that is what `obj` is."""
    match obj:
        case Attribution(Variable(name), [(cd.BIND, Integer(1))]):
            return Skeleton(name)
        case Attribution(cd.ANY_RUN, [(cd.BIND, String(name))]):
            return Skeleton(name, is_run=True)
    return None


def skeleton_of(obj: OMObject) -> Skeleton:
    if isinstance(obj, Leaf):
        return Skeleton(leaves=frozenset([obj]))
    if skeleton := placeholder(obj) or _restricted(obj):
        return skeleton
    if cd.ANY in obj.children or cd.ANY_RUN in obj.children:
        raise PatternError("each ? and ?? needs a name, by which the template shows it")
    children = tuple([skeleton_of(child) for child in obj.children])
    if children[0].is_run or sum(child.is_run for child in children) > 1:
        raise PatternError("a run stands among arguments or bound variables, one to a list")
    return Skeleton(kinds=(type(obj),), children=children)


def _restricted(obj: OMObject) -> Skeleton | None:
    """The skeleton of `.&(?x, is_variable)` or `.&(?f, .|(sin, cos))`."""
    match obj:
        case Application(cd.ALL_OF, [first, test]) if named := placeholder(first):
            match test:
                case Symbol() if test in _KINDS:
                    return named._replace(kinds=_KINDS[test])
                case Application(cd.ANY_OF, options) if options and test.depth == 2:
                    return named._replace(leaves=frozenset(options))
            raise PatternError("write .&(?x, is_variable), with any kind, or .&(?f, .|(sin, cos))")
    return None


def match(skeleton: Skeleton, obj: OMObject) -> Places | None:
    places: Places = {}

    def fits(skeleton: Skeleton, part: OMObject, path: PartPath) -> bool:
        if not isinstance(part, skeleton.kinds) or (
            skeleton.leaves and part not in skeleton.leaves
        ):
            return False
        if skeleton.name:
            paths = places.setdefault(skeleton.name, [])
            paths.append(path)
            return skeleton.is_run or len(paths) == 1 or obj.at(paths[0]) == part
        if not skeleton.children:
            return True
        spare = len(part.children) - len(skeleton.children)
        spread: list[Skeleton] = []
        for child in skeleton.children:
            spread += [child] * (1 + spare if child.is_run else 1)
        if len(spread) != len(part.children):
            return False
        return all(fits(spread[i], child, (*path, i)) for i, child in enumerate(part.children))

    return places if fits(skeleton, obj, ()) else None
