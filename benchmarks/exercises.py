"""Textbook exercises as a test of reading: the answer, as read, must solve the question, as read.

An exercise is chosen by its markup and its instruction, never by how omsearch reads it. It asks
for a first derivative or an antiderivative, and its question and answer are one formula each.
"""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from lxml import etree
from mpmath import mp

from omsearch import formats, parse
from omsearch.documents import Formula
from omsearch.formats.files import find_files, read_file
from omsearch.objects import Application, Binding, Float, Integer, OMObject, Symbol, Variable

_DERIVATIVE = re.compile(
    r"(?:compute|find|determine) (?:the derivatives?(?: dy/?dx| of| for|\.)|dy/?dx|f′\(x\)"
    r"|the function f′|\$\\ds \\frac\{dy\}\{dx\}\$,)",
    re.IGNORECASE,
)
_ANTIDERIVATIVE = re.compile(r"antiderivatives? (?:F\(x\) )?(?:of|for) ", re.IGNORECASE)
_OTHER_TASK = re.compile(r"implicit|assum|given y=|show that|Fundamental")
_ONE_FORMULA = re.compile(r"\s*\{\s*\$[^$]*\$[\s.]*(?:\\label\{[^}]*\}\s*)?\}\s*" * 2)
_POINTS = [0.13, 0.37, 0.61, 0.83, 1.21, 1.7, 2.9, 4.3, 7.1, -0.4, -1.6]

Function = Callable[[mp.mpf], mp.mpf]


class Exercise(NamedTuple):
    name: str
    is_derivative: bool
    question: Formula
    answer: Formula


def apex(folder: Path) -> Iterator[Exercise]:
    """Each exercise is a file `{question}{answer}`, and its instruction is in another."""
    instructions = {}
    for path in folder.glob("exercises/*exset*.tex"):
        text = path.read_text(errors="replace")
        instructions |= dict.fromkeys(re.findall(r"exercises/(\w+)", text), text)
    for file in find_files([folder]):
        path = Path(file.path)
        text = re.sub(r"(?<!\\)%.*", "", path.read_text(errors="replace"))
        if path.parent.name == "exercises" and _ONE_FORMULA.fullmatch(text):
            is_integral = re.match(r"[^$]*\$\s*(?:\\ds)?\s*\\int(?![_\^a-z]|\s*_)", text)
            is_derivative = _task(instructions.get(path.stem, ""), bool(is_integral))
            if is_derivative is not None:
                yield Exercise(path.stem, is_derivative, *read_file(file).formulas)


def openstax(folder: Path) -> Iterator[Exercise]:
    """An instruction is in the question, or in the last paragraph before the exercise."""
    for path in sorted(folder.glob("*.cnxml")):
        for exercise in etree.parse(path).iter("{*}exercise"):
            halves = [exercise.find("{*}problem"), exercise.find("{*}solution")]
            maths = [[] if half is None else half.findall(".//{*}math") for half in halves]
            if [len(found) for found in maths] != [1, 1] or _prose(halves[1]):
                continue
            before = exercise.itersiblings("{*}para", preceding=True)
            general = next((text for text in map(_text, before) if "exercises" in text), "")
            is_integral = _text(maths[0][0]).startswith("∫") and _is_indefinite(maths[0][0])
            if is_integral and "=" in re.split("[;,]", _text(maths[0][0]))[0]:
                continue  # An identity that is to be verified.
            own = _prose(halves[0])
            is_derivative = _task(f"{own} " if own else general, is_integral)
            if is_derivative is not None:
                read = [formats.read(etree.tostring(m, with_tail=False), "") for [m] in maths]
                name = f"{path.stem} {exercise.get('id')}"
                yield Exercise(name, is_derivative, *[each.formulas[0] for each in read])


def _task(instruction: str, is_integral: bool) -> bool | None:
    """True for a derivative, False for an antiderivative, and None for any other task."""
    if is_integral:
        return False
    if _OTHER_TASK.search(instruction):
        return None
    if _ANTIDERIVATIVE.search(instruction):
        return False
    return True if _DERIVATIVE.search(instruction) else None


def _text(element: etree._Element) -> str:
    return " ".join("".join(element.itertext()).split())


