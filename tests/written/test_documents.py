"""Where the formulas of a document are, and what a hit tells of them."""

import gzip
import json

import pytest

from omsearch import formats, loads
from omsearch.errors import ReadError, ReadWarning
from omsearch.formats.files import read_paths


def read(text, name):
    return formats.read(text.encode(), name)


def found(text, name):
    document = read(text, name)
    assert document.problems == []
    return [formula.written for formula in document.formulas]


def places(text, name):
    return [(f.line, f.label, f.written) for f in read(text, name).formulas]


@pytest.mark.parametrize(
    ("text", "formulas"),
    [
        (r"$a$$b$ \(c\) $$d$$ \[e\] \begin{equation*}f\end{equation*}", list("abcdef")),
        ("50\\% of \\$5 is $a$ % $no$\n$b % or $\n+ c$", ["a", "b + c"]),
        (r"\verb|$no$| \verb+$+ \url{a%b$} \lstinline{$} $a$ \\[2pt] $b$", ["a", "b"]),
        ("\\begin{verbatim}$no$\\end{verbatim}\\iffalse $no$ \\fi $a$", ["a"]),
        ("$a$\n\\end{document}\n$no$", ["a"]),
        (r"$a \text{ if $b$}$ \begin{tabular}{>{$}c<{$}}", [r"a \text{ if $b$}"]),
        (r"\newcommand{\n}[1]{$#1^2$} \def\x{\ensuremath{x_1}} \n{a} and \x", [r"\n{a}", r"\x"]),
        (r"\def\be{\begin{equation}} \def\ee{\end{equation}} \be a \ee $b$", ["a", "b"]),
        (r"\newenvironment{eq}{\[}{\]} \begin{eq} a \end{eq}", ["a"]),
        (r"\begin{alignat}{2} a &= b \\ c &= d \end{alignat}", ["a &= b", "c &= d"]),
        ("\\[\n" + "a +\n" * 30 + "b\n\\]", ["a + " * 30 + "b"]),
        (r"\newcommand{\al}[1]{\begin{align}#1\end{align}} \al{a \\ b} $c$", list("abc")),
        (r"\def\ba#1\ea{\[#1\]} \ba a \ea \newcommand\two[2]{\[#1=#2\]}\two ab", ["a", r"\two ab"]),
        (
            r"\newenvironment{e}[1]{\[\label{#1}\begin{split}}{\end{split}\]}\begin{e}{l}a\end{e}",
            ["a"],
        ),
        (r"\def\x{$x$ and more} \x $a \text{\x}$ \ensuremath{b}", [r"a \text{\x}", "b"]),
        (r"\begin{empheq}[box=\fbox]{align} a \end{empheq}", ["a"]),
        (r"\iffalse \ifx a b \else $no$ \fi $no$ \fi $a$ \if0 $no$ \else $b$ \fi", ["a", "b"]),
        ("\\draw ($(a) + (1, 0)$) node {$a$}; ($(b + c)d$)\n\\endinput\n$no$", ["a", "(b + c)d"]),
        ("{Answers will vary.}", []),
        (r"\exinput{exercises/a_1}", []),
        ("a + b\n% a note\n\\frac{\\mathrm{rate}}{\n2}\n", ["a + b", r"\frac{\mathrm{rate}}{ 2}"]),
    ],
)
def test_latex(text, formulas):
    assert found(text, "a.tex") == formulas


@pytest.mark.parametrize(
    ("escaped", "meant"),
    [
        (r"\sum\_{i=1}^n x\_i y\_2", r"\sum_{i=1}^n x_i y_2"),
        (r"\\{1, 2\\}", r"\{1, 2\}"),
        (r"\begin{pmatrix} 1 \\\\ 2 \end{pmatrix}", r"\begin{pmatrix} 1 \\ 2 \end{pmatrix}"),
        (r"\begin{pmatrix} 1 \\{2} \end{pmatrix}", r"\begin{pmatrix} 1 \\ 2 \end{pmatrix}"),
        (r"\mathrm{Ca\_2} + \_\_", r"\mathrm{Ca\_2} + \_\_"),
    ],
)
def test_escapes_for_markdown_are_undone_but_still_shown(escaped, meant):
    [formula] = read(f"$${escaped}$$", "a.md").formulas
    assert (formula.object, formula.written) == (loads(meant, "latex"), escaped)


