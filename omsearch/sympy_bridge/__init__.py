"""Converting between OpenMath objects and SymPy expressions. `table` says what corresponds.

SymPy is optional, and slow to import. So this module does not import it, and the others are
imported only once the user has handed over an expression or called `sympy.sympify`.
"""

import sys

from omsearch.objects import OMObject


def object_for(value: object, is_pattern: bool = True) -> OMObject | None:
    """The value as an object, if it is an object already or a SymPy expression.

    What a `Wild` excludes matters only in a pattern, and not in a template or a condition.
    """
    if isinstance(value, OMObject):
        return value
    sympy = sys.modules.get("sympy")
    if sympy is None or not isinstance(value, sympy.Basic | sympy.MatrixBase):
        return None
    from omsearch.sympy_bridge.reader import from_sympy

    return from_sympy(value, is_pattern)