def _prose(element: etree._Element) -> str:
    outside = element.xpath(".//text()[not(ancestor::*[local-name()='math'])]")
    return " ".join("".join(outside).replace("[T]", "").split()).strip(" .")


def _is_indefinite(math: etree._Element) -> bool:
    scripts = math.iter("{*}msubsup", "{*}munderover", "{*}msub", "{*}munder")
    return not any(_text(script).startswith("∫") for script in scripts)


_NAMES = "sin cos tan sec csc cot sinh cosh tanh sech csch coth"
_MEANINGS = {
    "plus": lambda *terms: mp.fsum(terms),
    "times": lambda *factors: mp.fprod(factors),
    "minus": lambda a, b: a - b,
    "unary_minus": lambda a: -a,
    "divide": lambda a, b: a / b,
    "power": mp.power,
    "root": lambda a, n: a ** (1 / n),
    "log": lambda base, a: mp.log(a, base),
    **{name: getattr(mp, name) for name in f"{_NAMES} ln exp e pi".split()},
    **{f"arc{name}": getattr(mp, f"a{name}") for name in _NAMES.split()},
    "abs": abs,
}
_EQ, _INT, _SEQUENCE = parse("eq"), parse("int"), parse("layout:sequence")


class NotPlainError(Exception):
    """A formula that is no function of one variable: it has prose, ± or an unknown function."""


def value(obj: OMObject, values: dict[str, mp.mpf]) -> mp.mpf:
    match obj:
        case Integer(number) | Float(number):
            return mp.mpf(str(number))
        case Variable(name):
            return values.get(name, mp.mpf(2) + ord(name[0]) % 7 / 4)  # Such as the constant C.
        case Symbol() if obj.name in ("e", "pi"):
            return +_MEANINGS[obj.name]
        case Application(Symbol() as head, arguments) if head.name in _MEANINGS:
            return _MEANINGS[head.name](*[value(argument, values) for argument in arguments])
    raise NotPlainError(str(obj))


def expression_of(obj: OMObject) -> OMObject:
    """The last side of `f(x) = …`, without a remark such as `, x > 0`."""
    while obj.children[:1] in ((_SEQUENCE,), (_EQ,)):
        obj = obj.children[1 if obj.children[0] == _SEQUENCE else -1]
    return obj


def _variable_of(obj: OMObject) -> str:
    names = [part.name for part in obj.parts() if isinstance(part, Variable)]
    return min(names, key=lambda name: ("xtθzsuyr" + name).index(name), default="x")


def solves(is_derivative: bool, question: OMObject, answer: OMObject) -> bool:
    question, answer = expression_of(question), expression_of(answer)
    match question:
        case Application(Application(head, [Binding(_, [Variable(name)], body)])) if head == _INT:
            question = body
        case _:
            name = _variable_of(question)
    given, found = (lambda x, obj=obj: value(obj, {name: x}) for obj in (question, answer))
    return is_derivative_of(found, given) if is_derivative else is_derivative_of(given, found)


def is_derivative_of(derivative: Function, function: Function) -> bool:
    """Whether they agree at three points. Elsewhere, their domains or branches may differ."""
    agreed = 0
    with mp.workdps(40):
        for point in map(mp.mpf, _POINTS):
            try:
                step = mp.mpf(10) ** -12
                slope = (function(point + step) - function(point - step)) / (2 * step)
                agreed += bool(mp.almosteq(slope, derivative(point), 1e-6, 1e-20))
            except (ArithmeticError, ValueError):
                continue
            if agreed == 3:
                return True
    return False


# The exercises that do not agree, by cause. The causes are model-labelled.
CAUSES = {
    "02_04_ex_26": "misprint: the answer has = for +",
    "02_05_ex_23": "misprint: the answer has 3^x{x^2} for 3^{x^2}",
    "02_05_ex_41": "misprint: the answer has x for t",
    "02_07_ex_16": "misprint: the answer has +1 for -1",
    "m53635 fs-id1170572611839": 'no plain formula: two answers, with "or" between them',
}


def verdict(exercise: Exercise) -> str:
    try:
        is_right = solves(exercise.is_derivative, exercise.question.object, exercise.answer.object)
    except NotPlainError:
        return "not plain"
    return "agrees" if is_right else "differs"