PAPER = r"""\documentclass{article}
\newcommand{\half}{\frac12}
\begin{document}
\section{Größe of \emph{things}}\label{s}
It is $\half
m$.
\begin{equation}\label{eq:e}
  E = mc^2
\end{equation}
\begin{align}
  a &= b \nonumber \\
    &= c, \label{eq:c} \\
  \intertext{and as $n > 0$,}
  x &= y \tag{*}
\end{align}
\end{document}
"""


def test_lines_and_labels_in_latex():
    section = "section Größe of things"
    assert places(PAPER, "a.tex") == [
        (5, section, r"\half m"),
        (8, "equation eq:e", "E = mc^2"),
        (11, "equation eq:c", r"a &= b \\ &= c,"),
        (13, section, r"\intertext{and as $n > 0$,}"),
        (14, "equation *", r"x &= y \tag{*}"),
    ]
    objects = [formula.object for formula in read(PAPER, "a.tex").formulas]
    assert objects[0] == loads(r"\frac12 m", "latex")
    assert objects[2] == loads("a = b = c", "latex")


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode("latin-1"),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_encodings_and_line_ends_read_alike(save):
    assert formats.read(save(PAPER), "a.tex") == read(PAPER, "a.tex")


def test_a_guessed_encoding_is_told_if_it_matters():
    [warning] = formats.read(b"\n$5 \xb5m$", "a.md").problems
    assert (type(warning), warning.line) == (ReadWarning, 2)
    declared = formats.read(b"\\usepackage[latin2]{inputenc} $\\text{\xb3ad}$", "a.tex")
    assert (str(declared.formulas[0].object), declared.problems) == ("$ład", [])


def test_a_fault_costs_no_other_formula():
    document = read("\\def\\a{\\a}\n$\\a$ $b$\n\nopen $c + d\n\n$\\frac{e$ $f$", "a.tex")
    assert [formula.written for formula in document.formulas] == ["b", "c + d", r"\frac{e", "f"]
    assert [(problem.line, problem.reason[:22]) for problem in document.problems] == [
        (2, r"the macro \a calls its"),
        (4, "this $ is not closed b"),
    ]


@pytest.mark.parametrize(
    ("text", "formulas"),
    [
        ("$a$, $$b$$, \\(c\\), $`d`$, {math}`e`, \\\\(f\\\\), $ g $", list("abcdefg")),
        ("\\[\na\n\\]\n\\begin{align}b\\end{align}", ["a", r"b"]),
        ("```math\na\n```\n```{math}\n:label: x\nb\n```\n:::{math}\nc\n:::", list("abc")),
        ("```{math}\na = b\n\nc = d\n```\n\\(n-1\\)", ["a = b", "c = d", "n-1"]),
        ("It costs $5, or $10 with tax.", []),
        ("From $5-$10, US$ 3 and US$ 4, 5$ or 6$, \\$a\\$", []),
        ("Pay $5 for $x$ and $2$ or $2x$.", ["x", "2", "2x"]),
        ("Set $HOME/$USER, $PATH:$HOME and ${A_B}${C}; the $n$th", ["n"]),
        ("$HOME\\bin and $PATH\\x, $.ajax or $('a'). Then df$b; $2,000.\nBetween 5$", []),
        ('[a](/$x$y) <a href="$u$">http://a/?$b=c&$d=e</a> $$ or $$$, $a$', ["a"]),
        ("For $6\n\\begin{align}a\\end{align} or 7$", ["a"]),
        ("See \\[1\\] and \\[the notes\\] \\(as usual\\)", []),
        ("`$no$` ``a ` $no$`` <code>$no$</code> <!-- $no$ --> ` $a$", ["a"]),
        ("```sh\n$no$\n```\n~~~~\n```\n$no$\n~~~~\n$a$\n```\n$no$", ["a"]),
        ("Code:\n\n    $no$\n\n\t$no$\n\nText\n    $a$", ["a"]),
        ("1. One\n\n    $a$\n\n    ```\n    $no$\n    ```\n\n        $no$", ["a"]),
        ("!!! note\n\n    $a$\n\n````{note}\n$b$\n```{r}\nd$x$y\n```\n````\n$c$", list("abc")),
        ("> $$\n> a\n> $$\n\n$$\nb\n> c\n$$", ["a", "b > c"]),
        ("---\ntitle: $no$\n---\n$a$", ["a"]),
        ("$a\n\nb$ and $c +\nd$", ["c + d"]),
        ("<p align=center>\n\n<math><mi>a</mi></math> $b$", ["a", "b"]),
    ],
)
def test_markdown(text, formulas):
    assert found(text, "a.md") == formulas


