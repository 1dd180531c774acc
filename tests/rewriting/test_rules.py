import pickle

import pytest
from hypothesis import given

import omsearch
from omsearch import parse
from omsearch import pattern_symbols as cd
from omsearch.errors import LimitError, PatternError
from omsearch.limits import MAX_DEPTH
from omsearch.objects import Application, Attribution, Integer, Symbol, Variable
from omsearch.patterns.matcher import Matcher
from omsearch.patterns.prepared import prepare
from omsearch.rewriting.capture import Lineage, Renamer, free_variables
from omsearch.rewriting.rule import Rule
from omsearch.rewriting.substitution import substitute
from omsearch.rewriting.templates import Template, placeholder_name
from tests.searches import searches, terms


def table(text):
    return [[cell.strip() for cell in line.split(" | ")] for line in text.strip().splitlines()]


def rule(pattern, template, **flags):
    return Rule(prepare(pattern, **flags), parse(template))


ONE_PASS = """
?a + ?b | ?b + ?a | sin(1 + 2) * (3 + 4) | sin(2 + 1) * (4 + 3)
?a + ?b | ?b + ?a | (1 + 2) + 3 | 3 + (1 + 2)
?a + ?b | ?b + ?a | (1 + 2) + (1 + 2) | (2 + 1) + (2 + 1)
sin(?x) | cos(?x) | $y | $y
?x | $f(?x) | 1 + 2 | $f(1 + 2)
sin | cos | sin(sin) | cos(cos)
?f(?x, ?y) | ?x(?f, ?y) | $g($h, 1) | $h($g, 1)
plus(.~(sin(?x)^2, cos(?x)^2, ??r)) | plus(1, ??r) | $a + cos($t)^2 + $b + sin($t)^2 | 1 + $a + $b
plus(.~(sin(?x)^2, cos(?x)^2, ??r)) | plus(1, ??r) | cos($t)^2 + sin($t)^2 | plus(1)
$f(??r, 0, ??r) | $g(??r, ??r, ??r) | $f(1, 2, 0, 1, 2) | $g(1, 2, 1, 2, 1, 2)
$f(??r) | $g!(??r) | $f(1, 2) | $g!(1, 2)
.|(sin(?x), cos(?x)) | ?x | sin(1) + cos(2) | 1 + 2
.|(2, 2.0) | 2 | [2, 2.0] | [2, 2]
plus(.~(1, ?x)) | 1 + ?x | $y + 1 | 1 + $y
.^(sin(?x)) | ?x | sin(sin(1)) | sin(1)
...(sin(?x)) | ?x | 1 + sin(2) | 2
is_number{patterns:bind -> "n"} * ?x | ?x * ?n | 2 * $y | $y * 2
sin() | 2 * sin() | sin(1) | 2 * sin(1)
$x | 2 | $x -> $x + 1 | $x -> 2 + 1
$x | 2 | $x{sts:type -> $x} -> 1 | $x{sts:type -> 2} -> 1
"""

