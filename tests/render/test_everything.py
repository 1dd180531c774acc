"""What holds for every object: generated ones, the real corpora, and those at the limits."""

import itertools
import random
import shutil
import subprocess

import pytest
from hypothesis import given
from lxml import etree

from omsearch.formats.files import find_files, read_file
from omsearch.formats.popcorn import parse
from omsearch.limits import MAX_DEPTH
from omsearch.objects import Application, Integer, String, Symbol, Variable
from omsearch.render import FORMATS, load_notations, presentation, render
from omsearch.render.dot import to_dot
from tests.strategies import objects

# MathML Core's elements, with the number of children where that is fixed.
ELEMENTS = {
    **dict.fromkeys(["math", "mrow", "msqrt", "mtable", "mtr", "mtd"]),
    **dict.fromkeys(["mi", "mn", "mo", "mtext", "mspace"], 0),
    **dict.fromkeys(["mfrac", "mroot", "msub", "msup", "munder", "mover"], 2),
    **dict.fromkeys(["msubsup", "munderover"], 3),
}


def check(obj):
    for element in etree.fromstring(presentation(obj, with_paths=True)).iter():
        assert ELEMENTS[element.tag.partition("}")[2]] in (None, len(element))
    latex, text = render(obj, "latex"), render(obj, "text")
    assert latex.isascii()
    assert latex.isprintable()
    assert text.isprintable()
    assert text


def formulas_in(folder):
    return [each.object for file in find_files([folder]) for each in read_file(file).formulas]


def example_of(skeleton, names):
    """An object of this skeleton, with a new variable wherever anything may stand."""
    if skeleton.children:
        parts = [example_of(child, names) for child in skeleton.children]
        return skeleton.kinds[0].from_children(parts)
    if skeleton.leaves:
        return min(skeleton.leaves, key=repr)
    name = names.setdefault(skeleton.name, f"part{len(names)}")
    return String(name) if skeleton.kinds == (String,) else Variable(name)


EXAMPLES = [example_of(entry.skeleton, {}) for entry in load_notations().entries]


@given(objects)
def test_generated_objects(obj):
    check(obj)


@given(objects)
def test_every_part_can_be_marked(obj):
    for _, path in obj.parts_with_paths():
        assert etree.fromstring(presentation(obj, marks={path: "m"})).xpath("//*[@class='m']")


def test_no_notation_loses_a_part_whatever_the_arity():
    applications = [example for example in EXAMPLES if isinstance(example, Application)]
    longer = [Application(a.operator, [*a.arguments, Variable("partX")]) for a in applications]
    shorter = [Application(a.operator, a.arguments[:-1]) for a in applications]
    for obj in EXAMPLES + longer + shorter:
        check(obj)
        names = [part.name for part in obj.parts() if isinstance(part, Variable)]
        for name, format in itertools.product(names, FORMATS):
            assert not name.startswith("part") or name in render(obj, format)


def test_latex_has_a_command_for_every_standard_sign():
    assert [obj for obj in EXAMPLES if "[U+" in render(obj, "latex")] == []


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex_compiles(tmp_path):
    characters = [*map(chr, range(0x250)), *load_notations().latex, *"αΩ𝐱𝔸𝒜𝔄٣中"]
    odd = [
        parse(f"matrix(matrixrow({'1, ' * 11}1), matrixrow([1]))"),
        parse("log(2, $x)^2 + ambiguous:subscript(1e-6, 1) + diff($f)^2 + root(1, [2])"),
        *[kind(text) for c in characters for text in (c, f"a{c}") for kind in (Variable, String)],
        *[Application(Symbol.of("a", f"f{c}"), [Symbol.of("a", c)]) for c in characters],
    ]
    body = "\n\n".join(f"${render(obj, 'latex')}$" for obj in EXAMPLES + odd)
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}\n")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout[-1000:]


@pytest.mark.parametrize(
    ("folder", "count"), [("openmath-cds", 1581), ("cellml", 228), ("arxiv", 3000)]
)
def test_corpora(data, folder, count):
    formulas = formulas_in(data / folder)
    assert len(formulas) == count
    for obj in set(formulas):
        check(obj)


def shape_of(part):
    """Most formulas differ from others only in their names and numbers."""
    return type(part), len(part.children), part if type(part) is Symbol else None


def test_biomodels(biomodels_documents):
    formulas = [formula.object for each in biomodels_documents for formula in each.formulas]
    assert len(formulas) == 49_709
    shapes = {tuple(map(shape_of, obj.parts())): obj for obj in formulas}
    for obj in random.Random(0).sample(list(shapes.values()), 1_000):
        check(obj)


@pytest.mark.parametrize(
    "step", ["1 - $x", "1 / $x", "2^$x", "$x(1)", "$x{a:b -> 1}", "nthdiff($x, $t -> $t)"]
)
def test_deepest_nesting(step):
    outer = parse(step)
    obj = Variable("innermost")
    while obj.depth < MAX_DEPTH:
        obj = outer.with_children([obj if c == Variable("x") else c for c in outer.children])
    deepest = (outer.children.index(Variable("x")),) * (MAX_DEPTH - 2)
    assert 'class="m"' in presentation(obj, marks={deepest: "m"})
    assert "innermost" in to_dot([obj], shared=True)
    for format in FORMATS:
        assert "innermost" in render(obj, format)


def test_longest_list():
    product = Application(Symbol.of("arith1", "times"), map(Integer, range(100_000)))
    assert render(product, "text") == " ⋅ ".join(map(str, range(100_000)))
