"""Written mathematics through the command line and the Python interface."""

import json
import re
import zipfile

import pytest

import omsearch
from omsearch.formats.latex.locating import locate
from tests.running import run

FILES = {
    "main.tex": "\\documentclass{a}\\input{macros}\n\\begin{document}\\input{one}\\end{document}",
    "macros.tex": r"\newcommand{\sq}[1]{#1^2}",
    "one.tex": "\\section{Circles}\nSo $1 + \\sq{r}$.",
    "notes.md": r"It costs $5. $\cos^2 t + \sin^2 t = 1$",
    "page.html": "<p><math><msup><mi>y</mi><mn>2</mn></msup></math></p>",
    "model.xml": "<sbml><math><apply><power/><ci>K_m</ci><cn>2</cn></apply></math></sbml>",
    "list.pop": "$z^2",
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "d").mkdir()
    for name, text in FILES.items():
        (tmp_path / "d" / name).write_text(text, encoding="utf-8")
    return tmp_path / "d"


@pytest.fixture
def command(folder):
    return lambda *words, **options: run(*words, cwd=folder.parent, **options)


def test_a_hit_is_shown_as_written(command):
    assert command("search", "$r^2", "d").out == "d/one.tex:2: 1 + \\sq{r}  [section Circles]\n"
    hit = json.loads(command("search", "--json", "$r^2", "d").out)
    assert (hit["formula"], hit["written"]) == ("1 + $r^2", r"1 + \sq{r}")


def test_a_pattern_in_latex_with_its_match_in_colour(command):
    pattern = r"\sin^2 \qvar{x} + \cos^2 ?x"
    out = command("search", "-a", "--latex", "--color", "always", pattern, "d").out
    assert re.search(r"m\\cos\^2 t \+ \\sin\^2 t\x1b\[0?m = 1\n", out)
    assert "--latex" in command("search", pattern, "d").err


@pytest.mark.parametrize(
    ("marked", "part"),
    [
        (r"\frac{1}{«\sqrt{x^{2}}» + 1}", "root($x^2, 2)"),
        (r"y = «\sin 2x» \cos x", "sin(2 * $x)"),
        (r"\left(«a + b»\right)^2", "$a + $b"),
        (r"«1 + \sq{r}»", "$r^2"),
    ],
)
def test_locating_a_part(marked, part):
    span = marked.index("«"), marked.index("»") - 1
    assert locate(re.sub("[«»]", "", marked), omsearch.parse(part)) == span


@pytest.mark.parametrize(
    ("types", "names"),
    [
        ("tex", ["one.tex"]),
        ("md,html", ["notes.md", "page.html"]),
        (["sbml", "popcorn"], ["list.pop", "model.xml"]),
        ("xml", ["model.xml"]),
        ("cellml", []),
    ],
)
def test_types(folder, types, names):
    hits = omsearch.load(folder, types=types).search("?^2")
    assert [hit.source.removeprefix(f"{folder}/") for hit in hits] == names


def test_type_on_the_command_line(command, folder):
    with zipfile.ZipFile(folder / "more.zip", "w") as archive:
        archive.writestr("a.md", "$a^2$")
        archive.writestr("b.tex", "$b^2$")
    found = command("search", "-l", "-t", "markdown", "?^2", "d", "d/list.pop").out
    assert sorted(found.split()) == [
        "d/list.pop",
        "d/more.zip/a.md",
        "d/notes.md",
    ]
    assert "unknown type 'pdf'" in command("search", "--type", "pdf", "?", "d").err


def test_a_subscripted_name_is_found_in_a_model(folder):
    [hit] = omsearch.load(folder).search(omsearch.loads("K_m^2", "latex"), algebra=True)
    assert (hit.source, hit.written) == (str(folder / "model.xml"), "")


def test_an_index_watches_the_macros(command, folder):
    command("index", "d", "--index", "i")
    assert command("search", "$r^2", "--index", "i").out.endswith(
        "1 + \\sq{r}  [section Circles]\n"
    )
    (folder / "macros.tex").write_text(r"\newcommand{\sq}[1]{\sqrt{#1}}")
    command("index", "--index", "i")
    assert command("search", "-c", "root($r, 2)", "--index", "i").out == "1\n"


@pytest.mark.parametrize("name", ["one.tex", "notes.md", "page.html"])
def test_rewrite_never_writes_these(command, folder, name):
    result = command("rewrite", "--write", "is_integer", "7", f"d/{name}")
    assert result.status == 2
    assert "edited in place" in result.err
    assert (folder / name).read_text(encoding="utf-8") == FILES[name]
