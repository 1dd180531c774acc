"""Generated corpora and patterns over small alphabets, so that matches and repeats are common.

They are drawn from a seeded `Random`. Built from Hypothesis's own choices, more than half of the
patterns were repeats of a few tiny ones.
"""

from functools import cache
from random import Random

from hypothesis import strategies as st

from omsearch import parse
from omsearch import pattern_symbols as cd
from omsearch.documents import Document, Formula
from omsearch.objects import Application, Attribution, Binding, Error, Integer, String, Variable
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.prepared import prepare

LAMBDA, KEY, PLUS = parse("lambda"), parse("sts:type"), parse("plus")

_OPERATORS = "plus plus sin"
_VARIABLES = "$x $y"
_LEAVES = '$x $x $x $x $y $y $y 1 1 2 2.0 sin "a"'
_PLACEHOLDERS = "?a ?a ?b"
_RUNS = "?? ?? ??r ??r ??s"
_TESTS = '$_ is_number is_integer is_symbol is_string between(1,1.5) in_cd("transc1") named("^x")'
_DEPTHS = [cd.DESCENDANT, cd.SELF_OR_DESCENDANT]
_COMBINATORS = [cd.ALL_OF, cd.ROOT, *_DEPTHS, *[cd.ANY_OF, cd.NONE_OF] * 2]


@cache
def _parsed(texts):
    return [parse(text) for text in texts.split()]