def test_lines_labels_and_macros_in_markdown():
    text = (
        "# One {#id}\n$\\newcommand{\\h}{1/2}$\n$\\h$\n\nTwo\n===\n$a$\n$$\nb\n$$ {#eq-b}\n"
        "$$c$$ (see)\n$$d$$\n:eqlabel:`dee`\n```{math}\n:label: ee\n\ne\n```\n"
    )
    assert places(text, "a.qmd") == [
        (3, "section One", r"\h"),
        (7, "section Two", "a"),
        (9, "equation eq-b", "b"),
        (11, "equation see", "c"),
        (12, "equation dee", "d"),
        (17, "equation ee", "e"),
    ]
    assert read(text, "a.md").formulas[0].object == loads("1/2", "latex")


def test_a_notebook():
    cells = [
        {"cell_type": "code", "source": ["'$no$'"], "outputs": [{"text": ["$no$"]}]},
        {"cell_type": "markdown", "source": ["# Größe\n", "\n", "$a +\n", "b$ $\\alpha$"]},
        {"cell_type": "code", "source": "%%latex\n$$c$$"},
        {"cell_type": "raw", "source": ["$no$"]},
        None,
    ]
    text = json.dumps({"cells": cells, "nbformat": 4}, indent=1)
    lines = text.split("\n")
    for name in ("a.ipynb", "<stdin>"):
        first, second, third = places(text, name)
        assert first[1:] == ("cell 2, section Größe", "a + b")
        assert "$a +" in lines[first[0] - 1]
        assert "alpha" in lines[second[0] - 1]
        assert third[1:] == ("cell 3, section Größe", "c")


@pytest.mark.parametrize(("text", "reason"), [('{"cells": [\n', "2: .*not JSON"), ("[]", "cells")])
def test_a_broken_notebook(text, reason):
    with pytest.raises(ReadError, match=reason):
        read(text, "a.ipynb")


KATEX = (
    '<span class="katex"><span class="katex-mathml"><math><semantics><mi>α</mi>'
    '<annotation encoding="application/x-tex">\\alpha</annotation></semantics></math></span>'
    '<span class="katex-html" aria-hidden="true"><span>α</span></span></span>'
)


@pytest.mark.parametrize(
    ("body", "formulas"),
    [
        (r"\(a &lt; b\) \[c<br>+ d\] $$e$$ $5 or $no$", ["a < b", "c + d", "e"]),
        ("<script>x = {inlineMath: [['$', '$']]}</script> $a$", ["a"]),
        (r"<pre>\(no\)</pre><code>\(no\)</code><!-- \(no\) --><a title='\(no\)'>x</a>", []),
        ('<script type="math/tex; mode=display">% <![CDATA[\na < b %]]></script>', ["a < b"]),
        (r'<span class="math inline">a</span><div class="math">\[b\]</div>', ["a", "b"]),
        ("<script>x = [['$', '$']]</script> $5 and $10, $2x$, $a $", ["2x", "a"]),
        (r'<a class="math">Home</a> <p class="tex2jax_ignore">\(no\)</p>', []),
        (KATEX, [r"\alpha"]),
        ('<span class="MJX_Assistive_MathML"><math><mi>a</mi></math></span>', []),
        ("<math><mfrac><mi>a</mi><mtext>ln</mtext></mfrac></math>", [r"\frac{a}{\ln}"]),
    ],
)
def test_html(body, formulas):
    assert found(f"<!doctype html><p>{body}", "a.html") == formulas


def test_macros_in_the_settings_of_a_page():
    page = r"""<script>macros: {RR: "\\mathbb{R}", sq: ['#1^2', 1]}</script> \(\sq x \in \RR\)"""
    assert read(page, "a.html").formulas[0].object == loads("in($x^2, R)")


