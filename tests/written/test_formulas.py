"""One formula, in LaTeX or in Presentation MathML."""

import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from latex2mathml.converter import convert

from omsearch import OmsearchError, formats, loads, parse
from omsearch.errors import LimitError, ParseError
from omsearch.formats.latex.rules import RULES
from omsearch.formats.latex.tokens import tokenize


def rows_of(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")]


READINGS = rows_of(Path(__file__).with_name("readings.tsv"))


def mathml(short):
    """MathML in short: `i:x`, `n:2`, `o:+` and `t:if` are tokens, and `sup[ … ]` is an msup."""
    tokens = {"i": "mi", "n": "mn", "o": "mo", "t": "mtext"}
    tags, unclosed = [], []
    for word in short.split():
        if word == "]":
            tags.append(f"</{unclosed.pop()}>")
        elif word[1:2] == ":":
            tags.append(f"<{tokens[word[0]]}>{word[2:].replace('~', ' ')}</{tokens[word[0]]}>")
        elif word.endswith("["):
            name, *attributes = word[:-1].split(";")
            unclosed.append(f"m{name}")
            tags.append(f"<m{name} {' '.join(attributes)}>")
        else:
            tags.append(word)
    return f"<math>{''.join(tags)}</math>"


@pytest.mark.parametrize(("latex", "meaning"), READINGS, ids=[row[0] for row in READINGS])
def test_readings(latex, meaning):
    assert loads(latex, "latex") == parse(meaning)


def test_the_conventions_hold_in_latex_and_in_mathml(shared):
    rows = rows_of(shared / "cases/latex.tsv")[1:]
    assert len(rows) > 30
    for latex, meaning in rows:
        assert loads(latex, "latex") == parse(meaning)
        assert loads(convert(latex)) == parse(meaning)


@pytest.mark.parametrize(
    ("short", "latex"),
    [
        # Rows that are grouped against the meaning.
        ("row[ i:a o:+ i:b ] row[ i:c o:− ] i:d", "a + bc - d"),
        ("o:( i:a o:+ i:b sup[ o:) n:2 ]", "(a + b)^2"),
        ("sup[ row[ n:2 i:x ] n:3 ] o:+ n:1 sup[ n:0 i:x ]", "2x^3 + 10^x"),
        # Signs and functions in the wrong elements.
        ("t:−csc i:x o:+ n:1 t:/ n:2 o:+ n:−3 o:.", r"-\csc x + 1/2 + -3"),
        ("sup[ t:sin n:−1 ] i:x o:+ i:c i:o i:s i:y", r"\arcsin x + \cos y"),
        ("o:∫ i:𝑥 i:dx o:= n:1,000", r"\int x\,dx = 1000"),
        ("under[ t:lim row[ i:x o:→ sup[ n:0 o:+ ] ] ] i:x", r"\lim_{x \to 0^+} x"),
        ("sup[ i:f o:″ ] fenced[ i:x ]", "f''(x)"),
        ("t:ln t:~ o:∣ i:x o:∣ o:+ n:2 o:∣ i:y o:∣", r"\ln|x| + 2|y|"),
        ("t:−xcos i:x o:‑ t:ln|sec i:x o:|", r"-x \cos x - \ln|\sec x|"),
        ("t:cos i:t text;mathvariant='bold'[ j ]", r"\cos(t) \mathbf j"),
        # The invisible operators overrule the guess.
        ("i:a o:\u2061 o:( i:x o:+ n:1 o:)", r"\operatorname{a}(x + 1)"),
        ("i:f o:\u2062 o:( i:x o:)", r"f \cdot x"),
        ("i:h o:/ n:2 o:\u2062 i:π", r"h/2\pi"),
        ("i:Ai o:\u2061 i:x", r"\operatorname{Ai} x"),
        # As KaTeX writes.
        ("sup[ row[ i:sin o:\u2061 ] n:2 ] i:x o:+ i:∣ i:y i:∣", r"\sin^2 x + |y|"),
        ("i;mathvariant='normal'[ K ] i;mathvariant='normal'[ m ]", r"\mathrm{Km}"),
        # Other elements.
        ("fenced;open='|';close='|'[ row[ n:2 o:| i:x o:| ] ]", r"\left|2|x|\right|"),
        ("fenced;open='[';separators=':'[ i:a i:b ]", "[a : b)"),
        ("o:( frac;linethickness='0'[ i:n i:k ] o:)", r"\binom nk"),
        ("root[ i:x n:3 ] o:+ sqrt[ i:a i:b ]", r"\sqrt[3]x + \sqrt{ab}"),
        ("over[ i:x o:‾ ] o:+ i;mathvariant='bold'[ v ]", r"\bar x + \mathbf v"),
        ("multiscripts[ i:C <mprescripts/> n:6 n:14 ]", "{}^{14}_6 C"),
        ("i:x phantom[ i:y ] space;width='2em'[ ] t:Simplify.", "x"),
        (
            "o:{ table[ tr[ td[ n:1 t:~if~ i:x ] ] tr[ td[ n:0 ] td[ t:otherwise ] ] ]",
            r"\begin{cases} 1 & x \\ 0 & \text{else} \end{cases}",
        ),
        (
            "table[ tr[ td[ i:a ] td[ o:= i:b ] td[ t:Factor~out. ] ] tr[ td[ ] td[ o:= i:c ] ] ]",
            "a = b = c",
        ),
        ("i:x o:+ <qvar>a</qvar>", "x + ?a"),
    ],
)
def test_mathml_reads_as_the_same_latex(short, latex):
    assert loads(mathml(short)) == loads(latex, "latex")


@pytest.mark.parametrize(
    ("marked", "reason"),
    [
        (r"\frac{1}«{»x", "never closed"),
        ("x«}» + 1", "closes nothing"),
        (r"1 + «\sqrt»", "needs an argument"),
        ("x^«}»", "needs an argument"),
        (r"«\begin»{matrix} 1", "never ended"),
        (r"1 «\end»{matrix}", "no .begin"),
        (r"«\, »", "no formula"),
    ],
)
def test_a_fault_in_a_pattern_has_its_place(marked, reason):
    with pytest.raises(ParseError, match=reason) as raised:
        loads(re.sub("[«»]", "", marked), "latex")
    assert (raised.value.start, raised.value.end) == (marked.index("«"), marked.index("»") - 1)


@pytest.mark.parametrize(
    ("text", "format"),
    [
        (r"\sin ?x", "latex"),
        ("x^{2}", "latex"),
        ("$x^2$", "latex"),
        ("$x^2", "popcorn"),
        (r'$f("\\alpha")', "popcorn"),
        ("?x^{1, 2}", "popcorn"),
    ],
)
def test_latex_is_told_from_popcorn(text, format):
    assert formats.parse(text) == formats.parse(text, format)


def test_a_slip_in_popcorn_is_not_taken_for_latex():
    with pytest.raises(ParseError):
        formats.parse("sin(x) +")


@pytest.mark.timeout(30)
@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (r"\def\a{\a} \a", "calls itself"),
        (r"\def\a{1+\b} \newcommand\b{\a} \a", "calls itself"),
        (r"\def\a#1{#1#1} \a\a", "expands to far more"),
        (r"\def\a#1{#1#1#1#1}" + r"\a{" * 30 + "x" + "}" * 30, "expands to far more"),
        ("{" * 50_000, "300 levels"),
        ("(" * 20_000 + "x" + ")" * 20_000, "300 levels"),
        ("1-" * 3_000 + "1", "2,000 levels"),
    ],
    ids=range(7),
)
def test_limits(text, reason):
    with pytest.raises(LimitError, match=reason):
        loads(text, "latex")