CAPTURE = """
$f(?a) | $t -> ?a * $t | $f($u) | $t -> $u * $t
$f(?a) | $t -> ?a * $t | $f($t + $t_1) | $t_2 -> ($t + $t_1) * $t_2
$f(?a) | $t -> ?a * $t | $f($t -> $t) | $t -> ($t -> $t) * $t
$f(?t) | $t -> ?t * $t | $f($t) | $t_1 -> $t * $t_1
$f(??r) | $t -> $f(??r, $t) | $f(1, $t) | $t_1 -> $f(1, $t, $t_1)
int(?x -> ?b) | sum(?x -> 2 * ?b) | int($u -> $u^2) | sum($u -> 2 * $u^2)
int($x -> ?b) | sum($x -> 2 * ?b) | int($x -> $x^2) | sum($x -> 2 * $x^2)
?c * sum(?i -> ?a) | sum(?i -> ?c * ?a) | $n * sum($k -> $k) | sum($k -> $n * $k)
?c * sum(?i -> ?a) | sum(?i -> ?c * ?a) | $k * sum($k -> $k) | sum($k_1 -> $k * $k_1)
?c * sum($k -> ?a) | sum($k -> ?c * ?a) | $k * sum($k -> $k) | sum($k_1 -> $k * $k_1)
[?i -> ?a, ?i -> ?b] | ?i -> ?a + ?b | [$k -> $k, $k -> 2 * $k] | $k -> $k + 2 * $k
[?i -> ?a, ?j -> ?b] | ?i -> ?j -> ?a / ?b | [$k -> $k, $k -> $k] | $k -> $k_1 -> $k / $k_1
[?i -> ?a, ?j -> ?b] | ?i, ?j -> ?a / ?b | [$k -> $k, $k -> $k] | $k, $k_1 -> $k / $k_1
?i -> ?j -> ?a | ?j -> ?i -> ?a | $k -> $n -> $k / $n | $n -> $k -> $k / $n
?x -> ?b | ?x -> $y * ?b | $y -> $y | $y_1 -> $y * $y_1
$D(?e, ?x) | diff(?x -> ?e) | $D($t^2, $t) | diff($t -> $t^2)
$D(?e, $t) | diff($t -> ?e) | $D($t^2, $t) | diff($t -> $t^2)
?x^2 | $k * ?x | $k -> $k^2 + $k | $k_1 -> $k * $k_1 + $k_1
?x^2 | $k * ?x | $k -> $k -> $k^2 | $k_2 -> $k_1 -> $k * $k_1
$k^2 | $k * $k | $k -> $k^2 | $k -> $k * $k
$V | $V * $t | diff($t -> $V)($t) | diff($t -> $V * $t)($t)
$x | $y | $x -> $x + 1 | $y -> $y + 1
$x | $y | $y -> $x + $y | $y_1 -> $y + $y_1
$x | $y | $x -> $x + $y | $y_1 -> $y_1 + $y
$x | $y | $x, $y -> $x / $y | $y, $y_1 -> $y / $y_1
?x -> ?b | ?x -> ?b + ?x | $n{sts:type -> $Z} -> 1 | $n{sts:type -> $Z} -> 1 + $n
$n -> ?b | $n -> ?b + $n | $n{sts:type -> $Z} -> 1 | $n{sts:type -> $Z} -> 1 + $n
[?c, ?x -> ?b] | ?x -> ?c | [$n, $n{sts:type -> $Z} -> 1] | $n_1{sts:type -> $Z} -> $n
?x{sts:type -> ?t} -> ?b | ?x -> [?t, ?b] | $n{sts:type -> $Z} -> $n | $n -> [$Z, $n]
"""


@pytest.mark.parametrize(
    ("pattern", "template", "before", "after"), table(ONE_PASS) + table(CAPTURE)
)
def test_one_pass(pattern, template, before, after):
    assert omsearch.rewrite(pattern, template, before) == parse(after)


@pytest.mark.parametrize(
    ("pattern", "template", "before", "after"),
    table("""
    ?x^2 | ?x^2 | $y^2.0 | $y^2.0
    2 * ?x | 2 * ?x | $y * 2.0 | $y * 2.0
    sin(2 * ?x) | cos(2 * ?x) | sin($y * 2.0) | cos($y * 2.0)
    ?x^2 | ?x^2.0 | $y^2 | $y^2.0
    2 * ?x | ?x + ?x | $y * 2.0 | $y + $y
    """),
)
def test_what_the_template_repeats_stays_as_the_flags_found_it(pattern, template, before, after):
    loose = rule(pattern, template, any_order=True, by_value=True)
    assert loose.rewrite(parse(before)) == parse(after)


@pytest.mark.parametrize(
    ("pattern", "template", "message"),
    table(r"""
    sin(?x) | ?y | uses \?y, but the pattern names \?x
    1 | ?y | names nothing
    .|(sin(?x), cos(?y)) | ?x | does not always bind
    sin(.!(?x)) | ?x | does not always bind
    plus(??r) | sin(?r) | a run of arguments: write \?\?r
    sin(?x) | plus(??x) | one part: write \?x
    plus(??r) | ??r | only stand among arguments
    plus(??r) | ??r(1) | only stand among arguments
    sin(?) | cos(?) | cannot hold
    plus(??) | times(??) | cannot hold
    sin(?x) | .|(?x, 1) | cannot hold
    sin(?x) | $_ | cannot hold
    sin(?x) | is_number | cannot hold
    sin(?x) | 1{patterns:bind -> "x"} | cannot hold
    sin(?x) | lambda[1 -> ?x] | no variable
    """),
)
def test_bad_templates(pattern, template, message):
    with pytest.raises(PatternError, match=message):
        rule(pattern, template)


