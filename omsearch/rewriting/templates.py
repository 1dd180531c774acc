"""A template, checked against its pattern, and the parts that the two have in common."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from omsearch import pattern_symbols as cd
from omsearch.errors import LimitError, PatternError
from omsearch.formats import popcorn
from omsearch.limits import MAX_PATTERN_DEPTH
from omsearch.objects import (
    Application,
    Binding,
    Error,
    OMObject,
    Symbol,
    Variable,
    without_attributions,
)
from omsearch.patterns import tree
from omsearch.patterns.build import build, split_name
from omsearch.patterns.flags import apply_flags
from omsearch.patterns.matches import Match
from omsearch.patterns.prepared import Prepared
from omsearch.patterns.tree import Pattern, Run

HIDDEN = "\0"  # Starts the names that users cannot write.

_PATTERN_CDS = {(symbol.base, symbol.cd) for symbol in (cd.ANY, cd.ANY_RUN)}


class Template:
    """A part that the template repeats from the pattern stands for what it matched there.

    So `2 * ?x` in both keeps the file's spelling and units of the 2, and with the flags also
    `$y * 2.0`. For this, `pattern` gives each such part a hidden name. `names` maps these parts,
    and the placeholders, to the names under which a match has them.
    """

    def __init__(self, obj: OMObject, pattern: Prepared) -> None:
        written = pattern.written
        if obj.depth > MAX_PATTERN_DEPTH:
            raise LimitError(
                f"the template is {obj.depth} levels deep; the limit is {MAX_PATTERN_DEPTH}"
            )
        if obj != written:
            _check(obj, pattern.tree, may_be_run=False)
        self.object = obj
        self.names: dict[OMObject, list[str]] = defaultdict(list)
        for part in obj.parts():
            if (name := placeholder_name(part)) is not None:
                self.names[part] = [name]
        # Bound variables that the pattern matches without their attributions, which are kept.
        self.untyped = {v for b in written.parts() if isinstance(b, Binding) for v in b.variables}

        flags = {flag: bool(pattern.options.get(flag)) for flag in ("any_order", "by_value")}
        variables = [part for part in written.parts() if isinstance(part, Variable)]
        spelled = [node for node in tree.walk(pattern.tree) if isinstance(node, tree.Exactly)]
        self.variables = {v for v in variables if tree.Exactly(v) in spelled}  # Not `?x`.
        self._variables: dict[Pattern, OMObject] = {tree.Exactly(v): v for v in variables}
        common = _common_parts(obj, set(written.parts()))
        wanted = {build(apply_flags(part, **flags)): part for part in common}
        self.pattern = self._with_names(pattern.tree, self._variables | wanted)

    def is_matched(self, variable: Variable, match: Match) -> bool:
        """Whether the pattern found this variable by its name, and not with a placeholder."""
        return any(name in match.bindings for name in self.names.get(variable, ()))

    def _with_names(self, pattern: Pattern, wanted: Mapping[Pattern, OMObject]) -> Pattern:
        part = wanted.get(pattern)
        marked = self._with_names_inside(pattern, wanted if part is None else self._variables)
        if part is None:
            return marked
        name = f"{HIDDEN}{sum(map(len, self.names.values()))}"
        self.names[part].append(name)
        return tree.Bind(name, marked)

    def _with_names_inside(self, pattern: Pattern, wanted: Mapping[Pattern, OMObject]) -> Pattern:
        match pattern:
            case tree.Structure(kind, head, rest):
                items = [
                    i if isinstance(i, Run) else self._with_names(i, wanted) for i in rest.items
                ]
                return tree.Structure(
                    kind, self._with_names(head, wanted), type(rest)(tuple(items))
                )
            case tree.Combinator(patterns) if not isinstance(pattern, tree.NoneOf):
                return type(pattern)(tuple([self._with_names(p, wanted) for p in patterns]))
            case tree.Bind(name, inner):
                return tree.Bind(name, self._with_names(inner, wanted))
            case tree.BoundVariable(inner):
                return tree.BoundVariable(self._with_names(inner, wanted))
        return pattern


def _common_parts(template: OMObject, pattern_parts: set[OMObject]) -> Iterator[OMObject]:
    if placeholder_name(template) is not None:
        return
    if template in pattern_parts:
        yield template
    else:
        for child in template.children:
            yield from _common_parts(child, pattern_parts)


def placeholder_name(obj: OMObject) -> str | None:
    """The name in `?name` or `??name`."""
    named = split_name(obj)
    return named[0] if named and named[1] in (cd.ANY, cd.ANY_RUN) else None


def _check(obj: OMObject, pattern: Pattern, may_be_run: bool) -> None:
    if (name := placeholder_name(obj)) is not None:
        is_run = obj.children[0] == cd.ANY_RUN
        _check_name(name, is_run, pattern)
        if is_run and not may_be_run:
            raise PatternError(f"??{name} can only stand among arguments, as in plus(??{name})")
        return
    if obj == cd.ANY_VARIABLE or (isinstance(obj, Symbol) and (obj.base, obj.cd) in _PATTERN_CDS):
        raise PatternError(
            f"a template says what to write, so it cannot hold {popcorn.dumps(obj)}: "
            "name the part in the pattern, as ?x or ??rest, and use that name"
        )
    for position, child in enumerate(obj.children):
        _check(child, pattern, position > 0 and isinstance(obj, Application | Error))
    for variable in obj.variables if isinstance(obj, Binding) else ():
        if not isinstance(without_attributions(variable), Variable):
            raise PatternError(
                f"the template binds {popcorn.dumps(variable)}, which is no variable"
            )


def _check_name(name: str, is_run: bool, pattern: Pattern) -> None:
    sigils = {
        node.name: "??" if isinstance(node, Run) else "?"
        for node in tree.walk(pattern)
        if isinstance(node, tree.Bind | Run) and node.name is not None
    }
    used = ("??" if is_run else "?") + name
    if name not in sigils:
        known = ", ".join(sigil + other for other, sigil in sigils.items()) or "nothing"
        raise PatternError(f"the template uses {used}, but the pattern names {known}")
    if used != sigils[name] + name:
        meaning = "one part" if is_run else "a run of arguments"
        raise PatternError(
            f"the template uses {used}, but in the pattern that is {meaning}: "
            f"write {sigils[name]}{name}"
        )
    if name not in _always_bound(pattern):
        raise PatternError(
            f"the template uses {used}, which the pattern does not always bind: "
            "a name must stand outside .!(…), and in every alternative of .|(…)"
        )


def _always_bound(pattern: Pattern | Run) -> set[str | None]:
    inner = [_always_bound(part) for part in tree.subpatterns(pattern)]
    match pattern:
        case tree.NoneOf():
            return set()
        case tree.AnyOf():
            return set.intersection(*inner)
        case tree.Bind(name) | Run(name):
            return {name}.union(*inner)
    return set().union(*inner)