@pytest.mark.parametrize(
    ("text", "same"),
    [
        (r"\newcommand{\f}[2][n]{#2^#1} \f x + \f[2]{y}", "x^n + y^2"),
        (r"\def\p(#1,#2){#1 - #2} \p(ab,c)", "ab - c"),
        (r"\newcommand\h{1/2} x^\h", "x^{1/2}"),
        (r"\DeclareMathOperator*{\Ai}{Ai} \Ai x", r"\operatorname{Ai}(x)"),
        (r"\DeclarePairedDelimiter\ceil{\lceil}{\rceil} \ceil*{x}", r"\lceil x \rceil"),
        (r"\NewDocumentCommand\s{O{2}m}{#2^#1} \s x", "x^2"),
        (r"\let\old\sqrt \renewcommand\sqrt[1]{\old{#1} + 1} \sqrt x", r"\sqrt x + 1"),
        (r"\def\a{1} \providecommand\a{2} \a", "1"),
        (r"\def\R{r} \R", "r"),
        (r"\def\frac{\@ifnextchar[\a\b} \frac12", "1/2"),
    ],
)
def test_macros(text, same):
    assert loads(text, "latex") == loads(same, "latex")


_TOKENS = sorted({token for latex, _ in READINGS for token in tokenize(latex)} | {*RULES, "\\def"})


@settings(max_examples=150)
@given(
    st.sampled_from([tokenize(latex) for latex, _ in READINGS]),
    st.integers(0, 30),
    st.integers(0, 3),
    st.lists(st.sampled_from(_TOKENS), max_size=3),
)
def test_mutated_latex_gives_a_result_or_an_error_of_ours(tokens, start, length, others):
    text = " ".join([*tokens[:start], *others, *tokens[start + length :]])
    with suppress(OmsearchError):
        obj = loads(text, "latex")
        assert parse(str(obj)) == obj
    for name in ("a.tex", "a.md", "a.html"):
        document = formats.read(f"<p>See $${text}$$ and \\({text}\\)".encode(), name)
        assert all(formula.line == 1 for formula in document.formulas)


def test_the_readings_in_the_manual():
    page = (Path(__file__).parents[2] / "docs/written.md").read_text(encoding="utf-8")
    rules = page[page.index("## How a formula is read") :]
    readings = re.findall(r"(?m)^\| `([^`]+)` \| `([^`]+)` \|", rules)
    calls = re.findall(r"(?m)\| a (call|product) \| (`.*) \|$", rules)
    assert len(readings) > 20
    assert len(calls) > 10
    for latex, meaning in readings:
        assert loads(latex, "latex") == parse(meaning)
    for kind, examples in calls:
        for latex in re.findall("`([^`]+)`", examples):
            first = loads(latex, "latex")
            first = first.arguments[0] if first.operator.name in ("plus", "minus") else first
            assert (first.operator == parse("times")) == (kind == "product"), latex
