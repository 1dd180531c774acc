import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from omsearch.errors import ReadError
from omsearch.formats.popcorn import parse
from omsearch.render import FORMATS, load_notations, render


@pytest.fixture
def load(tmp_path):
    def load(*texts):
        paths = [tmp_path / f"file{number}.toml" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        return load_notations(paths)

    return load


@pytest.mark.parametrize(
    ("entry", "popcorn", "text"),
    [
        ("[sum]\n'a:s(?x, ??ys)' = '#x ⊕ #ys ⊕ ...'", "a:s(1, 2 + 3, 4)^2", "(1 ⊕ (2 + 3) ⊕ 4)²"),
        ("[sum]\n'a:s(?x, ??ys)' = '#x ⊕ #ys ⊕ ...'", "a:s(1)", "s(1)"),
        ("[power]\n'exp(?x)' = 'e^{#x}'", "exp($x + 1)", "eˣ⁺¹"),
        ("[atom]\n'sin(?x)' = 'sin(#x)'", "sin($x)", "sin(x)"),
        ("[atom]\n'$glc' = '[\\text{glucose}]'", "2 * $glc", "2 [glucose]"),
        ("[atom]\n'a:f()' = 'φ'", "a:f() + a:f(1)", "φ + f(1)"),
        ("[atom]\n'?f(?x, ?x)' = '#f⟨#x⟩'", "$g(1, 1) + gcd(1, 2)", "g⟨1⟩ + gcd(1, 2)"),
        ("[atom]\n'a:f(?x)' = 'A #x'\n'a:f(.&(?x, is_number))' = 'B #x'", "a:f(1)", "B 1"),
        (
            "[factor]\n'a:f(?x)' = '\\frac{#x:sum + 1}{#x}'",
            "2 * a:f(2 * $y)",
            "2 ((2 y + 1)/(2 y))",
        ),
        ("[line]\n'a:r(?x, ?y)' = '#y & #x'", "matrix(a:r(1, 2))", "[2, 1]"),
        ("\ufeff[atom]\npi = 'ϖ'", "pi", "ϖ"),
    ],
)
def test_added_notations(load, entry, popcorn, text):
    assert render(parse(popcorn), "text", load(entry)) == text


def test_later_files_win_and_the_standard_table_stays(load):
    notations = load("[atom]\npi = 'p'\ne = 'E'", "[atom]\npi = 'q'")
    assert render(parse("pi + e + i"), "text", notations) == "q + E + i"
    assert render(parse("pi"), "text") == "π"


def test_latex_commands_can_be_added(load):
    notations = load("[sum]\n'a:s(?x, ?y)' = '#x ⊞ #y'\n[latex]\n'⊞' = '\\boxplus'")
    assert render(parse("a:s(1, 2)"), "latex", notations) == r"1 \boxplus 2"


@pytest.mark.parametrize(
    ("skeleton", "template", "reason"),
    [
        ("a:f(?x", "#x", "column"),
        ("?x", "#x", "cannot be the whole skeleton"),
        ("a:f(?)", "f", "needs a name"),
        ("a:f(??x, ??y)", "f", "one to a list"),
        ("a:f(a:g(??x), ??x)", "#x, ...", "used twice"),
        ("a:f(.&(?x, 1))", "#x", "is_variable"),
        ("a:f(?x, ?y)", "#x", "must show #y"),
        ("a:f(?x)", "#x #z", "has no ?z"),
        ("a:f(??x)", "#x", "??x as #x, ..."),
        ("a:f(?x)", "#x, ...", "?x is shown as #x"),
        ("a:f(??x)", "#x...", "its separator"),
        ("a:f(?x)", "#x:tight", "no priority tight"),
        ("a:f(?x)", "(#x", "never closed"),
        ("a:f(?x)", "#x)", "nothing is open"),
        ("a:f(?x)", "#x^2", "curly brackets"),
        ("a:f(?x)", "#x^{2", "lacks its }"),
        ("a:f(?x)", "^{#x}", "out of place"),
        ("a:f(?x)", r"\oplus #x", r"no command \oplus"),
        ("a:f(?x)", "#x & 1", "[line]"),
        ("a:f(??x)", r"\matrix{1}", "name of a run"),
        ("a:f(??x)", r"\matrix{#x} + #x", "??x as #x, ..."),
        ("a:f(?x)", r"\matrix{#x}", "?x is shown as #x"),
        ("a:f", "", "in quotes"),
    ],
)
def test_bad_entry_names_file_and_entry(load, skeleton, template, reason):
    with pytest.raises(ReadError) as caught:
        load(f"[atom]\n'{skeleton}' = '{template}'")
    assert f"file0.toml: in [atom], '{skeleton}': " in str(caught.value)
    assert reason in str(caught.value)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (None, "No such file"),
        (b"\xff\xfe", "UTF-8"),
        (b"[atom", "not TOML"),
        (b"pi = 'p'", r"entries go under \[loosest\]"),
        (b"[atom]\npi = 3", "in quotes"),
        (b"[latex]\nab = 'c'", "one character"),
    ],
)
def test_bad_file(tmp_path, content, reason):
    path = tmp_path / "mine.toml"
    if content:
        path.write_bytes(content)
    with pytest.raises(ReadError, match=f"mine.toml: .*{reason}"):
        load_notations([path])


LEXEMES = r"#x #r ... , * ( ) | [ ] { } ^{ _{ & \frac{ }{ \sqrt \hat{ \matrix{ \text{ \ # d 1"
scraps = st.lists(st.sampled_from([*LEXEMES.split(), " "]), max_size=4).map("".join)


@given(st.sampled_from(["atom", "line", "sum"]), scraps, scraps)
@example("atom", r"\frac{", "}{}")
@example("atom", "", "#x...")
def test_any_template_works_or_is_refused(load, section, before, after):
    try:
        notations = load(f"[{section}]\n'a:f(?x, ??r)' = '{before}#x+#r,...{after}'")
    except ReadError:
        return
    for format in FORMATS:
        assert "789" in render(parse("[a:f(1, 2, 789), matrix(a:f(1, 2))]"), format, notations)
