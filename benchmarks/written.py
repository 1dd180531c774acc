"""Reading LaTeX: how much is read correctly, how fast beside SymPy, and how time grows."""

import re
from contextlib import suppress
from pathlib import Path

import sympy
from sympy.parsing.latex import parse_latex

from benchmarks import exercises
from benchmarks.exercises import CAUSES, Exercise
from benchmarks.measuring import Outcome, Target, Workspace, least_cpu
from benchmarks.round_trip import misread
from omsearch import formats, loads
from omsearch.corpus.default import formulary_folder
from omsearch.formats.files import read_paths

_GROWTH = 8


def reading(workspace: Workspace) -> Outcome:
    return Outcome(targets(workspace.unpacked("written"), workspace.files))


def targets(written: Path, biomodels: Path) -> list[Target]:
    books = {
        "APEX, in LaTeX": list(exercises.apex(written / "apex")),
        "OpenStax, in Presentation MathML": list(exercises.openstax(written / "openstax")),
    }
    return [
        *[_agreement(name, found) for name, found in books.items()],
        *_beside_sympy(books["APEX, in LaTeX"]),
        _round_trip("the formulary", formulary_folder()),
        _round_trip("BioModels", biomodels),
        _growth("LaTeX", written / "stacks/categories.tex"),
        _growth("Markdown", *sorted(written.glob("d2l/*appendix*/*.md"))),
    ]


def _agreement(book: str, found: list[Exercise]) -> Target:
    others = [each.name for each in found if exercises.verdict(each) != "agrees"]
    causes = [f"{name} ({CAUSES.get(name, 'cause unknown')})" for name in others]
    detail = f"{len(found) - len(others)} of {len(found)}. Not: {'; '.join(causes) or 'none'}"
    share = 100 * (1 - len(others) / len(found))
    return Target(f"Answers that solve their question, %: {book}", share, None, 95, detail)


def _beside_sympy(found: list[Exercise]) -> list[Target]:
    """Both get the same strings: the last side of each formula, without the book's macro `\\ds`."""
    pairs = [
        [re.sub(r"\\ds\b", "", f.written).rpartition("=")[2] for f in (each.question, each.answer)]
        for each in found
    ]
    strings = [text for pair in pairs for text in pair]
    ours = least_cpu(5, lambda: [loads(text, "latex") for text in strings]).seconds
    theirs = least_cpu(2, lambda: [_sympy_reading(text) for text in strings]).seconds
    tasks = [(each.is_derivative, *pair) for each, pair in zip(found, pairs, strict=True)]
    right = [sum(solves(*task) for task in tasks) for solves in (_ours_solves, _sympy_solves)]
    times = (
        f"{ours / len(strings) * 1e6:.0f} µs and {theirs / len(strings) * 1e6:,.0f} µs a formula"
    )
    counts = f"{right[0]} and {right[1]} of {len(tasks)}"
    return [
        Target("Exercises read correctly: omsearch / SymPy", right[0] / right[1], detail=counts),
        Target("Time to read LaTeX: SymPy / omsearch", theirs / ours, None, 30, times),
    ]


def _ours_solves(is_derivative: bool, question: str, answer: str) -> bool:
    with suppress(exercises.NotPlainError):
        return exercises.solves(is_derivative, loads(question, "latex"), loads(answer, "latex"))
    return False


def _sympy_reading(text: str) -> sympy.Basic | None:
    try:
        return parse_latex(text)
    except Exception:  # It raises many kinds.
        return None


def _sympy_solves(is_derivative: bool, question: str, answer: str) -> bool:
    """SymPy reads e and π as variables, which is not held against it."""
    given, found = _sympy_reading(question), _sympy_reading(answer)
    if not isinstance(given, sympy.Expr) or not isinstance(found, sympy.Expr):
        return False
    known = {sympy.Symbol("e"): sympy.E, sympy.Symbol("pi"): sympy.pi, sympy.Symbol("C"): 1}
    given, found = given.subs(known), found.subs(known)
    variables = sorted(given.free_symbols, key=lambda name: str(name) not in ("x", "t"))
    x = variables[0] if variables else sympy.Symbol("x")
    if isinstance(given, sympy.Integral):
        given, x = given.function, given.variables[0]
    others = dict.fromkeys((given.free_symbols | found.free_symbols) - {x}, 2)
    try:
        functions = [sympy.lambdify(x, each.subs(others), "mpmath") for each in (given, found)]
        return exercises.is_derivative_of(*functions[:: -1 if is_derivative else 1])
    except Exception:  # Such as an unknown function, where x(x + 1) was read as a call.
        return False


def _round_trip(name: str, folder: Path) -> Target:
    objects = [formula.object for each in read_paths([folder]) for formula in each.formulas]
    wrong = set(misread(set(objects)))
    detail = f"of {len(objects):,}. " + "; ".join(sorted(f"{obj!s:.60}" for obj in wrong)[:5])
    count = sum(obj in wrong for obj in objects)
    return Target(f"Formulas of {name} whose LaTeX reads back wrong", count, 0, detail=detail)


def _growth(name: str, *paths: Path) -> Target:
    text = b"\n".join(path.read_bytes() for path in paths).replace(rb"\end{document}", b"")
    small, large = (
        least_cpu(2, lambda copies=copies: formats.read(text * copies, paths[0].name)).seconds
        for copies in (1, _GROWTH)
    )
    what = f"Time per byte of {name}: {_GROWTH} copies / one"
    return Target(what, large / small / _GROWTH, 1.5, detail=f"{len(text) / small / 1e6:.1f} MB/s")
