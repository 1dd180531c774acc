"""Keys are equal exactly for formulas that a renaming turns into one another."""

import itertools
import random

import pytest

from omsearch import parse
from omsearch.limits import MAX_DEPTH
from omsearch.normal.form import Normalizer
from omsearch.normal.shapes.graphs import canonical_order
from omsearch.normal.shapes.key import quick_shape_key, shape_key
from omsearch.objects import Application, Binding, Variable


def normal(obj):
    return Normalizer().normal_form(obj, {}).object


def key(formula):
    return shape_key(normal(parse(formula) if isinstance(formula, str) else formula))


def renamed(obj, names, depth=0):
    """Free variables get their new names, and bound ones are named by their depth."""
    if isinstance(obj, Variable):
        return names[obj]
    if isinstance(obj, Binding):
        own = {each: Variable(f"bound{n}") for n, each in enumerate(obj.variables, depth)}
        names, depth = names | own, depth + len(own)
    return obj.with_children([renamed(child, names, depth) for child in obj.children])


def by_brute_force(obj):
    """The least text under any naming of the variables. Normalizing again sorts the operands."""
    variables = list({part for part in obj.parts() if isinstance(part, Variable)})
    new = [Variable(f"v{n}") for n in range(len(variables))]
    namings = (dict(zip(variables, order, strict=True)) for order in itertools.permutations(new))
    return min(repr(normal(renamed(obj, names))) for names in namings)


def small_formula(draw, depth=2):
    if depth == 0 or draw.random() < 0.1:
        return draw.choice(["$a", "$b", "$c", "$d"])
    form = draw.choice(["{} + {}", "{} + {} + {}", "{} * {}", "{} / {}", "{}^{}", "{} = {}"])
    return f"({form.format(*[small_formula(draw, depth - 1) for _ in range(3)])})"


def with_bindings(draw):
    outer, inner, *uses = draw.choices(["$a", "$b", "$c"], k=5)
    return "sin({} -> {} + cos({} -> {} + {}))".format(outer, uses[0], inner, *uses[1:])


def like_terms(draw):
    pairs = [draw.sample("abcd", 2) for _ in range(4)]
    return " + ".join(draw.choice(["${} * ${}", "${}^${}"]).format(*pair) for pair in pairs)


@pytest.mark.parametrize("make", [small_formula, with_bindings, like_terms])
def test_groups_are_those_of_brute_force(make):
    draw = random.Random(1)
    forms = {normal(parse(make(draw))) for _ in range(300)}
    pairs = {(shape_key(form), by_brute_force(form)) for form in forms}
    keys, texts = map(set, zip(*pairs, strict=True))
    assert len(keys) == len(texts) == len(pairs) < 0.95 * len(forms)


@pytest.mark.parametrize(
    ("one", "other", "are_alike"),
    [
        ("$V * $S / ($K + $S)", "$x / ($x + $y) * $a", True),
        ("$V * $S / ($K + $S)", "$V * $S / ($K + $P)", False),
        ("$a > 2.0", "2 < $b", True),
        ("$a + 1", "$a + 2", False),
        ("$f($x)", "$g($y)", True),
        ("$f($f)", "$g($y)", False),
        ('"a"', "$a", False),
        ("$x + int($x -> $x)", "$y + int($t -> $t)", True),
        ("$x + int($t -> $x)", "$y + int($t -> $t)", False),
        ("$x, $y -> $x - $y", "$y, $x -> $x - $y", False),
        ("forall[$x{sin -> 1} -> $x]", "forall[$y{sin -> 1} -> $y]", True),
        ("forall[$x{sin -> 1} -> $x]", "forall[$y{sin -> 2} -> $y]", False),
        ("layout:subscript($K, $m) + $S", "$a + $b", True),
        ("layout:subscript($a, $n + 1)", "$a", False),
        ("$i -> layout:subscript($x, $i)", "$j -> layout:subscript($y, $j)", True),
        ("$i -> layout:subscript($x, $i)", "$i -> $x", False),
    ],
)
def test_what_counts_as_one_shape(one, other, are_alike):
    assert (key(one) == key(other)) == are_alike


