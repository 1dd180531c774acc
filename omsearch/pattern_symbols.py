"""The symbols of the `patterns` and `patterns_ext` content dictionaries."""

from omsearch.objects import Symbol, Variable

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

ANY_VARIABLE = Variable("_")
