import pytest
from hypothesis import given, settings

from omsearch import parse
from omsearch.documents import Formula
from omsearch.errors import PatternError
from omsearch.objects import Application, Attribution, Binding, Variable
from omsearch.patterns.implication import implication, is_proved
from omsearch.patterns.prepared import prepare
from tests.algebra.searches import Arithmetic
from tests.running import run
from tests.searches import Draw, drawn

MANY = settings(max_examples=max(250, settings.default.max_examples))

# A is algebra, and W is a condition.
_TABLE = """
sin(?x)^2                   | ?f(?y)                      | yes
?a + ?a                     | ?a + ?b                     | yes
?a + ?b                     | ?a + ?a                     | no
? + ?                       | ?a + ?a                     | no
sin(?x)                     | sin($_)                     | no
sin($x)                     | sin($_)                     | yes
?f(1)                       | is_symbol                   | no
int(?x -> ?x)               | $_                          | yes
?x + (?x -> 1)              | $_ + ?                      | yes
($x -> 1) + ($x -> 1)       | ?a + ?a                     | no
sin(?){bind -> "a"} + ?a    | ? + sin(?)                  | yes
sin(?x)                     | .^(sin(?))                  | no
.^(sin(?x))                 | .^(?f(?))                   | yes
sin(?x)                     | .^(...(sin))                | yes
.|(sin(?), cos(?))          | in_cd("transc1")            | yes
.|(sin(?), abs(?))          | in_cd("transc1")            | no
between(1, 2)               | between(0, 2)               | yes
between(1, 3)               | between(0, 2)               | no
between(1, 3)               | is_integer                  | no
named("^k")                 | $_                          | yes
$_                          | named(".")                  | unknown
plus(??)                    | plus(?, ??)                 | no
plus(?a, ??r)               | plus(??r, ?a)               | yes
plus(??a, ?x, ??a)          | plus(?y, ??b)               | yes
plus(??, 1, ??, 2)          | plus(?, ?, ??)              | yes
plus(??, 1, ??, 2)          | plus(?, ?, ?, ??)           | no
plus(1, ??r) = times(??r)   | plus(??, ?) = ?             | yes
plus(1, ??) = times(2, ??)  | plus(??, ?a) = ?(??, ?a)    | no
plus(1, ??r) = plus(1, ??r) | ?a = ?a                     | yes
plus(.~(1, ?a))             | 1 + ?                       | no
1 + $x                      | plus(.~($x, 1))             | yes
plus(.,(1, 2))              | plus(.,(2))                 | yes
sin(..+($x))                | sin(...($x))                | yes
sin(...($x))                | sin(..+($x))                | no
.&(sin(?), .!(sin(1)))      | sin(?)                      | yes
sin(?)                      | sin(.!(1))                  | no
.!(?a) = ?a                 | .!(?b) = ?b                 | yes
A(?V * ?S / (?K + ?S))      | A(?x / (?x + ?y))           | yes
A(?S / (?K + ?S))           | A(?V * ?S / (?K + ?S))      | no
A(2 * sin(?x))              | A(sin(?))                   | yes
A(?a + 1)                   | ?a + 1                      | no
sin(?x)                     | A(sin(?x))                  | no
W(?x^?n, ?n > 3)            | W(?^?m, ?m >= 2)            | yes
W(?x^?n, ?n > 2)            | W(?x^?n, ?n > 3)            | no
W(?x^?n, ?x > 2)            | W(?n^?x, ?x > 2)            | no
W(A(?x^?n), ?n = 2)         | W(A(?y^?m), ?m > 1)         | yes
W(?x^2, kind(?x) = "a")     | W(?y^?, kind(?y) = "a")     | yes
W(?x^2, kind(?x) = "a")     | ?^3                         | unknown
W(?x + (?x -> 1), kind(?x) = "a") | W(?y -> 1, kind(?y) = "a") | unknown
"""
ROWS = [[cell.strip() for cell in line.split(" | ")] for line in _TABLE.strip().splitlines()]


def search(text):
    text = text.replace("A(", "patterns_ext:algebra(")
    if not text.startswith("W("):
        return prepare(text)
    pattern, _, where = text[2:-1].rpartition(", ")
    return prepare(pattern, where=where)


