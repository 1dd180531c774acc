"""OpenMath objects: immutable, hashable, and equal when their structure is.

The classes are written out, not dataclasses, because readers build millions of objects, and
because hashing and comparing must not recurse. Constructors enforce the limits on depth and size,
so no reader can be made to build more, whatever its references expand to.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, ClassVar, Final, Self
from unicodedata import normalize
from urllib.parse import unquote

from omsearch.errors import LimitError
from omsearch.limits import MAX_DEPTH, MAX_PARTS
from omsearch.numerals import check_size, format_integer

CD_BASE = "http://www.openmath.org/cd"

PartPath = tuple[int, ...]
"""The place of a part: at each level, its index in `children`."""


class OMObject:
    __slots__ = ("_hash",)
    __match_args__: ClassVar[tuple[str, ...]] = ()

    _hash: int
    children: tuple[OMObject, ...] = ()
    depth: int = 1
    size: int = 1  # The number of parts.

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._fields()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join([repr(field) for field in self._fields()])})"

    # Python, Jupyter and SymPy ask the object itself, so these three reach into later packages.
    def __str__(self) -> str:
        from omsearch.formats import popcorn

        return popcorn.dumps(self)

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        from omsearch.render.notebook import object_bundle

        return object_bundle(self)

    def _sympy_(self) -> Any:
        from omsearch.sympy_bridge.writer import to_sympy

        return to_sympy(self)

    def _fields(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in self.__match_args__)

    def with_children(self, children: Sequence[OMObject]) -> OMObject:
        """An object of the same kind, made of other children."""
        return self

    def parts(self) -> Iterator[OMObject]:
        """This object and all that is below it, outermost first, left to right."""
        pending = [self]
        while pending:
            part = pending.pop()
            yield part
            if part.children:
                pending += part.children[::-1]

    def parts_with_paths(self, path: PartPath = ()) -> Iterator[tuple[OMObject, PartPath]]:
        pending = [(self, path)]
        while pending:
            part, path = pending.pop()
            yield part, path
            for index in range(len(part.children) - 1, -1, -1):
                pending.append((part.children[index], (*path, index)))

    def at(self, path: Iterable[int]) -> OMObject:
        part = self
        for index in path:
            part = part.children[index]
        return part


class Leaf(OMObject):
    __slots__ = ("_identity",)
    _identity: object

    def _identify(self, identity: object) -> None:
        self._identity = identity
        self._hash = hash((type(self), identity))

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity == other._identity

    __hash__ = OMObject.__hash__


class Integer(Leaf):
    __slots__ = __match_args__ = ("value",)

    def __init__(self, value: int) -> None:
        check_size(value)
        self.value: Final = value
        self._identify(value)

    def __repr__(self) -> str:
        return f"Integer({format_integer(self.value)})"


class Float(Leaf):
    """Floats are equal by their bits, so 0.0 is not -0.0, except that all NaNs are alike."""

    __slots__ = __match_args__ = ("value",)

    def __init__(self, value: float) -> None:
        self.value: Final = float(value)
        self._identify(self.value.hex())


class String(Leaf):
    __slots__ = __match_args__ = ("value",)

    def __init__(self, value: str) -> None:
        self.value: Final = value
        self._identify(value)


class Bytes(Leaf):
    __slots__ = __match_args__ = ("value",)

    def __init__(self, value: bytes) -> None:
        self.value: Final = value
        self._identify(value)


class Variable(Leaf):
    __slots__ = __match_args__ = ("name",)

    def __init__(self, name: str) -> None:
        self.name: Final = normalize("NFC", name)
        self._identify(self.name)


class Reference(Leaf):
    """A reference whose target is not in the same document."""

    __slots__ = __match_args__ = ("href",)

    def __init__(self, href: str) -> None:
        self.href: Final = href
        self._identify(href)


class Foreign(Leaf):
    """Content that is not OpenMath: markup or plain text."""

    __slots__ = __match_args__ = ("content", "encoding")

    def __init__(self, content: str, encoding: str = "") -> None:
        self.content: Final = content
        self.encoding: Final = encoding
        self._identify((content, encoding))


# SBML names its symbols by URLs with no CD in them. They go by `sbml:time` and so on.
_SBML_BASE = "http://www.sbml.org/sbml/symbols/"
_SBML_CD = f"{CD_BASE}/sbml#"
_CD_AND_NAME = re.compile(r"(.*[^/])/([^/#]+)#([^/#]+)", re.DOTALL)
_UNSAFE_IN_NAME = re.compile(r'[\x00-\x20\x7f"#%/<>?\[\\\]^`{|}]')


class Symbol(Leaf):
    """A symbol is its IRI: `base/cd#name`, or any other, for which `base` and `cd` are empty."""

    __slots__ = ("base", "cd", "iri", "name")
    __match_args__ = ("iri",)

    def __init__(self, iri: str) -> None:
        in_cd = _replace_prefix(normalize("NFC", iri), _SBML_BASE, _SBML_CD)
        self.iri: Final = _replace_prefix(in_cd, _SBML_CD, _SBML_BASE)
        base, cd, name = _split(in_cd) or ("", "", re.split("[/#:]", self.iri.rstrip("/#"))[-1])
        self.base: Final = base
        self.cd: Final = cd
        self.name: Final = name
        self._identify(self.iri)

    @classmethod
    def of(cls, cd: str, name: str, base: str = CD_BASE) -> Self:
        return cls(f"{base.rstrip('/')}/{_escape(cd)}#{_escape(name)}")


def _replace_prefix(text: str, old: str, new: str) -> str:
    return new + text[len(old) :] if text.startswith(old) else text


def _escape(name: str) -> str:
    return _UNSAFE_IN_NAME.sub(lambda unsafe: f"%{ord(unsafe[0]):02X}", name)


def _split(iri: str) -> tuple[str, str, str] | None:
    """The base, CD and name from which `Symbol.of` gives exactly this IRI."""
    found = _CD_AND_NAME.fullmatch(iri)
    if not found:
        return None
    base, cd, name = found[1], unquote(found[2]), unquote(found[3])
    return (base, cd, name) if (_escape(cd), _escape(name)) == (found[2], found[3]) else None


class Compound(OMObject):
    __slots__ = ("children", "depth", "size")

    def _adopt(self, children: tuple[OMObject, ...]) -> None:
        depth, size, digest = 0, 1, hash(type(self))
        for child in children:
            size += child.size
            digest = hash((digest, child._hash))
            if child.depth > depth:
                depth = child.depth
        if depth >= MAX_DEPTH:
            raise LimitError(f"a formula is nested more than {MAX_DEPTH:,} levels deep")
        if size > MAX_PARTS:
            raise LimitError(f"a formula has more than {MAX_PARTS:,} parts")
        self.children, self.depth, self.size, self._hash = children, depth + 1, size, digest

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Compound) or self._hash != other._hash:
            return False
        pending: list[tuple[OMObject, OMObject]] = [(self, other)]
        while pending:
            left, right = pending.pop()
            if left is right:
                continue
            if type(left) is not type(right) or len(left.children) != len(right.children):
                return False
            if not left.children and left != right:
                return False
            pending += zip(left.children, right.children, strict=True)
        return True

    __hash__ = OMObject.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return unflatten, (flatten(self),)  # pickle itself would recurse.

    def with_children(self, children: Sequence[OMObject]) -> Self:
        return self.from_children(children)

    @classmethod
    def from_children(cls, children: Sequence[OMObject]) -> Self:
        compound = cls.__new__(cls)
        compound._adopt(tuple(children))
        return compound


class Application(Compound):
    """Its children are the operator, then the arguments."""

    __slots__ = ()
    __match_args__ = ("operator", "arguments")

    def __init__(self, operator: OMObject, arguments: Iterable[OMObject] = ()) -> None:
        self._adopt((operator, *arguments))

    @property
    def operator(self) -> OMObject:
        return self.children[0]

    @property
    def arguments(self) -> tuple[OMObject, ...]:
        return self.children[1:]


class Error(Compound):
    """Its children are the symbol, then the arguments."""

    __slots__ = ()
    __match_args__ = ("symbol", "arguments")

    def __init__(self, symbol: OMObject, arguments: Iterable[OMObject] = ()) -> None:
        self._adopt((symbol, *arguments))

    @property
    def symbol(self) -> OMObject:
        return self.children[0]

    @property
    def arguments(self) -> tuple[OMObject, ...]:
        return self.children[1:]


class Binding(Compound):
    """Its children are the binder, the variables (each perhaps attributed), then the body."""

    __slots__ = ()
    __match_args__ = ("binder", "variables", "body")

    def __init__(self, binder: OMObject, variables: Iterable[OMObject], body: OMObject) -> None:
        self._adopt((binder, *variables, body))

    @property
    def binder(self) -> OMObject:
        return self.children[0]

    @property
    def variables(self) -> tuple[OMObject, ...]:
        return self.children[1:-1]

    @property
    def body(self) -> OMObject:
        return self.children[-1]


class Attribution(Compound):
    """Its children are the target, then each key followed by its value."""

    __slots__ = ()
    __match_args__ = ("target", "pairs")

    def __init__(self, target: OMObject, pairs: Iterable[tuple[OMObject, OMObject]]) -> None:
        self._adopt((target, *[item for pair in pairs for item in pair]))

    @property
    def target(self) -> OMObject:
        return self.children[0]

    @property
    def pairs(self) -> tuple[tuple[OMObject, OMObject], ...]:
        return tuple(zip(self.children[1::2], self.children[2::2], strict=True))


FlatPart = OMObject | tuple[type[Compound], int]
"""A leaf, or a compound's kind and its number of children."""


def flatten(obj: OMObject) -> list[FlatPart]:
    """The parts in prefix order, without nesting."""
    return [(type(p), len(p.children)) if isinstance(p, Compound) else p for p in obj.parts()]


def unflatten(parts: Sequence[FlatPart]) -> OMObject:
    built: list[OMObject] = []
    for part in reversed(parts):
        if isinstance(part, tuple):
            kind, count = part
            built[-count:] = [kind.from_children(built[: -count - 1 : -1])]
        else:
            built.append(part)
    return built[0]


def without_attributions(obj: OMObject) -> OMObject:
    while isinstance(obj, Attribution):
        obj = obj.target
    return obj


def symbols_in(obj: OMObject) -> set[Symbol]:
    return {part for part in obj.parts() if type(part) is Symbol}
