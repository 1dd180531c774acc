"""Comparing a formula of a model with what a round trip through SymPy makes of it."""

import random
from functools import reduce
from operator import xor

import sympy
from mpmath import mp

from omsearch.objects import Application, Binding, Float, Integer, Symbol, Variable
from omsearch.sympy_bridge import object_for
from tests.evaluation import MEANINGS

_MEANINGS = {name: meaning for each in MEANINGS.values() for name, meaning in each.items()} | {
    "eq": lambda a, b: a == b,
    "xor": lambda *truths: reduce(xor, map(bool, truths)),
    "true": True,
    "false": False,
    "NaN": mp.nan,
    "rational": lambda a, b: a / b,
    "floor": mp.floor,
    "ceiling": mp.ceil,
    "root": lambda radicand, degree: radicand ** (1 / degree),
    "bigfloat": lambda mantissa, radix, exponent: mantissa * radix**exponent,
}


def value(obj, seed):
    """Each variable has a random value, and each unknown function is a random linear one."""

    def drawn(*names):
        return mp.mpf(random.Random(f"{seed} {names}").uniform(0.5, 2))

    match obj:
        case Integer(number) | Float(number):
            return mp.mpf(number)
        case Binding():
            return value(obj.body, seed)
        case Application(Symbol(name=name), arguments) if name in _MEANINGS:
            return _MEANINGS[name](*[value(each, seed) for each in arguments])
        case Application(unknown, arguments):
            return sum(drawn(unknown, n) * value(each, seed) for n, each in enumerate(arguments))
        case Symbol(name=name) if name in _MEANINGS:
            return _MEANINGS[name]
    assert isinstance(obj, Variable | Symbol)
    return drawn(obj)


def compare(formula):
    """`undefined` if the formula has a value at none of the points that are tried."""
    returned, verdict = object_for(sympy.sympify(formula)), "undefined"
    with mp.workdps(40):
        for seed in range(3):
            try:
                before = value(formula, seed)
            except (ZeroDivisionError, TypeError, StopIteration):  # Complex, or in no piece.
                continue
            if not mp.isnan(before):
                if not mp.almosteq(before, value(returned, seed), 1e-9, 1e-30):
                    return "different"
                verdict = "same"
    return verdict
