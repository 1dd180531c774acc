"""Searches that plain backtracking, or plain joins, would never finish."""

import tracemalloc

import pytest
from hypothesis import given, settings

from omsearch import parse
from omsearch import pattern_symbols as cd
from omsearch.columns.layout import columns_of
from omsearch.columns.search import ColumnSearch
from omsearch.errors import TimeLimitError
from omsearch.limits import MAX_DEPTH
from omsearch.objects import Application, Variable
from omsearch.patterns.prepared import prepare
from tests.columns.answers import on_columns
from tests.searches import PLUS, Draw, drawn, hit_lines

pytestmark = pytest.mark.timeout(20)


def each(form, count, separator=", "):
    """`each("?a#", 2)` is `?a0, ?a1`."""
    return separator.join(form.replace("#", str(number)) for number in range(count))


def is_hit(pattern, formula, timeout=None):
    prepared = prepare(pattern, timeout=timeout)
    columns = columns_of([parse(formula) if isinstance(formula, str) else formula])
    return len(ColumnSearch(prepared.tree, prepared.time_limit).hits(columns)) == 1


# A pattern, a formula with `@` in it, what to put there for a hit, and what for a near miss.
NEAR_MISSES = {
    "one test": (
        f"plus(.~({each('$_', 20)}, ??))",
        f"plus({each('$x#, #', 19)}, @)",
        *("$y", "1"),
    ),
    "many tests": (
        f"plus(.~({each('between(0, 1#)', 12)}, between(0, 0), ??))",
        f"plus({each('1.#', 30)}, @)",
        *("0", "-1"),
    ),
    "overlapping tests": (
        f"plus(.~({each('between(0, 1#)', 12)}, $_, ??))",
        f"plus({each('#', 11)}, {each('$x#', 9)}, @)",
        *("0", "-1"),
    ),
    "one name": (
        f"plus(.~({each('?a', 21)}, ??))",
        f"plus({each('1, 2', 20)}, @)",
        *("2", "3"),
    ),
    "one factor": (
        f"plus(.~({each('? * ?a', 21)}, ??))",
        f"plus({each('# * 1, # * 2', 20)}, 0 * @)",
        *("2", "3"),
    ),
    "pairs": (
        f"plus(.~({each('?a#, ?a#', 12)}, ??))",
        f"plus({each('$x#, $x#', 11)}, {each('#', 20)}, @)",
        *("0", "$y"),
    ),
    "one pair too few": (
        f"plus(.~({each('?a#, ?a#', 20)}, ??))",
        f"plus({each('$x#, $x#, $x#', 19)}, 0, @)",
        *("0", "$y"),
    ),
    "one pair of products too few": (
        f"plus(.~({each('?a# * ?, ?a# * ?', 20)}, ??))",
        f"plus({each('$x# * 1, $x# * 2', 19)}, 0 * 1, @ * 2)",
        *("0", "$y"),
    ),
    "pairs and a triple": (
        f"plus(.~({each('?a#, ?a#', 10)}, ?b, ?b, ?b, ??))",
        f"plus({each('$x#, $x#', 40)}, @)",
        *("$x39", "$y"),
    ),
    "pairs and a product": (
        f"plus(.~({each('?a#, ?a#', 10)}, ?b * ?, ?b * ?, ??))",
        f"plus({each('$x#, $x#', 40)}, 1 * 1, @ * 2)",
        *("1", "2"),
    ),
    "products and a triple": (
        f"plus(.~({each('?a# * ?, ?a# * ?', 10)}, ?b, ?b, ?b, ??))",
        f"plus({each('$x# * 1, $x# * 2', 40)}, 1, 1, @)",
        *("1", "2"),
    ),
    "two lists": (
        f"plus(.~({each('?a#', 12)})) / times(.~({each('?a#', 12)}))",
        f"plus({each('$x#', 12)}) / times(@, {each('$x#', 11)})",
        *("$x11", "$y"),
    ),
    "two long lists": (
        f"plus(.~({each('?a#', 10)}, ??)) / times(.~({each('?a#', 10)}, ??))",
        f"plus({each('$x#', 40)}) / times(@, {each('$x#, #', 9)})",
        *("$x39", "$y"),
    ),
    "a list and a call": (
        f"plus(.~({each('?a#', 20)}, ??)) / $f({each('?a#', 20)})",
        f"plus({each('$x#', 40)}) / $f({each('$x#', 19)}, @)",
        *("$x39", "$x0"),
    ),
    "private names": (
        f"plus(.~({each('?a# * ?a#', 12)}, ??))",
        f"plus({each('# * #, # * 0.5', 11)}, $y * @)",
        *("$y", "$z"),
    ),
    "runs": (
        f"plus({each('??, ?a', 10)}, ??)",
        f"plus({each('1, 2, 3', 9)}, @)",
        *("3", "4"),
    ),
    "alternatives": (
        f"$f({each('.|(?a#, .&(?a#, ?))', 25)}, {each('...(?a#)', 25)})",
        f"$f({each('#', 25)}, {each('#', 24)}, @)",
        *("24", "0"),
    ),
    "descendants": (
        "?a + " + "..+(" * 8 + "?a" + ")" * 8,
        "1 + " + "sin(" * 100 + "@" + ")" * 100,
        *("1", "2"),
    ),
}