class Draw(Random):
    def one(self, texts):
        return self.choice(_parsed(texts))

    def some(self, make, least, most):
        return [make() for _ in range(self.randint(least, most))]

    def shuffled(self, items):
        return self.sample(items, len(items))

    def weighted(self, *options):
        """Call one of these, each given with its weight."""
        makers, weights = zip(*options, strict=True)
        return self.choices(makers, weights)[0]()

    def term(self, depth=3):
        if depth == 0 or self.random() < 0.5 - depth / 10:
            return self.one(_LEAVES)

        def part():
            return self.term(self.randrange(depth))

        return self._compound(part, self.some(part, 0, 4), _VARIABLES, self.one(_OPERATORS))

    def _compound(self, part, arguments, variables, operator):
        def bound():
            variable = self.one(variables)
            return variable if self.randrange(3) else Attribution(variable, [(KEY, part())])

        return self.weighted(
            (lambda: Application(operator, arguments), 12),
            (lambda: Binding(LAMBDA, self.some(bound, 1, 2), part()), 3),
            (lambda: Application(part(), arguments), 1),
            (lambda: Attribution(part(), [(KEY, part())]), 1),
            (lambda: Error(self.one(_OPERATORS), arguments), 1),
        )

    def corpus(self):
        """Some formulas, and some of their own parts as formulas too."""
        formulas = self.some(self.term, 2, 5)
        parts = [part for formula in formulas for part in formula.parts()]
        return formulas + self.some(lambda: self.choice(parts), 0, 2)

    def wildcard(self):
        return self.one(self.choices(["?", _PLACEHOLDERS, _TESTS], [2, 4, 1])[0])

    def pattern(self, depth=3):
        if depth == 0:
            return self.wildcard() if self.randrange(2) else self.one(_LEAVES)

        def part():
            return self.pattern(self.randrange(depth))

        def compound():
            operator = self.one(_OPERATORS) if self.randrange(3) else self.wildcard()
            return self._compound(part, self._arguments(part), "$x $y ?a ?b $_", operator)

        return self.weighted(
            (lambda: Application(self.choice(_COMBINATORS), self.some(part, 1, 2)), 4),
            (compound, 4),
            (lambda: _named(part(), self.choice("ab")), 1),
        )

    def _arguments(self, part):
        def with_runs():
            return self.some(lambda: part() if self.randrange(2) else self.one(_RUNS), 0, 4)

        return self.weighted(
            (lambda: self.some(part, 0, 3), 3),
            (with_runs, 1),
            (lambda: [Application(cd.ARGUMENT, self.some(part, 1, 2))], 1),
            (lambda: [Application(cd.ANY_ORDER, with_runs())], 1),
        )

    def blurred(self, part):
        """A pattern that still resembles the part, so that even a large one often matches."""
        choice = self.randrange(12)
        if choice >= 9:
            return self.wildcard()
        if choice == 8:
            inner = self.blurred(self.choice([part, *part.children]))
            others = self.some(lambda: self.pattern(1), 0, 1)
            return Application(self.choice(_COMBINATORS), self.shuffled([inner, *others]))
        if isinstance(part, Binding):
            bound = [self.choice([each, self.one(_PLACEHOLDERS)]) for each in part.variables]
            return Binding(part.binder, bound, self.blurred(part.body))
        if not isinstance(part, Application):
            return part
        items = [self.blurred(argument) for argument in part.arguments]
        if choice >= 5:
            start = self.randint(0, len(items))
            items[start : self.randint(start, len(items))] = [self.one(_RUNS)]
        if choice in (4, 5):
            items = [Application(cd.ANY_ORDER, self.shuffled(items))]
        return Application(self.blurred(part.operator), items)

    def echoes(self):
        """One subpattern under several combinators, where an engine may confuse its memos."""
        echo = self.one("? $_ is_number is_symbol") if self.randrange(2) else self.pattern(1)
        heads = self.shuffled(_DEPTHS + self.some(lambda: self.choice(_COMBINATORS), 0, 1))
        places = [Application(head, [echo]) for head in heads]
        return Application(self.choice([*_COMBINATORS, PLUS]), places)

    def near_misses(self):
        """Sums, and an any-order pattern that fits them only just or misses by one argument."""

        def term():
            return self.one("$x $x $y 1 2.0 sin($x) sin($y) sin(1)")

        overlapping = "$_ $_ ?a ?a ?b ? is_number sin(?) sin(?a) .|($x,1) .!($x) .!(?a)"
        arguments = self.some(term, 2, 5)
        items = [self.choice([each, self.one(overlapping)]) for each in arguments]
        items = self.shuffled(items + self.some(lambda: self.one(_RUNS), 0, 1))
        at, other = self.randrange(len(arguments)), term()
        before, after = arguments[:at], arguments[at + 1 :]
        sums = [arguments, before + after, [*before, other, *after], [other, *arguments]]
        pattern = Application(PLUS, [Application(cd.ANY_ORDER, items)])
        return [Application(PLUS, each) for each in sums], pattern

    def search(self):
        formulas = self.corpus()
        parts = [part for formula in formulas for part in formula.parts() if part.children]
        return self.weighted(
            (lambda: (formulas, self.blurred(self.choice(parts or formulas))), 2),
            (lambda: (formulas, self.pattern()), 2),
            (lambda: (formulas, self.echoes()), 1),
            (self.near_misses, 1),
        )


def _named(pattern, name):
    value = Integer(1) if isinstance(pattern, Variable) else String(name)
    return Attribution(pattern, [(cd.BIND, value)])


def drawn(make, kind=Draw):
    """A strategy for what `make` draws."""
    return st.integers(0, 2**64).map(lambda seed: make(kind(seed)))


terms = drawn(Draw.term)
free_patterns = drawn(Draw.pattern)


def searches():
    """Formulas, and a pattern to look for in them."""
    return drawn(Draw.search).filter(lambda search: search[1].size <= 40)


def as_document(formulas):
    """Formula n is on line n + 1."""
    return Document("test", [Formula(obj, "test", n + 1) for n, obj in enumerate(formulas)])


def hit_lines(formulas, pattern):
    """The lines of the hits in `as_document(formulas)`, by the direct matcher."""
    matcher = Matcher(prepare(pattern).tree)
    return [n + 1 for n, formula in enumerate(formulas) if matcher.is_hit(formula)]