def finds(search, obj):
    return search.finder().is_hit(Formula(obj))


@pytest.mark.parametrize(("p", "q", "expected"), ROWS)
def test_answers(p, q, expected):
    answer = implication(search(p), search(q))
    assert answer.holds is {"yes": True, "no": False, "unknown": None}[expected]
    if expected == "no":
        shown = parse(str(answer.counterexample))
        assert finds(search(p), shown)
        assert not finds(search(q), shown)


def _exact_pair(draw):
    formulas = draw.corpus()
    part = draw.choice([part for each in formulas for part in each.parts() if part.size < 14])
    p = draw.blurred(part)
    q = draw.blurred(draw.choice([part, part, *part.children]))
    flags = [{"any_order": draw.random() < 0.2, "by_value": draw.random() < 0.2} for _ in "pq"]
    formulas += [_changed(part, draw, lambda: draw.term(1)) for _ in range(40)]
    return prepare(p, **flags[0]), prepare(q, **flags[1]), formulas


def _algebra_pair(draw):
    while True:
        part = draw.formula(draw.randint(1, 3))
        blur = draw.choice([draw.loose, lambda each: draw.shape(each, {})])
        inner = draw.choice([part, part, *part.arguments])
        if inner.children[3:] and draw.randrange(2):
            inner = inner.with_children(inner.children[:-1])
        formulas = [
            _changed(part, draw, lambda: draw.formula(draw.randrange(2))) for _ in range(30)
        ]
        try:
            return prepare(blur(part), algebra=True), prepare(blur(inner), algebra=True), formulas
        except PatternError:  # A placeholder cancels out.
            continue


def _changed(obj, draw, other):
    if draw.random() < (0.08 if obj.children else 0.3):
        return other()
    if isinstance(obj, Binding):
        typed = [Attribution(each, [(parse("sts:type"), other())]) for each in obj.variables]
        variables = draw.choice([obj.variables, typed])
        return Binding(obj.binder, variables, _changed(obj.body, draw, other))
    if not isinstance(obj, Application):
        return obj
    arguments = [_changed(each, draw, other) for each in obj.arguments]
    if obj.operator in (parse("plus"), parse("times")) and draw.random() < 0.3:
        arguments = draw.shuffled(arguments + draw.some(other, 0, 1))
    return Application(obj.operator, arguments)


@MANY
@given(drawn(_exact_pair) | drawn(_algebra_pair, Arithmetic))
def test_no_generated_formula_contradicts_a_proof(pair):
    p, q, formulas = pair
    if is_proved(p, q):
        assert [each for each in formulas if finds(p, each) and not finds(q, each)] == []


def _shape(draw, obj):
    if draw.random() < (0.15 if obj.children else 0.5):
        return draw.one("? ?a ?a ?b $_")
    if isinstance(obj, Binding):
        bound = [draw.choice([Variable("x"), draw.one("?a ?b $_")]) for _ in obj.variables]
        return Binding(obj.binder, bound, _shape(draw, obj.body))
    if not isinstance(obj, Application) or not obj.arguments:
        return draw.one("$x 1 sin") if obj.children else obj
    return obj.with_children([_shape(draw, child) for child in obj.children])


def _shape_pair(draw):
    term = draw.term(2)
    return _shape(draw, term), _shape(draw, draw.choice([term, term, *term.children]))


@MANY
@given(drawn(_shape_pair, Draw))
def test_shapes_and_placeholders_always_get_an_answer(pair):
    assert implication(*map(prepare, pair)).holds is not None


def test_the_command_tells_by_its_exit_status():
    assert run("implies", "?a + ?a", "? + ?")[:2] == (0, "")
    assert run("implies", "? + ?", "?a + ?a")[:2] == (1, "$a + $b\n")
    assert run("implies", "--any-order", "1 + ?", "? + 1").status == 0
    unsure = run("implies", "?x^2", "?^3", "--p-where", 'kind(?x) = "species"')
    assert (unsure.status, unsure.err[:11]) == (2, "Cannot tell")
