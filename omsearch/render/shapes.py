"""Shapes: the simple patterns, such as `?a / ?b`, that say which objects a notation is for.

A shape is matched in one pass, and more literally than a search pattern: `f()` has no arguments,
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


class Shape(NamedTuple):
    """An object of one of `kinds`, which is one of `leaves` if there are any, or has `children`."""

    name: str = ""
    is_run: bool = False
    kinds: tuple[type, ...] = (OMObject,)
    leaves: frozenset[OMObject] = frozenset()
    children: tuple["Shape", ...] = ()

    def walk(self) -> Iterator["Shape"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def specificity(self) -> tuple[int, int, int]:
        """A sort key: fixed parts count most, then repeated names. Runs count against a shape."""
        shapes = list(self.walk())
        fixed = sum(2 if shape.leaves else shape.kinds != (OMObject,) for shape in shapes)
        names = [shape.name for shape in shapes if shape.name]
        return fixed, len(names) - len(set(names)), -sum(shape.is_run for shape in shapes)

    def head(self) -> tuple["Shape", PartPath]:
        """The innermost operator, such as the `diff` of `diff(?f)(?x)`, and its path."""
        if not self.children:
            return self, ()
        head, path = self.children[0].head()
        return head, (0, *path)


def placeholder(obj: OMObject) -> Shape | None:
    """The shape of `?name` or `??name`, if that is what `obj` is."""
    match obj:
        case Attribution(Variable(name), [(cd.BIND, Integer(1))]):
            return Shape(name)
        case Attribution(cd.ANY_RUN, [(cd.BIND, String(name))]):
            return Shape(name, is_run=True)
    return None


def shape_of(obj: OMObject) -> Shape:
    if isinstance(obj, Leaf):
        return Shape(leaves=frozenset([obj]))
    if shape := placeholder(obj) or _restricted(obj):
        return shape
    if cd.ANY in obj.children or cd.ANY_RUN in obj.children:
        raise PatternError("each ? and ?? needs a name, by which the template shows it")
    children = tuple([shape_of(child) for child in obj.children])
    if children[0].is_run or sum(child.is_run for child in children) > 1:
        raise PatternError("a run stands among arguments or bound variables, one to a list")
    return Shape(kinds=(type(obj),), children=children)


def _restricted(obj: OMObject) -> Shape | None:
    """The shape of `.&(?x, is_variable)` or `.&(?f, .|(sin, cos))`."""
    match obj:
        case Application(cd.ALL_OF, [first, test]) if named := placeholder(first):
            match test:
                case Symbol() if test in _KINDS:
                    return named._replace(kinds=_KINDS[test])
                case Application(cd.ANY_OF, options) if options and test.depth == 2:
                    return named._replace(leaves=frozenset(options))
            raise PatternError("write .&(?x, is_variable), with any kind, or .&(?f, .|(sin, cos))")
    return None


def match(shape: Shape, obj: OMObject) -> Places | None:
    places: Places = {}

    def fits(shape: Shape, part: OMObject, path: PartPath) -> bool:
        if not isinstance(part, shape.kinds) or (shape.leaves and part not in shape.leaves):
            return False
        if shape.name:
            paths = places.setdefault(shape.name, [])
            paths.append(path)
            return shape.is_run or len(paths) == 1 or obj.at(paths[0]) == part
        if not shape.children:
            return True
        spare = len(part.children) - len(shape.children)
        spread: list[Shape] = []
        for child in shape.children:
            spread += [child] * (1 + spare if child.is_run else 1)
        if len(spread) != len(part.children):
            return False
        return all(fits(spread[i], child, (*path, i)) for i, child in enumerate(part.children))

    return places if fits(shape, obj, ()) else None