def test_a_page_that_is_not_utf8():
    document = formats.read(b"<p>Caf\xe9 \\(a\\)\n<math><mi>\xb5</mi></math>", "a.html")
    assert [str(formula.object) for formula in document.formulas] == ["$a", "$μ"]
    assert [(type(each), each.line) for each in document.problems] == [(ReadWarning, 2)]


def test_lines_and_labels_in_markup():
    page = "<html><h2>A &amp; <i>B</i></h2>\n<p>&nbsp;\n\\(a\\)\n<math><mi>b</mi></math>\n\\(c\\)"
    assert places(page, "a.html") == [(n, "section A & B", f) for n, f in enumerate("abc", 3)]
    x = "<math><mi>x</mi></math>"
    book = f"<section><title>S</title>\n<para>{x}</para>\n<equation id='e'>{x}</equation></section>"
    assert places(f"<chapter><title>C</title>{book}\n{x}</chapter>", "a.cnxml") == [
        (2, "section S", "x"),
        (3, "equation e", "x"),
        (4, "section C", "x"),
    ]


@pytest.mark.parametrize(
    "host",
    [
        "<sbml>{}</sbml>",
        "<CD>{}</CD>",
        '<model xmlns="http://www.cellml.org/cellml/1.0#">{}</model>',
    ],
)
def test_the_prose_of_models_and_dictionaries_is_not_searched(host):
    assert found(host.format(r"<notes><p>\(a\) <math><mi>b</mi></math></p></notes>"), "a.xml") == []


def test_content_markup_alone_is_read():
    both = "<mi>p</mi><annotation-xml encoding='MathML-Content'><ci>c</ci></annotation-xml>"
    [formula] = read(f"<html><math><semantics>{both}</semantics></math></html>", "a.html").formulas
    assert (str(formula.object), formula.written) == ("$c", "")


@pytest.mark.parametrize("text", ["$x^2$", "# A\n$x^2$ costs $5", "\\section{A} $x^2$", "x^{2}"])
def test_text_without_a_name(text):
    assert [str(formula.object) for formula in read(text, "<stdin>").formulas] == ["$x^2"]


@pytest.fixture
def project(tmp_path):
    files = {
        "outside.tex": r"\def\o{1}",
        "book/main.tex": "\\documentclass{book}\\usepackage{mine}\\input{../outside}\\input{link}\n"
        r"\begin{document}\include{parts/one}\def\m{3}\input parts/two \input{main}\end{document}",
        "book/another.tex": r"\documentclass{book}\def\m{4}\begin{document}\end{document}",
        "book/mine.sty": r"\def\m{2}\input{missing}",
        "book/parts/one.tex": r"$\m$ $\o$",
        "book/parts/two.tex": r"$\m$",
        "book/parts/unlisted.tex": r"$\m$",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    (tmp_path / "book/link.tex").symlink_to(tmp_path / "outside.tex")
    return tmp_path.resolve() / "book"


def readings(path):
    return [str(formula.object) for each in read_paths([path]) for formula in each.formulas]


def test_a_chapter_gets_the_macros_of_its_main_file(project):
    assert readings(project) == ["2", 'layout:command("o")', "3", "4"]
    (project / "missing.tex").write_text(r"\def\o{5}")
    assert readings(project)[1] == "5"


def test_nothing_outside_the_folder_is_read(project):
    assert readings(project.parent)[1] == "1"
    assert readings(project / "parts/two.tex") == ['layout:command("m")']
    assert set(readings(project / "parts")) == {'layout:command("m")', 'layout:command("o")'}


def test_macros_that_are_out_of_reach_are_reported(project):
    [chapter] = read_paths([project / "parts/two.tex"])
    assert [r"no definition of \m " in each.reason for each in chapter.problems] == [True]
    assert not any(each.problems for each in read_paths([project.parent]))


def test_files_that_only_have_the_name_are_no_trouble(tmp_path):
    (tmp_path / "texture.tex").write_bytes(b"\0\1")
    (tmp_path / "new.ipynb").write_bytes(b"")
    assert [each.problems for each in read_paths([tmp_path])] == [[], []]


def test_a_document_tells_what_it_depends_on(project):
    [two] = [each for each in read_paths([project]) if each.source.endswith("two.tex")]
    needed = {str(project / name) for name in ("main.tex", "mine.sty", "missing.tex", "parts")}
    assert needed <= set(two.dependencies)
    assert all(path.startswith(str(project)) for path in two.dependencies)
