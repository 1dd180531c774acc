"""Filling a template in from one match, so that its bindings capture only what they should."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from omsearch.errors import PatternError
from omsearch.formats import popcorn
from omsearch.objects import (
    Attribution,
    Binding,
    OMObject,
    PartPath,
    Variable,
    without_attributions,
)
from omsearch.patterns.matches import Match
from omsearch.rewriting.capture import Renamer, free_variables
from omsearch.rewriting.templates import Template, placeholder_name


class _Found(NamedTuple):
    """A part of the match, with its path from the matched part."""

    part: OMObject
    path: PartPath


class _Bound(NamedTuple):
    """A variable that the template binds."""

    written: OMObject  # `?x` or `$x`.
    variable: Variable
    scopes: list[PartPath]  # It binds only in the matched parts below these paths.
    renamed: Variable


class _Hole(NamedTuple):
    """A part of the template, and what the match has for it."""

    written: OMObject
    found: list[_Found]


class _Draft(NamedTuple):
    """A part of the template that is to be built anew."""

    written: OMObject
    children: list["_Draft | _Hole"]
    bound: list[_Bound]


def substitute(template: Template, match: Match, renamer: Renamer) -> OMObject:
    draft = _Drafter(template, match).draft(template.object)
    (result,) = _fill(draft, [], renamer)
    return result


class _Drafter:
    """Decides which part of the match goes where."""

    def __init__(self, template: Template, match: Match) -> None:
        self._template = template
        self._match = match
        self._uses: Counter[OMObject] = Counter()

    def draft(self, written: OMObject) -> _Draft | _Hole:
        if choices := self._choices(written):
            # Equal parts can differ in their files, so the second `?a` is the second one found.
            self._uses[written] += 1
            return _Hole(written, choices[min(self._uses[written], len(choices)) - 1])
        children = [self.draft(child) for child in written.children]
        if not isinstance(written, Binding):
            return _Draft(written, children, [])
        for position, variable in enumerate(written.variables, start=1):
            if variable in self._template.untyped and (typed := self._declarations(variable)):
                children[position] = _Hole(variable, typed[:1])
        return _Draft(written, children, [self._bound(variable) for variable in written.variables])

    def _choices(self, written: OMObject) -> list[list[_Found]]:
        """What stands in each place where the pattern has this: one part, or a run."""
        choices = []
        for name in self._template.names.get(written, ()):
            if name in self._match.bindings:
                value = self._match.bindings[name]
                paths = [path[len(self._match.path) :] for path in self._match.places[name]]
                found = [_Found(self._match.part.at(path), path) for path in paths]
                length = len(value) if isinstance(value, tuple) else 1
                starts = range(0, len(found), length) if length else [0]
                choices += [found[start : start + length] for start in starts]
        return choices

    def _declarations(self, written: OMObject) -> list[_Found]:
        """Where the match has this as a bound variable, each with its attributions."""
        declarations, top = [], self._match.part
        for ((_, path),) in self._choices(written):
            while path[-1:] == (0,) and isinstance(top.at(path[:-1]), Attribution):
                path = path[:-1]
            parent = top.at(path[:-1])
            if path and isinstance(parent, Binding) and 0 < path[-1] < len(parent.children) - 1:
                declarations.append(_Found(top.at(path), path))
        return declarations

    def _bound(self, written: OMObject) -> _Bound:
        while isinstance(written, Attribution) and placeholder_name(written) is None:
            written = written.target
        choices = self._choices(written)
        variable = without_attributions(choices[0][0].part if choices else written)
        if not isinstance(variable, Variable):
            raise PatternError(
                f"the template binds {popcorn.dumps(written)}, "
                f"but here that is {popcorn.dumps(variable)}, which is no variable"
            )
        scopes = [declaration.path[:-1] for declaration in self._declarations(written)]
        # If the template binds a variable that the pattern matched free, it binds it everywhere.
        return _Bound(written, variable, scopes or ([()] if choices else []), variable)


def _fill(draft: _Draft | _Hole, scope: list[_Bound], renamer: Renamer) -> list[OMObject]:
    if isinstance(draft, _Hole):
        return [_renamed(draft, found, scope, renamer) for found in draft.found]
    if isinstance(draft.written, Variable):
        owners = [bound for bound in scope if bound.written == draft.written]
        return [owners[-1].renamed if owners else renamer.introduce(draft.written)]
    inside = list(scope)
    for position, bound in enumerate(draft.bound):
        if _captures(draft, bound, inside, draft.bound[position + 1 :]):
            bound = bound._replace(renamed=renamer.fresh(bound.variable))
        inside.append(bound)
    children = [
        part
        for position, child in enumerate(draft.children)
        for part in _fill(child, inside if position else scope, renamer)
    ]
    return [draft.written.with_children(children)]


def _renamed(hole: _Hole, found: _Found, scope: list[_Bound], renamer: Renamer) -> OMObject:
    part = found.part
    for bound in scope:
        is_renamed = bound.renamed != bound.variable
        if is_renamed and _owner(bound.variable, hole.written, found.path, scope) is bound:
            part = renamer.rename(part, bound.variable, bound.renamed)
    return part


def _owner(
    variable: Variable, written: OMObject, path: PartPath | None, scope: list[_Bound]
) -> _Bound | None:
    """The template's binding that should bind a variable. A template's own variable has no path."""
    namesakes = [bound for bound in reversed(scope) if bound.variable == variable]
    by_name = [bound for bound in namesakes if _mentions(written, bound.written)]
    if by_name or path is None:
        return next(iter(by_name), None)
    above = [(len(s), b) for b in namesakes for s in b.scopes if path[: len(s)] == s]
    return max(above, key=lambda pair: pair[0])[1] if above else None


def _mentions(written: OMObject, variable: OMObject) -> bool:
    """Whether the template's part has this variable. `?x` holds a `$x`, which does not count."""
    if written == variable or placeholder_name(written) is not None:
        return written == variable
    return any(_mentions(child, variable) for child in written.children)


def _captures(draft: _Draft, bound: _Bound, outer: list[_Bound], later: list[_Bound]) -> bool:
    """Whether a variable of this name would come under the binding without belonging to it."""
    scope = [*outer, bound, *later]
    owners = [o for child in draft.children[1:] for o in _owners(child, bound.variable, scope)]
    return any(
        owner is None or any(owner is other and other.renamed == bound.variable for other in outer)
        for owner in owners
    )


def _owners(
    draft: _Draft | _Hole, variable: Variable, scope: list[_Bound]
) -> Iterator[_Bound | None]:
    """The owner of the variable, for each part below that has it free."""
    if isinstance(draft, _Hole):
        for found in draft.found:
            if variable in free_variables(found.part):
                yield _owner(variable, draft.written, found.path, scope)
    elif draft.written == variable:
        yield _owner(variable, draft.written, None, scope)
    else:
        for position, child in enumerate(draft.children):
            yield from _owners(child, variable, [*scope, *draft.bound] if position else scope)
