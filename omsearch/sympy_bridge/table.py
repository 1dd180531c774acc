"""The OpenMath symbols that have a counterpart in SymPy. Both directions read these rows.

`reader` and `writer` add what is spelt differently on the two sides: SymPy has no subtraction or
division, for example, and puts a sum's variable among its limits.
"""

from typing import Any, NamedTuple

import sympy
from sympy.logic.boolalg import Boolean

from omsearch.objects import OMObject, Symbol

Expression = Any  # SymPy has no type annotations.

NUMBER, TRUTH, SET, MATRIX, ANYTHING = sympy.Expr, Boolean, sympy.Set, sympy.MatrixExpr, sympy.Basic


def symbol(name: str) -> Symbol:
    return Symbol.of(*name.split(":"))


class Counterpart(NamedTuple):
    """A SymPy class that takes the same arguments as a symbol, if they are of the kind `takes`."""

    sympy_class: Any
    arity: int | None = 1  # None for any number.
    takes: Any = NUMBER
    evaluates: bool = True  # If not, `x = x` stays an equation and does not become True.


_TRIGONOMETRIC = "sin cos tan sec csc cot sinh cosh tanh sech csch coth"

_OPERATORS = {
    "arith1:plus": Counterpart(sympy.Add, None),
    "arith1:times": Counterpart(sympy.Mul, None),
    "arith1:power": Counterpart(sympy.Pow, 2),
    "arith1:abs": Counterpart(sympy.Abs),
    "combinat1:binomial": Counterpart(sympy.binomial, 2),
    "combinat1:Bell": Counterpart(sympy.bell),
    "combinat1:Fibonacci": Counterpart(sympy.fibonacci),
    "complex1:argument": Counterpart(sympy.arg),
    "complex1:conjugate": Counterpart(sympy.conjugate),
    "complex1:imaginary": Counterpart(sympy.im),
    "complex1:real": Counterpart(sympy.re),
    "integer1:factorial": Counterpart(sympy.factorial),
    "integer1:remainder": Counterpart(sympy.Rem, 2),  # `Mod` differs for negative numbers.
    "linalg1:determinant": Counterpart(sympy.Determinant, 1, MATRIX),
    "linalg1:transpose": Counterpart(sympy.Transpose, 1, MATRIX),
    "list1:list": Counterpart(sympy.Tuple, None, ANYTHING),
    "logic1:and": Counterpart(sympy.And, None, TRUTH),
    "logic1:equivalent": Counterpart(sympy.Equivalent, 2, TRUTH),
    "logic1:implies": Counterpart(sympy.Implies, 2, TRUTH),
    "logic1:not": Counterpart(sympy.Not, 1, TRUTH),
    "logic1:or": Counterpart(sympy.Or, None, TRUTH),
    "logic1:xor": Counterpart(sympy.Xor, None, TRUTH),
    "minmax1:max": Counterpart(sympy.Max, None),
    "minmax1:min": Counterpart(sympy.Min, None),
    "relation1:eq": Counterpart(sympy.Eq, 2, ANYTHING, evaluates=False),
    "relation1:neq": Counterpart(sympy.Ne, 2, ANYTHING, evaluates=False),
    "relation1:geq": Counterpart(sympy.Ge, 2, evaluates=False),
    "relation1:gt": Counterpart(sympy.Gt, 2, evaluates=False),
    "relation1:leq": Counterpart(sympy.Le, 2, evaluates=False),
    "relation1:lt": Counterpart(sympy.Lt, 2, evaluates=False),
    "rounding1:ceiling": Counterpart(sympy.ceiling),
    "rounding1:floor": Counterpart(sympy.floor),
    "set1:cartesian_product": Counterpart(sympy.ProductSet, None, SET),
    "set1:in": Counterpart(sympy.Contains, 2, ANYTHING),
    "set1:intersect": Counterpart(sympy.Intersection, None, SET),
    "set1:set": Counterpart(sympy.FiniteSet, None, ANYTHING),
    "set1:setdiff": Counterpart(sympy.Complement, 2, SET),
    "set1:union": Counterpart(sympy.Union, None, SET),
    "transc1:exp": Counterpart(sympy.exp),
    "transc1:ln": Counterpart(sympy.log),
    **{f"transc1:{f}": Counterpart(getattr(sympy, f)) for f in _TRIGONOMETRIC.split()},
    **{f"transc1:arc{f}": Counterpart(getattr(sympy, f"a{f}")) for f in _TRIGONOMETRIC.split()},
}
OPERATORS = {symbol(name): counterpart for name, counterpart in _OPERATORS.items()}

CONSTANTS = {
    symbol("logic1:false"): sympy.false,
    symbol("logic1:true"): sympy.true,
    symbol("nums1:e"): sympy.E,
    symbol("nums1:gamma"): sympy.EulerGamma,
    symbol("nums1:i"): sympy.I,
    symbol("nums1:infinity"): sympy.oo,
    symbol("nums1:NaN"): sympy.nan,
    symbol("nums1:pi"): sympy.pi,
    symbol("set1:emptyset"): sympy.S.EmptySet,
    symbol("setname1:C"): sympy.S.Complexes,
    symbol("setname1:N"): sympy.S.Naturals0,
    symbol("setname1:Q"): sympy.S.Rationals,
    symbol("setname1:R"): sympy.S.Reals,
    symbol("setname1:Z"): sympy.S.Integers,
}

# An operator over a range, as in `sum(integer_interval(1, n), k -> …)`, and the range's symbol.
OVER_RANGES = {
    symbol("arith1:sum"): (sympy.Sum, symbol("interval1:integer_interval")),
    symbol("arith1:product"): (sympy.Product, symbol("interval1:integer_interval")),
    symbol("calculus1:defint"): (sympy.Integral, symbol("interval1:oriented_interval")),
}

# Whether each end is open.
INTERVALS = {
    symbol("interval1:interval_cc"): (False, False),
    symbol("interval1:interval_co"): (False, True),
    symbol("interval1:interval_oc"): (True, False),
    symbol("interval1:interval_oo"): (True, True),
}

LIMIT_SIDES: dict[OMObject, str] = {
    symbol("limit1:above"): "+",
    symbol("limit1:below"): "-",
    symbol("limit1:both_sides"): "+-",
}

LAMBDA = symbol("fns1:lambda")
