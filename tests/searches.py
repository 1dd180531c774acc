"""Generated corpora and patterns over small alphabets, so that matches and repeats are common."""

from hypothesis import strategies as st

from omsearch import parse
from omsearch import pattern_symbols as cd
from omsearch.documents import Document, Formula
from omsearch.objects import Application, Attribution, Binding, Error, Integer, String, Variable
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.prepared import prepare


def _one_of(texts):
    return st.sampled_from([parse(text) for text in texts.split()])


_operators = _one_of("plus plus sin")
_variables = _one_of("$x $y")
_leaves = _variables | _one_of('$x 1 1 2 2.0 sin "a"')
LAMBDA, KEY, PLUS = parse("lambda"), parse("sts:type"), parse("plus")


def _compounds(parts, arguments, bound, operators):
    pairs = st.lists(st.tuples(st.just(KEY), parts), min_size=1, max_size=1)
    bound = st.one_of(bound, bound, st.builds(Attribution, bound, pairs))
    applications = st.builds(Application, operators, arguments)
    rarer = st.one_of(
        st.builds(Application, parts, arguments),
        st.builds(Attribution, parts, pairs),
        st.builds(Error, _operators, arguments),
    )
    bindings = st.builds(Binding, st.just(LAMBDA), st.lists(bound, min_size=1, max_size=2), parts)
    return _weighted((applications, 4), (bindings, 1), (rarer, 1))


def _weighted(*choices):
    return st.sampled_from([s for s, weight in choices for _ in range(weight)]).flatmap(lambda s: s)


terms = st.recursive(
    _leaves,
    lambda parts: _compounds(parts, st.lists(parts, max_size=4), _variables, _operators),
    max_leaves=10,
)


@st.composite
def corpora(draw):
    """Some formulas, and some of their own parts as formulas too."""
    formulas = draw(st.lists(terms, min_size=1, max_size=5))
    parts = [part for formula in formulas for part in formula.parts()]
    return formulas + draw(st.lists(st.sampled_from(parts), max_size=2))


_placeholders = _one_of("?a ?a ?b")
_runs = _one_of("?? ?? ??r ??r ??s")
_tests = _one_of(
    '$_ is_number is_integer is_symbol is_string between(1,1.5) in_cd("transc1") named("^x")'
)
_groups = st.sampled_from(
    [cd.ALL_OF, cd.ROOT, cd.DESCENDANT, cd.SELF_OR_DESCENDANT, *[cd.ANY_OF, cd.NONE_OF] * 2]
)
_wildcards = _weighted((st.just(cd.ANY), 2), (_placeholders, 4), (_tests, 1))


def _named(pattern, name):
    value = Integer(1) if isinstance(pattern, Variable) else String(name)
    return Attribution(pattern, [(cd.BIND, value)])


def _operations(patterns):
    some = st.lists(patterns, min_size=1, max_size=2)
    with_runs = st.lists(patterns | _runs, max_size=4)
    arguments = _weighted(
        (st.lists(patterns, max_size=3), 3),
        (with_runs, 1),
        (some.map(lambda items: [Application(cd.ARGUMENT, items)]), 1),
        (with_runs.map(lambda items: [Application(cd.ANY_ORDER, items)]), 1),
    )
    bound = _variables | _placeholders | st.just(cd.ANY_VARIABLE)
    return _weighted(
        (st.builds(Application, _groups, some), 4),
        (_compounds(patterns, arguments, bound, _operators | _wildcards), 4),
        (st.builds(_named, patterns, st.sampled_from("ab")), 1),
    )


free_patterns = st.recursive(_wildcards | _leaves, _operations, max_leaves=8)


@st.composite
def _blurred(draw, part):
    """A pattern that still resembles the part, so that even a large one often matches."""
    choice = draw(st.integers(0, 11))
    if choice >= 9:
        return draw(_wildcards)
    if choice == 8:
        others = draw(st.lists(free_patterns, max_size=1))
        inner = draw(_blurred(draw(st.sampled_from([part, *part.children]))))
        return Application(draw(_groups), draw(st.permutations([inner, *others])))
    if isinstance(part, Binding):
        bound = [draw(st.just(variable) | _placeholders) for variable in part.variables]
        return Binding(part.binder, bound, draw(_blurred(part.body)))
    if not isinstance(part, Application):
        return part
    items = [draw(_blurred(argument)) for argument in part.arguments]
    if choice >= 5:
        start = draw(st.integers(0, len(items)))
        items[start : draw(st.integers(start, len(items)))] = [draw(_runs)]
    if choice in (4, 5):
        items = [Application(cd.ANY_ORDER, draw(st.permutations(items)))]
    return Application(draw(_blurred(part.operator)), items)


@st.composite
def _echoes(draw):
    """One subpattern under several combinators, where an engine may confuse what it remembers."""
    common = _one_of("? $_ is_number is_symbol")
    echo = draw(_weighted((common, 3), (_leaves | _wildcards, 1), (free_patterns, 1)))
    heads = [cd.DESCENDANT, cd.SELF_OR_DESCENDANT, *draw(st.lists(_groups, max_size=1))]
    places = [Application(head, [echo]) for head in draw(st.permutations(heads))]
    return Application(draw(_weighted((_groups, 3), (_operators, 1))), places)


@st.composite
def _near_misses(draw):
    """Sums that an any-order pattern fits only just, or misses by one argument."""
    terms = _one_of("$x $x $y 1 2.0 sin($x) sin($y) sin(1)")
    arguments = draw(st.lists(terms, min_size=2, max_size=5))
    overlapping = _one_of("$_ $_ ?a ?a ?b ? is_number sin(?) sin(?a) .|($x,1) .!($x) .!(?a)")
    items = [draw(st.just(each) | overlapping | overlapping) for each in arguments]
    items = draw(st.permutations(items + draw(st.lists(_runs, max_size=1))))
    at, other = draw(st.integers(0, len(arguments) - 1)), draw(terms)
    before, after = arguments[:at], arguments[at + 1 :]
    sums = [arguments, before + after, [*before, other, *after], [other, *arguments]]
    pattern = Application(PLUS, [Application(cd.ANY_ORDER, items)])
    return [Application(PLUS, each) for each in sums], pattern


@st.composite
def _ordinary_searches(draw):
    formulas = draw(corpora())
    parts = [part for formula in formulas for part in formula.parts() if part.children]
    likely = st.sampled_from(parts).flatmap(_blurred) if parts else free_patterns
    return formulas, draw(likely | free_patterns)


def searches():
    """Formulas, and a pattern to look for in them."""
    echoes = st.tuples(corpora(), _echoes())
    return _weighted((_ordinary_searches(), 4), (echoes, 1), (_near_misses(), 1))


def as_document(formulas):
    """Formula n is on line n + 1."""
    return Document("test", [Formula(obj, "test", n + 1) for n, obj in enumerate(formulas)])


def hit_lines(formulas, pattern):
    """The lines of the hits in `as_document(formulas)`, by the direct matcher."""
    matcher = Matcher(prepare(pattern).tree)
    return [n + 1 for n, formula in enumerate(formulas) if matcher.is_hit(formula)]
