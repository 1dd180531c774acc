"""Generated arithmetic, other spellings of it, and patterns that resemble it."""

import cmath
from fractions import Fraction
from math import prod

from omsearch import parse
from omsearch import pattern_symbols as cd
from omsearch.documents import Formula
from omsearch.errors import PatternError
from omsearch.objects import Application, Float, Integer, Symbol, Variable
from omsearch.patterns.prepared import prepare
from tests.searches import Draw, drawn

PLUS, MINUS, TIMES, DIVIDE, POWER, NEGATE, ROOT, EXP, SIN, E = map(
    parse, ["plus", "minus", "times", "divide", "power", "unary_minus", "root", "exp", "sin", "e"]
)
_OPERATIONS = {
    "plus": lambda *terms: sum(terms),
    "minus": lambda a, b: a - b,
    "times": lambda *factors: prod(factors),
    "divide": lambda a, b: a / b,
    "rational": lambda a, b: a / b,
    "unary_minus": lambda a: -a,
    "power": lambda a, b: _real(a) ** b,
    "root": lambda a, n: _real(a) ** (1 / n),
    "exp": cmath.exp,
    "sin": cmath.sin,
}


def _real(number):
    """Without the sign of a zero or the dust of rounding, either of which picks a root's branch."""
    if abs(number) < 1e-9:
        raise ZeroDivisionError
    return complex(number.real) if abs(number.imag) < 1e-9 * abs(number) else number


def value(obj, point):
    """Raises ArithmeticError at or near a pole. `point` gives the variables, by name."""
    if isinstance(obj, Variable):
        return point[obj.name]
    if isinstance(obj, Symbol):
        return cmath.e  # Also for an operator, which a pattern that is just `?a` finds.
    if not obj.children:
        return complex(obj.value)
    name, arguments = obj.operator.name, [value(each, point) for each in obj.arguments]
    result = _OPERATIONS[name](*arguments) if name != "divide" or _real(arguments[1]) else 0
    if abs(result) > 1e6:
        raise OverflowError
    return result


def have_one_value(left, right, seed):
    """At a random point. None if that is too near a pole to tell."""
    draw = Draw(seed)
    point = {name: complex(draw.uniform(0.5, 2)) for name in "xyzw"}
    try:
        return cmath.isclose(value(left, point), value(right, point), rel_tol=1e-6, abs_tol=1e-6)
    except ArithmeticError:
        return None


def apply(operator, *arguments):
    return Application(operator, arguments)


class Arithmetic(Draw):
    def formula(self, depth=3):
        if depth == 0:
            return self.one("$x $x $x $y $y $z $w 1 2 2.0 -1 -3 0.5")

        def part():
            return self.formula(self.randrange(depth))

        return self.weighted(
            (lambda: Application(PLUS, self.some(part, 2, 3)), 4),
            (lambda: Application(TIMES, self.some(part, 2, 3)), 4),
            (lambda: apply(self.choice([MINUS, DIVIDE]), part(), part()), 5),
            (lambda: apply(self.choice([NEGATE, NEGATE, SIN, EXP]), part()), 3),
            (lambda: apply(POWER, part(), self.one("2 2 -1 -2 1 0.5 $y")), 2),
        )

    def respelt(self, obj):
        """Other orders, brackets, signs and numerals, which the normal form promises to undo."""
        if isinstance(obj, Integer | Float):
            exact = Fraction(obj.value)
            ratio = apply(parse("rational"), *map(Integer, exact.as_integer_ratio()))
            return self.choice([obj, Float(obj.value), ratio, apply(NEGATE, Float(-obj.value))])
        if not obj.children:
            return self.choice(
                [obj, obj, apply(TIMES, Integer(1), obj), apply(POWER, obj, Integer(1))]
            )
        operator, items = obj.operator, [self.respelt(each) for each in obj.arguments]
        if operator in (PLUS, TIMES):
            items = self.shuffled(items)
            nested = [items[0], Application(operator, items[1:])] if items[2:] else items
            return Application(operator, self.choice([items, nested]))
        others = []
        if operator == MINUS:
            others = [apply(PLUS, apply(TIMES, Integer(-1), items[1]), items[0])]
        elif operator == DIVIDE:
            others = [apply(TIMES, apply(POWER, items[1], Integer(-1)), items[0])]
        elif operator == EXP:
            others = [apply(POWER, E, *items)]
        elif operator == POWER and obj.arguments[1] == Float(0.5):
            others = [apply(ROOT, items[0], Integer(2))]
        return self.choice([Application(operator, items), *others])

    def shape(self, obj, names, is_top=True):
        """The formula with placeholders for some of its parts, one name for equal parts."""
        if obj in names or (
            not is_top and self.random() < (0.2 if obj.children else 0.7) and len(names) < 4
        ):
            return names.setdefault(obj, parse(f"?{'abcd'[len(names) % 4]}"))
        if not obj.children:
            return obj
        return Application(obj.operator, [self.shape(each, names, False) for each in obj.arguments])

    def loose(self, obj):
        """The same, with anything that the pattern language has."""
        choice = self.random()
        if choice < (0.15 if obj.children else 0.6):
            return self.one("? ?a ?a ?a ?b ?b $_ is_number between(-3,-1) between(0.4,2) -2")
        if not obj.children:
            return obj
        if choice < 0.3:
            head = self.choice(
                [cd.ALL_OF, cd.ANY_OF, cd.NONE_OF, cd.DESCENDANT, cd.SELF_OR_DESCENDANT]
            )
            return Application(
                head, self.some(lambda: self.loose(self.choice([obj, *obj.arguments])), 1, 2)
            )
        items = [self.loose(each) for each in obj.arguments]
        if obj.operator in (PLUS, TIMES) and choice < 0.5:
            items[self.randrange(len(items))] = self.one("?? ?? ??r")
        if choice > 0.95:
            items = [Application(cd.ARGUMENT, [self.loose(obj.arguments[0])])]
        return Application(self.one("?f") if 0.9 < choice < 0.96 else obj.operator, items)

    def search(self, blur=None):
        """Formulas that share parts, and a pattern that resembles a part of one."""
        base = self.some(self.formula, 2, 3)
        parts = [part for formula in base for part in formula.parts() if part.children]
        mixed = [
            apply(self.choice([PLUS, MINUS, TIMES, DIVIDE]), self.choice(parts), self.formula(1))
            for _ in range(3)
        ]
        part = self.choice([each for each in parts if each.size <= 14] or [self.formula(1)])
        pattern = blur(part) if blur else self.choice([self.loose(part), self.shape(part, {})])
        if not blur and self.randrange(8) == 0:
            pattern = apply(cd.ROOT, pattern)
        return [*base, *mixed, part], pattern


def is_usable(search):
    try:
        return bool(prepare(search[1], algebra=True))
    except PatternError:  # A placeholder cancels out, or a run is no longer among arguments.
        return False


formulas = drawn(Arithmetic.formula, Arithmetic)
searches = drawn(Arithmetic.search, Arithmetic).filter(is_usable)
shape_searches = drawn(
    lambda draw: draw.search(lambda part: draw.shape(part, {})), Arithmetic
).filter(is_usable)


def hit_lines(objects, pattern):
    """The numbers, from 1, of the objects that the direct matcher finds up to algebra."""
    finder = prepare(pattern, algebra=True).finder()
    return [n for n, obj in enumerate(objects, 1) if finder.is_hit(Formula(obj))]
