"""What patterns mean, by brute force: no memo, no shortcut, and every order tried.

The direct matcher is tested against this, and every other engine against the matcher.
"""

from itertools import permutations

from omsearch.objects import Float, Integer, Symbol, Variable, without_attributions
from omsearch.patterns import tree


def matches(pattern, formula):
    """By the path of each matching part, the bindings of all the ways in which it matches."""
    found = {
        path: _settled(pattern, part, not path, {}) for part, path in formula.parts_with_paths()
    }
    return {path: ways for path, ways in found.items() if ways}


def _settled(pattern, part, is_root, names):
    return [
        bound
        for bound, negations in _match(pattern, part, is_root, (names, ()))
        if not any(_settled(*negation, bound) for negation in negations)
    ]


def _match(pattern, part, is_root, way):
    """A way is the names bound so far, and the `none_of` checks that wait for the end."""
    match pattern:
        case tree.Bind(name, inner):
            return [
                w for named in _bind(name, part, way) for w in _match(inner, part, is_root, named)
            ]
        case tree.BoundVariable(inner):
            bare = without_attributions(part)
            return _match(inner, bare, False, way) if type(bare) is Variable else []
        case tree.AnyOf(options):
            return [w for option in options for w in _match(option, part, is_root, way)]
        case tree.NoneOf(options):
            return [(way[0], (*way[1], *[(option, part, is_root) for option in options]))]
        case tree.Root() if not is_root:
            return []
        case tree.Combinator(patterns):
            itself, below = [(part, is_root)], [(each, False) for each in part.parts()][1:]
            reach = {tree.Descendant: below, tree.SelfOrDescendant: itself + below}
            return _each_somewhere(patterns, reach.get(type(pattern), itself), [way])
        case tree.Structure(kind, head, rest) if type(part) is kind:
            headed = _match(head, part.children[0], False, way)
            return _arguments(rest, part.children[1:], headed)
    return [way] if _is_such_a_leaf(pattern, part) else []


def _is_such_a_leaf(pattern, part):
    match pattern, part:
        case tree.Exactly(leaf), _:
            return part == leaf
        case tree.OfKind(kinds), _:
            return isinstance(part, kinds)
        case tree.Between(low, high), Integer(value) | Float(value):
            return low <= value <= high
        case tree.InCD(cd), Symbol():
            return part.cd == cd
        case tree.Named(regex), Variable(name):
            return bool(regex.compiled.search(name))
    return False


def _bind(name, value, way):
    if name is None:
        return [way]
    return [({**way[0], name: value}, way[1])] if way[0].get(name, value) == value else []


def _each_somewhere(patterns, places, ways):
    for pattern in patterns:
        ways = [w for way in ways for place in places for w in _match(pattern, *place, way)]
    return ways


def _arguments(rest, arguments, ways):
    if isinstance(rest, tree.Including):
        return _each_somewhere(rest.patterns, [(each, False) for each in arguments], ways)
    if isinstance(rest, tree.InOrder):
        return _in_order(rest.items, arguments, ways)
    found = []
    for chosen in permutations(range(len(arguments)), len(rest.patterns)):
        order = [*chosen, *[at for at in range(len(arguments)) if at not in chosen]]
        found += _in_order([*rest.patterns, *rest.runs], [arguments[at] for at in order], ways)
    return found


def _in_order(items, arguments, ways):
    if not (items and ways):
        return [] if arguments else ways
    first, *others = items
    if not isinstance(first, tree.Run):
        ways = _each_somewhere([first], [(each, False) for each in arguments[:1]], ways)
        return _in_order(others, arguments[1:], ways)
    found = []
    for end in range(len(arguments) + 1):
        named = [w for way in ways for w in _bind(first.name, tuple(arguments[:end]), way)]
        found += _in_order(others, arguments[end:], named)
    return found
