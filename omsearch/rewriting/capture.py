"""Free variables, and renaming bound ones so that a rewrite captures none."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import count

from omsearch.objects import Application, Binding, OMObject, Variable, without_attributions
from omsearch.patterns.matches import Match


class Lineage:
    """What a rule did to one formula, and which part each altered part started as.

    Parts are compared by identity, because equal parts may differ in the file, as in their units.
    """

    def __init__(self) -> None:
        self._earlier: dict[int, tuple[OMObject, OMObject]] = {}  # Holding a part keeps its id.
        self.replaced: list[Match] = []
        self.introduced: set[Variable] = set()  # Variables that came from the template.
        self.spared: set[Variable] = set()  # Hidden variables that kept a match from counting.

    def original(self, part: OMObject) -> OMObject:
        return self._earlier[id(part)][1] if id(part) in self._earlier else part

    def alter(self, old: OMObject, children: Sequence[OMObject]) -> OMObject:
        """The part with these children: the very same object if they are its own."""
        if all(new is own for new, own in zip(children, old.children, strict=True)):
            return old
        new = old.with_children(children)
        self._earlier[id(new)] = new, self.original(old)
        return new


def bound_by(binding: Binding) -> list[OMObject]:
    return [without_attributions(variable) for variable in binding.variables]


def free_variables(obj: OMObject) -> list[Variable]:
    """Each occurrence of a variable that no binding within the object binds."""
    found, pending = [], [(obj, frozenset[OMObject]())]
    while pending:
        part, bound = pending.pop()
        if isinstance(part, Variable) and part not in bound:
            found.append(part)
        inside = bound.union(bound_by(part)) if isinstance(part, Binding) else bound
        pending += [(child, inside if at else bound) for at, child in enumerate(part.children)]
    return found


def binding_in_name_only(obj: OMObject) -> OMObject | None:
    """The lambda of `diff($t -> $V)($t)`, which is how dV/dt is read: `$t` is the same outside."""
    match obj:
        case Application(Application(_, [*_, Binding() as function]), arguments):
            return function if arguments == function.variables else None
    return None


class Renamer:
    """Renames variables during one pass over a formula."""

    def __init__(self, lineage: Lineage, *objects: OMObject) -> None:
        self.lineage = lineage
        self._objects = objects  # A fresh name must not occur in these.
        self._introduced: dict[int, Variable] = {}
        self._introduced_names: set[OMObject] = set()

    @cached_property
    def _taken(self) -> set[OMObject]:
        return {part for obj in self._objects for part in obj.parts() if type(part) is Variable}

    def fresh(self, variable: Variable) -> Variable:
        """`$x_1` for `$x`, which is an identifier wherever `$x` is one."""
        names: Iterator[Variable] = (Variable(f"{variable.name}_{n}") for n in count(1))
        fresh = next(name for name in names if name not in self._taken)
        self._taken.add(fresh)
        return fresh

    def introduce(self, variable: Variable) -> Variable:
        """A new object for a template's free variable, so that its identity tells it apart."""
        own = Variable(variable.name)
        self._introduced[id(own)] = own
        self._introduced_names.add(own)
        self.lineage.introduced.add(own)
        return own

    def rename(
        self,
        obj: OMObject,
        old: Variable,
        new: Variable,
        chosen: Callable[[OMObject], bool] = lambda occurrence: True,
    ) -> OMObject:
        """The object with the chosen free occurrences of a variable replaced."""
        if obj == old:
            return new if chosen(obj) else obj
        reach = 1 if isinstance(obj, Binding) and old in bound_by(obj) else len(obj.children)
        renamed = [self.rename(child, old, new, chosen) for child in obj.children[:reach]]
        return self.lineage.alter(obj, [*renamed, *obj.children[reach:]])

    def keep_apart(self, before: Binding, after: Binding) -> OMObject:
        """Rename the variables of a binding around a match, if it would capture a new variable."""
        children = list(after.children)
        for variable in bound_by(after):
            if not isinstance(variable, Variable) or variable not in self._introduced_names:
                continue
            # If the bound variable came from the template too, it should bind the new occurrences.
            binds_new = self._is_introduced(variable)
            if binds_new and variable in bound_by(before):
                continue

            def is_bound(occurrence: OMObject, binds_new: bool = binds_new) -> bool:
                return self._is_introduced(occurrence) == binds_new

            occurrences = [free for child in children[1:] for free in free_variables(child)]
            if not all(is_bound(free) for free in occurrences if free == variable):
                fresh = self.fresh(variable)
                children[1:] = [self.rename(c, variable, fresh, is_bound) for c in children[1:]]
        return self.lineage.alter(after, children)

    def _is_introduced(self, occurrence: OMObject) -> bool:
        return id(occurrence) in self._introduced