def sum_over(edges, seed, term="${} * ${}"):
    """A term for each edge of a graph, with its vertices named at random."""
    vertices = sorted({vertex for edge in edges for vertex in edge})
    names = dict(zip(vertices, random.Random(seed).sample(range(9999), len(vertices)), strict=True))
    return " + ".join(term.format(*[f"x{names[vertex]}" for vertex in edge]) for edge in edges)


def cycles(*lengths):
    return [((at, n), (at, (n + 1) % size)) for at, size in enumerate(lengths) for n in range(size)]


def on_a_torus(steps):
    points = itertools.product(range(4), repeat=2)
    ends = [((x, y), ((x + dx) % 4, (y + dy) % 4)) for x, y in points for dx, dy in steps]
    return sorted({tuple(sorted(pair)) for pair in ends})


ROOK = on_a_torus([(1, 0), (2, 0), (0, 1), (0, 2)])
SHRIKHANDE = on_a_torus([(1, 0), (0, 1), (1, 1)])


def joined(left, right):
    """Two graphs, with an edge from every vertex of the one to every vertex of the other."""
    sides = [[((at, u), (at, v)) for u, v in edges] for at, edges in enumerate([left, right])]
    vertices = [sorted({vertex for edge in side for vertex in edge}) for side in sides]
    return [*sides[0], *sides[1], *itertools.product(*vertices)]


@pytest.mark.parametrize(
    "graphs",
    [
        [cycles(12), cycles(6, 6), cycles(3, 9), cycles(3, 4, 5), cycles(4, 4, 4)],
        [ROOK, SHRIKHANDE],
        [joined(cycles(6), cycles(3, 3)), joined(cycles(6), cycles(6))],
    ],
)
def test_graphs_that_refinement_cannot_tell_apart(graphs):
    keys = [{key(sum_over(edges, seed)) for seed in range(4)} for edges in graphs]
    assert [len(each) for each in keys] == [1] * len(graphs)
    assert len(set.union(*keys)) == len(graphs)


def test_the_order_of_a_regular_graph_does_not_depend_on_its_numbering():
    def renumbered(edges, draw):
        numbers = draw.sample(range(10), 10)
        around = [[] for _ in numbers]
        for u, v in edges:
            around[numbers[u]].append((0, numbers[v]))
            around[numbers[v]].append((0, numbers[u]))
        order = canonical_order([0] * 10, around, lambda steps: None)
        return [sorted(order.index(v) for _, v in around[u]) for u in order]

    draw = random.Random(0)
    for _ in range(100):
        edges = [pair for _ in range(2) for pair in enumerate(draw.sample(range(10), 10))]
        assert renumbered(edges, draw) == renumbered(edges, draw)


@pytest.mark.timeout(60)
@pytest.mark.parametrize(
    ("edges", "formula", "term"),
    [
        ([(n,) for n in range(200)], "{0}", "${0} * sin(${0})"),
        ([(n, -n) for n in range(1, 201)], "({0}) / sin({0})", "${0} * ${1} / (${0} + ${1})"),
        (cycles(200), "{0}", "${} * ${}"),
        (list(itertools.combinations(range(16), 2)), "{0}", "${} * ${}"),
    ],
)
def test_symmetry_takes_no_factorial(edges, formula, term):
    one, other = (normal(parse(formula.format(sum_over(edges, seed, term)))) for seed in (0, 1))
    steps = []
    assert shape_key(one, steps.append) == shape_key(other)
    assert 0 < sum(steps) < 200 * one.size


def test_an_index_does_not_wait_for_a_hard_formula():
    easy, hard = (
        normal(parse(sum_over(list(itertools.combinations(range(n), 2)), 0))) for n in (4, 30)
    )
    assert (quick_shape_key(easy), quick_shape_key(hard)) == (shape_key(easy), None)


def test_the_deepest_formula():
    def nested(function, name, other):
        obj = parse(f"${name} * ${other} + ${name} + ${other}")
        while obj.depth < MAX_DEPTH:
            obj = Application(parse(function), [obj])
        return obj

    assert key(nested("sin", "a", "b")) == key(nested("sin", "y", "x")) != key(nested("cos", *"ab"))