@pytest.mark.parametrize(("pattern", "text", "hit", "miss"), NEAR_MISSES.values(), ids=NEAR_MISSES)
def test_near_misses_do_not_multiply(pattern, text, hit, miss):
    assert is_hit(pattern, text.replace("@", hit))
    assert not is_hit(pattern, text.replace("@", miss))


@pytest.mark.parametrize(
    "pattern",
    ["plus(.~(?a, ?a, ??))", "plus(??, ?a, ??, ?a, ??)", "plus(.~(?a, sin(?a), ??))"],
)
def test_a_long_sum_is_not_quadratic(pattern):
    terms = [Variable(f"x{number}") for number in range(30_000)] + [parse("sin($y)")]
    search = ColumnSearch(prepare(pattern).tree)
    formulas = [Application(PLUS, terms + more) for more in ([], [parse("$y")] * 2)]
    assert search.hits(columns_of(formulas)).tolist() == [1]


def test_the_deepest_formula_and_the_largest_pattern():
    deep = Variable("x")
    for _ in range(MAX_DEPTH - 2):
        deep = Application(Variable("f"), [deep])
    assert is_hit("...(?a) - ?a", Application(parse("minus"), [deep, Variable("x")]))
    assert is_hit(f"plus({each('?a, ??', 90)})", f"plus({each('1', 90)})")


def test_an_endless_search_stops_in_time_and_holds_little_memory():
    """The pattern contradicts itself, but that shows only once all five names are bound."""
    some_five = f"plus(.,({each('?a#', 5)}))"
    pattern = f".&({some_five}, .!({some_five}))"
    tracemalloc.start()
    try:
        with pytest.raises(TimeLimitError):
            is_hit(pattern, f"plus({each('#', 500)})", timeout=1)
        assert tracemalloc.get_traced_memory()[1] < 100_000_000
    finally:
        tracemalloc.stop()


class Tangled(Draw):
    """Few leaves and many names, so that most of the work is the solver's."""

    def sum(self, depth=2):
        if depth == 0 or self.random() < 0.25:
            return self.one("$x $x $y 1")
        return Application(PLUS, self.some(lambda: self.sum(self.randrange(depth)), 1, 5))

    def tangle(self, depth=2):
        if depth == 0:
            return self.one("?a ?a ?b ?b ?c ? $_ ?a+? ?a+? .!(?a) .|(?b,1) ...(?c)")

        def part():
            return self.tangle(self.randrange(depth))

        runs = self.some(lambda: self.one("?? ?? ?? ??r ??r ??s"), 0, 2)
        items = self.shuffled(self.some(part, 1, 3) + runs)
        operator = self.choice([cd.ALL_OF, cd.ANY_OF, cd.NONE_OF, cd.DESCENDANT])
        return self.weighted(
            (lambda: Application(PLUS, [Application(cd.ANY_ORDER, items)]), 3),
            (lambda: Application(PLUS, items), 2),
            (lambda: Application(operator, self.some(part, 1, 2)), 1),
        )

    def search(self):
        return self.some(self.sum, 4, 8), self.tangle()


@settings(max_examples=settings.default.max_examples * 2 // 3)
@given(drawn(Tangled.search, Tangled))
def test_tangled_names_agree_with_the_matcher(search):
    assert on_columns(*search) == hit_lines(*search)
