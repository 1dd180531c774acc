"""The symbols of the `patterns` and `patterns_ext` content dictionaries."""

from omsearch.objects import OMObject, Symbol, Variable, symbols_in

ALL_OF = Symbol.of("patterns", "all_of")
ANY = Symbol.of("patterns", "any")
ANY_OF = Symbol.of("patterns", "any_of")
ARGUMENT = Symbol.of("patterns", "argument")
BIND = Symbol.of("patterns", "bind")
DESCENDANT = Symbol.of("patterns", "descendant")
NONE_OF = Symbol.of("patterns", "none_of")
ROOT = Symbol.of("patterns", "root")
SELF_OR_DESCENDANT = Symbol.of("patterns", "self_or_descendant")

ALGEBRA = Symbol.of("patterns_ext", "algebra")
ANY_ORDER = Symbol.of("patterns_ext", "any_order")
ANY_RUN = Symbol.of("patterns_ext", "any_run")
BETWEEN = Symbol.of("patterns_ext", "between")
IN_CD = Symbol.of("patterns_ext", "in_cd")
IS_INTEGER = Symbol.of("patterns_ext", "is_integer")
IS_NUMBER = Symbol.of("patterns_ext", "is_number")
IS_STRING = Symbol.of("patterns_ext", "is_string")
IS_SYMBOL = Symbol.of("patterns_ext", "is_symbol")
IS_VARIABLE = Symbol.of("patterns_ext", "is_variable")
NAMED = Symbol.of("patterns_ext", "named")
WHERE = Symbol.of("patterns_ext", "where")

FORMULA = Symbol.of("patterns_ext", "formula")
FREE_OF = Symbol.of("patterns_ext", "free_of")
IS_A = Symbol.of("patterns_ext", "is_a")
KIND = Symbol.of("patterns_ext", "kind")
LABEL = Symbol.of("patterns_ext", "label")
LIKE = Symbol.of("patterns_ext", "like")
LINE = Symbol.of("patterns_ext", "line")
NAME = Symbol.of("patterns_ext", "name")
ROLE = Symbol.of("patterns_ext", "role")
SOURCE = Symbol.of("patterns_ext", "source")
UNIT = Symbol.of("patterns_ext", "unit")
VALUE = Symbol.of("patterns_ext", "value")

# These have short names only in conditions and columns. In a pattern, `name` is a slip for `$name`.
CONDITION_NAMES = {
    symbol.name: symbol
    for symbol in (FORMULA, KIND, NAME, VALUE, UNIT, ROLE, IS_A, FREE_OF, LIKE, SOURCE, LINE, LABEL)
}

ANY_VARIABLE = Variable("_")


def local_names(obj: OMObject) -> set[Symbol]:
    """Its symbols such as `_:Lion`, which stand for a symbol of that name in any namespace."""
    return {each for each in symbols_in(obj) if each == Symbol.of("_", each.name)}