def test_only_a_variable_can_be_bound():
    with pytest.raises(PatternError, match="here that is 2, which is no variable"):
        omsearch.rewrite("sin(?x)", "?x -> 1", "sin(2)")


def test_repeat_reaches_a_fixed_point():
    flatten = "plus(??a, plus(??b), ??c)", "plus(??a, ??b, ??c)"
    assert omsearch.rewrite(*flatten, "((1+2)+3)+(4+5)", repeat=True) == parse("1+2+3+4+5")


@pytest.mark.parametrize(
    ("pattern", "template", "message"),
    table("""
    ?a + ?b | ?b + ?a | after 2 passes it is as it was
    ?a + ?b | sin(?a) + ?b | still changes after
    ?a + ?b | [?a, ?a, ?a, ?a, ?a, ?a, ?a, ?a] + ?b | has grown to
    """),
)
def test_repeat_is_bounded(pattern, template, message):
    with pytest.raises(LimitError, match=message):
        omsearch.rewrite(pattern, template, "1 + 2", repeat=True)


def test_deep_and_wide_formulas():
    deep = {leaf: parse(leaf) for leaf in ("$x", "$y")}
    for _ in range(MAX_DEPTH - 1):
        deep = {leaf: Application(parse("sin"), [obj]) for leaf, obj in deep.items()}
    assert omsearch.rewrite("$x", "$y", deep["$x"]) == deep["$y"]
    ones, twos = (Application(parse("plus"), [Integer(n)] * 20_000) for n in (1, 2))
    assert omsearch.rewrite("1", "2", ones) == twos


def test_a_rule_can_be_sent_to_another_process():
    sent = pickle.loads(pickle.dumps(rule("?a + ?a", "2 * ?a")))
    assert sent.rewrite(parse("$x + $x")) == parse("2 * $x")


@given(searches())
def test_any_pattern_rewritten_to_itself_changes_nothing(search):
    formulas, pattern = search
    for flag in (False, True):
        try:
            prepared = prepare(pattern, any_order=flag, by_value=flag)
        except PatternError:
            return
        identity = Rule(prepared, pattern)
        assert all(identity.rewrite(formula) is formula for formula in formulas)


def as_template(pattern, names):
    """The pattern with a name for each wildcard, and with no operator of the pattern language."""
    if placeholder_name(pattern) is not None:
        return pattern
    if pattern == cd.ANY_RUN:
        return parse(f"??n{next(names)}")
    head = pattern.children[0] if pattern.children else pattern
    is_open = isinstance(pattern, Application) and not pattern.arguments
    is_named = isinstance(pattern, Attribution) and cd.BIND in pattern.children
    is_special = isinstance(head, Symbol) and head.cd.startswith("patterns")
    if is_open or is_named or is_special or pattern == cd.ANY_VARIABLE:
        return parse(f"?n{next(names)}")
    return pattern.with_children([as_template(child, names) for child in pattern.children])


@given(searches())
def test_a_match_substituted_into_its_pattern_rebuilds_the_part(search):
    formulas, pattern = search
    pattern = as_template(pattern, iter(range(1000)))
    prepared = prepare(pattern)
    template = Template(pattern, prepared)
    if placeholder_name(pattern) is None:
        del template.names[pattern]  # Or it would simply stand for the whole match.
    for formula in formulas:
        for match in Matcher(template.pattern).matches(formula):
            assert substitute(template, match, Renamer(Lineage(), formula)) == match.part


@given(terms)
def test_no_free_variable_is_ever_captured(term):
    wrapped = omsearch.rewrite(".^(?a)", "$x, $y -> ?a", term)
    assert set(free_variables(wrapped)) == set(free_variables(term))
    introduced = omsearch.rewrite("1", "$y", term)
    ones = sum(part == Integer(1) for part in term.parts())
    before, after = (free_variables(obj).count(Variable("y")) for obj in (term, introduced))
    assert after == before + ones
